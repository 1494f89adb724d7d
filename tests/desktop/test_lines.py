from PySide6.QtCore import Qt

from models.searching import Query
from reports.reading_back import pages_of
from services import search
from tests.helpers import HOME

ENTER = Qt.Key.Key_Return
SAVE = (ENTER, Qt.KeyboardModifier.ControlModifier)


def two_lines(clerk, breaking=ENTER):
    clerk.keys("pierwsza", breaking)
    clerk.qtbot.keyClicks(clerk.top.focusWidget(), "druga")
    return clerk


def test_enter_breaks_a_reason_and_only_ctrl_enter_saves_it(local, sit):
    local.outage(HOME)
    clerk = sit(local.register).go("outages").press("Cancel the outage…")
    assert two_lines(clerk).top is not clerk.window
    assert clerk.keys(SAVE).press("Yes, save it").top is clerk.window
    assert search.search_history(local.register, Query()).items[0].reason == "pierwsza\ndruga"
    assert "pierwsza druga" in clerk.go("settings", "History").rows()[0]


def test_enter_still_logs_a_call_from_its_note(clerk):
    clerk.go("caller").keys(HOME).editor("note").setFocus()
    assert (
        two_lines(clerk, (ENTER, Qt.KeyboardModifier.ShiftModifier)).editor("note").toPlainText() == "pierwsza\ndruga"
    )
    assert clerk.keys(ENTER).top is clerk.window


def test_an_explanation_keeps_its_lines_in_the_letter(clerk):
    clerk.go("cases").press("New claim…").fill(ppe=HOME, topic="przerwy").save().select("claim").press("Refuse…")
    clerk.editor("note").setFocus()
    (page, *_annex) = pages_of(None, two_lines(clerk).keys(SAVE).top.view.data)
    assert {"pierwsza", "druga"} <= {each.words for each in page.texts}


def test_the_input_grows_with_its_text(clerk):
    note = clerk.go("cases").press("New claim…").editor("note")
    empty = note.height()
    for lines in (3, 8):
        note.setPlainText("\n".join("x" * lines))
        assert clerk.wait() and note.verticalScrollBar().maximum() == 0
        assert (note.height() > empty) == (lines == 8)
