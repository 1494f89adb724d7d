"""The second visit to a record: balances, decisions, and changes that are not corrections."""

from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

from desktop.importing.wizard import ImportDialog
from desktop.widgets.table import Table
from models.rules.records import Scope
from services.administration import backups
from services.administration.backups import restore_at
from services.documents import handover
from services.recording import outages
from services.register import settings
from tests.desktop.test_care import issued
from tests.helpers import FIRM, pdf_text, ppe
from tests.services.helpers import account, issue, spoil, sums

CONFIRM = "Save and change 1 balance"


@pytest.fixture
def granted(local):
    outage = local.outage(FIRM)
    issue(local)
    return outage


@pytest.fixture
def overpaid(local, granted, sit):
    local.correct(granted, end="2025-06-11 10:00")
    return sit(local.register).go("cases")


@pytest.fixture
def card(local, granted, sit):
    return sit(local.register).go("points").select("Firma Testowa")


def periods(card):
    return next(each for each in card.tab("Periods").visible(Table) if each.name == "periods")


def test_the_work_list_shows_the_statement_and_enter_decides_nothing(overpaid, qtbot):
    assert overpaid.rows()[0][:4] == ["needs a decision", "—", "Firma Testowa", "-10.00 zł"]
    assert all(part in overpaid.text() for part in ("Owed: 5.00 zł", "Granted: 15.00 zł", "Letter BON/2025/00001"))
    assert "Granted 15.00 zł, owed 5.00 zł. Interruption (unplanned)" in overpaid.text()
    qtbot.keyClick(overpaid.table.view, Qt.Key.Key_Return)
    assert overpaid.wait().top is overpaid.window


def test_lowering_prints_the_reason(overpaid, local):
    assert "takes back 10.00 zł" in overpaid.press("Lower by letter…").text()
    assert "Give the reason" in overpaid.press("Preview").text()
    assert "Powód korekty: krótsza przerwa" in issued(overpaid.fill(reason="krótsza przerwa").press("Preview"))
    assert sums(local) == [(5, 5)] and overpaid.rows() == []


def test_waiving(overpaid, local):
    overpaid.press("Waive…").fill(reason="drobna kwota").save("Waive 10.00\u00a0zł")
    assert account(local).waived == 10 and overpaid.rows() == []


def test_a_waiver_is_shown_apart_and_taken_back(overpaid, local):
    overpaid.press("Waive…").fill(reason="drobna kwota").save("Waive 10.00\u00a0zł")
    clerk = overpaid.go("bonifications").press("Balances of all customers")
    clerk.table.activated.emit(clerk.table.current(), 0)
    assert all(part in clerk.wait().text() for part in ("Granted: 15.00 zł", "Waived: 10.00 zł", "Nothing to be"))
    clerk.press("Take back the waiver…").fill(reason="nie ten odbiorca").save("Take back the waiver")
    assert "10.00 zł granted too much" in clerk.text() and "Take back the waiver…" not in clerk.captions()


def test_a_former_customers_letter_bears_no_address(local, sit):
    local.outage(FIRM)
    local.amend(FIRM, last_day="2025-06-20")
    clerk = (
        sit(local.register)
        .go("bonifications")
        .press("Issue everything due…")
        .press("Preview the ticked…")
        .press("Issue")
    )
    assert "BON/2025/00001 bears no address" in clerk.text()
    assert "Firma Testowa (brak adresu do korespondencji)" in pdf_text(clerk.top.view.data)


def test_issuing_everything_says_what_still_waits(overpaid):
    assert "1 account waits on the work list" in overpaid.go("bonifications").press("Issue everything due…").text()


def test_the_list_of_balances_opens_the_card_that_issues(local, granted, sit):
    local.correct(granted, end="2025-06-11 16:00")
    clerk = sit(local.register).go("bonifications").press("Balances of all customers")
    assert clerk.rows()[0][2:6] == ["20.00 zł", "15.00 zł", "0.00 zł", "5.00 zł"]
    clerk.table.activated.emit(clerk.table.current(), 0)
    assert "5.00 zł to be granted" in clerk.wait().text()
    assert "Różnica: 5,00 zł" in issued(clerk.press("Preview and issue…")) and "Nothing to be granted" in clerk.text()


