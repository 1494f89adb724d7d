from dataclasses import replace
from decimal import Decimal

from models.rules.calendar import HOUR
from models.rules.records import Outage, Scope, Stage
from services.settlement import forecast
from services.yearly import summary
from tests.helpers import FAR, FIRM, FLAT, HOME, at
from tests.services.helpers import amend


def test_an_open_outage_counts_down_to_the_first_limit_of_any_point(office):
    for month in (2, 3):
        office.outage(FLAT, f"2025-0{month}-03 00:00", f"2025-0{month}-03 20:00")
    office.outage(Scope(line="L1"), "2025-07-01 09:00", None)
    (running,) = forecast.running(office.register).values()
    assert running.first_limit == (at("2025-07-01 17:00"), "yearly_unplanned")
    assert (running.hour_now.amount, running.hour_all.amount) == (0, Decimal("12.50"))
    assert [each.point.ppe for each in summary.near_limits(office.register)] == [FLAT]
    office.clock.now = at("2025-07-01 19:00")
    found = forecast.running(office.register)[3]
    assert (found.hour_now.amount, found.cost.amount, list(found.over)) == (5, 10, [2])


def test_planning_shows_who_would_pass_a_limit_and_the_longest_safe_duration(office):
    office.outage(HOME, "2025-02-03 06:00", "2025-02-03 21:00", True)
    office.outage(HOME, "2025-11-03 06:00", "2025-11-03 21:00", True)  # Already planned, and later.
    draft = Outage("", (Stage(at("2025-08-01 06:00"), at("2025-08-01 14:00"), True, scope=Scope(line="L1")),))
    found = forecast.of_draft(office.register, draft)
    assert (found.points, found.over, found.cost) == (3, {1: ("yearly_planned", 3 * HOUR)}, (15, 0))
    assert found.first_limit[0] == at("2025-08-01 11:00")
    unknown = Outage("", (draft.stages[0]._replace(end=at("2025-08-02 06:00"), scope=Scope(FAR)),))
    assert forecast.of_draft(office.register, unknown).cost == (0, 1)


def planned(where, start, end, **more):
    return Stage(at(start), at(end), True, scope=where if isinstance(where, Scope) else Scope(where), **more)


def test_a_forecast_costs_what_the_outage_will_earn(local):
    local.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-06-04 00:00;2025-06-05 00:00;72")
    amend(local, FIRM, single_unplanned="10")
    outage = local.outage(Scope(line="L1"))
    found = forecast.of_outage(local.register, outage.id)
    assert found.cost == (sum(each.amount for each in local.owed()), 0) == (90 + 30 + 50, 0)
    assert (found.points, found.still_off, found.hour_all) == (3, 0, (0, 0))
    assert found.first_limit == (at("2025-06-10 18:00"), "single_unplanned")
    worst = forecast.points_over(local.register, found, most=2)
    assert [(each.point.ppe, each.excess.length // HOUR) for each in worst] == [(FIRM, 20), (HOME, 6)]


def test_only_the_excess_that_an_outage_adds_is_counted(local):
    local.outage(HOME, "2025-08-01 00:00", "2025-08-01 20:00", True)
    draft = Outage("", (planned(HOME, "2025-07-31 23:00", "2025-08-01 22:00"),))
    found = forecast.of_draft(local.register, draft)
    assert (found.over, found.cost) == ({1: ("single_planned", 3 * HOUR)}, (15, 0))


def test_a_changed_outage_is_not_counted_beside_its_saved_self(local):
    outage = local.outage(HOME, "2025-08-01 00:00", "2025-08-01 20:00", True)
    shorter = replace(outage, stages=(outage.stages[0]._replace(end=at("2025-08-01 17:00")),))
    assert forecast.of_draft(local.register, shorter).over == {1: ("single_planned", HOUR)}
    assert forecast.of_draft(local.register, replace(outage, cancelled=True)).over == {}


def test_each_point_has_its_own_stages_and_an_excluded_one_counts_for_nothing(local):
    stages = (
        planned(Scope(line="L1"), "2025-08-01 00:00", "2025-08-01 10:00"),
        planned(FLAT, "2025-08-01 10:00", "2025-08-01 18:00"),
        planned(HOME, "2025-08-01 10:00", "2025-08-01 23:00", exclusion="suspension"),
    )
    assert forecast.of_draft(local.register, Outage("", stages)).over == {2: ("single_planned", 2 * HOUR)}


def test_an_object_with_another_live_feed_is_not_off(local):
    for code in (HOME, FLAT):
        amend(local, code, feed_group="Szpital")
    alone, both = (
        forecast.of_draft(local.register, Outage("", (planned(where, "2025-08-01 00:00", "2025-08-01 18:00"),)))
        for where in (HOME, Scope(station="Łąkowa"))
    )
    assert (alone.over, alone.first_limit, set(both.over)) == ({}, None, {1, 2})


def test_the_next_hour_costs_only_its_part_beyond_the_limit(local):
    later = local.outage(FIRM, "2025-07-01 11:00", None)
    sooner = local.outage(Scope(station="Łąkowa"), "2025-06-30 12:15", None)
    local.outage(FAR, "2025-07-02 08:00", "2025-07-02 10:00", True)
    found = forecast.running(local.register)
    first = found[sooner.id]
    assert set(found) == {sooner.id, later.id}
    assert (first.still_off, first.hour_now, first.hour_all) == (2, (7.5, 0), (10, 0))


def test_the_years_sum_counts_from_january_and_not_from_the_year_before(local):
    for day in ("2024-12-29", "2025-01-01", "2025-01-03"):
        local.outage(HOME, f"{day} 00:00", f"{day} 15:00", True)
    found = forecast.of_draft(local.register, Outage("", (planned(HOME, "2025-12-31 08:00", "2025-12-31 15:00"),)))
    assert (found.over, found.first_limit) == (
        {1: ("yearly_planned", 2 * HOUR)},
        (at("2025-12-31 13:00"), "yearly_planned"),
    )
