"""Rows that give one reading twice, and the unread column that may tell them apart."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from importers.cells.cell import Cell, shown
from importers.containers import sheets
from importers.meters import wording
from importers.meters.wording import Flow
from importers.tables.table import Table
from models.errors import Problem, Progress
from models.text import words
from resources.i18n import _

_ORDINALS = ("lp", "l p", "nr wiersza")


def _rows(path: Path, table: Table, numbers: set[int], progress: Progress) -> dict[int, Sequence[Cell]]:
    """Read again, since remembering every row would cost all files their speed."""
    found: dict[int, Sequence[Cell]] = {}
    for sheet in sheets.sheets(path, table.options, progress, hidden_too=True):
        if sheet.name == table.sheet.name:
            for first, chunk in sheet.chunks_after(-1):
                found |= {number: cells for number, cells in enumerate(chunk, first) if number in numbers}
                if len(found) == len(numbers):
                    break
            break
    return found


def _holds_energy(title: str) -> bool:
    """As PGE's hours and Enea's other volumes do. Such figures differ because the readings do."""
    return bool(re.fullmatch(r"[hq]\d+|wolumen energii .*", words(title))) or wording.flow(title) == Flow.OTHER


def _text(rows: Mapping[int, Sequence[Cell]], number: int, at: int) -> str:
    return "".join(map(shown, rows.get(number, ())[at : at + 1]))


def questions(path: Path, table: Table, pairs: Sequence[tuple[int, int]], progress: Progress) -> Iterator[Problem]:
    """One for each column that was left out unasked, and differs within a pair of rows."""
    header = table.header
    settled = {*_ORDINALS, *map(words, table.options.mapping)}
    read = {at for name in header.columns for at in header.places(name)}
    unread = [
        at
        for at, title in enumerate(header.titles)
        if at not in read and words(title) not in settled and not _holds_energy(title)
    ]
    if not pairs or not any(
        header.titles[at] or any(row[at : at + 1] not in ([], [""]) for row in table.sheet.head) for at in unread
    ):
        return
    rows = _rows(path, table, {number for pair in pairs for number in pair}, progress)
    for at in unread:
        differing = (pair for pair in pairs if _text(rows, pair[0], at) != _text(rows, pair[1], at))
        if pair := next(differing, None):
            earlier, later = pair
            message = _(
                "Row {row} has the same point and time, but differs in this column. Map it as “Strefa” if "
                "such rows add up, as “Kierunek” if it is the direction, or leave it out.",
                row=earlier,
            )
            yield Problem(
                message,
                file=table.sheet.label,
                row=later,
                column=header.titles[at] or str(at + 1),
                value=_text(rows, later, at),
                question="mapping",
            )
