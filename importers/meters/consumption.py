"""Readings from any file: a known export, rows with a start and an end, or any table that the user maps."""

from collections.abc import Mapping
from pathlib import Path

from importers.cells.cell import Unreadable
from importers.containers import sheets
from importers.meters import csire, hour_readings, repeats, spans, stamps
from importers.meters.any_table import AnyTable
from importers.meters.collector import Collector
from importers.meters.parts import Parts
from importers.tables import headers, reader
from importers.tables.table import Table
from models.errors import Progress, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from resources.i18n import _


def _collect(table: Table, layout: str, parts: Parts) -> None:
    if layout in hour_readings.LAYOUTS:
        hour_readings.read(table, parts, is_pge=layout == "pge")
        return
    source = AnyTable(table, parts, known_layout=bool(layout))
    if not source.is_worth_reading():
        return
    if headers.is_stamped(table.header):
        stamps.collect(source, layout)
    elif table.options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    else:
        spans.collect(source)


def _collect_or_ask(path: Path, table: Table, layout: str, parts: Parts, progress: Progress) -> None:
    """If an unread column tells repeated readings apart, the question about it replaces the table's problems."""
    problems = table.findings.problems
    before = len(problems)
    parts.collector.take_repeats()
    stopped = None
    try:
        _collect(table, layout, parts)
    except Refusal as refusal:
        stopped = refusal
    if layout not in hour_readings.LAYOUTS and (
        asked := list(repeats.questions(path, table, parts.collector.take_repeats(), progress))
    ):
        problems[before:] = asked
    elif stopped:
        raise stopped


def read(path: Path, options: Options, saved: Mapping[str, str], collector: Collector, progress: Progress) -> None:
    with sheets.naming(path):
        if sheets.container(path) == "xml":
            csire.read(path, collector, progress)
            return
        parts = Parts(collector)
        tables = reader.tables(
            path, DATASETS["consumption"], options, saved=saved, findings=collector.findings, progress=progress
        )
        for table, layout in tables:
            _collect_or_ask(path, table, layout, parts, progress)
        parts.finish(path.name)
