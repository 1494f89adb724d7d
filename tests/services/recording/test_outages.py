from dataclasses import replace
from datetime import date

import pytest

from models.rules.calendar import HOUR
from models.rules.records import Scope, Stage
from models.searching import Query
from services import search
from services.recording import outages
from tests.helpers import FAR, FLAT, HOME, at, refused
from tests.services.helpers import fields_of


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


def test_a_fault_may_lie_five_minutes_ahead_and_no_more(local):
    assert fields_of(local.outage, HOME, "2025-07-01 12:05:01", None) == ["start"]
    assert fields_of(local.outage, HOME, "2025-07-01 08:00", "2025-07-01 12:05:01") == ["end"]
    assert local.outage(HOME, "2025-07-01 12:05", None)


@pytest.mark.parametrize("field", ["public_notice", "individual_notice"])
def test_a_notice_cannot_have_been_given_tomorrow(local, field):
    assert fields_of(local.outage, HOME, "2025-07-10 08:00", None, True, **{field: date(2025, 7, 2)}) == [field]


@pytest.mark.parametrize("scope", [Scope(), Scope(line="L9"), Scope(station="Huta", circuit="2")])
def test_an_outage_needs_a_place_with_points(local, scope):
    assert fields_of(local.outage, scope) == ["scope"]


def test_numbers_run_by_kind_and_year_and_never_repeat(local):
    days = (("2025-06-10", False), ("2025-06-11", True), ("2024-06-10", False), ("2025-06-12", False))
    made = [local.outage(HOME, f"{day} 08:00", f"{day} 09:00", planned) for day, planned in days]
    assert [each.number for each in made] == ["AW/2025/0001", "PL/2025/0001", "AW/2024/0001", "AW/2025/0002"]
    first, second = made[:2]
    assert fields_of(outages.save, local.register, replace(first, number=second.number), first, "numer") == ["number"]
    for number in ("A/1", "Z/1"):
        assert fields_of(outages.save, local.register, replace(first, number=number), first) == ["reason"]


def test_adding_a_stage_needs_no_reason_but_dropping_one_does(local):
    outage = local.outage(Scope(line="L1"))
    added = Stage(at("2025-06-10 09:00"), at("2025-06-10 10:00"), False, scope=Scope(FAR))
    outages.save(local.register, replace(outage, stages=(*outage.stages, added)), outage)
    detail = outages.detail(local.register, outage.id)
    assert (detail.points, [each.length for each in detail.stages]) == ([3, 1], [30 * HOUR, HOUR])
    shorter = replace(detail.outage, stages=detail.outage.stages[:1])
    assert fields_of(outages.save, local.register, shorter, detail.outage) == ["reason"]


def test_saving_an_outage_unchanged_writes_nothing(local):
    outage = local.outage(HOME)
    before = local.register.revision()
    outages.save(local.register, replace(outage), outage)
    assert local.register.revision() == before


def test_a_cancelled_outage_can_be_brought_back(local):
    outage = local.outage(HOME)
    assert fields_of(outages.set_cancelled, local.register, outage, True, "") == ["reason"]
    outages.set_cancelled(local.register, outage, True, "pomyłka")
    assert local.cuts() == []
    outages.set_cancelled(local.register, local.opened(outage.id), False, "jednak była")
    entries = search.search_history(local.register, Query(), "outage", outage.id).items
    assert [each.action for each in entries] == ["changed", "cancelled", "added"] and len(local.cuts()) == 1
