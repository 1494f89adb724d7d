"""An open register: who is using it, what time it is, and its transactions."""

import getpass
import json
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, select

from models.errors import Refusal, Unavailable
from models.roles import Role
from models.rules.calendar import MINUTE, day_end, day_of
from models.store import tables as t
from models.store.database import Database, on_network_share
from models.store.sql import insert_rows
from presentation import labels
from resources.i18n import _
from services.register import snapshots

T = TypeVar("T")
Clock = Callable[[], int]
MOST_REMEMBERED = 500


def system_clock() -> int:
    return time.time_ns() // 1_000_000


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"


def _plain(value: object) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


class When(NamedTuple):
    now: int
    today: date


class Change:
    """One write transaction, with its entries for the history."""

    def __init__(self, register: "Register", connection: Connection, reason: str) -> None:
        self.connection, self.reason, self.who, self.at = connection, reason, register.user, register.clock()
        self.batch_id: int | None = None
        self._entries: list[tuple[Any, ...]] = []

    def log(
        self,
        action: str,
        entity: str,
        entity_id: int,
        before: Mapping[str, Any] | None = None,
        after: Mapping[str, Any] | None = None,
        point_id: int | None = None,
    ) -> None:
        images = (json.dumps(image, default=_plain, ensure_ascii=False) if image else "" for image in (before, after))
        self._entries.append(
            (self.who, self.at, action, entity, entity_id, point_id, self.batch_id, self.reason, *images)
        )

    def flush(self) -> None:
        first = revision(self.connection)[0] + 1
        rows = ((number, *entry) for number, entry in enumerate(self._entries, first))
        insert_rows(self.connection, t.table(t.History), t.table(t.History).c.keys(), rows)
        self._entries.clear()

    @cached_property
    def closed_years(self) -> frozenset[int]:
        return frozenset(self.connection.scalars(select(t.Closing.year)))

    def need_reason(self) -> None:
        if not self.reason:
            raise Refusal(_("Give the reason for this change."), "reason")

    def touches(self, years: Iterable[int]) -> None:
        """A change to a closed year needs a reason."""
        if not self.reason and (closed := self.closed_years.intersection(years)):
            raise Refusal(_("The year {year} is closed. Give the reason for changing it.", year=min(closed)), "reason")


def revision(connection: Connection) -> tuple[int, int]:
    found = connection.execute(select(t.History.id, t.History.at).order_by(t.History.id.desc()).limit(1)).first()
    return (found[0], found[1]) if found else (0, 0)


class Register:
    def __init__(self, database: Database, clock: Clock = system_clock) -> None:
        self.database, self.clock = database, clock
        self.user, self.roles = system_user(), frozenset(Role)
        self.backed_up_on: date | None = None
        self.is_new, self._backup_failure = False, ""
        self._remembered: dict[Hashable, tuple[tuple[Hashable, int], Any]] = {}
        self._turns: dict[Hashable, threading.Lock] = {}

    @property
    def name(self) -> str:
        return self.database.name

    @property
    def on_server(self) -> bool:
        return self.database.path is None

    def warnings(self) -> list[str]:
        shared = self.database.path and on_network_share(self.database.path)
        advice = _(
            "The register's file is on a network share, where it can be damaged. For several computers, move "
            "it to PostgreSQL."
        )
        return [
            *([advice] if shared else []),
            *([f"{_('The daily backup failed.')} {self._backup_failure}"] if self._backup_failure else []),
        ]

    def when(self, as_of: date | None = None) -> When:
        now = self.clock()
        return When(day_end(as_of), as_of) if as_of else When(now, day_of(now))

    def can(self, role: Role | None) -> bool:
        return not role or role in self.roles

    def require(self, *roles: Role | None) -> None:
        for role in roles:
            if role and not self.can(role):
                raise Refusal(
                    _("This needs the role “{role}”. Ask an administrator.", role=labels.name(labels.ROLES, role))
                )

    def read(self) -> AbstractContextManager[Connection]:
        return self.database.read()

    def daily_backup(self) -> None:
        today = self.when().today
        with self._turns.setdefault("backup", threading.Lock()):
            if self.database.path and self.backed_up_on != today:
                try:
                    snapshots.daily(self.database, today)
                    self._backup_failure = ""
                except Unavailable as failure:  # No room for a copy must not stop an outage from being logged.
                    self._backup_failure = str(failure)
                self.backed_up_on = today

    @contextmanager
    def write(self, role: Role | None, reason: str = "") -> Iterator[Change]:
        self.require(role)
        self.daily_backup()
        with self.database.write() as connection:
            change = Change(self, connection, " ".join(reason.replace("\0", "").split()))
            yield change
            change.flush()

    def revision(self) -> tuple[int, int]:
        """It differs after any change, by anyone."""
        with self.read() as connection:
            return revision(connection)

    def remember(self, key: Hashable, work: Callable[[], T], minutes: int = 1) -> T:
        """The result of slow `work`, reused until the register changes or the time moves on."""
        with self._turns.setdefault(key, threading.Lock()):
            state = (self.revision(), self.clock() // (minutes * MINUTE))
            known = self._remembered.get(key)
            if known is None or known[0] != state:
                known = (state, work())
                valid = [each for each in list(self._remembered.items()) if each[1][0][0] == state[0]]
                self._remembered = dict([*valid[-MOST_REMEMBERED:], (key, known)])
            result: T = known[1]
            return result

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> "Register":
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()
