"""A year's charts. Each bar and day has the `Breakdown` that opens its rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from models.results.summary import HEADLINE, MONEY, SUPPLY, UNPLANNED, Breakdown, Summary, Totals, YearFigures
from models.results.year_sums import WORST
from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import Basis
from models.rules.indices import Tally
from models.rules.rounding import round_half_up
from presentation import formats, labels, year_texts
from presentation.formats import money, number
from presentation.pictures import Bar, Bars, Calendar, Curve, Day, Race
from presentation.year_texts import minutes
from presentation.year_tiles import MONEY_PARTS
from resources.i18n import _, n_


def _short(value: Decimal) -> str:
    return number(round_half_up(value, 0 if abs(value) >= 10 else 1))


def _short_money(value: Decimal) -> str:
    if abs(value) >= 1_000_000:
        return _("{amount} M", amount=_short(value / 1_000_000))
    if abs(value) >= 10_000:
        return _("{amount} k", amount=_short(value / 1000))
    return number(round_half_up(value, 0)) if value else ""


def years(summary: Summary) -> Bars:
    """An unfinished year is compared with the same part of each earlier one."""
    bars = []
    for each in (*summary.earlier, summary.current):
        if (whole := each.indices.saidi[HEADLINE]) is None:
            continue
        same_day = summary.same_day(each.year)
        so_far = each.saidi_until(same_day) or ZERO
        description = f"{each.year}: SAIDI {minutes(whole)}"
        if summary.is_unfinished:
            description += f"\n{_('up to {day}', day=formats.day(same_day))}: {minutes(so_far)}"
        behind = UNPLANNED._replace(years_back=summary.selection.year - each.year)
        bars.append(Bar(str(each.year), whole, _short(whole), description, behind, (so_far, whole - so_far)))
    series = (_("up to the same day"), _("rest of the year")) if summary.is_unfinished and summary.earlier else ()
    return Bars(_("Year by year"), _("unplanned SAIDI, min/customer"), bars, series)


def _curve(summary: Summary, year: YearFigures, last_day: date) -> Curve:
    behind = UNPLANNED._replace(years_back=summary.selection.year - year.year)
    days = {
        day: Day(value, f"{_('up to {day}', day=formats.day(day))}: SAIDI {minutes(value)}", behind._replace(until=day))
        for day, value in year.cumulative().items()
        if value is not None
    }
    return Curve(str(year.year), last_day, days)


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
    selection = summary.selection
    return Calendar(
        _("Unplanned SAIDI, day by day"), subtitle, selection.year, selection.months, summary.last_day, days
    )


def _ranking(summary: Summary, title: str, entries: Iterable[tuple[str, Tally, int, Breakdown]]) -> Bars:
    bars = []
    for name, tally, outages, behind in sorted(entries, key=lambda entry: (-entry[1].length, entry[0]))[:WORST]:
        if (value := summary.current.saidi(tally.length)) is not None:
            label = name or _("(not given)")
            counts = f"{year_texts.outages(outages)}, {year_texts.interruptions(tally.number)}"
            share = minutes(round_half_up(value, 1 if value >= 1 else 2))
            text = n_("{minutes} · {count} out.", "{minutes} · {count} out.", outages, minutes=share)
            bars.append(Bar(label, value, text, f"{label}: SAIDI {minutes(value)}\n{counts}", behind))
    return Bars(title, _("share of SAIDI, planned included"), bars)


def causes(summary: Summary) -> Bars:
    counts = summary.sums.outages.by_cause
    entries = ((name, tally, counts[name], SUPPLY._replace(cause=name)) for name, tally in summary.by_cause.items())
    return _ranking(summary, _("Main causes"), entries)


def stations(summary: Summary) -> Bars:
    counts = summary.sums.outages.by_station
    entries = ((name, tally, counts[name], SUPPLY._replace(station=name)) for name, tally in summary.worst_stations)
    return _ranking(summary, _("Worst stations"), entries)


def _money_bar(label: str, name: str, totals: Totals, text: str, behind: Breakdown) -> Bar:
    parts: Mapping[str, Decimal] = {_(title): getattr(totals, part) for part, title in MONEY_PARTS.items()}
    lines = [f"{name}: {money(totals.total)}", *(f"{title}: {money(part)}" for title, part in parts.items() if part)]
    return Bar(label, totals.total, text, "\n".join(lines), behind, list(parts.values()))


def money_by_month(summary: Summary) -> Bars:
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
    subtitle = _("zł, by the day of the event · {amount} in all", amount=money(summary.totals.total))
    return Bars(_("Bonifications by month"), subtitle, bars, [_(title) for title in MONEY_PARTS.values()])


def money_by_basis(summary: Summary) -> Bars:
    groups: dict[Basis, list[Bonification]] = defaultdict(list)
    for each in summary.bonifications:
        groups[each.basis].append(each)
    bars = []
    for basis, members in groups.items():
        totals, name = Totals.of(members, summary.today), labels.basis_in_words(basis)
        if totals.total:
            bars.append(_money_bar(name, name, totals, money(totals.total), MONEY._replace(basis=basis)))
    bars.sort(key=lambda each: (-each.value, each.label))
    return Bars(_("Bonifications by kind"), _("the largest sums; the tables have all"), bars)
