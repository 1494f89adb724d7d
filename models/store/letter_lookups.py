"""Single facts about issued letters."""

from sqlalchemy import Connection, select

from models.store import tables as t


def id_of(connection: Connection, number: str) -> int | None:
    return connection.scalar(select(t.Letter.id).where(t.Letter.number == number))


def entry_ids(connection: Connection, letter_id: int) -> list[int]:
    """Its ledger entries on all accounts, in the order of writing."""
    entry = t.LedgerEntry
    return list(connection.scalars(select(entry.id).where(entry.letter_id == letter_id).order_by(entry.id)))


def points_credited_after(connection: Connection, letter_id: int) -> set[int]:
    """A firm's joint letter is filed under one point, and credits others too."""
    return set(connection.scalars(select(t.LedgerEntry.point_id).where(t.LedgerEntry.letter_id > letter_id)))
