"""The daily backup to the chosen folder. Its results go to the history, which every role may add to and read."""

import platform
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from models.errors import Progress, Refusal, no_progress
from models.results.backups import BackupState, Copy, FailedBackup, GoodBackup
from models.results.history import HistoryEntry, Image
from models.rules.calendar import day_of, local
from models.rules.records import Setting
from models.store import facts as stored_facts
from models.store import history, whereabouts
from models.store.faults import of_file
from resources.i18n import _
from services.administration import backup_copies, backup_folder, patience
from services.register import continuity, snapshots
from services.register.register import Register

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
        is_demo = any(each.value for each in stored_facts.having(connection, Setting, "key", ["demo"]))
        latest = (history.latest(connection, history.BACKUP, action) for action in (_GOOD, _FAILED))
        good, failed = (each if each and each.after["folder"] == folder else None for each in latest)
    found = BackupState(register.clock(), register.on_server, folder, inherited, is_demo=is_demo)
    if good:
        after = good.after
        found = found._replace(good=GoodBackup(after["files"], _time(good), after["computer"], after["own_disk"]))
    if failed and not (good and good.id > failed.id):
        found = found._replace(failed=FailedBackup(failed.after["fault"], _time(failed), failed.after["computer"]))
    return found


def _is_due(found: BackupState) -> bool:
    return bool(found.folder) and not (found.good and day_of(found.good.at) == day_of(found.now))


def _record(register: Register, found: BackupState, action: str, details: Image) -> None:
    begun = local(found.now).isoformat(" ", "seconds")
    with register.write(None) as change:
        after = {"folder": found.folder, **details, "computer": platform.node(), "begun": begun}
        change.log(action, history.BACKUP, 0, after=after)


def _record_failure(register: Register, found: BackupState, cause: str) -> None:
    """One entry a day is enough for a fault that lasts, however many windows meet it."""
    known = state(register).failed
    if not known or (known.cause, day_of(known.at)) != (cause, day_of(found.now)):
        _record(register, found, _FAILED, {"fault": cause})


def _back_up(register: Register, found: BackupState, only_if_due: bool, progress: Progress) -> Path | None:
    folder = backup_folder.reach(found.folder, progress)

    def work(report: Progress) -> Path | None:
        try:
            with backup_copies.turn(folder) as is_free:
                if only_if_due and not (is_free and _is_due(state(register))):
                    return None
                written = backup_copies.write(register.database, folder, found.now, report)
                backup_copies.rotate(written)
                details = {"files": written.name, "own_disk": whereabouts.shares_disk(register.database, folder)}
                try:
                    _record(register, found, _GOOD, details)
                except Refusal as refusal:
                    text = _("The copy {path} is good, but the register could not record it.", path=written)
                    raise Refusal(f"{text} {refusal}") from None
                return written
        except OSError as error:
            raise of_file(error, folder) from None

    return patience.within(SILENT_SECONDS, folder, work, progress)


def run(register: Register, progress: Progress = no_progress, *, only_if_due: bool = False) -> Path | None:
    """None if it was not due, or another window is at it. A failure is recorded, and raised."""
    with register.read() as connection:
        continuity.require_not_moved(connection)
    found = state(register)
    if only_if_due and not _is_due(found):
        return None
    if not found.folder:
        raise Refusal(_("No folder is chosen for automatic backups."))
    try:
        return _back_up(register, found, only_if_due, progress)
    except Refusal as refusal:
        with suppress(Refusal):  # The register itself may be what failed.
            _record_failure(register, found, str(refusal))
        raise


def copies(register: Register, progress: Progress = no_progress) -> tuple[list[Copy], str]:
    """Those in the chosen folder and beside the register, the latest first; and why the former are missing."""
    found = backup_copies.in_folder(snapshots.folder(register.database))
    problem = ""
    if chosen := backup_folder.chosen(register):
        try:
            folder = backup_folder.reach(chosen, progress)
            found += patience.within(
                backup_folder.ANSWER_SECONDS, folder, lambda _report: backup_copies.in_folder(folder), progress
            )
        except Refusal as refusal:
            problem = str(refusal)
    return sorted(found, key=lambda each: (each.at, each.path.name), reverse=True), problem


def folders_with_copies(register: Register) -> list[str]:
    """Every folder in which the program is known to have kept copies, former ones too."""
    with register.read() as connection:
        used = [each.after["folder"] for each in history.of_action(connection, history.BACKUP, _GOOD)]
        named = backup_folder.own_and_inherited(register, connection)
    return list(dict.fromkeys(filter(None, (str(snapshots.folder(register.database)), *used, *named))))
