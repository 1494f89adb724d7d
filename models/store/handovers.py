"""Which granted amounts billing has had. These rows are only ever added."""

from collections.abc import Iterable, Mapping
from datetime import date

from sqlalchemy import ColumnElement, Connection, case, func, insert, select

from models.results.handovers import BillingItem, HandedFacts, HandoverEntry
from models.rules.calendar import day_of
from models.store import tables as t
from models.store.sql import among, insert_rows, next_id


def _items(connection: Connection, codes: Mapping[str, str], *conditions: ColumnElement[bool]) -> list[BillingItem]:
    """An amount keeps the code that it was handed over with, and so does its reversal. Others take it from `codes`."""
    entry = t.LedgerEntry
    original = t.table(t.HandedEntry).alias()
    ppe_in_letter = case((t.Letter.point_id == entry.point_id, t.Letter.ppe))
    present_name = select(t.Contract.customer).where(
        t.Contract.customer_id == entry.customer_id, ~t.Contract.superseded
    )
    query = (
        select(t.table(entry), func.coalesce(t.HandedEntry.code, original.c.code).label("code"))
        .add_columns(func.coalesce(ppe_in_letter, t.Point.ppe).label("ppe"))
        .add_columns(func.coalesce(t.Letter.recipient, present_name.limit(1).scalar_subquery()).label("recipient"))
        .join(t.Point, t.Point.id == entry.point_id)
        .outerjoin(t.Letter, (t.Letter.id == entry.letter_id) & (t.Letter.point_id == entry.point_id))
        .outerjoin(t.HandedEntry, t.HandedEntry.entry_id == entry.id)
        .outerjoin(original, original.c.entry_id == entry.reverses_id)
        .where(*conditions)
        .order_by(entry.id)
    )
    return [
        BillingItem(
            entry_id=row.id,
            seller=row.seller,
            ppe=row.ppe,
            recipient=row.recipient,
            letter_number=row.number,
            letter_day=row.day,
            csire_code=codes.get(row.code_key, "") if row.code is None else row.code,
            basis=row.basis,
            event_day=day_of(row.start),
            amount=row.difference,
        )
        for row in connection.execute(query)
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
    """A reversed entry never reaches billing, and its reversal does so only if the entry already has."""
    entry = t.LedgerEntry
    reversal = t.table(entry).alias()
    handed_ids = select(t.table(t.HandedEntry).alias().c.entry_id)
    conditions: list[ColumnElement[bool]] = [
        entry.for_billing.is_(True),
        t.HandedEntry.entry_id.is_(None),
        entry.id.not_in(select(reversal.c.reverses_id).where(reversal.c.reverses_id.is_not(None))),
        entry.reverses_id.is_(None) | entry.reverses_id.in_(handed_ids),
        entry.day.between(first or date.min, last or date.max),
    ]
    if seller is not None:
        conditions.append(entry.seller == seller)
    if point_id is not None:
        conditions.append(entry.point_id == point_id)
    return _items(connection, codes, *conditions)


def handed(connection: Connection, handover_id: int) -> list[BillingItem]:
    return _items(connection, {}, t.HandedEntry.handover_id == handover_id)


def add(connection: Connection, codes: Mapping[int, str], who: str, at: int, wanted_id: int | None = None) -> int:
    """`codes` are by the id of each entry handed over. It gets `wanted_id` if that is free."""
    table = t.table(t.Handover)
    is_free = wanted_id and not connection.execute(select(table.c.id).where(table.c.id == wanted_id)).first()
    handover_id = wanted_id if wanted_id and is_free else next_id(connection, table)
    connection.execute(insert(table).values(id=handover_id, who=who, at=at))
    rows = [(entry_id, handover_id, code) for entry_id, code in codes.items()]
    insert_rows(connection, t.table(t.HandedEntry), ("entry_id", "handover_id", "code"), rows)
    return handover_id


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Handover.id))) or 0


def past(connection: Connection) -> list[HandoverEntry]:
    """The latest first."""
    handover, seller = t.Handover, t.LedgerEntry.seller
    query = (
        select(handover.id, handover.at, handover.who, func.count(), func.sum(t.LedgerEntry.difference))
        .add_columns(case((func.min(seller) == func.max(seller), func.min(seller))))
        .join(t.HandedEntry, t.HandedEntry.handover_id == handover.id)
        .join(t.LedgerEntry, t.LedgerEntry.id == t.HandedEntry.entry_id)
        .group_by(handover.id)
        .order_by(handover.id.desc())
    )
    return [HandoverEntry(*row) for row in connection.execute(query)]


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
    query = (
        select(counted.c.id, t.Point.ppe, t.HandedEntry.code, counted.c.code_key, counted.c.ordinal)
        .join(t.Point, t.Point.id == counted.c.point_id)
        .join(t.HandedEntry, t.HandedEntry.entry_id == counted.c.id)
        .where(among(connection, t.Point.id, of_points))
    )
    return {
        row.id: HandedFacts(row.ppe, row.code or codes.get(row.code_key, ""), row.ordinal)
        for row in connection.execute(query)
    }
