"""Recording that supply has returned, to everything or to a part."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from models.errors import Refusal
from models.results.points import Place
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Outage, Point, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages, points
from models.text import sort_key
from resources.i18n import _
from services.recording.outages import CLOCK_TOLERANCE, rewrite, stored, unchanged
from services.register.register import Register

_MOST_LISTED = 300
"""With more points off than this, those on a station are not listed one by one."""


def _is_off(stage: Stage, at: int) -> bool:
    return stage.start < at and (stage.end is None or stage.end > at)


def restore(register: Register, original: Outage, at: int, scopes: Sequence[Scope] = (), reason: str = "") -> None:
    """Supply returned at `at`: to `scopes`, or to everything that was still off."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        old = unchanged(connection, original)
        if at > change.at + CLOCK_TOLERANCE:
            raise Refusal(_("This time is in the future."), "end")
        parts = [(scope, set(points.in_scope(connection, scope, day_of(at)))) for scope in scopes]
        stages: list[tuple[Stage, list[int]]] = []
        for stage, ids in zip(old.stages, outages.members(connection, old.stages), strict=True):
            if _is_off(stage, at) and (stage.end is None or stage.end > change.at):
                for scope, part in parts or [(stage.scope, set(ids))]:
                    if back := [each for each in ids if each in part]:
                        stages.append((stage._replace(end=at, scope=scope), back))
                        ids = [each for each in ids if each not in part]
            if ids:
                stages.append((stage, ids))
        new = replace(old, stages=tuple(stage for stage, _ids in stages))
        if new == old:
            raise Refusal(_("Nothing chosen was without supply at that time."), "end")
        rewrite(change, old, new, [ids for _stage, ids in stages], "restored")


def still_off(register: Register, outage_id: int) -> list[Place]:
    """The parts that can be restored apart."""
    now, today = register.when()
    with register.read() as connection:
        stages = [each for each in stored(connection, outage_id).stages if _is_off(each, now + 1)]
        off = stored_facts.having(connection, Point, "id", set().union(*outages.members(connection, stages)))
        listed = [each.id for each in off if len(off) <= _MOST_LISTED or not each.station]
        singles = points.named(connection, listed, today).values()
    counts = Counter(scope for point in off for scope in point.areas)
    areas = [Place(scope, count) for scope, count in counts.items() if any(scope) and count < len(off)]
    areas.sort(key=lambda each: (not each.scope.line, sort_key(" ".join(each.scope))))
    return [*areas, *(Place(Scope(point.ppe), 1, contract) for point, contract in singles)]
