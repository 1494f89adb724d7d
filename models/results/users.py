"""The people who sign in to a server."""

from typing import NamedTuple

from models.roles import Role
from resources.i18n import _


class User(NamedTuple):
    name: str
    roles: tuple[Role, ...]
    active: bool


class LockHolder(NamedTuple):
    """Whose connection is writing. Only this program's connections tell their computer and time."""

    process: int
    user: str
    computer: str | None = None
    since: int | None = None
    seconds: int | None = None

    def is_same_work(self, other: "LockHolder") -> bool:
        return (self.process, self.user, self.since) == (other.process, other.user, other.since)

    def __str__(self) -> str:
        if self.seconds is None:
            return _("“{name}” holds the write lock.", name=self.user)
        minutes, seconds = divmod(self.seconds, 60)
        return _(
            "“{name}” has held the write lock for {time}, on the computer {computer}.",
            name=self.user,
            time=f"{minutes} min {seconds} s" if minutes else f"{seconds} s",
            computer=self.computer,
        )
