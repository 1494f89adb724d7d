"""Charts on paper. Floats serve only to place marks; the figures themselves are in the tables."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.charts.legends import Legend
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing
from reportlab.lib.colors import HexColor

from models.rules.calendar import DAY, day_of, day_start
from presentation import formats
from reports import fonts
from reports.layout import LEFT, RIGHT

COLOURS = (HexColor("#8fb4d9"), HexColor("#123f73"))


def _framed(chart: Any, height: int, *axes: Any) -> Drawing:
    fonts.register()
    drawing = Drawing(RIGHT - LEFT, height, initialFontName=fonts.REGULAR)
    chart.x, chart.y = 46, 18
    chart.width, chart.height = RIGHT - LEFT - 56, height - 38
    for axis in axes:
        axis.labels.fontName = fonts.REGULAR
        axis.labels.fontSize = 7.5
        axis.strokeWidth = 0.4
    axes[-1].visibleGrid, axes[-1].gridStrokeColor = True, HexColor("#dddddd")
    axes[-1].labelTextFormat = lambda value: formats.number(round(Decimal(value), 2), 0)
    drawing.add(chart)
    return drawing


def bars(names: Sequence[str], series: Mapping[str, Sequence[Decimal]]) -> Drawing:
    chart: Any = VerticalBarChart()
    legend: Any = Legend()
    drawing = _framed(chart, 140, chart.categoryAxis, chart.valueAxis)
    chart.data = [[float(value) for value in values] for values in series.values()]
    chart.categoryAxis.categoryNames, chart.valueAxis.valueMin = list(names), 0
    if not any(map(any, chart.data)):
        chart.valueAxis.valueMax = 1
    colours = COLOURS[-len(series) :]
    for index, colour in enumerate(colours):
        chart.bars[index].fillColor, chart.bars[index].strokeColor = colour, None
    legend.x, legend.y, legend.columnMaximum, legend.alignment = 46, 138, 1, "right"
    legend.fontName, legend.fontSize, legend.dx, legend.dy, legend.strokeColor = fonts.REGULAR, 8, 7, 7, None
    legend.colorNamePairs = list(zip(colours, series, strict=True))
    drawing.add(legend)
    return drawing


def deviations(curve: Sequence[tuple[int, Decimal, Decimal]], band: Decimal) -> Drawing:
    chart: Any = LinePlot()
    drawing = _framed(chart, 190, chart.xValueAxis, chart.yValueAxis)
    first = day_start(day_of(curve[0][0]))
    days = (curve[-1][0] - first) // DAY + 1
    chart.data = [[((each[0] - first) / DAY, float(each[side])) for each in curve] for side in (1, 2)]
    chart.data += [[(0, edge), (days, edge)] for edge in (-float(band), float(band))]
    for index, colour in enumerate((*COLOURS, HexColor("#b3261e"), HexColor("#b3261e"))):
        chart.lines[index].strokeColor, chart.lines[index].strokeWidth = colour, 0.6
        if index > 1:
            chart.lines[index].strokeDashArray = (3, 2)
    chart.xValueAxis.valueMin, chart.xValueAxis.valueMax, chart.xValueAxis.valueStep = 0, days, days // 10 + 1
    chart.xValueAxis.labelTextFormat = lambda value: f"{day_of(first + int(value * DAY) + DAY // 2):%d.%m}"
    chart.yValueAxis.avoidBoundFrac = 0.05
    return drawing
