"""The daily backup to the chosen folder. Its results go to the history, which every role may add to and read."""

import hashlib
import os
import platform
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from models import paths
from models.errors import Progress, Refusal, no_progress
from models.results.administration import BackupState, Copy, FailedBackup, GoodBackup
from models.results.history import HistoryEntry, Image
from models.rules.calendar import day_of, local
from models.rules.records import Setting
from models.store import copying, history, identity
from models.store import facts as stored_facts
from models.store.database import Database
from models.store.faults import of_file
from resources.i18n import _
from services import files
from services.administration import backup_folder
from services.register import continuity, snapshots
from services.register.register import Register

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
def folder_turn(folder: Path) -> Iterator[bool]:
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


def write_copy(database: Database, folder: Path, now: int, progress: Progress) -> Path:
    """It is made and checked on this computer, since SQLite cannot be trusted to write on a share."""
    paths.make_private(folder)
    near = files.folder(snapshots.folder(database))
    _clear_leftovers([*near.glob(f"{_SCRATCH}*"), *folder.glob(".????????????.part")])
    with tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=near, ignore_cleanup_errors=True) as scratch:
        made = snapshots.take(database, Path(scratch, "copy.sqlite"), progress)
        with closing(Database(made)) as copy, copy.read() as connection:
            problems = copying.inspect(connection, progress).problems
        target = folder / (UNSOUND if problems else f"auto-{local(now):%Y-%m-%d-%H%M%S}.sqlite")
        _send(made, target, progress)
    if problems:  # A restore would refuse it, so it displaces no good one; but it is better than nothing.
        advice = _("The register fails its check, so its copy is kept apart, as {name}.", name=UNSOUND)
        raise Refusal(" ".join((advice, *problems[:3])))
    with suppress(OSError):
        (folder / UNSOUND).unlink()
    return target


def rotate_copies(newest: Path) -> None:
    """Keep the first and the last copy of each recent day, and the first of each recent month.

    Only what is older than `newest`, which has just been verified, can go.
    """
    by_day: dict[str, list[str]] = {}
    for name in sorted(os.listdir(newest.parent)):
        if (match := _NAME.fullmatch(name)) and name <= newest.name:
            by_day.setdefault(match["day"], []).append(name)
    days = list(by_day)
    first_days = {day[:7]: day for day in reversed(days)}
    kept = {by_day[day][end] for day in days[-snapshots.KEPT_DAYS :] for end in (0, -1)}
    kept |= {by_day[day][0] for day in list(first_days.values())[: snapshots.KEPT_MONTHS]}
    for name in {name for names in by_day.values() for name in names} - kept:
        with suppress(OSError):  # It may be open for a restore; the next rotation takes it.
            newest.with_name(name).unlink()


