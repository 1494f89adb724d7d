"""All that a site holds, read without the program's help."""

import hashlib
import shutil
import sqlite3
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from scripts.soak.sites import ServerSite, Site

Row = dict[str, Any]
Tables = dict[str, list[Row]]
SCHEMA = "(schema)"
UNREADABLE = "(unreadable)"

_SERVER_SCHEMA = """
SELECT concat_ws(' ', relname, relkind, relowner, relacl, relrowsecurity) AS line
  FROM pg_class WHERE relnamespace = 'public'::regnamespace
UNION ALL SELECT concat_ws(' ', relname, attname, atttypid, attnotnull, attacl)
  FROM pg_attribute JOIN pg_class ON oid = attrelid WHERE relnamespace = 'public'::regnamespace AND attnum > 0
UNION ALL SELECT concat_ws(' ', conname, contype, convalidated)
  FROM pg_constraint WHERE connamespace = 'public'::regnamespace
UNION ALL SELECT concat_ws(' ', tgrelid::regclass, tgname, tgenabled) FROM pg_trigger WHERE NOT tgisinternal
UNION ALL SELECT concat_ws(' ', polrelid::regclass, polname, polroles) FROM pg_policy
"""


class State(NamedTuple):
    tables: Tables
    files: dict[str, str]
    """The digest of each finished file for billing or the post, by its name."""


def _tables(execute: Callable[[str], Any], names: str, schema: str) -> Tables:
    def rows(query: str) -> list[Row]:
        cursor = execute(query)
        columns = [described[0] for described in cursor.description]
        return [dict(zip(columns, row, strict=True)) for row in sorted(cursor.fetchall(), key=repr)]

    held = [name for (name,) in execute(names).fetchall()]
    return {name: rows(f'SELECT * FROM "{name}"') for name in held} | {SCHEMA: rows(schema)}


def _sorted_lines(sql: str | None) -> str:
    """Alembic writes a table's constraints in no fixed order."""
    return "\n".join(sorted(line.strip(", \t") for line in (sql or "").splitlines()))


def of_file(path: Path) -> Tables:
    """Read from a copy, so that the program is the first to meet a journal that was left behind."""
    with tempfile.TemporaryDirectory() as scratch:
        for suffix in ("", "-wal", "-journal"):
            if Path(f"{path}{suffix}").exists():
                shutil.copyfile(f"{path}{suffix}", Path(scratch, f"copy{suffix}"))
        try:
            with closing(sqlite3.connect(Path(scratch, "copy"))) as connection:
                if connection.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
                    raise sqlite3.DatabaseError
                connection.create_function("sorted_lines", 1, _sorted_lines)
                names = "SELECT name FROM sqlite_master WHERE type = 'table'"
                return _tables(connection.execute, names, "SELECT name, sorted_lines(sql) FROM sqlite_master")
        except sqlite3.DatabaseError:
            return {UNREADABLE: [{"digest": _digest(path)}]}


def _digest(path: Path) -> str:
    """A workbook's properties hold the time of day, and are left out."""
    if path.suffix == ".xlsx" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as book:
            data = b"".join(book.read(name) for name in sorted(book.namelist()) if name != "docProps/core.xml")
    else:
        data = path.read_bytes()
    return hashlib.sha256(data).hexdigest()


def is_unfinished(path: Path) -> bool:
    """Only a name such as `.3fa9c2.part` tells a person, or a program that watches a folder, to leave it alone."""
    return path.name.startswith(".") and path.suffix == ".part"


def _finished(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if path.is_file() and not is_unfinished(path)]


def read(site: Site) -> State:
    if isinstance(site, ServerSite):
        with site.connect() as connection:
            names = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
            tables = _tables(connection.execute, names, _SERVER_SCHEMA)
    else:
        tables = of_file(Path(site.location))
    return State(tables, {path.name: _digest(path) for path in _finished(site.out.iterdir())})


def own_copies(site: Site) -> dict[str, Tables]:
    """The backups that the program took by itself."""
    paths = [*site.folder.rglob("daily-*.sqlite"), *site.folder.rglob("before-*.sqlite")]
    return {path.name: of_file(path) for path in paths}
