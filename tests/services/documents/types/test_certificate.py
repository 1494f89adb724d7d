from datetime import date

import pytest

from models.results.points import PointYear
from services.documents import catalogue, issuing
from services.documents.types import certificate
from services.settlement import settling
from tests.helpers import FLAT, HOME, refused
from tests.services.helpers import amend, fields_of, text_of

FIRST, LAST = date(2025, 6, 10), date(2025, 6, 12)


def certified(office, first=FIRST, last=LAST):
    (letter,) = issuing.issue(office.register, certificate.plan(1, first, last))
    return text_of(office, letter)


def test_both_the_first_and_the_last_day_count_whole(local):
    local.outage(HOME, "2025-06-10 00:00", "2025-06-10 00:02", cause="SPZ")
    local.outage(HOME, "2025-06-12 23:00", "2025-06-13 00:00", True)
    local.outage(FLAT, "2025-06-11 08:00", "2025-06-11 09:00")
    text = certified(local)
    assert "Liczba przerw: 2, łącznie 1 h 2 min Okres: od 10.06.2025 r. do 12.06.2025 r." in text
    assert "10.06.2025 00:00 10.06.2025 00:02 2 min nieplanowana, krótka SPZ" in text
    assert "12.06.2025 23:00 13.06.2025 00:00 1 h planowana, długa —" in text


def test_what_only_touches_the_period_is_left_out(local):
    local.outage(HOME, "2025-06-09 22:00", "2025-06-10 00:00")
    local.outage(HOME, "2025-06-13 00:00", "2025-06-13 02:00")
    assert "Nie odnotowaliśmy przerw" in certified(local)


def test_what_reaches_into_the_period_is_shown_in_full(local):
    local.outage(HOME, "2025-06-09 22:00", "2025-06-10 00:01")
    local.outage(HOME, "2025-06-12 23:59", "2025-06-13 02:00")
    assert "Liczba przerw: 2, łącznie 4 h 2 min" in certified(local)


def test_today_alone_can_be_certified_with_what_still_lasts(local):
    local.outage(HOME, "2025-07-01 09:00", None)
    assert "01.07.2025 09:00 trwa 3 h" in certified(local, date(2025, 7, 1), date(2025, 7, 1))


def test_the_period_must_run_forward_and_not_into_the_future(local):
    assert fields_of(certified, local, LAST, date(2025, 6, 11)) == ["last_day"]
    assert "future" in str(refused(certified, local, FIRST, date(2025, 7, 2)))


def test_the_period_must_lie_within_the_contract(local):
    amend(local, HOME, first_day=str(FIRST), last_day=str(LAST))
    assert fields_of(certified, local, date(2025, 6, 9), LAST) == ["first_day"]
    assert fields_of(certified, local, FIRST, date(2025, 6, 13)) == ["last_day"]
    assert "BON/2025/00001" in certified(local)


@pytest.mark.parametrize(
    ("contract", "year", "period"),
    [
        ({}, 2025, ("2025-01-01", "2025-07-01")),
        ({}, 2024, ("2024-01-01", "2024-12-31")),
        ({"first_day": "2025-02-03", "last_day": "2025-04-05"}, 2025, ("2025-02-03", "2025-04-05")),
        ({"last_day": "2024-04-05"}, 2025, ("2024-01-01", "2024-04-05")),
    ],
)
def test_the_period_offered_is_the_shown_year_within_the_contract(local, contract, year, period):
    shown = settling.point_year(local.register, amend(local, HOME, **contract), year)
    _type, offer = catalogue.offers(PointYear)[0]
    values = offer.initial(shown, date(2025, 7, 1))
    assert (str(values["first_day"]), str(values["last_day"])) == period
