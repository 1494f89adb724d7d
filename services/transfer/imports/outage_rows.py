"""Rows of outages as stages with their places and points."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, partial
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
from presentation import formats, labels
from resources.i18n import _, n_
from services.recording import outages
from services.transfer.areas import Areas
from services.transfer.imports.job import Job

_BETWEEN = re.compile(r" ?[,;+&|] ?| i | oraz | ?/ ?(?=[^\W\d])")
_WHOLE = re.compile(r"wszystkie( stacje| obwody)?|cal[ay] (linia|stacja|ciag)|calosc|cala")


Place = tuple[Scope, Sequence[int]]
"""With its points."""


def recogniser(job: Job, *, with_points: bool) -> Callable[[str], str]:
    """Tells under which field the register knows a name, so that no column of places is dropped."""
    levels: dict[str, str] = {}
    for area in sorted(stored_areas.load(job.change.connection), key=lambda area: area.level == "station"):
        for name in (area.name, *area.former_names.splitlines()):
            if area.level != "circuit" or not re.fullmatch(r"\d+|\w", name):
                levels[name_key(fold(name))] = str(area.level)

    def place_of(text: str) -> str:
        is_code = len(text) > 5 and text.isascii() and " " not in text and text == text.upper()
        if with_points and is_code and text in job.point_ids:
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
        self._job = job
        self._ids = job.point_ids
        self._names = Names(job.change.connection)
        self.narrowed: dict[tuple[str, str], tuple[Row, dict[Scope, int]]] = {}
        """By the column and text of a remark that may narrow a place: its first row, and its places' sizes."""
        self._names_in = lru_cache(10_000)(self._split)

    @cached_property
    def _areas(self) -> Areas:
        connection = self._job.change.connection
        return Areas(stored_facts.load(connection, Point), stored_facts.load(connection, FormerPlace))

    def _meanings(self, level: str, station: str, name: str) -> list[Scope]:
        """The level `area` is a column that mixes PPEs, stations and lines."""
        if level == "area":
            return [scope for part in ("ppe", "station", "line") for scope in self._meanings(part, "", name)]
        if level == "ppe":
            return [Scope(name.upper())] if name.upper() in self._ids else []
        spellings = (name, re.sub(r"(?i)^obw\w*\.? ?(nr )?(?=\w)", "", name)) if level == "circuit" else (name,)
        spelt = (self._names.spell(Scope(**{"station": station, level: text})) for text in spellings)
        return list(filter(None, map(self._areas.named, spelt)))[:1]

    def _split(self, level: str, text: str, station: str = "") -> dict[str, list[Scope]]:
        """The names that a cell lists, with what the register knows them as."""
        meanings = partial(self._meanings, level, station)
        return {name: meanings(name) for name in _listed(text, lambda name: bool(meanings(name)))}

    def _are_known(self, row: Row, level: str, named: Mapping[str, list[Scope]]) -> bool:
        unknown = ", ".join(name for name, scopes in named.items() if not scopes)
        if unknown and level == "ppe":
            problem = row.problem(_("There is no such delivery point in the register."), level)
            self._job.findings.refuse(problem._replace(value=unknown))
        elif unknown:
            problem = row.problem(_("No delivery point in the register lies on it."), level)
            self._job.findings.refuse(problem._replace(value=unknown) if len(named) > 1 else problem)
        return not unknown

    def of(self, row: Row) -> list[Place]:
        """Each counts as a row of its own. There is none if a problem was recorded. The narrowest column counts."""
        values = row.values
        if (point_id := self._ids.get(values.get("ppe", ""))) and not (values.get("line") or values.get("station")):
            return [(Scope(values["ppe"]), (point_id,))]
        named = {level: self._names_in(level, values.get(level, "")) for level in ("ppe", "station", "area", "line")}
        stations, circuit = named["station"], values.get("circuit", "")
        level = next((level for level, names in named.items() if names), "")
        for wider in {"ppe": ("line", "station"), "station": ("line",)}.get(level, ()):
            if wider in self._areas.levels:  # The register may not keep that level of the network at all.
                self._are_known(row, wider, named[wider])
        if circuit and level != "ppe" and all(stations.values()) and not _WHOLE.fullmatch(words(circuit)):
            if len(stations) != 1:
                message = (
                    _("Give each station with circuits its own row.") if stations else _("A circuit needs its station.")
                )
                row.refuse(message, "circuit")
                return []
            level, named["circuit"] = "circuit", self._names_in("circuit", circuit, next(iter(stations)))
        if not level:
            row.refuse(_("Give a PPE, a line or a station."), "ppe")
        if not level or not self._are_known(row, level, named[level]):
            return []
        if any(len(scopes) > 1 for scopes in named[level].values()):
            row.refuse(_("Both a line and a station have this name."), level)
            return []
        day = day_of(values["start"])
        places = [
            (scope, [self._ids[scope.ppe]] if scope.ppe else self._areas.members(scope, day))
            for (scope,) in named[level].values()
        ]
        if not all(point_ids for _scope, point_ids in places):
            row.refuse(_("No delivery point lay on it that day."), level)
            return []
        return list(places)


