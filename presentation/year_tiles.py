"""A year's headline figures. The dashboard, the reports and the board's page all show these, so they agree."""

from decimal import Decimal
from fractions import Fraction

from models.results.summary import HEADLINE, MONEY, SUPPLY, UNPLANNED, Summary
from models.rules.calendar import MINUTE
from models.rules.codes import Kind
from models.rules.rounding import round_half_up
from presentation import formats, year_texts
from presentation.colours import Tone
from presentation.formats import NBSP, number
from presentation.pictures import Figure
from resources.i18n import N_, _, n_

MONEY_PARTS = {
    "granted": N_("Granted"),
    "due": N_("Due"),
    "awaiting_claim": N_("Owed if claimed"),
    "ongoing": N_("Ongoing"),
}
"""Together they are the total."""


def year_ago(summary: Summary) -> Decimal | None:
    """The previous year's headline SAIDI, up to the same day if this one is unfinished."""
    before = summary.years_back(1)
    return before.saidi_until(summary.same_day(before.year)) if before else None


def _trend(summary: Summary) -> tuple[str, Tone]:
    now, then = summary.indices.saidi[HEADLINE], year_ago(summary)
    if now is None or not then:
        return "", Tone.MUTED
    percent = round_half_up(100 * (Fraction(now) / Fraction(then) - 1), 0)
    if not percent:
        return _("as a year ago"), Tone.MUTED
    if percent > 0:
        return _("{percent} % more than a year ago", percent=number(percent)), Tone.BAD
    return _("{percent} % less than a year ago", percent=number(-percent)), Tone.GOOD


def saidi(summary: Summary) -> Figure:
    values = summary.indices.saidi
    others = _(
        "Without catastrophic ones it is {unplanned}. Planned SAIDI is {planned}.",
        unplanned=year_texts.minutes(values["unplanned"]),
        planned=year_texts.minutes(values["planned_with_catastrophic"]),
    )
    formula = year_texts.formula(summary, UNPLANNED, summary.lasting(Kind.UNPLANNED))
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
        note=_("of the time with supply"),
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


def of_supply(summary: Summary) -> list[Figure]:
    return [make(summary) for make in (saidi, _saifi, _outages, _asai, _repair, _energy)]


def _blocked(count: int) -> str:
    return n_("and {count} with no amount yet", "and {count} with no amount yet", count) if count else ""


def total(summary: Summary) -> Figure:
    totals = summary.totals
    terms = " + ".join(f"{_(title)}{NBSP}{formats.money(getattr(totals, part))}" for part, title in MONEY_PARTS.items())
    return Figure(
        _("Bonifications for {year}", year=summary.selection.year),
        number(totals.total, 2),
        "zł",
        note=_("granted so far: {amount}", amount=formats.money(totals.granted)),
        remark=_blocked(totals.blocked),
        tone=Tone.WARN,
        explanation=f"{terms}\n{year_texts.definition('money')}",
        key=MONEY,
    )


def in_time(summary: Summary) -> Figure:
    totals = summary.totals
    unanswered, judged = summary.late_answers.claims, len(summary.judged)
    late = totals.judged - totals.in_time - totals.overdue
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
    )


def of_money(summary: Summary) -> list[Figure]:
    """The total, its four parts, and how many came in time."""
    notes = {
        "granted": _("of which waived: {amount}", amount=formats.money(summary.totals.waived))
        if summary.totals.waived
        else _("in letters, or paid before"),
        "due": _("waiting for a letter"),
        "awaiting_claim": _("a reserve for the accounts"),
        "ongoing": _("the event has not ended"),
    }
    parts = [
        Figure(_(title), number(getattr(summary.totals, part), 2), "zł", notes[part], key=MONEY._replace(part=part))
        for part, title in MONEY_PARTS.items()
    ]
    return [total(summary)._replace(note=_("the next four together")), *parts, in_time(summary)]
