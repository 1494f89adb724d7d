"""The managers' measures of a year: beside the indices, by outage and by day."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from operator import itemgetter

from models.results.summary import SUPPLY, UNPLANNED, Breakdown, NamedOutage, Summary, YearFigures
from models.rules.codes import Kind
from models.rules.indices import Tally
from presentation import formats, year_texts
from presentation.colours import Tone
from presentation.listing import Column, Item, Listing, Row
from resources.i18n import _

CUTS = {"rows": "interruptions"}
"""Narrows a row of outages to the customers' interruptions."""


def tally_columns(year: YearFigures | None, tally: Callable[[Item], Tally]) -> list[Column[Item]]:
    return [
        Column(_("Customers' interruptions"), lambda item: tally(item).number, "integer", CUTS),
        Column(_("Minutes"), lambda item: formats.minutes(tally(item).length), "number"),
        Column("SAIDI [min]", lambda item: year.saidi(tally(item).length) if year else None, "number"),
    ]


def measures(summary: Summary, title: str) -> Listing:
    sums, major, lasting = summary.sums, summary.major_events, summary.lasting()
    asai, energy = SUPPLY._replace(formula="asai"), SUPPLY._replace(rows="energy")
    repair = summary.mean_repair_time
    unknown = sums.undelivered.unknown_points
    energy_note = year_texts.unknown_points(unknown) if unknown else ""
    threshold = _("the threshold is {threshold} a day", threshold=year_texts.minutes(major.threshold))
    lines: list[tuple[str, object, str, Breakdown]] = [
        (_("Network outages"), sums.outages.total, "", SUPPLY),
        (
            _("Planned network outages"),
            sums.outages.by_kind.get(Kind.PLANNED, 0),
            "",
            SUPPLY._replace(kind=Kind.PLANNED),
        ),
        (_("Unplanned network outages"), sums.outages.by_kind.get(Kind.UNPLANNED, 0), "", UNPLANNED),
        (_("Customers' interruptions"), lasting.number, "", SUPPLY._replace(rows="interruptions")),
        (f"{_('Availability')} (ASAI) [%]", summary.asai, year_texts.formula(summary, asai, lasting), asai),
        (
            f"{_('Mean repair time')} [min]",
            None if repair is None else formats.minutes(repair),
            year_texts.repair_formula(sums.repairs),
            UNPLANNED._replace(rows="repairs"),
        ),
        (
            f"{_('Undelivered energy')} [kWh]",
            sums.undelivered.kwh,
            ", ".join(filter(None, (_("estimated from yearly use"), energy_note))),
            energy,
        ),
        (
            _("Unplanned SAIDI without major-event days [min]"),
            major.saidi_without,
            year_texts.threshold(summary) if major.threshold is None else threshold,
            UNPLANNED._replace(without_days=tuple(major.days)),
        ),
    ]
    if summary.target is not None:
        lines.append((_("Target for unplanned SAIDI [min]"), summary.target, _("with catastrophic"), UNPLANNED))
    columns: list[Column[tuple[str, object, str, Breakdown]]] = [
        Column(_("Measure"), itemgetter(0)),
        Column(_("Value"), itemgetter(1), "number"),
        Column(_("Notes"), itemgetter(2)),
    ]
    return Listing.of(title, columns, lines, key=itemgetter(3), footer=_("Interruptions longer than 3 minutes."))


def _duration(outage: NamedOutage) -> int | str:
    return _("ongoing") if outage.sums.ongoing else outage.sums.end - outage.sums.start


def outages(
    title: str, year: YearFigures | None, wanted: Breakdown, named: Sequence[NamedOutage], footer: str
) -> Listing:
    """Each leads on to its customers' interruptions."""
    columns: list[Column[NamedOutage]] = [
        Column(_("Number"), lambda outage: outage.number),
        Column(_("Start"), lambda outage: outage.sums.start, "time"),
        Column(_("Duration"), _duration, "duration", spare=1),
        Column(_("Area"), lambda outage: outage.area, spare=2),
        Column(_("Cause"), lambda outage: outage.cause),
    ]
    columns += tally_columns(year, lambda outage: outage.sums.tally)
    if wanted.formula == "maifi":  # Short interruptions add nothing to SAIDI.
        columns.pop()
    cuts = wanted._replace(rows="interruptions")
    return Listing.of(
        title, columns, named, key=lambda outage: cuts._replace(outage_id=outage.sums.outage_id), footer=footer
    )


def by_outage(summary: Summary, title: str) -> Listing:
    """The worst ones, the rest together, and the total."""
    worst, whole = summary.worst_outages, summary.lasting(Kind.UNPLANNED)
    rest = Tally(
        whole.number - sum(outage.sums.tally.number for outage in worst),
        whole.length - sum(outage.sums.tally.length for outage in worst),
    )
    others = UNPLANNED._replace(without_outages=tuple(outage.sums.outage_id for outage in worst))
    summed: list[Column[Tally]] = tally_columns(summary.current, lambda tally: tally)
    footer = f"{year_texts.formula(summary, UNPLANNED, whole)}. {year_texts.counted(UNPLANNED)}"
    return outages(title, summary.current, UNPLANNED, worst, footer).followed_by(
        Row((name, "", "", "", "", *(column.value(tally) for column in summed)), behind)
        for name, tally, behind in ((_("All the others"), rest, others), (_("Total"), whole, UNPLANNED))
        if tally.number
    )


def by_day(summary: Summary, title: str, days: Iterable[date]) -> Listing:
    major = summary.major_events.days
    columns: list[Column[date]] = [
        Column(_("Date"), type="day"),
        *tally_columns(summary.current, summary.current.days.__getitem__),
        Column(_("Notes"), lambda day: _("major-event day") if day in major else "", is_status=True),
    ]
    return Listing.of(
        title,
        columns,
        days,
        key=lambda day: UNPLANNED._replace(day=day),
        tone=lambda day: Tone.BAD if day in major else Tone.PLAIN,
        footer=year_texts.threshold(summary),
    )
