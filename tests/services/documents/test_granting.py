from decimal import Decimal

import pytest

from models.errors import Cancelled
from models.searching import Query
from services.documents import archive, granting
from services.recording import outages
from tests.helpers import FIRM, pdf_text, refused
from tests.services.helpers import digests, grant, issue, many_due, text_of


def test_a_start_moved_to_another_day_is_a_correction_and_not_a_second_grant(office):
    outage = office.outage(FIRM)
    issue(office)
    office.correct(outage, start="2025-06-09 22:00")
    assert office.states() == [("correction", "40.00")]
    (letter,) = issue(office)
    assert letter.amount == Decimal("25.00")
    assert "Kwota wcześniejsza: 15,00 zł. Kwota po korekcie: 40,00 zł. Różnica: 25,00 zł" in text_of(office, letter)
    assert office.states() == [("granted", "40.00")]


def test_two_granted_interruptions_that_become_one_are_netted(office):
    first = office.outage(FIRM)
    office.outage(FIRM, "2025-06-11 15:00", "2025-06-12 21:00")
    assert issue(office)[0].amount == 30
    office.correct(first, end="2025-06-11 15:00")
    assert [each.amount for each in issue(office)] == [Decimal("62.50")]
    assert office.states() == [("granted", "92.50")]


def test_a_decrease_needs_a_clerks_reason(office):
    outage = office.outage(FIRM)
    issue(office)
    outages.set_cancelled(office.register, outage, True, "zapisana dwa razy")
    assert office.states() == [("correction", "0.00")] and issue(office) == []
    assert refused(grant, office).problems[0].field == "reason"
    (letter,) = grant(office, "decyzja kierownika")
    assert letter.amount == -15 and "Zmniejszamy bonifikatę o 15,00" in text_of(office, letter)
    assert office.states() == [("granted", "0.00")]


def test_what_changed_after_the_preview_is_not_issued(office):
    outage = office.outage(FIRM)
    seen = granting.for_chosen(office.register, office.owed())
    assert "PROJEKT" in pdf_text(granting.preview_selection(office.register, seen))
    office.correct(outage, end="2025-06-11 18:00")
    assert "changed" in str(refused(granting.issue_selection, office.register, seen))
    assert archive.search(office.register, Query()).total == 0


def test_a_letter_that_cannot_be_written_is_not_issued(office):
    office.outage(FIRM)
    (office.folder / "out" / "BON-2025-00001 Firma Testowa.pdf").mkdir(parents=True)
    refused(granting.issue_due, office.register, 2025, out=office.folder / "out")
    assert office.states() == [("due", "15.00")]


def test_cancelling_stores_nothing(office):
    many_due(office, 5)
    before = digests(office.register)

    def cancel(done, total):
        if total == 5 and done == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        granting.issue_due(office.register, 2025, out=office.folder / "out", progress=cancel)
    assert digests(office.register) == before and list((office.folder / "out").iterdir()) == []
