"""The records of lines, stations and circuits, and the one spelling of each."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import TypeVar

from sqlalchemy import ColumnElement, Connection, Table, func, select, union, update

from models.results.points import Area, Level
from models.rules.records import FormerPlace, Point, Scope
from models.store import facts as stored_facts
from models.store import outages, points
from models.store import tables as t
from models.text import fold, name_key

Placed = TypeVar("Placed", Point, FormerPlace, Scope)
Location = tuple[str, str, str]
"""A line, station and circuit."""
_PLACED = (t.table(t.Point), t.table(t.FormerPlace), t.table(t.Stage))


def load(connection: Connection) -> list[Area]:
    return stored_facts.load(connection, Area)


def _outline(area: Area) -> tuple[object, ...]:
    parts = re.findall(r"[a-z]+|[1-9]\d*", fold(area.name))
    telling = (part for part in parts if part not in ("st", "stacja", "linia", "obw", "obwod", "nr"))
    return area.level, area.parent if area.level == Level.CIRCUIT else "", *telling


class Names:
    """Knows each area by its name and former names, whatever their case and spacing."""

    def __init__(self, connection: Connection) -> None:
        self.new: list[Area] = []
        self._known: dict[tuple[Level, str, str], Area] = {}
        self._spelt: dict[Location, Location] = {}
        areas = load(connection)
        for area in areas:
            self._known |= {self._key(area, name): area for name in area.former_names.splitlines()}
        self._known |= {self._key(area, area.name): area for area in areas}

    @cached_property
    def _by_outline(self) -> dict[tuple[object, ...], str]:
        return {_outline(area): area.name for area in reversed(self._known.values())}

    def twin_of(self, area: Area) -> str:
        """An earlier name that differs from a new one only in accents, signs, leading zeros or a word like “stacja”."""
        name = self._by_outline.setdefault(_outline(area), area.name)
        return "" if name == area.name else name

    @staticmethod
    def _key(area: Area, name: str) -> tuple[Level, str, str]:
        return area.level, area.parent if area.level == Level.CIRCUIT else "", name_key(name)

    def find(self, level: Level, name: str, station: str = "") -> Area | None:
        return self._known.get(self._key(Area(level, name, station), name))

    def _name(self, level: Level, name: str, parent: str = "") -> str:
        if not name or (level == Level.CIRCUIT and not parent):
            return name
        area = self.find(level, name, parent)
        if area is None:
            area = Area(level, " ".join(name.split()), parent)
            self._known[self._key(area, name)] = area
            self.new.append(area)
        return area.name

    def spell(self, place: Placed) -> Placed:
        """A name that is not known yet joins `new`, and is the spelling from then on."""
        given = (place.line, place.station, place.circuit)
        if given not in self._spelt:
            line = self._name(Level.LINE, place.line)
            station = self._name(Level.STATION, place.station, line)
            self._spelt[given] = (line, station, self._name(Level.CIRCUIT, place.circuit, station))
        line, station, circuit = self._spelt[given]
        return place if self._spelt[given] == given else place._replace(line=line, station=station, circuit=circuit)

    def record_new(self, connection: Connection, batch_id: int | None) -> None:
        stored_facts.add(connection, self.new, batch_id)
        self.new = []


def record_all(connection: Connection) -> None:
    """Give a record to every name that a point has or had."""
    names = Names(connection)
    used = union(*(select(model.line, model.station, model.circuit) for model in (t.Point, t.FormerPlace)))
    for location in sorted(map(tuple, connection.execute(used))):
        names.spell(Scope("", *location))
    names.record_new(connection, None)


def location_of(point: Point) -> Location:
    return point.line, point.station, point.circuit


def point_counts(connection: Connection, day: date) -> Counter[Location]:
    columns = (t.Point.line, t.Point.station, t.Point.circuit)
    rows = connection.execute(select(*columns, func.count()).group_by(*columns))
    counts = Counter({(line, station, circuit): count for line, station, circuit, count in rows})
    moved = points.moved_since(connection, day)
    counts.update(map(location_of, moved.values()))
    counts.subtract(map(location_of, stored_facts.having(connection, Point, "id", moved)))
    return +counts


def _on(table: Table, scope: Scope) -> list[ColumnElement[bool]]:
    return [table.c[name] == value for name, value in scope._asdict().items() if value]


def is_used(connection: Connection, scope: Scope) -> bool:
    return any(connection.execute(select(table.c.id).where(*_on(table, scope)).limit(1)).first() for table in _PLACED)


def rename_everywhere(connection: Connection, scope: Scope, name: str) -> None:
    """In points, their earlier places and stages. No stage's points change."""
    point, _former, stage = _PLACED
    point_ids = connection.scalars(select(point.c.id).where(*_on(point, scope))).all()
    outage_ids = connection.scalars(select(stage.c.outage_id).where(*_on(stage, scope)).distinct()).all()
    for table in _PLACED:
        connection.execute(update(table).where(*_on(table, scope)).values({Level.of(scope).value: name}))
    points.renew_search(connection, point_ids)
    outages.renew_summaries(connection, outage_ids)


def put_locations(connection: Connection, moved: Iterable[Point]) -> None:
    """Only the columns that a dispatcher may change."""
    for point in moved:
        location = {"line": point.line, "station": point.station, "circuit": point.circuit}
        connection.execute(update(t.Point).where(t.Point.id == point.id).values(location))


def line_of(connection: Connection, names: Names, station: str, today: date) -> str:
    there = points.as_on(connection, points.in_scope(connection, Scope(station=station), today)[:1], today)
    area = names.find(Level.STATION, station)
    return there[0].line if there else (area.parent if area else "")
