"""A planned outage from its plan to what really happened."""

from models.errors import Refusal
from models.roles import Role
from models.rules import plans
from models.rules.records import Outage, Stage
from models.store import outages
from resources.i18n import _
from services.recording import stage_points
from services.recording.outages import CLOCK_TOLERANCE, rewrite_parts, unchanged
from services.recording.stage_points import StagePoints
from services.register.change import Change
from services.register.register import Register


def next_in_plan(outage: Outage) -> list[Stage]:
    """The unconfirmed stages that are to begin first."""
    waiting = [stage for stage in outage.stages if stage.by_plan and not outage.cancelled]
    return [stage for stage in waiting if stage.start == min(other.start for other in waiting)]


def confirmed(stage: Stage, start: int, end: int | None) -> Stage:
    return plans.started(stage, start)._replace(end=end)


def confirm(
    register: Register,
    original: Outage,
    start: int,
    end: int | None = None,
    reason: str = "",
) -> None:
    """The next stages of the plan really began at `start`, and ended at `end` if they have."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        old = unchanged(connection, original)
        stages = next_in_plan(old)
        if not stages:
            raise Refusal(_("This outage has nothing left to confirm."))
        for name, at in (("start", start), ("end", end)):
            if (at or 0) > change.at + CLOCK_TOLERANCE:
                raise Refusal(_("This time is in the future."), name)
        if end is not None and end <= start:
            raise Refusal(_("The end must be after the start."), "end")
        begun = {confirmed(stage, start, end) for stage in stages}
        parts = [
            StagePoints(confirmed(stage, start, end) if stage in stages else stage, point_ids)
            for stage, point_ids in stage_points.parts_of(connection, old)
        ]
        taken = stage_points.on_their_areas(connection, parts, begun.__contains__)
        rewrite_parts(change, old, taken, "started" if end is None else "finished")


def follow_network(change: Change) -> None:
    """Outages still to come take the points that will lie on their areas.

    A user who may not change the log leaves that to the dispatcher's next notice or start.
    """
    if Role.DISPATCHER not in change.roles:
        return
    connection = change.connection
    for outage in outages.unconfirmed(connection):
        if not outage.cancelled and any(stage.start > change.at for stage in outage.stages):
            parts = stage_points.parts_of(connection, outage)
            taken = stage_points.on_their_areas(connection, parts, lambda stage: stage.start > change.at)
            rewrite_parts(change, outage, taken, "joined")
