"""A tired dispatcher's slips, in the real window."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox

from models.rules.records import Scope
from services.dispatch import calls, open_outages, restoring
from services.documents.types import notice
from services.recording import notices, outages
from tests.helpers import HOME, at, ppe
from tests.services.helpers import send_out

ENTER, ESCAPE = Qt.Key.Key_Return, Qt.Key.Key_Escape


@pytest.fixture
def storm(local):
    local.clock.now = at("2025-07-02 05:15")
    return local.outage(Scope(line="L1"), "2025-07-01 03:08", None)


def test_removing_a_restored_stage_is_asked_about_and_enter_goes_back(local, storm, sit):
    restoring.restore(local.register, storm, at("2025-07-02 05:00"), [Scope(station="Łąkowa")])
    clerk = sit(local.register).go("outages").press("Edit…").press("Remove the stage").fill(reason="pomyłka")
    assert "2 customers (Łąkowa) no longer count" in clerk.press("Save").text()
    assert clerk.keys(ENTER).top.form.text("reason") == "pomyłka" and len(local.cuts()) == 3


def test_a_wrong_restoration_is_taken_back(local, storm, sit):
    clerk = sit(local.register).go("outages").press("Restore supply… (F7)").click_row("Station Huta")
    clerk.save("Restore 1 of 3 points").press("Take back my last change… (Ctrl+Z)")
    assert "supply restored" in clerk.text()
    clerk.save("Take it back")
    assert [(stage.scope, stage.end) for stage in local.opened(storm.id).stages] == [(Scope(line="L1"), None)]


def test_an_end_just_ahead_is_not_yesterdays(local, storm, sit):
    clerk = sit(local.register).go("outages").press("Restore supply… (F7)").click_row("Everything shown")
    clerk.fill(end="5:25").press("Restore all 3 points")
    assert clerk.editor("end").which.isVisible() and local.opened(storm.id) == storm
    clerk.editor("end").which.setCurrentText("2025-07-02 05:25, in the future")
    assert "in the future" in clerk.press("Restore all 3 points").text()
    assert "from 26 h 7 min to 2 h 17 min" in clerk.fill(end="wczoraj 5:25").press("Restore all 3 points").text()
    clerk.press("Go back").fill(end="5:10").save("Restore all 3 points")
    assert {end for _ppe, _start, end, _planned in local.cuts()} == {at("2025-07-02 05:10")}


def test_a_start_just_ahead_is_not_yesterdays(local, sit):
    local.clock.now = at("2025-07-02 05:15")
    clerk = sit(local.register).press("New outage (Ctrl+N)").fill(scope="huta", start="5:45")
    which = clerk.press("Save").editor("start").which
    assert [which.itemText(at) for at in (1, 2)] == ["2025-07-01 05:45", "2025-07-02 05:45, in the future"]
    assert local.cuts() == []
    which.setCurrentIndex(1)
    assert "it lasts 23 h 30 min" in clerk.press("Save").text()


def test_the_wheel_changes_no_list(local, storm, sit):
    clerk = sit(local.register).go("outages").press("Edit…")
    boxes = clerk.window.findChildren(QComboBox)
    chosen = [box.currentIndex() for box in boxes]
    for box in boxes:
        down = (QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(
            box, QWheelEvent(QPointF(5, 5), QPointF(5, 5), *down, Qt.ScrollPhase.NoScrollPhase, False)
        )
    assert len(boxes) > 3 and [box.currentIndex() for box in boxes] == chosen


@pytest.mark.parametrize(
    ("typed", "code"), [("Polna", None), ("Leśna", None), ("Polna 1", HOME), ("żółty", HOME), ("polna 1/2", ppe(9))]
)
def test_a_call_goes_to_a_customer_only_if_the_text_names_one(local, sit, typed, code):
    local.load("points", f"PPE;Odbiorca;Adres;Napięcie;Grupa\n{ppe(9)};Lokator;ul. Polna 1/2;nN;V")
    clerk = sit(local.register).go("calls").press("A caller (F2)").keys(typed).fill(hazard=True).keys(ENTER)
    (entry,) = calls.listed(local.register)
    assert (entry.point and entry.point.ppe, entry.call.place) == (
        code,
        "" if code else typed,
    ) and clerk.top is clerk.window


def test_restoring_over_a_hazard_is_asked_about(local, storm, sit):
    calls.log(local.register, 1, {"hazard": "tak", "note": "przewód na ziemi"})
    clerk = sit(local.register).go("outages").press("Restore supply… (F7)").click_row("Everything shown")
    assert "ul. Polna 1, Łódź, przewód na ziemi" in clerk.press("Restore all 3 points").text()


def test_esc_on_the_preview_keeps_the_shifts_remarks(clerk):
    clerk.go("outages").press("Shift hand-over… (F9)").fill(remarks="agregat w szpitalu").press("Preview").keys(ESCAPE)
    assert clerk.top.texts()["remarks"] == "agregat w szpitalu" and "Discard" in clerk.keys(ESCAPE).text()


def test_an_unlikely_file_is_asked_about(clerk, local, choose):
    choose(local.file(f"PPE;Od;Do;Energia [kWh]\n{HOME};2025-06-01 00:00;2025-07-01 00:00;9876543"))
    clerk.go("points").press("Import…")
    clerk.top.take([local.folder / "file.csv"])
    assert "9876543 kWh" in clerk.wait().press("Import all rows").text()
    assert local.energy("2025-06-01", "2025-07-01")[0] == 0
    clerk.press("Yes, save it")
    assert local.energy("2025-06-01", "2025-07-01")[0] == 9876543


def test_a_clock_that_is_behind_is_asked_about(clerk, local):
    local.clock.now = at("2024-07-01 12:00")
    assert "Is today really 2024-07-01?" in clerk.press("New outage (Ctrl+N)").fill(scope="huta").press("Save").text()


def test_a_doubled_key_closes_one_call_which_can_be_opened_again(local, storm, sit):
    for point_id in (1, 2):
        calls.log(local.register, point_id, {})
    local.clock.now = at("2025-07-02 05:30")
    restoring.restore(local.register, storm, local.clock.now)
    clerk = sit(local.register).go("calls").select("Polna 1")
    clerk.table.view.setFocus()
    clerk.keys(Qt.Key.Key_F7, Qt.Key.Key_F7)
    assert len(calls.listed(local.register)) == 1
    clerk.table.views.setCurrentIndex(clerk.table.views.findData("closed"))
    clerk.wait().select("Polna 1").press("Open the call again")
    assert [entry.state for entry in calls.listed(local.register)] == ["call_back"] * 2


def test_moved_work_leaves_its_old_place_whoever_had_a_letter(local, sit):
    outage = local.outage(Scope(line="L1"), "2025-07-20 08:00", "2025-07-20 14:00", True)
    send_out(local, notice.plan(outage.id, notice.Audience.HIGHER))
    clerk = sit(local.register).go("outages").press("Edit…").fill(scope="L2", reason="inna linia")
    clerk.press("Save").press("Yes, save it")
    assert {stage.scope for stage in local.opened(outage.id).stages} == {Scope(line="L2")}
    assert [due.outage.id for due in notices.due(local.register)] == [outage.id]


def test_a_click_beside_the_suggestions_reaches_the_field_that_it_hit(clerk, local):
    local.outage(HOME, cause="wichura")
    clerk.go("new_outage").keys("huta", ENTER)
    cause, end = clerk.editor("cause"), clerk.editor("end").edit
    cause.setFocus()
    popup = clerk.keys("wich").editor("cause").completer().popup()
    assert popup.isVisible()
    clerk.qtbot.mousePress(popup, Qt.MouseButton.LeftButton, pos=popup.mapFromGlobal(end.mapToGlobal(QPoint(9, 9))))
    assert not popup.isVisible() and clerk.top.focusWidget() is end


def test_the_hand_over_shows_a_safety_note_whole(local, storm, sit):
    note = "Uziemiono przy R2-2 i na słupie 14, brygada na linii, nie załączać"
    seen = open_outages.work_form_values(outages.detail(local.register, storm.id))
    open_outages.update_work(local.register, storm.id, {"note": note, "crew": "B2"}, seen)
    text = sit(local.register).go("outages").press("Shift hand-over… (F9)").select("Uziemiono").text()
    assert note in text and "B2" not in text
