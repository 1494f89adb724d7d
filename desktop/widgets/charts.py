"""Small charts. Floats serve only to place marks; each chart also says its figures in words."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from desktop import theme
from presentation.colours import Tone

CENTRE = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Chart(QWidget):
    def __init__(self, name: str, height: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(height)

    def small_font(self) -> QFont:
        font = self.font()
        font.setPointSizeF(8.5)
        return font

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setFont(self.small_font())
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError


def draw_text(
    painter: QPainter, box: QRectF, text: str, *, tone: str = Tone.MUTED, align: Qt.AlignmentFlag = CENTRE
) -> None:
    painter.setPen(theme.colour(tone))
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)
