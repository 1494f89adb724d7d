"""Finds the places that a row of outages names, and their points."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from importers.tables.table import Row
from models.rules.calendar import day_of
from models.rules.records import FormerPlace, Point, Scope
from models.store import areas as stored_areas
from models.store import facts as stored_facts
from models.store.areas import Names
from models.text import fold, name_key, words
from resources.i18n import _
from services.transfer.areas import Areas
from services.transfer.imports.job import Job

_BETWEEN = re.compile(r" ?[,;+&|] ?| i | oraz | ?/ ?(?=[^\W\d])")
_WHOLE = re.compile(r"wszystkie( stacje| obwody)?|cal[ay] (linia|stacja|ciag)|calosc|cala")


class Place(NamedTuple):
    scope: Scope
    point_ids: Sequence[int]


def _of_point(code: str, point_id: int) -> Place:
    """A log has a million, so it is made without the records' own slower constructors."""
    return tuple.__new__(Place, (tuple.__new__(Scope, (code, "", "", "")), (point_id,)))


def recogniser(job: Job) -> Callable[[str], str]:
    """Tells under which field the register knows a name, so that no column of places is dropped."""
    levels: dict[str, str] = {}
    for area in sorted(stored_areas.load(job.change.connection), key=lambda each: each.level == "station"):
        for name in (area.name, *area.former_names.splitlines()):
            if area.level != "circuit" or not re.fullmatch(r"\d+|\w", name):
                levels[name_key(fold(name))] = str(area.level)

    def place_of(text: str) -> str:
        is_code = len(text) > 5 and text.isascii() and " " not in text and text == text.upper()
        if is_code and text in job.point_ids():
            return "ppe"
        return levels.get(name_key(fold(text)), "") if levels else ""

    return place_of


def _run_together(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Names with only spaces between them, as lines in a cell become. The longest name is tried first."""
    found = []
    left = text.split()
    while left:
        size = next((size for size in range(min(len(left), 8), 0, -1) if is_known(" ".join(left[:size]))), 0)
        if not size:
            return [text]
        found.append(" ".join(left[:size]))
        left = left[size:]
    return found


def _listed(text: str, is_known: Callable[[str], bool]) -> list[str]:
    if not text or is_known(text):
        return [text] if text else []
    if _WHOLE.fullmatch(words(text)):
        return []
    names = [name for piece in _BETWEEN.split(text) for name in _run_together(piece, is_known)]
    return list(dict.fromkeys(names)) or [text]


class Places:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.connection = job.change.connection
        self._names_in = lru_cache(10_000)(self._split)

    @cached_property
    def areas(self) -> Areas:
        return Areas(stored_facts.load(self.connection, Point), stored_facts.load(self.connection, FormerPlace))

    @cached_property
    def names(self) -> Names:
        return Names(self.connection)

    def _known(self, scope: Scope) -> Scope | None:
        return self.areas.named(self.names.spell(scope))

    def _split(self, level: str, text: str, station: str = "") -> dict[str, Scope | None]:
        """The names that a cell lists, with what the register knows them as."""

        def known(name: str) -> Scope | None:
            return self._known(Scope(**{"station": station, level: name}))

        return {name: known(name) for name in _listed(text, lambda name: known(name) is not None)}

    def of(self, row: Row) -> list[Place]:
        """Each counts as a row of its own. There is none if a problem was recorded. The narrowest column counts."""
        values = row.values
        ppe = values.get("ppe")
        if ppe and not (values.get("line") or values.get("station")):
            return self._points(row, ppe)
        lines = self._names_in("line", values.get("line", ""))
        stations = self._names_in("station", values.get("station", ""))
        wider = {"line": lines if ppe or stations else {}, "station": stations if ppe else {}}
        for level, named in wider.items():
            # Wider places are only checked, and only if the register keeps that level of the network at all.
            if level in self.areas.levels and None in named.values():
                self._refuse_unknown(row, level, named)
        if ppe:
            return self._points(row, ppe)
        circuit = values.get("circuit", "")
        if circuit and len(stations) == 1 and None not in stations.values():
            if circuits := self._names_in("circuit", circuit, next(iter(stations))):
                return self._areas(row, "circuit", circuits)
        elif circuit and None not in stations.values() and not _WHOLE.fullmatch(words(circuit)):
            message = (
                _("Give each station with circuits its own row.") if stations else _("A circuit needs its station.")
            )
            row.refuse(message, "circuit")
            return []
        if values.get("area") and not stations:
            return self._of_any_level(row)
        if not (stations or lines):
            row.refuse(_("Give a PPE, a line or a station."), "ppe")
        return self._areas(row, "station" if stations else "line", stations or lines)

    def _refuse_unknown(self, row: Row, field: str, named: dict[str, Scope | None]) -> None:
        problem = row.problem(_("No delivery point in the register lies on it."), field)
        unknown = ", ".join(name for name, scope in named.items() if scope is None)
        self.job.findings.refuse(problem._replace(value=unknown) if len(named) > 1 else problem)

    def _areas(self, row: Row, field: str, named: dict[str, Scope | None]) -> list[Place]:
        if None in named.values():
            self._refuse_unknown(row, field, named)
            return []
        day = day_of(row.values["start"])
        found = [Place(scope, self.areas.members(scope, day)) for scope in named.values() if scope]
        if not all(place.point_ids for place in found):
            row.refuse(_("No delivery point lay on it that day."), field)
            return []
        return found

    def _meanings(self, name: str) -> list[Scope]:
        point = Scope(name.upper()) if name.upper() in self.job.point_ids() else None
        return list(filter(None, (point, self._known(Scope(station=name)), self._known(Scope(line=name)))))

    def _of_any_level(self, row: Row) -> list[Place]:
        """A column that mixes PPEs, stations and lines."""
        listed = _listed(row.values["area"], lambda name: bool(self._meanings(name))) or [row.values["area"]]
        meanings = {name: self._meanings(name) for name in listed}
        if any(len(each) > 1 for each in meanings.values()):
            row.refuse(_("Both a line and a station have this name."), "area")
            return []
        named = {name: next(iter(each), None) for name, each in meanings.items()}
        codes = [scope.ppe for scope in named.values() if scope and scope.ppe]
        areas = self._areas(row, "area", {name: scope for name, scope in named.items() if not (scope and scope.ppe)})
        return areas + (self._points(row, ",".join(codes)) if codes else [])

    def _points(self, row: Row, codes: str) -> list[Place]:
        ids = self.job.point_ids()
        if point_id := ids.get(codes):
            return [_of_point(codes, point_id)]
        listed = codes.split(",")
        if unknown := [code for code in listed if code not in ids]:
            problem = row.problem(_("There is no such delivery point in the register."), "ppe")
            self.job.findings.refuse(problem._replace(value=", ".join(unknown)))
            return []
        return [_of_point(code, ids[code]) for code in listed]
