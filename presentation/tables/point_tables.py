"""Delivery points, and what is on record for one."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from models.inputs.datasets import DATASETS
from models.results.points import NamedPoint, NearLimit, PointEntry, Supplied
from models.rules.codes import OUTAGE_BASES
from models.rules.records import PLACE_FIELDS, Reading
from models.searching import Paged
from presentation import field_text, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _


def points(page: Paged[PointEntry], today: date) -> Listing:
    def tone(entry: PointEntry) -> Tone:
        return Tone.MUTED if entry.last_day and entry.last_day < today else Tone.PLAIN

    columns: list[Column[PointEntry]] = [
        Column(_("PPE"), lambda entry: entry.ppe, "ppe", order="ppe"),
        Column(_("Customer"), lambda entry: labels.marked(entry.customer, entry.dependence), order="customer"),
        Column(_("Address"), lambda entry: entry.address, order="address"),
        Column(_("Town"), lambda entry: entry.town, order="town"),
        Column(_("Station"), lambda entry: entry.station, order="station", spare=1),
        Column(_("Voltage"), lambda entry: entry.voltage, order="voltage", spare=2),
        Column(_("Group"), lambda entry: entry.connection_group, order="connection_group", spare=3),
        Column(_("Contract to"), lambda entry: entry.last_day or "", "day", order="last_day", spare=4),
        Column(_("Phone"), lambda entry: entry.phone, order="phone", spare=5),
    ]
    return Listing.of(
        _("Delivery points"), columns, page.items, key=lambda entry: entry.customer_id, tone=tone, total=page.total
    )


def customers(points: Iterable[NamedPoint]) -> Listing:
    columns: list[Column[NamedPoint]] = [
        Column(_("PPE"), lambda named: named.point.ppe, "ppe"),
        Column(_("Customer"), lambda named: named.contract.customer),
        Column(_("Contract from"), lambda named: named.contract.first_day, "day"),
        Column(_("Contract to"), lambda named: named.contract.last_day, "day"),
    ]
    return Listing.of(_("Number of customers"), columns, points, key=None)


def readings(readings: Sequence[Reading]) -> Listing:
    """The latest first."""
    columns: list[Column[Reading]] = [
        Column(_("From"), lambda reading: reading.start, "time"),
        Column(_("To"), lambda reading: reading.end, "time"),
        Column(f"{_('Energy')} [kWh]", lambda reading: Decimal(reading.micro_kwh).scaleb(-6), "energy"),
        Column(_("Notes"), lambda reading: _("estimated") if reading.estimated else ""),
    ]
    return Listing.of(_("Consumption"), columns, reversed(readings))


def _left(near: NearLimit) -> int | str:
    return _("over") if near.used > near.allowed else near.allowed - near.used


def near_limits(points: Iterable[NearLimit]) -> Listing:
    columns: list[Column[NearLimit]] = [
        Column(_("Customer"), lambda near: near.contract.customer),
        Column(_("Kind"), lambda near: labels.kind(near.planned)),
        Column(_("Used [%]"), lambda near: near.used * 100 // near.allowed if near.allowed else None, "integer"),
        Column(_("Left"), _left, "duration", is_status=True),
        Column(_("Station"), lambda near: near.point.station, spare=1),
        Column(_("PPE"), lambda near: near.point.ppe, "ppe", spare=2),
    ]
    return Listing.of(
        _("Points above 80 % of a yearly limit"),
        columns,
        points,
        key=lambda near: near.contract.customer_id,
        tone=lambda near: Tone.BAD if near.used > near.allowed else Tone.WARN,
        footer=_("above 80 % of the limit"),
    )


def periods(periods: Sequence[NamedPoint]) -> Listing:
    """The latest first. A row's key is its contract."""
    fields = DATASETS["points"].by_name
    of_contract = ("customer", "seller", "annual_kwh", "voltage", "connection_group", "tariff_group", *OUTAGE_BASES)
    names = (*of_contract, *PLACE_FIELDS)

    def text(name: str, period: NamedPoint) -> str:
        return field_text.shown(fields[name], (period.point._asdict() | period.contract._asdict())[name])

    def changes(period: NamedPoint) -> str:
        at = periods.index(period)
        changed = (
            name for name in (*names, "address", "town") if at and text(name, periods[at - 1]) != text(name, period)
        )
        return "; ".join(f"{fields[name].title}: {text(name, period) or formats.UNKNOWN}" for name in changed)

    columns: list[Column[NamedPoint]] = [
        Column(_("From"), lambda period: period.contract.first_day or "", "day"),
        Column(_("To"), lambda period: period.contract.last_day or "", "day"),
        Column(_("What has changed"), changes),
        *(Column(fields[name].title, partial(text, name), spare=at) for at, name in enumerate(names)),
    ]
    return Listing.of(_("Periods"), columns, reversed(periods), key=lambda period: period.contract)


def supplied(title: str, points: Iterable[Supplied], *, since: str, until: str) -> Listing:
    """`since` and `until` head the columns of times."""
    columns: list[Column[Supplied]] = [
        Column(_("Address"), lambda item: labels.address(item.contract), is_wide=True),
        Column(_("Customer"), lambda item: labels.customer(item.contract)),
        Column(_("Circuit"), lambda item: item.point.circuit, spare=1),
        Column(since, lambda item: item.off_since or "", "time"),
        Column(until, lambda item: item.back_at if item.off_since else "", "time"),
        Column(_("Phone"), lambda item: item.contract.phone),
        Column(_("Station"), lambda item: item.point.station, spare=3),
        Column(_("E-mail"), lambda item: item.contract.email, spare=4),
        Column(_("PPE"), lambda item: item.point.ppe, "ppe", spare=2),
    ]
    return Listing.of(title, columns, points, tone=lambda item: Tone.BAD if item.contract.dependence else Tone.PLAIN)
