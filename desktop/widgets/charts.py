"""Small charts. Floats serve only to place marks; each chart also says its figures in words."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from desktop import theme
from models.inputs.datasets import DATASETS
from models.rules.calendar import DAY, HOUR, day_of, day_start, year_start
from presentation import formats, labels
from resources.i18n import _
from services.settlement.point_year import PointYear

_CENTRE, _LEFT, _RIGHT = (
    each | Qt.AlignmentFlag.AlignVCenter
    for each in (Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


class _Chart(QWidget):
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


def _write(painter: QPainter, box: QRectF, text: str, tone: str = "muted", align: Qt.AlignmentFlag = _CENTRE) -> None:
    painter.setPen(theme.colour(tone))
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)


class Bars(_Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name, 84)
        self.values: Sequence[tuple[str, Decimal]] = ()

    def present(self, values: Sequence[tuple[str, Decimal]]) -> None:
        self.values = values
        self.setAccessibleDescription("; ".join(f"{name}: {formats.number(value)}" for name, value in values))
        self.update()

    def draw(self, painter: QPainter) -> None:
        highest, floor = max((float(value) for _name, value in self.values), default=0) or 1, self.height() - 18
        painter.fillRect(QRectF(0, floor, self.width(), 1), theme.colour("line"))
        for at, (name, value) in enumerate(self.values):
            width, height = self.width() / len(self.values), float(value) / highest * (floor - 16)
            painter.fillRect(QRectF((at + 0.2) * width, floor - height, width * 0.6, height), theme.colour("accent"))
            _write(painter, QRectF(at * width, floor + 2, width, 16), name)
            if value:
                _write(
                    painter, QRectF(at * width, floor - height - 16, width, 16), formats.number(round(value)), "text"
                )


class Limits(_Chart):
    """A point's year: its interruptions on a timeline, and how much of each limit is used."""

    def __init__(self) -> None:
        super().__init__(_("Limits used"), 176)
        self.year: PointYear | None = None

    def present(self, year: PointYear) -> None:
        self.year = year
        self.setAccessibleDescription("; ".join(f"{labels.basis(basis)}: {self.usage(basis)}" for basis in year.used))
        self.update()

    def usage(self, basis: str) -> str:
        assert self.year is not None
        used, allowed = self.year.used[basis]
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
        for at, (basis, (used, allowed)) in enumerate(self.year.used.items()):
            x, y, width = at % 2 * (half + 6), at // 2 * 44, half - 6

            tone = "bad" if used > allowed else "warn" if used * 5 > allowed * 4 else "accent"
            _write(
                painter,
                QRectF(x, y, width, 15),
                painter.fontMetrics().elidedText(
                    _(DATASETS["points"].by_name[basis].label), Qt.TextElideMode.ElideMiddle, int(width)
                ),
                "muted",
                _LEFT,
            )
            _write(painter, QRectF(x, y + 14, width, 15), self.usage(basis), "bad" if used > allowed else "text", _LEFT)
            painter.fillRect(QRectF(x, y + 31, width, 6), theme.colour("line"))
            painter.fillRect(QRectF(x, y + 31, width * min(1, used / max(1, allowed)), 6), theme.colour(tone))
        self._timeline(painter, self.year, 94)

    def _timeline(self, painter: QPainter, year: PointYear, top: int) -> None:
        """Unplanned interruptions stand above the line and planned ones hang below; longer ones are taller."""
        first, last, axis = year_start(year.year), year_start(year.year + 1), top + 36
        scale, over = self.width() / (last - first), {each.interruption for each in year.excesses}
        for month in range(1, 13):
            x = (day_start(date(year.year, month, 1)) - first) * scale
            painter.fillRect(QRectF(x, top, 1, 66), theme.colour("stripe" if month == 1 else "selection"))
            _write(painter, QRectF(x, top + 66, self.width() / 12, 14), formats.month(month, "short"))
        painter.fillRect(QRectF(0, axis, self.width(), 1), theme.colour("muted"))
        _write(painter, QRectF(3, top, 200, 13), labels.kind(False), "muted", _LEFT)
        _write(painter, QRectF(3, top + 53, 200, 13), labels.kind(True), "muted", _LEFT)
        for each in year.interruptions:
            height, x = (
                4 + 24 * min(1, each.length / (24 * HOUR)),
                min(self.width() - 3, max(0, (each.start - first) * scale)),
            )
            mark = QRectF(x, axis + 1 if each.planned else axis - height, max(3, each.length * scale), height)
            painter.fillRect(mark, theme.colour("bad" if each in over else "accent"))
            if each in over:
                _write(painter, QRectF(mark.right() + 1, mark.top(), 8, 12), "!", "bad")


class Deviations(_Chart):
    def __init__(self) -> None:
        super().__init__(_("Deviation from nominal"), 130)
        self.curve: Sequence[tuple[int, Decimal, Decimal]] = ()

    def draw(self, painter: QPainter) -> None:
        if not self.curve:
            return
        first, length = self.curve[0][0], max(1, self.curve[-1][0] - self.curve[0][0])
        reach = max(12.0, *(float(max(abs(low), abs(high))) + 1 for _at, low, high in self.curve))

        def place(at: int, value: float) -> QPointF:
            return QPointF(
                44 + (at - first) / length * (self.width() - 50), (self.height() - 16) / 2 * (1 - value / reach)
            )

        for level in (-10, 0, 10):
            _write(
                painter,
                QRectF(0, place(first, level).y() - 8, 40, 16),
                f"{level:+} %" if level else "0",
                "muted",
                _RIGHT,
            )
            painter.setPen(QPen(theme.colour("bad" if level else "line"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(place(first, level), place(first + length, level))
        for at in range(first, first + length - DAY // 2, DAY * (length // DAY // 10 + 1)):
            _write(
                painter,
                QRectF(place(at, 0).x(), self.height() - 15, 60, 14),
                f"{day_of(at + HOUR):%d.%m}",
                "muted",
                _LEFT,
            )
        for side, tone in ((1, "pale"), (2, "accent")):
            painter.setPen(theme.colour(tone))
            painter.drawPolyline(QPolygonF([place(each[0], float(each[side])) for each in self.curve]))
