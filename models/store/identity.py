"""Which register a database is, where it lies, and whether it is only a backup."""

import hashlib
import os
import secrets
from pathlib import Path

from sqlalchemy import select

from models.results.history import HistoryEntry
from models.store import history
from models.store import tables as t
from models.store.database import Connection, Database, on_network_share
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


def place(database: Database, connection: Connection) -> str:
    """The same for everyone who opens this register, by whatever name they know its server."""
    if database.path:
        return os.path.normcase(database.path.resolve())
    query = "SELECT datname, oid FROM pg_database WHERE datname = current_database()"
    parts = list(connection.exec_driver_sql(query).one())
    if connection.exec_driver_sql("SELECT has_function_privilege('pg_control_system()', 'EXECUTE')").scalar():
        parts.append(connection.exec_driver_sql("SELECT system_identifier FROM pg_control_system()").scalar())
    return "/".join(map(str, parts))


def _on_this_computer(database: Database) -> Path | None:
    """A server tells few accounts its data folder; for the rest, the folder where installers put it stands in."""
    if database.path:
        return database.path
    with database.read() as connection:
        if connection.exec_driver_sql("SELECT inet_server_addr() IS DISTINCT FROM inet_client_addr()").scalar():
            return None
        told = connection.exec_driver_sql("SELECT setting FROM pg_settings WHERE name = 'data_directory'").scalar()
    return Path(told or os.environ.get("PROGRAMFILES") or "/var/lib/postgresql")


def shares_disk(database: Database, folder: Path) -> bool:
    path = _on_this_computer(database)
    if path is None or on_network_share(path) != on_network_share(folder):
        return False
    nearest = next((file for file in (path, *path.parents) if os.path.exists(file)), None)
    return nearest is not None and nearest.stat().st_dev == folder.stat().st_dev
