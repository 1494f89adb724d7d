"""The people who sign in to a register on PostgreSQL, and freeing the write lock that one of them holds."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from models.errors import Problem, Refusal, Unavailable
from models.results.administration import LockHolder, User
from models.roles import Role
from models.store import schema, server, write_lock
from models.store.database import is_server as is_server
from resources.i18n import _, n_
from services.register.register import Register


class Ended(NamedTuple):
    user: str
    is_logged: bool

    def __str__(self) -> str:
        text = _("The connection of “{name}” was ended, and its unfinished work undone.", name=self.user)
        return text if self.is_logged else f"{text} {_('This could not be added to the history.')}"


def lock_holder(register: Register) -> LockHolder | None:
    if not register.on_server:
        raise Refusal(_("Only on PostgreSQL can the program tell who is writing."))
    with register.read() as connection:
        return write_lock.holder(connection)


def end_connection(register: Register, seen: LockHolder) -> Ended:
    """Only the work that was seen is ended, not whatever has taken the lock since."""
    register.require(Role.ADMINISTRATOR)
    with register.database.unlocked() as connection:
        lock_holder = write_lock.holder(connection)
        if lock_holder is None or not lock_holder.is_same_work(seen) or not write_lock.end(connection, seen.process):
            raise Refusal(_("That work no longer holds the write lock."))
        is_current = schema.version(connection) == schema.VERSIONS[-1]
    if is_current:
        with suppress(Unavailable):  # The next writer may be a long import.
            with register.write(Role.ADMINISTRATOR) as change:
                change.log("disconnected", "account", 0, after={"name": seen.user, "computer": seen.computer})
            return Ended(seen.user, is_logged=True)
    return Ended(seen.user, is_logged=False)


def end_connection_by_name(register: Register, user: str) -> Ended:
    held = lock_holder(register)
    if held is None or held.user != user:
        raise Refusal(f"{_('“{name}” does not hold the write lock.', name=user)} {held or ''}".strip())
    return end_connection(register, held)


def end_connections_of(register: Register, user: str, holding: LockHolder | None = None) -> None:
    """The one `holding` the lock goes last, or another might take its place."""
    with register.database.unlocked() as connection:
        for process in write_lock.connections_of(connection, user):
            if not (holding and holding.process == process):
                write_lock.end(connection, process)
        if holding:
            write_lock.end(connection, holding.process)


SHORTEST_PASSWORD = 8


def check_credentials(name: str, password: str, new: bool) -> None:
    problems = []
    if not server.NAME.fullmatch(name) or name.startswith("pg_") or name in ("public", "none"):
        problems.append(
            Problem(
                _("Use up to 40 small letters without accents, digits and underscores, starting with a letter."), "name"
            )
        )
    if (new or password) and (len(password) < SHORTEST_PASSWORD or "\0" in password):
        problems.append(
            Problem(
                n_(
                    "A password needs at least {count} character.",
                    "A password needs at least {count} characters.",
                    SHORTEST_PASSWORD,
                ),
                "password",
            )
        )
    if problems:
        raise Refusal(problems)


def _require_server(register: Register) -> None:
    if not register.on_server:
        raise Refusal(_("Accounts exist only on PostgreSQL. With a file, the system's user holds all roles."))


def all_users(register: Register) -> list[User]:
    _require_server(register)
    with register.read() as connection:
        return server.accounts(connection)


def _check_user(
    register: Register, old: User | None, name: str, password: str, roles: Sequence[str], active: bool
) -> None:
    check_credentials(name, password, old is None)
    if active and not roles:
        raise Refusal(_("An active account needs at least one role."), "roles")
    if active and set(roles) - set(Role):
        raise Refusal(_("Expected one of: {choices}.", choices=", ".join(Role)), "roles")
    if name == register.user and not (active and "administrator" in roles):
        raise Refusal(_("You cannot take the administrator's role from yourself."), "roles")


def _free_lock_of(register: Register, user: User, password: str) -> None:
    """The account that is to be disabled may be the very one that keeps everybody from writing."""
    _check_user(register, user, user.name, password, [], active=False)
    if (holder := lock_holder(register)) and holder.user == user.name:
        end_connections_of(register, user.name, holder)


def save_user(
    register: Register, name: str, password: str, roles: Sequence[str], active: bool = True, new: bool | None = None
) -> None:
    """An empty password keeps the old one. With `new`, the name must not be taken. Disabling ends its connections."""
    _require_server(register)
    register.require(Role.ADMINISTRATOR)
    if not (active or new) and (
        user := next((account for account in all_users(register) if account.name == name), None)
    ):
        _free_lock_of(register, user, password)
    with register.write(Role.ADMINISTRATOR) as change:
        old = next((account for account in server.accounts(change.connection) if account.name == name), None)
        _check_user(register, old, name, password, roles, active)
        if new and old:
            raise Refusal(_("This is already recorded."), "name")
        server.save_account(change.connection, name, password, roles, active)
        before = {"roles": ", ".join(old.roles), "active": old.active} if old else None
        change.log(
            "changed" if old else "added",
            "account",
            0,
            before=before,
            after={"name": name, "roles": ", ".join(roles), "active": active},
        )
    if not active:
        end_connections_of(register, name)


def change_password(register: Register, password: str) -> None:
    """The register must be opened again afterwards."""
    _require_server(register)
    check_credentials("user", password, True)
    with register.write(None) as change:
        server.change_own_password(change.connection, register.user, password)
        change.log("changed", "account", 0, after={"name": register.user})
