"""The network's lines, stations and circuits: their tree, what is without supply now, and changes to them."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date

from models.errors import Refusal
from models.inputs import validation
from models.inputs.fields import Field
from models.inputs.shared_fields import CIRCUIT, LINE, STATION
from models.results.outages import OpenOutage
from models.results.points import Area, Branch, Level
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Contract, Point, Scope
from models.store import areas, points, switching
from models.store import facts as stored_facts
from models.store.areas import Location, line_of, location_of
from models.store.database import Connection
from models.text import name_key, natural_key
from presentation import labels
from resources.i18n import N_, _
from services import forms
from services.dispatch import open_outages
from services.recording import fact_changes, planning, timelines
from services.recording.timelines import differing
from services.register.change import Change
from services.register.register import Register


class Tree:
    def __init__(self) -> None:
        self.root = Branch(Scope())
        self._branches: dict[tuple[Scope, ...], Branch] = {}

    def path(self, location: Location) -> list[Branch]:
        """From the root down. Branches that it lacks are added."""
        line, station, circuit = location
        levels = (
            (line, Scope(line=line)),
            (station, Scope(station=station)),
            (circuit, Scope("", "", station, circuit)),
        )
        branches = [self.root]
        scopes: tuple[Scope, ...] = ()
        for scope in (scope for name, scope in levels if name):
            scopes += (scope,)
            if scopes not in self._branches:
                self._branches[scopes] = Branch(scope)
                branches[-1].children.append(self._branches[scopes])
            branches.append(self._branches[scopes])
        return branches

    def in_order(self) -> Branch:
        """Points come after areas, those who depend on supply first."""

        def key(branch: Branch) -> tuple[object, ...]:
            if branch.contract:
                return 2, not branch.dependent, natural_key(branch.contract.address)
            return int(not branch.scope.line), natural_key(" ".join(branch.scope))

        for branch in self.root.walk():
            branch.children.sort(key=key)
        return self.root


def tree_of(placed: Iterable[Point], contracts: Mapping[int, Contract]) -> Branch:
    """All of them are off. Those that have a contract here get a branch of their own."""
    tree = Tree()
    for point in placed:
        path = tree.path(location_of(point))
        contract = contracts.get(point.id)
        if contract:
            path[-1].children.append(Branch(Scope(point.ppe), contract=contract))
            path.append(path[-1].children[-1])
        for branch in path:
            branch.points += 1
            branch.off += 1
            branch.dependent += bool(contract and contract.dependence)
            branch.point_ids.append(point.id)
    return tree.in_order()


def _tree(register: Register) -> Branch:
    when = register.when()
    tree = Tree()
    with register.read() as connection:
        counts = areas.point_counts(connection, when.today)
        records = areas.load(connection)
        off = points.as_on(connection, open_outages.points_surely_off(open_outages.at(connection, when)), when.today)
        dependent = points.dependent_ids(connection, when.today)
    for location, count in counts.items():
        for branch in tree.path(location):
            branch.points += count
    for point in off:
        for branch in tree.path(areas.location_of(point)):
            branch.off += 1
            branch.dependent += point.id in dependent
    lines = {area.name: area.parent for area in records if area.level == Level.STATION}
    lines |= {station: line for line, station, _circuit in counts}
    for scope in {area.scope for area in records} - {branch.scope for branch in tree.root.walk()}:
        tree.path((scope.line or lines.get(scope.station, ""), scope.station, scope.circuit))
    return tree.in_order()


def tree(register: Register) -> Branch:
    return register.remember("network", lambda: _tree(register))


def records(register: Register) -> list[Area]:
    with register.read() as connection:
        return sorted(areas.load(connection), key=lambda area: natural_key(area.name))


def outages_on(register: Register, scope: Scope) -> list[OpenOutage]:
    """The open outages that have any of an area's points off."""
    when = register.when()
    with register.read() as connection:
        there = points.in_scope(connection, scope, when.today)
        return [
            open_outage
            for open_outage in open_outages.at(connection, when)
            if not open_outage.point_ids.isdisjoint(there)
        ]


NAME = Field("name", "", N_("Name"), required=True)
LOCATION_FIELDS = (LINE, STATION, CIRCUIT)


def _record(names: areas.Names, scope: Scope) -> Area:
    level = Level.of(scope)
    area = names.find(level, getattr(scope, level), scope.station)
    if area is None or area.scope != scope:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    return area


