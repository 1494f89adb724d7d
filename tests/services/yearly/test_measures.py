from datetime import date
from decimal import Decimal

import pytest

from models.results.summary import Breakdown, Selection
from models.roles import Role
from models.rules.calendar import HOUR
from models.rules.indices import LASTING
from models.rules.records import Scope
from presentation import json_output
from services.documents import granting
from services.recording import facts
from services.yearly import breakdown, summary
from tests.helpers import FAR, FIRM, HOME, at, refused

L1 = Scope(line="L1")


def of(office, year=2025, as_of=None, **narrowing):
    return summary.summary(office.register, Selection(year, **narrowing), as_of)


def test_one_storm_is_one_outage_with_an_interruption_at_each_point(office):
    storm = office.outage(L1, "2025-02-01 23:00", "2025-02-02 03:00", cause="wichura")
    office.outage(HOME, "2025-03-01 08:00", "2025-03-01 10:00", cause="wichura")
    office.outage(FAR, "2025-03-01 08:00", "2025-03-01 09:00", True, cause="remont")
    office.outage(FAR, "2025-04-01 08:00", "2025-04-01 08:03", cause="SPZ")
    found = of(office)
    assert found.sums.outages._asdict() == {
        "total": 3,
        "by_kind": {"unplanned": 2, "planned": 1},
        "by_month": {(2, "unplanned"): 1, (3, "unplanned"): 1, (3, "planned"): 1},
        "by_cause": {"wichura": 2, "remont": 1},
        "by_station": {"Łąkowa": 2, "Huta": 1, "Leśna": 1},
    }
    assert found.current.cumulative() == {date(2025, 2, 1): 180, date(2025, 3, 1): 210}
    assert [each.sums.tally for each in found.worst_outages] == [(3, 12 * HOUR), (1, 2 * HOUR)]
    assert found.worst_outages[0][:3] == (storm.number, "L1", "wichura")
    unplanned = Breakdown("outages", kind="unplanned", classes=LASTING)
    assert breakdown.outages(office.register, found, unplanned) == found.worst_outages


def test_mean_repair_time_leaves_out_planned_and_running_outages(local):
    local.outage(FIRM, "2025-07-01 02:00", None)
    local.outage(FAR, "2025-03-01 08:00", "2025-03-01 18:00", True)
    assert of(local).mean_repair_time is None
    local.outage(L1, "2025-02-01 08:00", "2025-02-01 12:00")
    local.outage(HOME, "2025-03-01 08:00", "2025-03-01 09:00")
    assert of(local, as_of=date(2025, 7, 1)).mean_repair_time == 2.5 * HOUR


def test_undelivered_energy_is_estimated_from_yearly_consumption_and_unknown_is_never_zero(office):
    assert of(office).sums.undelivered.kwh == 0
    office.outage(FAR, "2025-03-01 08:00", "2025-03-01 09:00")
    assert json_output.summary(of(office))["undelivered"] == {
        "energy_kwh": None,
        "known_points": 0,
        "unknown_points": 1,
    }
    office.outage(L1, "2025-02-01 08:00", "2025-02-01 10:30", True)
    found = of(office)
    assert json_output.summary(found)["undelivered"] == {"energy_kwh": "7.500", "known_points": 3, "unknown_points": 1}
    behind = breakdown.energy(office.register, found, Breakdown("energy", classes=LASTING))
    assert [each.undelivered.kwh for each in behind] == [None, *[Decimal("2.5")] * 3]


def test_asai_of_an_unfinished_period_is_of_the_time_that_has_passed(local):
    local.outage(FAR, "2025-01-05 00:00", "2025-01-06 00:00")
    running, january = of(local, as_of=date(2025, 1, 10)), of(local, months=(1,))
    assert (running.is_unfinished, running.asai) == (True, Decimal("97.5000"))
    assert (january.is_unfinished, january.asai) == (False, Decimal("99.1935"))
    assert of(local, 2026).asai is None


def test_the_threshold_rests_on_five_whole_years_each_with_its_own_customers(local):
    days = ["2019-01-01", *(f"{year}-01-{day:02}" for year in (2020, 2024) for day in range(1, 11))]
    rows = "".join(f"\nnieplanowana;{HOME};{day} 08:00;{day} 08:16" for day in days)
    local.load("outages", "Rodzaj;PPE;Początek;Koniec" + rows)
    facts.save(local.register, "customer-counts", {"year": "2020", "customers": "16", "note": "sprawozdanie"})
    local.outage(HOME, "2025-06-01 08:00", "2025-06-01 08:44")
    local.outage(HOME, "2025-06-02 08:00", "2025-06-02 08:48")
    found = of(local)
    assert [(each.year, each.indices.saidi["unplanned"]) for each in found.earlier] == [(2020, 10), (2024, 40)]
    assert found.earlier[1].saidi_until(date(2024, 1, 2)) == 8 and found.same_day(2024) == date(2024, 7, 1)
    assert json_output.summary(found)["major_events"] == {
        "threshold": "11.83",
        "days": [{"day": "2025-06-02", "saidi": "12.00"}],
        "saidi_without": "11.00",
    }
    june = of(local, months=(6,))
    assert june.major_events == found.major_events and june.earlier == []


def test_the_total_includes_what_is_growing_and_is_the_sum_of_the_months(local):
    local.outage(FIRM)
    local.outage(HOME, "2025-06-30 06:00", None)
    found = of(local)
    assert (found.totals.due, found.totals.ongoing, found.totals.total) == (15, 30, 45)
    assert sum(found.cost_by_month().values()) == 45


def test_an_overdue_bonification_counts_against_those_granted_in_time(local):
    local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};1;2025-06-20")
    assert (of(local).totals.in_time, of(local).totals.judged) == (1, 1)
    local.clock.now = at("2025-09-01 12:00")
    totals = of(local).totals
    assert (totals.in_time, totals.judged, totals.overdue) == (1, 2, 1)


def test_a_manager_sets_and_removes_a_years_target(office):
    summary.set_saidi_target(office.register, 2025, Decimal("120.5"))
    assert (str(of(office).target), of(office, 2024).target, of(office, scope=L1).target) == ("120.50", None, None)
    summary.set_saidi_target(office.register, 2025, None)
    assert of(office).target is None
    office.register.roles = frozenset([Role.CARE])
    assert "role" in str(refused(summary.set_saidi_target, office.register, 2025, Decimal(1)))


@pytest.mark.parametrize("minutes", ["0", "-5", "1.234", "1000000"])
def test_a_target_that_is_no_number_of_minutes_is_refused(local, minutes):
    assert "in minutes" in str(refused(summary.set_saidi_target, local.register, 2025, Decimal(minutes)))


def test_a_target_comes_in_with_the_settings(local):
    local.load("settings", "Ustawienie;Wartość\nsaidi_target.2025;90,5")
    assert of(local).target == Decimal("90.5")
    assert "in minutes" in str(local.problem("settings", "Ustawienie;Wartość\nsaidi_target.2026;dużo"))
