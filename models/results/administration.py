"""What an administrator is shown: backups, a register's soundness, users, and what is held on a customer."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from models.results.history import HistoryEntry
from models.roles import Role
from models.rules.records import Contract, Point
from resources.i18n import _

# The automatic backups: where they go, and how the last ones went.


class Copy(NamedTuple):
    path: Path
    at: int
    size: int


class GoodBackup(NamedTuple):
    file: str
    at: int
    computer: str
    on_own_disk: bool


class FailedBackup(NamedTuple):
    cause: str
    at: int
    computer: str


class BackupState(NamedTuple):
    now: int
    on_server: bool
    folder: str = ""
    """Empty until one is chosen. It is text, since this computer's system may not be the chooser's."""
    inherited: str = ""
    """A folder that was chosen for the register from which this one was copied. It is not used."""
    good: GoodBackup | None = None
    failed: FailedBackup | None = None
    """Only if nothing has succeeded since."""
    is_demo: bool = False


# What checking a register found.


class Soundness(NamedTuple):
    letters: int
    problems: list[str]


# The people who sign in to a server.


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


# What is held on one customer, and what anonymising them would do.


Record = Mapping[str, Any]
"""A stored row, by column."""


class Holdings(NamedTuple):
    point: Point
    contracts: Sequence[Contract]
    """The customer's own, in time order."""
    records: Mapping[str, Sequence[Record]]
    """By table, without PDFs and scans."""
    history: Sequence[HistoryEntry]
    """Where a record passed between customers, the other's side is empty."""
    shared_letter_ids: frozenset[int]
    """Letters that also cover a customer who is not anonymised."""

    @property
    def contract(self) -> Contract:
        return self.contracts[-1]

    def ids(self, table: str) -> list[int]:
        return [record["id"] for record in self.records[table]]


class Prospect(NamedTuple):
    contract: Contract
    obstacles: Sequence[str]
    not_before: date | None
    """The first day on which no claim is within limitation, if it is still to come."""
    letters: int
    scans: int
    calls: int
    kept_letters: Sequence[str]
    """The numbers of those that stay whole for another customer's sake."""


class Anonymised(NamedTuple):
    name: str
    kept_letters: Sequence[str]
    compacted: bool
    """Whether the database has given up the space that the data took."""
    quoting_letters: Sequence[str] = ()
    """Issued to others, with the customer's name or contacts in them. Their PDFs stay."""
