from datetime import date

import pytest

from models.errors import Conflict
from models.searching import Query
from services import search
from services.recording import cases, facts
from services.register import settings
from tests.helpers import HOME, ppe, refused
from tests.services.helpers import fields_of


@pytest.mark.parametrize(
    ("kind", "typed", "field"),
    [
        ("requests", {"ppe": HOME, "kind": "licznik", "received": "10.06.2025", "settled": "09.06.2025"}, "settled"),
        ("prices", {"first_day": "31.12.2026", "last_day": "31.03.2027", "price": "1"}, "first_day"),
        ("prices", {"first_day": "01.01.2027", "last_day": "31.03.2027", "price": "0"}, "price"),
        ("tariffs", {"first_day": "01.12.2025", "last_day": "31.03.2026", "approved": "01.11.2025"}, "first_day"),
        ("voltage", {"ppe": HOME, "day": "30.03.2025", "deviation": "15", "hours": "23,5"}, "hours"),
        ("breaches", {"ppe": HOME, "standard": "5", "day": "10.06.2025"}, "standard"),
        ("breaches", {"ppe": HOME, "standard": "11", "day": "10.06.2025"}, "standard"),
        ("claims", {"ppe": ppe(99), "received": "10.06.2025", "topic": "przerwy"}, "ppe"),
        ("claims", {"ppe": HOME, "received": "10.06.2035", "topic": "przerwy"}, "received"),
        ("wages", {"year": "2026", "wage": "9000,123"}, "wage"),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(local, kind, typed, field):
    before = local.register.revision()
    assert [each for each in fields_of(facts.save, local.register, kind, typed) if each != "reason"] == [field]
    assert local.register.revision() == before


def test_a_fact_is_changed_and_removed_only_as_it_was_seen(local):
    typed = {"ppe": HOME, "kind": "licznik", "received": "2025-06-10"}
    record_id = facts.save(local.register, "requests", typed)
    seen = facts.form_values(local.register, "requests", record_id)
    before = local.register.revision()
    assert facts.save(local.register, "requests", typed, seen) == record_id and local.register.revision() == before
    facts.save(local.register, "requests", typed | {"channel": "list"}, seen)
    assert isinstance(refused(facts.save, local.register, "requests", typed, seen), Conflict)
    assert isinstance(refused(facts.remove, local.register, "requests", seen, "pomyłka"), Conflict)
    seen = facts.form_values(local.register, "requests", record_id)
    assert fields_of(facts.remove, local.register, "requests", seen, " ") == ["reason"]
    facts.remove(local.register, "requests", seen, "pomyłka")
    assert "removed" in str(refused(facts.form_values, local.register, "requests", record_id))
    entries = search.search_history(local.register, Query(), "request", record_id).items
    assert [each.action for each in entries] == ["removed", "changed", "added"]


def test_the_same_case_is_recorded_twice_only_under_its_own_number(local):
    typed = {"ppe": HOME, "standard": "1", "day": "2025-06-10"}
    facts.save(local.register, "breaches", typed)
    (problem,) = refused(facts.save, local.register, "breaches", typed).problems
    assert problem.field == "reference" and "its own number" in problem.message
    second = facts.form_values(
        local.register, "breaches", facts.save(local.register, "breaches", typed | {"reference": "2"})
    )
    assert fields_of(facts.save, local.register, "breaches", typed, second) == ["reference"]
    facts.save(local.register, "breaches", typed | {"day": "2025-06-09"})
    assert len(local.owed()) == 3


def test_one_of_two_imported_claims_of_a_day_can_still_be_settled(local):
    local.load("claims", f"PPE;Data;Dotyczy;Uwagi\n{HOME};2025-06-20;przerwy;list\n{HOME};2025-06-20;przerwy;telefon")
    typed = {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy", "settled": "2025-06-21"}
    original = facts.form_values(local.register, "claims", 1)
    assert refused(facts.save, local.register, "claims", typed, original).problems[0].field == "reason"
    facts.save(local.register, "claims", typed, original, "odpowiedź ustna")
    assert [each.settled for each in cases.listed(local.register)] == [None, date(2025, 6, 21)]


def test_a_price_does_not_overlap_itself_when_changed(local):
    typed = {"first_day": "2024-01-01", "last_day": "2026-12-31", "price": "600"}
    facts.save(local.register, "prices", typed, facts.form_values(local.register, "prices", 1), "pomyłka")
    local.outage(HOME)
    assert local.states() == [("awaiting_claim", "36.00")]


def test_the_first_start_stores_all_or_nothing_and_names_each_wrong_field(make_office):
    register = make_office(filled=False).register
    operator = {"name": "Sieć", "address": "a", "postcode": "b", "town": "c"}
    price = {"first_day": "2025-01-01", "last_day": "2025-12-31"}
    assert fields_of(facts.set_up, register, {"operator": operator, "prices": price}) == ["prices.price"]
    assert settings.current_operator(register) is None
    facts.set_up(register, {"operator": operator, "prices": price | {"price": "500"}})
    assert settings.current_operator(register).name == "Sieć"


def test_a_price_cannot_change_from_two_days_at_once(local):
    typed = {"first_day": "2025-06-01", "last_day": "2026-12-31", "price": "600"}
    stored = facts.form_values(local.register, "prices", 1)
    assert fields_of(facts.save, local.register, "prices", typed, stored, since=date(2025, 7, 1)) == ["first_day"]
