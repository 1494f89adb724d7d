"""Which granted amounts billing has had. These rows are only ever added."""

from collections.abc import Iterable, Mapping
from datetime import date

from more_itertools import map_reduce
from sqlalchemy import ColumnElement, Connection, case, func, insert, select, true

from models.results.handovers import BatchSummary, BillingItem, HandedFacts, HandoverEntry
from models.results.hub import HubState, SentRecord
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract, of_customer
from models.rules.records import Contract
from models.store import facts as stored_facts
from models.store import history
from models.store import tables as t
from models.store.hub import stands
from models.store.sql import among, insert_rows, next_id

_HANDED = t.table(t.HandedEntry)


def _items(
    connection: Connection, codes: Mapping[str, str], *conditions: ColumnElement[bool], with_returned: bool = False
) -> list[BillingItem]:
    """An amount keeps the code and the seller that it was handed over with, and so does its reversal.

    Others take the code from `codes`, and go to the seller now on record for their letter's day.
    """
    entry = t.LedgerEntry
    original = t.table(t.HandedEntry).alias()
    ppe_in_letter = case((t.Letter.point_id == entry.point_id, t.Letter.ppe))
    present_name = select(t.Contract.customer).where(
        t.Contract.customer_id == entry.customer_id, ~t.Contract.superseded
    )
    query = (
        select(t.table(entry), func.coalesce(t.HandedEntry.code, original.c.code).label("code"))
        .add_columns(func.coalesce(t.HandedEntry.seller, original.c.seller, entry.seller).label("handed_to"))
        .add_columns((t.HandedEntry.entry_id.is_(None) & entry.reverses_id.is_(None)).label("is_open"))
        .add_columns(func.coalesce(ppe_in_letter, t.Point.ppe).label("ppe"))
        .add_columns(func.coalesce(t.Letter.recipient, present_name.limit(1).scalar_subquery()).label("recipient"))
        .select_from(t.table(entry))
        .join(t.Point, t.Point.id == entry.point_id)
        .outerjoin(t.Letter, (t.Letter.id == entry.letter_id) & (t.Letter.point_id == entry.point_id))
        .outerjoin(_HANDED, (_HANDED.c.entry_id == entry.id) & (true() if with_returned else stands(_HANDED)))
        .outerjoin(original, (original.c.entry_id == entry.reverses_id) & stands(original))
        .where(*conditions)
        .order_by(entry.id)
    )
    rows = connection.execute(query).all()
    contracts = stored_facts.by_point(connection, Contract, {row.point_id for row in rows if row.is_open})
    return [
        BillingItem(
            entry_id=row.id,
            seller=nearest_contract(of_customer(contracts[row.point_id], row.customer_id), row.day).seller
            if row.is_open
            else row.handed_to,
            ppe=row.ppe,
            recipient=row.recipient,
            letter_number=row.number,
            letter_day=row.day,
            csire_code=codes.get(row.code_key, "") if row.code is None else row.code,
            basis=row.basis,
            event_day=day_of(row.start),
            amount=row.difference,
            point_id=row.point_id,
            customer_id=row.customer_id,
            is_reversal=row.reverses_id is not None,
        )
        for row in rows
    ]


