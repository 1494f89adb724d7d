"""Which register a database is, and whether it is only a backup of it."""

import hashlib
import secrets

from sqlalchemy import select

from models.results.history import HistoryEntry
from models.store import history
from models.store import tables as t
from models.store.database import Connection
from models.store.sql import on_server

_BACKUP = 1
"""In the header of a SQLite file, so that it is not restored with the tables."""


def of(connection: Connection) -> str:
    """It comes from the history's first entry, which every copy shares. Empty before the first write."""
    entry = t.History
    first = connection.execute(select(entry.at, entry.who, entry.entity, entry.entity_id).where(entry.id == 1)).first()
    return hashlib.sha256(repr(tuple(first)).encode()).hexdigest()[:32] if first else ""


def establish(connection: Connection, who: str, at: int) -> None:
    """Begin an empty history with an entry that no other register has."""
    if not history.revision(connection).id:
        drawn = secrets.randbits(31)
        history.add(connection, [HistoryEntry(0, who, at, "added", "register", drawn, None, None, "", {}, {})])


def is_backup(connection: Connection) -> bool:
    return not on_server(connection) and connection.exec_driver_sql("PRAGMA user_version").scalar() == _BACKUP


def set_backup(connection: Connection, is_now: bool) -> None:
    connection.exec_driver_sql(f"PRAGMA user_version = {_BACKUP if is_now else 0}")
