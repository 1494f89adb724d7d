"""The tables in which every screen and export shows a year's figures."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Literal

from models.results.summary import SUPPLY, Breakdown, Summary, Totals
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis, DurationClass, Kind, Topic
from models.rules.indices import VARIANTS, Indices, Tally
from presentation import formats, labels, year_texts
from presentation.colours import Tone
from presentation.formats import minutes
from presentation.listing import Column, Listing, Row
from presentation.tables import measure_tables
from resources.i18n import N_, _

TITLES = {
    "indices": N_("Indices"),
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
    "over": N_("Points over a limit"),
}
UNPRINTED = ("days",)
"""Too long for paper and the terminal."""
WITH_TOTAL = ("outages", "bases", "sellers")
_LASTING = SUPPLY._replace(rows="interruptions")


def _index_lines() -> Iterator[tuple[str, Callable[[Indices], Decimal | int | None], Breakdown]]:
    """Each line's title, its figure, and the rows behind it."""

    def figure(name: str, variant: str, indices: Indices) -> Decimal | None:
        values: Mapping[str, Decimal | None] = getattr(indices, name)
        return values[variant]

    units: dict[Literal["saidi", "saifi", "caidi"], str] = {"saidi": " [min]", "saifi": "", "caidi": " [min]"}
    for name, unit in units.items():
        for variant, (kind, classes) in VARIANTS.items():
            title = f"{name.upper()}{unit}: {labels.name(labels.VARIANTS, variant)}"
            yield title, partial(figure, name, variant), Breakdown("outages", kind=kind, classes=classes, formula=name)
    yield "MAIFI", lambda indices: indices.maifi, Breakdown("outages", classes=(DurationClass.SHORT,), formula="maifi")
    yield _("Number of customers"), lambda indices: indices.customers, Breakdown("customers")


def _indices(summary: Summary) -> Listing:
    year = summary.selection.year
    columns = [Column(_("Index")), Column(str(year), "number"), Column(str(year - 1), "number", {"years_back": 1})]
    if summary.published:
        columns += [Column(_("Published"), "number"), Column(_("Difference"), "number")]
    rows = []
    for title, figure_of, behind in _index_lines():
        now = figure_of(summary.indices)
        cells = [title, now, figure_of(summary.previous) if summary.previous else None]
        change = None
        if summary.published:
            then = figure_of(summary.published)
            if then is not None and now is not None:
                change = now - then
            cells += [then, change]
        rows.append(Row(tuple(cells), behind, Tone.WARN if change else Tone.PLAIN))
    return Listing(_(TITLES["indices"]), columns, rows)


def _kind_columns() -> list[Column]:
    return [
        Column(_("Planned: count"), "integer", {"kind": Kind.PLANNED}),
        Column(_("Planned: minutes"), "number", {"kind": Kind.PLANNED}),
        Column(_("Unplanned: count"), "integer", {"kind": Kind.UNPLANNED}),
        Column(_("Unplanned: minutes"), "number", {"kind": Kind.UNPLANNED}),
    ]


def _kind_cells(planned: Tally, unplanned: Tally) -> tuple[int | Decimal, ...]:
    return planned.number, minutes(planned.length), unplanned.number, minutes(unplanned.length)


def _classes(summary: Summary) -> Listing:
    rows = []
    for name in DurationClass:
        cells = _kind_cells(*(summary.by_class.get((kind, name), Tally()) for kind in Kind))
        rows.append(Row((labels.name(labels.CLASSES, name), *cells), Breakdown("interruptions", classes=(name,))))
    footer = _("Counts and minutes are of customers' interruptions.")
    return Listing(_(TITLES["classes"]), [Column(_("Class")), *_kind_columns()], rows, footer=footer)


def _months(summary: Summary) -> Listing:
    rows = []
    for month, cost in summary.cost_by_month().items():
        cells = _kind_cells(*(summary.by_month.get((month, kind), Tally()) for kind in Kind))
        outages = (summary.sums.outages.by_month.get((month, kind), 0) for kind in Kind)
        rows.append(Row((formats.month(month), *cells, cost, *outages), _LASTING._replace(month=month)))
    columns = [
        Column(_("Month")),
        *_kind_columns(),
        Column(_("Bonifications"), "money", {"rows": "bonifications", "part": "total"}),
        Column(_("Outages: planned"), "integer", {"rows": "outages", "kind": Kind.PLANNED}),
        Column(_("Outages: unplanned"), "integer", {"rows": "outages", "kind": Kind.UNPLANNED}),
    ]
    footer = _("Counts and minutes are of customers' interruptions longer than 3 minutes.")
    return Listing(_(TITLES["months"]), columns, rows, footer=footer)


def _ranking(
    summary: Summary, section: str, heading: str, entries: Iterable[tuple[str, Tally, int, Breakdown]]
) -> Listing:
    """An entry is a name, its interruptions, the number of its outages, and the rows behind it."""
    rows = [
        Row((name or _("(not given)"), *measure_tables.tally_cells(summary.current, tally), outages), behind)
        for name, tally, outages, behind in sorted(entries, key=lambda entry: (-entry[1].length, entry[0]))
    ]
    columns = [Column(heading), *measure_tables.tally_columns(), Column(_("Network outages"), "integer")]
    return Listing(_(TITLES[section]), columns, rows, footer=year_texts.counted(SUPPLY))


