"""Charts on paper. Floats serve only to place marks; the figures themselves are in the tables."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.charts.legends import Legend
from reportlab.graphics.shapes import Drawing, Polygon, PolyLine, Rect, Shape, String
from reportlab.lib.colors import Color, HexColor

from presentation import formats
from presentation.colours import LIGHT
from presentation.pictures import Bars, Deviations, Race
from presentation.sketches import Corner, Patch, Shade, Sketch, Stroke, Text
from reports import fonts
from reports.fonts import BOLD, REGULAR
from reports.layout import LEFT, RIGHT, wrap

Picture = TypeVar("Picture", bound=Bars | Deviations | Race)
_SIZE = 7.5
_HEAD = 28
"""The height of the title and the subtitle."""
_SERIES = ("accent", "pale", "info_back", "highlight")
"""They differ in lightness too, for a printer without colour."""


def _colour(name: str) -> Color:
    return HexColor(LIGHT[name])


def _painted(shape: Patch | Text | Stroke | Shade, height: float) -> Shape:
    """`height` is the sketch's. Paper counts from the bottom."""

    def placed(corners: Sequence[Corner]) -> list[float]:
        return [length for x, y in corners for length in (x, height - y)]

    match shape:
        case Patch(box, colour):
            name = _SERIES[colour] if isinstance(colour, int) else colour
            outline = _colour("accent") if name == "info_back" else None
            style: dict[str, Any] = {"fillColor": _colour(name), "strokeColor": outline, "strokeWidth": 0.3}
            return Rect(box.x, height - box.y - box.height, box.width, box.height, **style)
        case Text(x, y, text, align, ink):
            style = {"fontName": REGULAR, "fontSize": _SIZE, "fillColor": _colour(ink), "textAnchor": align}
            return String(x, height - y, fonts.printable(text), **style)
        case Stroke(corners, ink, width, dashes):
            return PolyLine(placed(corners), strokeColor=_colour(ink), strokeWidth=width, strokeDashArray=list(dashes))
    return Polygon(placed(shape.corners), fillColor=_colour("info_back"), strokeColor=None)


def chart_drawing(lay_out: Callable[[Sketch, Picture], None], picture: Picture, width: float, height: float) -> Drawing:
    """A long name takes more lines, and is never cut."""
    fonts.register()
    sketch = Sketch(
        width,
        height - _HEAD,
        measure=lambda text: fonts.width(text, REGULAR) * _SIZE,
        fit=lambda text, room: wrap(text, REGULAR, _SIZE, room),
    )
    lay_out(sketch, picture)
    if not sketch.shapes:
        sketch.add(Text(width / 2, sketch.height / 2, "Brak w tym okresie.", "middle"))
    chart = Drawing(width, height, initialFontName=REGULAR)
    chart.add(String(0, height - 10, picture.title, fontName=BOLD, fontSize=10, fillColor=_colour("text")))
    for shape in (Text(0, -8, picture.subtitle), *sketch.shapes):
        chart.add(_painted(shape, sketch.height))
    return chart


COLOURS = (HexColor("#8fb4d9"), HexColor("#123f73"))


def bars(names: Sequence[str], series: Mapping[str, Sequence[Decimal]]) -> Drawing:
    """Side by side, over an axis of values."""
    fonts.register()
    chart: Any = VerticalBarChart()
    legend: Any = Legend()
    drawing = Drawing(RIGHT - LEFT, 140, initialFontName=fonts.REGULAR)
    chart.x, chart.y = 46, 18
    chart.width, chart.height = RIGHT - LEFT - 56, 102
    for axis in (chart.categoryAxis, chart.valueAxis):
        axis.labels.fontName = fonts.REGULAR
        axis.labels.fontSize = 7.5
        axis.strokeWidth = 0.4
    chart.valueAxis.visibleGrid = True
    chart.valueAxis.gridStrokeColor = HexColor("#dddddd")
    chart.valueAxis.labelTextFormat = lambda value: formats.number(round(Decimal(value), 2), 0)
    drawing.add(chart)
    chart.data = [[float(value) for value in values] for values in series.values()]
    chart.categoryAxis.categoryNames = list(names)
    chart.valueAxis.valueMin = 0
    if not any(map(any, chart.data)):
        chart.valueAxis.valueMax = 1
    colours = COLOURS[-len(series) :]
    for index, colour in enumerate(colours):
        chart.bars[index].fillColor = colour
        chart.bars[index].strokeColor = None
    legend.x, legend.y = 46, 138
    legend.columnMaximum = 1
    legend.alignment = "right"
    legend.fontName = fonts.REGULAR
    legend.fontSize = 8
    legend.dx = 7
    legend.dy = 7
    legend.strokeColor = None
    legend.colorNamePairs = list(zip(colours, series, strict=True))
    drawing.add(legend)
    return drawing
