"""Lays charts out as plain shapes, which the window and the PDF then only paint.

Lengths are a printer's points, from the top left. Floats serve only to place marks.
"""

from bisect import bisect_right
from calendar import monthrange
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from models.rules.calendar import DAY, day_of, day_start
from presentation import formats
from presentation.pictures import Bars, Calendar, Deviations, Race, share_of_year
from resources.i18n import _

_LINE = 9
"""The height of a line of text."""
_FLOOR = 25
"""The room for the labels and the legend below the bars."""
_MARGIN = 20
"""For the calendar's months."""
_DAY_SIZES = (0.4, 0.7, 1.0)
"""How much of its cell a day fills, from the least SAIDI to the most."""

Align = Literal["start", "middle", "end"]
Corner = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class Patch(NamedTuple):
    box: Box
    colour: str | int
    """A name in the palette, or the number of a series, which must differ from the others without colour too."""
    radius: float = 0


class Text(NamedTuple):
    x: float
    baseline: float
    text: str
    align: Align = "start"
    colour: str = "muted"


class Stroke(NamedTuple):
    corners: Sequence[Corner]
    colour: str
    width: float
    dashes: Sequence[float] = ()


class Shade(NamedTuple):
    corners: Sequence[Corner]


class Mark(NamedTuple):
    """What can be pointed at and opened."""

    box: Box
    description: str
    key: Any


class Sketch:
    """With no shapes, there is nothing in the period."""

    def __init__(
        self,
        width: float,
        height: float,
        measure: Callable[[str], float],
        fit: Callable[[str, float], Sequence[str]],
        *,
        spreads: bool = False,
    ) -> None:
        """`measure` gives a text's width, and `fit` its lines within a width. If it `spreads`, it uses spare room."""
        self.width, self.height, self.measure, self.fit, self.spreads = width, height, measure, fit, spreads
        self.shapes: list[Patch | Text | Stroke | Shade] = []
        self.marks: list[Mark] = []

    def add(self, *shapes: Patch | Text | Stroke | Shade) -> None:
        self.shapes += shapes

    def rule(self, left: float, y: float, colour: str) -> None:
        self.add(Stroke([(left, y), (self.width, y)], colour, 0.5))

    def legend(self, x: float, text: str) -> float:
        """Gives where its next entry starts."""
        self.add(Text(x, self.height - 2, text))
        return x + self.measure(text) + 10


def columns(sketch: Sketch, picture: Bars) -> None:
    if not any(bar.value for bar in picture.bars):
        return
    step = sketch.width / len(picture.bars)
    width = min(26, step * 0.66)
    floor = sketch.height - (13 if sketch.spreads and not picture.series else _FLOOR)
    for at, bar in enumerate(picture.bars):
        middle, top = (at + 0.5) * step, floor
        for series, share in enumerate(bar.shares()):
            if share:
                length = share * picture.share(bar.value) * (floor - 10)
                top -= length
                sketch.add(Patch(Box(middle - width / 2, top, width, length), series))
        sketch.add(Text(middle, top - 3, bar.text, "middle", "text"), Text(middle, floor + 10, bar.label, "middle"))
        sketch.marks.append(Mark(Box(at * step, 0, step, floor + 13), bar.description, bar.key))
    sketch.rule(0, floor, "line")
    x = 0.0
    for series, name in enumerate(picture.series):
        if any(bar.parts[series] for bar in picture.bars):
            sketch.add(Patch(Box(x, sketch.height - 7.5, 6, 6), series))
            x = sketch.legend(x + 9, name)


