"""A point's year as a chart."""

from datetime import date

from dateutil.relativedelta import relativedelta
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from desktop import theme
from desktop.widgets.charts import LEFT, Chart, draw_text
from models.inputs.datasets import DATASETS
from models.results.points import LimitUse, PointYear
from models.rules.calendar import HOUR, day_start
from presentation import formats, labels
from presentation.colours import Tone
from resources.i18n import _

_WARNING_PERCENT = 80


def _usage_text(use: LimitUse) -> str:
    text = _(
        "{used} of {allowed}",
        used=formats.duration(formats.to_minute(use.used) or use.used),
        allowed=formats.duration(use.allowed),
    )
    return f"{text} – {_('over')}" if use.used > use.allowed else text


def _bar_colour(use: LimitUse) -> QColor:
    if use.used > use.allowed:
        return theme.colour(Tone.BAD)
    if use.used * 100 > use.allowed * _WARNING_PERCENT:
        return theme.colour(Tone.WARN)
    return theme.colour("accent")


class LimitsChart(Chart):
    """A point's year: its interruptions on a timeline, and how much of each limit is used."""

    def __init__(self) -> None:
        super().__init__(_("Limits used"), 176)
        self.year: PointYear | None = None

    def present(self, year: PointYear | None) -> None:
        self.year = year
        if year:
            usages = (f"{labels.basis(basis)}: {_usage_text(use)}" for basis, use in year.limits.items())
            self.setAccessibleDescription("; ".join(usages))
        self.update()

    def draw(self, painter: QPainter) -> None:
        if self.year is None:
            return
        self._draw_limits(painter, self.year)
        self._draw_timeline(painter, self.year, top=94)

    def _draw_limits(self, painter: QPainter, year: PointYear) -> None:
        half = self.width() / 2
        width = half - 6
        for at, (basis, use) in enumerate(year.limits.items()):
            down, across = divmod(at, 2)
            x, y = across * (half + 6), down * 44
            name = _(DATASETS["points"].by_name[basis].label)
            if year.since and not basis.is_single:
                name += f" ({year.year})"
            name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, int(width))
            draw_text(painter, QRectF(x, y, width, 15), name, align=LEFT)
            tone = Tone.BAD if use.used > use.allowed else Tone.PLAIN
            draw_text(painter, QRectF(x, y + 14, width, 15), _usage_text(use), tone=tone, align=LEFT)
            share = min(1, use.used / max(1, use.allowed))
            painter.fillRect(QRectF(x, y + 31, width, 6), theme.colour("line"))
            painter.fillRect(QRectF(x, y + 31, width * share, 6), _bar_colour(use))

    def _draw_timeline(self, painter: QPainter, year: PointYear, top: int) -> None:
        """Unplanned interruptions stand above the line and planned ones hang below; longer ones are taller."""
        first_day = year.since or date(year.year, 1, 1)
        first = day_start(first_day)
        scale = self.width() / (day_start(first_day + relativedelta(years=1)) - first)
        axis = top + 36
        for step in range(13):
            month = first_day + relativedelta(months=step, day=1)
            x = (day_start(month) - first) * scale
            painter.fillRect(QRectF(x, top, 1, 66), theme.colour("line" if month.month == 1 else "selection"))
            if 0 <= x + self.width() / 48 <= self.width() * 23 / 24:
                draw_text(painter, QRectF(x, top + 66, self.width() / 12, 14), formats.month(month.month, "short"))
        painter.fillRect(QRectF(0, axis, self.width(), 1), theme.colour(Tone.MUTED))
        draw_text(painter, QRectF(3, top, 200, 13), labels.kind(planned=False), align=LEFT)
        draw_text(painter, QRectF(3, top + 53, 200, 13), labels.kind(planned=True), align=LEFT)
        for entry in year.interruptions:
            interruption = entry.interruption
            height = 4 + 24 * min(1, interruption.length / (24 * HOUR))
            x = min(self.width() - 3, max(0, (interruption.start - first) * scale))
            y = axis + 1 if interruption.planned else axis - height
            mark = QRectF(x, y, max(3, interruption.length * scale), height)
            painter.fillRect(mark, theme.colour(Tone.BAD if entry.excess else "accent"))
            if entry.excess:
                draw_text(painter, QRectF(mark.right() + 1, mark.top(), 8, 12), "!", tone=Tone.BAD)
