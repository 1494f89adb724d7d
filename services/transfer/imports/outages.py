"""Rows of outages. Rows with one number are the stages of one outage; a row with none is an outage by itself."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from importers.cells.values import NOT_RECORDED
from importers.tables.table import Row
from models.inputs import validation
from models.rules.records import Outage, Point, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages as stored_outages
from presentation import formats
from resources.i18n import _
from services.recording import outages
from services.transfer.areas import Areas
from services.transfer.imports.job import Job


class Entry(NamedTuple):
    """A stage's row and its points."""

    row: Row
    point_ids: Sequence[int]


class _Importer:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.connection = job.change.connection
        self.new: list[tuple[Outage, list[Sequence[int]]]] = []
        self._members: dict[int, frozenset[int]] = {}

    @cached_property
    def areas(self) -> Areas:
        return Areas(stored_facts.load(self.connection, Point))

    def scope(self, row: Row) -> tuple[Scope, Sequence[int]] | None:
        """The narrowest of the columns counts."""
        ppe, line, station, circuit = (row.values.get(name, "") for name in Scope._fields)
        wider = {"line": line and (ppe or station), "station": station and ppe}
        for name in filter(wider.get, wider):
            # Wider places are only checked, and only if the register keeps that level of the network at all.
            if name in self.areas.levels and not self.areas.named(Scope(**{name: row.values[name]})):
                self.job.findings.refuse(row.problem(_("No delivery point in the register lies on it."), name))
        if ppe:
            point_id = self.job.point_of(row)
            return (Scope(ppe), (point_id,)) if point_id else None
        if circuit and not station:
            problem = row.problem(_("A circuit needs its station."), "circuit")
        elif not (station or line):
            problem = row.problem(_("Give a PPE, a line or a station."), "ppe")
        elif found := self.areas.named(Scope("", "", station, circuit) if station else Scope(line=line)):
            return found, self.areas.members[found]
        else:
            name = "station" if station else "line"
            if circuit and self.areas.named(Scope(station=station)):
                name = "circuit"
            problem = row.problem(_("No delivery point in the register lies on it."), name)
        self.job.findings.refuse(problem)
        return None

    def stage(self, row: Row) -> tuple[Stage, Sequence[int]] | None:
        values = row.values
        found = self.scope(row)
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
            scope=found[0] if found else Scope(),
        )
        return None if self.job.refuse(row, validation.problems(stage)) or found is None else (stage, found[1])

    def add(self, number: str, stages: dict[Stage, Entry]) -> None:
        if self.job.change.closed_years:
            self.job.change.touches(outages.years_of(stages))
        self.new.append((Outage(number, tuple(stages)), [ids for _row, ids in stages.values()]))
        self.job.added += len(stages)

    def as_stored(self, stage: Stage, row: Row, known: Stage) -> Stage:
        """A column that the file lacks contradicts nothing."""
        absent = [name for name in ("cause", "exclusion", "public_notice") if name not in row.values]
        if "individual_notice" not in row.values and "public_notice" in absent:
            absent.append("individual_notice")
        return stage._replace(**{name: getattr(known, name) for name in absent})

    def holds(self, known: Stage, stage: Stage, entry: Entry) -> bool:
        """Whether a stored stage already says what a row says."""
        if self.as_stored(stage, entry.row, known)._replace(scope=known.scope) != outages.facts_of(known):
            return False
        return stage.scope == known.scope or bool(
            stage.scope.ppe and not known.scope.ppe and entry.point_ids[0] in self.members(known)
        )

    def members(self, known: Stage) -> frozenset[int]:
        if known.id not in self._members:
            self._members[known.id] = frozenset(stored_outages.members(self.connection, [known])[0])
        return self._members[known.id]

    def numbered(self, old: Outage, stages: dict[Stage, Entry]) -> None:
        job = self.job
        by_start: dict[tuple[int, str], list[Stage]] = {}
        for known in old.stages:
            by_start.setdefault((known.start, known.scope.ppe), []).append(known)
        held = {
            stage: [
                known
                for ppe in {"", stage.scope.ppe}
                for known in by_start.get((stage.start, ppe), ())
                if self.holds(known, stage, entry)
            ]
            for stage, entry in stages.items()
        }
        fresh = [stage for stage, known in held.items() if not known]
        if not fresh and not (job.replace and set(old.stages).difference(*held.values())):
            job.unchanged += len(stages)
            return
        row = stages[(fresh or list(stages))[0]].row
        first = old.stages[0]
        message = _(
            "Outage {number} is already stored with other data (from {start} to {end}).",
            number=old.number,
            start=formats.moment(first.start),
            end=formats.moment(first.end),
        )
        if job.may_replace(row.problem(message, "number")):
            new = []
            members: list[Sequence[int]] = []
            for stage, (row, ids) in stages.items():
                same = held[stage] or [known for known in old.stages if known.scope == stage.scope]
                new.append(self.as_stored(stage, row, same[0]) if same else stage)
                members.append(sorted(self.members(same[0])) if same and same[0].scope == stage.scope else ids)
            if len(new) < len(old.stages):
                job.findings.note(
                    row.problem(_("The stored outage had more stages; it now has only those in the file."), "number")
                )
            outages.rewrite(job.change, old, replace(old, stages=tuple(new)), members)
            job.replaced += len(stages)

    def unnumbered(self, stages: dict[Stage, Entry]) -> None:
        starts = [stage.start for stage in stages]
        stored: dict[tuple[int, str], list[Outage]] = {}
        for outage in stored_outages.unnumbered(self.connection, min(starts), max(starts)):
            for known in outage.stages:
                stored.setdefault((known.start, known.scope.ppe), []).append(outage)
        for stage, entry in stages.items():
            near = [each for ppe in {"", stage.scope.ppe} for each in stored.get((stage.start, ppe), ())]
            if any(self.holds(known, stage, entry) for each in near for known in each.stages):
                self.job.unchanged += 1
                continue
            # Beside a stored row that is still open, or differs only in its details, a new row would change nothing.
            rival = next(
                (
                    each
                    for each in near
                    for known in each.stages
                    if len(each.stages) == 1
                    and known.scope == stage.scope
                    and known.end in (None, stage.end)
                    and known.planned == stage.planned
                    and outages.facts_of(known) not in stages
                    and not each.cancelled
                ),
                None,
            )
            if rival is None:
                self.add("", {stage: entry})
            elif self.job.may_replace(
                entry.row.problem(_("This outage is already stored, still open or with other details."), "start")
            ):
                known = rival.stages[0]
                outages.rewrite(
                    self.job.change,
                    rival,
                    replace(rival, stages=(self.as_stored(stage, entry.row, known),)),
                    [sorted(self.members(known))],
                )
                stored[stage.start, stage.scope.ppe].remove(rival)
                self.job.replaced += 1


def take(job: Job, rows: Iterable[Row]) -> None:
    importer = _Importer(job)
    by_number: dict[str, dict[Stage, Entry]] = {}
    for row in rows:
        if found := importer.stage(row):
            if found[0].end is None:
                job.findings.note(row.problem(_("It has no end, so it counts as still under way.")))
            stages = by_number.setdefault(row.values.get("number", ""), {})
            job.unchanged += found[0] in stages
            stages.setdefault(found[0], Entry(row, found[1]))
    if loose := by_number.pop("", None):
        importer.unnumbered(loose)
    stored = stored_outages.numbered(importer.connection, by_number)
    for done, (number, stages) in enumerate(by_number.items()):
        if done % 2000 == 0:
            job.progress(done, len(by_number))
        if number in stored:
            importer.numbered(stored[number], stages)
        else:
            importer.add(number, stages)
    if not job.findings.problems:
        stored_outages.add(importer.connection, importer.new, job.change.batch_id)