def ranking(sketch: Sketch, picture: Bars) -> None:
    """As many of the first as fit."""
    inset = 2 if sketch.spreads else 0  # Room for the frame around the bar that is pointed at.
    width, top = sketch.width - 2 * inset, 0.0
    padding = min(7, max(0, sketch.height / (len(picture.bars) or 1) - 2 * _LINE)) if sketch.spreads else 0
    for bar in picture.bars:
        lines = sketch.fit(bar.label, width - sketch.measure(bar.text) - 8)
        y = top + padding / 2
        if y + _LINE * len(lines) + 7 > sketch.height:
            break
        for line in lines:
            y += _LINE
            sketch.add(Text(inset, y, line, colour="text"))
        sketch.add(Text(inset + width, y, bar.text, "end"))
        sketch.add(Patch(Box(inset, y + 3, width, 4), "muted_back"))
        sketch.add(Patch(Box(inset, y + 3, width * picture.share(bar.value), 4), "accent"))
        if bar.before:
            sketch.add(Patch(Box(inset, y + 7.4, width * picture.share(bar.before), 1.5), "pale"))
        bottom = y + _LINE + padding / 2
        sketch.marks.append(Mark(Box(0, top, sketch.width, bottom - top), bar.description, bar.key))
        top = bottom


def bridge(sketch: Sketch, picture: Bars) -> None:
    """A row for each bar, which begins where the one above it ended. Its text has the sign that its colour repeats."""
    if not picture.bars:
        return
    inset = 2 if sketch.spreads else 0
    pitch = min(sketch.height / len(picture.bars), 26 if sketch.spreads else 13)
    left = inset + min(sketch.width * 0.46, max(sketch.measure(bar.label) for bar in picture.bars) + 8)
    room = sketch.width - inset - left - max(sketch.measure(bar.text) for bar in picture.bars) - 6
    scale = room / float(max((bar.start or 0) + bar.value for bar in picture.bars) or 1)
    for at, bar in enumerate(picture.bars):
        middle, thickness = (at + 0.5) * pitch, pitch * 0.6
        start, end = (left + float(level) * scale for level in (bar.start or 0, (bar.start or 0) + bar.value))
        colour = "accent" if bar.start is None else "bad" if bar.value > 0 else "good"
        label, *cut = sketch.fit(bar.label, left - inset - 7)
        sketch.add(Text(inset, middle + 2.7, f"{label}…" if cut else label, colour="text"))
        sketch.add(Text(sketch.width - inset, middle + 2.7, bar.text, "end", "text"))
        if at + 1 < len(picture.bars):
            sketch.add(Stroke([(end, middle), (end, middle + pitch)], "line", 0.5))
        if bar.value:
            sketch.add(
                Patch(Box(min(start, end), middle - thickness / 2, max(0.7, abs(end - start)), thickness), colour)
            )
        sketch.marks.append(Mark(Box(0, at * pitch, sketch.width, pitch), bar.description, bar.key))


def race(sketch: Sketch, picture: Race) -> None:
    """Its marks are the steps of this year's curve."""
    if not any(curve.days for curve in picture.curves) and picture.target is None:
        return
    ticks = {float(tick): formats.number(tick, 0) for tick in picture.ticks()}
    left, floor = 4 + max(map(sketch.measure, ticks.values())), sketch.height - _FLOOR
    width = sketch.width - left

    def placed(*corners: Corner) -> list[Corner]:
        return [(left + share * width, floor - value / max(ticks) * (floor - 3)) for share, value in corners]

    for curve in picture.curves[:1]:
        sketch.add(Shade(placed(*curve.corners(), (curve.corners()[-1][0], 0))))
        for day, step in curve.days.items():
            [(x, y)] = placed((share_of_year(day), float(step.value)))
            sketch.marks.append(Mark(Box(x - 3.5, y - 3.5, 7, 7), step.description, step.key))
    for tick, text in ticks.items():
        [(_x, y)] = placed((0, tick))
        sketch.rule(left, y, "faint" if tick else "line")
        sketch.add(Text(left - 4, y + 2.5, text, "end"))
    for month in range(1, 13):
        sketch.add(Text(left + (month - 0.5) / 12 * width, floor + 10, formats.month(month, "short"), "middle"))
    styles = (("accent", 1.5, ()), ("muted", 0.8, (1, 1.5)))
    strokes = [
        (curve.name, Stroke(placed(*curve.corners()), *style))
        for curve, style in zip(picture.curves, styles, strict=False)
    ]
    if picture.target is not None:
        level = float(picture.target)
        strokes.append((picture.target_name, Stroke(placed((0, level), (1, level)), "bad", 0.8, (4, 2))))
    x, y = left, sketch.height - 4.5
    for name, stroke in strokes:
        sketch.add(stroke, stroke._replace(corners=[(x, y), (x + 14, y)]))
        x = sketch.legend(x + 17, name)


