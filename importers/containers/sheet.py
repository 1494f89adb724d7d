"""A grid of cells, read once from top to bottom."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

from importers.cells.cell import Cell

USUAL_EPOCH = date(1899, 12, 30)


class Chunk(NamedTuple):
    first_row: int
    """As a spreadsheet numbers it."""
    rows: Sequence[Sequence[Cell]]


class SheetStart(NamedTuple):
    """What a workbook tells of a `Sheet` before its rows."""

    name: str
    height: int
    hidden: bool
    epoch: date
    struck: Mapping[int, frozenset[int]]
    hidden_rows: frozenset[int]


class Sheet:
    def __init__(
        self,
        *,
        file: str,
        name: str,
        form: str,
        height: int,
        chunks: Iterator[Chunk],
        separator: str = "",
        hidden: bool = False,
        epoch: date = USUAL_EPOCH,
        struck: Mapping[int, frozenset[int]] | None = None,
        hidden_rows: frozenset[int] = frozenset(),
    ) -> None:
        self.name = name
        self.form = form
        self.height = height
        self.separator = separator
        self.hidden = hidden
        self.epoch = epoch
        """The day whose serial number is zero."""
        self.struck = struck or {}
        """By a row's number, the places in it of the filled cells that are struck out, wholly or in part."""
        self.hidden_rows = hidden_rows
        """The numbers of the rows that are hidden or filtered out. They come in the chunks like any other."""
        self.label = f"{file} [{name}]" if name else file
        self.first_row, self.head = next(chunks, Chunk(1, []))
        self._rest = chunks

    def head_after(self, index: int) -> Sequence[Sequence[Cell]]:
        """The rows of the head below `head[index]`."""
        return self.head[index + 1 :]

    def chunks_after(self, index: int) -> Iterator[Chunk]:
        """All rows below `head[index]`."""
        return chain([Chunk(self.first_row + index + 1, self.head_after(index))], self._rest)
