"""One register for the whole office: setting up PostgreSQL, moving in, and accounts."""

from collections.abc import Sequence
from contextlib import closing

from sqlalchemy import URL

from models.errors import Problem, Progress, Refusal, no_progress
from models.store import schema, server
from models.store.database import Database, file_path, server_url, without_password
from models.store.database import is_server as is_server
from models.store.server import ROLES as ROLES
from models.store.server import Account as Account
from presentation import labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services.register import backups, snapshots
from services.register.register import Register, database_at, open_register

SHORTEST_PASSWORD = 8


def address(host: str, port: int, database: str, user: str) -> str:
    return without_password(URL.create("postgresql", user, None, host, port, database))


def address_parts(location: str) -> dict[str, str]:
    url = server_url(location)
    return {
        "host": url.host or "",
        "port": str(url.port or 5432),
        "database": url.database or "",
        "user": url.username or "",
    }


def _check_account(name: str, password: str, new: bool) -> None:
    problems = []
    if not server.NAME.fullmatch(name) or name.startswith("pg_") or name in ("public", "none"):
        problems.append(
            Problem(
                _("Use up to 40 small letters without accents, digits and underscores, starting with a letter."), "name"
            )
        )
    if (new or password) and (len(password) < SHORTEST_PASSWORD or "\0" in password):
        problems.append(
            Problem(_("A password needs at least {count} characters.", count=SHORTEST_PASSWORD), "password")
        )
    if problems:
        raise Refusal(problems)


def set_up(location: str, password: str | None, administrator: str = "", administrator_password: str = "") -> None:
    """Create the database, its tables and roles, and the first administrator. It is safe to run again."""
    server_url(location)
    if administrator:
        _check_account(administrator, administrator_password, True)
    with closing(database_at(location, password)) as database:
        server.create_database(database.engine.url)
        schema.examine(database)
        with database.write() as connection:
            server.secure(connection)
            schema.upgrade(connection)
            if administrator:
                server.save_account(connection, administrator, administrator_password, ["administrator"], True)


def move(source: str, target: Register, progress: Progress = no_progress) -> int:
    """Copy a SQLite register into an empty one on a server, and verify it. Gives the number of letters."""
    target.require("administrator")
    if not target.on_server or is_server(source) or not file_path(source).is_file():
        raise Refusal(_("Moving needs an existing register file and a PostgreSQL database to move it to."))
    with closing(Database(file_path(source))) as probe:
        if schema.examine(probe) is None:
            raise Refusal(_("The file is empty."))
    with open_register(source) as original:
        if (found := backups.check(original, progress)).problems:
            raise Refusal(" ".join(found.problems[:5]))
        snapshots.transfer(original.database, target.database, progress, only_if_empty=True)
    return found.letters


def _require_server(register: Register) -> None:
    if not register.on_server:
        raise Refusal(_("Accounts exist only on PostgreSQL. With a file, the system's user holds all roles."))


def accounts(register: Register) -> Listing:
    _require_server(register)
    with register.read() as connection:
        found = server.accounts(connection)
    rows = [
        Row(
            (
                each.name,
                ", ".join(labels.name(labels.ROLES, role) for role in each.roles),
                _("yes") if each.active else _("no"),
            ),
            each,
            "" if each.active else "muted",
        )
        for each in found
    ]
    return Listing(_("Accounts"), [Column(_("User name")), Column(_("Roles")), Column(_("Active"))], rows)


def save_account(
    register: Register, name: str, password: str, roles: Sequence[str], active: bool = True, new: bool | None = None
) -> None:
    """An empty password keeps the old one. With `new`, the name must not be taken."""
    _require_server(register)
    with register.write("administrator") as change:
        old = next((each for each in server.accounts(change.connection) if each.name == name), None)
        _check_account(name, password, old is None)
        if new and old:
            raise Refusal(_("This is already recorded."), "name")
        if active and (not roles or set(roles) - set(ROLES)):
            raise Refusal(_("Expected one of: {choices}.", choices=", ".join(ROLES)), "roles")
        if name == register.user and not (active and "administrator" in roles):
            raise Refusal(_("You cannot take the administrator's role from yourself."), "roles")
        server.save_account(change.connection, name, password, roles, active)
        before = {"roles": ", ".join(old.roles), "active": old.active} if old else None
        change.log(
            "changed" if old else "added",
            "account",
            0,
            before,
            {"name": name, "roles": ", ".join(roles), "active": active},
        )


def change_password(register: Register, password: str) -> None:
    """The register must be opened again afterwards."""
    _require_server(register)
    _check_account("user", password, True)
    with register.write("") as change:
        server.change_own_password(change.connection, register.user, password)
        change.log("changed", "account", 0, None, {"name": register.user})
