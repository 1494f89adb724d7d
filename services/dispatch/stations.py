"""An outage station by station."""

from collections import Counter
from collections.abc import Sequence

from models.results.shift import StationState
from models.rules import plans
from models.rules.calendar import day_of
from models.rules.records import Outage, Point, Scope, Stage
from models.store import calls, points
from models.store.database import Connection
from models.text import natural_key
from services.dispatch import calls as call_states
from services.dispatch import generators
from services.recording import stage_points
from services.recording.outages import stored
from services.register.register import Register, When


def _scope(stage: Stage, point: Point) -> Scope:
    if stage.scope.station:
        return stage.scope
    if point.station:
        return Scope(station=point.station)
    return stage.scope if stage.scope.line else Scope(point.ppe)


def _grouped(connection: Connection, outage: Outage, now: int) -> list[StationState]:
    """With only their times and points: the dark ones first, and the latest first at each place."""
    parts = stage_points.parts_of(connection, outage)
    point_ids = set().union(*(part.point_ids for part in parts))
    placed = {point.id: point for point in points.as_on(connection, point_ids, day_of(outage.start))}
    groups: dict[tuple[Scope, int, int | None, int | None, bool, bool], set[int]] = {}
    for stage, members in parts:
        is_dark = stage.under_way(now) and not outage.cancelled
        times = (stage.start, stage.end, plans.expected_return(stage) if is_dark else None, stage.by_plan, is_dark)
        for point_id in members:
            groups.setdefault((_scope(stage, placed[point_id]), *times), set()).add(point_id)
    states = [StationState(*key, point_ids=tuple(sorted(members))) for key, members in groups.items()]
    return sorted(states, key=lambda state: (not state.is_dark, natural_key(" ".join(state.scope)), -state.start))


def of_outages(connection: Connection, listed: Sequence[Outage], when: When) -> dict[int, list[StationState]]:
    """By outage. Among the dark ones, those with customers who depend on supply come first."""
    dependent = points.dependent_ids(connection, when.today)
    open_calls = call_states.states_of(connection, calls.not_closed(connection), when)
    called = Counter((entry.outage_id, entry.call.point_id) for entry in open_calls)
    running = {
        (generator.outage_id, generator.station): generator for generator in generators.running(connection, when)
    }
    by_outage = {}
    for outage in listed:
        grouped = _grouped(connection, outage, when.now)
        singles = [state.point_ids[0] for state in grouped if len(state.point_ids) == 1]
        named = points.named(connection, singles, day_of(outage.start))
        ended = sorted((state.scope.station, state.end) for state in grouped if state.end and not state.by_plan)
        last_back = dict(ended)
        states = []
        for state in grouped:
            station, point_ids = state.scope.station, state.point_ids
            is_last_back = state.end is not None and state.end == last_back.get(station)
            states.append(
                state._replace(
                    contract=named[point_ids[0]].contract if len(point_ids) == 1 else None,
                    dependent=len(dependent.intersection(point_ids)),
                    calls=sum(called.pop((outage.id, point_id), 0) for point_id in point_ids),
                    generator=running.get((outage.id, station)) if is_last_back else None,
                )
            )
        by_outage[outage.id] = sorted(
            states, key=lambda state: (not state.is_dark, not (state.is_dark and state.dependent), not state.generator)
        )
    return by_outage


def of_outage(register: Register, outage_id: int) -> list[StationState]:
    with register.read() as connection:
        return of_outages(connection, [stored(connection, outage_id)], register.when())[outage_id]
