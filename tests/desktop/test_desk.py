"""A clerk's day of cases."""

from PySide6.QtCore import Qt

from desktop.widgets.ticks import TickList
from models.searching import Query
from services.documents import archive, handover
from services.recording import cases
from services.settlement import work_list
from tests.desktop.test_care import issued
from tests.helpers import FIRM, HOME, at, pdf_text, ppe
from tests.services.helpers import claim, issue, many_due, sums


def test_enter_enter_issues_nothing(local, sit):
    local.outage(FIRM)
    clerk = sit(local.register).go("cases")
    clerk.table.view.setFocus()
    assert "PROJEKT" in pdf_text(clerk.keys(*[Qt.Key.Key_Return] * 3).top.view.data)
    assert local.states() == [("due", "15.00")]


def test_a_letter_is_found_by_its_digits_and_voiding_says_whose_it_is(local, sit):
    local.outage(HOME)
    many_due(local, 1)
    local.outage(FIRM)
    issue(local)
    claim(local)
    issue(local)
    assert [letter.ppe for letter in archive.search(local.register, Query("00001")).items] == [FIRM, HOME, ppe(100)]
    handover.hand_over(local.register, local.folder / "billing.csv")
    text = sit(local.register).go("letters").select("BON/2025/00001").press("Void the letter…").text()
    assert f"Firma Testowa, PPE {FIRM} Amount: 15.00 zł. Billing has already had 15.00 zł" in text


def test_a_dispatchers_words_are_reworded_before_they_are_printed(local, sit):
    outage = local.outage(FIRM, cause="koparka Zenka")
    issue(local)
    local.correct(outage, "zła godz. wg Zenka", end="2025-06-11 16:00")
    clerk = sit(local.register).go("cases").press("Preview and issue…").press("Reword the reason…")
    text = issued(clerk.fill(quote0="poprawiona godzina").save("Preview"))
    assert "Powód korekty: poprawiona godzina" in text and "Zenka" not in text
    clerk.go("points").select(FIRM).press("Certificate of interruptions…").press("Preview").press("Reword the reason…")
    text = issued(clerk.fill(quote0="uszkodzenie kabla").save("Preview"))
    assert "uszkodzenie kabla" in text and "Zenka" not in text


def test_overpayments_are_decided_together(local, sit):
    many_due(local, 3)
    issue(local)
    local.correct(local.opened(1), end="2025-06-11 10:00")
    assert work_list.waiting_for_care(local.register)["cases"] == 3
    clerk = sit(local.register).go("cases").press("Decide overpayments together…").press("Tick all")
    clerk.visible(TickList)[0].topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
    clerk.press("Waive…").fill(reason="drobne kwoty").save("Waive 20.00\u00a0zł")
    clerk.press("Decide overpayments together…").press("Tick all").press("Lower by letter…")
    assert "Zmniejszamy bonifikatę o 10,00 zł" in issued(clerk.fill(reason="krótsza przerwa").press("Preview"))
    assert clerk.top is clerk.window and clerk.rows() == []


def test_a_mistyped_outside_amount_is_offered_its_correction(local, sit):
    local.outage(FIRM)
    local.load("grants", f"PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma\n{FIRM};2025-06-10;51;DOK/7;2025-06-20")
    clerk = sit(local.register).go("cases")
    assert "DOK/7 (51.00 zł for 2025-06-10). If the entry is mistaken, correct it" in clerk.text()
    clerk.press("Correct the entry…").fill(amount="15", reason="czeski błąd").save()
    assert sums(local) == [(15, 15)]


def test_a_claim_from_its_ticks_to_its_outcome(local, sit):
    local.outage(HOME, "2025-02-10 08:00", "2025-02-11 14:00")
    local.outage(HOME, "2025-06-12 08:00", "2025-06-12 12:18")
    clerk = sit(local.register).go("cases").press("New claim…").fill(ppe=HOME, topic="przerwy")
    clerk.visible(TickList)[0].topLevelItem(0).setCheckState(0, Qt.CheckState.Checked)
    assert "2025-06-12 08:00, 4 h 18 min. It earns nothing, and will be refused" in clerk.save().text()
    assert "trwała 4 h 18 min; limit to 24 h" in issued(clerk.press("Preview and issue…"))
    assert clerk.rows()[0][3:5] == ["not upheld", "2025-07-15"] and "udzielamy 30,00 zł" in clerk.text()
    assert clerk.press("Edit…").editor("outages").list.ticked() == ["2025-06-12 08:00"]


def test_on_new_years_day_the_card_shows_what_awaits_a_claim(local, sit):
    local.clock.now = at("2026-01-01 09:00")
    local.outage(HOME, "2025-12-10 08:00", "2025-12-11 14:00")
    clerk = sit(local.register).go("points").select(HOME)
    assert clerk.rows(clerk.window.screens["points"].tabs.page())[0][0] == "2025-12-10 08:00"
    assert "30.00 zł awaits a claim (2025-12-10)" in clerk.text() and "Nothing to be" not in clerk.tab("Balance").text()
    assert "30.00 zł to be granted" in clerk.press("Record the claim…").save().text()
    assert cases.listed(local.register)[0].record.outages == "2025-12-10 08:00"
