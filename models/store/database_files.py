"""Tells a database from other files without harming it.

On Linux and macOS, closing any handle on a SQLite file drops the process's locks on it. Only SQLite's own handles
are safe, so SQLite does the looking.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

_HEADER_BYTES = 100
_SIDE_FILES = ("-wal", "-shm", "-journal")


def _is_sqlite(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size < _HEADER_BYTES:
        return False
    try:
        with closing(sqlite3.connect(f"file:{quote(bytes(path), safe='')}?mode=ro&immutable=1", uri=True)) as probe:
            probe.execute("PRAGMA schema_version")
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_CORRUPT
    return True


def is_database(path: Path) -> bool:
    """Whether it is a SQLite file, a damaged one included, or has a name that SQLite uses beside one."""
    path = path.resolve()
    owners = (Path(str(path).removesuffix(suffix)) for suffix in _SIDE_FILES if path.name.endswith(suffix))
    return any(map(_is_sqlite, (*owners, path)))  # In this order: not even SQLite may open a side file by itself.
