"""Opening a register: a new one is created, an older one migrated, and anything else refused untouched."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from more_itertools import chunked
from sqlalchemy import Connection, inspect

from models import paths
from models.errors import Refusal, Unavailable
from models.roles import Role
from models.store import areas, outages, points, server
from models.store.database import Database, on_network_share
from models.store.faults import damaged, foreign
from models.store.sql import on_server
from resources.i18n import _

# Renews what is stored only for lists and searching. It runs after a migration, which need not know how.


def renew_derived(connection: Connection) -> None:
    for point_ids in chunked(range(1, points.highest_id(connection) + 1), 20_000):
        points.renew_search(connection, point_ids)
    for outage_ids in chunked(range(1, outages.highest_id(connection) + 1), 20_000):
        outages.renew_summaries(connection, outage_ids)
    areas.record_all(connection)


# Opening a register: a new one is created, an older one migrated, and anything else refused untouched.


_MIGRATIONS = Path(__file__).with_name("migrations")
VERSIONS = tuple(sorted(path.name[1:5] for path in _MIGRATIONS.glob("versions/v*.py")))
VERSION_TABLE = "bonifikata_version"
CHECKED_ON_OPENING = 16 * 2**20
"""Larger files would slow the start; `check` and every backup read them whole."""
_ALEMBIC = threading.Lock()
"""It keeps its state in globals, and a server's backup uses it in the background."""


def version(connection: Connection) -> str | None:
    """None for an empty database."""
    names = inspect(connection).get_table_names()
    if not names:
        return None
    stamped = VERSION_TABLE in names and connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    if not stamped:
        raise foreign()
    if stamped not in VERSIONS:
        raise Refusal(_("This register was saved by a newer version of Bonifikata. Update the program to open it."))
    return str(stamped)


def is_sound(connection: Connection, thorough: bool = False) -> bool:
    pragma = "integrity_check" if thorough else "quick_check"
    return on_server(connection) or connection.exec_driver_sql(f"PRAGMA {pragma}(1)").scalar() == "ok"


def is_in_wal_mode(connection: Connection) -> bool:
    return bool(connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal")


def upgrade(connection: Connection, target: str = VERSIONS[-1]) -> None:
    from alembic import command  # Slow to load, and rarely needed.
    from alembic.config import Config

    was = version(connection)
    config = Config()
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    config.attributes.update(connection=connection, version_table=VERSION_TABLE)
    with _ALEMBIC, server.as_owner(connection):
        command.upgrade(config, target)
        if target == VERSIONS[-1] and was not in (None, target):
            renew_derived(connection)


def examine(database: Database) -> str | None:
    """The schema version of a database that may be opened. Changes nothing."""
    size = database.path.stat().st_size if database.path and database.path.is_file() else 0
    if database.path and 0 < size < 512 and not database.path.with_name(f"{database.path.name}-journal").exists():
        raise damaged()  # SQLite would take a file of a few bytes for an empty database.
    with database.read() as connection:
        current = version(connection)
        if current is None and on_server(connection):
            server.require_empty(connection)
            server.require_utf8(connection)
        if current and size <= CHECKED_ON_OPENING and not is_sound(connection):
            raise damaged()
    return current


def _require_administrator(database: Database) -> None:
    with database.read() as connection:
        if on_server(connection) and Role.ADMINISTRATOR not in server.identity(connection)[1]:
            raise Refusal(_("This register is from an older version. An administrator must open it first."))


def prepare(database: Database, before_migration: Callable[[], object]) -> bool:
    """Bring the schema up to date, all or nothing. True if the database was empty."""
    if database.path and not database.path.exists():
        with suppress(OSError):  # SQLite names the cause. It gives the files beside this one the same mode.
            database.path.touch(paths.private(0o666, database.path.parent))
    current = examine(database)
    if current != VERSIONS[-1]:
        if current:
            _require_administrator(database)
            before_migration()
        with database.migration() as connection:
            if version(connection) != VERSIONS[-1]:
                upgrade(connection)
    if database.path:
        # WAL lets readers and a writer work at once, but is unsafe on a network share.
        mode = "delete" if on_network_share(database.path) else "wal"
        with suppress(Unavailable):
            database.set_journal(mode)
    return current is None
