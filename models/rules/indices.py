"""SAIDI, SAIFI, MAIFI and CAIDI (system regulation, section on indices)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from models.rules.calendar import HOUR, MINUTE
from models.rules.codes import DurationClass, Kind
from models.rules.energy import MICRO
from models.rules.rounding import round_half_up

# SAIDI, SAIFI, MAIFI and CAIDI (system regulation, section on indices).


_LONG = (DurationClass.LONG, DurationClass.VERY_LONG)
LASTING = (*_LONG, DurationClass.CATASTROPHIC)
"""The classes above short."""
VARIANTS: Mapping[str, tuple[Kind, tuple[DurationClass, ...]]] = {
    "planned": (Kind.PLANNED, _LONG),
    "planned_with_catastrophic": (Kind.PLANNED, LASTING),
    "unplanned": (Kind.UNPLANNED, _LONG),
    "unplanned_with_catastrophic": (Kind.UNPLANNED, LASTING),
}


class Tally(NamedTuple):
    number: int = 0
    length: int = 0

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.number + other.number, self.length + other.length)


@dataclass(frozen=True, slots=True)
class Indices:
    """With no customers every index is None; CAIDI is None where there was no interruption."""

    customers: int
    saidi: Mapping[str, Decimal | None]
    saifi: Mapping[str, Decimal | None]
    caidi: Mapping[str, Decimal | None]
    maifi: Decimal | None


def ratio(numerator: int, denominator: int) -> Decimal | None:
    return round_half_up(Fraction(numerator, denominator), 2) if denominator else None


def indices(tallies: Mapping[tuple[Kind, DurationClass], Tally], customers: int) -> Indices:
    """`tallies` are keyed by kind and class."""
    sums = {}
    for variant, (kind, classes) in VARIANTS.items():
        parts = [tallies.get((kind, name), Tally()) for name in classes]
        sums[variant] = Tally(sum(part.number for part in parts), sum(part.length for part in parts))
    short = sum(tally.number for (_kind, name), tally in tallies.items() if name == DurationClass.SHORT)
    return Indices(
        customers,
        {variant: ratio(tally.length, MINUTE * customers) for variant, tally in sums.items()},
        {variant: ratio(tally.number, customers) for variant, tally in sums.items()},
        {variant: ratio(tally.length, MINUTE * tally.number) for variant, tally in sums.items()},
        ratio(short, customers),
    )


# Measures for managers. None of them is published, and none changes a bonification.


EARLIER_YEARS = 5
FEWEST_DAYS = 20
_DEVIATIONS = Decimal("2.5")


class MajorEvents(NamedTuple):
    """IEEE 1366's major-event days. Without a threshold there are none."""

    threshold: Decimal | None
    days: Mapping[date, Decimal]
    """With each one's SAIDI."""
    saidi_without: Decimal | None
    earlier_days: int
    """How many days the threshold rests on."""


def saidi(length: int, customers: int) -> Decimal | None:
    """In minutes, of interruptions that lasted `length` in all."""
    return round_half_up(Fraction(length, MINUTE * customers), 2) if customers else None


def saidi_shares(lengths: Mapping[str, int], customers: int) -> dict[str, Decimal]:
    """They add up to the SAIDI of the whole: each is rounded down, and the largest remainders take what is left."""
    divided = {name: divmod(100 * length, MINUTE * customers) for name, length in lengths.items()}
    whole = int(100 * (saidi(sum(lengths.values()), customers) or 0))
    left = whole - sum(hundredths for hundredths, _rest in divided.values())
    raised = set(sorted(divided, key=lambda name: (-divided[name][1], name))[:left])
    return {name: Decimal(hundredths + (name in raised)).scaleb(-2) for name, (hundredths, _rest) in divided.items()}


@lru_cache(maxsize=8)
def _threshold(days: tuple[tuple[int, int], ...]) -> Fraction | None:
    """exp(α + 2.5 β), with α the mean and β the sample deviation of the logarithms of the days' SAIDI."""
    daily_saidi = [Fraction(length, MINUTE * count) for length, count in days]
    if len(daily_saidi) < FEWEST_DAYS:
        return None
    if len(set(daily_saidi)) == 1:  # β is 0, and a day that equals the others must not pass by a rounding error.
        return daily_saidi[0]
    with localcontext(Context(prec=28)):
        logarithms = [(Decimal(fraction.numerator) / fraction.denominator).ln() for fraction in daily_saidi]
        mean = sum(logarithms, Decimal(0)) / len(logarithms)
        variance = sum(((logarithm - mean) ** 2 for logarithm in logarithms), Decimal(0)) / (len(logarithms) - 1)
        return Fraction((mean + _DEVIATIONS * variance.sqrt()).exp())


def major_events(days: Mapping[date, Tally], customers: int, earlier: Iterable[tuple[int, int]]) -> MajorEvents:
    """`days` hold the lasting unplanned interruptions that began on each.

    `earlier` gives, for each day of the earlier years, their length and that year's number of customers.
    """
    history = tuple((length, count) for length, count in earlier if length and count)
    threshold = _threshold(history)
    major = {}
    if threshold is not None and customers:
        daily = {day: Fraction(days[day].length, MINUTE * customers) for day in sorted(days)}
        major = {day: round_half_up(value, 2) for day, value in daily.items() if value > threshold}
    return MajorEvents(
        threshold=None if threshold is None else round_half_up(threshold, 2),
        days=major,
        saidi_without=saidi(sum(tally.length for day, tally in days.items() if day not in major), customers),
        earlier_days=len(history),
    )


def asai(length: int, customers: int, period: int) -> Decimal | None:
    """The percentage of `period` in which the average customer had supply.

    An interruption counts whole in the period in which it began, so it can be longer than that period.
    """
    if not (customers and period):
        return None
    return round_half_up(100 * max(Fraction(0), 1 - Fraction(length, customers * period)), 4)


def undelivered_kwh(use_by_time: int) -> Decimal:
    """Of yearly consumption spread evenly over 8760 hours. The argument is in millionths of a kWh × milliseconds."""
    return round_half_up(Fraction(use_by_time, MICRO * 8760 * HOUR), 3)
