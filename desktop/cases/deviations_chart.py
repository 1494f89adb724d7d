"""An analyser's voltages as a chart."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from desktop import theme
from desktop.widgets.charts import LEFT, RIGHT, Chart, draw_text
from models.rules.calendar import DAY, HOUR, day_of
from resources.i18n import _


class DeviationsChart(Chart):
    def __init__(self) -> None:
        super().__init__(_("Deviation from nominal"), 130)
        self.curve: Sequence[tuple[int, Decimal, Decimal]] = ()
        self.band = 0.0

    def draw(self, painter: QPainter) -> None:
        if not self.curve:
            return
        first, length = self.curve[0][0], max(1, self.curve[-1][0] - self.curve[0][0])
        reach = max(self.band + 2, *(float(max(abs(low), abs(high))) + 1 for _at, low, high in self.curve))

        def place(at: int, value: float) -> QPointF:
            return QPointF(
                44 + (at - first) / length * (self.width() - 50), (self.height() - 16) / 2 * (1 - value / reach)
            )

        for level in (-self.band, 0, self.band):
            draw_text(
                painter,
                QRectF(0, place(first, level).y() - 8, 40, 16),
                f"{level:+g} %" if level else "0",
                "muted",
                RIGHT,
            )
            painter.setPen(QPen(theme.colour("bad" if level else "line"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(place(first, level), place(first + length, level))
        for at in range(first, first + length - DAY // 2, DAY * (length // DAY // 10 + 1)):
            draw_text(
                painter,
                QRectF(place(at, 0).x(), self.height() - 15, 60, 14),
                f"{day_of(at + HOUR):%d.%m}",
                "muted",
                LEFT,
            )
        for side, tone in ((1, "pale"), (2, "accent")):
            painter.setPen(theme.colour(tone))
            painter.drawPolyline(QPolygonF([place(each[0], float(each[side])) for each in self.curve]))
