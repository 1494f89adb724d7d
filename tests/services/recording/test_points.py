from datetime import date

import pytest

from models.errors import Conflict
from models.inputs.datasets import DATASETS
from models.searching import Query
from presentation.tables import history_tables
from services import search
from services.recording import points
from tests.helpers import FIRM, FLAT, HOME, at, ppe, refused
from tests.services.helpers import amend, fields_of, texts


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
    entry = history_tables.history(search.search_history(office.register, Query(), "point", 1)).rows[0].cells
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


PERSON = {
    "phone": "000 000 001",
    "dependence": "medyczna",
    "consumer": "tak",
    "answer_days": "21",
    "by_email": "tak",
    "consent_day": "2024-01-01",
    "customer": "Stara Firma",
    "nip": "1234563218",
    "email": "stara@poczta.example",
    "seller": "Sprzedawca B",
    "mailing_address": "skr. poczt. 7, 00-950 Warszawa",
    "annual_kwh": "8760",
    "single_planned": "1",
    "single_unplanned": "2",
    "yearly_planned": "3",
    "yearly_unplanned": "4",
    "first_day": "2020-01-01",
    "last_day": "2025-04-30",
}
PLACE = {
    "ppe": FIRM,
    "address": "ul. Długa 3",
    "postcode": "90-001",
    "town": "Malbork",
    "voltage": "SN",
    "connection_group": "III",
    "line": "L1",
    "station": "Huta",
    "circuit": "1",
    "place": "ZK-1",
    "feed_group": "Huta",
    "tariff_group": "B21",
    "end_customer": "nie",
}


def test_the_next_customer_gets_the_place_and_nothing_of_the_person(local):
    stored = {each.name for each in DATASETS["points"].columns}
    assert {*PERSON, *PLACE} == stored, "Is the new field the person's or the place's?"
    old_id = amend(local, FIRM, **PERSON, **PLACE)
    original = points.form_values(local.register, old_id)
    form = texts(points.for_next_customer(original, date(2025, 7, 1)))
    blank = dict.fromkeys(PERSON, "") | {"first_day": "2025-05-01"}
    assert form == PLACE | blank
    new_id = points.save(local.register, form | {"customer": "Nowa Firma"}, original, next_customer=True)
    assert texts(points.form_values(local.register, new_id)) == PLACE | blank | {"customer": "Nowa Firma"}
    assert texts(points.form_values(local.register, old_id)) == PLACE | PERSON


def follow(office, customer_id, first_day):
    original = points.form_values(office.register, customer_id)
    form = texts(original, customer="Następny", first_day=first_day, last_day="")
    return points.save(office.register, form, original, next_customer=True)


@pytest.mark.parametrize("first_day", ["", "2025-02-28", "2025-03-01"])
def test_the_next_contract_begins_after_the_previous_one_began(local, first_day):
    customer_id = amend(local, HOME, first_day="2025-03-01")
    assert fields_of(follow, local, customer_id, first_day) == ["first_day"]


def test_contracts_may_leave_a_gap_but_not_overlap(local):
    customer_id = amend(local, HOME, last_day="2025-03-31")
    assert "overlaps the contract of Odbiorca Żółty" in str(refused(follow, local, customer_id, "2025-03-31"))
    follow(local, customer_id, "2025-05-01")
    first = points.form_values(local.register, customer_id)
    assert first["last_day"] == date(2025, 3, 31)
    assert fields_of(points.save, local.register, texts(first, last_day="2025-05-01"), first, "data") == ["first_day"]


def test_a_typed_point_can_be_found_at_once_and_under_its_new_name(local):
    typed = {"ppe": ppe(9), "customer": "Nowak", "voltage": "0,4 kV", "connection_group": "V"}
    assert points.form_values(local.register, points.save(local.register, typed))["voltage"] == "nN"
    amend(local, ppe(9), customer="Kowalska")
    assert [points.search(local.register, Query(name)).total for name in ("nowak", "kowalska")] == [0, 1]
    assert points.search(local.register, Query()).total == 5
