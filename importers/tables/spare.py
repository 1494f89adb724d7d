"""Columns that no field claims. One is left out only if it cannot change a result; otherwise the user is asked."""

from collections.abc import Callable, Iterator, Sequence

from importers.cells.cell import Cell, shown
from importers.containers.sheet import Chunk
from importers.tables.suspicion import Suspicion
from models.errors import Problem
from resources.i18n import _

_REMEMBERED = 20_000


class Spare:
    """Watches one sheet's spare columns, chunk by chunk."""

    def __init__(self, titles: Sequence[str], places: Sequence[int], suspicion: Suspicion) -> None:
        self._titles = titles
        self._suspicion = suspicion
        self._harmless: dict[int, set[Cell]] = {at: set() for at in places}

    def _first_doubt(self, at: int, chunk: Chunk, is_filler: Callable[[Sequence[Cell]], bool]) -> Problem | None:
        harmless = self._harmless[at]
        fresh = {row[at] for row in chunk.rows if at < len(row)} - harmless
        doubts = {cell: doubt for cell in fresh if (doubt := self._suspicion.of(at, cell))}
        if len(harmless) < _REMEMBERED:
            harmless |= fresh - doubts.keys()
        for number, row in enumerate(chunk.rows if doubts else (), chunk.first_row):
            doubt = doubts.get(row[at]) if at < len(row) else None
            if doubt and not self._suspicion.is_excused(doubt, row[at], row) and not is_filler(row):
                title = self._titles[at]
                advice = _("Say what it holds, or leave it out.")
                message = f"{_(doubt.message)} {advice}"
                return Problem(message, doubt.field, row=number, column=title, value=shown(row[at]), question="mapping")
        return None

    def questions(self, chunk: Chunk, is_filler: Callable[[Sequence[Cell]], bool]) -> Iterator[Problem]:
        """Each column is asked about once."""
        for at in list(self._harmless):
            if problem := self._first_doubt(at, chunk, is_filler):
                del self._harmless[at]
                yield problem
