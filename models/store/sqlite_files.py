"""Connections to a SQLite file, with locks that hold whatever else the process does to that file.

SQLite's POSIX locks belong to the process, and closing any handle on the file drops them all; a file dialog does
that. So on Linux each connection repeats them as open file description locks, which belong to a handle of its own:

- a connection in WAL mode holds the two locks that keep others from deleting or resetting the log;
- it joins and leaves the log holding `_DOOR`, since the last to leave deletes it;
- a writer holds `_TURN`;
- a reader shares `_PAGES`, and whoever changes the main file holds it alone.

Windows locks belong to a handle already.
"""

import errno
import os
import sqlite3
import struct
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote

from models.errors import Unavailable
from models.store.faults import locked

# Connections to a SQLite file, with locks that hold whatever else the process does to that file.


if sys.platform == "linux":
    import fcntl

LOG_BYTES = 4 * 2**20
"""A longer write-ahead log is copied into the main file."""
_POLL_SECONDS = 0.005
_CHECKPOINT_SECONDS = 60
"""The least that a reader or a newcomer waits, since copying the log of a large import is slow."""
_Kind = Literal["shared", "alone", "free"]


class _Bytes(NamedTuple):
    start: int
    length: int


# The first two are SQLite's own. The others lie in its lock page, which never holds data, after the bytes it uses.
_FILE_IN_USE = _Bytes(2**30 + 2, 510)
_INDEX_IN_USE = _Bytes(128, 1)
_TURN = _Bytes(2**30 + 512, 1)
_PAGES = _Bytes(2**30 + 513, 1)
_DOOR = _Bytes(2**30 + 514, 1)

_bookkeeping = threading.RLock()
_users: Counter[tuple[int, int]] = Counter()
_spare: dict[tuple[int, int], list[int]] = {}
"""By device and inode. A handle is closed only with the file's last one, or it would drop SQLite's locks itself."""


class _Handle:
    """It locks nothing outside Linux, or where the file system has no such locks."""

    def __init__(self, path: str) -> None:
        self._descriptor: int | None = None
        if sys.platform == "linux":
            with _bookkeeping, suppress(OSError):
                status = os.stat(path)
                self._file = (status.st_dev, status.st_ino)
                spare = _spare.get(self._file)
                mode = os.O_RDWR if os.access(path, os.W_OK) else os.O_RDONLY
                self._descriptor = spare.pop() if spare else os.open(path, mode)
                _users[self._file] += 1

    def lock(self, kind: _Kind, where: _Bytes) -> bool:
        """False if another holds it."""
        if sys.platform == "linux" and self._descriptor is not None:
            code = {"shared": fcntl.F_RDLCK, "alone": fcntl.F_WRLCK, "free": fcntl.F_UNLCK}[kind]
            try:
                fcntl.fcntl(self._descriptor, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", code, os.SEEK_SET, *where, 0))
            except OSError as error:
                return error.errno not in (errno.EAGAIN, errno.EACCES)
        return True

    @contextmanager
    def holding(self, kind: _Kind, where: _Bytes, wait: float) -> Iterator[None]:
        deadline = time.monotonic() + wait
        while not self.lock(kind, where):
            if time.monotonic() >= deadline:
                raise locked()
            time.sleep(_POLL_SECONDS)
        try:
            yield
        finally:
            self.lock("free", where)

    def close(self) -> None:
        if self._descriptor is None:
            return
        self.lock("free", _Bytes(0, 0))
        with _bookkeeping:
            _spare.setdefault(self._file, []).append(self._descriptor)
            self._descriptor = None
            _users[self._file] -= 1
            if not _users[self._file]:
                del _users[self._file]
                for descriptor in _spare.pop(self._file):
                    os.close(descriptor)

    __del__ = close


class FileConnection(sqlite3.Connection):
    """Every transaction on it goes inside `reading` or `writing`."""

    def __init__(self, path: str | Path, timeout: float, **_ignored: object) -> None:
        super().__init__(path, timeout=timeout, isolation_level=None, check_same_thread=False)
        self._path = os.path.realpath(path) if sys.platform == "linux" else os.fspath(path)
        self._wait = timeout
        self._file = _Handle(self._path)
        self._index: _Handle | None = None
        self.execute("PRAGMA wal_autocheckpoint = 0")

    def _at_door(self) -> AbstractContextManager[None]:
        return self._file.holding("alone", _DOOR, max(self._wait, _CHECKPOINT_SECONDS))

    def keeps_log(self) -> bool:
        """Whether it is in WAL mode. From then on, no other program takes itself for the file's only user."""
        if self._index is None:
            with self._at_door():
                self.execute("PRAGMA schema_version").fetchall()  # A read finds a log that another has begun.
                if self.execute("PRAGMA journal_mode").fetchall() == [("wal",)]:
                    self._index = _Handle(f"{self._path}-shm")
                    self._index.lock("shared", _INDEX_IN_USE)
                    self._file.lock("shared", _FILE_IN_USE)
                    self.execute(f"PRAGMA journal_size_limit = {LOG_BYTES}")
        return self._index is not None

    def leave_log(self) -> None:
        """Its own locks would keep SQLite from folding the log into the file."""
        self._file.lock("free", _FILE_IN_USE)
        if self._index:
            self._index.close()
            self._index = None

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._file.holding("shared", _PAGES, max(self._wait, _CHECKPOINT_SECONDS)):
            self.keeps_log()
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._file.holding("alone", _TURN, self._wait):
            try:
                yield
            finally:
                with suppress(sqlite3.Error):
                    self.rollback()  # Of what failed, before the next writer's turn.

    def without_readers(self) -> AbstractContextManager[None]:
        """For a writer who changes the main file."""
        return self._file.holding("alone", _PAGES, self._wait)

    def checkpoint(self) -> None:
        """For a writer who has committed. It is left to a later one while anybody reads, or if it fails.

        SQLite before 3.51.3 can lose writes made during a checkpoint, so a second connection keeps writers out.
        """
        with suppress(OSError, sqlite3.Error):
            if os.path.getsize(f"{self._path}-wal") > LOG_BYTES and self._file.lock("alone", _PAGES):
                try:
                    with closing(FileConnection(self._path, timeout=0)) as blocker:
                        blocker.execute("BEGIN IMMEDIATE")
                        self.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
                finally:
                    self._file.lock("free", _PAGES)

    def close(self) -> None:
        with ExitStack() as stack:
            stack.callback(self._file.close)
            with suppress(Unavailable):
                stack.enter_context(self._at_door())
            self.leave_log()
            super().close()


# Tells a database from other files without harming it.
# On Linux and macOS, closing any handle on a SQLite file drops the process's locks on it. Only SQLite's own handles
# are safe, so SQLite does the looking.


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
