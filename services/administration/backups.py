"""Backing up, checking and restoring. The facts go back; letters, the ledger and hand-overs only ever go forward."""

import os
import shutil
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from models import paths
from models.errors import Progress, Refusal, no_progress
from models.results.administration import Soundness
from models.results.letters import READY, Delivery
from models.results.questions import Question, require_yes
from models.roles import Role
from models.store import copying, history, identity, messages, numbering, points, schema
from models.store import facts as stored_facts
from models.store.database import Connection, Database, file_path, is_server
from models.store.faults import Damaged, damaged, of_file
from resources.i18n import _, n_
from services import files
from services.administration import carrying
from services.administration.carrying import Carried
from services.administration.opening import gate_questions, open_register
from services.documents import letter_numbers
from services.register import continuity, settings, snapshots
from services.register.change import Change
from services.register.register import Clock, Register, clock_questions, system_clock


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
        return copying.inspect(connection, progress)


class Restored(NamedTuple):
    previous: Path | None
    """Where the replaced register was kept."""
    carried: Carried = Carried(0, 0)
    blocked: bool = False
    """Whether issuing waits for an administrator to confirm the last number."""

    def __str__(self) -> str:
        texts = [
            _("Restored. The previous register is kept in {path}.", path=self.previous)
            if self.previous
            else _("Restored.")
        ]
        if any(self.carried):
            texts.append(
                _(
                    "{letters} and {handovers} were kept. If their outages or cases were "
                    "entered after the backup, enter those again; until then they show as granted too much.",
                    letters=n_("{count} later letter", "{count} later letters", self.carried.letters),
                    handovers=n_("{count} hand-over", "{count} hand-overs", self.carried.handovers),
                )
            )
        if self.blocked:
            texts.append(letter_numbers.blocked_advice())
        return " ".join(texts)


def _working_copy(source: Path, copy: Path, progress: Progress) -> None:
    """A checked and migrated copy of a backup."""
    if not source.is_file():
        raise Refusal(f"{source}: {_('There is no such file.')}")
    with closing(Database(source.absolute())) as original:
        if schema.examine(original) is None:
            raise Refusal(f"{source}: {_('The file is empty.')}")
    copying.copy_file(source, copy, progress, standalone=True)
    with closing(Database(copy)) as database, database.migration() as connection:
        if not schema.is_sound(connection):
            raise damaged()
        schema.upgrade(connection)
        if problems := copying.inspect(connection, progress).problems:
            raise Refusal(f"{source}: {' '.join(problems[:5])}")


def _begin(connection: Connection, register: Register, source: Path) -> Change:
    change = Change(connection, register.user, register.clock(), source.name)
    identity.establish(connection, change.who, change.at)
    identity.set_backup(connection, False)
    change.log("recovered", "register", 0, after={"files": source.name})
    return change


def _finish(change: Change, may_be_behind: bool) -> None:
    carrying.anonymise(change, continuity.undone_anonymisations(change.connection))
    if may_be_behind or numbering.block(change.connection) == numbering.MOVED:
        continuity.mark_behind(change)
        for message in messages.in_states(change.connection, *READY):
            stored_facts.put(change.connection, message._replace(state=Delivery.UNKNOWN))  # It may have gone since.
    change.flush()


def _describe(connection: Connection) -> str:
    operator = settings.operator(connection)
    count = points.count(connection)
    size = n_("{count} delivery point", "{count} delivery points", count)
    return f"{operator.name}, {size}" if operator else size


def _another_registers(source: Path, theirs: str, ours: str) -> Question:
    text = _(
        "{name} is a backup of another register ({theirs}). It would replace all the facts of this one ({ours}).",
        name=source.name,
        theirs=theirs,
        ours=ours,
    )
    return Question(text, action=_("Restore"))


