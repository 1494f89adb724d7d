"""Recording that supply has returned, to everything or to a part."""

from collections.abc import Collection, Sequence

from models.errors import Refusal
from models.results.points import Branch
from models.roles import Role
from models.rules import plans
from models.rules.calendar import day_of
from models.rules.records import Outage, Scope, Stage
from models.store import points
from resources.i18n import _
from services.dispatch import network
from services.recording import stage_points
from services.recording.outages import CLOCK_TOLERANCE, rewrite_parts, stored, unchanged
from services.recording.stage_points import StagePoints
from services.register.register import Register

_MOST_LISTED = 2000
"""With more points off than this, those on a station are not listed one by one."""


def _is_off(stage: Stage, at: int) -> bool:
    return stage.start < at and (stage.end is None or stage.end > at)


def _ended(part: StagePoints, back: set[int], at: int, named: Sequence[tuple[Scope, set[int]]]) -> list[StagePoints]:
    """The points that are `back` get stages of their own, under the names of their areas."""
    ended = part.stage._replace(end=at)
    still_off = [point_id for point_id in part.point_ids if point_id not in back]
    remaining = []
    for scope, there in named if still_off else ():
        remaining.append(StagePoints(ended._replace(scope=scope), sorted(back & there)))
        back = back - there
    return [
        piece
        for piece in (*remaining, StagePoints(ended, sorted(back)), StagePoints(part.stage, still_off))
        if piece.point_ids
    ]


def restore(
    register: Register,
    original: Outage,
    at: int,
    scopes: Sequence[Scope] = (),
    reason: str = "",
    only: Collection[int] | None = None,
) -> None:
    """Supply returned at `at`: to `scopes`, or to everything that was still off.

    With `only` it returned to just those points, and `scopes` merely name them.
    """
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        old = unchanged(connection, original)
        if at > change.at + CLOCK_TOLERANCE:
            raise Refusal(_("This time is in the future."), "end")
        named = [(scope, set(points.in_scope(connection, scope, day_of(at)))) for scope in scopes]
        parts = []
        for stage, ids in stage_points.parts_of(connection, old):
            back = set()
            if _is_off(stage, at) and (stage.end is None or stage.end > change.at):
                back = set(ids) if only is None else set(ids).intersection(only)
                if named and only is None:
                    back &= set().union(*(there for _scope, there in named))
            if back and stage.by_plan:
                stage = plans.started(stage, stage.start)
            parts += _ended(StagePoints(stage, ids), back, at, named)
        if all(part.stage.end != at or part.stage in old.stages for part in parts):
            raise Refusal(_("Nothing chosen was without supply at that time."), "end")
        rewrite_parts(change, old, parts, "restored")


def still_off(register: Register, outage_id: int) -> Branch:
    """The tree of what can be restored."""
    now, today = register.when()
    with register.read() as connection:
        parts = stage_points.parts_of(connection, stored(connection, outage_id))
        point_ids = set().union(*(ids for stage, ids in parts if _is_off(stage, now + 1)))
        off = points.as_on(connection, point_ids, today)
        dependent = points.dependent_ids(connection, today) & point_ids
        listed = [point.id for point in off if len(off) <= _MOST_LISTED or not point.station or point.id in dependent]
        contracts = {point.id: contract for point, contract in points.named(connection, listed, today).values()}
    return network.tree_of(off, contracts)