def add_area(register: Register, level: Level, name: str, parent: str = "") -> Scope:
    """`parent` is a station's line or a circuit's station."""
    area = Area(level, forms.value(NAME, name), parent)
    with register.write(Role.DISPATCHER) as change:
        if known := areas.Names(change.connection).find(level, area.name, parent):
            raise Refusal(_("The network already has {area}.", area=labels.scope(known.scope)), "name")
        fact_changes.store(change, None, area)
    return area.scope


def _children(connection: Connection, area: Area) -> list[Area]:
    below = {Level.LINE: Level.STATION, Level.STATION: Level.CIRCUIT}.get(area.level)
    return [other for other in areas.load(connection) if other.level == below and other.parent == area.name]


def _former_names(area: Area, *more: str) -> str:
    names = (*area.former_names.splitlines(), *more)
    return "\n".join(dict.fromkeys(name for name in names if name_key(name) != name_key(area.name)))


def _take_over(change: Change, old: Area, name: str) -> None:
    """Whatever lay on `old`, or ever did, lies on the area of that name."""
    connection = change.connection
    names = areas.Names(connection)
    if not switching.rename_nodes(connection, old.scope, name):
        raise Refusal(_("Both are nodes of the network. Remove one's connections first."), "name")
    for child in _children(connection, old):
        twin = names.find(child.level, child.name, name) if child.level == Level.CIRCUIT else None
        if twin and twin != child:
            areas.rename_everywhere(connection, child.scope, twin.name)
            stored_facts.remove(connection, child)
        else:
            stored_facts.put(connection, child._replace(parent=name))
    areas.rename_everywhere(connection, old.scope, name)


def rename_area(register: Register, scope: Scope, name: str, reason: str = "") -> Scope:
    """In the past too. Files that use the former name are still understood."""
    name = forms.value(NAME, name)
    with register.write(Role.DISPATCHER, reason) as change:
        names = areas.Names(change.connection)
        old = _record(names, scope)
        if (other := names.find(old.level, name, old.parent)) and other != old:
            message = _("The network already has {area}. If they are one, merge them.", area=labels.scope(other.scope))
            raise Refusal(message, "name")
        new = old._replace(name=name)
        if new != old:
            _take_over(change, old, name)
            fact_changes.store(change, old, new._replace(former_names=_former_names(new, old.name)))
    return new.scope


def merge_areas(register: Register, scope: Scope, into: str, reason: str) -> Scope:
    """Two records are one area. Past outages keep their points."""
    with register.write(Role.DISPATCHER, reason) as change:
        names = areas.Names(change.connection)
        old = _record(names, scope)
        kept = names.find(old.level, forms.value(NAME, into), old.parent)
        if kept is None or kept == old:
            raise Refusal(_("Choose another from the list."), "name")
        change.need_reason()
        _take_over(change, old, kept.name)
        fact_changes.store(change, old, None)
        former_names = _former_names(kept, old.name, *old.former_names.splitlines())
        fact_changes.store(change, kept, kept._replace(former_names=former_names))
        planning.follow_network(change)
    return kept.scope


def remove_area(register: Register, scope: Scope, reason: str = "") -> None:
    with register.write(Role.DISPATCHER, reason) as change:
        area = _record(areas.Names(change.connection), scope)
        children = _children(change.connection, area)
        if areas.is_used(change.connection, scope) or (children and area.level == Level.LINE):
            raise Refusal(_("Points, stations or outages lie on it, or once did. If it is a double, merge it."))
        for removed in (*children, area):
            fact_changes.store(change, removed, None)


def move_points(
    register: Register, point_ids: Collection[int], texts: Mapping[str, str], since: date | None, reason: str = ""
) -> int:
    """From the day `since`, or else as a correction. An empty field stays, but a station brings its line.

    Outages already logged keep their points. Gives how many points moved.
    """
    typed = forms.parse(LOCATION_FIELDS, texts)
    if not any(typed.values()):
        raise Refusal(_("Give the line, station or circuit to move them to."), "station")
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        if since is None:
            change.need_reason()
        day = since or day_of(change.at)
        names = areas.Names(connection)
        target = names.spell(Scope("", **typed))
        values = {name: getattr(target, name) for name in typed if typed[name]}
        if target.station and not target.line and (line := line_of(connection, names, target.station, day)):
            values["line"] = line
        pairs = []
        for stored in timelines.load(connection, stored_facts.having(connection, Point, "id", point_ids)).values():
            timeline = stored.copy()
            timeline.set_place(differing(stored.place_on(day), values, values), day, since=since)
            if problems := list(validation.problems(timeline.place_on(day))):
                raise Refusal(problems)
            if not timeline.same_as(stored):
                pairs.append((stored, timeline))
        timelines.update(change, pairs)
        planning.follow_network(change)
    return len(pairs)
