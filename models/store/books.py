"""What the books need besides the ledger's entries."""

from datetime import date

from sqlalchemy import Connection, func, select

from models.rules.books import Handing
from models.store import tables as t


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


def first_day(connection: Connection) -> date | None:
    day: date | None = connection.scalar(select(t.LedgerEntry.day).order_by(t.LedgerEntry.day).limit(1))
    return day
