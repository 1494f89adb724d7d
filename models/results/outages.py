"""Outages in lists, their notices, and what they do to the limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from models.rules.bonifications import ZERO
from models.rules.codes import Basis, DurationClass
from models.rules.declaring import DISPATCHER, Holds, Id, Instant, OutageId, Stored
from models.rules.limits import NextLimit
from models.rules.records import Contract, Outage, Point, Stage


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


class AddedExcess(NamedTuple):
    basis: Basis
    length: int


@dataclass
class Forecast:
    points: int = 0
    still_off: int = 0
    over: dict[int, AddedExcess] = field(default_factory=dict)
    """By the id of each point that the outage takes over a limit."""
    cost: Cost = field(default_factory=Cost)
    first_limit: NextLimit | None = None
    """At any of the points."""
    hour_now: Cost = field(default_factory=Cost)
    """The next hour's cost."""
    hour_all: Cost = field(default_factory=Cost)
    """An hour's cost once every point still off is over."""


class PointOver(NamedTuple):
    point: Point
    contract: Contract
    excess: AddedExcess


class RunningOutage(NamedTuple):
    outage: Outage
    forecast: Forecast
