from datetime import date

from models.rules.calendar import HOUR
from services.settlement import settling
from tests.helpers import HOME


def test_a_points_year_shows_each_limits_use_and_what_reaches_into_it(local):
    local.outage(HOME, "2023-12-31 20:00", "2024-01-01 02:00")
    local.outage(HOME, "2024-03-10 08:00", "2024-03-11 14:00")
    local.outage(HOME, "2024-05-10 08:00", "2024-05-10 11:00", True)
    local.outage(HOME, "2024-12-31 22:00", "2025-01-01 00:00", True)
    local.outage(HOME, "2025-01-01 00:00", "2025-01-02 06:00")
    found = settling.point_year(local.register, 1, 2024)
    assert [(each.outage_number, each.duration_class, each.excess // HOUR) for each in found.interruptions] == [
        ("AW/2023/0001", "long", 0),
        ("AW/2024/0001", "catastrophic", 6),
        ("PL/2024/0001", "long", 0),
        ("PL/2024/0002", "long", 0),
    ]
    assert {basis: (each.used / HOUR, each.allowed / HOUR) for basis, each in found.limits.items()} == {
        "single_planned": (3, 16),
        "single_unplanned": (30, 24),
        "yearly_planned": (5, 35),
        "yearly_unplanned": (2, 48),
    }
    assert [each.day for each in found.bonifications] == [date(2024, 3, 10)]
    following = settling.point_year(local.register, 1, 2025)
    assert (len(following.interruptions), following.limits["single_planned"].used) == (1, 0)
