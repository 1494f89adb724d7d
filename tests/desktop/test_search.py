from PySide6.QtCore import Qt

from desktop.commands import EVERYWHERE
from desktop.search import dialog
from desktop.search.dialog import Group, SearchDialog
from models.roles import Role
from services.documents import granting
from tests.helpers import FLAT, HOME

Key = Qt.Key
CTRL_K = (Key.Key_K, Qt.KeyboardModifier.ControlModifier)


def titles(clerk):
    return [each.title for each in clerk.top.results.shown]


def test_enter_opens_each_type_of_record_on_its_screen(clerk, local):
    outage = local.outage(HOME)
    local.load("claims", f"PPE;Data wpływu;Dotyczy;Numer sprawy\n{HOME};2025-06-13;przerwy;W/12")
    (letter,) = granting.issue_due(local.register, None).letters
    window = clerk.window

    clerk.keys(CTRL_K, "drugi", Key.Key_Return)
    assert (window.current, window.screens["points"].shown.point.ppe) == ("points", FLAT)
    clerk.keys(CTRL_K, "zolty")
    assert [each.title for each in clerk.top.results.shown if isinstance(each, Group)] == [
        "Customers",
        "Outages",
        "Cases",
        "Letters",
    ]
    clerk.keys(Key.Key_Down, Key.Key_Return)
    assert (window.current, clerk.table.current()) == ("outages", outage.id)
    clerk.keys(CTRL_K, "zolty", Key.Key_PageUp, Key.Key_Return)
    assert (window.current, clerk.table.current()) == ("letters", letter.id)
    clerk.keys(CTRL_K, "w/12", Key.Key_Return)
    assert (window.current, clerk.table.current().number) == ("cases", "W/12")


def test_an_early_enter_waits_for_the_matches_of_what_was_typed(clerk):
    dialog = clerk.keys(CTRL_K).top
    dialog.box.setText("sett tariffs")
    clerk.qtbot.keyClick(dialog.box, Key.Key_Return)
    tabs = clerk.wait().window.screens["settings"].tabs
    assert (clerk.top, tabs.tabText(tabs.currentIndex())) == (clerk.window, "Tariffs")
    clerk.keys(CTRL_K, "no such thing", Key.Key_Down, Key.Key_Return)
    assert isinstance(clerk.top, SearchDialog) and "Nothing matches." in clerk.text()


def test_every_action_opens_its_dialog(clerk, local):
    local.outage(HOME)
    actions = {action.text for action in EVERYWHERE}
    for command in dialog.command_lines(clerk.window.desk):
        if command.title in actions:
            command.open()
            assert clerk.wait().top is not clerk.window, command.title
            clerk.top.done(0)


def test_a_role_is_offered_only_what_it_may_do(clerk, monkeypatch):
    monkeypatch.setattr(clerk.window.desk, "can", lambda role: role == Role.DISPATCHER)
    assert titles(clerk.keys(CTRL_K, "new")) == ["Commands", "New outage"]
