"""Undelivered energy from the reference day. A missing reading is never zero."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from models.rules.calendar import (
    FOREVER,
    HOUR,
    Period,
    by_clock,
    changes_clock,
    day_end,
    day_of,
    day_start,
    local,
    year_start,
)
from models.rules.codes import EnergySource
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.profiles import GroupProfile, Portion
from models.rules.records import Reading

REFERENCE_OFFSETS = tuple(timedelta(days=days) for days in (7, 14, 21, 28))
SOURCES = (
    (EnergySource.INTERVAL, 0, HOUR),
    (EnergySource.DAILY, HOUR, 25 * HOUR),
    (EnergySource.PERIOD, 25 * HOUR, FOREVER),
)
"""From the finest: each takes readings longer than its first figure, up to its second."""
MICRO = 1_000_000

Readings = Callable[[int, int], Sequence[Reading]]
"""Gives a point's readings that overlap a period."""


class Energy(NamedTuple):
    kwh: Fraction
    source: EnergySource
    estimated: bool = False
    profile: str | None = None
    portions: tuple[Portion, ...] | None = None


def reference_day(day: date, interruptions: Sequence[Interruption], law: Law) -> date:
    """The first of the four earlier same weekdays with no interruption above short; else a week earlier."""
    for offset in REFERENCE_OFFSETS:
        start, end = day_start(day - offset), day_end(day - offset)
        touching = (
            interruption for interruption in interruptions if interruption.start < end and interruption.end > start
        )
        if not any(interruption.length > law.terms_at(interruption.start).longest_short for interruption in touching):
            return day - offset
    return day - REFERENCE_OFFSETS[0]


def move(start: int, end: int, reference: date) -> Period:
    """Move a piece of one day to the reference day by the clock."""
    day = day_of(start)
    if not (changes_clock(day) or changes_clock(reference)):
        shift = day_start(day) - day_start(reference)
        return start - shift, end - shift
    moved_start, moved_end = (by_clock(local(at).replace(tzinfo=None) - (day - reference)) for at in (start, end))
    return moved_start, moved_end if moved_end > moved_start else moved_start + end - start


def measure(readings: Sequence[Reading], start: int, end: int) -> tuple[Fraction, int, bool]:
    """The kWh on record in a period, the time not covered, and whether a reading was itself an estimate.

    Where readings overlap, the shorter one counts.
    """
    gaps = [(start, end)]
    whole = 0
    parts = Fraction(0)
    estimated = False
    for reading in sorted(readings, key=lambda reading: (reading.end - reading.start, reading.start)):
        first = last = bisect_right(gaps, reading.start, key=itemgetter(1))
        overlap = 0
        left = []
        while last < len(gaps) and gaps[last][0] < reading.end:
            low, high = gaps[last]
            overlap += min(high, reading.end) - max(low, reading.start)
            if low < reading.start:
                left.append((low, reading.start))
            if reading.end < high:
                left.append((reading.end, high))
            last += 1
        gaps[first:last] = left
        if overlap == reading.end - reading.start:
            whole += reading.micro_kwh
        elif overlap:
            parts += Fraction(reading.micro_kwh * overlap, reading.end - reading.start)
        estimated = estimated or (reading.estimated and overlap > 0)
    return (parts + whole) / MICRO, sum(high - low for low, high in gaps), estimated


def _counting(readings: Sequence[Reading], start: int, end: int) -> Iterator[tuple[Reading, Period]]:
    """A wholly covered period in parts, each with the reading that counts there, as `measure` chooses it."""
    bounds = sorted(
        {start, end, *(at for reading in readings for at in (reading.start, reading.end) if start < at < end)}
    )
    ranked = sorted(readings, key=lambda reading: (reading.end - reading.start, reading.start))
    for low, high in pairwise(bounds):
        yield next(reading for reading in ranked if reading.start <= low and high <= reading.end), (low, high)


def _portions(readings: Sequence[Reading], start: int, end: int, profile: GroupProfile) -> tuple[Portion, ...] | None:
    """None unless the profile covers every reading that counts."""
    portions: dict[Reading, Portion] = {}
    for reading, period in _counting(readings, start, end):
        whole, part = profile.over(reading.start, reading.end), profile.over(*period)
        if not whole or part is None:
            return None
        if reading in portions:
            part += portions[reading].part
        portions[reading] = Portion(Decimal(reading.micro_kwh) / MICRO, part, whole, reading.start, reading.end)
    return tuple(portions.values())


def metered(readings: Readings, start: int, end: int, profile: GroupProfile | None = None) -> Energy | None:
    """The energy from the finest kind of readings that covers the period wholly."""
    overlapping = readings(start, end)
    for source, above, up_to in SOURCES:
        if of_source := [reading for reading in overlapping if above < reading.end - reading.start <= up_to]:
            kwh, missing, estimated = measure(of_source, start, end)
            if missing:
                continue
            if profile and source == EnergySource.PERIOD and (portions := _portions(of_source, start, end, profile)):
                return Energy(
                    sum((portion.energy for portion in portions), Fraction(0)),
                    source,
                    estimated,
                    profile.name,
                    portions,
                )
            return Energy(kwh, source, estimated)
    return None


def by_profile(annual_kwh: Decimal, start: int, end: int, profile: GroupProfile) -> Energy | None:
    """For a piece of one day. None unless the profile covers that day's whole year."""
    year = day_of(start).year
    first, last = year_start(year), year_start(year + 1)
    whole, part = profile.over(first, last), profile.over(start, end)
    if not whole or part is None:
        return None
    portion = Portion(annual_kwh, part, whole, first, last)
    return Energy(portion.energy, EnergySource.ANNUAL, profile=profile.name, portions=(portion,))


def from_annual(annual_kwh: Decimal, length: int) -> Energy:
    numerator, denominator = annual_kwh.as_integer_ratio()
    return Energy(Fraction(numerator * length, denominator * 8760 * HOUR), EnergySource.ANNUAL)


def of_day(day: date, readings: Readings, annual_kwh: Decimal | None, profile: GroupProfile | None) -> Energy | None:
    """A whole day's, from the same sources as an excess's."""
    start, end = day_start(day), day_end(day)
    if (energy := metered(readings, start, end, profile)) or annual_kwh is None:
        return energy
    return (by_profile(annual_kwh, start, end, profile) if profile else None) or from_annual(annual_kwh, end - start)