def _square(cell: Box, colour: str, size: float = 1) -> Patch:
    width, height = (cell.width - 1.3) * size, (cell.height - 1.3) * size
    return Patch(
        Box(cell.x + (cell.width - width) / 2, cell.y + (cell.height - height) / 2, width, height), colour, 1.3
    )


def _major_day(cell: Box) -> list[Patch | Stroke]:
    x, y = cell.x + cell.width / 2, cell.y + cell.height / 2
    cross = (Stroke([(x - 1.7, y - arm), (x + 1.7, y + arm)], "base", 1) for arm in (1.7, -1.7))
    return [_square(cell, "bad"), *cross]


def calendar(sketch: Sketch, picture: Calendar) -> None:
    """A row for each month. Size tells how bad a day was, and a cross marks a major event."""
    if not picture.days:
        return
    width, height = (sketch.width - _MARGIN) / 31, min(16, (sketch.height - 2 * _LINE - 3) / len(picture.months))

    def cell(month: int, day: int) -> Box:
        return Box(_MARGIN + (day - 1) * width, _LINE + picture.months.index(month) * height, width, height)

    for number in (1, 5, 10, 15, 20, 25, 30):
        sketch.add(Text(_MARGIN + (number - 0.5) * width, _LINE - 2, str(number), "middle"))
    for month in picture.months:
        sketch.add(Text(_MARGIN - 3, cell(month, 1).y + height / 2 + 2.5, formats.month(month, "short"), "end"))
        for number in range(1, monthrange(picture.year, month)[1] + 1):
            is_known = picture.first_day <= date(picture.year, month, number) <= picture.last_day
            sketch.add(_square(cell(month, number), "muted_back" if is_known else "stripe"))
    ranked = sorted(figure.value for figure in picture.days.values())
    for day, figure in picture.days.items():
        box = cell(day.month, day.day)
        size = _DAY_SIZES[(bisect_right(ranked, figure.value) * len(_DAY_SIZES) - 1) // len(ranked)]
        sketch.add(*(_major_day(box) if figure.is_major else [_square(box, "accent", size)]))
        sketch.marks.append(Mark(box, figure.description, figure.key))
    _calendar_legend(sketch)


def _calendar_legend(sketch: Sketch) -> None:
    x, y = sketch.legend(_MARGIN + 1, _("less")) - 7, sketch.height - _LINE
    for size in _DAY_SIZES:
        cell = Box(x, y, _LINE, _LINE)
        sketch.add(_square(cell, "muted_back"), _square(cell, "accent", size))
        x += _LINE
    x = sketch.legend(x + 3, _("more")) + 2
    sketch.add(*_major_day(Box(x, y, _LINE, _LINE)))
    sketch.legend(x + 12, _("major-event day"))


def curves(sketch: Sketch, picture: Deviations) -> None:
    if not picture.curve:
        return
    times, lows, highs = zip(*picture.curve, strict=True)
    first = day_start(day_of(times[0]))
    days = (times[-1] - first) // DAY + 1
    reach = float(max(map(abs, (*lows, *highs, *picture.band)))) + 1

    def place(at: int, value: Decimal | int) -> Corner:
        x = 30 + (at - first) / (days * DAY) * (sketch.width - 30)
        return x, (sketch.height - _LINE - 3) / 2 * (1 - float(value) / reach)

    for level in (picture.band[0], 0, picture.band[1]):
        x, y = place(first, level)
        sketch.add(Text(x - 3, y + 3, f"{formats.number(level, 0)} %", "end"))
        sketch.add(Stroke([(x, y), (sketch.width, y)], "bad" if level else "line", 0.5, (3, 2)))
    for day in range(0, days, days // 7 + 1):
        noon = first + day * DAY + DAY // 2
        sketch.add(Text(place(noon, 0)[0], sketch.height - 2, f"{day_of(noon):%d.%m}", "middle"))
    for values, colour in ((lows, "pale"), (highs, "accent")):
        sketch.add(Stroke(list(map(place, times, values)), colour, 0.6))
