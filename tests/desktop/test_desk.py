"""A clerk's day of cases."""

from PySide6.QtCore import Qt

from models.searching import Query
from services.documents import archive, handover
from tests.helpers import FIRM, HOME, pdf_text, ppe
from tests.services.helpers import claim, issue, many_due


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
