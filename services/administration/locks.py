"""Who is writing to a register on PostgreSQL, and freeing the register from a program that has hung."""

from contextlib import suppress
from typing import NamedTuple

from models.errors import Refusal, Unavailable
from models.results.users import LockHolder
from models.roles import Role
from models.store import schema, write_lock
from resources.i18n import _
from services.register.register import Register


class Ended(NamedTuple):
    user: str
    is_logged: bool

    def __str__(self) -> str:
        text = _("The connection of “{name}” was ended, and its unfinished work undone.", name=self.user)
        return text if self.is_logged else f"{text} {_('This could not be added to the history.')}"


def holder(register: Register) -> LockHolder | None:
    if not register.on_server:
        raise Refusal(_("Only on PostgreSQL can the program tell who is writing."))
    with register.read() as connection:
        return write_lock.holder(connection)


def end(register: Register, seen: LockHolder) -> Ended:
    """Only the work that was seen is ended, not whatever has taken the lock since."""
    register.require(Role.ADMINISTRATOR)
    with register.database.unlocked() as connection:
        found = write_lock.holder(connection)
        if found is None or not found.is_same_work(seen) or not write_lock.end(connection, seen.process):
            raise Refusal(_("That work no longer holds the write lock."))
        is_current = schema.version(connection) == schema.VERSIONS[-1]
    if is_current:
        with suppress(Unavailable):  # The next writer may be a long import.
            with register.write(Role.ADMINISTRATOR) as change:
                change.log("disconnected", "account", 0, after={"name": seen.user, "computer": seen.computer})
            return Ended(seen.user, is_logged=True)
    return Ended(seen.user, is_logged=False)


def end_by_name(register: Register, user: str) -> Ended:
    found = holder(register)
    if found is None or found.user != user:
        raise Refusal(f"{_('“{name}” does not hold the write lock.', name=user)} {found or ''}".strip())
    return end(register, found)


def end_all_of(register: Register, user: str, holding: LockHolder | None = None) -> None:
    """The one `holding` the lock goes last, or another might take its place."""
    with register.database.unlocked() as connection:
        for process in write_lock.connections_of(connection, user):
            if not (holding and holding.process == process):
                write_lock.end(connection, process)
        if holding:
            write_lock.end(connection, holding.process)