def copies_in_folder(folder: Path) -> list[Copy]:
    """Those that a restore may accept."""
    copies = []
    for path in folder.glob("*.sqlite"):
        with suppress(OSError):
            if path.name != UNSOUND and not path.name.startswith("damaged-"):
                about = path.stat()
                copies.append(Copy(path, about.st_mtime_ns // 1_000_000, about.st_size))
    return copies


SILENT_SECONDS = 900
"""How long a copy may make no progress. Checking a large file is one step."""
_GOOD, _FAILED = "backed_up", "backup_failed"


def _time(entry: HistoryEntry) -> int:
    """When the work began, which is the age of what the copy holds."""
    return int(datetime.fromisoformat(entry.after["begun"]).timestamp()) * 1000


def state(register: Register) -> BackupState:
    """It touches no folder, so it never waits for one."""
    with register.read() as connection:
        folder, inherited = backup_folder.own_and_inherited(register, connection)
        is_demo = any(setting.value for setting in stored_facts.having(connection, Setting, "key", ["demo"]))
        latest = (history.latest(connection, history.BACKUP, action) for action in (_GOOD, _FAILED))
        good, failed = (entry if entry and entry.after["folder"] == folder else None for entry in latest)
    backup_state = BackupState(register.clock(), register.on_server, folder, inherited, is_demo=is_demo)
    if good:
        after = good.after
        backup_state = backup_state._replace(
            good=GoodBackup(after["files"], _time(good), after["computer"], after["own_disk"])
        )
    if failed and not (good and good.id > failed.id):
        backup_state = backup_state._replace(
            failed=FailedBackup(failed.after["fault"], _time(failed), failed.after["computer"])
        )
    return backup_state


def _is_due(backups: BackupState) -> bool:
    return bool(backups.folder) and not (backups.good and day_of(backups.good.at) == day_of(backups.now))


def _record(register: Register, backups: BackupState, action: str, details: Image) -> None:
    begun = local(backups.now).isoformat(" ", "seconds")
    with register.write(None) as change:
        after = {"folder": backups.folder, **details, "computer": platform.node(), "begun": begun}
        change.log(action, history.BACKUP, 0, after=after)


def _record_failure(register: Register, backups: BackupState, cause: str) -> None:
    """One entry a day is enough for a fault that lasts, however many windows meet it."""
    known = state(register).failed
    if not known or (known.cause, day_of(known.at)) != (cause, day_of(backups.now)):
        _record(register, backups, _FAILED, {"fault": cause})


def _back_up(register: Register, backups: BackupState, only_if_due: bool, progress: Progress) -> Path | None:
    folder = backup_folder.reach(backups.folder, progress)

    def work(report: Progress) -> Path | None:
        try:
            with folder_turn(folder) as is_free:
                if only_if_due and not (is_free and _is_due(state(register))):
                    return None
                written = write_copy(register.database, folder, backups.now, report)
                rotate_copies(written)
                details = {"files": written.name, "own_disk": identity.shares_disk(register.database, folder)}
                try:
                    _record(register, backups, _GOOD, details)
                except Refusal as refusal:
                    text = _("The copy {path} is good, but the register could not record it.", path=written)
                    raise Refusal(f"{text} {refusal}") from None
                return written
        except OSError as error:
            raise of_file(error, folder) from None

    return backup_folder.run_with_timeout(SILENT_SECONDS, folder, work, progress)


def run(register: Register, progress: Progress = no_progress, *, only_if_due: bool = False) -> Path | None:
    """None if it was not due, or another window is at it. A failure is recorded, and raised."""
    with register.read() as connection:
        continuity.require_not_moved(connection)
    backup_state = state(register)
    if only_if_due and not _is_due(backup_state):
        return None
    if not backup_state.folder:
        raise Refusal(_("No folder is chosen for automatic backups."))
    try:
        return _back_up(register, backup_state, only_if_due, progress)
    except Refusal as refusal:
        with suppress(Refusal):  # The register itself may be what failed.
            _record_failure(register, backup_state, str(refusal))
        raise


def copies(register: Register, progress: Progress = no_progress) -> tuple[list[Copy], str]:
    """Those in the chosen folder and beside the register, the latest first; and why the former are missing."""
    beside = copies_in_folder(snapshots.folder(register.database))
    problem = ""
    if chosen := backup_folder.chosen(register):
        try:
            folder = backup_folder.reach(chosen, progress)
            beside += backup_folder.run_with_timeout(
                backup_folder.ANSWER_SECONDS, folder, lambda _report: copies_in_folder(folder), progress
            )
        except Refusal as refusal:
            problem = str(refusal)
    return sorted(beside, key=lambda copy: (copy.at, copy.path.name), reverse=True), problem


def folders_with_copies(register: Register) -> list[str]:
    """Every folder in which the program is known to have kept copies, former ones too."""
    with register.read() as connection:
        used = [entry.after["folder"] for entry in history.of_action(connection, history.BACKUP, _GOOD)]
        named = backup_folder.own_and_inherited(register, connection)
    return list(dict.fromkeys(filter(None, (str(snapshots.folder(register.database)), *used, *named))))
