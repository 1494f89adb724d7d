"""A year's headline figures and charts. Each has the `Breakdown` that opens its rows."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from models.results.review import Review
from models.results.summary import (
    HEADLINE,
    MONEY,
    SUPPLY,
    UNPLANNED,
    WORST,
    Breakdown,
    Overview,
    Summary,
    Totals,
    YearFigures,
)
from models.rules.bonifications import ZERO, Bonification
from models.rules.calendar import MINUTE
from models.rules.codes import Basis, Kind
from models.rules.indices import Tally
from models.rules.rounding import round_half_up
from presentation import formats, labels, year_comparison, year_reasons, year_texts
from presentation.colours import Tone
from presentation.formats import NBSP, money, number
from presentation.pictures import Bar, Bars, Calendar, Curve, Day, Figure, Race
from presentation.year_texts import minutes
from resources.i18n import N_, _, n_

# A year's headline figures. The dashboard, the reports and the board's page all show these, so they agree.


MONEY_PARTS = {
    "granted": N_("Already granted"),
    "due": N_("Due"),
    "awaiting_claim": N_("Owed if claimed"),
    "ongoing": N_("Ongoing"),
}
"""Together, less what is overpaid, they are the total."""


def year_ago(summary: Overview) -> Decimal | None:
    """The previous year's headline SAIDI, up to the same day if this one is unfinished."""
    before = summary.years_back(1)
    return before.saidi_until(summary.same_day(before.year)) if before else None


def _trend(summary: Overview) -> tuple[str, Tone]:
    now, then = summary.indices.saidi[HEADLINE], year_ago(summary)
    if now is None or then is None:
        return "", Tone.MUTED
    if now >= 10 * then:  # Early in a year, a percentage of next to nothing tells nothing.
        return _("a year ago: {minutes}", minutes=minutes(then)), Tone.BAD if now else Tone.MUTED
    percent = round_half_up(100 * (Fraction(now) / Fraction(then) - 1), 0)
    if not percent:
        return _("as a year ago"), Tone.MUTED
    if percent > 0:
        return _("{percent} % more than a year ago", percent=number(percent)), Tone.BAD
    return _("{percent} % less than a year ago", percent=number(-percent)), Tone.GOOD


def saidi_tile(summary: Overview) -> Figure:
    values = summary.indices.saidi
    others = _(
        "Without catastrophic ones it is {unplanned}. Planned SAIDI is {planned}.",
        unplanned=year_texts.minutes(values["unplanned"]),
        planned=year_texts.minutes(values["planned_with_catastrophic"]),
    )
    formula = year_texts.formula(summary, UNPLANNED, summary.current.unplanned)
    trend, tone = _trend(summary)
    standing = year_texts.against_target(summary)
    is_over = summary.target is not None and (values[HEADLINE] or 0) > summary.target
    return Figure(
        _("SAIDI unplanned"),
        number(values[HEADLINE]),
        _("min/customer"),
        note=_("over 3 min, with catastrophic"),
        remark=standing if is_over else trend,
        tone=Tone.BAD if is_over else tone,
        explanation="\n".join(filter(None, (formula, f"{year_texts.counted(UNPLANNED)} {others}", trend, standing))),
        key=UNPLANNED,
        period=year_texts.span(summary),
    )


def _saifi(summary: Summary) -> Figure:
    wanted = UNPLANNED._replace(formula="saifi")
    formula = year_texts.formula(summary, wanted, summary.lasting(Kind.UNPLANNED))
    return Figure(
        _("SAIFI unplanned"),
        number(summary.indices.saifi[HEADLINE]),
        _("per customer"),
        note=_("over 3 min, with catastrophic"),
        remark=_("short ones: MAIFI {value}", value=number(summary.indices.maifi)),
        explanation=f"{formula}\n{year_texts.counted(wanted)}",
        key=wanted,
    )


def _outages(summary: Summary) -> Figure:
    outages = summary.sums.outages
    return Figure(
        _("Network outages"),
        number(outages.total),
        note=n_("{count} of them unplanned", "{count} of them unplanned", outages.by_kind.get(Kind.UNPLANNED, 0)),
        remark=year_texts.interruptions(summary.lasting().number),
        explanation=f"{year_texts.definition('outages')} {year_texts.counted(SUPPLY)}",
        key=SUPPLY,
    )


