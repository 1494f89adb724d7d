"""A dispatcher's shift. It is noon on 1 July 2025."""

from PySide6.QtCore import Qt

from models.rules.records import Scope
from services.dispatch import restoring
from services.documents.types import poster
from tests import mail_server
from tests.helpers import FIRM, FLAT, HOME, at, pdf_text
from tests.services.helpers import send_out

Key = Qt.Key
ENTER, TAB, SPACE, DOWN = Key.Key_Return, Key.Key_Tab, Key.Key_Space, Key.Key_Down
CONTROL = Qt.KeyboardModifier.ControlModifier


def test_a_storm_shift_by_keyboard_from_the_first_call_to_the_hand_over(clerk, local):
    def later(time):
        local.clock.now = at(f"2025-07-01 {time}")

    assert "No outage is known here" in clerk.keys(Key.Key_F2, "polna 1").text()
    clerk.keys(ENTER)
    later("12:04")
    clerk.keys(Key.Key_F2, "polna 2", TAB, "000 111 222", TAB, "przewód na ziemi", (Key.Key_H, CONTROL), ENTER)
    assert "HAZARD: ul. Polna 2" in clerk.text() and "Station Łąkowa: 2 calls since" in clerk.text()
    clerk.keys(Key.Key_F4, Key.Key_F6, "3 h", TAB, DOWN, TAB, "Brygada 1", ENTER)
    assert "crew sent" in clerk.text() and "calls with no outage" not in clerk.text()
    answer = clerk.keys(Key.Key_F2, "000111222").text()
    assert "Without supply since today 12:00" in answer and "Expected back today 15:04" in answer
    clerk.keys(Key.Key_Escape, Key.Key_F3, DOWN, ENTER, "straż na miejscu", ENTER)
    assert "HAZARD" not in clerk.text()
    later("14:00")
    clerk.keys((Key.Key_2, CONTROL), Key.Key_F7, ENTER)
    assert clerk.top is not clerk.window  # Nothing is ticked, so Enter restores nothing.
    assert "Restore 1 of 2 points" in clerk.keys(DOWN, DOWN, DOWN, SPACE).captions()
    clerk.keys(ENTER, Key.Key_F3)
    assert [row[0] for row in clerk.rows()] == ["to call back", "in an outage"]
    clerk.keys(DOWN, (Key.Key_Home, CONTROL), Key.Key_F7, (Key.Key_1, CONTROL))
    assert "1 point without supply" in clerk.text()
    report = pdf_text(clerk.keys(Key.Key_F9, "6:00").press("Preview").top.view.data)
    assert all(part in report for part in ("1 punkt poboru bez zasilania", "Przyjęto 2 telefony", "Brygada 1"))
    assert local.cuts()[0] == (HOME, at("2025-07-01 12:00"), at("2025-07-01 14:00"), False)


def test_a_bare_time_keeps_the_fields_day_and_a_new_start_is_last_night(local, sit):
    outage = local.outage(HOME)
    local.clock.now = at("2025-07-01 04:30")
    clerk = sit(local.register).go("outages").press("Edit…").fill(start="7:45", end="15:00", reason="dziennik").save()
    assert local.opened(outage.id).stages[0][:2] == (at("2025-06-10 07:45"), at("2025-06-11 15:00"))
    assert "= 2025-06-30 23:10" in clerk.press("New outage (Ctrl+N)").fill(scope="huta", start="23:10").text()


def test_a_corrected_start_reaches_every_stage_that_began_with_it(local, sit):
    outage = local.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    restoring.restore(local.register, outage, at("2025-07-01 10:00"), [Scope(station="Huta")])
    clerk = sit(local.register).go("outages").press("Edit…").fill(start="7:30", end="10:15", reason="dziennik").save()
    start = at("2025-07-01 07:30")
    assert [each[:2] for each in local.opened(outage.id).stages] == [(start, at("2025-07-01 10:15")), (start, None)]
    clerk.press("Edit…").fill(start="7:00", reason="tylko Huta").top.together.setChecked(False)
    clerk.save()
    assert [each.start for each in local.opened(outage.id).stages] == [at("2025-07-01 07:00"), start]


def test_a_second_fault_on_the_same_place_is_asked_about(local, sit, qtbot):
    local.outage(FIRM, "2025-07-01 08:00", None)
    clerk = sit(local.register).press("New outage (Ctrl+N)").fill(scope="huta").press("Save")
    assert "already has this place off" in clerk.text()
    qtbot.keyClick(clerk.top, ENTER)
    assert clerk.wait().top.form.text("start") and len(local.cuts()) == 1


