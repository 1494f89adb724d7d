"""One register for the whole office: setting up PostgreSQL and moving in."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from models.errors import Progress, Refusal, no_progress
from models.results.letters import NumberMark
from models.roles import Role
from models.store import copying, numbering, schema, server
from models.store.database import Connection, Database, file_path, server_url
from models.store.database import ServerAddress as ServerAddress
from models.store.database import is_server as is_server
from models.store.faults import refusing_if_forbidden
from resources.i18n import _
from services.administration import backup_folder
from services.administration.opening import open_register
from services.administration.users import check_credentials
from services.register import preferences, snapshots
from services.register.register import Register


def set_up(
    location: str,
    password: str | None,
    administrator: str = "",
    administrator_password: str = "",
    source: str | None = None,
    progress: Progress = no_progress,
) -> None:
    """Create the database, its tables and roles, and the first administrator, and move the `source` file in.

    It is all or nothing, and safe to run again.
    """
    url = server_url(location)
    server.check_name(url.database or "")
    if administrator:
        check_credentials(administrator, administrator_password, True)
    secret = password or preferences.password_at_hand(location)
    with ExitStack() as stack:
        original = stack.enter_context(_checked(source, progress))[0] if source else None
        with (
            server.database_at(url.set(password=secret) if secret else url) as database,
            _taken_over(database) as connection,
        ):
            if administrator:
                server.save_account(connection, administrator, administrator_password, ["administrator"], True)
            if original:
                _move_in(original, connection, progress)
        if original:
            with suppress(Refusal), open_register(location, secret) as target:  # The setup itself is done.
                backup_folder.follow_move(original, target)


@contextmanager
def _taken_over(database: Database) -> Iterator[Connection]:
    """The one transaction of the setup, once it has made the roles and the tables."""
    is_new = schema.examine(database) is None
    forbidden = _(
        "This account lacks rights to this database or its roles. Sign in as whoever created them, or as a superuser."
    )
    with database.write() as connection, refusing_if_forbidden(forbidden):
        server.take_over(connection, is_new)
        schema.upgrade(connection)
        yield connection


def _not_movable() -> Refusal:
    return Refusal(_("Moving needs an existing register file and a PostgreSQL database to move it to."))


@contextmanager
def _checked(source: str, progress: Progress) -> Iterator[tuple[Register, int]]:
    """A sound register file, and the number of its letters."""
    if is_server(source) or not file_path(source).is_file():
        raise _not_movable()
    with closing(Database(file_path(source))) as probe:
        if schema.examine(probe) is None:
            raise Refusal(_("The file is empty."))
    with open_register(source) as original:
        with original.read() as connection:
            soundness = copying.inspect(connection, progress)
        if soundness.problems:
            raise Refusal(" ".join(soundness.problems[:5]))
        yield original, soundness.letters


def _move_in(original: Register, target: Connection, progress: Progress) -> None:
    """The file is locked throughout, and closed before the server commits, so the two are never both in use."""
    server.require_utf8(target)
    if not copying.is_empty(target):
        raise Refusal(_("The target register is not empty, so nothing was moved."))
    with original.write(None) as change:
        snapshots.replace_all(change.connection, target, progress)
        numbering.add(change.connection, NumberMark(numbering.MOVED, change.who, change.at))
        change.log("moved_away", "register", 0)


def move(source: str, target: Register, progress: Progress = no_progress) -> int:
    """Copy a SQLite register into an empty one on a server, and verify it. Gives the number of letters."""
    target.require(Role.ADMINISTRATOR)
    if not target.on_server:
        raise _not_movable()
    with _checked(source, progress) as (original, letters):
        with target.database.write() as connection:
            _move_in(original, connection, progress)
        backup_folder.follow_move(original, target)
    return letters
