"""Who has supply, from the network's connections and its switches, and the times without it.

A node has supply while a path of closed connections leads to a source. Names match whatever their case and spacing.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, cached_property, lru_cache
from heapq import merge
from itertools import pairwise
from typing import NamedTuple

import rustworkx
from more_itertools import map_reduce

from models.rules.calendar import ONE_DAY, day_of, day_start
from models.rules.records import Edge, Operation, Scope
from models.text import name_key

SOURCE = 0
"""The one node that stands for every source."""
key = lru_cache(maxsize=200_000)(name_key)


def node_name(scope: Scope) -> str:
    return f"{scope.station}/{scope.circuit}" if scope.circuit else scope.station


class Grid:
    """The network of one day. Its nodes and edges go by their positions."""

    def __init__(self, edges: tuple[Edge, ...]) -> None:
        self.edges = edges
        self.names = [""]
        self.nodes = {"": SOURCE}
        for name in (name for edge in edges for name in (edge.from_node, edge.to_node)):
            if self.nodes.setdefault(key(name), len(self.names)) == len(self.names):
                self.names.append(name)
        self.keys = list(self.nodes)
        self.ends = [(self.nodes[key(edge.from_node)], self.nodes[key(edge.to_node)]) for edge in edges]
        self.switches = {key(edge.switch): at for at, edge in enumerate(edges) if edge.switch}
        self.carrier = cache(self._carrier)

    def _carrier(self, station: str, circuit: str) -> Scope | None:
        """The area whose node a point hangs on: its circuit if that is a node, and else its station."""
        areas = (Scope(station=station, circuit=circuit), Scope(station=station)) if station else ()
        return next((area for area in areas if key(node_name(area)) in self.nodes), None)

    @cached_property
    def touching(self) -> list[list[int]]:
        """Each node's edges."""
        edges: list[list[int]] = [[] for _name in self.names]
        for edge, ends in enumerate(self.ends):
            for node in ends:
                edges[node].append(edge)
        return edges

    def across(self, edge: int, node: int) -> int:
        return sum(self.ends[edge]) - node


_grid = lru_cache(maxsize=8)(Grid)


class Supply:
    """A grid with its switches in some state."""

    def __init__(self, grid: Grid, operated: Mapping[int, bool]) -> None:
        """`operated` says, by edge, whether it is closed. The others are in their normal state."""
        self.grid = grid
        self._graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
        self._graph.add_nodes_from(range(len(grid.names)))
        closed = [at for at, edge in enumerate(grid.edges) if operated.get(at, not edge.normally_open)]
        indices = self._graph.add_edges_from_no_data([grid.ends[at] for at in closed])
        self.closed = dict(zip(closed, indices, strict=True))
        self.dark = set(range(len(grid.names))) - self.joined_to(SOURCE)

    def joined_to(self, node: int) -> set[int]:
        return rustworkx.node_connected_component(self._graph, node)

    def operate(self, edge: int, closed: bool) -> set[int]:
        """Gives the nodes that lose or regain supply by it. Only the part around the switch is searched."""
        if closed == (edge in self.closed):
            return set()
        ends = self.grid.ends[edge]
        dark_ends = self.dark.intersection(ends)
        if closed:
            regained = self.joined_to(dark_ends.pop()) if len(dark_ends) == 1 else set()
            self.closed[edge] = self._graph.add_edge(*ends, None)
            self.dark -= regained
            return regained
        self._graph.remove_edge_from_index(self.closed.pop(edge))
        for node in () if dark_ends else reversed(ends):
            if node != SOURCE and not rustworkx.has_path(self._graph, node, SOURCE):
                self.dark |= (lost := self.joined_to(node))
                return lost
        return set()

    def would_close_ring(self, edge: int) -> bool:
        """Or join two sources."""
        return edge not in self.closed and self.dark.isdisjoint(self.grid.ends[edge])

    def route(self, edge: int) -> set[int]:
        """The nodes that closing it bears on: at a dark end all that is joined, at a live one the way to its source."""
        nodes = set()
        for end in self.grid.ends[edge]:
            if end in self.dark:
                nodes |= self.joined_to(end)
            elif end != SOURCE:
                nodes.update(rustworkx.dijkstra_shortest_paths(self._graph, end, SOURCE)[SOURCE])
        return nodes - {SOURCE}

    def fed_by(self, edge: int) -> set[int]:
        """The nodes whose only supply is through it."""
        if edge not in self.closed:
            return set()
        behind = self.operate(edge, False)
        self.operate(edge, True)
        return behind

    def abnormal(self) -> list[int]:
        return [at for at in self.grid.switches.values() if self.grid.edges[at].normally_open == (at in self.closed)]


