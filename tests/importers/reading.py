"""Files read by the importers alone, with no register."""

from decimal import Decimal
from typing import NamedTuple

from importers.containers import sheets
from importers.meters import consumption
from importers.meters.collector import Collector
from importers.tables import reader
from importers.tables.findings import Findings
from models import reading_blocks as blocks
from models.errors import Refusal, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from tests.helpers import HOME, at


class Reading(NamedTuple):
    start: int
    end: int
    kwh: Decimal
    estimated: bool
    ppe: str


def reading(start, end, kwh, estimated=False, ppe=HOME):
    return Reading(at(start), at(end), Decimal(kwh), estimated, ppe)


def readings_from(start, minutes, *energies, ppe=HOME):
    """Readings that follow one another. None is a gap."""
    step = minutes * 60_000
    return [
        Reading(at(start) + index * step, at(start) + (index + 1) * step, Decimal(kwh), False, ppe)
        for index, kwh in enumerate(energies)
        if kwh is not None
    ]


class Result(NamedTuple):
    found: list
    findings: Findings

    @property
    def records(self):
        assert self.findings.problems == [], list(map(str, self.findings.problems))
        return self.found

    @property
    def problem(self):
        (only,) = self.findings.problems
        return only

    @property
    def notes(self):
        return [each.message for each in self.findings.notes]


class Files:
    """Each method takes a file's text, its bytes or its path."""

    def __init__(self, folder):
        self.folder = folder

    def path(self, content):
        if not isinstance(content, str | bytes):
            return content
        path = self.folder / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def rows(self, dataset, content, saved=None, **options):
        path = self.path(content)
        result = Result([], Findings())
        try:
            with sheets.naming(path):
                for table in reader.tables(
                    path, DATASETS[dataset], Options(**options), saved or {}, result.findings, no_progress
                ):
                    result.found.extend(row.values for row in table.rows())
        except Refusal as refusal:
            result.findings.problems += refusal.problems
        return result

    def readings(self, content, ppe=HOME, **options):
        result = Result([], Findings())

        def store(collector):
            for (code, start, step), (slots, _origins) in collector.gathered.items():
                block = blocks.Block(0, start, step, slots)
                for first, last, micro_kwh, estimated in block.readings(block.start, block.end):
                    result.found.append(Reading(first, last, Decimal(micro_kwh) / 10**6, estimated, code))

        collector = Collector(result.findings, store)
        try:
            consumption.read(self.path(content), Options(ppe=ppe, **options), {}, collector, no_progress)
        except Refusal as refusal:
            result.findings.problems += refusal.problems
        collector.flush()
        result.found.sort(key=lambda each: (each.ppe, each.start))
        return result


def lines(*rows):
    return "\n".join(rows)