def waiting(
    connection: Connection,
    codes: Mapping[str, str],
    *,
    seller: str | None,
    first: date | None,
    last: date | None,
    point_id: int | None,
) -> list[BillingItem]:
    """A reversed entry never reaches billing, and its reversal does so only if the entry already has.

    An amount takes with it the earlier reversals of its account, whatever their day and seller. What the hub has
    returned waits again.
    """
    entry = t.LedgerEntry
    reversal = t.table(entry).alias()
    earlier = _HANDED.alias()
    handed_ids = select(earlier.c.entry_id).where(stands(earlier))
    unsent_reversals = select(reversal.c.reverses_id).where(
        reversal.c.reverses_id.is_not(None), reversal.c.id.not_in(handed_ids)
    )
    outside = t.table(entry).alias()
    billed_elsewhere = select(outside.c.id).where(outside.c.for_billing.is_(False))
    conditions: list[ColumnElement[bool]] = [
        entry.for_billing.is_(True),
        t.HandedEntry.entry_id.is_(None),
        entry.id.not_in(unsent_reversals),
        entry.reverses_id.is_(None) | entry.reverses_id.in_(handed_ids) | entry.reverses_id.in_(billed_elsewhere),
    ]
    if point_id is not None:
        conditions.append(entry.point_id == point_id)
    items = _items(connection, codes, *conditions)
    chosen = {
        item.entry_id: item
        for item in items
        if seller in (None, item.seller) and (first or date.min) <= item.letter_day <= (last or date.max)
    }
    latest = {item.customer_id: item.entry_id for item in chosen.values() if not item.is_reversal}
    return [
        item
        for item in items
        if item.entry_id in chosen or (item.is_reversal and item.entry_id < latest.get(item.customer_id, 0))
    ]


def handed(connection: Connection, handover_id: int, *, with_returned: bool = False) -> list[BillingItem]:
    return _items(connection, {}, t.HandedEntry.handover_id == handover_id, with_returned=with_returned)


def of_ids(connection: Connection, entry_ids: Iterable[int]) -> list[BillingItem]:
    return _items(connection, {}, among(connection, t.LedgerEntry.id, entry_ids))


def failed_records(connection: Connection) -> list[SentRecord]:
    """Those that need a clerk. A returned one does until its amount is handed over again, or is void."""
    records = stored_facts.having(connection, SentRecord, "state", (HubState.REJECTED, HubState.FAULTY))
    if not any(record.returned for record in records):
        return records
    unhanded = {item.entry_id for item in waiting(connection, {}, seller=None, first=None, last=None, point_id=None)}
    latest = {record.entry_id: record.handover_id for record in sorted(records, key=lambda record: record.handover_id)}
    return [
        record
        for record in records
        if not record.returned or (record.entry_id in unhanded and latest[record.entry_id] == record.handover_id)
    ]


def of_entries(connection: Connection) -> dict[int, list[int]]:
    """Each entry's hand-overs in order, those that the hub returned too."""
    rows = connection.execute(select(_HANDED.c.entry_id, _HANDED.c.handover_id).order_by(_HANDED.c.handover_id))
    return dict(map_reduce(rows, lambda row: row.entry_id, lambda row: row.handover_id))


def add(connection: Connection, items: Iterable[BillingItem], who: str, at: int, wanted_id: int | None = None) -> int:
    """It gets `wanted_id` if that is free."""
    table = t.table(t.Handover)
    is_free = wanted_id and not connection.execute(select(table.c.id).where(table.c.id == wanted_id)).first()
    handover_id = wanted_id if wanted_id and is_free else next_id(connection, table)
    connection.execute(insert(table).values(id=handover_id, who=who, at=at))
    rows = [(item.entry_id, handover_id, item.csire_code, item.seller) for item in items]
    insert_rows(connection, t.table(t.HandedEntry), ("entry_id", "handover_id", "code", "seller"), rows)
    return handover_id


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Handover.id))) or 0


def past(connection: Connection) -> list[HandoverEntry]:
    """The latest first."""
    handover, seller = t.Handover, func.coalesce(t.HandedEntry.seller, t.LedgerEntry.seller)
    query = (
        select(handover.id, handover.at, handover.who, func.count(), func.sum(t.LedgerEntry.difference))
        .add_columns(case((func.min(seller) == func.max(seller), func.min(seller))))
        .join(t.HandedEntry, t.HandedEntry.handover_id == handover.id)
        .join(t.LedgerEntry, t.LedgerEntry.id == t.HandedEntry.entry_id)
        .group_by(handover.id)
        .order_by(handover.id.desc())
    )
    names = file_names(connection)
    recorded = connection.execute(select(t.HubRecord.handover_id, t.HubRecord.is_copy).distinct())
    is_copy = {row.handover_id: row.is_copy for row in recorded}

    def with_route(entry: HandoverEntry) -> HandoverEntry:
        files = names.get(entry.id, "")
        only_xml = not is_copy.get(entry.id, not is_xml(files))
        return entry._replace(files=files, by_hub=only_xml or entry.id in is_copy, by_spreadsheet=not only_xml)

    return [with_route(HandoverEntry(*row)) for row in connection.execute(query)]


