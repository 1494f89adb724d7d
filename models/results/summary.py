"""A year's figures."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple, TypeVar

from dateutil.relativedelta import relativedelta

from models.rules import indices
from models.rules.bonifications import ZERO, Bonification
from models.rules.calendar import SECOND, Period, day_of, day_start
from models.rules.codes import Basis, DurationClass, Kind, RequestType, Status, Topic
from models.rules.indices import LASTING, Indices, MajorEvents, Tally, undelivered_kwh
from models.rules.records import Scope
from models.rules.rounding import round_half_up

# What one pass over a year's interruptions gives. The summary derives every figure on supply from this.


WORST = 20
Key = TypeVar("Key", bound=Hashable)


class Cell(NamedTuple):
    """What interruptions are counted by. One belongs to the day on which it began."""

    day: date
    kind: Kind
    duration_class: DurationClass
    cause: str


Cells = Mapping[Cell, Tally]


class OutageSums(NamedTuple):
    """Interruptions that began with one outage, from the first one's start to the last one's end."""

    outage_id: int
    start: int
    end: int
    ongoing: bool
    tally: Tally


class OutageCounts(NamedTuple):
    """Outages that began a lasting interruption. One counts under each key that it touched, so these do not add up."""

    total: int
    by_kind: Mapping[Kind, int]
    by_month: Mapping[tuple[int, Kind], int]
    by_cause: Mapping[str, int]
    by_station: Mapping[str, int]


class Undelivered(NamedTuple):
    """Energy not delivered in lasting interruptions, as estimated from yearly consumption."""

    use_by_time: int = 0
    """The sum of yearly consumption, in millionths of a kWh, × length."""
    known_points: int = 0
    unknown_points: int = 0
    """Those with an interruption under a contract that gives no yearly consumption. They add nothing."""

    @property
    def kwh(self) -> Decimal | None:
        return None if self.unknown_points and not self.known_points else undelivered_kwh(self.use_by_time)


@dataclass(frozen=True)
class YearSums:
    """All but `cells` count only lasting interruptions. Its size does not grow with the points or the outages."""

    cells: Cells
    by_station: Mapping[str, Tally]
    """As the points lay at the year's end."""
    worst_points: Sequence[tuple[int, Tally]]
    """The `WORST` longest without supply, by id; a tie goes to the lower id."""
    worst_outages: Sequence[OutageSums]
    """Likewise, by their unplanned interruptions."""
    outages: OutageCounts
    repairs: Tally
    """Outages whose unplanned interruptions have all ended, each from its `start` to its `end`."""
    undelivered: Undelivered


def _grouped(cells: Cells, key: Callable[[Cell], Key], counts: Callable[[Cell], bool]) -> dict[Key, Tally]:
    sums: dict[Key, Tally] = defaultdict(Tally)
    for cell, tally in cells.items():
        if counts(cell):
            sums[key(cell)] = sums[key(cell)].plus(tally)
    return dict(sums)


def by_class(cells: Cells) -> dict[tuple[Kind, DurationClass], Tally]:
    return _grouped(cells, lambda cell: (cell.kind, cell.duration_class), lambda _cell: True)


def lasting(cells: Cells, key: Callable[[Cell], Key]) -> dict[Key, Tally]:
    return _grouped(cells, key, lambda cell: cell.duration_class in LASTING)


# A year's figures.


HEADLINE = "unplanned_with_catastrophic"
"""The variant of SAIDI that days, outages and the target speak of."""
ALL_MONTHS = tuple(range(1, 13))


def is_late_start(first_day: date) -> bool:
    """Whether records that begin then lack too much of their year to stand for it: a quarter or more."""
    return first_day.month > 3


