"""Rows of outages as stages, kept on disk until the whole file has been read."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from importers.cells.values import NOT_RECORDED
from importers.tables.table import Row, Table
from models.rules import plans
from models.rules.calendar import DAY
from models.rules.records import Scope, Stage
from models.store.outages import as_row, of_row
from presentation import formats
from resources.i18n import _
from services.recording import outages
from services.transfer.imports.job import Job
from services.transfer.imports.places import Places
from services.transfer.imports.spool import Sources, Spool

_UNLIKELY_LENGTH = 30 * DAY
_POINTS_WORTH_A_ROW = 20
"""In memory."""


class Entry(NamedTuple):
    """A stage with its points, and the row that it came from."""

    stage: Stage
    point_ids: Sequence[int]
    number: str
    table: Table
    fields: tuple[str, ...]
    """Those that the row has, empty or not."""
    row_number: int
    cells: str
    """As one text, which is the quickest to keep."""

    @property
    def row(self) -> Row:
        """For naming in a problem. Its values are not kept."""
        return Row(self.table, self.row_number, self.cells.split("\0"), {})


def weight(entries: Sequence[Entry]) -> int:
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


def stages_of(job: Job, places: Places, row: Row) -> list[tuple[Stage, Sequence[int]]]:
    """One for each of the row's places, with its points. There is none if a problem was recorded."""
    found = places.of(row)
    stage = _stage(row.values, found[0].scope if found else Scope(), job.change.at)
    problems = outages.problems(stage, job.change.at)
    if (problems and job.refuse(row, problems)) or not found:
        return []
    if len(found) > 1 and not row.values.get("number"):
        row.note(_("It has no number, so each of its places is stored as an outage of its own."))
    if stage.end is None:
        row.note(_("It has no end, so it counts as still under way."))
    elif stage.end - stage.start > _UNLIKELY_LENGTH:
        length = formats.duration(stage.end - stage.start)
        row.note(_("It lasts {length}. Check its dates.", length=length), "end")
    return [(stage if scope is stage.scope else stage._replace(scope=scope), point_ids) for scope, point_ids in found]


def _without_earlier_versions(entries: Sequence[Entry]) -> Iterator[Entry]:
    """Of the rows for one place and start, an open one yields to one that ended. Under a number, two ends conflict."""
    ends = {(entry.stage.scope, entry.stage.start): entry.stage.end for entry in entries if entry.stage.end}
    for entry in entries:
        stage = entry.stage
        if ends.get((stage.scope, stage.start), stage.end) == stage.end or entry.table.is_export:
            yield entry
        elif stage.end is None:
            entry.row.note(_("Another row ends this outage, so this one was left out."))
        elif entry.number and not entry.table.options.is_harmless(entry.number):
            message = _("A later row gives this stage another end. Remove the earlier version, or let both count.")
            entry.row.refuse(message, "number", "harmless")
        else:
            yield entry


class Entries:
    """Grouped by their number. A row with none is grouped with those of the same start and place."""

    def __init__(self, spool: Spool) -> None:
        self.spool = spool
        self.repeats = 0
        """How many rows only repeat an earlier one, among the groups read so far."""
        self._sources = Sources()

    def add(self, row: Row, number: str, stage: Stage, point_ids: Sequence[int]) -> None:
        record = (
            as_row(stage),
            point_ids,
            number,
            self._sources.number_of(row),
            row.number,
            "\0".join(map(str, row.cells)),
        )
        self.spool.add(number or hash((stage.start, stage.scope)), record)

    def groups(self, job: Job) -> Iterator[list[Entry]]:
        """Each has a stage only once."""
        total = len(self.spool)
        for position in range(total):
            if position % 2000 == 0:
                job.progress(position, total)
            records = self.spool.group(position)
            if len(records) > 1:
                distinct = {record[0]: record for record in reversed(records)}
                self.repeats += len(records) - len(distinct)
                records = [record for record in records if distinct[record[0]] is record]
            entries = [
                tuple.__new__(
                    Entry, (of_row(values), point_ids, number, *self._sources.listed[source], row_number, cells)
                )
                for values, point_ids, number, source, row_number, cells in records
            ]
            yield entries if len(entries) == 1 else list(_without_earlier_versions(entries))
