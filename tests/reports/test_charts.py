from decimal import Decimal

import pytest

from presentation import sketches
from presentation.pictures import Deviations
from reports import charts
from reports.layout import Pages
from tests.helpers import at
from tests.reports.paper import assert_tidy, read_pages


def drawn(chart, y=100):
    pages = Pages("", "", "Stopka")
    pages.y = y
    pages.chart(chart)
    found = read_pages(pages.pdf())
    assert_tidy(found)
    return found[-1]


def test_bars_stand_on_zero_and_are_as_tall_as_their_figures():
    page = drawn(charts.bars(["sty", "lut"], {"minuty": [Decimal(30), Decimal(40)]}), y=700)
    first, second, _legend = (each.box for each in page.shapes if each.style.startswith("#"))
    assert (first.bottom - first.top) / (second.bottom - second.top) == pytest.approx(0.75)
    assert first.left < page.find("sty").box.left < first.right < page.find("lut").box.left


def test_a_chart_of_nothing_has_a_scale_from_zero_to_one():
    page = drawn(charts.bars(["sty"], {"minuty": [Decimal(0)]}))
    scale = [Decimal(line) for line in page.lines if line[0].isdigit()]
    assert (scale[0], scale[-1]) == (0, 1)


def test_deviations_are_drawn_against_the_band_and_their_days():
    curve = [(at("2025-06-02 12:00"), Decimal(-10), Decimal(0)), (at("2025-06-03 00:00"), Decimal(0), Decimal(10))]
    picture = Deviations("Odchylenie", "w %", curve, (Decimal(-10), Decimal(10)))
    page = drawn(charts.chart_drawing(sketches.curves, picture, 400, 200))
    below, _zero, above, lowest, highest = (shape.points for shape in page.shapes)
    (left, foot), (right, _foot) = below
    assert lowest[0] == pytest.approx((left + (right - left) / 4, foot), abs=0.01)
    assert highest[1] == pytest.approx(((left + right) / 2, above[0][1]), abs=0.01)
    assert {"02.06", "03.06", "-10 %"} <= set(page.lines)
