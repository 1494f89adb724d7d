from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from importers.cells import times
from importers.cells.cell import Unreadable
from importers.cells.times import Written
from tests.helpers import at

DAY = date(2025, 6, 10)


def clock(hours=0, minutes=0, seconds=0, milliseconds=0):
    return timedelta(hours=hours, minutes=minutes, seconds=seconds, milliseconds=milliseconds)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("20250610", Written(DAY)),
        (Decimal(20250610), Written(DAY)),
        ("10/06/2025", Written(DAY)),
        ("1900-01-01", Written(date(1900, 1, 1))),
        ("23:59:59", Written(None, clock(23, 59, 59))),
        ("24:00", Written(None, clock(24))),
        ("8:01:02.5", Written(None, clock(8, 1, 2, 500))),
        ("8:01:02,123501999", Written(None, clock(8, 1, 2, 124))),
        ("12:05 am", Written(None, clock(0, 5))),
        ("12:05 pm", Written(None, clock(12, 5))),
        ("1:05 pm", Written(None, clock(13, 5))),
        ("11:05 pm", Written(None, clock(23, 5))),
        ("13:05 am", Written(None, clock(13, 5))),
        ("0:05 pm", Written(None, clock(0, 5))),
        ("2025/06/10 2:00 pm", Written(DAY, clock(14))),
        ("10.06.2025 2:00 pm", Written(DAY, clock(14))),
        ("8:00 Z", Written(None, clock(8), 0)),
        ("8:00 UTC", Written(None, clock(8), 0)),
        ("8:00 GMT", Written(None, clock(8), 0)),
        ("8:00 CET", Written(None, clock(8), 60)),
        ("8:00+05:45", Written(None, clock(8), 345)),
        ("8:00+14", Written(None, clock(8), 840)),
        ("8:00-03", Written(None, clock(8), -180)),
        ("8:00:00-09:00", Written(None, clock(8), -540)),
        ("8:00 UTC-09:00", Written(None, clock(8), -540)),
        ("2025-06-10 08:00-03:30", Written(DAY, clock(8), -210)),
        ("2025-06-10 08:00-08:00", Written(DAY, clock(8), -480)),
        ("2025-06-10 08:00-09:01", Written(DAY, clock(8), -541)),
        (Decimal(45818), Written(DAY, clock())),
        (Decimal("45818.75"), Written(DAY, clock(18))),
        (Decimal("45818.00001"), Written(DAY, clock(seconds=1))),
        (Decimal("45818.00001736"), Written(DAY, clock(seconds=1))),
        (Decimal("45818.000017361"), Written(DAY, clock(seconds=1, milliseconds=500))),
        (Decimal("45818.0000173611"), Written(DAY, clock(seconds=1, milliseconds=500))),
        (Decimal(10_001), Written(date(1927, 5, 19), clock())),
        (Decimal(99_999), Written(date(2173, 10, 13), clock())),
        (Decimal(0), Written(None, clock())),
        (Decimal(1), Written(None, clock(24))),
        ("0,250", Written(None, clock(6))),
        (datetime(2025, 6, 10, 7, 59, 59, 999_999), Written(DAY, clock(8))),
        (datetime(1901, 1, 1, 8), Written(date(1901, 1, 1), clock(8))),
        (datetime(1899, 12, 31, 8), Written(None, clock(8))),
        (datetime(1900, 1, 1), Written(None, clock(24))),
        (DAY, Written(DAY, clock())),
        (time(8, 30), Written(None, clock(8, 30))),
        (clock(24), Written(None, clock(24))),
    ],
    ids=str,
)
def test_what_a_cell_gives(cell, expected):
    assert times.written(cell) == expected


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("8:60", "not a time of day"),
        ("8:99", "not a time of day"),
        ("8:00:60", "not a time of day"),
        ("8:00:99", "not a time of day"),
        ("24:00:01", "not a time of day"),
        ("8:00+14:01", "not a time of day"),
        ("8:00-15", "not a time of day"),
        ("2025-06-10 rano", "not a time of day"),
        (clock(25), "not a time of day"),
        (clock(-1), "not a time of day"),
        ("rano", "not a date"),
        (Decimal("-0.5"), "not a date"),
        (Decimal("1.5"), "not a date"),
        (Decimal(10_000), "not a date"),
        (Decimal(100_000), "not a date"),
        (Decimal(100_001), "not a date"),
        (Decimal("45818.3333"), "lost its exact time"),
        ("8:00-12:00", "range of hours"),
        ("2025-06-10 8:00-8:15", "range of hours"),
        ("2025-06-10 8:00-9:00", "range of hours"),
        ("10.06.25", "two digits"),
        ("6/10/2025 8:00 PM", "American"),
        ("31.06.2025", "no such date"),
        ("1899-12-31", "no such date"),
    ],
    ids=str,
)
def test_a_refused_time_says_why(cell, message):
    with pytest.raises(Unreadable, match=message):
        times.written(cell)


@pytest.mark.parametrize(
    "names",
    [
        "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia",
        "I II III IV V VI VII VIII IX X XI XII",
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    ],
)
def test_months_by_name(names):
    assert [times.written(f"5 {name} 2025").day.month for name in names.split()] == list(range(1, 13))


def test_a_clock_change_leaves_no_instant_or_two():
    with pytest.raises(Unreadable, match="no such time"):
        times.resolve(times.written("2025-03-30 02:30"))
    repeated = times.written("2025-10-26 02:30")
    assert times.possible(repeated) == [at("2025-10-26 02:30+02:00"), at("2025-10-26 02:30+01:00")]
    with pytest.raises(Unreadable, match="twice"):
        times.resolve(repeated)


def test_a_day_is_warsaws():
    assert times.as_day(times.written("2025-06-09 22:30 UTC")) == DAY
    with pytest.raises(Unreadable, match="not a date"):
        times.as_day(times.written("8:00"))


def test_days_end_with_the_year_2200():
    last, beyond = times.written("2200-12-31 8:00"), times.written("2201-01-01 8:00")
    assert (times.as_day(last), last.naive()) == (date(2200, 12, 31), datetime(2200, 12, 31, 8))
    assert times.as_day(beyond, open_ended=True) is None
    for read in (times.as_day, Written.naive):
        with pytest.raises(Unreadable, match="no such date"):
            read(beyond)
