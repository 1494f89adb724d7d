"""The folder that the administrator chose for automatic backups.

The register gets a folder of its own inside the chosen one, made only at the choice. So a disk that is not connected,
or the same path on another computer, is never taken for it.
"""

import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import TypeVar

from models.errors import Cancelled, Progress, Refusal, Unavailable, no_progress
from models.roles import Role
from models.rules.records import Setting
from models.store import facts as stored_facts
from models.store import identity
from models.store.database import Connection
from models.store.faults import of_file
from resources.i18n import _
from services import files
from services.register import settings
from services.register.change import Change
from services.register.register import Register
from services.register.settings import BACKUP_FOLDER, BACKUP_KEYS, BACKUP_OWNER

# Work on a folder that may stop answering. The system cannot interrupt such a call, so it is left behind.


T = TypeVar("T")
_POLL_SECONDS = 0.1
_TIDYING = 1
"""Seconds that abandoned work is given to remove its temporary files."""


def run_with_timeout(seconds: float, folder: object, work: Callable[[Progress], T], progress: Progress) -> T:
    """Gives up when `work` has reported nothing for `seconds`. It can be cancelled even while `work` hangs."""
    outcome: Future[T] = Future()
    abandoned = threading.Event()
    heard, fraction = time.monotonic(), (0, 0)

    def report(done: int, total: int) -> None:
        nonlocal heard, fraction
        if abandoned.is_set():
            raise Cancelled
        heard, fraction = time.monotonic(), (done, total)

    def run() -> None:
        try:
            outcome.set_result(work(report))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="folder", daemon=True).start()
    try:
        while not wait([outcome], _POLL_SECONDS).done:
            progress(*fraction)
            if time.monotonic() - heard > seconds:
                raise Unavailable(_("The folder “{path}” does not answer.", path=folder))
    finally:
        abandoned.set()
        wait([outcome], _TIDYING)
    return outcome.result()


# The folder that the administrator chose for automatic backups.


ANSWER_SECONDS = 30


def _stored(connection: Connection) -> dict[str, str]:
    return {setting.key: setting.value for setting in stored_facts.having(connection, Setting, "key", BACKUP_KEYS)}


def own_and_inherited(register: Register, connection: Connection) -> tuple[str, str]:
    """At most one is not empty. A copy of a register must not write among the original's backups, or rotate them."""
    values = _stored(connection)
    folder = values.get(BACKUP_FOLDER, "")
    if folder and values.get(BACKUP_OWNER) == identity.place(register.database, connection):
        return folder, ""
    return "", folder


def chosen(register: Register) -> str:
    with register.read() as connection:
        return own_and_inherited(register, connection)[0]


def reach(folder: str, progress: Progress) -> Path:
    def look(_progress: Progress) -> bool:
        try:
            return Path(folder).is_absolute() and Path(folder).is_dir()
        except OSError:
            return False

    if not run_with_timeout(ANSWER_SECONDS, folder, look, progress):
        raise Unavailable(
            _("The folder “{path}” cannot be reached. Connect its disk, or choose the folder again.", path=folder)
        )
    return Path(folder)


def _make(folder: Path) -> None:
    probe = files.write(files.folder(folder) / f".{secrets.token_hex(6)}.part", b"Bonifikata")
    try:
        probe.unlink()
    except OSError as error:
        raise of_file(error, folder) from None


def _save(register: Register, folder: str) -> None:
    with register.write(Role.ADMINISTRATOR) as change:
        settings.put(change, BACKUP_FOLDER, folder)
        settings.put(change, BACKUP_OWNER, identity.place(register.database, change.connection))


def choose(register: Register, parent: Path, progress: Progress = no_progress) -> Path:
    """Gives the register's own folder. Its name stays, so disks that are swapped in turn can each be chosen once."""
    register.require(Role.ADMINISTRATOR)
    parent = parent.expanduser().absolute()
    name = Path(chosen(register).replace("\\", "/")).name or f"bonifikata-{secrets.token_hex(4)}"
    reach(str(parent), progress)
    folder = parent if parent.name == name else parent / name
    run_with_timeout(ANSWER_SECONDS, folder, lambda _progress: _make(folder), progress)
    _save(register, str(folder))
    return folder


def give_up(register: Register) -> None:
    """The copies stay where they are."""
    _save(register, "")


def keep_through_restore(present: Connection, change: Change) -> None:
    """`change` is on the backup's copy, which may name a folder that has been given up since."""
    for key, value in _stored(present).items():
        settings.put(change, key, value)


def follow_move(original: Register, target: Register) -> None:
    """The server's copies go beside the file's. If that fails, the dashboard asks for a folder."""
    if folder := chosen(original):
        try:
            choose(target, Path(folder).parent)
        except Refusal:
            return
