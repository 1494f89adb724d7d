from decimal import Decimal

from models.rules.calendar import HOUR
from models.rules.records import Outage, Scope, Stage
from services.settlement import forecast
from services.yearly import summary
from tests.helpers import FAR, FLAT, HOME, at


def test_an_open_outage_counts_down_to_the_first_limit_of_any_point(office):
    for month in (2, 3):
        office.outage(FLAT, f"2025-0{month}-03 00:00", f"2025-0{month}-03 20:00")
    office.outage(Scope(line="L1"), "2025-07-01 09:00", None)
    (running,) = forecast.running(office.register)
    assert running.forecast.first_limit == (at("2025-07-01 17:00"), "yearly_unplanned")
    assert (running.forecast.hour_now.amount, running.forecast.hour_all.amount) == (0, Decimal("12.50"))
    assert [each.point.ppe for each in summary.near_limits(office.register)] == [FLAT]
    office.clock.now = at("2025-07-01 19:00")
    found = forecast.running(office.register)[0].forecast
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
