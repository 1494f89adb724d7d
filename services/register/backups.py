"""Backing up, restoring and checking a register."""

import os
import shutil
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from models.errors import Progress, Refusal, no_progress
from models.results.soundness import Soundness
from models.roles import Role
from models.store import copying, integrity, letters, schema
from models.store.database import Database, file_path, is_server
from models.store.faults import Damaged, of_file
from resources.i18n import _
from services import files
from services.register import snapshots
from services.register.change import Change
from services.register.opening import open_register
from services.register.register import Register, system_clock


class Restored(NamedTuple):
    previous: Path
    """Where the replaced register was kept."""
    lost_letters: int

    def __str__(self) -> str:
        text = _("Restored. The previous register is kept in {path}.", path=self.previous)
        if self.lost_letters:
            text += " " + _(
                "Letters issued after this backup ({count}) are only there; their numbers and amounts would be "
                "issued again.",
                count=self.lost_letters,
            )
        return text


def backup(register: Register, target: Path, progress: Progress = no_progress) -> Path:
    return snapshots.take(register.database, target.absolute(), progress)


def backup_folder(register: Register) -> Path:
    return snapshots.folder(register.database)


def check(register: Register, progress: Progress = no_progress) -> Soundness:
    with register.read() as connection:
        return integrity.inspect(connection, progress)


def _working_copy(source: Path, copy: Path, register: Register, progress: Progress) -> int:
    """A checked, migrated copy of a backup, with the restore in its history. Gives its number of letters."""
    if not source.is_file():
        raise Refusal(f"{source}: {_('There is no such file.')}")
    with closing(Database(source.absolute())) as original:
        if schema.examine(original) is None:
            raise Refusal(f"{source}: {_('The file is empty.')}")
    copying.copy_file(source, copy, progress, standalone=True)
    with closing(Database(copy)) as database, database.write() as connection:
        schema.upgrade(connection)
        if (found := integrity.inspect(connection, progress)).problems:
            raise Refusal(f"{source}: {' '.join(found.problems[:5])}")
        change = Change(connection, register.user, register.clock())
        change.log("recovered", "register", 0, after={"files": source.name})
        change.flush()
    return found.letters


def restore(register: Register, source: Path, progress: Progress = no_progress) -> Restored:
    """Replace everything with a backup, after keeping a copy of what is there."""
    register.require(Role.ADMINISTRATOR)
    database = register.database
    with tempfile.TemporaryDirectory(dir=files.folder(snapshots.folder(database))) as scratch:
        count = _working_copy(source, copy := Path(scratch, "restore.sqlite"), register, progress)
        previous = snapshots.before(database, "restore", register.clock())
        with register.read() as connection:
            had = letters.last_id(connection)
        if database.path:
            copying.copy_file(copy, database.path, progress, standalone=False)
        else:
            with closing(Database(copy)) as checked:
                snapshots.transfer(checked, database, progress)
    return Restored(previous, max(0, had - count))


def restore_at(location: str, source: Path, password: str | None = None, progress: Progress = no_progress) -> Restored:
    """Like `restore`, but it also serves a register that is too damaged to open."""
    if not is_server(location) and (path := file_path(location)).is_file():
        with closing(Register(Database(path))) as register:
            try:
                if schema.examine(register.database):
                    with register.read() as connection:
                        if not schema.is_sound(connection):
                            raise Damaged("")
            except Damaged:
                return _replace_damaged(register, path, source, progress)
    with open_register(location, password) as register:
        return restore(register, source, progress)


def _replace_damaged(register: Register, path: Path, source: Path, progress: Progress) -> Restored:
    register.close()
    folder = snapshots.folder(register.database)
    try:
        with path.open("rb") as file:
            if file.read(15) != b"SQLite format 3" and not folder.is_dir():
                raise Refusal(_("This database belongs to another program. It was left untouched."))
        with tempfile.TemporaryDirectory(dir=files.folder(folder)) as scratch:
            _working_copy(source, copy := Path(scratch, "restore.sqlite"), register, progress)
            kept = folder / f"damaged-{system_clock()}.sqlite"
            shutil.copyfile(path, kept)
            for suffix in ("-wal", "-shm", "-journal"):
                if Path(f"{path}{suffix}").exists():
                    os.replace(f"{path}{suffix}", f"{kept}{suffix}")
            os.replace(copy, path)
    except OSError as error:
        raise of_file(error, path) from None
    return Restored(kept, 0)