def _points(summary: Summary) -> Listing:
    rows = [
        Row((f"{ppe} {customer}".strip(), tally.number, minutes(tally.length)), _LASTING._replace(ppe=ppe))
        for ppe, customer, tally in sorted(summary.worst_points, key=lambda each: (-each.tally.length, each.ppe))
    ]
    columns = [Column(_("Delivery point")), Column(_("Count"), "integer"), Column(_("Minutes"), "number")]
    return Listing(_(TITLES["points"]), columns, rows, footer=year_texts.counted(SUPPLY))


def _totals(
    summary: Summary, section: str, heading: str, groups: Iterable[tuple[str, Sequence[Bonification], Breakdown]]
) -> Listing:
    shown: dict[str, Column] = {
        "all": Column(_("Count"), "integer"),
        "granted": Column(_("Granted"), "money"),
        **({"waived": Column(_("Of which waived"), "money")} if summary.totals.waived else {}),
        "due": Column(_("Due"), "money"),
        "awaiting_claim": Column(_("Owed if claimed"), "money"),
        "ongoing": Column(_("Ongoing"), "money"),
        "blocked": Column(_("Blocked"), "integer"),
        "lettered": Column(_("In letters"), "integer", spare=1),
        "in_time": Column(_("Granted in time"), "integer"),
        "overdue": Column(_("Past the deadline"), "integer"),
        "total": Column(_("Total"), "money"),
    }
    rows = []
    for name, members, behind in (*groups, (_("Total"), summary.bonifications, Breakdown("bonifications"))):
        totals = Totals.of(members, summary.today)
        rows.append(Row((name, *(getattr(totals, part) for part in shown)), behind))
    columns = [Column(heading), *(column._replace(narrow={"part": part}) for part, column in shown.items())]
    footer = _("Blocked bonifications have no amount yet and are in no total.")
    return Listing(_(TITLES[section]), columns, rows, footer=footer)


def _by_basis(summary: Summary) -> Listing:
    groups: dict[Basis, list[Bonification]] = defaultdict(list)
    for each in summary.bonifications:
        groups[each.basis].append(each)
    ordered = sorted(groups, key=lambda basis: (basis.standard if basis.topic == Topic.SERVICE else 0, basis))
    lines = [(labels.basis(basis), groups[basis], Breakdown("bonifications", basis=basis)) for basis in ordered]
    return _totals(summary, "bases", _("Basis"), lines)


def _by_seller(summary: Summary) -> Listing:
    groups: dict[str, list[Bonification]] = defaultdict(list)
    for each in summary.bonifications:
        groups[each.contract.seller].append(each)
    lines = [
        (name or _("(not given)"), groups[name], Breakdown("bonifications", seller=name)) for name in sorted(groups)
    ]
    return _totals(summary, "sellers", _("Seller"), lines)


def _excess_length(members: Iterable[Bonification]) -> int:
    return sum(each.excess.length for each in members if each.excess)


def _over(summary: Summary) -> Listing:
    groups: dict[tuple[str, str], list[Bonification]] = defaultdict(list)
    for each in summary.bonifications:
        if each.excess:
            groups[each.point.ppe, each.contract.customer].append(each)
    rows = []
    for members in sorted(groups.values(), key=_excess_length, reverse=True):
        point = members[0].point
        blocked = sum(each.amount is None for each in members)
        amount = None if blocked == len(members) else total(each.amount for each in members)
        customer = members[0].contract.customer if summary.names_customers else ""
        cells = (point.ppe, customer, point.station, _excess_length(members), amount, blocked)
        rows.append(Row(cells, Breakdown("bonifications", ppe=point.ppe)))
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Customer")),
        Column(_("Station")),
        Column(_("Excess"), "duration"),
        Column(_("Amount"), "money"),
        Column(_("Blocked"), "integer", {"part": "blocked"}),
    ]
    return Listing(_(TITLES["over"]), columns, rows)


def sections(summary: Summary) -> dict[str, Listing]:
    """By the keys of TITLES. A row's key is its `Breakdown`."""
    outages = summary.sums.outages
    causes = [
        (name, tally, outages.by_cause[name], SUPPLY._replace(cause=name)) for name, tally in summary.by_cause.items()
    ]
    stations = [
        (name, tally, outages.by_station[name], SUPPLY._replace(station=name)) for name, tally in summary.worst_stations
    ]
    return {
        "indices": _indices(summary),
        "measures": measure_tables.measures(summary, _(TITLES["measures"])),
        "outages": measure_tables.by_outage(summary, _(TITLES["outages"])),
        "major": measure_tables.by_day(summary, _(TITLES["major"]), summary.major_events.days),
        "days": measure_tables.by_day(summary, _(TITLES["days"]), summary.current.days),
        "classes": _classes(summary),
        "months": _months(summary),
        "causes": _ranking(summary, "causes", _("Cause"), causes),
        "stations": _ranking(summary, "stations", _("Station"), stations),
        "points": _points(summary),
        "bases": _by_basis(summary),
        "sellers": _by_seller(summary),
        "over": _over(summary),
    }
