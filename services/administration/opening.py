"""Opening a register by its location."""

import shutil
from contextlib import closing, suppress
from pathlib import Path

from models import paths
from models.errors import Refusal
from models.results.questions import Question, confirming, require_yes, yes_to_all
from models.roles import Role
from models.store import erasing, schema, server
from models.store.database import Database, file_path, is_server, server_url
from models.store.faults import damaged
from resources.i18n import _
from services import files
from services.register import continuity, preferences, snapshots
from services.register.change import Change
from services.register.register import Clock, Register, system_clock


def database_at(location: str, password: str | None = None, wait: float = 30) -> Database:
    if not is_server(location):
        path = file_path(location)
        files.folder(path.parent)
        return Database(path, wait)
    url = server_url(location)
    secret = password or preferences.password_at_hand(location)
    return Database(url.set(password=secret) if secret else url, wait)


def gate_questions(change: Change) -> list[Question]:
    from services.gate import weighing  # It loads the calculation, which opening and reading do without.

    return weighing.questions(change)


def _is_emptied(path: Path) -> bool:
    return path.is_file() and not path.stat().st_size and not path.with_name(f"{path.name}-wal").exists()


def _replaces_vanished(path: Path) -> bool:
    """Whether a new file would stand where a register was. That needs a yes."""
    if path.exists():
        return False
    with closing(Database(path)) as database:
        if snapshots.has_any_with_points(database):
            text = _(
                "The register {path} is gone, though its backups are in {folder}. Put it back or restore a backup; to "
                "start afresh, move that folder away.",
                path=path,
                folder=snapshots.folder(database),
            )
        elif str(path) == preferences.get("database") and not path.parent.exists():
            text = _("The register {path} is gone with its folder. Connect its disk, or restore a backup.", path=path)
        else:
            return False
    effect = _("An empty register made here issues nothing until its last number is confirmed.")
    require_yes([Question(f"{text} {effect}", action=_("Make an empty register"))])
    return True


def _anonymise_again(register: Register) -> None:
    """An old copy still names those who were anonymised since. If this fails, the next opening tries again."""
    with register.read() as connection:
        if not continuity.undone_anonymisations(connection):
            return
    from services.administration import carrying  # Slow to load, and rarely needed.

    with suppress(Refusal), confirming(yes_to_all):
        with register.write(Role.ADMINISTRATOR, _("anonymised before, in a later state of the register")) as change:
            carrying.anonymise(change, continuity.undone_anonymisations(change.connection))
        register.forget()
        erasing.compact(register.database)


def open_register(
    location: str, password: str | None = None, clock: Clock = system_clock, wait: float = 30, *, create: bool = True
) -> Register:
    """`wait` is how many seconds a write waits for others to finish."""
    if not create and not is_server(location) and not file_path(location).is_file():
        raise Refusal(f"{location}: {_('There is no such file.')}")
    replaces_vanished = not is_server(location) and _replaces_vanished(file_path(location))
    register = Register(database_at(location, password, wait), gate_questions, clock)
    database = register.database
    try:
        if database.path and _is_emptied(database.path) and snapshots.has_any(database):
            raise damaged()
        if not create and schema.examine(database) is None:
            raise Refusal(_("There is no register in {name}.", name=database.name))
        if schema.prepare(
            database, lambda: snapshots.before(database, "migration", clock()) if database.path else None
        ):
            register.is_new = True
            register.backed_up_on = register.when().today
        if register.on_server:
            with register.read() as connection:
                register.user, register.roles = server.identity(connection)
            if not register.roles:
                raise Refusal(_("Your role does not allow this. Ask an administrator."))
        if database.path:
            for suffix in ("", "-wal", "-shm", ".backups"):
                paths.make_private(Path(f"{database.path}{suffix}"))
        if replaces_vanished:
            with register.write(None) as change:
                continuity.mark_behind(change)
        shutil.rmtree(preferences.home() / "kept", ignore_errors=True)  # Earlier releases kept personal data there.
        continuity.note(database)
        _anonymise_again(register)
    except BaseException:
        register.close()
        raise
    return register


def open_unmigrated(location: str, password: str | None) -> Register:
    """For freeing the write lock, which a migration would wait for. It changes nothing."""
    if not is_server(location):
        raise Refusal(_("Only on PostgreSQL can the program tell who is writing."))
    register = Register(database_at(location, password), gate_questions)
    try:
        if schema.examine(register.database) is None:
            raise Refusal(_("This database has no roles yet. Run “bonifikata server setup” first."))
        with register.read() as connection:
            register.user, register.roles = server.identity(connection)
    except BaseException:
        register.close()
        raise
    return register
