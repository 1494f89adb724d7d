from dataclasses import replace

from models.rules.records import Outage, Scope, Stage
from services.dispatch import doubts
from tests.helpers import HOME, at


def asked(office, scope, start, end=None):
    return " ".join(
        doubts.of_outage(office.register, Outage("", (Stage(at(start), end and at(end), False, scope=scope),)))
    )


def test_a_mistyped_year_is_asked_about_with_its_cost(local):
    question = asked(local, Scope(HOME), "2024-07-01 10:00", "2025-07-01 11:00")
    assert "Is the year right?" in question and "8761\u00a0h" in question and "43\u00a0685.00\u00a0zł" in question
    assert asked(local, Scope(HOME), "2025-06-28 12:00") == ""


def test_a_second_fault_on_a_place_that_is_off_is_asked_about(local):
    local.outage(Scope(station="Łąkowa"), "2025-07-01 08:00", None)
    for scope in (Scope(station="Łąkowa"), Scope(HOME)):
        assert "AW/2025/0001 already has this place off" in asked(local, scope, "2025-07-01 12:00")
    assert asked(local, Scope(line="L1"), "2025-07-01 12:00") == ""
    assert asked(local, Scope(HOME), "2025-07-01 06:00", "2025-07-01 08:00") == ""


def test_an_unknown_station_is_asked_about_and_another_spelling_is_not(local):
    assert doubts.of_place(local.register, {"line": "l1", "station": " ŁĄKOWA"}) == []
    assert doubts.of_place(local.register, {"line": "", "station": "Lakowa"}) == [
        "Station Lakowa is not in the network yet. Add it?"
    ]


def test_a_start_corrected_to_the_wrong_side_of_midnight_is_asked_about(local):
    outage = local.outage(HOME, "2025-06-30 23:10", None)
    draft = replace(outage, stages=(outage.stages[0]._replace(start=at("2025-06-30 00:20")),))
    assert "It lasts 35\u00a0h 40\u00a0min" in doubts.of_outage(local.register, draft, outage)[0]
