"""Money is settled on the account: owed less granted. At the firm, 30 hours earn 15.00 and each further one 2.50."""

from contextvars import Context
from datetime import date

import pytest

from models.rules.records import Scope
from presentation.tables import account_tables
from services.documents import decisions, granting, handover
from services.recording import joining, outages, points
from services.settlement import work_list
from tests.helpers import FIRM, asked, at, ppe, refused
from tests.services.helpers import account, amend, fields_of, issue, sums, text_of, texts

LAST_YEAR = ("2024-06-10 08:00", "2024-06-11 14:00")


@pytest.fixture
def granted(local):
    """The outage, once its letter has gone out."""
    outage = local.outage(FIRM)
    issue(local)
    return outage


def work(office):
    return [(each.urgency, each.deadline) for each in work_list.items(office.register)]


def test_one_letter_carries_an_increase_and_the_decrease_that_offsets_it(local, granted):
    local.correct(granted, "odczyt z rejestratora", end="2025-06-11 12:00")
    local.outage(FIRM, *LAST_YEAR)
    (letter,) = issue(local)
    text = text_of(local, letter)
    assert letter.amount == 10 and sums(local) == [(25, 25)]
    assert "przekroczenie wynosi 4 h zamiast 6 h" in text and "Powód korekty: odczyt z rejestratora." in text


def test_at_zero_nothing_is_issued_and_nothing_waits(local, granted):
    outages.set_cancelled(local.register, granted, True, "zły rok")
    local.outage(FIRM, *LAST_YEAR)
    assert issue(local) == [] and work(local) == [] and sums(local) == [(15, 15)]


def test_an_increase_has_the_deadline_of_what_grew(local, granted):
    local.correct(granted, end="2025-06-11 16:00")
    local.clock.now = at("2025-08-01 12:00")
    assert work(local) == [("overdue", date(2025, 7, 11))]


def test_below_zero_what_is_newly_due_keeps_its_deadline_and_waits(local, granted):
    outages.set_cancelled(local.register, granted, True, "nie było")
    local.outage(FIRM, "2025-06-20 08:00", "2025-06-21 10:00")
    assert issue(local) == [] and work(local) == [("decision", None), ("later", date(2025, 7, 21))]


def test_a_waiver_leaves_the_money_and_billing_hears_nothing(local, granted):
    local.correct(granted, end="2025-06-11 10:00")
    assert fields_of(decisions.waive, local.register, FIRM, " ") == ["reason"]
    assert decisions.waive(local.register, FIRM, "drobna kwota") == 10
    assert (account(local).waived, sums(local), work(local)) == (10, [(5, 5)], [])
    assert [each.amount for each in handover.waiting(local.register)] == [15]
    assert "no account" in str(refused(decisions.waive, local.register, FIRM, "drugi raz"))


def test_a_decision_on_an_account_that_has_moved_since_is_refused(local, granted):
    local.correct(granted, end="2025-06-11 10:00")
    seen = account(local)
    local.correct(granted, end="2025-06-11 09:00")
    assert "has changed" in str(refused(decisions.waive_seen, local.register, [seen], "drobna kwota"))


def test_a_correction_goes_to_the_present_seller(local, granted):
    local.clock.now = at("2025-07-10 12:00")
    amend(local, FIRM, "", date(2025, 7, 5), seller="Sprzedawca C")
    local.correct(granted, end="2025-06-11 16:00")
    issue(local)
    found = [(each.seller, each.amount) for each in handover.waiting(local.register)]
    assert found == [("Sprzedawca B", 15), ("Sprzedawca C", 5)]


def test_a_letter_is_dated_neither_in_the_future_nor_before_the_last(local, granted):
    local.correct(granted, end="2025-06-11 16:00")
    assert "future" in str(refused(granting.issue_due, local.register, None, as_of=date(2025, 7, 2)))
    assert "has a letter of" in str(refused(granting.issue_due, local.register, None, as_of=date(2025, 6, 30)))


def test_a_change_from_a_day_moves_nothing_and_a_correction_shows_what_it_moves(local, granted):
    assert asked(amend, local, FIRM, "", date(2025, 6, 11), annual_kwh="4380") == []
    assert sums(local) == [(15, 15)]
    first = points.form_values(local.register, account(local).customer_id, contract_id=3)
    typed = texts(first, annual_kwh="17520")
    shown = refused(Context().run, points.save, local.register, typed, first, "pomyłka")
    assert [question.effects for question in shown.questions] == [((FIRM, "Firma Testowa", 15, 30, 15, 0),)]
    assert sums(local) == [(15, 15)]
    points.save(local.register, typed, first, "pomyłka")
    assert sums(local) == [(30, 15)]


def test_the_statement_adds_up(local, granted):
    local.correct(granted, end="2025-06-11 10:00")
    decisions.waive(local.register, FIRM, "drobna kwota")
    local.outage(FIRM, *LAST_YEAR)
    assert [row.cells[2:] for row in account_tables.statement(account(local)).rows] == [
        (15, "", "", 15),
        (5, "", "", 20),
        ("", 15, "", 5),
        ("", "", 10, 15),
        (20, 15, 10, 15),
    ]


def test_a_correction_quotes_no_reason_that_is_about_another_customer(local):
    outage = local.outage(Scope(station="Huta"))
    issue(local)
    local.clock.now += 1000
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{ppe(9)};Pominięty;nN;V;Huta")
    joining.join_point(local.register, 5, "pominięto pana Pominiętego")
    amend(local, FIRM, "", date(2025, 6, 1), annual_kwh="17520")
    local.correct(outage, "godzina z rejestratora", end="2025-06-11 16:00")
    assert "Powód korekty: godzina z rejestratora; aktualizacja danych umowy." in text_of(local, issue(local)[0])
