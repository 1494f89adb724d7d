"""Orders to suspend supply, and where each stands."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import Annotated, NamedTuple

from models.rules.declaring import DESKS, FreeText, Holds, Id, Is, OutageId, PointId, Stored
from models.rules.records import Contract, Outage, Point
from models.rules.suspensions import Cause, last_day_to_resume


@Stored("suspension", Holds.NO_FIGURES, added_by=DESKS, updated_by=DESKS)
class Suspension(NamedTuple):
    """An order. The times of suspending and resuming are those of its excluded outage."""

    token: Annotated[str, Is.UNIQUE]
    point_id: PointId
    ordered: Annotated[date, Is.RECORD_DAY]
    cause: Cause
    asked_by: FreeText
    wanted: date | None = None
    note: FreeText = ""
    protection: Annotated[str, Is.ERASED] = ""
    """A `Protection`, or empty while it is not known."""
    despite: FreeText = ""
    """Why it was carried out though a ban might apply."""
    outage_id: OutageId | None = None
    dropped: FreeText = ""
    """Why it will not be carried out."""
    resume_ordered: date | None = None
    complained: date | None = None
    """When a household's complaint came in."""
    decided: date | None = None
    id: Id = 0

    @property
    def has_open_complaint(self) -> bool:
        return self.complained is not None and self.decided is None


class Step(StrEnum):
    """The most pressing first."""

    TO_RESUME = "to_resume"
    TO_SUSPEND = "to_suspend"
    HELD = "held"
    """A complaint or an order to resume came before it was carried out."""
    SUSPENDED = "suspended"
    RESUMED = "resumed"
    DROPPED = "dropped"


class SuspensionEntry(NamedTuple):
    order: Suspension
    point: Point
    contract: Contract
    outage: Outage | None = None
    """None too if it was cancelled."""
    warnings: Sequence[str] = ()

    @property
    def start(self) -> int | None:
        return self.outage.start if self.outage else None

    @property
    def end(self) -> int | None:
        ends = [stage.end for stage in self.outage.stages] if self.outage else []
        return max(filter(None, ends), default=None) if all(ends) else None

    @property
    def resume_by(self) -> date | None:
        order = self.order
        if not (self.outage and order.complained) or (order.decided and not self.end):
            return None
        return last_day_to_resume(order.cause, order.complained)

    @property
    def step(self) -> Step:
        order = self.order
        if self.end:
            return Step.RESUMED
        if self.outage:
            return Step.TO_RESUME if order.resume_ordered or self.resume_by else Step.SUSPENDED
        if order.dropped:
            return Step.DROPPED
        is_held = order.resume_ordered or (order.has_open_complaint and order.cause != Cause.DANGER)
        return Step.HELD if is_held else Step.TO_SUSPEND
