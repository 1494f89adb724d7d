"""Headline figures on cards, in rows that break in a narrow window."""

from collections.abc import Sequence

from more_itertools import chunked
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from desktop import theme
from desktop.widgets.basics import Label, column, row
from desktop.widgets.page import tooltip
from presentation.pictures import Figure

GAP = 8
Shelf = Sequence[tuple[QWidget, int]]
"""Widgets, each with the least width that it needs. They share the rest in that proportion."""


def _broken(shelf: Shelf, room: int) -> list[Shelf]:
    """Into the fewest even rows that fit."""
    for count in range(1, len(shelf)):
        size = -(-len(shelf) // count)
        rows: list[Shelf] = list(chunked(shelf, size))
        if all(sum(width + GAP for _widget, width in cards) - GAP <= room for cards in rows):
            return rows
    return [[card] for card in shelf]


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
        self._arrange([cards for shelf in self._shelves for cards in _broken(shelf, self.width())])

    def _arrange(self, rows: list[Shelf]) -> None:
        if rows == self._rows:
            return
        self._rows = rows
        while item := self._layout.takeAt(0):
            if line := item.layout():
                while line.takeAt(0):
                    pass
        for cards in rows:
            line = row(*cards)
            line.setSpacing(GAP)
            self._layout.addLayout(line, 1)


_NARROWEST = 178


class Tile(QAbstractButton):
    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self._caption, self._unit = Label("", "caption", wrap=False), Label("", "note", wrap=False)
        self._value = Label("…", "figure", wrap=False)
        self._note, self._remark = Label(" ", "note"), Label(" ", "note")
        self._period = Label(" ", "note")
        for label in (self._caption, self._period, self._unit, self._note, self._remark):
            label.setIndent(0)  # Qt indents a label that has padding.
        self._unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self._unit.setContentsMargins(0, 0, 0, 3)
        layout = column(self._caption, self._period, row(self._value, self._unit, None), self._note, self._remark, None)
        layout.setContentsMargins(11, 6, 6, 7)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def present(self, figure: Figure) -> None:
        self.figure = figure
        self._caption.setText(figure.caption)
        self._period.setText(figure.period)
        self._period.setVisible(bool(figure.period))
        self._value.setText(figure.value)
        self._unit.setText(figure.unit)
        self._note.setText(figure.note or " ")
        self._remark.setText(figure.remark or " ")
        self._remark.setProperty("tone", str(figure.tone))
        self.style().unpolish(self._remark)
        self.style().polish(self._remark)
        self.setText(figure.caption)
        self.setAccessibleDescription(
            " ".join(filter(None, (figure.period, figure.value, figure.unit, figure.note, figure.remark)))
        )
        self.setToolTip(tooltip(figure.explanation) if figure.explanation else "")

    def paintEvent(self, event: QPaintEvent) -> None:
        width = 2 if self.hasFocus() else 1
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("accent" if self.hasFocus() or self.underMouse() else "faint"), width))
            painter.setBrush(theme.colour("hover" if self.isDown() else "base"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(width / 2, width / 2, -width / 2, -width / 2), 8, 8)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class Tiles(Shelves):
    activated = Signal(object, str)
    """A figure's key and its caption."""

    def __init__(self, count: int) -> None:
        self.tiles = [Tile() for _place in range(count)]
        super().__init__([[(tile, _NARROWEST) for tile in self.tiles]])
        for tile in self.tiles:
            tile.clicked.connect(self._clicked)

    def _clicked(self) -> None:
        tile = self.sender()
        if isinstance(tile, Tile) and tile.figure:
            self.activated.emit(tile.figure.key, tile.figure.caption)

    def present(self, figures: Sequence[Figure], first: int = 0) -> None:
        for tile, figure in zip(self.tiles[first:], figures, strict=False):
            tile.present(figure)
