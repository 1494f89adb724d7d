"""The rows behind a figure of the summary. Each list ends in the sum that gives the figure."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from models.results.points import PointInterruption
from models.results.summary import Breakdown, NamedOutage, Overview, PointEnergy, Undelivered, parts
from models.rules.bonifications import Bonification, total
from models.rules.indices import Tally
from presentation import formats, labels, year_texts
from presentation.colours import Tone
from presentation.listing import Column, Listing
from presentation.tables import account_tables, outage_tables, summary_tables
from resources.i18n import _

_MONEY_PARTS = ("total", "granted", "waived", "overpaid", "due", "awaiting_claim", "ongoing")


def explanation(wanted: Breakdown) -> str:
    match wanted.rows:
        case "bonifications" if wanted.part == "overpaid":
            return year_texts.definition("overpaid")
        case "bonifications":
            return year_texts.definition("in_time" if wanted.part in ("in_time", "judged") else "money")
        case "cases":
            return year_texts.definition("cases")
        case "customers":
            return _("Points under contract on 31 December.")
        case "repairs":
            return year_texts.definition("repair")
        case "energy":
            return year_texts.definition("energy")
    return year_texts.definition("asai") if wanted.formula == "asai" else year_texts.counted(wanted)


def row_name(listing: Listing, key: Breakdown) -> str:
    """An outage is named by all its words: its number, place and cause."""
    cells = next((row.cells for row in listing.rows if row.key == key), ("",))
    if key.outage_id is None:
        return listing.columns[0].show(cells[0])
    texts = (cell for cell, column in zip(cells, listing.columns, strict=False) if column.type == "text")
    return " · ".join(year_texts.short(text) for text in texts if text)


def outages(summary: Overview, wanted: Breakdown, named: Sequence[NamedOutage]) -> Listing:
    sums = [outage.sums for outage in named]
    if wanted.rows == "repairs":
        footer = year_texts.repair_formula(
            Tally(len(sums), sum(outage_sums.end - outage_sums.start for outage_sums in sums))
        )
    else:
        whole = Tally(
            sum(outage_sums.tally.number for outage_sums in sums), sum(outage_sums.tally.length for outage_sums in sums)
        )
        footer = year_texts.formula(summary, wanted, whole) if named else ""
    return summary_tables.outages(_("Network outages"), summary.years_back(wanted.years_back), wanted, named, footer)


def interruptions(cuts: Sequence[PointInterruption]) -> Listing:
    length = formats.minutes(sum(point_interruption.interruption.length for point_interruption in cuts))
    footer = _("Total: {amount}", amount=year_texts.minutes(length))
    return outage_tables.interruptions_behind_figure(cuts, footer)


def energy(wanted: Breakdown, points: Sequence[PointEnergy]) -> Listing:
    unknown = _("yearly use unknown")
    columns: list[Column[PointEnergy]] = [
        Column(_("PPE"), lambda point: point.ppe, "ppe"),
        Column(_("Station"), lambda point: point.station),
        Column(_("Interruptions"), lambda point: point.tally.number, "integer"),
        Column(_("Duration"), lambda point: point.tally.length, "duration"),
        Column(f"{_('Undelivered energy')} [kWh]", lambda point: point.undelivered.kwh, "energy"),
        Column(_("Notes"), lambda point: unknown if point.undelivered.unknown_points else "", is_status=True),
    ]
    whole = Undelivered(*map(sum, zip(*(point.undelivered for point in points), strict=True)))
    footer = _("Total: {amount}", amount=f"{formats.number(whole.kwh)}{formats.NBSP}kWh")
    if whole.unknown_points:
        footer += f", {year_texts.unknown_points(whole.unknown_points)}"
    return Listing.of(
        _("Undelivered energy"),
        columns,
        points,
        key=lambda point: wanted._replace(rows="interruptions", ppe=point.ppe),
        tone=lambda _point: Tone.WARN,
        footer=footer,
    )


def bonifications(summary: Overview, wanted: Breakdown, listed: Sequence[Bonification]) -> Listing:
    """A corrected one is partly granted and partly due, so a sum of money shows what each adds to it."""
    if wanted.part not in _MONEY_PARTS:
        return account_tables.bonifications(listed, summary.today, basis=labels.basis_in_words)

    def share(owed: Bonification) -> Decimal:
        return Decimal(parts(owed, summary.today)[wanted.part])

    listing = account_tables.bonifications(
        listed, summary.today, Column(_("In this sum"), share, "money"), basis=labels.basis_in_words
    )
    return replace(listing, footer=_("Total: {amount}", amount=formats.money(total(map(share, listed)))))
