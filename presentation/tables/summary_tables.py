"""The tables in which every screen and export shows a year's figures."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from operator import attrgetter, itemgetter
from typing import Literal, NamedTuple

from more_itertools import map_reduce

from models.results.review import Review
from models.results.summary import SUPPLY, UNPLANNED, Breakdown, NamedOutage, Summary, Totals, WorstPoint, YearFigures
from models.rules.bonifications import Bonification, total
from models.rules.codes import DurationClass, Kind, Topic
from models.rules.indices import VARIANTS, Indices, Tally
from presentation import formats, labels, year_comparison, year_texts
from presentation.colours import Tone
from presentation.formats import minutes
from presentation.listing import Column, ColumnType, Item, Listing, Row
from presentation.tables import review_tables
from presentation.year_reasons import COST_TITLES
from resources.i18n import N_, _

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
            year_comparison.without_major(summary.major_events),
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
        Column(_("Area"), lambda outage: outage.area),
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


TITLES = {
    "indices": N_("Indices"),
    "compared": N_("Against last year"),
    "bridge": N_("SAIDI's change by cause"),
    "measures": N_("Other measures"),
    "outages": N_("SAIDI by outage"),
    "major": N_("Major-event days"),
    "days": N_("SAIDI by day"),
    "classes": N_("By class and kind"),
    "months": N_("By month"),
    "causes": N_("By cause"),
    "stations": N_("Worst stations"),
    "points": N_("Worst points"),
    "bases": N_("Bonifications by kind"),
    "sellers": N_("Bonifications by seller"),
    "cost_causes": COST_TITLES["reason"],
    "cost_outages": COST_TITLES["outage_id"],
    "cost_stations": COST_TITLES["station"],
    "endings": N_("Cases by outcome"),
    "timings": N_("Cases by timeliness"),
    "over": N_("Points over a limit"),
}
UNPRINTED = ("days",)
"""Too long for paper and the terminal."""
WITH_TOTAL = (
    "bridge",
    "outages",
    "bases",
    "sellers",
    "cost_causes",
    "cost_outages",
    "cost_stations",
    "endings",
    "timings",
)
_LASTING = SUPPLY._replace(rows="interruptions")


class _Index(NamedTuple):
    title: str
    figure: Callable[[Indices], Decimal | int | None]
    behind: Breakdown


class _Group(NamedTuple):
    """Of interruptions, with the number of their outages."""

    name: str
    tally: Tally
    outages: int
    behind: Breakdown


class _Summed(NamedTuple):
    name: str
    totals: Totals
    unanswered: int
    behind: Breakdown


def _index_lines() -> Iterator[_Index]:
    def figure(name: str, variant: str, indices: Indices) -> Decimal | None:
        values: Mapping[str, Decimal | None] = getattr(indices, name)
        return values[variant]

    units: dict[Literal["saidi", "saifi", "caidi"], str] = {"saidi": " [min]", "saifi": "", "caidi": " [min]"}
    for name, unit in units.items():
        for variant, (kind, classes) in VARIANTS.items():
            title = f"{name.upper()}{unit}: {labels.name(labels.VARIANTS, variant)}"
            behind = Breakdown("outages", kind=kind, classes=classes, formula=name)
            yield _Index(title, partial(figure, name, variant), behind)
    short = Breakdown("outages", classes=(DurationClass.SHORT,), formula="maifi")
    yield _Index("MAIFI", lambda indices: indices.maifi, short)
    yield _Index(_("Number of customers"), lambda indices: indices.customers, Breakdown("customers"))


def _indices(summary: Review) -> Listing:
    year, previous, published = summary.selection.year, summary.previous, summary.published

    def change(index: _Index) -> Decimal | int | None:
        now, then = index.figure(summary.indices), index.figure(published) if published else None
        return None if now is None or then is None else now - then

    columns: list[Column[_Index]] = [
        Column(_("Index"), lambda index: index.title),
        Column(str(year), lambda index: index.figure(summary.indices), "number"),
        Column(str(year - 1), lambda index: index.figure(previous) if previous else None, "number", {"years_back": 1}),
    ]
    footer = ""
    if summary.is_unfinished and (so_far := summary.last_year.supply):
        title, narrow = year_texts.year_title(summary, 1), year_comparison.last_year(summary)
        columns.insert(2, Column(title, lambda index: index.figure(so_far.figures.indices), "number", narrow))
        footer = _("{year} has not ended: compare it with the column “{title}”.", year=year, title=title)
    if published:
        columns.append(Column(_("Published"), lambda index: index.figure(published), "number"))
        columns.append(Column(_("Difference"), change, "number"))
    return Listing.of(
        _(TITLES["indices"]),
        columns,
        _index_lines(),
        key=lambda index: index.behind,
        tone=lambda index: Tone.WARN if change(index) else Tone.PLAIN,
        footer=footer,
    )


def _kind_columns(tally: Callable[[Item, Kind], Tally]) -> list[Column[Item]]:
    def of_kind(kind: Kind, count_title: str, minutes_title: str) -> list[Column[Item]]:
        return [
            Column(count_title, lambda item: tally(item, kind).number, "integer", {"kind": kind}),
            Column(minutes_title, lambda item: minutes(tally(item, kind).length), "number", {"kind": kind}),
        ]

    planned = of_kind(Kind.PLANNED, _("Planned: count"), _("Planned: minutes"))
    return planned + of_kind(Kind.UNPLANNED, _("Unplanned: count"), _("Unplanned: minutes"))


def _classes(summary: Summary) -> Listing:
    columns: list[Column[DurationClass]] = [Column(_("Class"), lambda name: labels.name(labels.CLASSES, name))]
    columns += _kind_columns(lambda name, kind: summary.by_class.get((kind, name), Tally()))
    return Listing.of(
        _(TITLES["classes"]),
        columns,
        DurationClass,
        key=lambda name: Breakdown("interruptions", classes=(name,)),
        footer=_("Counts and minutes are of customers' interruptions."),
    )


def _months(summary: Summary) -> Listing:
    def outages(title: str, kind: Kind) -> Column[int]:
        counts = summary.sums.outages.by_month
        return Column(title, lambda month: counts.get((month, kind), 0), "integer", {"rows": "outages", "kind": kind})

    costs = summary.cost_by_month()
    columns: list[Column[int]] = [Column(_("Month"), formats.month)]
    columns += _kind_columns(lambda month, kind: summary.by_month.get((month, kind), Tally()))
    columns.append(Column(_("Bonifications"), costs.get, "money", {"rows": "bonifications", "part": "total"}))
    columns += [outages(_("Outages: planned"), Kind.PLANNED), outages(_("Outages: unplanned"), Kind.UNPLANNED)]
    footer = _("Counts and minutes are of customers' interruptions longer than 3 minutes.")
    table = Listing.of(
        _(TITLES["months"]), columns, costs, key=lambda month: _LASTING._replace(month=month), footer=footer
    )
    return _unknown_before(table, summary.known_from, summary.selection.year) if summary.known_from else table


def _unknown_before(months: Listing, log_begins: date, year: int) -> Listing:
    """A month that ended before the log began has dashes for its zeros."""
    rows = [
        row._replace(cells=tuple(cell or None for cell in row.cells))
        if (year, row.key.month) < (log_begins.year, log_begins.month)
        else row
        for row in months.rows
    ]
    return replace(months, rows=rows, footer=f"{months.footer} {year_texts.incomplete(log_begins, year)}")


def _ranking(review: Review, section: str, heading: str, groups: Iterable[_Group]) -> Listing:
    saidi_now, saidi_before = year_comparison.saidi_by(review, "cause" if section == "causes" else "station")

    def change(group: _Group) -> Decimal | None:
        now, before = saidi_now(group.name), saidi_before(group.name)
        return None if now is None or before is None else now - before

    last_year = f"SAIDI {year_texts.year_title(review, 1)} [min]"
    counts: list[Column[_Group]] = tally_columns(None, lambda group: group.tally)
    columns: list[Column[_Group]] = [
        Column(heading, lambda group: year_texts.cause(group.name)),
        *counts[:-1],
        Column("SAIDI [min]", lambda group: saidi_now(group.name), "number"),
        Column(_("Network outages"), lambda group: group.outages, "integer"),
        Column(last_year, lambda group: saidi_before(group.name), "number", year_comparison.last_year(review)),
        Column(_("Change [min]"), change, "number"),
    ]
    ranked = sorted(groups, key=lambda group: (-group.tally.length, group.name))
    return Listing.of(_(TITLES[section]), columns, ranked, key=attrgetter("behind"), footer=year_texts.counted(SUPPLY))


def _points(summary: Summary) -> Listing:
    columns: list[Column[WorstPoint]] = [
        Column(_("Delivery point"), lambda point: f"{point.ppe} {point.customer}".strip()),
        Column(_("Count"), lambda point: point.tally.number, "integer"),
        Column(_("Minutes"), lambda point: minutes(point.tally.length), "number"),
    ]
    ranked = sorted(summary.worst_points, key=lambda point: (-point.tally.length, point.ppe))
    return Listing.of(
        _(TITLES["points"]),
        columns,
        ranked,
        key=lambda point: _LASTING._replace(ppe=point.ppe),
        footer=year_texts.counted(SUPPLY),
    )


def _totals(
    summary: Summary, section: str, heading: str, groups: Iterable[tuple[str, Sequence[Bonification], Breakdown]]
) -> Listing:
    def part(title: str, name: str, type: ColumnType, spare: int = 0) -> Column[_Summed]:
        return Column(title, attrgetter(f"totals.{name}"), type, {"part": name}, spare=spare)

    def summed(name: str, members: Sequence[Bonification], behind: Breakdown) -> _Summed:
        return _Summed(name, Totals.of(members, summary.today), sum(id(owed) in waiting for owed in members), behind)

    waiting = set(map(id, summary.unanswered))
    unanswered: Column[_Summed] = Column(
        _("Answer overdue"), attrgetter("unanswered"), "integer", {"part": "unanswered"}
    )
    columns: list[Column[_Summed]] = [
        Column(heading, lambda line: line.name),
        part(_("Count"), "all", "integer"),
        part(_("Granted"), "granted", "money"),
        *([part(_("Of which waived"), "waived", "money")] if summary.totals.waived else []),
        part(_("Due"), "due", "money"),
        part(_("Owed if claimed"), "awaiting_claim", "money"),
        part(_("Ongoing"), "ongoing", "money"),
        part(_("Blocked"), "blocked", "integer"),
        part(_("In letters"), "lettered", "integer", spare=1),
        part(_("Granted in time"), "in_time", "integer"),
        *([part(_("Granted late"), "late", "integer")] if summary.totals.late else []),
        part(_("Past the deadline"), "overdue", "integer"),
        *([unanswered] if summary.unanswered else []),
        *([part(_("Overpaid"), "overpaid", "money")] if summary.totals.overpaid else []),
        Column(_("Total"), attrgetter("totals.known"), "money", {"part": "total"}),
    ]
    whole = (_("Total"), summary.bonifications, Breakdown("bonifications"))
    lines = [summed(*group) for group in (*groups, whole)]
    footer = _("Blocked bonifications have no amount yet and are in no total.")
    if summary.totals.overpaid:
        footer += f" {year_texts.definition('overpaid')}"
    return Listing.of(_(TITLES[section]), columns, lines, key=lambda line: line.behind, footer=footer)


def _by_basis(summary: Summary) -> Listing:
    groups = map_reduce(summary.bonifications, lambda owed: owed.basis)
    ordered = sorted(groups, key=lambda basis: (basis.standard if basis.topic == Topic.SERVICE else 0, basis))
    lines = [
        (labels.basis_in_words(basis), groups[basis], Breakdown("bonifications", basis=basis)) for basis in ordered
    ]
    return _totals(summary, "bases", _("Basis"), lines)


def _by_seller(summary: Summary) -> Listing:
    groups = map_reduce(summary.bonifications, lambda owed: owed.contract.seller)
    lines = [
        (name or _("(not given)"), groups[name], Breakdown("bonifications", seller=name)) for name in sorted(groups)
    ]
    return _totals(summary, "sellers", _("Seller"), lines)


def _excess_length(members: Iterable[Bonification]) -> int:
    return sum(bonification.excess.length for bonification in members if bonification.excess)


def _known_amount(members: Sequence[Bonification]) -> Decimal | None:
    return None if all(owed.amount is None for owed in members) else total(owed.amount for owed in members)


def _over(summary: Summary) -> Listing:
    over = (owed for owed in summary.bonifications if owed.excess)
    groups = map_reduce(over, lambda owed: (owed.point.ppe, owed.contract.customer)).values()
    columns: list[Column[list[Bonification]]] = [
        Column(_("PPE"), lambda group: group[0].point.ppe, "ppe"),
        Column(_("Customer"), lambda group: group[0].contract.customer if summary.names_customers else ""),
        Column(_("Station"), lambda group: group[0].point.station),
        Column(_("Excess"), _excess_length, "duration"),
        Column(_("Amount"), _known_amount, "money"),
        Column(_("Blocked"), lambda group: sum(owed.amount is None for owed in group), "integer", {"part": "blocked"}),
    ]
    ranked = sorted(groups, key=_excess_length, reverse=True)
    return Listing.of(
        _(TITLES["over"]), columns, ranked, key=lambda group: Breakdown("bonifications", ppe=group[0].point.ppe)
    )


def _by_event(table: Listing) -> Listing:
    """Every table with money says which day it goes by."""
    if all(column.type != "money" for column in table.columns):
        return table
    return replace(
        table, footer=f"{_('Amounts go by the day of the event, not of the letter.')} {table.footer}".strip()
    )


def sections(summary: Review) -> dict[str, Listing]:
    """By the keys of TITLES. A row's key is its `Breakdown`."""
    outages = summary.sums.outages
    earlier = summary.last_year.supply.sums.outages.by_cause if summary.last_year.supply else {}
    causes = [
        _Group(name, summary.by_cause.get(name, Tally()), outages.by_cause.get(name, 0), SUPPLY._replace(cause=name))
        for name in {*summary.by_cause, *earlier}
    ]
    stations = [
        _Group(name, tally, outages.by_station[name], SUPPLY._replace(station=name))
        for name, tally in summary.worst_stations
    ]
    tables = {
        "indices": _indices(summary),
        "compared": review_tables.compared(summary, _(TITLES["compared"])),
        "bridge": review_tables.bridge(summary, _(TITLES["bridge"])),
        "measures": measures(summary, _(TITLES["measures"])),
        "outages": by_outage(summary, _(TITLES["outages"])),
        "major": by_day(summary, _(TITLES["major"]), summary.major_events.days),
        "days": by_day(summary, _(TITLES["days"]), summary.current.days),
        "classes": _classes(summary),
        "months": _months(summary),
        "causes": _ranking(summary, "causes", _("Cause"), causes),
        "stations": _ranking(summary, "stations", _("Station"), stations),
        "points": _points(summary),
        "bases": _by_basis(summary),
        "sellers": _by_seller(summary),
        "cost_causes": review_tables.costs(summary, _(TITLES["cost_causes"]), "reason"),
        "cost_outages": review_tables.costs(summary, _(TITLES["cost_outages"]), "outage_id"),
        "cost_stations": review_tables.costs(summary, _(TITLES["cost_stations"]), "station"),
        "endings": review_tables.endings(summary, _(TITLES["endings"])),
        "timings": review_tables.timings(summary, _(TITLES["timings"])),
        "over": _over(summary),
    }
    return {name: _by_event(table) for name, table in tables.items()}
