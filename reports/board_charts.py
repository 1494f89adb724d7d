"""The small charts of the board's page. Floats serve only to place marks."""

from typing import Any, Literal

from reportlab.graphics.shapes import Drawing, Line, Polygon, PolyLine, Rect, String
from reportlab.lib.colors import Color, HexColor

from presentation import formats
from presentation.colours import LIGHT
from presentation.pictures import Bars, Race
from reports import fonts
from reports.fonts import BOLD, REGULAR
from reports.layout import wrap

_SIZE = 7.5
_HEAD = 28
"""The height of the title and the subtitle."""
_FLOOR = 25
"""Below it stand the labels and the legend."""
_SERIES = ("accent", "pale", "info_back", "highlight")
"""They differ in lightness too, for a printer without colour."""


def _colour(name: str) -> Color:
    return HexColor(LIGHT[name])


class _Chart:
    def __init__(self, picture: Bars | Race, width: float, height: float) -> None:
        fonts.register()
        self.drawing = Drawing(width, height, initialFontName=REGULAR)
        self.drawing.add(String(0, height - 10, picture.title, fontName=BOLD, fontSize=10, fillColor=_colour("text")))
        self.text(0, height - 20, picture.subtitle)

    def text(
        self, x: float, y: float, text: str, anchor: Literal["start", "middle", "end"] = "start", colour: str = "muted"
    ) -> float:
        """Gives where a text that starts at `x` ends."""
        self.drawing.add(
            String(
                x,
                y,
                fonts.printable(text),
                fontName=REGULAR,
                fontSize=_SIZE,
                fillColor=_colour(colour),
                textAnchor=anchor,
            )
        )
        return x + fonts.width(text, REGULAR) * _SIZE

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        outline = _colour("accent") if colour == "info_back" else None
        style: dict[str, Any] = {"fillColor": _colour(colour), "strokeColor": outline, "strokeWidth": 0.3}
        self.drawing.add(Rect(x, y, width, height, **style))

    def rule(self, left: float, y: float, colour: str) -> None:
        self.drawing.add(Line(left, y, self.drawing.width, y, strokeColor=_colour(colour), strokeWidth=0.5))

    def blank(self) -> Drawing:
        self.text(self.drawing.width / 2, (self.drawing.height - _HEAD) / 2, "Brak w tym okresie.", "middle")
        return self.drawing


def columns(picture: Bars, width: float, height: float) -> Drawing:
    chart = _Chart(picture, width, height)
    if not any(bar.value for bar in picture.bars):
        return chart.blank()
    step = width / len(picture.bars)
    thickness = min(26, step * 0.66)
    for at, bar in enumerate(picture.bars):
        middle, top = (at + 0.5) * step, float(_FLOOR)
        length = max(0, float(bar.value)) / (picture.highest or 1) * (height - _HEAD - _FLOOR - 10)
        for share, colour in zip(bar.shares(), _SERIES, strict=False):
            if share:
                chart.box(middle - thickness / 2, top, thickness, share * length, colour)
                top += share * length
        chart.text(middle, top + 3, bar.text, "middle", "text")
        chart.text(middle, _FLOOR - 10, bar.label, "middle")
    chart.rule(0, _FLOOR, "line")
    x = 0.0
    for series, name in enumerate(picture.series):
        if any(bar.parts[series] for bar in picture.bars):
            chart.box(x, 1.5, 6, 6, _SERIES[series])
            x = chart.text(x + 9, 2, name) + 10
    return chart.drawing


def ranking(picture: Bars, width: float, height: float) -> Drawing:
    """As many of the first as fit. A long name takes more lines, and is never cut."""
    chart = _Chart(picture, width, height)
    if not picture.bars:
        return chart.blank()
    y = height - _HEAD
    for bar in picture.bars:
        lines = wrap(bar.label, REGULAR, _SIZE, width - fonts.width(bar.text, REGULAR) * _SIZE - 8)
        if y < 9 * len(lines) + 7:
            break
        for line in lines:
            y -= 9
            chart.text(0, y, line, colour="text")
        chart.text(width, y, bar.text, "end")
        chart.box(0, y - 7, width, 4, "muted_back")
        chart.box(0, y - 7, width * max(0, float(bar.value)) / (picture.highest or 1), 4, "accent")
        y -= 9
    return chart.drawing


def race(picture: Race, width: float, height: float) -> Drawing:
    chart = _Chart(picture, width, height)
    if not any(each.days for each in picture.curves):
        return chart.blank()
    ticks = picture.ticks()
    left = 4 + max(fonts.width(formats.number(tick, 0), REGULAR) for tick in ticks) * _SIZE

    def placed(*corners: tuple[float, float]) -> list[float]:
        scale = (height - _HEAD - _FLOOR - 3) / float(ticks[-1])
        return [each for share, value in corners for each in (left + share * (width - left), _FLOOR + value * scale)]

    so_far = picture.curves[0].corners()
    chart.drawing.add(Polygon(placed(*so_far, (so_far[-1][0], 0)), fillColor=_colour("info_back"), strokeColor=None))
    for tick in ticks:
        _x, y = placed((0, float(tick)))
        chart.rule(left, y, "faint" if tick else "line")
        chart.text(left - 4, y - 2.5, formats.number(tick, 0), "end")
    for month in range(1, 13):
        chart.text(placed(((month - 0.5) / 12, 0))[0], _FLOOR - 10, formats.month(month, "short"), "middle")
    styles: tuple[tuple[str, float, list[float]], ...] = (("accent", 1.5, []), ("muted", 0.8, [1, 1.5]))
    lines = [(each.name, each.corners(), style) for each, style in zip(picture.curves, styles, strict=False)]
    if picture.target is not None:
        level = float(picture.target)
        lines.append((picture.target_name, [(0, level), (1, level)], ("bad", 0.8, [4, 2])))
    x = left
    for name, corners, (colour, thickness, dashes) in lines:
        for points in (placed(*corners), [x, 4.5, x + 14, 4.5]):
            chart.drawing.add(
                PolyLine(points, strokeColor=_colour(colour), strokeWidth=thickness, strokeDashArray=dashes)
            )
        x = chart.text(x + 17, 2, name) + 10
    return chart.drawing
