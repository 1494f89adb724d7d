"""What the books need besides the ledger's entries."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from more_itertools import map_reduce
from sqlalchemy import Connection, func, select

from models.rules.bonifications import total
from models.rules.books import Handing
from models.rules.codes import EntryType
from models.store import tables as t
from models.store.sql import among


def handings(connection: Connection) -> dict[int, list[Handing]]:
    """By entry, in order."""
    handed, entry = t.HandedEntry, t.LedgerEntry
    same = t.HubRecord.entry_id == handed.entry_id, t.HubRecord.handover_id == handed.handover_id
    query = (
        select(handed.entry_id, handed.handover_id, t.Handover.at, func.coalesce(handed.seller, entry.seller))
        .add_columns(select(func.min(t.HubRecord.returned_at)).where(*same).scalar_subquery())
        .join(t.Handover, t.Handover.id == handed.handover_id)
        .join(entry, entry.id == handed.entry_id)
        .order_by(t.Handover.at, handed.handover_id)
    )
    by_entry: dict[int, list[Handing]] = {}
    for entry_id, *handing in connection.execute(query):
        by_entry.setdefault(entry_id, []).append(Handing(*handing))
    return by_entry


def ppes(connection: Connection) -> dict[int, str]:
    """By id, of the points that have an entry."""
    query = select(t.Point.id, t.Point.ppe).where(t.Point.id.in_(select(t.LedgerEntry.point_id)))
    return {row.id: row.ppe for row in connection.execute(query)}


def issued_by_month(connection: Connection, year: int, point_ids: Iterable[int] | None) -> dict[int, Decimal]:
    """What the letters of each month said, those voided since too. `point_ids` None is every point."""
    entry = t.LedgerEntry
    query = select(entry.day, func.sum(entry.difference)).group_by(entry.day)
    query = query.where(entry.entry_type == EntryType.LETTER, entry.reverses_id.is_(None))
    query = query.where(entry.day.between(date(year, 1, 1), date(year, 12, 31)))
    if point_ids is not None:
        query = query.where(among(connection, entry.point_id, point_ids))
    return dict(map_reduce(connection.execute(query), lambda row: row[0].month, lambda row: row[1], total))


def first_day(connection: Connection) -> date | None:
    day: date | None = connection.scalar(select(t.LedgerEntry.day).order_by(t.LedgerEntry.day).limit(1))
    return day
