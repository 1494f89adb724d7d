"""Outages in lists, their notices, the work on them, and what they do to the limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from models.results.calls import CallEntry
from models.results.history import HistoryEntry
from models.results.points import Supplied
from models.results.shift import ShiftHandover, ShiftItem
from models.rules.bonifications import ZERO
from models.rules.codes import Basis, DurationClass
from models.rules.declaring import DISPATCHER, Holds, Id, Instant, OutageId, Stored
from models.rules.limits import NextLimit
from models.rules.records import Contract, Operation, Outage, Point, Stage


class OutageState(Enum):
    """In the order in which the log sorts them."""

    OVERRUNNING = auto()
    ONGOING = auto()
    UNCONFIRMED = auto()
    SCHEDULED = auto()
    NOTICE_UNKNOWN = auto()
    OVERRAN = auto()
    ENDED = auto()
    EXCLUDED = auto()
    CANCELLED = auto()


class OutageEntry(NamedTuple):
    id: int
    number: str
    start: int
    length: int | None
    """None for one with no end that has not begun, or is cancelled."""
    area: str
    state: OutageState
    planned: bool
    points: int
    cause: str
    off: int = 0
    """How many of them are without supply now."""
    customer: str = ""
    """With the address, if it has a single point."""


class NoticeState(Enum):
    IN_TIME = auto()
    LATE = auto()
    MOVED = auto()
    UNRECORDED = auto()
    PUBLIC_ONLY = auto()
    """In time at low voltage, but not above it."""


class StageVerdict(NamedTuple):
    """What the law makes of one stage by itself."""

    stage: Stage
    length: int
    """So far, if it has no end."""
    duration_class: DurationClass
    last_notice_day: date
    notice: NoticeState
    overrun: int
    """Beyond its planned end."""


@Stored("outage_work", Holds.OUTAGES, edited_by=DISPATCHER)
class Work(NamedTuple):
    state: str = ""
    crew: str = ""
    cause_code: str = ""
    """The code and its name, as they were when it was chosen."""
    element: str = ""


@Stored("outage_note", Holds.OUTAGES | Holds.NO_FIGURES, added_by=DISPATCHER)
class Note(NamedTuple):
    outage_id: OutageId
    at: Instant
    who: str
    text: str
    id: Id = 0


class Told(NamedTuple):
    """How many points have had an individual notice of the present plan."""

    sent: int = 0
    left: int = 0
    in_outbox: int = 0
    refused: int = 0
    """Of those left, by the mail server."""


class OutageDetail(NamedTuple):
    outage: Outage
    state: OutageState
    stages: Sequence[StageVerdict]
    points: Sequence[int]
    """How many each stage has."""
    work: Work
    notes: Sequence[Note]
    unsent: Sequence[int] = ()
    """The ids of its notices that are issued and have not gone out."""
    told: Told = Told()


class NoticeTask(Enum):
    FIRST = auto()
    MOVED = auto()
    CANCELLED = auto()


class NoticeDue(NamedTuple):
    """A planned outage whose customers must still be told something, and its most pressing stage."""

    outage: Outage
    stage: Stage
    last_day: date
    needs_public: bool
    needs_individual: bool
    why: NoticeTask = NoticeTask.FIRST


class Cost(NamedTuple):
    amount: Decimal = ZERO
    unknown: int = 0
    """Points left out for want of a price or consumption."""


class MissedNotice(NamedTuple):
    """What the service standard gives for planned work that was not announced in time."""

    customers: int = 0
    cost: Cost = Cost()


class AddedExcess(NamedTuple):
    basis: Basis
    length: int


class Reaching(NamedTuple):
    """Those who reach a limit at one time."""

    limit: NextLimit
    points: int
    stations: Sequence[str]
    contract: Contract | None
    """Of a single point."""


@dataclass
class Forecast:
    points: int = 0
    still_off: int = 0
    over: dict[int, AddedExcess] = field(default_factory=dict)
    """By the id of each point that the outage takes over a limit."""
    cost: Cost = field(default_factory=Cost)
    first_limit: NextLimit | None = None
    """At any of the points that are still off, or with none at any point."""
    limits: dict[int, NextLimit] = field(default_factory=dict)
    """By the id of each point that is still off."""
    upcoming: Reaching | None = None
    """The first of those that has not passed."""
    hour_now: Cost = field(default_factory=Cost)
    """The next hour's cost."""
    hour_all: Cost = field(default_factory=Cost)
    """An hour's cost once every point still off is over."""
    unannounced: MissedNotice = field(default_factory=MissedNotice)
    unrecorded: MissedNotice = field(default_factory=MissedNotice)
    """Owed only if it turns out that these had no notice."""


class PointOver(NamedTuple):
    point: Point
    contract: Contract
    excess: AddedExcess


class RunningOutage(NamedTuple):
    outage: Outage
    forecast: Forecast


class OpenOutage(NamedTuple):
    """Under way, or past its plan with nothing confirmed."""

    outage: Outage
    stages: Sequence[Stage]
    """Those that make it so."""
    point_ids: frozenset[int]
    """Without supply now."""
    dependent: int
    expected_return: int | None
    is_unconfirmed: bool
    is_overrun: bool
    work: Work
    members: Sequence[Sequence[int]]
    """The points of each of `stages`."""
    points: int
    """With those that are back."""
    contract: Contract | None
    """If a single point is off."""
    by_plan: frozenset[int] = frozenset()
    """Those of `point_ids` that only a plan has off."""

    @property
    def start(self) -> int:
        return min(stage.start for stage in self.stages)

    @property
    def recorded_off(self) -> frozenset[int]:
        return self.point_ids - self.by_plan


def count_off(running: Sequence[OpenOutage]) -> tuple[int, int]:
    """The points that are recorded as off, and those that only a plan has off. Each counts once."""
    recorded = frozenset().union(*(entry.recorded_off for entry in running))
    return len(recorded), len(frozenset().union(*(entry.by_plan for entry in running)) - recorded)


class OutageFilter(NamedTuple):
    first_day: date | None = None
    last_day: date | None = None
    place: str = ""
    planned: bool | None = None


class LoggedOutage(NamedTuple):
    outage: Outage
    points: Sequence[int]
    """How many each stage has."""
    work: Work
    singles: Mapping[str, Contract]
    """By PPE, the customers of its stages of one point."""


class Journal(NamedTuple):
    """All that happened between two instants."""

    start: int
    end: int
    outages: Sequence[LoggedOutage]
    notes: Sequence[Note]
    calls: Sequence[CallEntry]
    operations: Sequence[Operation]
    handovers: Sequence[ShiftHandover]


class DaysLog(NamedTuple):
    journal: Journal
    earlier_calls: Sequence[CallEntry]
    """Those that were still open when the day began."""
    corrections: Sequence[HistoryEntry]
    """Of operations, made on that day."""
    abnormal: Sequence[ShiftItem]
    """The switches out of their normal state at its end, or now."""


class ShiftEnd(NamedTuple):
    """What the next dispatcher takes over."""

    journal: Journal
    open_outages: Sequence[OpenOutage]
    dependent: Sequence[Supplied]
    open_calls: Sequence[CallEntry]
    coming: Sequence[LoggedOutage]
    notices: Sequence[NoticeDue]
    leaving: str
    arriving: str
    remarks: str
    items: Sequence[ShiftItem]
