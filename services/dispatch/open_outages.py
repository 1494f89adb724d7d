"""The outages that are under way, or that stand by their plan although its time has come."""

from collections.abc import Iterable

from models.results.outages import Work
from models.results.shift import OpenOutage
from models.rules import plans
from models.rules.records import Stage
from models.store import outages, points, shift
from models.store.database import Connection
from services.register.register import Register, When


def expected_return(stages: Iterable[Stage]) -> int | None:
    """Of all of them; unknown if any one's is."""
    times = [plans.expected_return(each) for each in stages]
    return None if None in times else max(filter(None, times), default=None)


def is_open(stage: Stage, now: int) -> bool:
    return stage.under_way(now) or (stage.by_plan and stage.start <= now)


def at(connection: Connection, when: When) -> list[OpenOutage]:
    """Those that have customers who depend on supply come first, and then the oldest."""
    now = when.now
    candidates = {each.id: each for each in (*outages.unfinished(connection, now), *outages.unconfirmed(connection))}
    stages = [
        each for outage in candidates.values() if not outage.cancelled for each in outage.stages if is_open(each, now)
    ]
    members = dict(zip(stages, outages.members(connection, stages), strict=True))
    dependent = points.dependent_ids(connection, when.today) if stages else set()
    work = shift.work_on(connection, candidates)
    found = []
    for outage in candidates.values():
        if own := [each for each in outage.stages if each in members]:
            off = frozenset().union(*(members[each] for each in own if each.under_way(now)))
            entry = OpenOutage(
                outage=outage,
                stages=own,
                point_ids=off,
                dependent=len(off & dependent),
                expected_return=expected_return(own),
                is_unconfirmed=any(each.by_plan for each in own),
                is_overrun=any(plans.overrun(each, now) for each in own),
                work=work.get(outage.id, Work()),
            )
            found.append(entry)
    return sorted(found, key=lambda each: (not each.dependent, each.start))


def listed(register: Register) -> list[OpenOutage]:
    with register.read() as connection:
        return at(connection, register.when())


def points_off(found: Iterable[OpenOutage]) -> frozenset[int]:
    """Each once, though it be in several outages."""
    return frozenset().union(*(each.point_ids for each in found))
