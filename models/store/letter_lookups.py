"""Single facts about issued letters."""

from sqlalchemy import Connection, select

from models.store import tables as t


def id_of(connection: Connection, number: str) -> int | None:
    letter_id: int | None = connection.scalar(select(t.Letter.id).where(t.Letter.number == number))
    return letter_id


def points_credited_after(connection: Connection, letter_id: int) -> set[int]:
    """A firm's joint letter is filed under one point, and credits others too."""
    return set(connection.scalars(select(t.LedgerEntry.point_id).where(t.LedgerEntry.letter_id > letter_id)))
