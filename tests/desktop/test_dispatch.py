from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from desktop.application import Controller
from models.rules.records import Scope
from tests.desktop.clerk import Clerk
from tests.helpers import FIRM, FLAT, HOME, at, pdf_text


def test_from_an_empty_database_to_an_issued_letter(qtbot, qapp, choose, tmp_path):
    controller = Controller(qapp)
    controller.start(None, demo=False)
    Clerk(qtbot, controller.opening).press("Set up my operator")
    clerk = Clerk(qtbot, controller.window).wait()
    clerk.fill(
        {
            "operator.name": "Sieć Testowa",
            "operator.address": "ul. Główna 1",
            "operator.postcode": "90-000",
            "operator.town": "Łódź",
        }
    )
    clerk.fill({"prices.first_day": "01.04.2025", "prices.last_day": "31.03.2026", "prices.price": "500"}).save()
    clerk.go("points").press("New point…")
    clerk.fill(
        ppe=HOME, customer="Odbiorca <b>Testowy</b>", voltage="nN", connection_group="V", station="Łąkowa"
    ).save()
    clerk.go("outages").press("New outage (Ctrl+N)").fill(scope="lak", start="10.06.2025 8:00", end="30 h")
    assert all(
        part in clerk.text() for part in ("30 h · catastrophic", "1 point is over a limit", "Odbiorca <b>Testowy</b>")
    )
    clerk.press("Save").press("Yes, save it").go("points")
    assert "30 h of 24 h – over" not in clerk.window.screens["points"].limits.accessibleDescription()
    clerk.window.screens["points"].year.setCurrentText("2025")
    assert "30\u00a0h of 24\u00a0h – over" in clerk.wait().window.screens["points"].limits.accessibleDescription()
    assert "readings of 2025-06-04" in clerk.go("bonifications").text()
    clerk.press("Enter a reading…").fill(energy_kwh="27,6").save()
    clerk.press("Record the claim…").fill(received="20.06.2025").press("Save").press("Yes, save it")
    assert clerk.rows()[0][2:5] == ["34.50 zł", "due, overdue", "2025-07-04"]
    clerk.press("Preview and issue…").press("Issue")
    path = choose(tmp_path / "letter.pdf")
    clerk.press("Save PDF…").press("Close")
    assert "Udzielamy bonifikaty w kwocie 34,50 zł" in pdf_text(path.read_bytes())
    assert clerk.rows()[0][3] == "granted"
    controller.window.close()
    controller.window.register.close()