def test_an_entry_by_hand_that_lost_its_outage_is_discarded(local, sit):
    outage = local.outage(FIRM)
    clerk = sit(local.register).go("bonifications")
    clerk.press("Enter energy or amount by hand…").fill(amount="500", note="ugoda").save()
    outages.set_cancelled(local.register, outage, True, "nie było")
    assert "500.00 zł (ugoda)" in clerk.go("cases").text()
    assert clerk.press("Discard the entry…").fill(reason="nie było").save("Discard the entry").rows() == []


def test_an_edit_is_a_change_from_today_unless_told_otherwise(card, local):
    card.press("Edit…").fill(annual_kwh="17520").save()
    assert sums(local) == [(15, 15)]
    assert [(row[0], row[1], row[2]) for row in card.rows(periods(card))] == [
        ("2025-07-01", "", "Yearly consumption [kWh]: 17520"),
        ("", "2025-06-30", ""),
    ]


def test_a_correction_first_shows_whose_amounts_move(card, local):
    card.press("Edit…").fill(annual_kwh="17520").press("It was wrong")
    assert "Give the reason" in card.press("Save").text()
    assert card.fill(reason="pomyłka").press("Save").rows() == [
        ["Firma Testowa", "15.00 zł", "15.00 zł", "30.00 zł", "15.00 zł", "15.00 zł", FIRM]
    ]
    assert card.press("Go back").editor("annual_kwh").text() == "17520" and sums(local) == [(15, 15)]
    card.press("Save").press(CONFIRM)
    assert card.top is card.window and sums(local) == [(30, 15)]


def test_a_new_tenant_cannot_overwrite_the_old_one(card):
    assert "Next customer" in card.press("Edit…").fill(customer="Nowy Najemca").press("Save").text()


def test_a_correction_into_another_firm_is_asked_about(local, granted, sit):
    local.amend(FIRM, nip="1234563218")
    card = sit(local.register).go("points").select("Firma Testowa").press("Edit…").press("It was wrong")
    assert "different firms" in card.fill(customer="Inna", nip="8567346215", reason="pomyłka").press("Save").text()
    card.press("Go back")
    assert account(local).contract.customer == "Firma Testowa"


def test_an_earlier_period_is_corrected_from_its_row(card, local):
    periods(card.press("Edit…").fill(annual_kwh="17520").save()).view.selectRow(1)
    card.press("Edit this period…").fill(annual_kwh="4380")
    assert "Give the day" in card.press("Save").text()
    card.press("It was wrong").fill(reason="pomyłka").press("Save").press(CONFIRM)
    assert (account(local).owed, account(local).contract.annual_kwh) == (Decimal("7.50"), 17520)


def test_correcting_and_cancelling_an_outage_show_their_effects(local, granted, sit):
    clerk = sit(local.register).go("outages")
    clerk.press("Edit…").fill(end="11.06.2025 16:00", reason="pomyłka").press("Save").press(CONFIRM)
    assert sums(local) == [(20, 15)]
    clerk.press("Cancel the outage…").fill(reason="nie było").press("Cancel the outage")
    assert "Decreases: 20.00 zł" in clerk.text()


def test_a_price_changes_from_a_day_or_is_corrected(local, granted, sit):
    clerk = sit(local.register).go("settings", "Prices").select("500.00")
    clerk.press("Edit…").fill(price="600").save()
    assert sums(local) == [(15, 15)]
    clerk.select("500.00").press("Edit…").fill(price="400", reason="pomyłka").press("It was wrong")
    clerk.press("Save").press(CONFIRM)
    assert sums(local) == [(12, 15)]


def test_a_reading_of_the_law_changes_from_a_day(local, granted, sit):
    clerk = sit(local.register).go("settings", "Rules").fill(whole_kwh=True, since="1.01.2026").press("Save")
    assert "From 2026-01-01: Round undelivered energy to whole kWh – yes" in clerk.text()
    assert [each.first_day for each in settings.dated(local.register)] == [date(2026, 1, 1)]


def importing(clerk, office, content):
    ImportDialog(clerk.window, clerk.window.desk, [office.file(content)]).open()
    return clerk.wait()


