from datetime import date
from decimal import Decimal

import pytest

from models.errors import Conflict
from models.inputs.datasets import DATASETS
from models.paging import Query
from models.rules.records import Scope
from presentation import field_text
from presentation.tables import case_tables, history_tables
from services.recording import facts, points, restoring
from services.register import history, legal_figures
from services.settlement import work_list
from tests.helpers import FAR, FIRM, FLAT, HOME, at, ppe, refused


def texts(values, **changes):
    return {
        field.name: field_text.typed(field, values.get(field.name)) for field in DATASETS["points"].fields
    } | changes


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
    assert [each.field for each in refused(facts.save, local.register, kind, typed).problems] == [field]
    assert local.register.revision() == before


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"single_unplanned": "25"}, "single_unplanned"),
        ({"voltage": "SN"}, "voltage"),
        ({"ppe": FLAT}, "ppe"),
        ({"nip": "1234567890"}, "nip"),
        ({"ppe": HOME[:-1] + "0"}, "ppe"),
    ],
)
def test_a_bad_point_is_refused(local, change, field):
    original = points.form_values(local.register, 1)
    assert refused(points.save, local.register, texts(original, **change), original).problems[0].field == field


def test_the_second_editor_is_told_what_is_stored_now(office):
    original = points.form_values(office.register, 1)
    points.save(office.register, texts(original, town="Zgierz"), original, "przeprowadzka")
    conflict = refused(points.save, office.register, texts(original, address="ul. Inna 2"), original)
    assert isinstance(conflict, Conflict) and conflict.current["town"] == "Zgierz"
    entry = history_tables.history(history.search(office.register, Query(), "point", 1)).rows[0].cells
    assert entry == (
        at("2025-07-01 12:00"),
        office.register.user,
        "Delivery points: changed",
        "przeprowadzka",
        "Town: Łódź",
        "Town: Zgierz",
    )


def test_the_next_customer_ends_the_previous_contract(office):
    original = points.form_values(office.register, 3)
    start = points.for_next_customer(original, date(2025, 6, 1))
    points.save(office.register, texts(start, customer="Nowa Firma", annual_kwh="8760"), original, next_customer=True)
    assert points.form_values(office.register, 3)["last_day"] == date(2025, 5, 31)
    office.outage(FIRM)
    assert office.owed()[0].contract.customer == "Nowa Firma"


def test_a_point_with_an_outage_cannot_be_removed(office):
    office.outage(HOME)
    assert "End the contract" in str(
        refused(points.remove, office.register, points.form_values(office.register, 1), "pomyłka")
    )
    points.remove(office.register, points.form_values(office.register, 4), "pomyłka")
    assert points.search(office.register, Query()).total == 3


def test_search_ignores_case_and_accents_and_lodz_sorts_after_lublin(office):
    assert [each.ppe for each in points.search(office.register, Query("ZOLTY lodz")).items] == [HOME]
    assert points.search(office.register, Query("%")).items == []
    assert [each.town for each in points.search(office.register, Query(order="town")).items] == [
        "Kalisz",
        "Lublin",
        "Łódź",
        "Malbork",
    ]
    page = points.search(office.register, Query(order="town", descending=True, offset=1, limit=2))
    assert ([each.town for each in page.items], page.total) == (["Łódź", "Lublin"], 4)


def test_an_outage_is_restored_in_stages(office):
    outage = office.outage(Scope(line="L1"), end=None)
    restoring.restore(office.register, outage, at("2025-06-10 10:00"), [Scope(station="Łąkowa", circuit="1")])
    assert [each.scope.ppe for each in restoring.still_off(office.register, outage.id) if each.contract] == [FLAT, FIRM]
    assert isinstance(refused(restoring.restore, office.register, outage, at("2025-06-11 14:00")), Conflict)
    restoring.restore(office.register, office.opened(outage.id), at("2025-06-11 14:00"))
    assert {code: end for code, _start, end, _planned in office.cuts()} == {
        HOME: at("2025-06-10 10:00"),
        FLAT: at("2025-06-11 14:00"),
        FIRM: at("2025-06-11 14:00"),
    }


def test_a_correction_needs_a_reason_but_filling_in_does_not(office):
    outage = office.outage(HOME, end=None)
    office.correct(outage, "", end="2025-06-11 14:00", cause="wichura")
    for change in ({"end": "2025-06-11 15:00"}, {"exclusion": "suspension"}, {"planned": True}):
        assert refused(office.correct, outage, "", **change).problems[0].field == "reason"


def test_moving_a_point_does_not_rewrite_history(office):
    outage = office.outage(Scope(station="Łąkowa"))
    office.load(
        "points",
        f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{HOME};Odbiorca Żółty;nN;V;Huta\n{FAR};Odbiorca Daleki;nN;V;Łąkowa",
        replace="przełączenie",
    )
    office.correct(outage, end="2025-06-11 15:00")
    assert [code for code, *_rest in office.cuts()] == [HOME, FLAT]


def test_the_work_list_puts_the_most_urgent_first(office):
    office.outage(Scope(line="L1"))
    office.outage(FAR)
    for received in ("01.06.2025", "20.06.2025"):
        facts.save(office.register, "requests", {"ppe": HOME, "kind": "licznik", "received": received})
    urgencies = [row.cells[0] for row in case_tables.work_list(work_list.items(office.register)).rows]
    assert urgencies == [
        "overdue",
        "due this week",
        "blocked",
        "later",
        "awaiting a claim",
        "awaiting a claim",
        "ongoing",
    ]


def test_the_warning_comes_30_days_before_a_tariff_runs_out(local):
    found = []
    for now in ("2025-11-30", "2025-12-01"):
        local.clock.now = at(now)
        found.append([each.dataset_name for each in legal_figures.expiries(local.register)])
    assert found == [[], ["tariffs"]]


def test_an_unconfirmed_price_is_only_a_suggestion(make_office):
    office = make_office(filled=False)
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne\n{HOME};A;nN;V;8760")
    office.outage(HOME)
    assert office.owed()[0].missing == "price"
    facts.save_all(office.register, "prices", [legal_figures.suggested_price(date(2025, 6, 11))])
    assert office.owed()[0].amount == Decimal("31.13")
