"""Rows of outages as stages with their places and points."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from more_itertools import unique_everseen

from importers.cells.values import NOT_RECORDED
from importers.tables.table import Row
from models.rules import plans
from models.rules.calendar import DAY, day_of
from models.rules.records import FormerPlace, Point, Scope, Stage
from models.store import areas as stored_areas
from models.store import facts as stored_facts
from models.store.areas import Names
from models.text import fold, name_key, words
from presentation import formats
from resources.i18n import _
from services.recording import outages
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
    for area in sorted(stored_areas.load(job.change.connection), key=lambda area: area.level == "station"):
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
    names = []
    left = text.split()
    while left:
        size = next((size for size in range(min(len(left), 8), 0, -1) if is_known(" ".join(left[:size]))), 0)
        if not size:
            return [text]
        names.append(" ".join(left[:size]))
        left = left[size:]
    return names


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
            spellings = (name, re.sub(r"(?i)^obw\w*\.? ?(nr )?(?=\w)", "", name)) if level == "circuit" else (name,)
            return next(
                filter(None, (self._known(Scope(**{"station": station, level: text})) for text in spellings)), None
            )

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
        places = [Place(scope, self.areas.members(scope, day)) for scope in named.values() if scope]
        if not all(place.point_ids for place in places):
            row.refuse(_("No delivery point lay on it that day."), field)
            return []
        return places

    def _meanings(self, name: str) -> list[Scope]:
        point = Scope(name.upper()) if name.upper() in self.job.point_ids() else None
        return list(filter(None, (point, self._known(Scope(station=name)), self._known(Scope(line=name)))))

    def _of_any_level(self, row: Row) -> list[Place]:
        """A column that mixes PPEs, stations and lines."""
        listed = _listed(row.values["area"], lambda name: bool(self._meanings(name))) or [row.values["area"]]
        meanings = {name: self._meanings(name) for name in listed}
        if any(len(scopes) > 1 for scopes in meanings.values()):
            row.refuse(_("Both a line and a station have this name."), "area")
            return []
        named = {name: next(iter(scopes), None) for name, scopes in meanings.items()}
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


_UNLIKELY_LENGTH = 30 * DAY
_POINTS_WORTH_A_ROW = 20
"""In memory."""


class FileStage(NamedTuple):
    stage: Stage
    point_ids: Sequence[int]
    row: Row


def weight(entries: Sequence[FileStage]) -> int:
    return len(entries) + sum([len(entry.point_ids) for entry in entries]) // _POINTS_WORTH_A_ROW


def _stage(values: Mapping[str, Any], scope: Scope, now: int) -> Stage:
    # A file's one notice stands for the form that each point needs.
    public = values.get("public_notice") if values["planned"] else None
    individual = (values.get("individual_notice") or public) if values["planned"] else None
    stage = Stage(
        start=values["start"],
        end=values["end"],
        planned=values["planned"],
        public_notice=None if public == NOT_RECORDED else public,
        individual_notice=None if individual == NOT_RECORDED else individual,
        cause=values.get("cause", ""),
        exclusion=values.get("exclusion", ""),
        scope=scope,
        plan_start=values.get("plan_start"),
        plan_end=values.get("plan_end"),
        expected_end=values.get("expected_end"),
        by_plan=values.get("by_plan", False),
    )
    if stage.planned or stage.plan_start or stage.plan_end or stage.by_plan:
        return plans.with_plan(stage, now)
    return stage


def _stages_of(job: Job, places: Places, row: Row) -> list[FileStage]:
    """One for each of the row's places. There is none if a problem was recorded."""
    named = places.of(row)
    stage = _stage(row.values, named[0].scope if named else Scope(), job.change.at)
    problems = outages.problems(stage, job.change.at)
    if (problems and job.refuse(row, problems)) or not named:
        return []
    if len(named) > 1 and not row.values.get("number"):
        row.note(_("It has no number, so each of its places is stored as an outage of its own."))
    if stage.end is None:
        row.note(_("It has no end, so it counts as still under way."))
    elif stage.end - stage.start > _UNLIKELY_LENGTH:
        length = formats.duration(stage.end - stage.start)
        row.note(_("It lasts {length}. Check its dates.", length=length), "end")
    return [FileStage(stage if scope is stage.scope else stage._replace(scope=scope), ids, row) for scope, ids in named]


def _without_earlier_versions(entries: Collection[FileStage]) -> Iterator[FileStage]:
    """Of the rows for one place and start, an open one yields to one that ended.

    Two ends conflict under a number, and on two sheets of a workbook."""
    last = {(stage.scope, stage.start): (stage.end, row.table.sheet) for stage, _ids, row in entries if stage.end}
    for entry in entries:
        stage, row, sheet = entry.stage, entry.row, entry.row.table.sheet
        end, other = last.get((stage.scope, stage.start), (stage.end, sheet))
        number = row.values.get("number", "")
        if end == stage.end or row.table.is_export:
            yield entry
        elif stage.end is None:
            row.note(_("Another row ends this outage, so this one was left out."))
        elif (number or (other.file == sheet.file and other.name != sheet.name)) and not row.table.options.is_harmless(
            number or row.problem("", "end").value
        ):
            message = _("A later row gives this stage another end. Remove the earlier version, or let both count.")
            row.refuse(message, "number" if number else "end", "harmless")
        else:
            yield entry


def distinct_stages(job: Job, places: Places, rows: Sequence[Row]) -> tuple[list[FileStage], int]:
    """Of the rows of one number or one start; and how many only repeat another."""
    entries = [entry for row in rows for entry in _stages_of(job, places, row)]
    if len(entries) < 2:
        return entries, 0
    distinct = list(unique_everseen(entries, lambda entry: entry.stage))
    return list(_without_earlier_versions(distinct)), len(entries) - len(distinct)
