"""The files in a register's backup folder: writing one, listing them and rotating them."""

import hashlib
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from models import paths
from models.errors import Progress, Refusal
from models.results.backups import Copy
from models.rules.calendar import local
from models.store import integrity
from models.store.database import Database
from resources.i18n import _
from services import files
from services.register import snapshots

UNSOUND = "failed-check.sqlite"
_NAME = re.compile(r"auto-(?P<day>\d{4}-\d\d-\d\d)-\d{6}\.sqlite")
_TURN = ".working"
_SCRATCH = "sending-"
_ABANDONED_SECONDS = 3600
_BLOCK = 2**20


def _is_abandoned(path: Path) -> bool:
    return abs(time.time() - path.stat().st_mtime) > _ABANDONED_SECONDS


def _clear_leftovers(leftovers: Iterable[Path]) -> None:
    """What a killed program left holds personal data, and no rotation would reach it."""
    for path in leftovers:
        with suppress(OSError):
            if _is_abandoned(path):
                shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def turn(folder: Path) -> Iterator[bool]:
    """False while another window is writing a copy. It only saves work: two at once do no harm."""
    _clear_leftovers([marker := folder / _TURN])
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        yield False
        return
    try:
        yield True
    finally:
        with suppress(OSError):
            marker.unlink()


def _blocks(path: Path, progress: Progress) -> Iterator[bytes]:
    size = path.stat().st_size
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            progress(file.tell(), size)
            yield block


def _digest(path: Path, progress: Progress) -> bytes:
    digest = hashlib.sha256()
    for block in _blocks(path, progress):
        digest.update(block)
    return digest.digest()


def _send(source: Path, target: Path, progress: Progress) -> None:
    with files.staged() as stage:
        temporary = stage(target, replace=True)
        with temporary.open("wb") as file:
            file.writelines(_blocks(source, progress))
        stage.sync()
        if _digest(temporary, progress) != _digest(source, progress):
            raise Refusal(_("The copy differs from the original, so it was discarded."))


def write(database: Database, folder: Path, now: int, progress: Progress) -> Path:
    """It is made and checked on this computer, since SQLite cannot be trusted to write on a share."""
    paths.make_private(folder)
    near = files.folder(snapshots.folder(database))
    _clear_leftovers([*near.glob(f"{_SCRATCH}*"), *folder.glob(".????????????.part")])
    with tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=near, ignore_cleanup_errors=True) as scratch:
        made = snapshots.take(database, Path(scratch, "copy.sqlite"), progress)
        with closing(Database(made)) as copy, copy.read() as connection:
            problems = integrity.inspect(connection, progress).problems
        target = folder / (UNSOUND if problems else f"auto-{local(now):%Y-%m-%d-%H%M%S}.sqlite")
        _send(made, target, progress)
    if problems:  # A restore would refuse it, so it displaces no good one; but it is better than nothing.
        advice = _("The register fails its check, so its copy is kept apart, as {name}.", name=UNSOUND)
        raise Refusal(" ".join((advice, *problems[:3])))
    with suppress(OSError):
        (folder / UNSOUND).unlink()
    return target


def rotate(newest: Path) -> None:
    """Keep the first and the last copy of each recent day, and the first of each recent month.

    Only what is older than `newest`, which has just been verified, can go.
    """
    by_day: dict[str, list[str]] = {}
    for name in sorted(os.listdir(newest.parent)):
        if (found := _NAME.fullmatch(name)) and name <= newest.name:
            by_day.setdefault(found["day"], []).append(name)
    days = list(by_day)
    first_days = {day[:7]: day for day in reversed(days)}
    kept = {by_day[day][end] for day in days[-snapshots.KEPT_DAYS :] for end in (0, -1)}
    kept |= {by_day[day][0] for day in list(first_days.values())[: snapshots.KEPT_MONTHS]}
    for name in {name for names in by_day.values() for name in names} - kept:
        with suppress(OSError):  # It may be open for a restore; the next rotation takes it.
            newest.with_name(name).unlink()


def in_folder(folder: Path) -> list[Copy]:
    """Those that a restore may accept."""
    found = []
    for path in folder.glob("*.sqlite"):
        with suppress(OSError):
            if path.name != UNSOUND and not path.name.startswith("damaged-"):
                about = path.stat()
                found.append(Copy(path, about.st_mtime_ns // 1_000_000, about.st_size))
    return found
