"""An outage station by station, generator sets, and what one shift hands to the next."""

from collections.abc import Mapping
from enum import StrEnum, auto
from typing import NamedTuple

from models.rules.declaring import DISPATCHER, Holds, Id, Instant, OutageId, Stored
from models.rules.limits import NextLimit
from models.rules.records import Contract, Scope


@Stored("outage_generator", Holds.OUTAGES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Generator(NamedTuple):
    """A generator set that gave a station its supply back. The station's stage ended when it started."""

    outage_id: OutageId
    station: str
    start: Instant
    end: Instant | None = None
    note: str = ""
    id: Id = 0


class StationState(NamedTuple):
    """The points of one station or circuit that share their times in an outage."""

    scope: Scope
    start: int
    end: int | None
    expected: int | None
    by_plan: bool
    is_dark: bool
    point_ids: tuple[int, ...] = ()
    contract: Contract | None = None
    """Of a single point."""
    dependent: int = 0
    calls: int = 0
    """Those that are open."""
    generator: Generator | None = None

    def first_limit(self, limits: Mapping[int, NextLimit]) -> int | None:
        times = (limits[point_id].at for point_id in self.point_ids if point_id in limits)
        return min(times, default=None) if self.is_dark else None


class Concern(StrEnum):
    """In the order of a hand-over."""

    HAZARD = auto()
    NOTE = auto()
    """Of an open outage. It may name someone, so it is looked up and never stored."""
    DARK = auto()
    GENERATOR = auto()
    SWITCH = auto()
    SHEET = auto()
    UNCONFIRMED = auto()
    UNEXPLAINED = auto()
    CALL_BACK = auto()
    PLANNED = auto()
    ENDED = auto()


class ShiftItem(NamedTuple):
    """One thing that a shift must know. It names no customer, so that it can be kept for good."""

    concern: Concern
    place: str
    outage_id: int | None = None
    number: str = ""
    points: int | None = None
    since: int | None = None
    until: int | None = None
    limit: int | None = None
    remark: str = ""
    call_id: int | None = None
    """Its caller's address and words are looked up when it is shown."""


@Stored("shift_handover", Holds.NO_FIGURES, added_by=DISPATCHER, updated_by=DISPATCHER)
class ShiftHandover(NamedTuple):
    start: Instant
    at: Instant
    leaving: str
    arriving: str
    remarks: str
    state: str
    """Its `ShiftItem`s, as JSON."""
    accepted_at: Instant | None = None
    id: Id = 0
