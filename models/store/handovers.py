"""Which granted amounts billing has had. These rows are only ever added."""

from collections.abc import Mapping
from datetime import date

from sqlalchemy import ColumnElement, Connection, func, insert, select

from models.results.letters import BillingItem, HandoverEntry
from models.rules.calendar import day_of
from models.store import tables as t
from models.store.sql import insert_rows, next_id


def _items(connection: Connection, codes: Mapping[str, str], *conditions: ColumnElement[bool]) -> list[BillingItem]:
    """An amount keeps the code that it was handed over with; one that waits takes its code from `codes`."""
    entry = t.LedgerEntry
    present_name = select(t.Contract.customer).where(
        t.Contract.customer_id == entry.customer_id, ~t.Contract.superseded
    )
    query = (
        select(t.table(entry), t.HandedEntry.code)
        .add_columns(func.coalesce(t.Letter.ppe, t.Point.ppe).label("ppe"))
        .add_columns(func.coalesce(t.Letter.recipient, present_name.limit(1).scalar_subquery()).label("recipient"))
        .join(t.Point, t.Point.id == entry.point_id)
        .outerjoin(t.Letter, (t.Letter.id == entry.letter_id) & (t.Letter.point_id == entry.point_id))
        .outerjoin(t.HandedEntry, t.HandedEntry.entry_id == entry.id)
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
    connection: Connection, codes: Mapping[str, str], *, seller: str | None, first: date | None, last: date | None
) -> list[BillingItem]:
    """A reversed entry never reaches billing, and its reversal does so only if the entry already has."""
    entry = t.LedgerEntry
    reversal = t.table(entry).alias()
    conditions = [
        entry.for_billing.is_(True),
        t.HandedEntry.entry_id.is_(None),
        entry.id.not_in(select(reversal.c.reverses_id).where(reversal.c.reverses_id.is_not(None))),
        entry.day.between(first or date.min, last or date.max),
    ]
    of_seller = [] if seller is None else [entry.seller == seller]
    return _items(connection, codes, *conditions, *of_seller)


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


def past(connection: Connection) -> list[HandoverEntry]:
    """The latest first."""
    handover = t.Handover
    query = (
        select(handover.id, handover.at, handover.who, func.count(), func.sum(t.LedgerEntry.difference))
        .join(t.HandedEntry, t.HandedEntry.handover_id == handover.id)
        .join(t.LedgerEntry, t.LedgerEntry.id == t.HandedEntry.entry_id)
        .group_by(handover.id)
        .order_by(handover.id.desc())
    )
    return [HandoverEntry(*row) for row in connection.execute(query)]
