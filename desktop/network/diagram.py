"""The network's diagram. It pans, zooms, and is walked with the arrows. Every state has a shape as well as a colour."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPen, QWheelEvent

from desktop import theme
from desktop.widgets.charts import Chart, draw_text
from models.results.network import Diagram, Load, Spot, SpotKind
from models.text import fold, name_key
from presentation.colours import Tone
from resources.i18n import _

_WIDTH, _HEIGHT = 124, 76
"""Of a column and a row."""
_FARTHEST, _NEAREST = 0.06, 2.0
_READABLE, _SHAPED = 0.55, 0.2
"""Below these zooms texts, and then symbols, are left out."""
_MARGIN = QPointF(70, 50)


class Part(NamedTuple):
    """A spot, or the connection that leads to it."""

    spot: int
    is_edge: bool = False


def _centre(spot: Spot, *, of_edge: bool = False) -> QPointF:
    return QPointF((spot.column - of_edge / 2) * _WIDTH, spot.row * _HEIGHT)


def _around(centre: QPointF, width: float, height: float) -> QRectF:
    return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


class DiagramView(Chart):
    chosen = Signal()
    activated = Signal()

    def __init__(self) -> None:
        super().__init__(_("Diagram"), 200)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.shown = Diagram()
        self.part: Part | None = None
        self.zoom = 1.0
        self._origin = QPointF(_MARGIN)
        self._dragged_from: QPointF | None = None
        self._boxes = np.zeros((0, 3), np.int64)
        """Each spot's column, its parent's row, and its own."""

    def present(self, diagram: Diagram) -> None:
        name, is_first = self.name_of(self.part), not self.shown.spots
        is_same = diagram.spots is self.shown.spots
        self.shown = diagram
        if not is_same:
            spots = diagram.spots
            rows = [
                (spot.column, spots[at if spot.parent is None else spot.parent].row, spot.row)
                for at, spot in enumerate(spots)
            ]
            self._boxes = np.array(rows, np.int64).reshape(-1, 3)
            self.part = next(iter(self.matches(name)), None)
        if is_first:
            self.fit(_READABLE + 0.15)
        self.update()

    def name_of(self, part: Part | None) -> str:
        if part is None:
            return ""
        spot = self.shown.spots[part.spot]
        return (
            self.shown.edges[spot.edge].switch
            if part.is_edge and spot.edge is not None
            else self.shown.names[spot.node]
        )

    def matches(self, text: str) -> list[Part]:
        """The very name first, and a switch before a node."""
        wanted, spots = fold(name_key(text)), list(enumerate(self.shown.spots)) if text.strip() else []
        parts = [Part(at, True) for at, spot in spots if spot.edge is not None]
        parts += [Part(at) for at, spot in spots if spot.kind == SpotKind.NODE]
        word = max(wanted.replace("/", " ").split(), key=len, default="")
        names = {part: fold(name_key(name)) for part in parts if word in fold(name := self.name_of(part))}
        return sorted((part for part in names if wanted in names[part]), key=lambda part: names[part] != wanted)

    def choose(self, part: Part, *, centred: bool = False) -> None:
        self.part = part
        if centred:
            self.zoom = max(self.zoom, _READABLE + 0.15)
        place = _centre(self.shown.spots[part.spot], of_edge=part.is_edge) * self.zoom
        if not QRectF(self.rect()).adjusted(50, 30, -50, -30).contains(place + self._origin):
            self._origin = QRectF(self.rect()).center() - place
        self.setAccessibleDescription(self.name_of(part))
        self.update()
        self.chosen.emit()

    def fit(self, farthest: float = _FARTHEST) -> None:
        columns, _tops, rows = self._boxes.max(axis=0, initial=1).tolist()
        room = QRectF(self.rect()).size()
        whole = min(
            (room.width() - 2 * _MARGIN.x()) / (columns * _WIDTH), (room.height() - 2 * _MARGIN.y()) / (rows * _HEIGHT)
        )
        self.zoom, self._origin = max(farthest, min(1.0, whole)), QPointF(_MARGIN)
        self.update()

    def zoom_by(self, factor: float, fixed: QPointF | None = None) -> None:
        fixed = fixed or QRectF(self.rect()).center()
        zoom = max(_FARTHEST, min(_NEAREST, self.zoom * factor))
        self._origin, self.zoom = fixed - (fixed - self._origin) * (zoom / self.zoom), zoom
        self.update()

    def pan(self, by: QPointF) -> None:
        self._origin += by
        self.update()

    def _in_sight(self) -> list[int]:
        first, last = ((corner - self._origin) / self.zoom for corner in (QPointF(), QRectF(self.rect()).bottomRight()))
        column, top, row = self._boxes.T
        across = (column >= first.x() / _WIDTH - 1) & (column <= last.x() / _WIDTH + 1)
        return list(
            np.flatnonzero(across & (row >= first.y() / _HEIGHT - 1) & (top <= last.y() / _HEIGHT + 1)).tolist()
        )

    def _pen(self, is_dark: bool, width: float) -> QPen:
        style = Qt.PenStyle.DashLine if is_dark else Qt.PenStyle.SolidLine
        return QPen(theme.colour(Tone.BAD if is_dark else Tone.GOOD), width, style)

    def _draw_wires(self, painter: QPainter, spots: list[Spot]) -> None:
        """Each half of a connection is as live as its own node."""
        shown = self.shown
        wires: dict[bool, list[QLineF]] = {False: [], True: []}
        for spot in spots:
            if spot.parent is not None:
                parent = shown.spots[spot.parent]
                left, y = parent.column * _WIDTH, spot.row * _HEIGHT
                gap = 0 if spot.edge in shown.closed else 9
                if parent.row != spot.row:
                    wires[parent.node in shown.dark].append(QLineF(left, parent.row * _HEIGHT, left, y))
                wires[parent.node in shown.dark].append(QLineF(left, y, left + _WIDTH / 2 - gap, y))
                wires[spot.node in shown.dark].append(QLineF(left + _WIDTH / 2 + gap, y, left + _WIDTH, y))
        for is_dark, lines in wires.items():
            painter.setPen(self._pen(is_dark, 2 if self.zoom >= _SHAPED else 0))
            painter.drawLines(lines)

    def _label(self, painter: QPainter, centre: QPointF, text: str, tone: str, *, below: bool = False) -> None:
        """Above a node it may take two lines."""
        if text and self.zoom >= _READABLE:
            room = _WIDTH - 12 if below else round(1.7 * _WIDTH)
            cut = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, room)
            edge = Qt.AlignmentFlag.AlignTop if below else Qt.AlignmentFlag.AlignBottom
            flags = Qt.AlignmentFlag.AlignHCenter | edge | Qt.TextFlag.TextWordWrap
            painter.setPen(theme.colour(tone))
            painter.drawText(_around(centre + QPointF(0, 30 if below else -28), _WIDTH - 10, 34), flags, cut)

    def _draw_switch(self, painter: QPainter, spot: Spot, edge: int) -> None:
        """Closed is a full square, open an empty one with its blade raised, and abnormal has a ring."""
        switch, is_closed = self.shown.edges[edge], edge in self.shown.closed
        centre, is_abnormal = _centre(spot, of_edge=True), switch.normally_open == is_closed
        if is_abnormal:
            painter.setPen(QPen(theme.colour(Tone.WARN), 2))
            painter.setBrush(theme.background(Tone.WARN))
            painter.drawEllipse(centre, 12, 12)
        painter.setPen(QPen(theme.colour("text"), 1.5))
        painter.setBrush(theme.colour("text" if is_closed else "base"))
        painter.drawRect(_around(centre, 11, 11))
        if not is_closed:
            painter.drawLine(centre + QPointF(-8, 7), centre + QPointF(8, -9))
        self._label(painter, centre, switch.switch, Tone.WARN if is_abnormal else Tone.MUTED, below=True)

    def _draw_node(self, painter: QPainter, spot: Spot) -> None:
        """One with points is a circle, which is crossed while it is dark."""
        shown, centre = self.shown, _centre(spot)
        load, is_dark, name = shown.loads.get(spot.node, Load()), spot.node in shown.dark, shown.names[spot.node]
        tone = Tone.BAD if is_dark else Tone.WARN if load.off else Tone.GOOD
        painter.setPen(QPen(theme.colour(tone), 2))
        painter.setBrush(theme.background(tone) if load.points else theme.colour(tone))
        if spot.kind == SpotKind.TIE:
            painter.drawPolyline([centre + QPointF(-7, -6), centre, centre + QPointF(-7, 6)])
            self._label(painter, centre, f"→ {name}", Tone.MUTED)
        elif spot.kind == SpotKind.SOURCE:
            painter.setBrush(theme.colour("base"))
            painter.drawEllipse(centre, 11, 11)
            is_spare = spot.edge is not None and shown.edges[spot.edge].normally_open
            draw_text(painter, _around(centre, 22, 22), "G" if is_spare else "~", tone=Tone.PLAIN)
        else:
            radius = 8 if load.points else 3
            painter.drawEllipse(centre, radius, radius)
            if load.points and (is_dark or load.off):
                painter.drawLine(centre + QPointF(-5, -5), centre + QPointF(5, 5))
            if load.points and is_dark:
                painter.drawLine(centre + QPointF(-5, 5), centre + QPointF(5, -5))
            ink = tone if tone != Tone.GOOD else Tone.PLAIN if load.points else Tone.MUTED
            self._label(painter, centre, f"(!) {name}" if load.dependent else name, ink)
            if load.calls:
                self._label(painter, centre, f"(tel. {load.calls})", Tone.BAD, below=True)

    def draw(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), theme.colour("base"))
        painter.setPen(theme.colour("accent" if self.hasFocus() else "line"))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.zoom >= _READABLE)
        painter.setFont(self.font())
        painter.translate(self._origin)
        painter.scale(self.zoom, self.zoom)
        if self.part:
            painter.setPen(QPen(theme.colour("accent"), 2 / self.zoom))
            painter.setBrush(theme.colour("selection"))
            chosen = _centre(self.shown.spots[self.part.spot], of_edge=self.part.is_edge)
            painter.drawRoundedRect(_around(chosen, 40, 28), 6, 6)
        spots = [self.shown.spots[at] for at in self._in_sight()]
        self._draw_wires(painter, spots)
        for spot in spots if self.zoom >= _SHAPED else ():
            if spot.edge is not None and self.shown.edges[spot.edge].switch:
                self._draw_switch(painter, spot, spot.edge)
            self._draw_node(painter, spot)

    def _part_at(self, position: QPointF) -> Part | None:
        place = (position - self._origin) / self.zoom
        halves, row = round(2 * place.x() / _WIDTH), round(place.y() / _HEIGHT)
        found = np.flatnonzero((self._boxes[:, 0] == (halves + 1) // 2) & (self._boxes[:, 2] == row)).tolist()
        return next(
            (Part(at, halves % 2 == 1) for at in found if halves % 2 == 0 or self.shown.spots[at].edge is not None),
            None,
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()
        if part := self._part_at(event.position()):
            self.part = part
            self.update()
            self.chosen.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_from is not None:
            self.pan(event.position() - self._dragged_from)
            self._dragged_from = event.position()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._part_at(event.position()):
            self.activated.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.2 ** (event.angleDelta().y() / 120), event.position())

    def _beside(self, part: Part, key: int) -> Part | None:
        spots, spot = self.shown.spots, self.shown.spots[part.spot]
        if key == Qt.Key.Key_Left:
            return None if spot.parent is None else Part(spot.parent) if part.is_edge else Part(part.spot, True)
        if key == Qt.Key.Key_Right:
            is_continued = part.spot + 1 < len(spots) and spots[part.spot + 1].parent == part.spot
            return Part(part.spot) if part.is_edge else Part(part.spot + 1, True) if is_continued else None
        rows = (self._boxes[:, 2] - spot.row) * (1 if key == Qt.Key.Key_Down else -1)
        if not len(beyond := np.flatnonzero(rows > 0)):
            return None
        nearest = int(beyond[np.argmin(rows[beyond] + 2 * abs(self._boxes[beyond, 0] - spot.column))])
        return Part(nearest, spots[nearest].edge is not None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down) and self.shown.spots:
            if part := self._beside(self.part, key) if self.part else Part(0):
                self.choose(part)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.activated.emit()
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_by(1 / 1.3 if key == Qt.Key.Key_Minus else 1.3)
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)
