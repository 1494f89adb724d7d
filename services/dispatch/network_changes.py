"""Adding, renaming, merging and removing lines, stations and circuits, and moving points between them."""

from collections.abc import Collection, Mapping
from datetime import date

from models.errors import Refusal
from models.inputs import validation
from models.inputs.fields import Field
from models.inputs.shared_fields import CIRCUIT, LINE, STATION
from models.results.network import Area, Level
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Point, Scope
from models.store import areas
from models.store import facts as stored_facts
from models.store.areas import line_of
from models.store.database import Connection
from models.text import name_key
from presentation import labels
from resources.i18n import N_, _
from services import forms
from services.recording import fact_changes, planning, stored_timelines
from services.recording.point_timeline import differing
from services.register.change import Change
from services.register.register import Register

NAME = Field("name", "", N_("Name"), required=True)
LOCATION_FIELDS = (LINE, STATION, CIRCUIT)


def _record(names: areas.Names, scope: Scope) -> Area:
    level = Level.of(scope)
    area = names.find(level, getattr(scope, level), scope.station)
    if area is None or area.scope != scope:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    return area


def add(register: Register, level: Level, name: str, parent: str = "") -> Scope:
    """`parent` is a station's line or a circuit's station."""
    area = Area(level, forms.value(NAME, name), parent)
    with register.write(Role.DISPATCHER) as change:
        if known := areas.Names(change.connection).find(level, area.name, parent):
            raise Refusal(_("The network already has {area}.", area=labels.scope(known.scope)), "name")
        fact_changes.store(change, None, area)
    return area.scope


def _children(connection: Connection, area: Area) -> list[Area]:
    below = {Level.LINE: Level.STATION, Level.STATION: Level.CIRCUIT}.get(area.level)
    return [each for each in areas.load(connection) if each.level == below and each.parent == area.name]


def _former_names(area: Area, *more: str) -> str:
    names = (*area.former_names.splitlines(), *more)
    return "\n".join(dict.fromkeys(each for each in names if name_key(each) != name_key(area.name)))


def _take_over(change: Change, old: Area, name: str) -> None:
    """Whatever lay on `old`, or ever did, lies on the area of that name."""
    connection = change.connection
    names = areas.Names(connection)
    for child in _children(connection, old):
        twin = names.find(child.level, child.name, name) if child.level == Level.CIRCUIT else None
        if twin and twin != child:
            areas.rename_everywhere(connection, child.scope, twin.name)
            stored_facts.remove(connection, child)
        else:
            stored_facts.put(connection, child._replace(parent=name))
    areas.rename_everywhere(connection, old.scope, name)


def rename(register: Register, scope: Scope, name: str, reason: str = "") -> Scope:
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


def merge(register: Register, scope: Scope, into: str, reason: str) -> Scope:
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


def remove(register: Register, scope: Scope, reason: str = "") -> None:
    with register.write(Role.DISPATCHER, reason) as change:
        area = _record(areas.Names(change.connection), scope)
        children = _children(change.connection, area)
        if areas.is_used(change.connection, scope) or (children and area.level == Level.LINE):
            raise Refusal(_("Points, stations or outages lie on it, or once did. If it is a double, merge it."))
        for each in (*children, area):
            fact_changes.store(change, each, None)


def move(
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
        for stored in stored_timelines.load(
            connection, stored_facts.having(connection, Point, "id", point_ids)
        ).values():
            timeline = stored.copy()
            timeline.set_place(differing(stored.place_on(day), values, values), day, since=since)
            if problems := list(validation.problems(timeline.place_on(day))):
                raise Refusal(problems)
            if not timeline.same_as(stored):
                pairs.append((stored, timeline))
        stored_timelines.update(change, pairs)
        planning.follow_network(change)
    return len(pairs)