def test_an_import_asks_whether_it_is_a_change_or_a_correction(card, local):
    refresh = f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne\n{FIRM};Firma Testowa;SN;III;{{}}"
    text = importing(card, local, refresh.format(17520)).text()
    assert "Give the day on which it changed" in text and "--from" not in text
    card.fill(replace=True, reason="pomyłka")
    assert "Increases: 15.00 zł" in card.text()
    card.press("Import all rows").press("Go back").fill(replace=False, since="2025-07-01").save("Import all rows")
    assert sums(local) == [(15, 15)] and account(local).contract.annual_kwh == 17520


def test_a_whole_log_cancels_what_it_lacks(card, local):
    importing(card, local, f"Rodzaj;PPE;Początek;Koniec\nawaria;{FIRM};2025-06-20 08:00;2025-06-20 09:00")
    assert "both days" in card.fill(replace=True, reason="nowy dziennik", covers_first="2025-06-01").text()
    card.fill(covers_last="2025-06-30").press("Import all rows").press(CONFIRM)
    assert sums(local) == [(0, 15)]


def test_a_point_added_late_is_offered_the_past_outages(clerk, local):
    local.outage(Scope(station="Huta"))
    clerk.go("points").press("New point…").fill(
        ppe=ppe(9), customer="Nowa", voltage="SN", connection_group="III", station="Huta", annual_kwh="8760"
    )
    assert "AW/2025/0001" in clerk.save().text()
    assert "For 1 customer it lasts 30 h" in clerk.press("Join 1 outage").text()
    clerk.press("Yes, save it")
    assert sums(local, ppe(9)) == [(15, 0)]
    assert "part of every outage" in clerk.press("Join past outages…").text()


def test_imported_points_can_join_past_outages(clerk, local):
    local.outage(Scope(station="Huta"))
    importing(clerk, local, f"PPE;Odbiorca;Napięcie;Grupa;Stacja;Zużycie roczne\n{ppe(9)};Nowa;SN;III;Huta;8760")
    assert "let it join" in clerk.text()
    clerk.fill(join_outages=True).save("Import all rows")
    assert sums(local, ppe(9)) == [(15, 0)]


def test_what_was_paid_before_is_entered_corrected_and_removed(clerk, local):
    local.outage(FIRM)
    clerk.go("bonifications").press("Granted outside this program").press("Add…")
    clerk.fill(ppe=FIRM, event_day="10.06.2025", amount="51", number="DOK/7", day="20.06.2025").press("Save")
    assert "granted 51.00 zł in all, but has earned 15.00 zł" in clerk.text()
    clerk.press("Yes, save it")
    clerk.press("Edit…").fill(amount="15", reason="czeski błąd").save()
    assert sums(local) == [(15, 15)] and len(clerk.rows()) == 1 and handover.waiting(local.register) == []
    clerk.press("Remove…").fill(reason="inny punkt").save("Remove")
    assert sums(local) == [(15, 0)] and clerk.rows() == []


def test_a_hand_over_keeps_the_file_that_was_there(local, granted, sit, choose):
    choose(local.file("earlier", "billing.csv"))
    clerk = sit(local.register).go("bonifications").press("Hand over to billing…").press("A file for each seller")
    assert "is kept under a dated name" in clerk.press("Export and mark as handed over…").text()
    assert [each.read_text("utf-8") for each in local.folder.glob("billing *.csv")] == ["earlier"]


def test_after_a_loss_the_dashboard_asks_for_the_last_number(local, granted, make_office, sit):
    copy, path = (backups.backup(local.register, local.folder / name) for name in ("copy.sqlite", "live.sqlite"))
    spoil(path, "cut")
    restore_at(str(path), copy, clock=local.clock)
    clerk = sit(make_office(str(path), filled=False).register)
    assert "is BON/2025/00001" in clerk.press("Confirm the last number…").text()
    assert "as on the letter" in clerk.fill(number="17").press("Confirm").text()
    assert "restored after a loss" not in clerk.fill(number="BON/2025/00017").save("Confirm").text()
    assert "16 letters went out but are not in this register (BON/2025/00002 – BON/2025/00017)" in clerk.text()
    clerk.press("Enter…").press("Add…")
    clerk.fill(ppe=FIRM, event_day="1.06.2025", amount="5", number="BON/2025/00002", day="20.06.2025").press("Save")
    clerk.press("Yes, save it")
    assert "15 letters went out but are not" in clerk.press("Close").text()
