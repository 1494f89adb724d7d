"""A power quality analyser's tables of 10-minute means, in one file or several."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from importers.analysers import columns, joining, rows
from importers.analysers.columns import Columns
from importers.analysers.leftovers import Leftovers
from importers.cells import times
from importers.cells.cell import or_none, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.tables import accounting
from importers.tables.findings import Findings
from importers.tables.headers import Header, rivalry
from importers.tables.survey import Attempt, describe, survey
from importers.tables.table import Table
from models.errors import Problem, Progress, Refusal
from models.inputs.analyser import ANALYSER, OTHER_COLUMNS
from models.inputs.file_questions import Options
from models.rules.samples import Sample
from models.text import words
from resources.i18n import _

_FEWEST_STAMPED_ROWS = 6
"""A sheet with fewer rows of times, such as a cover page, holds no measurement."""


class Measurement(NamedTuple):
    samples: list[Sample]
    answers: dict[str, str]
    """What to remember of the user's answers, by the header's signature. Empty if there are none."""


def _no_measurements(label: str) -> Problem:
    message = _(
        "No measurements were found. Expected a column “Data i godzina” and some of: U L1, f, Pst L1, "
        "Plt L1, Asymetria, THD L1, H5 L1."
    )
    return Problem(message, file=label, question="mapping")


def _holds_times(sheet: Sheet) -> bool:
    read = ((or_none(times.written, unwrapped(cell)) for cell in row[:12]) for row in sheet.head[:200])
    return sum(any(moment and moment.day for moment in row) for row in read) >= _FEWEST_STAMPED_ROWS


class _Reading:
    def __init__(self, options: Options, saved: Mapping[str, str], nominal: Decimal, findings: Findings) -> None:
        self.options = options
        self.saved = saved
        self.nominal = nominal
        self.findings = findings
        self.parts: list[joining.Part] = []
        self.answers: dict[str, str] = {}

    def _take_sheet(self, sheet: Sheet, found: Columns) -> None:
        findings = self.findings
        table = Table(dataset=ANALYSER, sheet=sheet, header=found.header, options=found.options, findings=findings)
        for problem in accounting.about_ppe(table, self.options.ppe) if self.options.ppe else ():
            if not found.options.is_harmless(problem.value):
                findings.refuse(problem._replace(question="harmless"))
        leftovers = Leftovers(table, found)
        samples = rows.read(table, found, leftovers)
        titles = found.header.titles
        for places in columns.rivals(found):
            message = rivalry(found.meanings[places[0]].field, titles, places)
            findings.refuse(Problem(message, file=sheet.label, column=titles[places[-1]], question="mapping"))
        for problem in leftovers.questions(self.nominal):
            findings.refuse(problem)
        for note in leftovers.notes():
            findings.note(note)
        if samples:
            self.parts.append(joining.Part(sheet.label, samples))
            if not found.options.stamps:
                message = _("Each stamp was taken as the start of its ten minutes.")
                findings.note(Problem(message, file=sheet.label, question="stamps"))
        self.answers[found.signature] = json.dumps(found.answers, sort_keys=True) if found.answers else ""

    def _attempt(self, sheet: Sheet) -> Attempt[None]:
        found = columns.find(sheet, self.options, self.saved)
        found = found or Columns(Header(0, (), {}, {}, {}), (), frozenset(), self.options, {})
        preview = describe(sheet, ANALYSER.name, found.header, signature=found.signature, remembered=found.remembered)
        return Attempt(
            preview._replace(mapping=found.mapping),
            found.options,
            open=lambda: self._take_sheet(sheet, found),
            could_matter=lambda: _holds_times(sheet),
            problems=[] if found.is_complete else [_no_measurements(sheet.label)],
        )

    def take(self, path: Path, progress: Progress) -> None:
        before = len(self.parts), len(self.findings.problems)
        list(survey(path, self.options, self.findings, progress, self._attempt))
        if before == (len(self.parts), len(self.findings.problems)):
            self.findings.refuse(_no_measurements(path.name))

    def check_mapped_titles(self) -> None:
        """A misspelt title would leave its column as it was."""
        known = {words(title) for each in self.findings.previews for title in each.titles}
        for title in self.options.mapping:
            if title != OTHER_COLUMNS and words(title) not in known:
                self.findings.refuse(Problem(_("No file has such a column."), column=title, question="mapping"))


def read(
    paths: Sequence[Path],
    options: Options,
    saved: Mapping[str, str],
    nominal: Decimal,
    findings: Findings,
    progress: Progress,
) -> Measurement:
    """`saved` holds earlier answers. `findings` gets the previews even if the files are refused."""
    columns.check_mapping(options.mapping)
    reading = _Reading(options, saved, nominal, findings)
    for path in paths:
        with sheets.naming(path):
            reading.take(path, progress)
    reading.check_mapped_titles()
    if findings.problems:
        raise Refusal(findings.problems)
    return Measurement(joining.in_percent(joining.joined(reading.parts), findings), reading.answers)