_UNLIKELY_LENGTH = 30 * DAY
_POINTS_WORTH_A_ROW = 20
"""In memory."""


class FileStage(NamedTuple):
    stage: Stage
    point_ids: Sequence[int]
    row: Row


def weight(entries: Sequence[FileStage]) -> int:
    points = 0
    for entry in entries:
        points += len(entry.point_ids)
    return len(entries) + points // _POINTS_WORTH_A_ROW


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
    stage = _stage(row.values, named[0][0] if named else Scope(), job.change.at)
    problems = outages.problems(stage, job.change.at)
    if (problems and job.refuse(row, problems)) or not named:
        return []
    if remark := row.table.narrowed.get(row.number):
        places.narrowed.setdefault(remark, (row, {}))[1].update((scope, len(ids)) for scope, ids in named)
    if job.tallies:
        job.tallies.place(row, sum(len(point_ids) for _scope, point_ids in named))
    if len(named) > 1 and not row.values.get("number"):
        row.note(_("It has no number, so each of its places is stored as an outage of its own."))
    if stage.end is None:
        row.note(_("It has no end, so it counts as still under way."))
    elif stage.end - stage.start > _UNLIKELY_LENGTH:
        length = formats.duration(stage.end - stage.start)
        row.note(_("It lasts {length}. Check its dates.", length=length), "end")
    entries = [tuple.__new__(FileStage, (stage, named[0][1], row))]  # Its own constructor is slower.
    for scope, point_ids in named[1:]:
        entries.append(FileStage(stage._replace(scope=scope), point_ids, row))
    return entries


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
    entries = []
    for row in rows:
        entries += _stages_of(job, places, row)
    if len(entries) < 2:
        return entries, 0
    distinct = list(unique_everseen(entries, lambda entry: entry.stage))
    return list(_without_earlier_versions(distinct)), len(entries) - len(distinct)


def sized(scope: Scope, points: int) -> str:
    return f"{labels.scope(scope)} ({n_('{count} point', '{count} points', points)})"


def ask_about_narrowing(places: Places) -> None:
    """A remark is never read as a place, so whoever lets its rows count is told where they will be stored."""
    for (column, text), (row, sizes) in places.narrowed.items():
        whole = formats.first_few([sized(scope, points) for scope, points in sizes.items()], 10)
        problem = row.problem("")._replace(column=column, value=text)
        if row.table.options.does_count(column, text):
            message = _("This remark narrows nothing. Stored for the whole of: {places}.", places=whole)
            row.table.findings.note(problem._replace(message=message))
        else:
            message = _(
                "This remark may mean only a part of the place. If the row counts, it is stored for the whole of: "
                "{places}. For a part, give it in the file's column Obwód or PPE, or leave the row out and log the "
                "outage by hand.",
                places=whole,
            )
            row.table.findings.refuse(problem._replace(message=message, question="counts", choices=(text,)))