class Selection(NamedTuple):
    year: int
    months: tuple[int, ...] = ALL_MONTHS
    scope: Scope = Scope()

    @property
    def whole(self) -> bool:
        return self.months == ALL_MONTHS and not any(self.scope)

    @property
    def periods(self) -> list[Period]:
        firsts = (date(self.year, month, 1) for month in self.months)
        return [(day_start(first), day_start(first + relativedelta(months=1))) for first in firsts]

    def is_before(self, first_day: date | None) -> bool:
        """Whether it reaches into the time before records that begin late in their year."""
        return first_day is not None and is_late_start(first_day) and date(self.year, self.months[0], 1) < first_day

    def same_day(self, year: int, now: int, today: date) -> date:
        """The day of an earlier year up to which it compares fairly with this selection."""
        return today + relativedelta(year=year) if now < self.periods[-1][1] else date(year, 12, 31)


Grouping = Literal["reason", "outage_id", "station"]
"""What money is summed by."""


class Breakdown(NamedTuple):
    """Which rows stand behind a figure. None is no restriction."""

    rows: Literal["interruptions", "bonifications", "customers", "outages", "repairs", "energy", "cases"]
    years_back: int = 0
    kind: Kind | None = None
    classes: tuple[DurationClass, ...] = tuple(DurationClass)
    cause: str | None = None
    month: int | None = None
    day: date | None = None
    until: date | None = None
    without_days: tuple[date, ...] = ()
    outage_id: int | None = None
    without_outages: tuple[int, ...] = ()
    station: str | None = None
    ppe: str | None = None
    basis: Basis | None = None
    seller: str | None = None
    part: str = "all"
    """A field of `Totals`, or `unanswered`."""
    formula: Literal["saidi", "saifi", "caidi", "maifi", "asai"] = "saidi"
    """The one that is worked out under a list of outages."""
    causes: frozenset[str] | None = None
    charges: tuple[Grouping, frozenset[Hashable]] | None = None
    """A field of `Charge`, and the values of it that count."""
    subject: Topic | RequestType | None = None
    ending: str | None = None
    timing: str | None = None


SUPPLY = Breakdown("outages", classes=LASTING)
UNPLANNED = SUPPLY._replace(kind=Kind.UNPLANNED)
"""What is behind the headline SAIDI."""
MONEY = Breakdown("bonifications", part="total")
CASES = Breakdown("cases")


@dataclass
class Totals:
    """Sums and counts of bonifications."""

    total: Decimal = ZERO
    """The next four together, less what is overpaid."""
    granted: Decimal = ZERO
    """What the letters said."""
    due: Decimal = ZERO
    awaiting_claim: Decimal = ZERO
    ongoing: Decimal = ZERO
    waived: Decimal = ZERO
    """The part of what was granted that customers keep although it is not owed."""
    all: int = 0
    blocked: int = 0
    lettered: int = 0
    in_time: int = 0
    late: int = 0
    """Granted after the deadline."""
    overdue: int = 0
    judged: int = 0
    """Those that can be called in time or late: in a letter, or overdue."""
    overpaid: Decimal = ZERO
    """The part of what was granted that is not owed, and is neither lowered nor waived yet."""

    @property
    def known(self) -> Decimal | None:
        """The total, or None where nothing has an amount yet."""
        return None if 0 < self.blocked == self.all and not self.lettered else self.total

    @classmethod
    def of(cls, bonifications: Iterable[Bonification], today: date) -> "Totals":
        totals = cls()
        for bonification in bonifications:
            for name, value in parts(bonification, today).items():
                setattr(totals, name, getattr(totals, name) + value)
        return totals


def _is_overdue(bonification: Bonification, today: date) -> bool:
    """A decrease has no deadline."""
    if bonification.status in (Status.GRANTED, Status.AWAITING_CLAIM) or (
        bonification.grants and bonification.change <= 0
    ):
        return False
    return bonification.deadline is not None and bonification.deadline < today


