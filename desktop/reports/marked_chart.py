"""A chart whose bars or days can be pointed at, walked with the arrows, and opened."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QFocusEvent,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QPixmap,
    QPolygonF,
)
from PySide6.QtWidgets import QToolTip

from desktop import theme
from desktop.widgets.charts import Chart, draw_text
from desktop.widgets.page import tooltip
from presentation import sketches
from presentation.pictures import Bars, Calendar, Deviations, Race
from presentation.sketches import Box, Corner, Mark, Patch, Shade, Sketch, Stroke, Text
from resources.i18n import _

_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}
_SCALE = 1.5
"""Pixels to a sketch's point."""
Picture = TypeVar("Picture", bound=Bars | Calendar | Deviations | Race)


def _fill_series(painter: QPainter, box: QRectF, series: int) -> None:
    """Dark, pale, hatched and dotted: the series differ without their colours too."""
    painter.fillRect(box, theme.colour(("accent", "pale", "info_back", "warn_back")[series]))
    if series > 1:
        ink = theme.colour("accent" if series == 2 else "warn")
        painter.fillRect(box, QBrush(ink, Qt.BrushStyle.BDiagPattern if series == 2 else Qt.BrushStyle.Dense6Pattern))
        painter.setPen(ink)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(0, 0, -1, -min(1, box.height())))


def on_screen(box: Box) -> QRectF:
    return QRectF(*(length * _SCALE for length in box))


def _polygon(corners: Sequence[Corner]) -> QPolygonF:
    return QPolygonF([QPointF(*corner) * _SCALE for corner in corners])


def _paint(painter: QPainter, shape: Patch | Text | Stroke | Shade) -> None:
    is_sharp = (isinstance(shape, Patch) and not shape.radius) or (isinstance(shape, Stroke) and shape.width <= 0.5)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_sharp)
    painter.setPen(Qt.PenStyle.NoPen)
    match shape:
        case Patch(box, int(series)):
            _fill_series(painter, on_screen(box), series)
        case Patch(box, str(colour), radius):
            painter.setBrush(theme.colour(colour))
            painter.drawRoundedRect(on_screen(box), radius * _SCALE, radius * _SCALE)
        case Text(x, y, text, align, colour):
            before = {"start": 0, "middle": 0.5, "end": 1}[align] * painter.fontMetrics().horizontalAdvance(text)
            painter.setPen(theme.colour(colour))
            painter.drawText(QPointF(x * _SCALE - before, y * _SCALE), text)
        case Stroke(corners, colour, width, dashes):
            pen = QPen(theme.colour(colour), width * _SCALE)
            pen.setDashPattern([dash / width for dash in dashes])
            painter.setPen(pen)
            painter.drawPolyline(_polygon(corners))
        case Shade(corners):
            shade = theme.colour("accent")
            shade.setAlpha(28)
            painter.setBrush(shade)
            painter.drawPolygon(_polygon(corners))


class MarkedChart(Chart, Generic[Picture]):
    activated = Signal(object, str)
    """A mark's key and the first line of its description."""

    def __init__(self, lay_out: Callable[[Sketch, Picture], None], height: int = 132) -> None:
        super().__init__("", height)
        self.current: int | None = None
        self._lay_out = lay_out
        self._picture: Picture | None = None
        self._sketch: Sketch | None = None
        self._drawn = QPixmap()
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def present(self, picture: Picture) -> None:
        self._picture, self._sketch = picture, None
        self.setAccessibleName(picture.title)
        self.setAccessibleDescription("; ".join(mark.description for mark in self.marks()))
        self.update()

    def sketch(self) -> Sketch:
        """It is kept with its painting, since every move of the mouse needs both."""
        width, height = self.width() / _SCALE, self.height() / _SCALE
        if self._sketch is None or (self._sketch.width, self._sketch.height) != (width, height):
            metrics = QFontMetrics(self.small_font())

            def elided(text: str, room: float) -> list[str]:
                return [metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, int(room * _SCALE))]

            self._sketch = Sketch(
                width, height, lambda text: metrics.horizontalAdvance(text) / _SCALE, elided, spreads=True
            )
            self._drawn = QPixmap()
            if self._picture:
                self._lay_out(self._sketch, self._picture)
        return self._sketch

    def marks(self) -> Sequence[Mark]:
        """In the order in which the arrows walk them."""
        return self.sketch().marks

    def draw(self, painter: QPainter) -> None:
        if not self.sketch().shapes:
            draw_text(painter, QRectF(self.rect()), _("Nothing in this period.") if self._picture else _("Loading…"))
            return
        painter.drawPixmap(0, 0, self._painting())
        if mark := self._current_mark():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw_current(painter, on_screen(mark.box))

    def _painting(self) -> QPixmap:
        scale = self.devicePixelRatio()
        if self._drawn.size() != self.size() * scale:
            self._drawn = QPixmap(self.size() * scale)
            self._drawn.setDevicePixelRatio(scale)
            self._drawn.fill(Qt.GlobalColor.transparent)
            with QPainter(self._drawn) as painter:
                painter.setFont(self.small_font())
                for shape in self.sketch().shapes:
                    _paint(painter, shape)
        return self._drawn

    def draw_current(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(theme.colour("text" if self.hasFocus() else "muted"), 2 if self.hasFocus() else 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box.intersected(QRectF(self.rect()).adjusted(1, 1, -1, -1)), 3, 3)

    def _current_mark(self) -> Mark | None:
        marks = self.marks()
        return marks[self.current] if self.current is not None and self.current < len(marks) else None

    def mark_at(self, position: QPointF) -> int | None:
        return next((at for at, mark in enumerate(self.marks()) if on_screen(mark.box).contains(position)), None)

    def _point_at(self, place: int | None) -> None:
        if place == self.current:
            return
        self.current = place
        if mark := self._current_mark():
            self.setAccessibleDescription(mark.description)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            QToolTip.showText(self.mapToGlobal(on_screen(mark.box).center().toPoint()), tooltip(mark.description), self)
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
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and len({mark.box.y for mark in marks}) > 1:
            beyond = [
                (abs(mark.box.y - here.y), abs(mark.box.x - here.x), place)
                for place, mark in enumerate(marks)
                if (mark.box.y - here.y) * step > 0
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


class RaceChart(MarkedChart[Race]):
    """The mouse need only be above or below a step."""

    def __init__(self) -> None:
        super().__init__(sketches.race)

    def mark_at(self, position: QPointF) -> int | None:
        distances = [(abs(on_screen(mark.box).center().x() - position.x()), at) for at, mark in enumerate(self.marks())]
        return min(distances)[1] if distances and min(distances)[0] < 24 else None

    def draw_current(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(theme.colour("text"), 2))
        painter.setBrush(theme.colour("base"))
        painter.drawEllipse(box)
