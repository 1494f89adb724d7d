"""The rows behind a figure of the summary. Each list ends in the sum that gives the figure."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from models.results.points import PointInterruption
from models.results.summary import Breakdown, NamedOutage, PointEnergy, Summary, parts
from models.results.year_sums import Undelivered
from models.rules.bonifications import Bonification, total
from models.rules.indices import Tally
from presentation import formats, year_texts
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from presentation.tables import bonification_tables, interruption_tables, measure_tables
from resources.i18n import _

_MONEY_PARTS = ("total", "granted", "waived", "due", "awaiting_claim", "ongoing")


def explanation(wanted: Breakdown) -> str:
    match wanted.rows:
        case "bonifications":
            return year_texts.definition("in_time" if wanted.part in ("in_time", "judged") else "money")
        case "customers":
            return _("Points under contract on 31 December.")
        case "repairs":
            return year_texts.definition("repair")
        case "energy":
            return year_texts.definition("energy")
    return year_texts.definition("asai") if wanted.formula == "asai" else year_texts.counted(wanted)


def outages(summary: Summary, wanted: Breakdown, found: Sequence[NamedOutage]) -> Listing:
    sums = [each.sums for each in found]
    if wanted.rows == "repairs":
        footer = year_texts.repair_formula(Tally(len(sums), sum(each.end - each.start for each in sums)))
    else:
        whole = Tally(sum(each.tally.number for each in sums), sum(each.tally.length for each in sums))
        footer = year_texts.formula(summary, wanted, whole) if found else ""
    columns = measure_tables.outage_columns()
    if wanted.formula == "maifi":  # Short interruptions add nothing to SAIDI.
        columns.pop()
    rows = measure_tables.outage_rows(summary.years_back(wanted.years_back), wanted, found)
    rows = [row._replace(cells=row.cells[: len(columns)]) for row in rows]
    return Listing(_("Network outages"), columns, rows, footer=footer)


def interruptions(found: Sequence[PointInterruption]) -> Listing:
    length = formats.minutes(sum(each.interruption.length for each in found))
    footer = _("Total: {amount}", amount=year_texts.minutes(length))
    return replace(interruption_tables.behind_figure(found), footer=footer)


def energy(wanted: Breakdown, found: Sequence[PointEnergy]) -> Listing:
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Station")),
        Column(_("Interruptions"), "integer"),
        Column(_("Duration"), "duration"),
        Column(f"{_('Undelivered energy')} [kWh]", "energy"),
        Column(_("Notes"), is_status=True),
    ]
    rows = []
    for ppe, station, tally, undelivered in found:
        remark = _("yearly use unknown") if undelivered.unknown_points else ""
        cells = (ppe, station, tally.number, tally.length, undelivered.kwh, remark)
        rows.append(Row(cells, wanted._replace(rows="interruptions", ppe=ppe), Tone.WARN))
    whole = Undelivered(*map(sum, zip(*(each.undelivered for each in found), strict=True)))
    footer = _("Total: {amount}", amount=f"{formats.number(whole.kwh)}{formats.NBSP}kWh")
    if whole.unknown_points:
        footer += f", {year_texts.unknown_points(whole.unknown_points)}"
    return Listing(_("Undelivered energy"), columns, rows, footer=footer)


def bonifications(summary: Summary, wanted: Breakdown, found: Sequence[Bonification]) -> Listing:
    """A corrected one is partly granted and partly due, so a sum of money shows what each adds to it."""
    listing = bonification_tables.bonifications(found, summary.today)
    if wanted.part not in _MONEY_PARTS:
        return listing
    shares = [Decimal(parts(each, summary.today)[wanted.part]) for each in found]
    return replace(
        listing,
        columns=[*listing.columns, Column(_("In this sum"), "money")],
        rows=[row._replace(cells=(*row.cells, share)) for row, share in zip(listing.rows, shares, strict=True)],
        footer=_("Total: {amount}", amount=formats.money(total(shares))),
    )
