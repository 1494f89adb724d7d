from datetime import date

import pytest

from models.results.outages import OutageFilter
from models.rules.records import Scope
from models.searching import Query
from services.recording import lookups, outages
from tests.helpers import FAR


@pytest.fixture
def logged(office):
    office.outage(Scope(line="L1"), "2025-06-10 08:00", "2025-06-11 14:00", cause="wichura")
    office.outage(Scope(station="Huta"), "2025-06-20 08:00", "2025-06-20 09:00", True, public_notice=date(2025, 6, 1))
    office.outage(FAR, "2025-07-01 08:00", None)
    return office


def found(office, text="", view="", **narrowed):
    return sorted(
        each.id for each in lookups.search_outages(office.register, Query(text, view), OutageFilter(**narrowed)).items
    )


def test_whatever_the_list_shows_can_be_searched_for(logged):
    searches = {
        "Linia L1": [1, 2],
        "Stacja Łąkowa": [1],
        "huta": [1, 2],
        "lesna 4": [3],
        "11.06.2025": [1],
        "2025-06-20": [2],
        "20.06 huta": [2],
        "AW/2025/0002": [3],
        "ongoing": [3],
        "planned": [2],
        "unplanned wich": [1],
        "L11": [],
    }
    assert {text: found(logged, text) for text in searches} == searches


def test_filters_by_days_place_kind_and_state(logged):
    assert found(logged, first_day=date(2025, 6, 11), last_day=date(2025, 6, 20)) == [1, 2]
    assert found(logged, first_day=date(2025, 6, 21)) == found(logged, view="open") == [3]
    assert found(logged, place="huta", planned=False) == [1]


def test_a_cancelled_faults_duration_stops(logged):
    outages.set_cancelled(logged.register, logged.opened(3), True, "pomyłka")
    (entry,) = lookups.search_outages(logged.register, Query(view="cancelled")).items
    assert entry.length is None
