"""The stored outages as an import meets them: what they already say, and what it does to them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from models.errors import Problem
from models.rules import plans
from models.rules.calendar import day_end, day_start
from models.rules.records import Outage, Stage
from models.store import outages as stored_outages
from models.store.outages import Members
from presentation import formats, labels
from resources.i18n import _
from services.recording import outages
from services.transfer.imports.job import Job
from services.transfer.imports.outage_rows import Entry
from services.transfer.imports.spool import Spool, chunks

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

    def add(self, entries: Sequence[Entry]) -> None:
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

    def as_stored(self, entry: Entry, known: Stage) -> Stage:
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

    def holds(self, known: Stage, entry: Entry) -> bool:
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

    def keep(self, old: Outage, entries: Sequence[Entry]) -> bool:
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

    def points_of(self, entry: Entry, known: Stage | None) -> Sequence[int]:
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
        for outage_ids in chunks(each for each in begun if each not in self.in_file):
            self.job.progress(0, 0)
            for old in stored_outages.by_ids(self.connection, outage_ids):
                self.cancel(old)
                area = labels.scope(old.stages[0].scope)
                name = ", ".join(filter(None, (old.number, area, formats.moment(old.start))))
                self.job.findings.note(
                    Problem(_("The file lacks this outage, so it is cancelled: {outage}", outage=name))
                )
            self.end_chunk()
