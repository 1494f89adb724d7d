"""The tiles and charts that say why a year differs from the last, what it cost, and what customers complained of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal

from models.results.review import Complaint, Ending, Review, Step, Timing
from models.results.summary import CASES, UNPLANNED, WORST, Breakdown, Grouping, Totals
from models.rules.bonifications import ZERO
from presentation import formats, year_comparison, year_texts
from presentation.colours import Tone
from presentation.formats import NBSP, number
from presentation.pictures import Bar, Bars, Figure
from presentation.year_comparison import ENDINGS, TIMINGS, Pair, count
from presentation.year_texts import minutes, signed, year_title
from resources.i18n import N_, _, n_

COST_TITLES: Mapping[Grouping, str] = {
    "reason": N_("Cost by cause"),
    "outage_id": N_("Cost by outage"),
    "station": N_("Cost by station"),
}


def _tile(review: Review, pair: Pair, explanation: str) -> Figure:
    unit, change = f"{NBSP}{pair.unit}" if pair.unit else "", pair.change
    span = year_texts.span(review)
    remark = _("some have no amount yet") if pair.is_partial else ""
    if change is not None:
        remark = _("change: {change}", change=f"{signed(change)}{unit}") if change else _("as a year ago")
    return Figure(
        pair.title,
        number(pair.now),
        pair.unit,
        note=f"{year_title(review, 1)}: {formats.UNKNOWN if pair.before is None else number(pair.before) + unit}",
        remark=remark,
        tone=Tone.WARN if pair.is_partial else Tone.MUTED if not change else Tone.BAD if change > 0 else Tone.GOOD,
        explanation=explanation,
        key=pair.behind,
        period=_("events: {period}", period=span) if pair.behind.rows == "bonifications" else span,
    )


def compared_tiles(review: Review) -> list[Figure]:
    pairs = year_comparison.pairs(review)
    explanations = {name: year_texts.counted(pairs[name].behind) for name in ("saidi", "planned", "outages")}
    explanations |= {"ordinary": year_texts.definition("major"), "money": year_texts.definition("money")}
    return [
        _tile(review, pairs[name], explanations[name]) for name in ("saidi", "ordinary", "planned", "outages", "money")
    ]


def _shares(review: Review, most: int) -> Bars:
    """With no year to start from, the causes add up from zero."""
    shares = review.supply.shares() if review.indices.customers else {}
    causes = [Step(frozenset([cause]), ZERO, share) for cause, share in shares.items()]
    bars, level = [], ZERO
    for name, step in year_comparison.largest(sorted(causes, key=lambda step: -step.now), most):
        behind = UNPLANNED._replace(causes=step.causes)
        bars.append(Bar(name, step.now, number(step.now), f"{name}: {minutes(step.now)}", behind, start=level))
        level += step.now
    if bars:
        bars.append(Bar(_("Total"), level, number(level), f"SAIDI {minutes(level)}", UNPLANNED))
    return Bars(_("Unplanned SAIDI by cause"), _("there is no year to compare with"), bars)


def bridge(review: Review, most: int = 10) -> Bars:
    """From last year's SAIDI, a step for each cause, to this year's."""
    last, this = year_title(review, 1), year_title(review)
    title = _("SAIDI from {last} to {year}", last=review.selection.year - 1, year=review.selection.year)
    if not review.bridge:
        return _shares(review, most)
    whole, earlier = Step.joined(review.bridge), UNPLANNED._replace(**year_comparison.last_year(review))
    level = whole.before
    bars = [Bar(last, level, number(level), f"{last}: SAIDI {minutes(level)}", earlier)]
    for name, step in year_comparison.largest(review.bridge, most):
        lines = (
            f"{name}: {signed(step.change)}{NBSP}min",
            f"{last}: {minutes(step.before)}",
            f"{this}: {minutes(step.now)}",
        )
        behind = (UNPLANNED if step.now else earlier)._replace(causes=step.causes)
        bars.append(Bar(name, step.change, signed(step.change), "\n".join(lines), behind, start=level))
        level += step.change
    bars.append(Bar(this, whole.now, number(whole.now), f"{this}: SAIDI {minutes(whole.now)}", UNPLANNED))
    return Bars(title, _("unplanned, with major events; min/customer, by cause"), bars)


def outages(review: Review) -> Bars:
    bars = []
    for outage in review.worst_outages:
        if (value := review.current.saidi(outage.sums.tally.length)) is not None:
            name = year_texts.outage_name(outage, outage.sums.start)
            lines = (
                f"{name}: SAIDI {minutes(value)}",
                outage.number,
                year_texts.interruptions(outage.sums.tally.number),
            )
            behind = UNPLANNED._replace(outage_id=outage.sums.outage_id)
            bars.append(Bar(name, value, minutes(value), "\n".join(filter(None, lines)), behind))
    return Bars(_("The largest outages"), _("share of unplanned SAIDI"), bars)


def beside(review: Review, subtitle: str, has_last_year: bool) -> str:
    """The subtitle of a ranking."""
    return f"{subtitle} · {_('in brackets: {year}', year=year_title(review, 1))}" if has_last_year else subtitle


def costs(review: Review, grouping: Grouping) -> Bars:
    """A sum with no amount yet is a dash, and one that leaves some out has a plus."""

    def short(totals: Totals) -> str:
        return number(totals.known, 2) + ("+" if totals.blocked and totals.known is not None else "")

    bars, has_last_year = [], grouping != "outage_id" and review.last_year.charges is not None
    for name, now, before, behind, outage_number, is_one in year_comparison.costs(review, grouping, WORST)[:WORST]:
        if now is None or (grouping == "outage_id" and not is_one):
            continue
        text, lines = short(now), [f"{name}: {year_comparison.amount(now)}", outage_number]
        if before and has_last_year:
            text += f" ({short(before)})"
            lines.append(f"{year_title(review, 1)}: {year_comparison.amount(before)}")
        wanted = behind._replace(part="all" if now.blocked else "total", years_back=int(not now.all))
        earlier = before.total if before and has_last_year else None
        bars.append(Bar(name, now.total, text, "\n".join(filter(None, lines)), wanted, before=earlier))
    unit = _("zł (+ means: some have no amount yet)") if any("+" in bar.text for bar in bars) else "zł"
    if grouping == "outage_id" and (together := year_comparison.of_outages(review)).now:
        unit = _("zł · in all {amount}", amount=short(together.now))
        if together.before:
            unit += f" · {year_title(review, 1)}: {short(together.before)}"
    return Bars(_(COST_TITLES[grouping]), beside(review, f"{unit} · {_('by event')}", has_last_year), bars)


def case_tiles(review: Review) -> list[Figure]:
    now, before, definition = review.complaints, review.last_year.complaints, year_texts.definition("cases")

    def out_of(complaints: Sequence[Complaint], counted: Sequence[Ending | Timing], others: Ending | Timing) -> str:
        part = sum(count(complaints, code) for code in counted)
        whole = part + count(complaints, others)
        return _("{used} of {allowed}", used=part, allowed=whole) if whole else formats.UNKNOWN

    def tile(caption: str, figure: Callable[[Sequence[Complaint]], str], remark: str, key: Breakdown) -> Figure:
        note = f"{year_title(review, 1)}: {formats.UNKNOWN if before is None else figure(before)}"
        return Figure(caption, figure(now), "", note, remark, Tone.MUTED, definition, key, year_texts.span(review))

    overdue, upheld = count(now, Timing.OVERDUE), (Ending.UPHELD, Ending.PARTLY)
    in_time = tile(
        _(TIMINGS[Timing.IN_TIME]),
        lambda cases: out_of(cases, [Timing.IN_TIME], Timing.LATE),
        n_("{count} more is open and overdue", "{count} more are open and overdue", overdue) if overdue else "",
        CASES,
    )
    days = tile(
        _("Mean time to settle"),
        lambda cases: number(year_comparison.mean_days(cases)),
        _("from the day of receipt"),
        CASES,
    )
    return [
        _tile(review, year_comparison.pairs(review)["cases"], definition),
        tile(
            _("Upheld, also in part"),
            lambda cases: out_of(cases, upheld, Ending.REJECTED),
            _("of those decided by letter"),
            CASES,
        ),
        in_time._replace(tone=Tone.BAD),
        days._replace(unit=_("days")),
    ]


def _counts(review: Review, title: str, entries: Iterable[tuple[str, int, int | None, Breakdown]]) -> Bars:
    bars = []
    for name, now, before, behind in entries:
        if before is None and now:
            bars.append(Bar(name, Decimal(now), str(now), f"{name}: {now}", behind))
        elif before is not None and (now or before):
            description = f"{name}: {now}\n{year_title(review, 1)}: {before}"
            wanted = behind._replace(years_back=int(not now))
            bars.append(Bar(name, Decimal(now), f"{now} ({before})", description, wanted, before=Decimal(before)))
    return Bars(title, beside(review, _("number of cases"), review.last_year.complaints is not None), bars)


def subjects(review: Review) -> Bars:
    entries = (
        (name, len(now), None if before is None else len(before), behind)
        for name, now, before, behind in year_comparison.subjects(review)
    )
    return _counts(review, _("By subject"), entries)


def endings(review: Review) -> Bars:
    now, before = review.complaints, review.last_year.complaints
    entries = (
        (_(name), count(now, code), None if before is None else count(before, code), CASES._replace(ending=code))
        for code, name in ENDINGS.items()
    )
    return _counts(review, _("By outcome"), entries)


def timings(review: Review) -> Bars:
    now, before = review.complaints, review.last_year.complaints
    entries = (
        (_(name), count(now, code), None if before is None else count(before, code), CASES._replace(timing=code))
        for code, name in TIMINGS.items()
    )
    return _counts(review, _("By timeliness"), entries)
