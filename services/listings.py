"""The registers as tables."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, case, func, or_, select

from models import law_files
from models.inputs.datasets import DATASETS
from models.paging import Query
from models.rules.bonifications import Bonification, total
from models.rules.calendar import day_end, day_start
from models.rules.codes import Status
from models.rules.contracts import nearest_contract
from models.rules.records import LOW_VOLTAGE, Contract, Point
from models.store import facts as stored_facts
from models.store import pages, readings
from models.store import points as stored_points
from models.store import tables as t
from models.store.sql import matching
from presentation import explain, field_text, formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services.register.register import Register

WEEK = timedelta(days=7)


def names(connection: Connection, point_ids: Collection[int], day: date) -> dict[int, tuple[Point, Contract]]:
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    return {
        each.id: (each, nearest_contract(contracts[each.id], day))
        for each in stored_facts.having(connection, Point, "id", point_ids)
    }


def points(register: Register, query: Query) -> Listing:
    point, contract, today = t.Point, t.Contract, register.when().today
    shown = {
        Column(_("PPE"), "ppe"): point.ppe,
        Column(_("Customer")): contract.customer,
        Column(_("Address")): contract.address,
        Column(_("Town")): contract.town,
        Column(_("Station")): point.station,
        Column(_("Voltage")): contract.voltage,
        Column(_("Group")): contract.connection_group,
        Column(_("Contract to"), "day"): contract.last_day,
    }
    views = {
        "ended": [contract.last_day < today],
        "higher": [contract.voltage != LOW_VOLTAGE],
        "running": stored_points.running_on(today),
    }
    conditions = [*matching(contract.search, query.text.lower().removeprefix("ppe:")), *views.get(query.view, ())]
    statement = select(contract.id, *shown.values()).join(point, point.id == contract.point_id).where(*conditions)
    with register.read() as connection:
        found, count = pages.page(
            connection,
            statement,
            list(shown.values()),
            [contract.id],
            query,
            select(func.count()).select_from(contract).where(*conditions),
        )
    rows = [
        Row((*row[1:-1], row.last_day or ""), row.id, "muted" if row.last_day and row.last_day < today else "")
        for row in found
    ]
    return Listing(_("Delivery points"), list(shown), rows, count)


def _outage_state(row: Any, now: int) -> tuple[str, str]:
    if row.cancelled:
        return _("cancelled"), "muted"
    if row.excluded:
        return _("not counted"), "muted"
    if row.start <= now and (row.end is None or row.end > now):
        return _("ongoing"), "bad"
    if row.unrecorded_notice:
        return _("notice unknown"), "warn"
    return (_("scheduled"), "") if row.start > now else (_("ended"), "")


def outages(register: Register, query: Query) -> Listing:
    outage, now = t.Outage, register.clock()
    running = or_(outage.end.is_(None), outage.end > now)
    state = case((outage.cancelled, 4), (outage.excluded, 3), (running, 0), (outage.unrecorded_notice, 1), else_=2)
    shown = {
        Column(_("Number")): outage.number,
        Column(_("Start"), "time"): outage.start,
        Column(_("Area")): outage.area,
        Column(_("Duration"), "duration"): func.coalesce(outage.end, now) - outage.start,
        Column(_("State")): state,
        Column(_("Kind")): outage.planned,
        Column(_("Points"), "integer"): outage.points,
        Column(_("Cause")): outage.cause,
    }
    views: dict[str, list[Any]] = {
        "open": [running, outage.start <= now, ~outage.cancelled],
        "coming": [outage.start > now, ~outage.cancelled],
        "planned": [outage.planned],
        "unplanned": [~outage.planned],
        "unrecorded": [outage.unrecorded_notice, ~outage.cancelled],
    }
    statement = select(t.table(outage)).where(*matching(outage.search, query.text), *views.get(query.view, ()))
    with register.read() as connection:
        found, count = pages.page(
            connection, statement, list(shown.values()), [outage.start.desc(), outage.id.desc()], query
        )
    rows = []
    for row in found:
        text, tone = _outage_state(row, now)
        length = (row.end or now - (now - row.start) % 60_000) - row.start
        rows.append(
            Row(
                (
                    row.number or "",
                    row.start,
                    row.area,
                    length if length >= 0 else None,
                    text,
                    labels.kind(row.planned),
                    row.points,
                    row.cause,
                ),
                row.id,
                tone,
            )
        )
    return Listing(_("Outages"), list(shown), rows, count)


def letters(register: Register, query: Query) -> Listing:
    letter = t.Letter
    shown = {
        Column(_("Number")): letter.number,
        Column(_("Date"), "day"): letter.day,
        Column(_("Kind")): letter.kind,
        Column(_("Customer")): letter.recipient,
        Column(_("Amount"), "money"): letter.amount,
        Column(_("PPE"), "ppe"): letter.ppe,
        Column(_("Who")): letter.who,
    }
    conditions = [
        *matching(letter.search, query.text),
        *([letter.kind == query.view] if query.view else []),
    ]
    with register.read() as connection:
        found, count = pages.page(
            connection,
            select(letter.id, *shown.values()).where(*conditions),
            list(shown.values()),
            [letter.id.desc()],
            query,
        )
    rows = [
        Row(
            (
                row.number,
                row.day,
                labels.name(labels.DOCUMENTS, row.kind),
                row.recipient,
                "" if row.amount is None else row.amount,
                row.ppe,
                row.who,
            ),
            row.id,
        )
        for row in found
    ]
    return Listing(_("Letters"), list(shown), rows, count)


def urgency(deadline: date | None, today: date) -> str:
    """overdue, week, or nothing."""
    return "" if deadline is None or deadline > today + WEEK else "overdue" if deadline < today else "week"


def bonifications(found: Iterable[Bonification], today: date) -> Listing:
    rows, listed = [], list(found)
    for each in listed:
        late = not each.grants and urgency(each.deadline, today) == "overdue"
        tone = (
            "bad"
            if late or each.status == Status.BLOCKED
            else {"granted": "good", "correction": "warn", "awaiting_claim": "muted"}.get(each.status, "")
        )
        status = f"{explain.status(each)}, {_('overdue')}" if late else explain.status(each)
        rows.append(
            Row(
                (
                    each.day,
                    each.contract.customer,
                    each.amount,
                    status,
                    each.deadline,
                    labels.basis(each.basis),
                    each.point.ppe,
                ),
                each,
                tone,
            )
        )
    columns = [
        Column(_("Date"), "day"),
        Column(_("Customer")),
        Column(_("Amount"), "money"),
        Column(_("Status")),
        Column(_("Deadline"), "day"),
        Column(_("Basis")),
        Column(_("PPE"), "ppe"),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(each.amount for each in listed)))
    if blocked := sum(each.amount is None for each in listed):
        footer += " · " + _("blocked, with no amount: {count}", count=blocked)
    return Listing(_("Bonifications"), columns, rows, footer=footer)


def _shipped(dataset_name: str, stored: Sequence[Any]) -> list[tuple[Any, str, str]]:
    if dataset_name == "wages":
        return [
            (each, _("shipped"), "muted")
            for each in law_files.shipped().law.wages.values()
            if each.year not in {own.year for own in stored}
        ]
    if dataset_name != "prices":
        return []
    found = [(each, _("shipped"), "muted") for each in law_files.shipped().law.prices] + [
        (each, _("unconfirmed: not in use"), "warn") for each in law_files.shipped().unconfirmed_prices
    ]
    return [
        each
        for each in found
        if not any(own.first_day <= each[0].first_day and each[0].last_day <= own.last_day for own in stored)
    ]


def facts(register: Register, dataset_name: str) -> Listing:
    """A row's key is its values; a shipped figure has the id 0."""
    kind = DATASETS[dataset_name]
    assert kind.record is not None
    with register.read() as connection:
        stored: list[Any] = stored_facts.load(connection, kind.record)
        known = (
            names(connection, {each.point_id for each in stored}, register.when().today)
            if "ppe" in kind.by_name
            else {}
        )
    fields = [each for each in kind.columns if each.name != "ppe"]
    columns = [Column(each.title, each.type if each.type in ("day", "time", "number") else "text") for each in fields]
    if "ppe" in kind.by_name:
        columns = [Column(_("PPE"), "ppe"), Column(_("Customer")), *columns]
    has_shipped, rows = dataset_name in ("prices", "wages"), []
    for record, origin, tone in (*((each, _("entered"), "") for each in stored), *_shipped(dataset_name, stored)):
        values = stored_facts.values_of(record)
        cells = [
            values[each.name] + Decimal("0.00") if each.type == "number" and values[each.name] is not None
            else values[each.name] if each.type in ("day", "time", "number")
            else f"{values[each.name]}. {field_text.shown(each, values[each.name])}" if each.name == "standard"
            else field_text.shown(each, values[each.name])
            for each in fields
        ]  # fmt: skip
        if "ppe" in kind.by_name:
            values["ppe"] = known[record.point_id][0].ppe
            cells[:0] = [values["ppe"], known[record.point_id][1].customer]
        rows.append(Row((*cells, *[origin][:has_shipped]), values, tone))
    rows.sort(
        key=lambda row: next((row.key[name] for name in ("first_day", "year", "day", "start") if name in row.key), 0),
        reverse=True,
    )
    return Listing(_(kind.label), [*columns, *[Column(_("Origin"))][:has_shipped]], rows)