def file_names(connection: Connection) -> dict[int, str]:
    """By hand-over. Only the history has them."""
    logged = history.of_action(connection, "handover", "added")
    return {entry.entity_id: str(entry.after.get("files", "")) for entry in logged}


def is_xml(files: str) -> bool:
    return files.lower().endswith(".xml")


def batches(connection: Connection, tokens: Iterable[str]) -> dict[str, BatchSummary]:
    """By their messages' tokens."""
    record, seller = t.HubRecord, func.coalesce(t.HandedEntry.seller, t.LedgerEntry.seller)
    sent = select(record.message, record.handover_id, record.entry_id).where(among(connection, record.message, tokens))
    held = sent.distinct().subquery()
    query = (
        select(held.c.message, held.c.handover_id, func.sum(t.LedgerEntry.difference))
        .add_columns(case((func.min(seller) == func.max(seller), func.min(seller))))
        .select_from(held)
        .join(t.LedgerEntry, t.LedgerEntry.id == held.c.entry_id)
        .join(_HANDED, (_HANDED.c.entry_id == held.c.entry_id) & (_HANDED.c.handover_id == held.c.handover_id))
        .group_by(held.c.message, held.c.handover_id)
    )
    names = {number: files for number, files in file_names(connection).items() if is_xml(files)}
    return {
        token: BatchSummary(number, amount, name, names.get(number, ""))
        for token, number, amount, name in connection.execute(query)
    }


def times(connection: Connection) -> dict[int, int]:
    """When each hand-over was made."""
    return {row.id: row.at for row in connection.execute(select(t.Handover.id, t.Handover.at))}


def point_ids(connection: Connection, handover_ids: Iterable[int]) -> set[int]:
    query = select(t.LedgerEntry.point_id).join(t.HandedEntry, t.HandedEntry.entry_id == t.LedgerEntry.id)
    return set(connection.scalars(query.where(among(connection, t.HandedEntry.handover_id, handover_ids))))


def facts(connection: Connection, codes: Mapping[str, str], of_points: Iterable[int]) -> dict[int, HandedFacts]:
    """By the id of each handed entry. One that went without a code takes it from `codes`.

    A restore may change ids, but keeps their order, and so the ordinals.
    """
    entry = t.LedgerEntry
    alike = (entry.number, entry.at, entry.difference, entry.basis, entry.start)
    ordinal = func.row_number().over(partition_by=alike, order_by=entry.id).label("ordinal")
    counted = select(entry.id, entry.point_id, entry.code_key, ordinal).subquery()
    earlier = _HANDED.alias()
    before = earlier.c.entry_id == _HANDED.c.entry_id, earlier.c.handover_id < _HANDED.c.handover_id
    attempt = select(func.count()).select_from(earlier).where(*before).scalar_subquery().label("attempt")
    query = (
        select(counted.c.id, t.Point.ppe, _HANDED.c.code, counted.c.code_key, counted.c.ordinal, attempt)
        .select_from(counted)
        .join(t.Point, t.Point.id == counted.c.point_id)
        .join(_HANDED, _HANDED.c.entry_id == counted.c.id)
        .where(among(connection, t.Point.id, of_points), stands(_HANDED))
    )
    return {
        row.id: HandedFacts(row.ppe, row.code or codes.get(row.code_key, ""), row.ordinal, row.attempt)
        for row in connection.execute(query)
    }
