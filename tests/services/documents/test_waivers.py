"""A waiver keeps what was paid for the events that fell. At the firm, 30 hours earn 15.00 and each further one 2.50."""

import pytest

from models.results.summary import Totals
from models.rules.codes import EntryType
from models.rules.ledger import Entry
from models.rules.records import NO_NOTICE
from models.store import ledger
from services.documents import decisions
from services.recording import outages
from services.settlement import work_list
from tests.helpers import FIRM, at, refused
from tests.services.helpers import account, issue, text_of

OTHER = ("2025-06-20 08:00", "2025-06-21 10:00")


@pytest.fixture
def fallen(local):
    """Paid 15.00, and now earning 5.00."""
    outage = local.outage(FIRM)
    issue(local)
    local.correct(outage, end="2025-06-11 10:00")
    return outage


def waive(office):
    return decisions.waive(office.register, FIRM, "nasz błąd")


def amounts(office):
    return [letter.amount for letter in issue(office)]


def test_another_event_is_paid_whole_even_if_it_earns_just_what_was_kept(local, fallen):
    outages.set_cancelled(local.register, local.opened(fallen.id), True, "nie było")
    assert waive(local) == 15
    local.outage(FIRM, "2025-06-20 08:00", "2025-06-21 14:00")
    assert amounts(local) == [15]


def test_a_further_fall_is_no_debt_and_only_growth_beyond_what_was_paid_is_due(local, fallen):
    waive(local)
    local.correct(fallen, end="2025-06-10 10:00")
    assert (account(local).waived, work_list.items(local.register)) == (15, [])
    local.correct(fallen, end="2025-06-11 16:00")
    (letter,) = issue(local)
    assert "Kwota wcześniejsza: 15,00 zł. Kwota po korekcie: 20,00 zł." in text_of(local, letter)
    assert account(local).waived == 0


def test_a_missing_notice_of_the_same_outage_is_set_against_it(local, fallen):
    waive(local)
    local.correct(fallen, planned=True, public_notice=NO_NOTICE, individual_notice=NO_NOTICE)
    owed = account(local).owed
    assert owed > 700 and amounts(local) == [owed - 15]


def test_reports_call_granted_what_the_letters_said(local, fallen):
    waive(local)
    totals = Totals.of(local.owed(), local.register.when().today)
    assert (totals.granted, totals.waived, totals.due) == (15, 10, 0)


def test_a_letter_is_voided_only_once_its_waiver_is_taken_back(local, fallen):
    waive(local)
    assert "Take the waiver back" in str(refused(decisions.void, local.register, 1, "pomyłka"))
    seen = account(local)
    assert decisions.take_back_seen(local.register, seen, "pomyłka") == 10
    assert "meantime" in str(refused(decisions.take_back_seen, local.register, seen, "pomyłka"))
    decisions.void(local.register, 1, "pomyłka")
    assert amounts(local) == [5]


def test_an_earlier_releases_waiver_that_offset_another_event_stays_settled(local, fallen):
    local.outage(FIRM, *OTHER)
    seen = account(local)
    with local.register.write(None) as change:
        entries = [
            Entry(
                EntryType.WAIVER,
                seen.point.id,
                seen.customer_id,
                member.anchor,
                member.change,
                local.register.when().today,
                root_id=member.grants[0].id if member.grants else None,
            )
            for member in seen.unsettled
        ]
        change.log("waived", "ledger_entry", ledger.add(change.connection, entries)[0].id, point_id=seen.point.id)
    settled = account(local)
    assert (settled.owed, settled.paid, settled.waived, settled.balance) == (10, 15, 5, 0)
    assert amounts(local) == [] and work_list.items(local.register) == []


@pytest.mark.parametrize("now", ["2024-07-01 12:00", "2025-06-10 20:00", "2025-06-11 10:00"])
def test_a_clock_that_is_behind_shows_no_debt(local, now):
    local.outage(FIRM)
    issue(local)
    local.clock.now = at(now)
    assert account(local).balance == 0 and not account(local).needs_decision
    for decide in (decisions.waive, decisions.decrease):
        assert "no account" in str(refused(decide, local.register, FIRM, "pomyłka"))
