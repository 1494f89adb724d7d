"""A grid of cells, read once from top to bottom, and the most that it may hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from typing import NamedTuple

from more_itertools import peekable

from importers.cells.cell import Cell, Unreadable
from resources.i18n import _

MOST_ROWS = 20_000_000
MOST_RECORDS = 3_000_000
MOST_COLUMNS = 5000
LONGEST_CELL = 32_767
MOST_PROBLEMS = 10_000
CHUNK_ROWS = 2000
USUAL_EPOCH = date(1899, 12, 30)


class Chunk(NamedTuple):
    first_row: int
    """As a spreadsheet numbers it."""
    rows: Sequence[Sequence[Cell]]


@dataclass(kw_only=True, eq=False)
class SheetStart:
    """What a workbook tells of a sheet before its rows."""

    name: str = ""
    height: int = 0
    hidden: bool = False
    epoch: date = USUAL_EPOCH
    """The day whose serial number is zero."""
    struck: Mapping[int, frozenset[int]] = field(default_factory=dict)
    """By a row's number, the places in it of the filled cells that are struck out, wholly or in part."""
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden or filtered out. They come in the chunks like any other."""
    colours: Mapping[int, frozenset[str]] = field(default_factory=dict)
    """By a row's number, those of its text and background, other than black on white."""
    comments: Mapping[int, str] = field(default_factory=dict)


@dataclass(kw_only=True, eq=False)
class Sheet(SheetStart):
    file: str
    form: str
    chunks: Iterator[Chunk]
    separator: str = ""

    def __post_init__(self) -> None:
        self.label = f"{self.file} [{self.name}]" if self.name else self.file
        self.first_row, self.head = next(self.chunks, Chunk(1, []))
        self.chunks = peekable(self.chunks)
        self.is_long = bool(self.chunks)
        """Whether rows follow the head."""

    def head_after(self, index: int) -> Sequence[Sequence[Cell]]:
        """The rows of the head below `head[index]`."""
        return self.head[index + 1 :]

    def chunks_after(self, index: int) -> Iterator[Chunk]:
        """All rows below `head[index]`."""
        return chain([Chunk(self.first_row + index + 1, self.head_after(index))], self.chunks)


def cell_too_long() -> Unreadable:
    return Unreadable(
        _(
            "A cell is longer than {most} characters, or a quotation mark is not closed.",
            most=LONGEST_CELL,
        )
    )
