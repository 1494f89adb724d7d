"""Backing up and checking a register."""

import os
from contextlib import closing
from pathlib import Path

from models.errors import Progress, Refusal, no_progress
from models.results.soundness import Soundness
from models.store import history, identity, integrity, schema
from models.store.database import Connection, Database
from resources.i18n import _
from services.register import continuity, snapshots
from services.register.register import Register


def _is_earlier_backup(path: Path, present: Connection) -> bool:
    with closing(Database(path)) as database, database.read() as copy:
        if (version := schema.version(copy)) is None or identity.of(copy) not in ("", identity.of(present)):
            return False
        last = history.revision(copy)
        if not identity.is_backup(copy):  # Earlier releases did not mark theirs, but kept registers in WAL mode.
            return not schema.is_in_wal_mode(copy) and history.holds(present, last)
        is_further = version == schema.VERSIONS[-1] and continuity.reach(present).is_behind(continuity.reach(copy))
        return last.at <= history.revision(present).at and not is_further


def _require_replaceable(register: Register, target: Path, present: Connection) -> None:
    if register.database.path and target.samefile(register.database.path):
        raise Refusal(_("This is the register itself. Choose another file."))
    try:
        if not target.with_name(f"{target.name}-wal").exists() and _is_earlier_backup(target, present):
            return
    except Refusal:
        pass  # It is no register's file, or too damaged to tell whose.
    raise Refusal(
        _("“{name}” is not an earlier backup of this register, so it was left. Choose another name.", name=target)
    )


def backup(register: Register, target: Path, progress: Progress = no_progress) -> Path:
    """It replaces only an earlier backup of the same register."""
    target = target.absolute()
    with register.read() as connection:
        continuity.require_not_moved(connection)
        if os.path.isfile(target) and target.stat().st_size:
            _require_replaceable(register, target, connection)
    return snapshots.take(register.database, target, progress)


def check(register: Register, progress: Progress = no_progress) -> Soundness:
    with register.read() as connection:
        return integrity.inspect(connection, progress)