def parts(bonification: Bonification, today: date) -> dict[str, Decimal | int]:
    """What a bonification adds to each field of `Totals` that it counts in."""
    money = {"granted": bonification.granted} if bonification.grants else {}
    counts: dict[str, Decimal | int] = {"all": 1}
    if bonification.difference is None:
        counts["blocked"] = 1
    elif bonification.status in (Status.AWAITING_CLAIM, Status.ONGOING):
        money[bonification.status] = bonification.difference
    elif bonification.status != Status.GRANTED:
        money["overpaid" if bonification.difference < 0 else "due"] = abs(bonification.difference)
    if bonification.waived:
        counts["waived"] = bonification.waived
    if bonification.grants:
        counts |= {"lettered": 1, "judged": 1}
    if _is_overdue(bonification, today):
        counts |= {"overdue": 1, "judged": 1}
    elif bonification.grants and min(grant.first_day for grant in bonification.grants) <= (
        bonification.deadline or date.max
    ):
        counts["in_time"] = 1
    elif bonification.grants:
        counts["late"] = 1
    signed = (-amount if name == "overpaid" else amount for name, amount in money.items())
    return counts | money | ({"total": sum(signed, ZERO)} if money else {})


class LateAnswers(NamedTuple):
    """Consumers' claims that are past their term for an answer, and what they claim."""

    claims: int = 0
    bonifications: Sequence[Bonification] = ()


class NamedOutage(NamedTuple):
    number: str
    area: str
    cause: str
    sums: OutageSums
    station: str = ""
    """Of its point, if it is of a single one."""


class PointEnergy(NamedTuple):
    ppe: str
    station: str
    tally: Tally
    undelivered: Undelivered


class YearFigures(NamedTuple):
    """A year, in the chosen months and area, as it is compared with others."""

    year: int
    indices: Indices
    days: Mapping[date, Tally]
    """Lasting unplanned interruptions, by the day on which they began, in time order."""

    @property
    def unplanned(self) -> Tally:
        return reduce(Tally.plus, self.days.values(), Tally())

    def saidi(self, length: int) -> Decimal | None:
        return indices.saidi(length, self.indices.customers)

    def saidi_until(self, day: date) -> Decimal | None:
        return self.saidi(sum(tally.length for counted_day, tally in self.days.items() if counted_day <= day))

    def cumulative(self) -> dict[date, Decimal | None]:
        """SAIDI at the end of each day that added to it."""
        by_day = {}
        length = 0
        for day, tally in self.days.items():
            length += tally.length
            by_day[day] = self.saidi(length)
        return by_day


class WorstPoint(NamedTuple):
    ppe: str
    customer: str
    tally: Tally


class Closing(NamedTuple):
    """A year as it was published."""

    who: str
    at: int
    indices: Indices
    pdf: bytes


def mean_length(tally: Tally) -> int | None:
    """To the second."""
    return int(round_half_up(Fraction(tally.length, tally.number * SECOND), 0)) * SECOND if tally.number else None


