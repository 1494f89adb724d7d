"""A grid of cells, read once from top to bottom."""

from collections.abc import Iterator, Sequence
from itertools import chain

from importers.cells.cell import Cell

Chunk = tuple[int, Sequence[Sequence[Cell]]]
"""The number of its first row, as a spreadsheet shows it, and the rows."""


class Sheet:
    def __init__(
        self,
        file: str,
        name: str,
        form: str,
        height: int,
        chunks: Iterator[Chunk],
        separator: str = "",
        hidden: bool = False,
    ) -> None:
        self.name, self.form, self.height, self.separator, self.hidden = name, form, height, separator, hidden
        self.label = f"{file} [{name}]" if name else file
        self.first_row, self.head = next(chunks, (1, []))
        self._rest = chunks

    def chunks_after(self, index: int) -> Iterator[Chunk]:
        """The rows below `head[index]`."""
        return chain([(self.first_row + index + 1, self.head[index + 1 :])], self._rest)