def test_an_outage_is_logged_by_keyboard_alone(clerk, local, qtbot):
    clerk.window.activateWindow()
    qtbot.waitUntil(clerk.window.isActiveWindow)
    qtbot.keyClick(clerk.window, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    typing = clerk.top.focusWidget()
    qtbot.keyClicks(typing, "lakowa")
    qtbot.keyClick(typing, Qt.Key.Key_Return)  # Before the matches have arrived.
    assert clerk.wait().top is not clerk.window and local.cuts() == []
    qtbot.keyClick(clerk.top.focusWidget(), Qt.Key.Key_Return)
    assert clerk.wait().top is clerk.window
    assert local.opened(1).stages[0][:3] == (at("2025-07-01 12:00"), None, False) and clerk.rows()[0][2] == "Łąkowa"


def test_errors_stand_beside_the_field_and_nothing_typed_is_lost(clerk, local):
    clerk.press("New outage (Ctrl+N)").fill(scope="huta", start="30.03.2025 2:30", cause="wichura").press("Save")
    form = clerk.top.form
    assert "no such time" in form.errors["start"].text() and form.text("cause") == "wichura"
    clerk.fill(start="27.10.2024 2:30", end="27.10.2024 4:00").press("Save")
    assert "twice" in form.errors["start"].text() and form.editors["start"].which.isVisible()
    assert "Discard" in clerk.press("Cancel").text()
    clerk.press("Go back")
    form.editors["start"].which.setCurrentIndex(2)
    clerk.save()
    assert local.cuts(2024) == [(FIRM, at("2024-10-27 02:30+01:00"), at("2024-10-27 04:00"), False)]


def test_a_locked_register_keeps_the_form_for_a_retry(clerk, local, make_office):
    clerk.press("New outage (Ctrl+N)").fill(scope="huta")
    with make_office(local.register.name, filled=False).register.database.write():
        assert "locked" in clerk.press("Save").text()
    assert clerk.save().rows()[0][2] == "Huta"


def test_restoring_in_stages_correcting_and_cancelling(local, sit):
    local.clock.now = at("2025-06-11 14:30")
    local.outage(Scope(line="L1"), end=None)
    clerk = sit(local.register).go("outages").press("Restore supply… (F7)").fill(end="10.06.2025 10:00")
    assert not clerk.captions()["Tick what has supply again"].isEnabled()
    clerk.click_row("Station Huta").press("Restore 1 of 3 points").press("Yes, save it").press("Restore supply… (F7)")
    clerk.fill(end="11.06.2025 14:00").click_row("Everything shown").save("Restore all 2 points")
    assert [end for _code, _start, end, _planned in local.cuts()] == [at("2025-06-11 14:00")] * 2 + [
        at("2025-06-10 10:00")
    ]
    clerk.press("Edit…").fill(end="11:00").press("Save")
    assert "Give the reason" in clerk.text()
    clerk.fill(reason="dziennik").save()
    assert [(code, end) for code, _start, end, _planned in local.cuts()][1:] == [
        (FLAT, at("2025-06-11 14:00")),
        (FIRM, at("2025-06-10 11:00")),
    ]
    clerk.press("Cancel the outage…").fill(reason="duplikat").press("Cancel the outage").press("Yes, save it")
    assert local.cuts() == [] and [row[3] for row in clerk.press("History").rows()][:2] == ["duplikat", "dziennik"]


def test_the_second_editor_of_an_outage_loses_nothing(local, sit):
    outage = local.outage(HOME)
    clerk = sit(local.register).go("outages").press("Edit…").fill(cause="drzewo")
    local.correct(outage, end="2025-06-11 16:00")
    assert "2025-06-11 16:00" in clerk.press("Save").top.notice.text()
    clerk.save()
    stage = local.opened(outage.id).stages[0]
    assert (stage.cause, stage.end) == ("drzewo", at("2025-06-11 16:00"))


def test_planning_and_announcing_an_outage(clerk, local):
    clerk.go("outages").press("Plan an outage…").fill(scope="L1", start="08.07.2025 8:00", end="17 h")
    assert all(
        part in clerk.text()
        for part in ("in time until 2025-07-03", "Longest with no one over 16 h", "Estimated cost: 12.50 zł")
    )
    clerk.press("Save").press("Yes, save it").press("Poster and website text…").press("Issue")
    clerk.press("Copy the poster's text for the website").press("Record as posted…").save().press("Close")
    clerk.press("Letters to customers above 1 kV…").press("Issue").press("Close")
    assert "1 notice is issued but not recorded as posted" in clerk.text() and "1 customer is not" in clerk.text()
    assert "Every customer has been notified" in clerk.press("Record as posted…").save().text()
    assert local.opened(1).stages[-1][3:5] == (date(2025, 7, 1), date(2025, 7, 1))


def test_the_countdown_follows_the_clock(local, sit):
    local.outage(HOME, "2025-06-30 14:00", None)
    clerk = sit(local.register)
    screen, seen = clerk.window.screens["dashboard"], []
    for now in ("2025-07-01 12:00", "2025-07-01 13:59:59", "2025-07-01 14:00:30"):
        local.clock.now = at(now)
        screen.tick()
        seen.append(clerk.rows(screen.running)[0][8])
    assert seen == ["in 2:00:00", "in 0:00:01", "passed 0:00:30 ago"]


def test_others_changes_appear_by_themselves(clerk, local, qtbot):
    assert "Ctrl+N" in clerk.go("outages").text()
    local.outage(HOME)
    qtbot.waitUntil(lambda: len(clerk.rows()) == 1, timeout=20_000)
    assert any(each.text() == "Edit…" for each in clerk.visible(QPushButton))


def test_enter_on_cancel_does_not_save(clerk, local, qtbot):
    cancel = clerk.press("New outage (Ctrl+N)").fill(scope="huta").captions()["Cancel"]
    qtbot.keyClick(cancel, Qt.Key.Key_Return)
    assert "Discard" in clerk.wait().text() and local.cuts() == []


def test_planning_says_when_it_is_too_late_for_a_notice(clerk):
    clerk.go("outages").press("Plan an outage…").fill(scope="L1", start="06.07.2025 8:00", end="2 h")
    assert "too late to give notice" not in clerk.text()
    assert "too late to give notice" in clerk.fill(start="05.07.2025 8:00").text()