@dataclass(frozen=True)
class Overview:
    """A year's indices and money, which are quick to renew after a change."""

    selection: Selection
    now: int
    today: date
    current: YearFigures
    earlier: Sequence[YearFigures]
    """Those of the five years before that have data and that the log covers, the oldest first."""
    bonifications: Sequence[Bonification]
    late_answers: LateAnswers
    customers_note: str
    target: Decimal | None
    """It is for the whole year and network, so a narrower selection has none."""
    log_begins: date | None
    """The day of the register's first outage."""

    @property
    def known_from(self) -> date | None:
        """Set if the log begins after the period does, so that the days before are unknown and not quiet."""
        return self.log_begins if self.selection.is_before(self.log_begins) else None

    @property
    def indices(self) -> Indices:
        return self.current.indices

    @property
    def previous(self) -> Indices | None:
        """None where the previous year has no data."""
        return before.indices if (before := self.years_back(1)) else None

    def years_back(self, years: int) -> YearFigures | None:
        return next(
            (
                year_figures
                for year_figures in (*self.earlier, self.current)
                if year_figures.year == self.selection.year - years
            ),
            None,
        )

    @property
    def is_unfinished(self) -> bool:
        return self.now < self.selection.periods[-1][1]

    @property
    def last_day(self) -> date:
        """Of the chosen months, or today while they last."""
        return min(self.today, day_of(self.selection.periods[-1][1] - 1))

    def same_day(self, year: int) -> date:
        return self.selection.same_day(year, self.now, self.today)

    @property
    def elapsed(self) -> int:
        return sum(max(0, min(end, self.now) - start) for start, end in self.selection.periods)

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.bonifications, self.today)

    @cached_property
    def unanswered(self) -> Sequence[Bonification]:
        """Those within their own term whose claim is overdue for an answer."""
        return [owed for owed in self.late_answers.bonifications if not _is_overdue(owed, self.today)]

    @cached_property
    def judged(self) -> Sequence[Bonification]:
        """Those that can be called in time or late. One whose claim is overdue for an answer is late."""
        return [
            bonification
            for bonification in self.bonifications
            if bonification.grants or _is_overdue(bonification, self.today)
        ] + list(self.unanswered)

    @cached_property
    def totals_by_month(self) -> Mapping[int, Totals]:
        return {
            month: Totals.of(
                (bonification for bonification in self.bonifications if bonification.day.month == month), self.today
            )
            for month in self.selection.months
        }

    def cost_by_month(self) -> dict[int, Decimal | None]:
        return {month: totals.known for month, totals in self.totals_by_month.items()}


@dataclass(frozen=True)
class Summary(Overview):
    """Apart from `indices` and `by_class`, its figures on supply count only interruptions above short."""

    sums: YearSums
    major_events: MajorEvents
    worst_outages: Sequence[NamedOutage]
    worst_points: Sequence[WorstPoint]
    published: Indices | None = None
    """As they were when the year was closed."""
    names_customers: bool = True

    @cached_property
    def by_class(self) -> Mapping[tuple[Kind, DurationClass], Tally]:
        return by_class(self.sums.cells)

    @cached_property
    def by_cause(self) -> Mapping[str, Tally]:
        return dict(sorted(lasting(self.sums.cells, lambda cell: cell.cause).items()))

    @cached_property
    def by_month(self) -> Mapping[tuple[int, Kind], Tally]:
        return lasting(self.sums.cells, lambda cell: (cell.day.month, cell.kind))

    @cached_property
    def worst_stations(self) -> Sequence[tuple[str, Tally]]:
        return sorted(self.sums.by_station.items(), key=lambda pair: (-pair[1].length, pair[0]))[:WORST]

    def lasting(self, kind: Kind | None = None) -> Tally:
        tallies = [tally for (_month, its_kind), tally in self.by_month.items() if kind in (None, its_kind)]
        return Tally(sum(tally.number for tally in tallies), sum(tally.length for tally in tallies))

    @property
    def is_empty(self) -> bool:
        return not (self.by_class or self.bonifications)

    @property
    def asai(self) -> Decimal | None:
        """Unknown if the log covers only a part of the period."""
        if self.known_from:
            return None
        return indices.asai(self.lasting().length, self.indices.customers, self.elapsed)

    @property
    def mean_repair_time(self) -> int | None:
        return mean_length(self.sums.repairs)

    @property
    def differs_from_published(self) -> bool:
        return self.published is not None and self.published != self.indices


def _text(value: Decimal | None) -> str | None:
    return None if value is None else str(value)


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


_BY_VARIANT = ("saidi", "saifi", "caidi")


def indices_as_json(indices: Indices) -> dict[str, Any]:
    """As `summary` prints them and a closing keeps them."""
    nested = {name: {key: _text(value) for key, value in getattr(indices, name).items()} for name in _BY_VARIANT}
    return {"customers": indices.customers, **nested, "maifi": _text(indices.maifi)}


def indices_from_json(kept: Mapping[str, Any]) -> Indices:
    nested = {name: {key: _decimal(text) for key, text in kept[name].items()} for name in _BY_VARIANT}
    return Indices(customers=kept["customers"], maifi=_decimal(kept["maifi"]), **nested)
