"""A point's year as a chart."""

from datetime import date

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from desktop import theme
from desktop.widgets.charts import LEFT, Chart, draw_text
from models.inputs.datasets import DATASETS
from models.results.points import PointYear
from models.rules.calendar import HOUR, day_start, year_start
from models.rules.codes import Basis
from presentation import formats, labels
from resources.i18n import _


class LimitsChart(Chart):
    """A point's year: its interruptions on a timeline, and how much of each limit is used."""

    def __init__(self) -> None:
        super().__init__(_("Limits used"), 176)
        self.year: PointYear | None = None

    def present(self, year: PointYear) -> None:
        self.year = year
        self.setAccessibleDescription("; ".join(f"{labels.basis(basis)}: {self.usage(basis)}" for basis in year.limits))
        self.update()

    def usage(self, basis: Basis) -> str:
        assert self.year is not None
        used, allowed = self.year.limits[basis]
        text = _(
            "{used} of {allowed}",
            used=formats.duration(used - used % 60_000 if used > 60_000 else used),
            allowed=formats.duration(allowed),
        )
        return f"{text} – {_('over')}" if used > allowed else text

    def draw(self, painter: QPainter) -> None:
        if self.year is None:
            return
        half = self.width() / 2
        for at, (basis, (used, allowed)) in enumerate(self.year.limits.items()):
            x, y, width = at % 2 * (half + 6), at // 2 * 44, half - 6

            tone = "bad" if used > allowed else "warn" if used * 5 > allowed * 4 else "accent"
            draw_text(
                painter,
                QRectF(x, y, width, 15),
                painter.fontMetrics().elidedText(
                    _(DATASETS["points"].by_name[basis].label), Qt.TextElideMode.ElideMiddle, int(width)
                ),
                "muted",
                LEFT,
            )
            draw_text(
                painter, QRectF(x, y + 14, width, 15), self.usage(basis), "bad" if used > allowed else "text", LEFT
            )
            painter.fillRect(QRectF(x, y + 31, width, 6), theme.colour("line"))
            painter.fillRect(QRectF(x, y + 31, width * min(1, used / max(1, allowed)), 6), theme.colour(tone))
        self._timeline(painter, self.year, 94)

    def _timeline(self, painter: QPainter, year: PointYear, top: int) -> None:
        """Unplanned interruptions stand above the line and planned ones hang below; longer ones are taller."""
        first, last, axis = year_start(year.year), year_start(year.year + 1), top + 36
        scale = self.width() / (last - first)
        for month in range(1, 13):
            x = (day_start(date(year.year, month, 1)) - first) * scale
            painter.fillRect(QRectF(x, top, 1, 66), theme.colour("stripe" if month == 1 else "selection"))
            draw_text(painter, QRectF(x, top + 66, self.width() / 12, 14), formats.month(month, "short"))
        painter.fillRect(QRectF(0, axis, self.width(), 1), theme.colour("muted"))
        draw_text(painter, QRectF(3, top, 200, 13), labels.kind(False), "muted", LEFT)
        draw_text(painter, QRectF(3, top + 53, 200, 13), labels.kind(True), "muted", LEFT)
        for each, _class, excess, _number in year.interruptions:
            height, x = (
                4 + 24 * min(1, each.length / (24 * HOUR)),
                min(self.width() - 3, max(0, (each.start - first) * scale)),
            )
            mark = QRectF(x, axis + 1 if each.planned else axis - height, max(3, each.length * scale), height)
            painter.fillRect(mark, theme.colour("bad" if excess else "accent"))
            if excess:
                draw_text(painter, QRectF(mark.right() + 1, mark.top(), 8, 12), "!", "bad")
