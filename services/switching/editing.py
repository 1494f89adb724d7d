"""Changing the network's connections, from a day or as a correction."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from models.errors import Problem, Refusal
from models.inputs.datasets.network import EDGE_FIELDS
from models.results.points import Level
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import FOREVER, ONE_DAY, day_of, day_start
from models.rules.network import Grid, Network, Supply, key, node_name
from models.rules.records import Edge, Outage, Scope
from models.store import areas, switching
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import formats
from resources.i18n import _, n_
from services import forms
from services.register.change import Change
from services.register.register import Register
from services.switching import deriving


class Fault(NamedTuple):
    edge: Edge | None
    problem: Problem


def connection_of(edge: Edge) -> object:
    """What it joins and how, whatever its days, direction and spelling."""
    return frozenset(map(key, edge[:2])), key(edge.switch), edge.normally_open


def spelt(edge: Edge, names: areas.Names) -> Edge:
    """A station goes by its present name, also before a circuit."""

    def node(name: str) -> str:
        for station, slash, circuit in ((name, "", ""), name.rpartition("/")):
            if area := names.find(Level.STATION, station):
                return area.name + slash + getattr(names.find(Level.CIRCUIT, circuit, area.name), "name", circuit)
        return name

    return edge._replace(from_node=node(edge.from_node), to_node=node(edge.to_node))


def _cut(edge: Edge, since: date | None) -> list[Edge]:
    """What is left of it before that day."""
    if since is None or (edge.first_day or date.min) >= since:
        return []
    return [edge._replace(last_day=min(edge.last_day or date.max, since - ONE_DAY))]


def laid_over(stored: Sequence[Edge], whole: Sequence[Edge], since: date | None) -> list[Edge]:
    """All edges, once `whole` is the network from that day on."""
    wanted = Counter(map(connection_of, whole))
    edges = []
    for edge in stored:
        lasts = edge.last_day is None and (edge.first_day or date.min) <= (since or date.min)
        if lasts and wanted[connection_of(edge)]:
            wanted[connection_of(edge)] -= 1
            edges.append(edge)
        else:
            edges += _cut(edge, since)
    for edge in whole:
        if wanted[connection_of(edge)]:
            wanted[connection_of(edge)] -= 1
            edges.append(edge._replace(first_day=since))
    return edges


def _faults_of_edges(grid: Grid) -> Iterator[Fault]:
    seen: set[str] = set()
    for edge, (one, other) in zip(grid.edges, grid.ends, strict=True):
        if one == other:
            yield Fault(edge, Problem(_("A node cannot be connected to itself."), "to_node", value=edge.to_node))
        elif key(edge.switch) in seen:
            yield Fault(edge, Problem(_("Another connection has a switch of this name."), "switch", value=edge.switch))
        elif edge.normally_open and not edge.switch:
            yield Fault(edge, Problem(_("A connection with no switch cannot be open."), "normally_open"))
        if edge.switch:
            seen.add(key(edge.switch))


def _unfed(connection: Connection, grid: Grid, day: date) -> Iterator[Fault]:
    if dark := Supply(grid, {}).dark:
        carriers = {grid.carrier(station, circuit) for _line, station, circuit in areas.point_counts(connection, day)}
        for node in sorted(dark.intersection(grid.nodes[key(node_name(area))] for area in carriers if area)):
            message = _("{node} has points, and no supply in the normal state.", node=grid.names[node])
            yield Fault(grid.edges[grid.touching[node][0]], Problem(message, "to_node"))


def faults(connection: Connection, edges: Sequence[Edge], since: date | None, today: date) -> Iterator[Fault]:
    """Of each state of the network from that day on."""
    network = Network(edges)
    days: list[date | None] = [since, *(day for day in network.days if day > (since or date.min)), None]
    for first, following in pairwise(days):
        last = following - ONE_DAY if following else max(today, first or today)
        grid = network.on(last)
        yield from list(_faults_of_edges(grid)) or _unfed(connection, grid, last)
        span = (day_start(first) if first else -FOREVER, day_start(following) if following else FOREVER)
        for switch, at in switching.first_operated(connection, *span).items():
            if key(switch) not in grid.switches:
                message = _(
                    "{switch} was operated on {time}, so the network must have it then. Change it from a later day.",
                    switch=switch,
                    time=formats.moment(at),
                )
                yield Fault(None, Problem(message))


def store(change: Change, stored: Sequence[Edge], edges: Sequence[Edge], since: date | None) -> list[Outage]:
    """Puts faultless `edges` in place of the `stored` ones. Gives the outages that this changes."""
    connection = change.connection
    kept = {edge.id: edge for edge in edges if edge.id}
    for old in stored:
        if (new := kept.get(old.id)) != old:
            stored_facts.put(connection, new) if new else stored_facts.remove(connection, old)
            change.log_record(old, new)
    added = [edge for edge in edges if not edge.id]
    for edge, edge_id in zip(added, stored_facts.add(connection, added, change.batch_id), strict=True):
        change.log_record(None, edge._replace(id=edge_id))
    first = min(switching.first_operated(connection, -FOREVER, FOREVER).values(), default=None)
    if first is None or (since and since > day_of(change.at)):
        return []
    return deriving.derive(change, max(first, day_start(since)) if since else first, rehang=True)


def _store_typed(change: Change, stored: Sequence[Edge], edges: Sequence[Edge], since: date | None) -> None:
    if found := [fault.problem for fault in faults(change.connection, edges, since, day_of(change.at))]:
        raise Refusal(found)
    if moved := store(change, stored, edges, since):
        text = n_(
            "This changes who was without supply in {count} outage: {numbers}.",
            "This changes who was without supply in {count} outages: {numbers}.",
            len(moved),
            numbers=formats.first_few([outage.number for outage in moved]),
        )
        change.ask(Question(text))


def is_in_use(register: Register) -> bool:
    """Until something is switched, the network is only being drawn: a change needs no day and no reason."""
    with register.read() as connection:
        return bool(switching.latest_before(connection, FOREVER))


def edges_of(register: Register) -> list[Edge]:
    with register.read() as connection:
        return switching.edges(connection)


def save(
    register: Register, old: Edge | None, texts: Mapping[str, str] | None, since: date | None = None, reason: str = ""
) -> None:
    """Adds or changes a connection, or with no `texts` removes it: from the day `since`, or else as a correction."""
    with register.write(Role.DISPATCHER, reason) as change:
        stored = switching.edges(change.connection)
        if old and old not in stored:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        if since is None and switching.latest_before(change.connection, FOREVER):
            change.need_reason()
        days = (old.first_day, old.last_day) if old else (None, None)
        if since and since > (days[1] or since):
            raise Refusal(_("This connection ended on {day}.", day=formats.day(days[1])), "since")
        first = max(filter(None, (since, days[0])), default=None)
        edges = [*(edge for edge in stored if edge != old), *(_cut(old, since) if old else ())]
        if texts is not None:
            new = Edge(**forms.parse(EDGE_FIELDS, texts), first_day=first, last_day=days[1])
            edge_id = old.id if old and not _cut(old, since) else 0
            edges.append(spelt(new, areas.Names(change.connection))._replace(id=edge_id))
        _store_typed(change, stored, edges, first)


def start_from_areas(register: Register) -> None:
    """Each line gets a source and a switch of its name, and each station hangs directly on its line."""
    with register.write(Role.DISPATCHER) as change:
        if switching.has_network(change.connection):
            raise Refusal(_("Someone else has changed this record in the meantime."))
        locations = sorted(areas.point_counts(change.connection, day_of(change.at)))
        lines = {station: line for line, station, _circuit in locations if station}
        if not lines:
            raise Refusal(_("No point names its station. Import the points first, or import the network."))
        busbars = {line: f"{line} (linia)" if key(line) in map(key, lines) else line for line in lines.values() if line}
        edges = [Edge("", busbar, line) for line, busbar in busbars.items()]
        edges += [Edge(busbars.get(line, ""), station) for station, line in lines.items()]
        _store_typed(change, (), edges, None)


def lacking(grid: Grid, point_counts: Mapping[areas.Location, int]) -> Counter[Scope]:
    """By station, how many points hang on no node, or on one that has no supply in the normal state."""
    dark = Supply(grid, {}).dark
    counts: Counter[Scope] = Counter()
    for (_line, station, circuit), count in point_counts.items():
        if (area := grid.carrier(station, circuit)) is None or grid.nodes[key(node_name(area))] in dark:
            counts[Scope(station=station)] += count
    return counts
