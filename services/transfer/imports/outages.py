"""Rows of outages meet the stored ones a chunk at a time: by their number, or else by their place and time."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import date

from more_itertools import map_reduce

from importers.tables.table import Row
from models.errors import Problem
from models.rules import plans
from models.rules.calendar import FOREVER, day_end, day_of, day_start
from models.rules.identity import is_same_event
from models.rules.records import Outage, Stage
from models.store import outages as stored_outages
from models.store.outages import Members
from presentation import formats, labels
from resources.i18n import _
from services.gate.unusual import UnusualLengths
from services.recording import outages
from services.recording.outages import Rewrite
from services.transfer.imports.job import Job, Spool, chunks
from services.transfer.imports.outage_rows import FileStage, Places, ask_about_narrowing, distinct_stages, weight
from services.transfer.imports.widening import Widening

_AREA_ROWS = 50
"""What the points of a stored outage of an area may take in memory."""


class Log:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.connection = job.change.connection
        self.places = Places(job)
        self.lengths = UnusualLengths(self.connection)
        self.last_old_id = stored_outages.highest_id(self.connection)
        self.widening = Widening(job, self.last_old_id)
        self.in_file: set[int] = set()
        """The ids of the stored outages that the file has."""
        self._new: list[tuple[Outage, Members]] = []
        self.rewrites: list[Rewrite] = []
        self._to_restore: dict[int, Outage] = {}
        self._members: dict[int, frozenset[int]] = {}

    def stages(self, rows: Sequence[Row]) -> list[FileStage]:
        entries, repeats = distinct_stages(self.job, self.places, rows)
        self.job.unchanged += repeats
        if entries:
            self.lengths.see(entries[0].stage)
        return entries

    def add(self, entries: Sequence[FileStage]) -> None:
        """As one new outage."""
        stages, members, rows = zip(*entries, strict=True)
        if self.job.change.closed_years:
            self.job.change.touches(outages.years_of(stages))
        self._new.append((Outage(rows[0].values.get("number", ""), stages), members))
        self.job.added += len(stages)
        if self.last_old_id:
            self.widening.fresh += [entry for entry in entries if len(entry.point_ids) > 1]

    def end_chunk(self) -> None:
        """Write what is pending, and forget the points of the stages that were looked at."""
        for rewrites in chunks(self.rewrites, lambda rewrite: 1 if rewrite.old.stages[0].scope.ppe else _AREA_ROWS):
            outages.rewrite_all(self.job.change, rewrites)
        self.widening.end_chunk()
        if self._new and not self.job.findings.problems:
            stored_outages.add(self.connection, self._new, self.job.change.batch_id)
        self.job.change.flush()
        self.rewrites, self._new, self._members = [], [], {}

    def as_stored(self, entry: FileStage, known: Stage) -> Stage:
        """A column that the file lacks contradicts nothing."""
        stage, given = entry.stage, entry.row.values
        absent = [name for name in ("cause", "exclusion", "public_notice", "expected_end") if name not in given]
        absent.append("opening")
        if "individual_notice" not in given and "public_notice" in absent:
            absent.append("individual_notice")
        if not known.planned or not stage.planned:
            return stage._replace(**{name: getattr(known, name) for name in absent})
        has_same_times = (stage.start, stage.end) == (known.start, known.end)
        if "plan_start" not in given and (has_same_times or not stage.by_plan):
            absent += ["plan_start", "plan_end"]
        if "by_plan" not in given and has_same_times:
            absent.append("by_plan")
        stage = stage._replace(**{name: getattr(known, name) for name in absent})
        return plans.as_filed(known, stage, self.job.change.at)

    def holds(self, known: Stage, entry: FileStage) -> bool:
        """Whether a stored stage already says what a row says."""
        stage = entry.stage
        if self.as_stored(entry, known)._replace(scope=known.scope) != outages.facts_of(known):
            return False
        return stage.scope == known.scope or bool(
            stage.scope.ppe and not known.scope.ppe and entry.point_ids[0] in self.members(known)
        )

    def members(self, known: Stage) -> frozenset[int]:
        if known.id not in self._members:
            self._members[known.id] = frozenset(stored_outages.members(self.connection, [known])[0])
        return self._members[known.id]

    def keep(self, old: Outage, entries: Sequence[FileStage]) -> None:
        """The rows say what is stored. In a file that is the whole log, they also say that it took place."""
        self.in_file.add(old.id)
        if old.cancelled and self.job.intent.covers:
            self.job.replaced += 1
            self._to_restore[old.id] = old
            return
        if old.cancelled:
            entries[0].row.note(_("This outage is stored as cancelled, and stays so."))
        self.job.unchanged += len(entries)

    def points_of(self, entry: FileStage, known: Stage | None) -> Sequence[int]:
        """A corrected stage keeps the points that its area had."""
        is_same_area = known and known.scope == entry.stage.scope and not known.scope.ppe
        return sorted(self.members(known)) if known and is_same_area else entry.point_ids

    def cancel(self, old: Outage) -> None:
        self.rewrites.append(Rewrite(old, replace(old, cancelled=True), None, "cancelled"))
        self.job.replaced += 1

    def make_whole(self, first: date, last: date) -> None:
        """Restores the cancelled outages that the file has, and cancels the typed ones of these days that it lacks."""
        for old in self._to_restore.values():
            self.rewrites.append(Rewrite(old, replace(old, cancelled=False), None))
        self.end_chunk()
        begun = stored_outages.begun_between(self.connection, day_start(first), day_end(last))
        spared = {*self.in_file, *stored_outages.of_suspensions(self.connection)}
        for outage_ids in chunks(old_id for old_id in begun if old_id <= self.last_old_id and old_id not in spared):
            self.job.progress(0, 0)
            for old in (old for old in stored_outages.by_ids(self.connection, outage_ids) if not old.switched):
                self.cancel(old)
                area = labels.scope(old.stages[0].scope)
                name = ", ".join(filter(None, (old.number, area, formats.moment(old.start))))
                self.job.findings.note(
                    Problem(_("The file lacks this outage, so it is cancelled: {outage}", outage=name))
                )
            self.end_chunk()


def _by_year(entries: Sequence[FileStage]) -> list[Sequence[FileStage]]:
    """A number that restarts each year stands for several outages."""
    groups: list[list[int]] = []
    days = [day_of(entry.stage.start) for entry in entries]
    for at in sorted(range(len(entries)), key=days.__getitem__):
        if groups and is_same_event(entries[0].row.values["number"], days[groups[-1][0]], days[at]):
            groups[-1].append(at)
        else:
            groups.append([at])
    return [[entries[at] for at in sorted(group)] for group in groups]


def _holding(log: Log, old: Outage, entries: Sequence[FileStage]) -> list[list[Stage]]:
    """For each row, the stored stages that already say what it says."""
    by_start: dict[tuple[int, str], list[Stage]] = {}
    for known in old.stages:
        by_start.setdefault((known.start, known.scope.ppe), []).append(known)
    return [
        [
            known
            for ppe in dict.fromkeys(("", entry.stage.scope.ppe))
            for known in by_start.get((entry.stage.start, ppe), ())
            if log.holds(known, entry)
        ]
        for entry in entries
    ]


def _replace(log: Log, old: Outage, entries: Sequence[FileStage], held: Sequence[Sequence[Stage]]) -> None:
    job = log.job
    first_of_scope = {known.scope: known for known in reversed(old.stages)}
    stages = []
    members: list[Sequence[int]] = []
    for entry, holding in zip(entries, held, strict=True):
        known = holding[0] if holding else first_of_scope.get(entry.stage.scope)
        stages.append(log.as_stored(entry, known) if known else entry.stage)
        members.append(log.points_of(entry, known))
    if len(stages) < len(old.stages):
        message = _("The stored outage had more stages; it now has only those in the file.")
        entries[-1].row.note(message, "number")
    new = replace(old, stages=tuple(stages), cancelled=old.cancelled and not job.intent.covers)
    log.rewrites.append(Rewrite(old, new, members))
    job.replaced += len(entries)


def _meet(log: Log, old: Outage, entries: Sequence[FileStage]) -> None:
    held = _holding(log, old, entries)
    fresh = [entry for entry, holding in zip(entries, held, strict=True) if not holding]
    if not fresh and not (log.job.replace and set(old.stages).difference(*held)):
        log.keep(old, entries)
        return
    log.in_file.add(old.id)
    first = old.stages[0]
    message = _(
        "Outage {number} is already stored with other data (from {start} to {end}).",
        number=old.number,
        start=formats.moment(first.start),
        end=formats.moment(first.end),
    )
    if log.job.may_replace((fresh or entries)[0].row.problem(message, "number")):
        _replace(log, old, entries, held)


def _take_outage(log: Log, entries: Sequence[FileStage], namesakes: Sequence[Outage]) -> None:
    start = min(entry.stage.start for entry in entries)
    if same := [old for old in namesakes if old.id not in log.in_file and outages.is_same_outage(old, start)]:
        _meet(log, min(same, key=lambda old: abs(old.start - start)), entries)
    else:
        log.add(entries)


def _take_numbered(log: Log, spool: Spool) -> None:
    for chunk in chunks(filter(None, map(log.stages, map(spool.group, spool.finish()))), weight):
        numbers = [entries[0].row.values["number"] for entries in chunk]
        stored = stored_outages.numbered(log.connection, numbers)
        for number, entries in zip(numbers, chunk, strict=True):
            for of_year in _by_year(entries) if len(entries) > 1 else (entries,):
                if log.job.tallies:
                    log.job.tally([entry.row for entry in of_year])
                if number in stored:
                    _take_outage(log, of_year, stored[number])
                else:
                    log.add(of_year)
        log.end_chunk()


class _Near:
    """The outages with no number that were stored before the import, at the places and times of some rows."""

    def __init__(self, log: Log, entries: Sequence[FileStage]) -> None:
        self._log = log
        stages = [entry.stage for entry in entries]
        point_ids = {entry.point_ids[0] for entry in entries if entry.stage.scope.ppe}
        near = stored_outages.unnumbered_near(log.connection, stages, point_ids, log.last_old_id)
        pairs = [(known, outage) for outage in near for known in outage.stages]
        self._by_scope = map_reduce(pairs, lambda pair: pair[0].scope)
        self._by_start = map_reduce(pairs, lambda pair: (pair[0].start, pair[0].scope.ppe))

    def standing(self, stage: Stage) -> list[Outage]:
        """Those of the same place that it overlaps."""
        overlapped = {
            old.id: old
            for known, old in self._by_scope.get(stage.scope, ())
            if known.start < (stage.end or FOREVER) and stage.start < (known.end or FOREVER) and not old.cancelled
        }
        return list(overlapped.values())

    def holder(self, entry: FileStage) -> Outage | None:
        """The one that already says what the row says. In a correction, a standing one comes before a cancelled one."""
        stage = entry.stage
        pairs = (pair for ppe in {"", stage.scope.ppe} for pair in self._by_start.get((stage.start, ppe), ()))
        holders = (old for known, old in pairs if self._log.holds(known, entry))
        same = min(holders, key=lambda old: (old.cancelled, old.id), default=None)
        return None if same and same.cancelled and self._log.job.replace and self.standing(stage) else same


def _adds_nothing(stored: Outage, stage: Stage) -> bool:
    """Beside a stored row that is still open, or differs only in its details, a new row would change nothing."""
    known, *others = stored.stages
    return (
        not others and (known.start, known.planned) == (stage.start, stage.planned) and known.end in (None, stage.end)
    )


def _take_fresh(log: Log, entry: FileStage, rivals: Sequence[Outage]) -> None:
    """`rivals` are the stored rows of the same place that it overlaps and that the file does not hold."""
    job = log.job
    if not rivals:
        log.add([entry])
    elif job.replace:
        first, *others = rivals
        known = next(stage for stage in first.stages if stage.scope == entry.stage.scope)
        stages = (log.as_stored(entry, known),)
        log.rewrites.append(Rewrite(first, replace(first, stages=stages), [log.points_of(entry, known)]))
        job.replaced += 1
        for other in others:
            log.cancel(other)
        log.in_file.update(rival.id for rival in rivals)
    elif any(_adds_nothing(rival, entry.stage) for rival in rivals):
        job.may_replace(
            entry.row.problem(_("This outage is already stored, still open or with other details."), "start")
        )
    else:
        message = _(
            "It overlaps a stored outage of the same place, and both count. If it corrects that one, give a reason."
        )
        entry.row.note(message, "start", "replace")
        log.add([entry])


def _take_unnumbered(log: Log, spool: Spool) -> None:
    """A row that overlaps a stored outage waits until all that the file holds is known, since no row corrects that."""
    waiting: dict[int, list[int]] = {}
    groups = ((group, log.stages(spool.group(group))) for group in spool.finish())
    for chunk in chunks(groups, lambda pair: weight(pair[1])):
        near = _Near(log, [entry for _group, entries in chunk for entry in entries])
        for group, entries in chunk:
            for at, entry in enumerate(entries):
                log.job.tally([entry.row])
                if same := near.holder(entry):
                    log.keep(same, [entry])
                elif near.standing(entry.stage):
                    waiting.setdefault(group, []).append(at)
                else:
                    log.add([entry])
        log.end_chunk()
    again = ((distinct_stages(log.job, log.places, spool.group(group))[0], places) for group, places in waiting.items())
    for fresh in chunks((entries[at] for entries, places in again for at in places), lambda entry: weight([entry])):
        near = _Near(log, fresh)
        for entry in fresh:
            _take_fresh(log, entry, [old for old in near.standing(entry.stage) if old.id not in log.in_file])
        log.end_chunk()


def take(job: Job, rows: Iterable[Row]) -> None:
    with closing(Spool(job.progress)) as by_number, closing(Spool(job.progress)) as by_start:
        for row in rows:
            if number := row.values.get("number"):
                by_number.add(number, row)
            else:
                by_start.add(row.values["start"], row)
        log, before = Log(job), job.added + job.replaced
        _take_unnumbered(log, by_start)
        _take_numbered(log, by_number)
    ask_about_narrowing(log.places)
    if job.intent.covers and not job.findings.problems:
        log.make_whole(*job.intent.covers)
    log.widening.report(log.in_file)
    if job.added + job.replaced > before:
        job.change.ask(*log.lengths.questions())
