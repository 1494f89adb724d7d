"""A chart whose bars or days can be pointed at, walked with the arrows, and opened."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QFocusEvent, QFont, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QToolTip

from desktop import theme
from desktop.widgets.charts import LEFT, Chart, draw_text
from desktop.widgets.page import tooltip
from resources.i18n import _

LINE = 16
"""The height of a line of a chart's text."""
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class Mark(NamedTuple):
    box: QRectF
    description: str
    key: Any


def fill_series(painter: QPainter, box: QRectF, series: int) -> None:
    """Dark, pale, hatched and dotted: the series differ without their colours too."""
    painter.fillRect(box, theme.colour(("accent", "pale", "info_back", "warn_back")[series]))
    if series > 1:
        ink = theme.colour("accent" if series == 2 else "warn")
        painter.fillRect(box, QBrush(ink, Qt.BrushStyle.BDiagPattern if series == 2 else Qt.BrushStyle.Dense6Pattern))
        painter.setPen(ink)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(0, 0, -1, -min(1, box.height())))


def draw_label(painter: QPainter, x: float, y: float, text: str) -> float:
    """Of a legend. Gives where the next entry starts."""
    draw_text(painter, QRectF(x, y, 1, LINE), text, align=LEFT)
    return x + painter.fontMetrics().horizontalAdvance(text) + 10


class MarkedChart(Chart):
    activated = Signal(object, str)
    """A mark's key and the first line of its description."""

    def __init__(self) -> None:
        super().__init__("", 132)
        self.current: int | None = None
        self._is_loaded = False
        self._drawn = QPixmap()
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def marks(self) -> Sequence[Mark]:
        """In the order in which the arrows walk them."""
        raise NotImplementedError

    def draw_picture(self, painter: QPainter) -> None:
        raise NotImplementedError

    def is_blank(self) -> bool:
        return not self.marks()

    def renewed(self, title: str) -> None:
        self._is_loaded = True
        self._drawn = QPixmap()
        self.setAccessibleName(title)
        self.setAccessibleDescription("; ".join(each.description for each in self.marks()))
        self.update()

    def draw(self, painter: QPainter) -> None:
        if not self._is_loaded or self.is_blank():
            draw_text(painter, QRectF(self.rect()), _("Nothing in this period.") if self._is_loaded else _("Loading…"))
            return
        painter.drawPixmap(0, 0, self._picture(painter.font()))
        if mark := self._current_mark():
            self.draw_current(painter, mark.box)

    def _picture(self, font: QFont) -> QPixmap:
        """It is kept, since every move of the mouse paints it again."""
        scale = self.devicePixelRatio()
        if self._drawn.size() != self.size() * scale:
            self._drawn = QPixmap(self.size() * scale)
            self._drawn.setDevicePixelRatio(scale)
            self._drawn.fill(Qt.GlobalColor.transparent)
            with QPainter(self._drawn) as painter:
                painter.setFont(font)
                self.draw_picture(painter)
        return self._drawn

    def draw_current(self, painter: QPainter, box: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("text" if self.hasFocus() else "muted"), 2 if self.hasFocus() else 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box.intersected(QRectF(self.rect()).adjusted(1, 1, -1, -1)), 3, 3)

    def _current_mark(self) -> Mark | None:
        marks = self.marks()
        return marks[self.current] if self.current is not None and self.current < len(marks) else None

    def mark_at(self, position: QPointF) -> int | None:
        return next((at for at, each in enumerate(self.marks()) if each.box.contains(position)), None)

    def _point_at(self, place: int | None) -> None:
        if place == self.current:
            return
        self.current = place
        if mark := self._current_mark():
            self.setAccessibleDescription(mark.description)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            QToolTip.showText(self.mapToGlobal(mark.box.center().toPoint()), tooltip(mark.description), self)
        else:
            self.unsetCursor()
            QToolTip.hideText()
        self.update()

    def _open(self) -> None:
        if mark := self._current_mark():
            QToolTip.hideText()
            self.activated.emit(mark.key, mark.description.partition("\n")[0])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self.mark_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.current = self.mark_at(event.position())
            self._open()

    def leaveEvent(self, event: QEvent) -> None:
        if not self.hasFocus():
            self._point_at(None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self._current_mark() is None:
            self.current = None
            self._point_at(0)
        self.update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
            self._point_at(None)

    def _beside(self, marks: Sequence[Mark], key: Qt.Key) -> int:
        """Up and down go to the nearest mark of the next row, where the marks stand in rows."""
        at = min(self.current or 0, len(marks) - 1)
        step, here = _STEPS[key], marks[at].box
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and len({each.box.top() for each in marks}) > 1:
            beyond = [
                (abs(each.box.top() - here.top()), abs(each.box.left() - here.left()), place)
                for place, each in enumerate(marks)
                if (each.box.top() - here.top()) * step > 0
            ]
            return min(beyond)[-1] if beyond else at
        return max(0, min(len(marks) - 1, at + step))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, marks = event.key(), self.marks()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._open()
        elif marks and key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._point_at(0 if key == Qt.Key.Key_Home else len(marks) - 1)
        elif marks and key in _STEPS:
            self._point_at(self._beside(marks, Qt.Key(key)))
        else:
            super().keyPressEvent(event)