class Network:
    """All its days."""

    def __init__(self, edges: Sequence[Edge]) -> None:
        self.edges = edges
        begun = (edge.first_day for edge in edges if edge.first_day)
        self.days = sorted({*begun, *(edge.last_day + ONE_DAY for edge in edges if edge.last_day)})
        """Those on which it changes."""
        self._grids: dict[int, Grid] = {}

    def on(self, day: date) -> Grid:
        version = bisect_right(self.days, day)
        if version not in self._grids:
            edges = (edge for edge in self.edges if edge.holds_on(day)) if self.days else self.edges
            self._grids[version] = _grid(tuple(edges))
        return self._grids[version]

    @cached_property
    def _resets(self) -> dict[str, list[int]]:
        """By switch, when it took a new normal state, which ends what earlier operations did to it."""
        versions = map_reduce(self.edges if self.days else (), lambda edge: key(edge.switch))
        return {
            switch: [
                day_start(new.first_day)
                for old, new in pairwise(sorted(edges, key=lambda edge: edge.first_day or date.min))
                if new.first_day and (old.normally_open, old.last_day) != (new.normally_open, new.first_day - ONE_DAY)
            ]
            for switch, edges in versions.items()
            if switch
        }

    def in_force(self, latest: Iterable[Operation], at: int) -> dict[int, Operation]:
        """By edge. `latest` are each switch's last operation by then."""
        switches = self.on(day_of(at)).switches
        return {
            switches[switch]: operation
            for operation in latest
            if (switch := key(operation.switch)) in switches
            and not any(operation.at < reset <= at for reset in self._resets.get(switch, ()))
        }

    def supply(self, latest: Iterable[Operation], at: int) -> Supply:
        operated = {edge: operation.closed for edge, operation in self.in_force(latest, at).items()}
        return Supply(self.on(day_of(at)), operated)


class Spell(NamedTuple):
    """A node's unbroken time without supply. It belongs to the opening that cut it off, however supply returns."""

    node: str
    opening: int
    start: int
    end: int | None = None


class Replay:
    """Applies operations in order from some instant."""

    def __init__(self, network: Network, since: int, latest: Iterable[Operation], begun: Iterable[Spell] = ()) -> None:
        """`latest` are each switch's last operation before `since`, and `begun` the spells that lasted until then."""
        self._network, self._since = network, since
        self._latest = {key(operation.switch): operation for operation in latest}
        self._supply = network.supply(self._latest.values(), since - 1)
        self._open = {spell.node: spell for spell in begun}

    def _end(self, nodes: Iterable[str], at: int) -> list[Spell]:
        ended = filter(None, [self._open.pop(node, None) for node in nodes])
        return [spell._replace(end=at) for spell in ended if spell.start < at]

    def _operate(self, operation: Operation) -> list[Spell]:
        grid, switch = self._supply.grid, key(operation.switch)
        self._latest[switch] = operation
        nodes = [grid.keys[node] for node in sorted(self._supply.operate(grid.switches[switch], operation.closed))]
        ended = self._end(nodes, operation.at)
        if not operation.closed:
            self._open |= {node: Spell(node, operation.id, operation.at) for node in nodes}
        return ended

    def _change_network(self, at: int) -> list[Spell]:
        """What goes dark by it belongs to the latest opening in force. With other nodes, points may hang elsewhere."""
        before, earlier = self._supply.grid, dict(self._open)
        self._supply = supply = self._network.supply(self._latest.values(), at)
        dark = {supply.grid.keys[node] for node in supply.dark}
        ended = self._end(earlier.keys() - (dark if before.nodes.keys() == supply.grid.nodes.keys() else set()), at)
        in_force = self._network.in_force(self._latest.values(), at)
        for node in sorted(dark - self._open.keys()):
            part = supply.joined_to(supply.grid.nodes[node])
            around = [in_force[edge] for edge in in_force if not part.isdisjoint(supply.grid.ends[edge])]
            cutting = max((operation for operation in around if not operation.closed), default=None)
            if opening := earlier[node].opening if node in earlier else cutting and cutting.id:
                self._open[node] = Spell(node, opening, at)
        return ended

    def spells(self, operations: Iterable[Operation], until: int) -> Iterator[Spell]:
        """`operations` are in order. The network's changes count up to `until`. A spell of no length is dropped."""
        changes = (at for at in map(day_start, self._network.days) if self._since <= at <= until)
        steps: Iterable[int | Operation] = merge(changes, operations, key=lambda step: getattr(step, "at", step))
        for step in steps:
            yield from self._change_network(step) if isinstance(step, int) else self._operate(step)
        yield from self._open.values()
