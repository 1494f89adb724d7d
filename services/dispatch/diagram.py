"""The network as it stands now, with its points and calls, and what its connections suggest."""

from collections import Counter
from collections.abc import Iterable, Mapping

from models.errors import Refusal
from models.results.calls import CallEntry, CallState
from models.results.network import Diagram, Load, Step, Suspect
from models.results.outages import OpenOutage
from models.results.points import Place
from models.rules import switch_advice
from models.rules.calendar import DAY
from models.rules.network import Grid, Supply, key, node_name
from models.rules.records import Scope
from models.store import areas, points, switching
from models.store import calls as stored_calls
from models.store.areas import Location, location_of
from models.store.database import Connection
from presentation import diagram, formats
from resources.i18n import _
from services.dispatch import calls, open_outages
from services.register.register import Register, When
from services.switching import editing, state

_MOST_SUSPECTS, _MOST_UNDESCRIBED = 4, 30
_POINTS_PER_CALLER, _ENOUGH_CALLERS = 100, 10
_DESCRIBED_WITHIN = 62 * DAY


def _node(grid: Grid, station: str, circuit: str) -> int | None:
    area = grid.carrier(station, circuit)
    return area and grid.nodes[key(node_name(area))]


def _loads(
    connection: Connection, grid: Grid, counts: Mapping[Location, int], running: Iterable[OpenOutage], when: When
) -> dict[int, Load]:
    off_ids = open_outages.points_surely_off(running)
    off = points.as_on(connection, off_ids, when.today)
    dependent = points.dependent_ids(connection, when.today)
    locations = (
        counts,
        Counter(map(location_of, off)),
        Counter(location_of(point) for point in off if point.id in dependent),
    )
    sums: dict[Scope, list[int]] = {}
    for at, by_location in enumerate(locations):
        for (_line, station, circuit), count in by_location.items():
            if area := grid.carrier(station, circuit):
                sums.setdefault(area, [0, 0, 0])[at] += count
    return {grid.nodes[key(node_name(area))]: Load(area, *figures) for area, figures in sums.items()}


def _calls_by_node(connection: Connection, grid: Grid, when: When) -> list[tuple[int, CallEntry]]:
    """Those that still wait for supply."""
    entries = calls.states_of(connection, stored_calls.not_closed(connection), when)
    waiting = [entry for entry in entries if entry.point and entry.state != CallState.CALL_BACK]
    point_ids = {entry.call.point_id or 0 for entry in waiting}
    placed = points.as_on(connection, point_ids, when.today) if waiting else ()
    nodes = {point.id: _node(grid, point.station, point.circuit) for point in placed}
    return [(node, entry) for entry in waiting if (node := nodes[entry.call.point_id or 0])]


def _suspects(
    connection: Connection, supply: Supply, by_node: Iterable[tuple[int, CallEntry]], when: When
) -> list[Suspect]:
    """The more points a switch cuts off, the more callers it takes to suspect it."""
    unexplained = [(node, entry) for node, entry in by_node if calls.is_evidence(entry, when.now)]
    if not unexplained:
        return []
    counts = Counter(node for node, _entry in unexplained)
    hanging: Counter[int | None] = Counter()
    for (_line, station, circuit), count in areas.point_counts(connection, when.today).items():
        hanging[_node(supply.grid, station, circuit)] += count
    suspects = []
    for edge, count in switch_advice.explaining(supply, counts):
        behind = supply.operate(edge, False)
        supply.operate(edge, True)
        entries, cut = [entry for node, entry in unexplained if node in behind], sum(hanging[node] for node in behind)
        if len({entry.call.point_id for entry in entries}) >= min(cut / _POINTS_PER_CALLER, _ENOUGH_CALLERS):
            switch, first = supply.grid.edges[edge].switch, min(entry.off_since for entry in entries)
            suspects.append(Suspect(switch, count, len(unexplained), first, len(behind & counts.keys()), cut))
        if len(suspects) == _MOST_SUSPECTS:
            break
    return suspects


def suspect(register: Register) -> Suspect | None:
    """The switch that explains most of the calls that no outage does, if they come from several nodes."""
    when = register.when()
    with register.read() as connection:
        if len(stored_calls.not_closed(connection)) < calls.FEWEST_POINTS or not switching.has_network(connection):
            return None
        supply = state.supply_at(connection, state.network_of(connection), when.now)
        suspects = _suspects(connection, supply, _calls_by_node(connection, supply.grid, when), when)
    return next((found for found in suspects if found.nodes > 1), None)


def present(register: Register) -> Diagram:
    when = register.when()
    with register.read() as connection:
        if not switching.has_network(connection):
            return Diagram()
        supply, abnormal = state.standing(connection, state.network_of(connection), when.now)
        grid = supply.grid
        by_node = _calls_by_node(connection, grid, when)
        suspects = _suspects(connection, supply, by_node, when)
        counts = areas.point_counts(connection, when.today)
        running = open_outages.at(connection, when)
        loads, lacking = _loads(connection, grid, counts, running, when), editing.lacking(grid, counts)
        undescribed = switching.outages_without_cause(connection, when.now - _DESCRIBED_WITHIN, _MOST_UNDESCRIBED)
    for node, count in Counter(node for node, _entry in by_node).items():
        loads[node] = loads.get(node, Load())._replace(calls=count)
    return Diagram(
        edges=grid.edges,
        names=grid.names,
        spots=diagram.spots(grid),
        closed=frozenset(supply.closed),
        dark=frozenset(supply.dark),
        loads=loads,
        abnormal=abnormal,
        suspects=suspects,
        unconnected=[Place(area, count) for area, count in sorted(lacking.items())],
        undescribed=sorted(undescribed, key=lambda outage: -outage.start),
        unconfirmed=[entry for entry in running if entry.by_plan],
    )


def isolation(register: Register, node: str) -> list[Step]:
    """Steps that isolate a node's section and feed the rest, timed now."""
    when = register.when()
    with register.read() as connection:
        supply = state.supply_at(connection, state.network_of(connection), when.now)
        grid = supply.grid
        loaded = _loads(
            connection, grid, areas.point_counts(connection, when.today), open_outages.at(connection, when), when
        )
    if key(node) not in grid.nodes:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    moves = switch_advice.isolating(supply, grid.nodes[key(node)], loaded)
    if moves is None:
        raise Refusal(_("No switch stands between {node} and its source.", node=node))
    if not moves:
        raise Refusal(_("{node} is isolated already, and nothing around it can be fed another way.", node=node))
    return [Step(formats.to_minute(when.now), grid.edges[edge].switch, closed) for edge, closed in moves]
