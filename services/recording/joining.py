"""Lets points that the register learned of late join the outages of their line, station or circuit."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from models.roles import Role
from models.rules.calendar import day_of
from models.rules.contracts import contract_on
from models.rules.records import Outage, Scope, Stage
from models.store import outages
from models.store.database import Connection
from services.recording import timelines
from services.recording.outages import rewrite, years_of
from services.recording.timelines import PointTimeline
from services.register.change import Change
from services.register.register import Register


class Joining(NamedTuple):
    outage: Outage
    members: list[list[int]]
    """Of each stage, with the points that join."""
    point_ids: set[int]


def _width(scope: Scope) -> int:
    if scope.line:
        return 2
    return 0 if scope.circuit else 1


def _lies_on(timeline: PointTimeline, stage: Stage) -> bool:
    day = day_of(stage.start)
    return stage.scope in timeline.place_on(day).areas and contract_on(timeline.contracts, day) is not None


def _stages_to_join(timeline: PointTimeline, stages: Sequence[Stage], members: Sequence[set[int]]) -> list[int]:
    """Where the point's part got its supply back before the rest, it goes with that part alone."""
    fitting = [at for at, stage in enumerate(stages) if _lies_on(timeline, stage)]

    def was_taken_out_of(wide: int) -> bool:
        return any(
            _width(stages[at].scope) < _width(stages[wide].scope)
            and stages[at].start == stages[wide].start
            and members[at].isdisjoint(members[wide])
            for at in fitting
        )

    return [at for at in fitting if not was_taken_out_of(at)]


def missed(connection: Connection, timelines: Iterable[PointTimeline]) -> list[Joining]:
    """The outages of these points' areas, within their contracts, that they are not part of."""
    by_area: dict[Scope, list[PointTimeline]] = {}
    for timeline in timelines:
        for scope in {scope for point, _contract in timeline.periods() for scope in point.areas if any(scope)}:
            by_area.setdefault(scope, []).append(timeline)
    joinings = []
    for outage in outages.on_areas(connection, (place.line for place in by_area), (place.station for place in by_area)):
        nearby = {
            point_timeline.point.id: point_timeline
            for stage in outage.stages
            for point_timeline in by_area.get(stage.scope, ())
        }
        if not nearby:
            continue
        members = [set(ids) for ids in outages.members(connection, outage.stages)]
        joining = Joining(outage, [sorted(member) for member in members], set())
        for point_id in sorted(nearby.keys() - set().union(*members)):
            for at in _stages_to_join(nearby[point_id], outage.stages, members):
                joining.members[at].append(point_id)
                joining.point_ids.add(point_id)
        if joining.point_ids:
            joinings.append(joining)
    return joinings


def join(change: Change, joinings: Iterable[Joining]) -> None:
    for joining in joinings:
        change.touches(years_of(joining.outage.stages))
        rewrite(change, joining.outage, joining.outage, joining.members, "joined")


def missed_by(register: Register, point_id: int) -> list[Outage]:
    with register.read() as connection:
        return [joining.outage for joining in missed(connection, [timelines.of_point_id(connection, point_id)])]


def join_point(register: Register, point_id: int, reason: str = "") -> int:
    """Gives how many outages it has joined. It changes the log, so it is a dispatcher's work."""
    with register.write(Role.DISPATCHER, reason) as change:
        joinings = missed(change.connection, [timelines.of_point_id(change.connection, point_id)])
        join(change, joinings)
    return len(joinings)
