"""Callers, their calls, and what the calls suggest."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Annotated, NamedTuple

from models.rules.calendar import MINUTE
from models.rules.declaring import DESKS, FreeText, Holds, Id, Indexed, Instant, Is, OutageId, PointId, Stored
from models.rules.records import Contract, Point, Scope, Stage
from models.rules.suspensions import EXCLUSION

STILL_OFF = "nadal bez zasilania"
"""The note of a call that says that supply never came back."""


@Stored("phone_call", Holds.NO_FIGURES, edited_by=DESKS)
class Call(NamedTuple):
    at: Annotated[Instant, Is.INDEXED, Is.RECORD_DAY]
    who: str
    point_id: PointId | None = None
    place: FreeText = ""
    """As the caller gave it, where no point was found."""
    phone: Annotated[str, Is.ERASED] = ""
    note: FreeText = ""
    hazard: bool = False
    handled_at: Instant | None = None
    """When the hazard was seen to."""
    outage_id: OutageId | None = None
    """Given by hand, or when the call is closed. Until then its outage follows from its point and time."""
    closed_at: Indexed[Instant | None] = None
    outcome: FreeText = ""
    id: Id = 0
    promised: Instant | None = None
    """The time of return that the caller was last told."""

    @property
    def is_alarm(self) -> bool:
        return self.hazard and self.handled_at is None


class CallState(StrEnum):
    """The most pressing first."""

    WAITING = "waiting"
    SLIPPED = "slipped"
    """Still off, and the time that the caller was told no longer holds."""
    CALL_BACK = "call_back"
    ATTACHED = "attached"
    CLOSED = "closed"


class NumberedStage(NamedTuple):
    number: str
    stage: Stage


class CallEntry(NamedTuple):
    call: Call
    state: CallState
    point: Point | None = None
    contract: Contract | None = None
    outage_id: int | None = None
    outage_number: str = ""
    never_back_since: int | None = None
    """When the log says that supply returned, if the caller says that it did not."""
    expected_return: int | None = None
    """Unless it has passed."""
    returned_at: int | None = None
    """Its point's recorded return, if the call came just after it and so may be about that outage."""
    is_suspended: bool = False
    is_by_plan: bool = False
    """Whether only a plan has its point off."""

    @property
    def off_since(self) -> int:
        """Where an outage logged for this call begins."""
        return self.never_back_since or self.call.at - self.call.at % MINUTE

    @property
    def is_dependent(self) -> bool:
        return bool(self.contract and self.contract.dependence)

    @property
    def pressing_state(self) -> CallState:
        """Work that nobody has confirmed explains no call."""
        return CallState.WAITING if self.is_by_plan and self.state == CallState.ATTACHED else self.state


class Suspicion(NamedTuple):
    """An area from which several have called, with no outage logged."""

    scope: Scope
    first_call: int
    calls: int
    points: int


class Caller(NamedTuple):
    """What there is to tell someone at a point."""

    point: Point
    contract: Contract
    off: Sequence[NumberedStage] = ()
    unconfirmed: NumberedStage | None = None
    """Planned work that should have ended lately, though no one has said so."""
    next_planned: NumberedStage | None = None
    last_call: int | None = None
    """Of those that are still open."""
    off_since: int | None = None
    expected_return: int | None = None
    promised: int | None = None
    """In the last call."""
    is_on_generator: bool = False
    just_back: NumberedStage | None = None

    @property
    def is_off_by_plan(self) -> bool:
        """Whether only a plan says so, and no switching-off is recorded."""
        return bool(self.off) and all(stage.by_plan for _number, stage in self.off)

    @property
    def suspended_since(self) -> int | None:
        return min((stage.start for _number, stage in self.off if stage.exclusion == EXCLUSION), default=None)
