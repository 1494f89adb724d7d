"""Small charts. Floats serve only to place marks; each chart also says its figures in words."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from desktop import theme
from presentation import formats
from presentation.colours import Tone

CENTRE = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Chart(QWidget):
    def __init__(self, name: str, height: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(height)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = painter.font()
            font.setPointSizeF(8.5)
            painter.setFont(font)
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError


def draw_text(
    painter: QPainter, box: QRectF, text: str, *, tone: Tone = Tone.MUTED, align: Qt.AlignmentFlag = CENTRE
) -> None:
    painter.setPen(theme.colour(tone))
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)


class BarChart(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name, 84)
        self.values: Sequence[tuple[str, Decimal]] = ()

    def present(self, values: Sequence[tuple[str, Decimal]]) -> None:
        self.values = values
        self.setAccessibleDescription("; ".join(f"{name}: {formats.number(value)}" for name, value in values))
        self.update()

    def draw(self, painter: QPainter) -> None:
        highest = max((float(value) for _name, value in self.values), default=0) or 1
        floor = self.height() - 18
        painter.fillRect(QRectF(0, floor, self.width(), 1), theme.colour("line"))
        for at, (name, value) in enumerate(self.values):
            width = self.width() / len(self.values)
            height = float(value) / highest * (floor - 16)
            painter.fillRect(QRectF((at + 0.2) * width, floor - height, width * 0.6, height), theme.colour("accent"))
            draw_text(painter, QRectF(at * width, floor + 2, width, 16), name)
            if value:
                above_bar = QRectF(at * width, floor - height - 16, width, 16)
                draw_text(painter, above_bar, formats.number(round(value)), tone=Tone.PLAIN)