def test_planned_work_is_moved_started_and_finished(local, sit):
    outage = local.outage(HOME, "2025-07-10 08:00", "2025-07-10 14:00", True)
    send_out(local, poster.plan(outage.id))
    clerk = sit(local.register).go("outages").press("Edit…").fill(start="12.07.2025 9:00", reason="pogoda")
    assert "1 customer has no notice in time" in clerk.press("Save").text()
    assert "1 customer is not notified" in clerk.press("Yes, save it").text()
    clerk.press("Poster and website text…").press("Issue").press("Record as posted…").save().press("Close")
    local.clock.now = at("2025-07-12 09:10")
    clerk.window.refresh()
    clerk.wait().press("Start the work… (F7)").save("Start the work")
    local.clock.now = at("2025-07-12 16:00")
    clerk.window.refresh()
    assert "Past its planned end by 1 h" in clerk.wait().text()
    clerk.press("Finish the work… (F7)").save("Restore 1 point")
    assert local.cuts() == [(HOME, at("2025-07-12 09:10"), at("2025-07-12 16:00"), True)]


def test_an_outage_is_logged_and_restored_from_the_schematic(clerk, local, qtbot):
    schematic = clerk.go("network").window.screens["network"].tabs.page().schematic
    box = next(box for branch, box in schematic.boxes() if branch.scope == Scope(station="Łąkowa"))
    qtbot.mouseClick(schematic, Qt.MouseButton.LeftButton, pos=box.center().toPoint())
    assert [row[-1] for row in clerk.wait().rows()] == [FLAT, HOME]
    clerk.press("Log an outage here…").fill(start="11:00").save().go("network")
    assert "Station Łąkowa: × off" in schematic.accessibleDescription()
    clerk.press("Restore supply… (F7)").save("Restore all 2 points")
    assert schematic.accessibleDescription() == ""


def test_the_network_is_renamed_moved_and_merged(clerk):
    clerk.go("network").click_row("Line L1").press("New station…").fill(name="Nowa").save()
    clerk.click_row("Station Łąkowa").press("Move the selected points…").fill(station="nowa").save("Move 1 point")
    clerk.click_row("Station Nowa").press("Rename…").fill(name="Parkowa").save()
    assert [(row[-3], row[-1]) for row in clerk.rows()] == [("Parkowa", FLAT)]
    clerk.press("Merge…").fill(name="Huta", reason="duplikat").save("Merge")
    assert {(row[-3], row[-1]) for row in clerk.rows()} == {("Huta", FLAT), ("Huta", FIRM)}


def test_filters_addresses_and_the_days_log(local, sit):
    local.outage(Scope(line="L1"), "2025-07-01 08:00", "2025-07-01 09:00", cause="wichura")
    local.outage(FIRM)
    clerk = sit(local.register).go("outages")
    clerk.type(clerk.window.screens["outages"].filters.place, "łąkowa")
    assert len(clerk.rows()) == 1 and len(clerk.press("Affected addresses").rows()) == 3
    assert "wichura" in pdf_text(clerk.press("Close").press("The day's log…").press("Preview").top.view.data)


def test_a_picker_names_the_chosen_point(clerk):
    assert "Firma Testowa · ul. Długa 3, Malbork" in clerk.go("cases").press("New claim…").fill(ppe=FIRM).text()


def test_notices_go_by_email_with_their_results_in_the_outbox(local, sit, tmp_path, monkeypatch):
    local.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    with mail_server.running(tmp_path, monkeypatch) as (mailbox, values):
        clerk = sit(local.register).go("settings", "E-mail").fill(values).press("Save").go("outages")
        clerk.press("E-mail to customers who gave an address…").press("Issue and send")
        assert "1 × accepted by the server" in clerk.fill(password=mail_server.PASSWORD).press("Sign in").text()
    assert "2 customers are not notified" in clerk.press("OK").press("Close").text()
    assert clerk.go("letters").press("Outbox").rows()[0][2:4] == [*mailbox.recipients, "accepted by the server"]


def test_the_arrows_walk_a_table_from_its_search_box(clerk):
    clerk.keys((Key.Key_4, CONTROL), DOWN, DOWN)
    assert clerk.table.view.currentIndex().row() == 1