def _asai(summary: Summary) -> Figure:
    return Figure(
        f"{_('Availability')} (ASAI)",
        number(summary.asai),
        "%",
        note=_("the log covers only a part of the period") if summary.known_from else _("of the time with supply"),
        remark=_("planned outages included"),
        explanation=year_texts.definition("asai"),
        key=SUPPLY._replace(formula="asai"),
    )


def _repair(summary: Summary) -> Figure:
    mean = summary.mean_repair_time
    return Figure(
        _("Mean repair time"),
        formats.duration(None if mean is None else formats.to_minute(mean + MINUTE // 2)),
        note=_("until the last customer is back"),
        remark=n_("of {count} ended outage", "of {count} ended outages", summary.sums.repairs.number),
        explanation=year_texts.definition("repair"),
        key=UNPLANNED._replace(rows="repairs"),
    )


def _energy(summary: Summary) -> Figure:
    undelivered = summary.sums.undelivered
    kwh = undelivered.kwh
    return Figure(
        _("Undelivered energy"),
        number(None if kwh is None else round_half_up(kwh, 0 if kwh >= 100 else 1)),
        "kWh",
        note=_("estimated from yearly use"),
        remark=year_texts.unknown_points(undelivered.unknown_points) if undelivered.unknown_points else "",
        tone=Tone.WARN,
        explanation=year_texts.definition("energy"),
        key=SUPPLY._replace(rows="energy"),
    )


def supply_tiles(summary: Summary) -> list[Figure]:
    tiles = (make(summary) for make in (saidi_tile, _saifi, _outages, _asai, _repair, _energy))
    return [tile._replace(period=year_texts.span(summary)) for tile in tiles]


def _terms(totals: Totals) -> list[tuple[str, Decimal]]:
    """What a total is made of."""
    terms = [(_(title), getattr(totals, part)) for part, title in MONEY_PARTS.items()]
    return [*terms, (_("Overpaid"), -totals.overpaid)] if totals.overpaid else terms


def total_tile(summary: Overview) -> Figure:
    totals = summary.totals
    terms = " ".join(f"{'−' if part < 0 else '+'} {title}{NBSP}{money(abs(part))}" for title, part in _terms(totals))
    return Figure(
        _("Bonifications for {year}", year=summary.selection.year),
        number(totals.known, 2),
        "zł",
        note=_("granted so far: {amount}", amount=formats.money(totals.granted)),
        remark=year_comparison.unpriced(totals.blocked),
        tone=Tone.WARN,
        explanation=f"{terms.removeprefix('+ ')}\n{year_texts.definition('money')}",
        key=MONEY if totals.known is not None else MONEY._replace(part="blocked"),
        period=_("events: {period}", period=year_texts.span(summary)),
    )


def in_time_tile(summary: Overview) -> Figure:
    totals = summary.totals
    unanswered, judged = summary.late_answers.claims, len(summary.judged)
    late = totals.late
    remarks = (
        n_("{count} overdue", "{count} overdue", totals.overdue) if totals.overdue else "",
        n_("{count} granted late", "{count} granted late", late) if late else "",
        n_("{count} claim overdue for an answer", "{count} claims overdue for an answer", unanswered)
        if unanswered
        else "",
    )
    return Figure(
        _("Bonifications in time"),
        _("{used} of {allowed}", used=totals.in_time, allowed=judged) if judged else formats.UNKNOWN,
        note=_("of those granted or overdue"),
        remark=", ".join(filter(None, remarks)),
        tone=Tone.BAD,
        explanation=year_texts.definition("in_time"),
        key=MONEY._replace(part="judged"),
        period=_("events: {period}", period=year_texts.span(summary)),
    )


def money_tiles(summary: Summary) -> list[Figure]:
    """The total, its four parts, and what is taken off them."""
    notes = {
        "granted": _("of which waived: {amount}", amount=formats.money(summary.totals.waived))
        if summary.totals.waived
        else _("in letters, or paid before"),
        "due": _("waiting for a letter"),
        "awaiting_claim": _("waiting for a claim"),
        "ongoing": _("the event has not ended"),
        "overpaid": _("to be lowered or waived"),
    }
    total = total_tile(summary)._replace(note=_("granted and still to grant"))
    parts = [
        Figure(_(title), number(getattr(summary.totals, part), 2), "zł", notes[part], key=MONEY._replace(part=part))
        for part, title in (MONEY_PARTS | {"overpaid": N_("Overpaid")}).items()
    ]
    return [total, *(part._replace(period=total.period) for part in parts)]


# A year's charts. Each bar and day has the `Breakdown` that opens its rows.


def _short(value: Decimal) -> str:
    return number(round_half_up(value, 0 if abs(value) >= 10 else 1))


def _short_money(value: Decimal) -> str:
    if abs(value) >= 1_000_000:
        return _("{amount} M", amount=_short(value / 1_000_000))
    if abs(value) >= 10_000:
        return _("{amount} k", amount=_short(value / 1000))
    return number(round_half_up(value, 0)) if value else ""


def years(summary: Summary) -> Bars:
    """Beside an unfinished year stands only the same part of each earlier one."""
    bars = []
    for year_figures in (*summary.earlier, summary.current):
        year, same_day = year_figures.year, summary.same_day(year_figures.year)
        if (value := year_figures.saidi_until(same_day)) is None:
            continue
        behind = UNPLANNED._replace(years_back=summary.selection.year - year)
        description = f"{year_texts.year_title(summary, behind.years_back)}: SAIDI {minutes(value)}"
        if summary.is_unfinished and behind.years_back:
            description += f"\n{_('to the end of the period')}: {minutes(year_figures.indices.saidi[HEADLINE])}"
            behind = behind._replace(until=same_day)
        bars.append(Bar(str(year), value, _short(value), description, behind))
    title = (
        _("Year by year, each to {day}", day=f"{summary.today:%d.%m}") if summary.is_unfinished else _("Year by year")
    )
    return Bars(title, _("unplanned SAIDI with major events, min/customer"), bars)


def _curve(summary: Summary, year: YearFigures, last_day: date) -> Curve:
    behind = UNPLANNED._replace(years_back=summary.selection.year - year.year)
    days = {
        day: Day(value, f"{_('up to {day}', day=formats.day(day))}: SAIDI {minutes(value)}", behind._replace(until=day))
        for day, value in year.cumulative().items()
        if value is not None
    }
    begins = summary.known_from
    return Curve(str(year.year), last_day, days, begins if begins and begins.year == year.year else None)


def cumulative(summary: Summary) -> Race:
    year = summary.selection.year
    curves = [_curve(summary, summary.current, max(summary.last_day, date(year, 1, 1)))]
    if before := summary.years_back(1):
        curves.append(_curve(summary, before, date(year - 1, 12, 31)))
    return Race(
        _("SAIDI, cumulative"),
        " · ".join(filter(None, (_("unplanned, min/customer"), year_texts.against_target(summary)))),
        curves if summary.indices.customers else [],
        summary.target,
        _("target {minutes}", minutes=number(summary.target, 0)),
    )


def calendar(summary: Summary) -> Calendar:
    major = summary.major_events
    days = {}
    for day, tally in summary.current.days.items():
        value = summary.current.saidi(tally.length)
        lines = [f"{formats.day(day)}: SAIDI {minutes(value)}", year_texts.interruptions(tally.number)]
        if day in major.days:
            lines.append(_("major-event day"))
        days[day] = Day(value or ZERO, "\n".join(lines), UNPLANNED._replace(day=day), day in major.days)
    if major.threshold is None:
        subtitle = _("too little history to tell major-event days")
    else:
        subtitle = (
            n_(
                "{count} major-event day (over {threshold}); SAIDI without it: {saidi}",
                "{count} major-event days (over {threshold}); SAIDI without them: {saidi}",
                len(major.days),
                threshold=minutes(major.threshold),
                saidi=minutes(major.saidi_without),
            )
            if major.days
            else _("no major-event day (over {threshold})", threshold=minutes(major.threshold))
        )
    selection, first_day = summary.selection, summary.known_from or date.min
    return Calendar(
        _("Unplanned SAIDI, day by day"), subtitle, selection.year, selection.months, summary.last_day, days, first_day
    )


def _ranking(
    review: Review, title: str, grouping: year_comparison.Ranked, entries: Iterable[tuple[str, Tally, int, Breakdown]]
) -> Bars:
    def share(value: Decimal) -> Decimal:
        return round_half_up(value, 1 if value >= 1 or not value else 2)

    bars = []
    saidi_now, saidi_before = year_comparison.saidi_by(review, grouping)
    for name, tally, outages, behind in sorted(entries, key=lambda entry: (-entry[1].length, entry[0]))[:WORST]:
        if (value := saidi_now(name)) is not None:
            label, before = year_texts.cause(name), saidi_before(name)
            counts = f"{year_texts.outages(outages)}, {year_texts.interruptions(tally.number)}"
            description = f"{label}: SAIDI {minutes(value)}\n{counts}"
            text = n_("{minutes} · {count} out.", "{minutes} · {count} out.", outages, minutes=minutes(share(value)))
            if before is not None:
                text = f"{minutes(share(value))} ({number(share(before))})"
                description += f"\n{year_texts.year_title(review, 1)}: SAIDI {minutes(before)}"
            bars.append(Bar(label, value, text, description, behind, before=before))
    subtitle = year_reasons.beside(review, _("SAIDI with planned"), review.last_year.supply is not None)
    return Bars(title, subtitle, bars)


def causes(review: Review) -> Bars:
    counts = review.sums.outages.by_cause
    entries = ((name, tally, counts[name], SUPPLY._replace(cause=name)) for name, tally in review.by_cause.items())
    return _ranking(review, _("Main causes"), "cause", entries)


def stations(review: Review) -> Bars:
    counts = review.sums.outages.by_station
    entries = ((name, tally, counts[name], SUPPLY._replace(station=name)) for name, tally in review.worst_stations)
    return _ranking(review, _("Worst stations"), "station", entries)


def _money_bar(label: str, name: str, totals: Totals, text: str, behind: Breakdown) -> Bar:
    """What is overpaid shortens the granted part."""
    terms = (f"{title}: {money(abs(part))}" for title, part in _terms(totals) if part)
    parts = [totals.granted - totals.overpaid, totals.due, totals.awaiting_claim, totals.ongoing]
    return Bar(
        label, totals.total, text, "\n".join((f"{name}: {year_comparison.amount(totals)}", *terms)), behind, parts
    )


def _beside_letters(bar: Bar, issued: Decimal) -> Bar:
    letters = _("That month's letters, for events of any day: {amount}", amount=money(issued))
    return bar._replace(description=f"{bar.description}\n{letters}")


def money_by_month(summary: Review) -> Bars:
    bars = [
        _money_bar(
            formats.month(month, "short"),
            formats.month(month),
            totals,
            _short_money(totals.total),
            MONEY._replace(month=month),
        )
        for month, totals in summary.totals_by_month.items()
    ]
    bars = [_beside_letters(bar, summary.issued.get(bar.key.month, ZERO)) for bar in bars]
    subtitle = _("zł, by the day of the event · {amount} in all", amount=money(summary.totals.known))
    return Bars(_("Bonifications by month"), subtitle, bars, [_(title) for title in MONEY_PARTS.values()])


def money_by_basis(summary: Summary) -> Bars:
    groups: dict[Basis, list[Bonification]] = defaultdict(list)
    for bonification in summary.bonifications:
        groups[bonification.basis].append(bonification)
    bars = []
    for basis, members in groups.items():
        totals, name = Totals.of(members, summary.today), labels.basis_in_words(basis)
        if totals.total:
            bars.append(_money_bar(name, name, totals, money(totals.total), MONEY._replace(basis=basis)))
    bars.sort(key=lambda bar: (-bar.value, bar.label))
    return Bars(_("Bonifications by kind"), _("the largest sums, by the day of the event"), bars)
