"""Delivery points, and what is on record for one."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from models.inputs.datasets import DATASETS
from models.paging import Paged
from models.results.network import Supplied
from models.results.points import NamedPoint, NearLimit, PointEntry
from models.rules.codes import OUTAGE_BASES
from models.rules.records import PLACE_FIELDS, Reading
from presentation import field_text, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _


def points(page: Paged[PointEntry], today: date) -> Listing:
    columns = [
        Column(_("PPE"), "ppe", order="ppe"),
        Column(_("Customer"), order="customer"),
        Column(_("Address"), order="address"),
        Column(_("Town"), order="town"),
        Column(_("Station"), order="station", spare=1),
        Column(_("Voltage"), order="voltage", spare=2),
        Column(_("Group"), order="connection_group", spare=3),
        Column(_("Contract to"), "day", order="last_day", spare=4),
        Column(_("Phone"), order="phone", spare=5),
    ]
    rows = []
    for each in page.items:
        cells = (
            each.ppe,
            labels.marked(each.customer, each.dependence),
            each.address,
            each.town,
            each.station,
            each.voltage,
            each.connection_group,
            each.last_day or "",
            each.phone,
        )
        ended = each.last_day is not None and each.last_day < today
        rows.append(Row(cells, each.customer_id, Tone.MUTED if ended else Tone.PLAIN))
    return Listing(_("Delivery points"), columns, rows, page.total)


def customers(found: Iterable[NamedPoint]) -> Listing:
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Customer")),
        Column(_("Contract from"), "day"),
        Column(_("Contract to"), "day"),
    ]
    rows = [Row((point.ppe, contract.customer, contract.first_day, contract.last_day)) for point, contract in found]
    return Listing(_("Number of customers"), columns, rows)


def readings(found: Sequence[Reading]) -> Listing:
    """The latest first."""
    columns = [
        Column(_("From"), "time"),
        Column(_("To"), "time"),
        Column(f"{_('Energy')} [kWh]", "energy"),
        Column(_("Notes")),
    ]
    rows = [
        Row((each.start, each.end, Decimal(each.micro_kwh).scaleb(-6), _("estimated") if each.estimated else ""), each)
        for each in reversed(found)
    ]
    return Listing(_("Consumption"), columns, rows)


def near_limits(found: Iterable[NearLimit]) -> Listing:
    columns = [
        Column(_("Customer")),
        Column(_("Kind")),
        Column(_("Used [%]"), "integer"),
        Column(_("Left"), "duration", is_status=True),
        Column(_("Station"), spare=1),
        Column(_("PPE"), "ppe", spare=2),
    ]
    rows = []
    for each in found:
        over = each.used > each.allowed
        percent = each.used * 100 // each.allowed if each.allowed else None
        left = _("over") if over else each.allowed - each.used
        cells = (each.contract.customer, labels.kind(each.planned), percent, left, each.point.station, each.point.ppe)
        rows.append(Row(cells, each.contract.customer_id, Tone.BAD if over else Tone.WARN))
    return Listing(_("Points above 80 % of a yearly limit"), columns, rows, footer=_("above 80 % of the limit"))


def periods(found: Sequence[NamedPoint]) -> Listing:
    """The latest first. A row's key is its contract."""
    fields = DATASETS["points"].by_name
    of_contract = ("customer", "seller", "annual_kwh", "voltage", "connection_group", "tariff_group", *OUTAGE_BASES)
    names = (*of_contract, *PLACE_FIELDS)
    columns = [Column(_("From"), "day"), Column(_("To"), "day"), Column(_("What has changed"))]
    columns += [Column(fields[name].title, spare=at) for at, name in enumerate(names)]
    rows = []
    earlier: dict[str, str] = {}
    for point, contract in found:
        values = point._asdict() | contract._asdict()
        texts = {name: field_text.shown(fields[name], values[name]) for name in (*names, "address", "town")}
        changes = (
            f"{fields[name].title}: {texts[name] or formats.UNKNOWN}"
            for name in earlier
            if earlier[name] != texts[name]
        )
        cells = (contract.first_day or "", contract.last_day or "", "; ".join(changes), *map(texts.get, names))
        rows.append(Row(cells, contract))
        earlier = texts
    return Listing(_("Periods"), columns, rows[::-1])


def supplied(title: str, found: Iterable[Supplied], *, since: str, until: str) -> Listing:
    """`since` and `until` head the columns of times. A row's key is its `Supplied`."""
    columns = [
        Column(_("Address"), is_wide=True),
        Column(_("Customer")),
        Column(_("Circuit"), spare=1),
        Column(since, "time"),
        Column(until, "time"),
        Column(_("Phone")),
        Column(_("Station"), spare=3),
        Column(_("E-mail"), spare=4),
        Column(_("PPE"), "ppe", spare=2),
    ]
    rows = []
    for each in found:
        point, contract = each.point, each.contract
        times = (each.off_since, each.back_at) if each.off_since else ("", "")
        cells = (labels.address(contract), labels.customer(contract), point.circuit, *times)
        more = (contract.phone, point.station, contract.email, point.ppe)
        rows.append(Row((*cells, *more), each, Tone.BAD if contract.dependence else Tone.PLAIN))
    return Listing(title, columns, rows)
