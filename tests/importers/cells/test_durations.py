from datetime import time, timedelta
from decimal import Decimal

import pytest

from importers.cells import numbers
from importers.cells.cell import Unreadable
from models.rules.calendar import HOUR, MINUTE


def minutes(cell, unit=None):
    return [each.milliseconds / MINUTE for each in numbers.possible_lengths(cell, unit)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2 godz. 15 min", 135),
        ("2 godziny i 15 minut", 135),
        ("2h15", 135),
        ("2h15m", 135),
        ("2:15 h", 135),
        ("2,25 h", 135),
        ("ok. 90 min.", 90),
        ("1 doba 2 godz.", 1560),
        ("1 d 02:30", 1590),
        ("półtorej godziny", 90),
        ("30 s", 0.5),
        ("26:30", 1590),
        (time(2, 15), 135),
        (timedelta(hours=30), 1800),
    ],
)
def test_a_duration_with_its_own_unit(cell, expected):
    assert minutes(cell) == [expected]


def test_a_bare_number_needs_a_unit():
    assert (minutes(Decimal("1.5"), HOUR), minutes("90", MINUTE)) == ([90], [90])
    assert minutes("2,30") == [138, 2.3, 3312, 150]


def test_colons_under_minutes_have_two_readings():
    assert minutes("1:30", MINUTE) == [90, 1.5]


@pytest.mark.parametrize("cell", ["długo", "15 min 2 godz.", "2 km", "-5", "2-3 h"])
def test_other_text_is_refused(cell):
    with pytest.raises(Unreadable):
        numbers.possible_lengths(cell, HOUR)


@pytest.mark.parametrize(
    ("title", "unit"),
    [("Czas [min]", MINUTE), ("Czas w godzinach", HOUR), ("Czas [h:mm]", None), ("Czas (godz./min)", None)],
)
def test_the_unit_in_a_title(title, unit):
    assert numbers.time_unit_in(title) == unit