def restore(register: Register, source: Path, progress: Progress = no_progress) -> Restored:
    """It holds the write lock from first to last, so nothing can be issued meanwhile and then be lost."""
    register.require(Role.ADMINISTRATOR)
    database = register.database
    with (
        files.scratch(files.folder(snapshots.folder(database))) as scratch,
        database.write() as present,
    ):
        continuity.require_not_moved(present)
        require_yes(clock_questions(history.revision(present).at, register.clock()))
        _working_copy(source, path := Path(scratch, "restore.sqlite"), progress)
        with closing(Database(path)) as copy, copy.write() as restored:
            is_own = identity.of(restored) == identity.of(present)
            if not is_own and not copying.is_empty(present):
                require_yes([_another_registers(source, _describe(restored), _describe(present))])
            change = _begin(restored, register, source)
            carried = carrying.Carrier(present, change).carry()
            _finish(change, may_be_behind=not is_own or identity.is_backup(present))
            previous = snapshots.before(database, "restore", register.clock())
            snapshots.replace_all(restored, present, progress)
            result = Restored(previous, carried, bool(continuity.block(restored)))
        if database.path:
            identity.set_backup(present, False)
    register.forget()
    continuity.note(database)
    return result


def _is_unreadable(database: Database) -> bool:
    """Damaged, or gone from beside the folder of its own backups."""
    assert database.path is not None
    had_backups = snapshots.has_any(database)
    if not database.path.is_file():
        return had_backups
    try:
        if schema.examine(database) is None:
            return had_backups
        with database.read() as connection:
            return not schema.is_sound(connection)
    except Damaged:
        return True


def restore_at(
    location: str,
    source: Path,
    password: str | None = None,
    progress: Progress = no_progress,
    clock: Clock = system_clock,
) -> Restored:
    """Like `restore`, but it also serves a register that cannot be read."""
    if not is_server(location):
        path = file_path(location)
        with closing(Register(Database(path), gate_questions, clock)) as register:
            if _is_unreadable(register.database):
                return _replace_unreadable(register, path, source, progress)
    with open_register(location, password, clock) as register:
        return restore(register, source, progress)


def _keep_damaged(path: Path, folder: Path) -> Path:
    kept = folder / f"damaged-{system_clock()}.sqlite"
    shutil.copyfile(path, kept)
    paths.make_private(kept)
    for suffix in ("-wal", "-shm", "-journal"):
        if Path(f"{path}{suffix}").exists():
            os.replace(f"{path}{suffix}", f"{kept}{suffix}")
    return kept


def _replace_unreadable(register: Register, path: Path, source: Path, progress: Progress) -> Restored:
    """What it issued after the backup is unknown, so issuing stays blocked."""
    register.close()
    folder = snapshots.folder(register.database)
    try:
        if not folder.is_dir():
            with path.open("rb") as file:
                if file.read(15) != b"SQLite format 3":
                    raise Refusal(_("This database belongs to another program. It was left untouched."))
        with files.staged() as stage, tempfile.TemporaryDirectory(dir=files.folder(folder)) as scratch:
            _working_copy(source, restored := Path(scratch, "restore.sqlite"), progress)
            with closing(Database(restored)) as copy, copy.write() as connection:
                if (known := snapshots.identities(register.database)) and identity.of(connection) not in known:
                    require_yes([_another_registers(source, _describe(connection), path.name)])
                _finish(_begin(connection, register, source), may_be_behind=True)
            # Copied, since on Windows a moved file would keep the temporary folder's private permissions.
            shutil.copyfile(restored, replacement := stage(path, replace=True))
            stage.sync()
            kept = None
            if path.exists():
                with suppress(OSError):  # Some shares have no modes.
                    shutil.copymode(path, replacement)
                kept = _keep_damaged(path, folder)
            for suffix in ("-wal", "-shm", "-journal"):  # They would be taken for the new file's.
                Path(f"{path}{suffix}").unlink(missing_ok=True)
    except OSError as error:
        raise of_file(error, path) from None
    return Restored(kept, blocked=True)
