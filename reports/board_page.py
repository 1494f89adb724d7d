"""The first page of the yearly report: all that a board would read."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from reportlab.graphics.shapes import Drawing, Group

from models.results.review import Ending, Review, Timing
from models.results.summary import HEADLINE
from models.rules.rounding import round_half_up
from presentation import formats, year_comparison, year_pictures, year_reasons, year_texts
from presentation.colours import Tone
from presentation.pictures import Figure
from presentation.sketches import Sketch, bridge, columns, race, ranking
from presentation.year_comparison import count
from presentation.year_texts import minutes
from reports import fonts, polish
from reports.charts import Picture, chart_drawing
from reports.fonts import BOLD, REGULAR
from reports.layout import ACCENT, BOTTOM, GREY, LEFT, RED, RIGHT, SHADE, Colour, Pages

_WIDTH = RIGHT - LEFT
_GAP = 6
_TILE = 58
_CHART_GAP = 22
_LOWEST_CHART = 85
_CHART_HEAD = 28
_BRIDGE_ROW = 9.5


def _on_saidi(review: Review) -> str:
    value, before = review.indices.saidi[HEADLINE], year_pictures.year_ago(review)
    text = f"Przerwy nieplanowane pozbawiły przeciętnego odbiorcę zasilania na {minutes(value)} (SAIDI)"
    if before is not None:
        text += f", wobec {minutes(before)} w tym samym okresie poprzedniego roku"
    planned = f"Przerwy planowane dodały {minutes(review.indices.saidi['planned_with_catastrophic'])}"
    if (planned_before := year_comparison.pairs(review)["planned"].before) is not None:
        planned += f" (rok wcześniej {minutes(Decimal(planned_before))})"
    texts = [
        f"{text}.",
        year_comparison.on_major_events(review),
        f"{planned}.",
    ]
    if standing := year_texts.against_target(review):
        texts.append(f"Cel roczny to {minutes(review.target)}; {standing}.")
    if review.log_begins and review.log_begins.year < review.selection.year:
        texts.append(year_comparison.caveat(review))
    return " ".join(filter(None, texts))


def _on_the_worst(review: Review) -> Iterator[str]:
    if causes := year_comparison.on_causes(review):
        yield causes
    for worst in review.worst_outages[:1]:
        name = year_texts.outage_name(worst, worst.sums.start)
        yield f"Największe wyłączenie: {name} ({minutes(review.current.saidi(worst.sums.tally.length))})."


def _on_money(review: Review) -> Iterator[str]:
    totals = review.totals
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
    text = f"Bonifikaty za zdarzenia z tego okresu to razem {year_comparison.amount(totals)}"
    text += f"{': ' if parts else ''}{polish.listed(parts)}{', minus nadpłaty' if totals.overpaid else ''}."
    if totals.waived:
        text += f" Z udzielonych odstąpiono od zwrotu {formats.money(totals.waived)}."
    if review.last_totals:
        text += f" W tym samym okresie rok wcześniej: {year_comparison.amount(review.last_totals)}."
    yield text
    if totals.overpaid:
        yield f"Nadpłaty, czyli kwoty udzielone ponad należne: {formats.money(totals.overpaid)}."


def _on_the_dearest(review: Review) -> str:
    """The dearest outage and all that no outage caused, the larger first."""
    named = [
        ("Bez związku z wyłączeniami (obsługa odbiorców, jakość energii):", year_comparison.of_no_outage(review)),
        *(
            (f"Najdroższe wyłączenie: {line.name} –", line)
            for line in year_comparison.costs(review, "outage_id", 1)
            if line.is_one_outage
        ),
    ]
    whole, sentences = review.totals.total, []
    for name, line in named:
        if line.now and 0 < line.now.total <= whole:
            share = formats.number(round_half_up(100 * line.now.total / whole, 0))
            text = f"{name} {year_comparison.amount(line.now)}, czyli {share}{formats.NBSP}% sumy"
            if line.before and not line.is_one_outage:
                text += f"; rok wcześniej {year_comparison.amount(line.before)}"
            sentences.append((line.now.total, f"{text}."))
    return " ".join(text for _amount, text in sorted(sentences, reverse=True))


def _on_cases(review: Review) -> str:
    now, before = review.complaints, review.last_year.complaints
    if not now:
        return ""
    parts = [
        f"{name}{formats.NBSP}{number}"
        for name, number in (
            ("uznane w całości lub części", count(now, Ending.UPHELD) + count(now, Ending.PARTLY)),
            ("nieuznane", count(now, Ending.REJECTED)),
            ("bez zapisanego wyniku", count(now, Ending.UNRECORDED)),
            ("załatwione po terminie", count(now, Timing.LATE)),
            ("zaległe", count(now, Timing.OVERDUE)),
        )
    ]
    earlier = "" if before is None else f" (rok wcześniej {len(before)})"
    return f"Wnioski i reklamacje: {len(now)}{earlier}, w tym {', '.join(parts)}."


def _findings(review: Review) -> Iterator[str]:
    if review.indices.customers:
        yield _on_saidi(review)
        yield " ".join(_on_the_worst(review))
    yield from _on_money(review)
    yield _on_the_dearest(review)
    yield _on_cases(review)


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
        put(x + 6, 3, figure.caption, BOLD, 8, GREY)
        put(x + 6, 13, figure.period, REGULAR, 6.5, GREY)
        used = put(x + 6, 20, figure.value, BOLD, 14, ACCENT)
        put(x + 9 + used, 27, figure.unit, REGULAR, 7, GREY)
        put(x + 6, 37, figure.note, REGULAR, 7, GREY)
        put(x + 6, 46, figure.remark, REGULAR, 7, RED if figure.tone == Tone.BAD else GREY)
    pages.y += _TILE + _GAP


def _side_by_side(left: Drawing, right: Drawing) -> Drawing:
    both = Drawing(_WIDTH, left.height, initialFontName=REGULAR)
    both.add(Group(*left.contents))
    both.add(Group(*right.contents, transform=(1, 0, 0, 1, _WIDTH - right.width, 0)))
    return both


def add(pages: Pages, summary: Review) -> None:
    """It fills what is left of the current page."""
    for text in _findings(summary):
        pages.paragraph(text, size=9, bullet="•")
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

    def chart(lay_out: Callable[[Sketch, Picture], None], picture: Picture) -> Drawing:
        return chart_drawing(lay_out, picture, half, height)

    if summary.bridge:
        causes = chart(bridge, year_reasons.bridge(summary, int((height - _CHART_HEAD) / _BRIDGE_ROW) - 3))
    else:
        causes = chart(ranking, year_pictures.causes(summary))
    for left, right in (
        (chart(race, year_pictures.cumulative(summary)), chart(columns, year_pictures.years(summary))),
        (causes, chart(ranking, year_pictures.stations(summary))),
        (chart(columns, year_pictures.money_by_month(summary)), chart(ranking, year_reasons.costs(summary, "reason"))),
    ):
        pages.chart(_side_by_side(left, right))
