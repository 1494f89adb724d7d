"""Standard profiles: how a tariff group's consumption is spread over the hours of a year."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from models.rules.calendar import cut_at_midnights, day_end, day_of, day_start, year_start
from models.rules.records import Profile

Days = Mapping[date, tuple[Decimal, ...]]
"""Each day's values in time order. They divide its real length equally, so an autumn day has 25 hourly ones."""


def group_key(name: str) -> str:
    """Case and spaces do not make another tariff group."""
    return "".join(name.casefold().split())


class Shape:
    """A profile's values. Only their proportions matter."""

    def __init__(self, days: Days) -> None:
        self.days = days
        self._sums: dict[tuple[int, int], Fraction | None] = {}

    @cached_property
    def _daily(self) -> dict[date, Fraction]:
        return {day: Fraction(sum(values)) for day, values in self.days.items()}

    def _of_piece(self, start: int, end: int) -> Fraction:
        day = day_of(start)
        first, last = day_start(day), day_end(day)
        if (start, end) == (first, last):
            return self._daily[day]
        values = self.days[day]
        step = (last - first) // len(values)
        fraction = Fraction(0)
        for index in range((start - first) // step, -((first - end) // step)):
            overlap = min(end, first + (index + 1) * step) - max(start, first + index * step)
            fraction += Fraction(values[index]) * overlap
        return fraction / step

    def over(self, start: int, end: int) -> Fraction | None:
        """The sum over a period, with part of a value for part of its time. None if a day is lacking."""
        sums = self._sums
        if (start, end) not in sums:
            if len(sums) > 10_000:
                self._sums = sums = {}
            pieces = list(cut_at_midnights(start, end))
            covered = all(day_of(at) in self.days for at, _end in pieces)
            sums[start, end] = sum((self._of_piece(*piece) for piece in pieces), Fraction(0)) if covered else None
        return sums[start, end]


class GroupProfile(NamedTuple):
    """One group's profiles as they hold for one event."""

    name: str
    by_year: Mapping[int, Shape]

    def over(self, start: int, end: int) -> Fraction | None:
        fraction = Fraction(0)
        for year in range(day_of(start).year, day_of(end - 1).year + 1):
            shape = self.by_year.get(year)
            part = shape.over(max(start, year_start(year)), min(end, year_start(year + 1))) if shape else None
            if part is None:
                return None
            fraction += part
        return fraction


def in_force(versions: Iterable[Profile], event_day: date) -> Profile | None:
    """Of one group's profiles for one year, the one that holds for an event."""
    return max(
        (profile for profile in versions if profile.holds_from <= event_day), key=lambda e: e.holds_from, default=None
    )


class Profiles:
    """All that are in use."""

    def __init__(self, shapes: Mapping[Profile, Shape] | None = None) -> None:
        self._shapes = shapes or {}
        self._known: dict[tuple[str, date], GroupProfile | None] = {}
        self._versions: dict[str, dict[int, list[Profile]]] = {}
        for profile in self._shapes:
            self._versions.setdefault(group_key(profile.tariff_group), {}).setdefault(profile.year, []).append(profile)

    def __bool__(self) -> bool:
        return bool(self._shapes)

    @property
    def records(self) -> tuple[Profile, ...]:
        return tuple(self._shapes)

    def of(self, tariff_group: str, event_day: date) -> GroupProfile | None:
        if (tariff_group, event_day) not in self._known:
            self._known[tariff_group, event_day] = self._in_force(tariff_group, event_day)
        return self._known[tariff_group, event_day]

    def _in_force(self, tariff_group: str, event_day: date) -> GroupProfile | None:
        if not self._shapes:
            return None
        years = self._versions.get(group_key(tariff_group), {})
        held = [profile for versions in years.values() if (profile := in_force(versions, event_day))]
        return (
            GroupProfile(held[0].tariff_group, {profile.year: self._shapes[profile] for profile in held})
            if held
            else None
        )


class Portion(NamedTuple):
    """`kwh` × `part` ÷ `whole`: the consumption of a period, shared by a profile."""

    kwh: Decimal
    part: Fraction
    """The profile's sum over the time in question."""
    whole: Fraction
    """Its sum from `start` to `end`."""
    start: int
    end: int

    @property
    def energy(self) -> Fraction:
        return Fraction(self.kwh) * self.part / self.whole
