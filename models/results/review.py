"""A year beside the one before: why its SAIDI changed, what it cost, and what customers complained of.

Both years are taken in the same months and area, and up to the same day. What is not on record is None, never zero.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from functools import cached_property
from typing import NamedTuple

from more_itertools import map_reduce

from models.results.cases import Case
from models.results.summary import Grouping, Summary, Totals, YearFigures, YearSums, lasting
from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import Basis, Kind, RequestType, Topic
from models.rules.indices import MajorEvents, saidi_shares
from models.rules.records import Claim


class Reason(NamedTuple):
    """An outage's cause; or, for money that no interruption's length earned, its basis."""

    cause: str = ""
    basis: Basis | None = None


class Charge(NamedTuple):
    """A bonification, and what it is put down to."""

    bonification: Bonification
    reason: Reason
    outage_id: int | None
    station: str
    """As its point lay at the year's end."""


class Heading(NamedTuple):
    """Of an outage."""

    number: str
    area: str
    cause: str
    start: int
    end: int | None
    station: str
    """Of its point, if it is of a single one."""


class Ending(StrEnum):
    """How a case ended. The first three are a `Verdict`, and the fourth is a letter with findings only."""

    UPHELD = auto()
    PARTLY = auto()
    REJECTED = auto()
    RESULT = auto()
    UNRECORDED = auto()
    OPEN = auto()


class Timing(StrEnum):
    IN_TIME = auto()
    LATE = auto()
    OVERDUE = auto()
    WAITING = auto()


class Complaint(NamedTuple):
    case: Case
    ending: Ending
    timing: Timing

    @classmethod
    def of(cls, case: Case, today: date) -> "Complaint":
        """As it stood on that day, by the deadline that clerks are shown."""
        if case.settled is None or case.settled > today:
            return cls(case, Ending.OPEN, Timing.OVERDUE if case.is_late_on(today) else Timing.WAITING)
        ending = Ending(case.outcome.verdict or (Ending.RESULT if case.outcome.letter else Ending.UNRECORDED))
        return cls(case, ending, Timing.LATE if case.is_late_on(case.settled) else Timing.IN_TIME)

    @property
    def subject(self) -> Topic | RequestType:
        record = self.case.record
        return record.topic if isinstance(record, Claim) else record.kind


class Supply(NamedTuple):
    figures: YearFigures
    sums: YearSums
    major_events: MajorEvents
    """By that year's own threshold."""

    def shares(self, kind: Kind = Kind.UNPLANNED) -> dict[str, Decimal]:
        """Of that kind's SAIDI, by cause."""
        tallies = lasting(self.sums.cells, lambda cell: (cell.kind, cell.cause))
        lengths = {cause: tally.length for (its_kind, cause), tally in tallies.items() if its_kind == kind}
        return saidi_shares(lengths, self.figures.indices.customers)


class LastYear(NamedTuple):
    until: date
    supply: Supply | None
    charges: Sequence[Charge] | None
    complaints: Sequence[Complaint] | None


class Step(NamedTuple):
    """Some causes' share of SAIDI in each year."""

    causes: frozenset[str]
    before: Decimal
    now: Decimal

    @property
    def change(self) -> Decimal:
        return self.now - self.before

    @classmethod
    def joined(cls, steps: Sequence["Step"]) -> "Step":
        causes = frozenset(cause for step in steps for cause in step.causes)
        return cls(causes, sum((step.before for step in steps), ZERO), sum((step.now for step in steps), ZERO))


@dataclass(frozen=True, kw_only=True)
class Review(Summary):
    charges: Sequence[Charge]
    """One for each of `bonifications`."""
    headings: Mapping[int, Heading]
    """Of the outages that either year's charges name."""
    complaints: Sequence[Complaint]
    """By the day of receipt."""
    last_year: LastYear
    issued: Mapping[int, Decimal]
    """In letters, by the month that they bear. All other money goes by the day of the event."""

    @property
    def supply(self) -> Supply:
        return Supply(self.current, self.sums, self.major_events)

    @cached_property
    def bridge(self) -> Sequence[Step]:
        """One for each cause, the largest change first. Empty unless both years have a SAIDI."""
        earlier = self.last_year.supply
        if not (earlier and earlier.figures.indices.customers and self.indices.customers):
            return []
        before, now = earlier.shares(), self.supply.shares()
        steps = [
            Step(frozenset([cause]), before.get(cause, ZERO), now.get(cause, ZERO)) for cause in sorted(before | now)
        ]
        return sorted(steps, key=lambda step: -abs(step.change))

    @cached_property
    def last_totals(self) -> Totals | None:
        charges = self.last_year.charges
        return None if charges is None else Totals.of((charge.bonification for charge in charges), self.today)

    def charged(self, grouping: Grouping, years_back: int = 0) -> dict[Hashable, Totals]:
        charges = self.last_year.charges or () if years_back else self.charges
        groups = map_reduce(charges, lambda charge: getattr(charge, grouping), lambda charge: charge.bonification)
        return {key: Totals.of(members, self.today) for key, members in groups.items()}
