"""Which points hang on which node, and who has supply at an instant or would have after some operations."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import accumulate

from more_itertools import map_reduce

from models.errors import Problem, Refusal
from models.results.network import Reach, SupplyState, SwitchState
from models.results.points import Place
from models.rules.calendar import day_of
from models.rules.contracts import place_on
from models.rules.network import Grid, Network, Supply, key, node_name
from models.rules.records import FormerPlace, Point, Scope
from models.store import facts as stored_facts
from models.store import points, switching
from models.store.database import Connection
from models.text import natural_key
from resources.i18n import _
from services.register.register import Register


def network_of(connection: Connection) -> Network:
    return Network(switching.edges(connection))


def has_network(register: Register) -> bool:
    with register.read() as connection:
        return switching.has_network(connection)


def _stations_of(node: str) -> Iterable[str]:
    """A station's name may itself hold a slash."""
    return accumulate(node.split("/"), "{}/{}".format)


class Hanging:
    """The points on some nodes, on any day. Nodes go by their keys."""

    def __init__(self, connection: Connection, network: Network, nodes: Collection[str]) -> None:
        self._network = network
        self._known: dict[tuple[str, Grid], dict[Scope, list[int]]] = {}
        wanted = {station for node in nodes for station in _stations_of(node)}
        stations = [name for name in switching.stations(connection) if key(name) in wanted] if wanted else []
        self._former = map_reduce(stored_facts.load(connection, FormerPlace), lambda place: place.point_id)
        self._steady: dict[str, dict[tuple[str, str], list[int]]] = {}
        for point_id, station, circuit in switching.places_on(connection, stations):
            if point_id not in self._former:
                self._steady.setdefault(key(station), {}).setdefault((station, circuit), []).append(point_id)
        self._moved: dict[str, list[Point]] = {}
        for point in stored_facts.having(connection, Point, "id", self._former):
            for station in {key(point.station), *(key(place.station) for place in self._former[point.id])}:
                self._moved.setdefault(station, []).append(point)

    def on(self, node: str, day: date) -> dict[Scope, list[int]]:
        grid = self._network.on(day)
        if (node, grid) not in self._known or not self._moved.keys().isdisjoint(_stations_of(node)):
            self._known[node, grid] = self._find(node, grid, day)
        return self._known[node, grid]

    def _find(self, node: str, grid: Grid, day: date) -> dict[Scope, list[int]]:
        hanging: dict[Scope, set[int]] = {}
        for station in _stations_of(node):
            moved = (place_on(point, self._former[point.id], day) for point in self._moved.get(station, ()))
            groups = [*self._steady.get(station, {}).items(), *(((p.station, p.circuit), [p.id]) for p in moved)]
            for location, point_ids in groups:
                if (area := grid.carrier(*location)) and key(node_name(area)) == node:
                    hanging.setdefault(area, set()).update(point_ids)
        return {area: sorted(point_ids) for area, point_ids in hanging.items()}


def reach(connection: Connection, network: Network, nodes: Iterable[int], day: date) -> Reach:
    keys = [network.on(day).keys[node] for node in nodes]
    hanging = Hanging(connection, network, keys)
    by_area = {area: point_ids for node in keys for area, point_ids in hanging.on(node, day).items()}
    served = {point_id for point_id, _use in points.annual_use(connection, set().union(*by_area.values()), day)}
    areas = [Place(area, count) for area, ids in by_area.items() if (count := len(served.intersection(ids)))]
    dependent = points.named(connection, points.dependent_ids(connection, day) & served, day)
    areas.sort(key=lambda place: natural_key(node_name(place.scope)))
    return Reach(areas, list(dependent.values()), frozenset(served))


def supply_at(connection: Connection, network: Network, at: int) -> Supply:
    """After the operations of that instant."""
    return network.supply(switching.latest_before(connection, at + 1), at)


def edge_of(grid: Grid, switch: str) -> int:
    if (edge := grid.switches.get(key(switch))) is None:
        raise Refusal([Problem(_("The network has no such switch on that day."), "switch", value=switch)])
    return edge


def states(supply: Supply, since: dict[int, int]) -> list[SwitchState]:
    """Of the switches that are out of their normal state."""
    edges = supply.grid.edges
    listed = (SwitchState(edges[edge].switch, edge in supply.closed, since.get(edge)) for edge in supply.abnormal())
    return sorted(listed, key=lambda state: natural_key(state.name))


def standing(connection: Connection, network: Network, at: int) -> tuple[Supply, list[SwitchState]]:
    latest = switching.latest_before(connection, at + 1)
    supply = network.supply(latest, at)
    return supply, states(supply, {edge: operation.at for edge, operation in network.in_force(latest, at).items()})


def abnormal(connection: Connection, at: int) -> list[SwitchState]:
    return standing(connection, network_of(connection), at)[1]


def supply(register: Register, at: int | None, opened: Sequence[str] = (), closed: Sequence[str] = ()) -> SupplyState:
    """Who is without supply by switching, or would be after these operations."""
    at = register.clock() if at is None else at
    if both := [switch for switch in opened if key(switch) in map(key, closed)]:
        raise Refusal([Problem(_("A switch cannot be both opened and closed."), "switch", value=both[0])])
    with register.read() as connection:
        network = network_of(connection)
        state = supply_at(connection, network, at)
        for switch in (*opened, *closed):
            state.operate(edge_of(state.grid, switch), switch in closed)
        off = reach(connection, network, state.dark, day_of(at)).point_ids
        return SupplyState(list(points.named(connection, off, day_of(at)).values()), states(state, {}))
