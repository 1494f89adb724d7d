"""One line as a simple schematic. The register holds no topology, so its stations stand in the order of their names."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QResizeEvent

from desktop import theme
from desktop.widgets.charts import LEFT, Chart, draw_text
from models.results.points import Branch
from models.rules.records import Scope
from presentation import labels
from presentation.colours import Tone
from resources.i18n import _, n_

_CELL_WIDTH, _CELL_HEIGHT = 150, 88
_BOX_WIDTH, _BOX_HEIGHT = 136, 36
_CIRCUIT_HEIGHT = 17
_TRUNK_X = 12
_HEAD = 30
_MOST_STATIONS = 400


def state_text(branch: Branch) -> str:
    if not branch.off:
        return ""
    text = _("off") if branch.off == branch.points else _("{used} of {allowed}", used=branch.off, allowed=branch.points)
    return f"× {text} (!)" if branch.dependent else f"× {text}"


def tone_of(branch: Branch) -> Tone:
    if not branch.off:
        return Tone.PLAIN
    return Tone.BAD if branch.off == branch.points else Tone.WARN


def _pen(branch: Branch, width: float) -> QPen:
    """A dead part is dashed."""
    is_dead = tone_of(branch) == Tone.BAD
    style = Qt.PenStyle.DashLine if is_dead else Qt.PenStyle.SolidLine
    return QPen(theme.colour(Tone.BAD if is_dead else Tone.GOOD), width, style)


class Schematic(Chart):
    picked = Signal(object)
    """A click's scope."""
    activated = Signal()

    def __init__(self) -> None:
        super().__init__(_("Schematic"), _HEAD + _CELL_HEIGHT)
        self._line = Branch(Scope())
        self._stations: list[Branch] = []
        self._chosen = Scope()

    def present(self, line: Branch, chosen: Scope) -> None:
        self._line = line
        self._stations = [branch for branch in line.children if branch.scope.station][:_MOST_STATIONS]
        self._chosen = chosen
        states = (f"{labels.scope(branch.scope)}: {state_text(branch)}" for branch in line.walk() if branch.off)
        self.setAccessibleDescription("; ".join(states))
        self._fit()
        self.update()

    def _per_row(self) -> int:
        return max(1, (self.width() - 2 * _TRUNK_X) // _CELL_WIDTH)

    def _fit(self) -> None:
        self.setMinimumHeight(_HEAD + _CELL_HEIGHT * -(-len(self._stations) // self._per_row()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def boxes(self) -> list[tuple[Branch, QRectF]]:
        """The line's name, and each station followed by its circuits."""
        placed = [(self._line, QRectF(2, 2, self.width() - 4, _HEAD - 6))]
        for at, station in enumerate(self._stations):
            down, across = divmod(at, self._per_row())
            box = QRectF(2 * _TRUNK_X + across * _CELL_WIDTH, _HEAD + down * _CELL_HEIGHT + 18, _BOX_WIDTH, _BOX_HEIGHT)
            placed.append((station, box))
            width = min(44, _BOX_WIDTH / max(1, len(station.children)))
            for place, circuit in enumerate(station.children):
                placed.append(
                    (circuit, QRectF(box.left() + place * width, box.bottom() + 8, width - 2, _CIRCUIT_HEIGHT))
                )
        return placed

    def _draw_wires(self, painter: QPainter, branch: Branch, box: QRectF) -> None:
        middle = box.center().x()
        bus = box.top() - (8 if branch.scope.circuit else 10)
        painter.setPen(_pen(branch, 1.5))
        painter.drawLine(QPointF(middle, bus), QPointF(middle, box.top()))
        if not branch.scope.circuit:
            painter.setPen(_pen(self._line, 2.5))
            painter.drawLine(QPointF(max(_TRUNK_X, middle - _CELL_WIDTH), bus), QPointF(middle, bus))
            if middle < _CELL_WIDTH:
                painter.drawLine(QPointF(_TRUNK_X, max(_HEAD - 4, bus - _CELL_HEIGHT)), QPointF(_TRUNK_X, bus))

    def _draw_box(self, painter: QPainter, branch: Branch, box: QRectF) -> None:
        tone = tone_of(branch)
        is_chosen = branch.scope == self._chosen
        painter.setBrush(theme.colour(f"{tone}_back" if tone else "base"))
        painter.setPen(QPen(theme.colour("accent" if is_chosen else tone or "line"), 2.5 if is_chosen else 1))
        painter.drawRoundedRect(box, 3, 3)
        inner = box.adjusted(5, 0, -3, 0)
        if branch is self._line:
            draw_text(painter, inner, f"{labels.scope(branch.scope)}  {state_text(branch)}", tone=tone, align=LEFT)
            return
        name = f"{'×' if branch.off else ''}{branch.scope.circuit}" if branch.scope.circuit else branch.scope.station
        text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, int(box.width()) - 4)
        if not branch.scope.circuit:
            text += f"\n{state_text(branch) or n_('{count} point', '{count} points', branch.points)}"
        draw_text(painter, box, text, tone=tone)

    def draw(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for branch, box in self.boxes():
            if branch is not self._line:
                self._draw_wires(painter, branch, box)
            self._draw_box(painter, branch, box)

    def _at(self, event: QMouseEvent) -> Branch | None:
        return next((branch for branch, box in self.boxes() if box.contains(event.position())), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if branch := self._at(event):
            self.picked.emit(branch.scope)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._at(event):
            self.activated.emit()
