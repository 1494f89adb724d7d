"""A power quality analyser's tables of 10-minute means, in one file or several."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from importers.analysers import columns, joining, rows
from importers.analysers.columns import Columns
from importers.analysers.leftovers import Leftovers
from importers.cells import times
from importers.cells.cell import Cell, Unreadable, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.tables.findings import Findings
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


def _no_measurements() -> str:
    return _(
        "No measurements were found. Expected a column “Data i godzina” and some of: U L1, f, Pst L1, "
        "Plt L1, Asymetria, THD L1, H5 L1."
    )


def _is_time(cell: Cell) -> bool:
    with suppress(Unreadable):
        return times.written(unwrapped(cell)).day is not None
    return False


def _holds_times(sheet: Sheet) -> bool:
    return sum(any(map(_is_time, row[:12])) for row in sheet.head[:200]) >= _FEWEST_STAMPED_ROWS


def _unread_sheet(sheet: Sheet, is_shown: bool) -> Problem:
    """A question if it could hold a measurement, and otherwise a note."""
    if not _holds_times(sheet):
        return Problem(_("This sheet holds no measurements and was left out."), file=sheet.label)
    if is_shown:
        message = _("This sheet holds times, but no known measurements. Map it, or skip it.")
    else:
        message = _("This hidden sheet holds times. Show it in the workbook, or skip it.")
    return Problem(message, file=sheet.label, value=sheet.name, question="sheet")


def _rival_problems(found: Columns, sheet: Sheet) -> Iterator[Problem]:
    for places in columns.rivals(found):
        titles = [found.header.titles[at] for at in places]
        message = _(
            "Several columns could be “{name}”: {titles}. Choose one.",
            name=found.meanings[places[0]].field,
            titles=", ".join(titles),
        )
        yield Problem(message, file=sheet.label, column=titles[-1], question="mapping")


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
        leftovers = Leftovers(table, found)
        samples = rows.read(table, found, leftovers)
        for problem in (*_rival_problems(found, sheet), *leftovers.questions(self.nominal)):
            findings.refuse(problem)
        for note in leftovers.notes():
            findings.note(note)
        if samples:
            self.parts.append(joining.Part(sheet.label, samples))
            if not found.options.stamps:
                message = _("Each stamp was taken as the start of its ten minutes.")
                findings.note(Problem(message, file=sheet.label, question="stamps"))
        self.answers[found.signature] = json.dumps(found.answers, sort_keys=True) if found.answers else ""

    def take(self, path: Path, progress: Progress) -> None:
        findings = self.findings
        before = len(self.parts), len(findings.problems)
        skipped = set(self.options.skipped_sheets)
        unread = []
        for sheet in sheets.sheets(path, self.options, progress, hidden_too=True):
            is_shown = not sheet.hidden or sheet.name == self.options.sheet
            found = columns.find(sheet, self.options, self.saved) if is_shown and sheet.name not in skipped else None
            if found:
                findings.previews.append(columns.preview(found, sheet))
            if found and found.is_complete:
                self._take_sheet(sheet, found)
                skipped.update(found.options.skipped_sheets)
            elif sheet.name and sheet.head:
                unread.append(_unread_sheet(sheet, is_shown))
        for problem in unread:
            if problem.value in skipped:
                findings.note(Problem(_("Sheet “{sheet}” is left out", sheet=problem.value), file=path.name))
            else:
                (findings.refuse if problem.question else findings.note)(problem)
        if before == (len(self.parts), len(findings.problems)):
            raise Unreadable(f"{_no_measurements()} {_('Other titles can be mapped.')}", "mapping")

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
