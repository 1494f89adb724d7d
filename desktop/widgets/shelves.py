"""Rows of cards that break into more rows in a narrow window, so nothing scrolls sideways."""

from collections.abc import Sequence

from more_itertools import chunked
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from desktop.widgets.basics import column, row

GAP = 8
Shelf = Sequence[tuple[QWidget, int]]
"""Widgets, each with the least width that it needs. They share the rest in that proportion."""


def _broken(shelf: Shelf, room: int) -> list[Shelf]:
    """Into the fewest even rows that fit."""
    for count in range(1, len(shelf)):
        size = -(-len(shelf) // count)
        rows: list[Shelf] = list(chunked(shelf, size))
        if all(sum(width + GAP for _widget, width in each) - GAP <= room for each in rows):
            return rows
    return [[each] for each in shelf]


class Shelves(QWidget):
    def __init__(self, shelves: Sequence[Shelf]) -> None:
        super().__init__()
        self._shelves = shelves
        self._rows: list[Shelf] = []
        self._layout = column()
        self._layout.setSpacing(GAP)
        self.setLayout(self._layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for shelf in shelves:
            for widget, _width in shelf:
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._arrange(list(shelves))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange([each for shelf in self._shelves for each in _broken(shelf, self.width())])

    def _arrange(self, rows: list[Shelf]) -> None:
        if rows == self._rows:
            return
        self._rows = rows
        while item := self._layout.takeAt(0):
            if line := item.layout():
                while line.takeAt(0):
                    pass
        for each in rows:
            line = row(*each)
            line.setSpacing(GAP)
            self._layout.addLayout(line, 1)
