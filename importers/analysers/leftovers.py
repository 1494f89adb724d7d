"""Columns that are not read. One that could change a verdict is asked about; the rest are named in a note."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, zip_longest
from statistics import median

from importers.analysers.columns import Columns
from importers.analysers.titles import Sort
from importers.cells import numbers, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.tables.table import Table
from models.errors import Problem
from models.inputs.analyser import OTHER_COLUMNS
from presentation.formats import first_few
from resources.i18n import _, n_

_KEPT_VALUES = 30
_NAMED_TITLES = 12
_MOST_ASKED_BLINDLY = 50
"""With more unknown columns than this, only those whose values look like volts, hertz or marks are asked about."""


class Leftovers:
    """Gathers some distinct values of each doubtful column, from the whole sheet."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table = table
        self._columns = columns
        judged = {columns.meanings[at].quantity for at in columns.of(Sort.MEAN)}
        alone = [at for at in columns.of(Sort.EXTREME) if columns.meanings[at].quantity not in {*judged, "h1"}]
        is_waived = OTHER_COLUMNS in columns.options.mapping
        doubtful = [] if is_waived else sorted([*alone, *columns.of(Sort.SUSPECT, Sort.UNKNOWN)])
        self._seen: dict[int, set[Cell]] = {at: set() for at in doubtful}

    def watch(self, rows: Sequence[Sequence[Cell]]) -> None:
        for at, cells in enumerate(zip_longest(*rows, fillvalue="") if self._seen else ()):
            if at in self._seen and len(self._seen[at]) < _KEPT_VALUES:
                self._seen[at].update(islice(dict.fromkeys(cells), _KEPT_VALUES))

    def _could_matter(self, at: int, nominal: Decimal, *, among_few: bool) -> bool:
        cells = {unwrapped(cell) for cell in self._seen[at]}
        filled = [cell for cell in cells if not values.is_blank(cell)]
        figures = []
        for cell in filled:
            with suppress(Unreadable):
                figures.append(numbers.number(cell, mark="=point" if "." in shown(cell) else "=comma"))
        if not filled:
            return False
        if self._columns.meanings[at].sort != Sort.UNKNOWN:
            return True
        if len(figures) < len(filled):
            return len(cells) > 1  # Words that are the same on every row tell none apart.
        if not (live := [each for each in figures if each]):
            return False
        typical = median(live)
        return among_few or 49 <= typical <= 51 or abs(typical - nominal) * 5 < nominal

    def questions(self, nominal: Decimal) -> Iterator[Problem]:
        among_few = len(self._columns.of(Sort.UNKNOWN)) <= _MOST_ASKED_BLINDLY
        for at, seen in self._seen.items():
            if not self._could_matter(at, nominal, among_few=among_few):
                continue
            if self._columns.meanings[at].sort == Sort.EXTREME:
                message = _("The limits apply to means, and this quantity has none. Map it or leave it out.")
            else:
                message = _("This column could change a verdict. Say what it holds, or leave it out.")
            yield Problem(
                message,
                file=self._table.sheet.label,
                column=self._columns.header.titles[at],
                value=" | ".join(sorted(filter(None, map(shown, seen)))[:3]),
                question="mapping",
            )

    def notes(self) -> Iterator[Problem]:
        label = self._table.sheet.label
        if unknown := self._titles_of(Sort.SUSPECT, Sort.UNKNOWN):
            text = n_(
                "{count} column was left out as not understood: {titles}.",
                "{count} columns were left out as not understood: {titles}.",
                len(unknown),
                titles=first_few(unknown, _NAMED_TITLES),
            )
            yield Problem(text, file=label)
        if unjudged := self._titles_of(Sort.EXTREME, Sort.OTHER):
            text = n_(
                "{count} column is not judged: {titles}.",
                "{count} columns are not judged: {titles}.",
                len(unjudged),
                titles=first_few(unjudged, _NAMED_TITLES),
            )
            yield Problem(text, file=label)

    def _titles_of(self, *sorts: Sort) -> list[str]:
        titles = self._columns.header.titles
        return [titles[at] for at in self._columns.of(*sorts) if titles[at].strip("()0123456789 ")]
