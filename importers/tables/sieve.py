"""Which of a sheet's rows are records: not totals, comments or banners, nor those that do not count."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain

from importers.cells import times, values
from importers.cells.cell import Cell, shown
from importers.cells.values import Content
from importers.containers.sheet import Chunk, Sheet
from importers.tables.findings import Findings, Mark
from importers.tables.headers import Header
from models.errors import Problem
from models.inputs.file_questions import Options
from models.text import words
from resources.i18n import _

_TOTALS = re.compile(
    r"(razem|suma|ogolem|lacznie|podsumowanie|(grand |sub ?)?totals?|sum|podsuma"
    r"|w sumie|do przeniesienia|z przeniesienia"
    r"|sporzadzil|sporzadzila|wygenerowano|wydrukowano|data wydruku|generated"
    r"|dane z|zrodlo|opracowal|opracowala|zatwierdzil|zatwierdzila|podpis|strona|stan na"
    r"|koniec (raportu|wydruku))\b.{0,80}"
)
_SUBTOTALS = re.compile(r" (razem|suma|ogolem|lacznie|total)$")
_YEAR = r"(?:19|20)\d\d(?: ?r| rok| roku)?"
_MONTH = "|".join(times.MONTHS)
_PERIOD = re.compile(
    rf"(?:(?:miesiac|m c|rok) )?(?:(?:{_MONTH}|(?:i+|iv|[1-4]) (?:kwartal|kw|polrocze))(?: {_YEAR}| \d\d)?"
    rf"|(?:\d\d? )?{_YEAR}|{_YEAR} \d\d)"
)
_EVENTS = r"(?:wylaczen|awarii|przerw|zdarzen|zaklocen|wpisow)"
_QUIET = re.compile(
    rf"(?:w [a-z ]+ |(?:{_MONTH}) (?:{_YEAR} )?)?"
    rf"(?:(?:brak|bez|nie bylo|nie (?:za|od)notowano|nie wystapilo) {_EVENTS}|{_EVENTS} (?:brak|nie bylo)|"
    rf"nie wystapily (?:wylaczenia|awarie|przerwy))[a-z ]*(?:{_YEAR})?|brak|nie bylo|no outages"
)


def is_comment(filled: Sequence[str]) -> bool:
    return len(filled) == 1 and filled[0].startswith("#") and not filled[0].isupper()


def is_lone_text(filled: Sequence[str]) -> bool:
    """A sentence in a row of its own: a footer or a caption."""
    is_lone = len(set(filled)) == 1 and len(re.findall(r"[^\W\d]{3,}", filled[0])) > 1
    return is_lone and " " in filled[0] and not re.search(r"\d:\d\d", filled[0])


def label_of(filled: Sequence[str]) -> str:
    """The first cell that is no figure."""
    return next((text for text in filled if not re.fullmatch(r"[-\d\s.,]{0,12}|\d+:\d\d", text)), "")


def is_total(filled: Sequence[str]) -> bool:
    worded = sum(1 for text in filled if re.search(r"[^\W\d]{4}", text))
    is_subtotal = _SUBTOTALS.search(words(label_of(filled))) and not values.DATED & values.contents_of(filled)
    return bool(_TOTALS.fullmatch(words(label_of(filled))) or is_subtotal) and worded <= 2


def banner(cells: Sequence[Cell]) -> str:
    """The month, quarter or year that a row only announces."""
    filled = {cell for cell in cells if shown(cell)}
    if len(filled) != 1:
        return ""
    (cell,) = filled
    if isinstance(cell, date):
        return f"{cell:%m.%Y}" if cell.day == 1 and values.content_of(cell) == Content.DAY else ""
    return shown(cell) if _PERIOD.fullmatch(words(shown(cell))) else ""


def is_quiet(cells: Sequence[Cell]) -> bool:
    """Whether it says that there were no outages, with at most a number, a day or a month beside it."""
    texts = [
        words(shown(cell))
        for cell in cells
        if values.content_of(cell) not in (Content.EMPTY, Content.DAY, Content.NUMBER)
    ]
    return any(map(_QUIET.fullmatch, texts)) and all(
        _QUIET.fullmatch(text) or _PERIOD.fullmatch(text) for text in texts
    )


_DITTOS = frozenset(
    form
    for mark in ("j.w.", "j.w", "jw.", "jw", "j. w.", "j/w", "jak wyżej", "jak wyzej", "ditto", "as above", "〃")
    for form in (mark, mark.upper(), mark.capitalize(), f"{mark} ", f" {mark}")
) | {'"', ",,", '-"-', "-,,-", "-||-", "-//-", "-II-", "-ii-", "–||–", "— „ —", "„", "”"}
_MOST_LISTED = 30
HIDDEN_ROWS = ("Wiersze", "ukryte")
"""The column and the value under which they are asked about."""


class Sieve:
    def __init__(self, sheet: Sheet, header: Header, options: Options, findings: Findings) -> None:
        self._sheet = sheet
        self._index, self._titles = header.index, header.titles
        self._options = options
        self._findings = findings
        self._marks = findings.previews[-1].row_marks
        self._above: Sequence[Cell] = ()
        self._unanswered: dict[str, dict[str, int]] = {}
        """By column and value, the first row."""

    def counts(self, number: int, column: str, value: str) -> bool:
        """Whether the user lets such rows count. If that is open, it is asked once all rows are seen."""
        answer = self._options.does_count(column, value)
        if answer is None:
            self._unanswered.setdefault(column, {}).setdefault(value, number)
        elif not answer:
            self._leave_out(number, _("This row was left out, as you said."), value)
        return answer is not False

    def _leave_out(self, number: int, message: str, value: str = "") -> None:
        self._marks[number] = Mark.LEFT_OUT
        self._findings.note(Problem(message, file=self._sheet.label, row=number, value=value))

    def _is_shown(self, number: int, row: Sequence[Cell]) -> bool:
        if number in self._sheet.hidden_rows and any(row) and not self.counts(number, *HIDDEN_ROWS):
            return False
        struck = sorted(at for at in self._sheet.struck.get(number, ()) if at < min(len(row), len(self._titles)))
        if struck and len(struck) >= sum(map(bool, row[1:])) > 1:  # A running number is seldom struck out.
            self._leave_out(number, _("This row is struck out, and was left out."))
            return False
        return not struck or self.counts(number, self._titles[struck[0]], f"{shown(row[struck[0]])} (skreślone)")

    def _repeated(self, number: int, row: Sequence[Cell], at: int) -> Cell:
        """In a mailing address, the mark may as well stand for the address beside it."""
        title = self._titles[at] if at < len(self._titles) else ""
        if at >= len(self._above) or "koresp" in title.lower():
            message = _("It is not clear what this repeats. Write it out.")
            self._findings.refuse(Problem(message, "", self._sheet.label, number, title, shown(row[at])))
        return self._above[at] if at < len(self._above) else ""

    def _written_out(self, chunk: Chunk) -> list[Sequence[Cell]]:
        rows = list(chunk.rows)
        has_dittos = not _DITTOS.isdisjoint(chain.from_iterable(rows))
        for index in range(0 if has_dittos else max(0, len(rows) - 10), len(rows)):
            row, number = rows[index], chunk.first_row + index
            if sum(map(bool, row)) > 1:
                cells = [self._repeated(number, row, at) if cell in _DITTOS else cell for at, cell in enumerate(row)]
                rows[index], self._above = cells, [*cells, *[""] * len(self._titles)]
        return rows

    def chunks(self, *, verbatim: bool) -> Iterator[tuple[int, list[Sequence[Cell]]]]:
        """A row that does not count comes empty. A `verbatim` file has no ditto marks."""
        for chunk in self._sheet.chunks_after(self._index):
            rows = list(chunk.rows) if verbatim else self._written_out(chunk)
            if self._sheet.struck or self._sheet.hidden_rows:
                rows = [row if self._is_shown(number, row) else () for number, row in enumerate(rows, chunk.first_row)]
            yield chunk.first_row, rows

    def ask(self) -> None:
        """Once all rows are seen."""
        for column, first_rows in self._unanswered.items():
            choices = tuple(first_rows)[:_MOST_LISTED]
            message = _("Rows with such a value may not be records, or not as they stand. Say which count.")
            problem = Problem(message, "", self._sheet.label, first_rows[choices[0]], column, " | ".join(choices))
            self._findings.refuse(problem._replace(question="counts", choices=choices))
