"""The tables that set a year beside the last. A row's key is its `Breakdown`, which last year's columns narrow."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import attrgetter

from models.results.review import Ending, Review, Step, Timing
from models.results.summary import CASES, MONEY, UNPLANNED, WORST, Grouping, Totals
from presentation import year_comparison, year_texts
from presentation.listing import Column, Listing
from presentation.year_comparison import ENDINGS, TIMINGS, Cost, Pair, Subject
from presentation.year_texts import year_title
from resources.i18n import _


def _footer(*texts: str) -> str:
    return " ".join(filter(None, texts))


def compared(review: Review, title: str) -> Listing:
    columns: list[Column[Pair]] = [
        Column(_("Measure"), lambda pair: f"{pair.title} [{pair.unit}]" if pair.unit else pair.title),
        Column(year_title(review), attrgetter("now"), "number"),
        Column(year_title(review, 1), attrgetter("before"), "number", year_comparison.last_year(review)),
        Column(_("Change on the year"), attrgetter("change"), "number"),
    ]
    method = _("Each year's major-event days are told by its own threshold. A dash is a figure that is not known.")
    footer = _footer(
        year_comparison.caveat(review), method, _("Amounts go by the day of the event, not of the letter.")
    )
    return Listing.of(title, columns, year_comparison.pairs(review).values(), key=attrgetter("behind"), footer=footer)


def bridge(review: Review, title: str) -> Listing:
    columns: list[Column[tuple[str, Step]]] = [
        Column(_("Cause"), lambda line: line[0]),
        Column(f"{year_title(review)} [min]", lambda line: line[1].now, "number"),
        Column(
            f"{year_title(review, 1)} [min]", lambda line: line[1].before, "number", year_comparison.last_year(review)
        ),
        Column(_("Change [min]"), lambda line: line[1].change, "number"),
    ]
    lines = (
        [*year_comparison.largest(review.bridge, WORST), (_("Total"), Step.joined(review.bridge))]
        if review.bridge
        else []
    )
    footer = _footer(year_comparison.caveat(review), year_texts.definition("bridge"))
    return Listing.of(title, columns, lines, key=lambda line: UNPLANNED._replace(causes=line[1].causes), footer=footer)


def costs(review: Review, title: str, grouping: Grouping) -> Listing:
    """An outage's cells of the other year are empty."""

    def cell(totals: Totals | None, line: Cost, name: str) -> Decimal | int | str | None:
        if totals:
            value: Decimal | int | None = getattr(totals, name)
            return value
        return "" if line.is_one_outage else None

    this, last = year_title(review), year_title(review, 1)
    headings = {"reason": _("Cause"), "outage_id": _("Cause and place"), "station": _("Station")}
    columns: list[Column[Cost]] = [
        Column(headings[grouping], attrgetter("name"), is_wide=True),
        *([Column(_("Number"), attrgetter("number"), spare=1)] if grouping == "outage_id" else []),
        Column(this, lambda line: cell(line.now, line, "known"), "money"),
        Column(last, lambda line: cell(line.before, line, "known"), "money", {"years_back": 1}),
        Column(_("Change on the year"), lambda line: "" if line.is_one_outage else line.change, "money"),
    ]
    if review.totals.blocked:
        unpriced = _("No amount: {year}", year=review.selection.year)
        columns.append(Column(unpriced, lambda line: cell(line.now, line, "blocked"), "integer", {"part": "blocked"}))
    if review.last_totals and review.last_totals.blocked:
        unpriced, narrow = _("No amount: {year}", year=review.selection.year - 1), {"part": "blocked", "years_back": 1}
        columns.append(Column(unpriced, lambda line: cell(line.before, line, "blocked"), "integer", narrow))
    if lines := year_comparison.costs(review, grouping, WORST):
        lines.append(Cost(_("Total"), review.totals, review.last_totals, MONEY))
    footer = year_texts.definition("charges") if grouping == "reason" else ""
    return Listing.of(title, columns, lines, key=attrgetter("behind"), footer=footer)


def _by_subject(review: Review, title: str, more: Sequence[Column[Subject]], footer: str) -> Listing:
    columns: list[Column[Subject]] = [
        Column(_("Matter"), attrgetter("name")),
        Column(year_title(review), lambda line: len(line.now), "integer"),
        Column(
            year_title(review, 1),
            lambda line: None if line.before is None else len(line.before),
            "integer",
            {"years_back": 1},
        ),
        *more,
    ]
    if lines := year_comparison.subjects(review):
        lines.append(Subject(_("Total"), review.complaints, review.last_year.complaints, CASES))
    return Listing.of(title, columns, lines, key=attrgetter("behind"), footer=footer)


def _counter(code: Ending | Timing) -> Callable[[Subject], int]:
    return lambda line: year_comparison.count(line.now, code)


def endings(review: Review, title: str) -> Listing:
    columns = [Column(_(name), _counter(code), "integer", {"ending": code}) for code, name in ENDINGS.items()]
    footer = _footer(
        _("The further columns are of {year}.", year=review.selection.year), year_texts.definition("cases")
    )
    return _by_subject(review, title, columns, footer)


def timings(review: Review, title: str) -> Listing:
    columns: list[Column[Subject]] = [
        *(Column(_(name), _counter(code), "integer", {"timing": code}) for code, name in TIMINGS.items()),
        Column(_("Mean days to settle"), lambda line: year_comparison.mean_days(line.now), "number"),
    ]
    return _by_subject(review, title, columns, _("The further columns are of {year}.", year=review.selection.year))
