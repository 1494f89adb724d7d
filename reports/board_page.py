"""The first page of the yearly report: all that a board would read."""

from collections.abc import Iterator, Sequence

from reportlab.graphics.shapes import Drawing, Group

from models.results.summary import HEADLINE, Summary
from models.rules.calendar import day_of
from presentation import formats, year_pictures, year_texts
from presentation.colours import Tone
from presentation.pictures import Figure
from presentation.sketches import columns, race, ranking
from presentation.year_texts import minutes
from reports import fonts, polish
from reports.charts import chart_drawing
from reports.fonts import BOLD, REGULAR
from reports.layout import ACCENT, BOTTOM, GREY, LEFT, RED, RIGHT, SHADE, Colour, Pages

_WIDTH = RIGHT - LEFT
_GAP = 6
_TILE = 58
_CHART_GAP = 22
_LOWEST_CHART = 85


def _on_saidi(summary: Summary) -> str:
    value, before = summary.indices.saidi[HEADLINE], year_pictures.year_ago(summary)
    text = f"Przerwy nieplanowane pozbawiły przeciętnego odbiorcę zasilania na {minutes(value)} (SAIDI)"
    if before is not None:
        text += f", wobec {minutes(before)} w tym samym okresie poprzedniego roku"
    text += f". Przerwy planowane dodały {minutes(summary.indices.saidi['planned_with_catastrophic'])}."
    if standing := year_texts.against_target(summary):
        text += f" Cel roczny to {minutes(summary.target)}; {standing}."
    return text


def _on_the_worst(summary: Summary) -> Iterator[str]:
    if summary.worst_outages:
        worst = summary.worst_outages[0]
        share = minutes(summary.current.saidi(worst.sums.tally.length))
        yield f"Najwięcej, {share}, dodało wyłączenie {worst.number} z {formats.day(day_of(worst.sums.start))}."
    if count := len(summary.major_events.days):
        days = polish.form(count, "dnia ekstremalnego", "dni ekstremalnych", "dni ekstremalnych")
        yield f"Bez {count} {days} (IEEE 1366) SAIDI wynosi {minutes(summary.major_events.saidi_without)}."


def _on_money(summary: Summary) -> str:
    totals = summary.totals
    parts = [
        f"{name} {formats.money(amount)}"
        for name, amount in (
            ("udzielone", totals.granted),
            ("należne", totals.due),
            ("należne na wniosek", totals.awaiting_claim),
            ("narastające", totals.ongoing),
        )
        if amount
    ]
    waived = f" Z udzielonych odstąpiono od zwrotu {formats.money(totals.waived)}." if totals.waived else ""
    return f"Bonifikaty to razem {formats.money(totals.total)}{': ' if parts else ''}{polish.listed(parts)}.{waived}"


def _findings(summary: Summary) -> Iterator[str]:
    if summary.indices.customers:
        yield _on_saidi(summary)
        yield " ".join(_on_the_worst(summary))
    yield _on_money(summary)


def _tiles(pages: Pages, figures: Sequence[Figure]) -> None:
    width = (_WIDTH + _GAP) / len(figures) - _GAP
    room = width - 10

    def put(x: float, y: float, text: str, font: str, size: float, colour: Colour) -> float:
        """In a smaller size where it would not fit. Gives its width."""
        size = min(size, room / (fonts.width(text, font) or 1))
        pages.put(x, pages.y + y, text, font=font, size=size, colour=colour)
        return fonts.width(text, font) * size

    for at, figure in enumerate(figures):
        x = LEFT + at * (width + _GAP)
        pages.box(x, pages.y, width, _TILE, SHADE)
        put(x + 6, 4, figure.caption, BOLD, 8, GREY)
        used = put(x + 6, 15, figure.value, BOLD, 15, ACCENT)
        put(x + 9 + used, 23, figure.unit, REGULAR, 7, GREY)
        put(x + 6, 35, figure.note, REGULAR, 7, GREY)
        put(x + 6, 44, figure.remark, REGULAR, 7, RED if figure.tone == Tone.BAD else GREY)
    pages.y += _TILE + _GAP


def _side_by_side(left: Drawing, right: Drawing) -> Drawing:
    both = Drawing(_WIDTH, left.height, initialFontName=REGULAR)
    both.add(Group(*left.contents))
    both.add(Group(*right.contents, transform=(1, 0, 0, 1, _WIDTH - right.width, 0)))
    return both


def add(pages: Pages, summary: Summary) -> None:
    """It fills what is left of the current page."""
    for text in _findings(summary):
        pages.paragraph(text, size=9.5, bullet="•")
    pages.y += 6
    figures = [
        *year_pictures.supply_tiles(summary),
        year_pictures.total_tile(summary),
        year_pictures.in_time_tile(summary),
    ]
    _tiles(pages, figures[:4])
    _tiles(pages, figures[4:])
    height = max(_LOWEST_CHART, (BOTTOM - pages.y) / 3 - 10)
    half = (_WIDTH - _CHART_GAP) / 2
    cumulative = chart_drawing(race, year_pictures.cumulative(summary), half, height)
    pages.chart(_side_by_side(cumulative, chart_drawing(columns, year_pictures.years(summary), half, height)))
    causes = chart_drawing(ranking, year_pictures.causes(summary), half, height)
    pages.chart(_side_by_side(causes, chart_drawing(ranking, year_pictures.stations(summary), half, height)))
    pages.chart(chart_drawing(columns, year_pictures.money_by_month(summary), _WIDTH, height))
