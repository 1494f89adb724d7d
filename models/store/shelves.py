"""Results that one computer keeps for one register: a small SQLite file for each, outside the register.

Any file can be deleted at any time. One that is damaged, busy or cannot be written gives way to memory.
"""

import io
import pickle
import sqlite3
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from models.errors import Progress

T = TypeVar("T")
_WAIT_SECONDS = 2
_VALUE_MODULES = ("models.results.", "models.rules.", "models.store.changes", "models.store.history")


class _Unusable(Exception):
    pass


class _ValueReader(pickle.Unpickler):
    """Makes only plain values, dates and the project's records, so a file cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        if "." not in name and (module.startswith(_VALUE_MODULES) or (module, name) == ("datetime", "date")):
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name}")


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError, pickle.UnpicklingError) as error:
        raise _Unusable from error


class Shelf:
    """Values by key. With no path it is in memory."""

    def __init__(self, path: Path | None = None) -> None:
        self._read: dict[str, tuple[bytes, Any]] = {}
        with _guarded():
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._file = sqlite3.connect(
                path or ":memory:", timeout=_WAIT_SECONDS, isolation_level=None, check_same_thread=False
            )
        try:
            self._run("PRAGMA journal_mode = wal")
            self._run("PRAGMA synchronous = NORMAL")
            self._run("PRAGMA secure_delete = ON")  # A cause may have named a customer who is now anonymised.
            self._run("CREATE TABLE IF NOT EXISTS kept (key TEXT PRIMARY KEY, checksum INTEGER, data BLOB)")
        except _Unusable:
            self.close()
            raise

    def _run(self, statement: str, *values: object) -> list[Any]:
        with _guarded():
            return self._file.execute(statement, values).fetchall()

    def get(self, key: str, *, often: bool = False) -> Any:
        """None if there is none. A value read `often` is the same object while it stays, so it must not be changed."""
        for checksum, data in self._run("SELECT checksum, data FROM kept WHERE key = ?", key):
            if often and key in self._read and self._read[key][0] == data:
                return self._read[key][1]
            if not isinstance(data, bytes) or zlib.crc32(data) != checksum:
                raise _Unusable
            with _guarded():
                value = _ValueReader(io.BytesIO(data)).load()
            if often:
                self._read[key] = data, value
            return value
        return None

    def put(self, key: str, value: object, *, often: bool = False) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        self._run("INSERT OR REPLACE INTO kept VALUES (?, ?, ?)", key, zlib.crc32(data), data)
        if often:
            self._read[key] = data, value

    def keys(self, prefix: str) -> list[str]:
        return [key for (key,) in self._run("SELECT key FROM kept") if key.startswith(prefix)]

    def clear(self) -> None:
        self._run("DELETE FROM kept")

    def all_or_nothing(self, work: Callable[["Shelf"], T]) -> T:
        self._run("BEGIN IMMEDIATE")
        try:
            result = work(self)
            self._run("COMMIT")
            return result
        finally:
            with suppress(sqlite3.Error):
                self._file.rollback()

    def close(self) -> None:
        with suppress(sqlite3.Error):
            self._file.close()


class Shelves:
    """By name. Threads take turns at each."""

    def __init__(self) -> None:
        self._open: dict[str, Shelf] = {}
        self._turns: dict[str, threading.Lock] = {}
        self._closed = False

    @contextmanager
    def turn(self, name: str, progress: Progress) -> Iterator[None]:
        """The wait can be cancelled."""
        lock = self._turns.setdefault(name, threading.Lock())
        while not lock.acquire(timeout=0.1):
            progress(0, 0)
        try:
            yield
        finally:
            lock.release()
            if self._closed:
                self.close()

    def names(self, folder: Path | None) -> set[str]:
        return {*list(self._open), *(each.stem for each in (folder.glob("*.kept") if folder else ()))}

    def use(self, name: str, folder: Path | None, work: Callable[[Shelf], T], progress: Progress) -> T:
        """With no `folder`, a shelf that is not yet open stays in memory."""
        with self.turn(name, progress):
            try:
                if name not in self._open:
                    self._open[name] = Shelf(folder / f"{name}.kept" if folder else None)
                return self._open[name].all_or_nothing(work)
            except _Unusable as error:
                if name in self._open:
                    self._open.pop(name).close()
                if folder and getattr(error.__cause__, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                    _remove(folder / f"{name}.kept")
            self._open[name] = Shelf()
            return self._open[name].all_or_nothing(work)

    def close(self) -> None:
        """One that is in use is closed when its work ends."""
        self._closed = True
        for name, lock in list(self._turns.items()):
            if lock.acquire(blocking=False):
                if name in self._open:
                    self._open.pop(name).close()
                lock.release()


def _remove(path: Path) -> None:
    for suffix in ("-wal", "-shm", ""):
        with suppress(OSError):
            Path(f"{path}{suffix}").unlink()
