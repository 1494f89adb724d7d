"""Backing up, restoring and checking a register."""

import os
import shutil
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from models.errors import Progress, Refusal, no_progress
from models.store import copying, letters, schema
from models.store import tables as t
from models.store.database import Database, file_path, is_server
from models.store.faults import Damaged, of_file
from models.store.sql import on_server
from resources.i18n import _
from services import files
from services.register import snapshots
from services.register.register import Change, Register, open_register, system_clock


class Findings(NamedTuple):
    letters: int
    problems: list[str]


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


def _inspect(connection: Connection, progress: Progress) -> Findings:
    letter, problems = t.Letter, []
    if not schema.is_sound(connection, thorough=True):
        return Findings(0, [_("The database file is damaged. Restore a backup.")])
    if on_server(connection):
        for table in copying.TABLES:  # The server reports a damaged page when it is read.
            connection.execute(select(*(func.count(column) for column in table.c)))
    elif connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        problems.append(_("Some records refer to others that do not exist."))
    sums = select(t.LetterGrant.letter_id, func.sum(t.LetterGrant.difference)).group_by(t.LetterGrant.letter_id)
    granted, count = (
        {row[0]: row[1] for row in connection.execute(sums)},
        connection.scalar(select(func.count(letter.id))) or 0,
    )
    query = select(letter.id, letter.number, letter.figures, letter.pdf, letter.checksum, letter.amount)
    for done, row in enumerate(connection.execute(query.execution_options(yield_per=100))):
        progress(done, count)
        if not isinstance(row.pdf, bytes) or letters.checksum(row.number, row.figures, row.pdf) != row.checksum:
            problems.append(_("Letter {number} does not match its checksum.", number=row.number))
        elif row.amount != granted.get(row.id):
            problems.append(_("Letter {number} does not match the amounts recorded for it.", number=row.number))
    for year, number, highest in connection.execute(
        select(letter.year, func.count(), func.max(letter.serial)).group_by(letter.year)
    ):
        if number != highest:
            problems.append(_("The letters of {year} have a gap in their numbers.", year=year))
    recorded = connection.scalar(select(func.max(t.History.entity_id)).where(t.History.entity == "letter")) or 0
    if recorded > letters.last_id(connection):
        problems.append(_("The history names letters that are no longer stored."))
    return Findings(count, problems)


def check(register: Register, progress: Progress = no_progress) -> Findings:
    with register.read() as connection:
        return _inspect(connection, progress)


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
        if (found := _inspect(connection, progress)).problems:
            raise Refusal(f"{source}: {' '.join(found.problems[:5])}")
        change = Change(register, connection, "")
        change.log("recovered", "register", 0, None, {"files": source.name})
        change.flush()
    return found.letters


def restore(register: Register, source: Path, progress: Progress = no_progress) -> Restored:
    """Replace everything with a backup, after keeping a copy of what is there."""
    register.require("administrator")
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
