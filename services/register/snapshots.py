"""Verified copies of a register. A copy is always one SQLite file, whichever database it came from."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date
from pathlib import Path

from models import paths
from models.errors import Progress, Refusal, no_progress
from models.rules.calendar import local
from models.store import copying, history, identity, numbering, points, schema
from models.store.database import Connection, Database
from models.store.faults import damaged
from models.store.sqlite_files import is_database
from resources.i18n import _
from services import files
from services.register import preferences

KEPT_DAYS = 14
KEPT_MONTHS = 12


def folder(database: Database) -> Path:
    if database.path:
        return paths.reachable(database.path.with_name(f"{database.path.name}.backups"))
    return preferences.home() / "backups" / files.safe_name(database.engine.url.database or "", "")


def replace_all(source: Connection, target: Connection, progress: Progress) -> None:
    copying.copy(source, target, progress)
    if copying.digests(source) != copying.digests(target):
        raise Refusal(_("The copy differs from the original, so it was discarded."))


def take(database: Database, target: Path, progress: Progress = no_progress) -> Path:
    """It replaces whatever is at `target`."""
    with files.staged() as stage:
        temporary = stage(target, replace=is_database(target))
        with closing(Database(temporary)) as copy:
            if database.path:
                copying.copy_file(database.path, temporary, progress, standalone=True)
            with copy.migration() as connection:
                if not database.path:
                    schema.upgrade(connection)
                    with database.read() as source:
                        replace_all(source, connection, progress)
                identity.set_backup(connection, True)
                if not schema.is_sound(connection):
                    raise damaged()
    return target


class TrialCopies:
    """Private copies on which a change can be tried and rolled back, so that the register's writers need not wait.

    A dialog tries many in turn, so the last copy is kept until the facts change or `discard` is called.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._idle: deque[tuple[history.Revision, ExitStack, Path]] = deque()

    def _fill(self, path: Path, progress: Progress) -> None:
        if self._database.path:
            copying.copy_file(self._database.path, path, progress, standalone=False)
        with closing(Database(path)) as copy:
            if not self._database.path:
                with copy.migration() as connection, self._database.read() as source:
                    schema.upgrade(connection)
                    copying.copy(source, connection, progress, with_documents=False)
            copy.set_journal("wal")  # Or a large change would stay in memory.

    @contextmanager
    def one(self, progress: Progress) -> Iterator[Database]:
        with self._database.read() as connection:
            revision = history.revision_of_facts(connection)
        try:
            copied, cleanup, path = self._idle.pop()
        except IndexError:
            copied, cleanup = None, ExitStack()
        with cleanup:
            if copied != revision or not path.exists():
                cleanup.close()
                path = Path(cleanup.enter_context(paths.scratch_folder()), "trial.sqlite")
                self._fill(path, progress)
            with closing(Database(path)) as copy:
                yield copy
            self.discard()
            self._idle.append((revision, cleanup.pop_all(), path))

    def discard(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop()[1].close()


def before(database: Database, event: str, now: int) -> Path:
    """These are never rotated away."""
    name = f"before-{event}-{local(now):%Y-%m-%d-%H%M%S}-{os.urandom(2).hex()}.sqlite"
    return take(database, files.folder(folder(database)) / name)


def daily(database: Database, today: date) -> None:
    """Keep the last days' copies, and the first of each of the last months."""
    place = folder(database)
    if (target := place / f"daily-{today}.sqlite").exists():
        return
    with database.read() as connection:
        if numbering.block(connection) == numbering.MOVED:
            return
    take(database, files.folder(place) / target.name)
    copies = sorted(place.glob("daily-????-??-??.sqlite"))
    monthly = {path.name[:13]: path for path in reversed(copies)}
    for old in set(copies[:-KEPT_DAYS]) - set(list(monthly.values())[:KEPT_MONTHS]):
        with suppress(OSError):
            old.unlink()


def has_any(database: Database) -> bool:
    return any(folder(database).glob("*.sqlite"))


def identities(database: Database) -> set[str]:
    """Of the registers whose readable daily copies lie in its folder."""
    known = set()
    for path in folder(database).glob("daily-*.sqlite"):
        with suppress(Refusal), closing(Database(path)) as copy, copy.read() as connection:
            known.add(identity.of(connection) if schema.version(connection) else "")
    return known - {""}


def has_any_with_points(database: Database) -> bool:
    """One that cannot be read may have had some."""
    for path in sorted(folder(database).glob("*.sqlite"), reverse=True):
        try:
            with closing(Database(path)) as copy, copy.read() as connection:
                if points.highest_id(connection):
                    return True
        except Refusal:
            return True
    return False
