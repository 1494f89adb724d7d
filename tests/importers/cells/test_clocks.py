from datetime import date, timedelta
from decimal import Decimal

import pytest

from importers.cells import times
from importers.cells.cell import Unreadable

JUNE = date(2025, 6, 10)


def written(hours, day=None, offset=None):
    return times.Written(day, timedelta(hours=hours), offset)


@pytest.mark.parametrize(
    ("cell", "fractions", "expected"),
    [
        ("8", "", written(8)),
        ("godz. 8", "", written(8)),
        ("ok. 8.30", "", written(8.5)),
        ("10.06.2025 o godz. 8", "", written(8, JUNE)),
        ("2025-06-10 08:30", "", written(8.5, JUNE)),
        ("2025-06-10T08:00-02:00", "", written(8, JUNE, -120)),
        ("2025-06-10 08:00:00-02:00", "", written(8, JUNE, -120)),
        (Decimal(1), "", written(1)),
        (Decimal(1), "days", written(24)),
        (Decimal("0.375"), "", written(9)),
        (Decimal("8.3"), "minutes", written(8.5)),
        ("8,5", "hours", written(8.5)),
        ("0,5", "days", written(12)),
        (timedelta(hours=34.5), "", written(34.5)),
    ],
)
def test_one_moment(cell, fractions, expected):
    assert times.time_or_range(cell, fractions) == expected


@pytest.mark.parametrize(
    ("cell", "first", "last"),
    [
        ("8:00-12:00", None, None),
        ("8-12", None, None),
        ("w godz. 08.00 – 12.00", None, None),
        ("od godz. 8 do godz. 12", None, None),
        ("08:00:00-12:00:00", None, None),
        ("10.06.2025 8:00-12:00", JUNE, None),
        ("10-06-2025 8-12", JUNE, None),
        ("w dniu 10 czerwca 2025 r. w godzinach od 8:00 do 12:00", JUNE, None),
        ("2025-06-10 08:00 - 12:00", JUNE, None),
        ("2025-06-10 08:00 - 2025-06-11 12:00", JUNE, date(2025, 6, 11)),
    ],
)
def test_a_range(cell, first, last):
    assert times.time_or_range(cell) == times.Range(written(8, first), written(12, last))


def test_after_an_iso_date_a_dash_may_start_an_offset():
    assert times.time_or_range("2025-06-10 08:00-02:00").as_offset == written(8, JUNE, -120)


@pytest.mark.parametrize("cell", ["8,30", "0,3", "8.5", Decimal("8.3"), Decimal("0.3")])
def test_a_fraction_is_asked_about(cell):
    with pytest.raises(Unreadable) as caught:
        times.time_or_range(cell)
    assert caught.value.question == "fractions"


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("81:00", "time of day"),
        ("25", "not a date"),
        ("8:00-9:00, 11:00-12:30", "one range"),
        ("8-12-14", "two digits"),
        ("06/13/2025 8:00", "month first"),
    ],
)
def test_a_refusal_names_its_cause(cell, message):
    with pytest.raises(Unreadable, match=message):
        times.time_or_range(cell)