def point_readings(register: Register, point_id: int, year: int) -> Listing:
    with register.read() as connection:
        found = readings.between(connection, point_id, day_start(date(year, 1, 1)), day_end(date(year, 12, 31)))
    rows = [
        Row((each.start, each.end, Decimal(each.micro_kwh).scaleb(-6), _("estimated") if each.estimated else ""))
        for each in reversed(found)
    ]
    return Listing(
        _("Consumption"),
        [
            Column(_("From"), "time"),
            Column(_("To"), "time"),
            Column(f"{_('Energy')} [kWh]", "energy"),
            Column(_("Notes")),
        ],
        rows,
    )


def imports(register: Register) -> Listing:
    with register.read() as connection:
        found = connection.execute(select(t.table(t.Batch)).order_by(t.Batch.id.desc())).all()
    rows = [
        Row(
            (
                row.id,
                row.at - row.at % 1000,
                row.who,
                row.files,
                row.added,
                row.replaced,
                _("undone") if row.undone else "",
                ", ".join(_(DATASETS[kind].label) for kind in row.kinds.split(",")),
            ),
            row,
            "muted" if row.undone else "",
        )
        for row in found
    ]
    columns = [
        Column(_("Number"), "integer"),
        Column(_("When"), "time"),
        Column(_("Who")),
        Column(_("File")),
        Column(_("Added"), "integer"),
        Column(_("Replaced"), "integer"),
        Column(_("State")),
        Column(_("Kind")),
    ]
    return Listing(_("Imports"), columns, rows)
