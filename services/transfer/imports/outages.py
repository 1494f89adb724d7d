"""Rows of outages. The whole file is read to disk first, and then meets the register a chunk at a time."""

from collections.abc import Iterable

from importers.tables.table import Row
from models.rules.calendar import FOREVER
from services.gate.unusual_lengths import UnusualLengths
from services.transfer.imports import outages_numbered, outages_unnumbered
from services.transfer.imports.job import Job
from services.transfer.imports.outage_log import Log
from services.transfer.imports.outage_rows import Entries, stages_of
from services.transfer.imports.places import Places
from services.transfer.imports.spool import Spool


def _read(job: Job, rows: Iterable[Row], numbered: Entries, loose: Entries, lengths: UnusualLengths) -> tuple[int, int]:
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
        numbered, loose = Entries(by_number), Entries(by_stage)
        lengths = UnusualLengths(job.change.connection)
        before = job.added + job.replaced
        start, end = _read(job, rows, numbered, loose, lengths)
        log = Log(job, waiting)
        if by_stage:
            outages_unnumbered.take(log, loose, start, end)
        outages_numbered.take(log, numbered)
        if not job.findings.problems:
            if job.intent.covers:
                log.cancel_the_rest(*job.intent.covers)
            log.add_the_waiting()
        if job.added + job.replaced > before:
            job.change.ask(*lengths.questions())
