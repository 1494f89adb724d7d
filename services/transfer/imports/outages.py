"""Rows of outages meet the stored ones a chunk at a time: by their number, or else by their place and time."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import NamedTuple

from importers.tables.table import Row
from models.errors import Problem
from models.rules import plans
from models.rules.calendar import FOREVER, day_end, day_of, day_start
from models.rules.identity import is_same_event
from models.rules.records import Outage, Scope, Stage
from models.store import outages as stored_outages
from models.store.database import Connection
from models.store.outages import Members
from presentation import formats, labels
from resources.i18n import _
from services.gate.unusual import UnusualLengths
from services.recording import outages
from services.transfer.imports.job import Job, Spool, chunks
from services.transfer.imports.outage_rows import FileStage, FileStages, Places, stages_of, weight


class StageIndex:
    """A million stages fit in tens of megabytes: they stand in arrays, by scope and then by start."""

    def __init__(self, connection: Connection, start: int, end: int) -> None:
        """Of the outages that reach into the time."""
        self._starts = array("q")
        self._ends = array("q")
        self._reaches = array("q")
        """The latest end so far in the scope."""
        self._outage_ids = array("q")
        self._bounds = array("q")
        self._scope_numbers: dict[Scope | str, int] = {}
        on_areas: list[int] = []
        reach = 0
        for scope, begun, ended, outage_id in stored_outages.unnumbered_spans(connection, start, end):
            if (key := scope.ppe or scope) not in self._scope_numbers:
                self._scope_numbers[key] = len(self._bounds)
                self._bounds.append(len(self._starts))
                reach = -FOREVER
            if not scope.ppe:
                on_areas.append(len(self._starts))
            reach = max(reach, ended or FOREVER)
            self._starts.append(begun)
            self._ends.append(ended or FOREVER)
            self._reaches.append(reach)
            self._outage_ids.append(outage_id)
        self._bounds.append(len(self._starts))
        self._on_areas = array("q", sorted(on_areas, key=self._starts.__getitem__))

    def __bool__(self) -> bool:
        return bool(self._starts)

    def overlapped(self, stage: Stage) -> list[int]:
        """The ids of the outages that have a stage of the same scope during this one."""
        number = self._scope_numbers.get(stage.scope.ppe or stage.scope)
        if number is None:
            return []
        low, high = self._bounds[number], self._bounds[number + 1]
        first = bisect_right(self._reaches, stage.start, low, high)
        stop = bisect_left(self._starts, stage.end or FOREVER, low, high)
        return [self._outage_ids[at] for at in range(first, stop) if self._ends[at] > stage.start]

    def on_areas_from(self, start: int) -> list[int]:
        """The ids of the outages in which a line, station or circuit went off just then."""
        first = bisect_left(self._on_areas, start, key=self._starts.__getitem__)
        stop = bisect_right(self._on_areas, start, first, key=self._starts.__getitem__)
        return [self._outage_ids[at] for at in self._on_areas[first:stop]]


_AREA_ROWS = 50
"""What the points of a stored outage of an area may take in memory."""


class Log:
    def __init__(self, job: Job, waiting: Spool) -> None:
        self.job = job
        self.connection = job.change.connection
        self.in_file: set[int] = set()
        """The ids of the stored outages that the file has."""
        self._new: list[tuple[Outage, Members]] = []
        self._rewrites: list[outages.Rewrite] = []
        self._waiting = waiting
        self._members: dict[int, frozenset[int]] = {}

    def add(self, entries: Sequence[FileStage]) -> None:
        """As one new outage."""
        stages, members, *_rest = zip(*entries, strict=True)
        if self.job.change.closed_years:
            self.job.change.touches(outages.years_of(stages))
        self._new.append((Outage(entries[0].number, stages), members))
        self.job.added += len(stages)

    def end_chunk(self) -> None:
        """Write what is pending, and forget the points of the stages that were looked at."""
        for rewrites in chunks(self._rewrites, lambda rewrite: 1 if rewrite.old.stages[0].scope.ppe else _AREA_ROWS):
            outages.rewrite_all(self.job.change, rewrites)
        self._rewrites.clear()
        if self._new and not self.job.findings.problems:
            if self.job.replace:
                # Stages are ordered by id, and corrections renew ids: wherever chunks end, the new ones come last.
                for new in self._new:
                    self._waiting.add(len(self._waiting), new)
            else:
                stored_outages.add(self.connection, self._new, self.job.change.batch_id)
        self.job.change.flush()
        self._new.clear()
        self._members.clear()

    def add_the_waiting(self) -> None:
        self._waiting.finish()
        for chunk in chunks(self._waiting, lambda new: 1 + sum(map(len, new[1])) // _AREA_ROWS):
            self.job.progress(0, 0)
            stored_outages.add(self.connection, chunk, self.job.change.batch_id)

    def as_stored(self, entry: FileStage, known: Stage) -> Stage:
        """A column that the file lacks contradicts nothing."""
        stage = entry.stage
        absent = [name for name in ("cause", "exclusion", "public_notice", "expected_end") if name not in entry.fields]
        if "individual_notice" not in entry.fields and "public_notice" in absent:
            absent.append("individual_notice")
        if not known.planned or not stage.planned:
            return stage._replace(**{name: getattr(known, name) for name in absent})
        has_same_times = (stage.start, stage.end) == (known.start, known.end)
        if "plan_start" not in entry.fields and (has_same_times or not stage.by_plan):
            absent += ["plan_start", "plan_end"]
        if "by_plan" not in entry.fields and has_same_times:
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

    def keep(self, old: Outage, entries: Sequence[FileStage]) -> bool:
        """The rows say what is stored. In a file that is the whole log, they also say that it took place.

        True if it must therefore be restored.
        """
        self.in_file.add(old.id)
        if old.cancelled and self.job.intent.covers:
            self.job.replaced += 1
            return True
        if old.cancelled:
            entries[0].row.note(_("This outage is stored as cancelled, and stays so."))
        self.job.unchanged += len(entries)
        return False

    def points_of(self, entry: FileStage, known: Stage | None) -> Sequence[int]:
        """A corrected stage keeps the points that its area had."""
        is_same_area = known and known.scope == entry.stage.scope and not known.scope.ppe
        return sorted(self.members(known)) if known and is_same_area else entry.point_ids

    def correct(self, old: Outage, new: Outage, members: Members | None = None) -> None:
        self._rewrites.append(outages.Rewrite(old, new, members))

    def restore(self, old: Outage) -> None:
        self.correct(old, replace(old, cancelled=False))

    def cancel(self, old: Outage) -> None:
        self._rewrites.append(outages.Rewrite(old, replace(old, cancelled=True), None, "cancelled"))
        self.job.replaced += 1

    def cancel_the_rest(self, first: date, last: date) -> None:
        begun = stored_outages.begun_between(self.connection, day_start(first), day_end(last))
        for outage_ids in chunks(old_id for old_id in begun if old_id not in self.in_file):
            self.job.progress(0, 0)
            for old in stored_outages.by_ids(self.connection, outage_ids):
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
        if groups and is_same_event(entries[0].number, days[groups[-1][0]], days[at]):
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
    log.correct(old, new, members)
    job.replaced += len(entries)


def _meet(log: Log, old: Outage, entries: Sequence[FileStage]) -> None:
    held = _holding(log, old, entries)
    fresh = [entry for entry, holding in zip(entries, held, strict=True) if not holding]
    if not fresh and not (log.job.replace and set(old.stages).difference(*held)):
        if log.keep(old, entries):
            log.restore(old)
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


def _take_outage(log: Log, entries: Sequence[FileStage], stored: Mapping[str, Sequence[Outage]]) -> None:
    if namesakes := stored.get(entries[0].number):
        start = min(entry.stage.start for entry in entries)
        if same := [old for old in namesakes if old.id not in log.in_file and outages.is_same_outage(old, start)]:
            _meet(log, min(same, key=lambda old: abs(old.start - start)), entries)
            return
    log.add(entries)


def _take_numbered(log: Log, numbered: FileStages) -> None:
    for chunk in chunks(numbered.groups(log.job), weight):
        stored = stored_outages.numbered(log.connection, [group[0].number for group in chunk])
        for entries in chunk:
            for of_year in _by_year(entries) if len(entries) > 1 else (entries,):
                _take_outage(log, of_year, stored)
        log.end_chunk()
    log.job.unchanged += numbered.repeats


class _Meeting(NamedTuple):
    entry: FileStage
    overlapped: Sequence[int]
    """The ids of the stored outages of the same place that it overlaps."""


def _adds_nothing(stored: Outage, stage: Stage) -> bool:
    """Beside a stored row that is still open, or differs only in its details, a new row would change nothing."""
    known, *others = stored.stages
    return (
        not others and (known.start, known.planned) == (stage.start, stage.planned) and known.end in (None, stage.end)
    )


def _meetings(index: StageIndex, entries: Iterable[FileStage]) -> Iterator[Sequence[_Meeting]]:
    meetings = (_Meeting(entry, index.overlapped(entry.stage)) for entry in entries)
    return chunks(meetings, lambda meeting: weight([meeting.entry]) + len(meeting.overlapped))


def _holder(log: Log, entry: FileStage, near: Iterable[Outage]) -> Outage | None:
    """The stored outage that already says what the row says; one that stands comes before a cancelled one."""
    holders = (outage for outage in near if any(log.holds(known, entry) for known in outage.stages))
    return min(holders, key=lambda outage: outage.cancelled, default=None)


def _keep_the_known(log: Log, loose: FileStages, index: StageIndex) -> bytearray:
    """Gives, for each row, whether it is stored already."""
    is_known = bytearray()
    to_restore: dict[int, None] = {}
    for chunk in _meetings(index, chain.from_iterable(loose.groups(log.job))):
        starts = {meeting.entry.stage.start for meeting in chunk if meeting.entry.stage.scope.ppe}
        wanted = set().union(*(meeting.overlapped for meeting in chunk), *map(index.on_areas_from, starts))
        stored = {outage.id: outage for outage in stored_outages.by_ids(log.connection, wanted)}
        by_start: dict[tuple[int, str], list[Outage]] = {}
        for outage in stored.values():
            for key in {(known.start, known.scope.ppe) for known in outage.stages}:
                by_start.setdefault(key, []).append(outage)
        for entry, overlapped in chunk:
            start, ppe = entry.stage.start, entry.stage.scope.ppe
            near = (outage for code in dict.fromkeys(("", ppe)) for outage in by_start.get((start, code), ()))
            same = _holder(log, entry, near)
            if (
                same
                and same.cancelled
                and log.job.replace
                and not all(stored[old_id].cancelled for old_id in overlapped)
            ):
                same = None  # The row corrects the one that stands.
            is_known.append(same is not None)
            if same and log.keep(same, [entry]):
                to_restore[same.id] = None
        log.end_chunk()
    for outage_ids in chunks(to_restore):
        stored = {outage.id: outage for outage in stored_outages.by_ids(log.connection, outage_ids)}
        for outage_id in outage_ids:
            log.restore(stored[outage_id])
        log.end_chunk()
    return is_known


def _take_fresh(log: Log, entry: FileStage, rivals: Sequence[Outage]) -> None:
    """`rivals` are the stored rows of the same place that it overlaps and that the file does not hold."""
    job = log.job
    if not rivals:
        log.add([entry])
    elif job.replace:
        first, *others = rivals
        known = next(stage for stage in first.stages if stage.scope == entry.stage.scope)
        stages = (log.as_stored(entry, known),)
        log.correct(first, replace(first, stages=stages), [log.points_of(entry, known)])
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


def _take_among_stored(log: Log, loose: FileStages, index: StageIndex) -> None:
    """All that the file holds must be known first, since no other row may correct it."""
    is_known = _keep_the_known(log, loose, index)
    log.job.unchanged += loose.repeats
    if all(is_known):
        return
    entries = chain.from_iterable(loose.groups(log.job, again=True))
    fresh = (entry for entry, known in zip(entries, is_known, strict=True) if not known)
    for chunk in _meetings(index, fresh):
        wanted = set().union(*(meeting.overlapped for meeting in chunk)) - log.in_file
        standing = {
            outage.id: outage for outage in stored_outages.by_ids(log.connection, wanted) if not outage.cancelled
        }
        for entry, overlapped in chunk:
            rivals = [
                standing[old_id] for old_id in set(overlapped) if old_id in standing and old_id not in log.in_file
            ]
            _take_fresh(log, entry, sorted(rivals, key=lambda rival: rival.stages[0].id))
        log.end_chunk()


def _take_unnumbered(log: Log, loose: FileStages, start: int, end: int) -> None:
    """The rows lie between `start` and `end`."""
    if index := StageIndex(log.connection, start, end):
        _take_among_stored(log, loose, index)
        return
    for chunk in chunks(loose.groups(log.job), weight):
        for entry in chain.from_iterable(chunk):
            log.add([entry])
        log.end_chunk()
    log.job.unchanged += loose.repeats


def _read(
    job: Job, rows: Iterable[Row], numbered: FileStages, loose: FileStages, lengths: UnusualLengths
) -> tuple[int, int]:
    """Gives the time that the rows without a number span."""
    places = Places(job)
    start, end = FOREVER, -FOREVER
    for row in rows:
        for stage, point_ids in stages_of(job, places, row):
            lengths.see(stage)
            if number := row.values.get("number", ""):
                numbered.add(row, number, stage, point_ids)
            else:
                loose.add(row, "", stage, point_ids)
                start, end = min(start, stage.start), max(end, stage.end or FOREVER)
    numbered.spool.finish()
    loose.spool.finish()
    job.forget_points()
    return start, end


def take(job: Job, rows: Iterable[Row]) -> None:
    with Spool() as by_number, Spool() as by_stage, Spool() as waiting:
        numbered, loose = FileStages(by_number), FileStages(by_stage)
        lengths = UnusualLengths(job.change.connection)
        before = job.added + job.replaced
        start, end = _read(job, rows, numbered, loose, lengths)
        log = Log(job, waiting)
        if by_stage:
            _take_unnumbered(log, loose, start, end)
        _take_numbered(log, numbered)
        if not job.findings.problems:
            if job.intent.covers:
                log.cancel_the_rest(*job.intent.covers)
            log.add_the_waiting()
        if job.added + job.replaced > before:
            job.change.ask(*lengths.questions())
