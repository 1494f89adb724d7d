"""An open register: who is using it, what time it is, and its transactions."""

import getpass
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from datetime import date
from typing import Any, NamedTuple, TypeVar

from models.errors import Progress, Refusal, Unavailable
from models.results.questions import Question, require_yes
from models.roles import Role
from models.rules.calendar import DAY, MINUTE, day_end, day_of
from models.store import history
from models.store.database import Connection, Database, on_network_share
from presentation import formats, labels
from resources.i18n import _
from services.register import continuity, snapshots
from services.register.cache import Cache
from services.register.cache import When as When
from services.register.change import Change

T = TypeVar("T")
Clock = Callable[[], int]
Weigh = Callable[[Change], list[Question]]
MOST_REMEMBERED = 2000


def system_clock() -> int:
    return time.time_ns() // 1_000_000


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"


def clock_questions(last_change: int, now: int) -> Iterator[Question]:
    if last_change > now + DAY:
        text = _(
            "This computer's clock shows {now}, but the register was last changed on {last}. With a wrong date, "
            "outages, deadlines and amounts come out wrong. Is today really {now}?",
            now=formats.day(day_of(now)),
            last=formats.day(day_of(last_change)),
        )
        yield Question(text)


class _Remembered(NamedTuple):
    revision: history.Revision
    period: int
    result: Any


class Register:
    def __init__(self, database: Database, weigh: Weigh, clock: Clock = system_clock) -> None:
        self.database = database
        self._weigh = weigh
        self.clock = clock
        self.user = system_user()
        self.roles = frozenset(Role)
        self.backed_up_on: date | None = None
        self.is_new = False
        self.cache = Cache()
        self._trial_copies = snapshots.TrialCopies(database)
        self._backup_failure = ""
        self._remembered: dict[Hashable, _Remembered] = {}
        self._turns: dict[Hashable, threading.Lock] = {}

    @property
    def name(self) -> str:
        return self.database.name

    @property
    def on_server(self) -> bool:
        return self.database.path is None

    def warnings(self) -> list[str]:
        texts = []
        if self.database.path and on_network_share(self.database.path):
            texts.append(
                _(
                    "The register's file is on a network share, where it can be damaged. For several computers, move "
                    "it to PostgreSQL."
                )
            )
        if self._backup_failure:
            texts.append(f"{_('The daily backup failed.')} {self._backup_failure}")
        return texts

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
    def _change(self, database: Database, connection: Connection, reason: str) -> Iterator[Change]:
        with ExitStack() as reading:
            change = Change(connection, self.user, self.clock(), reason)
            change.read_before = lambda: reading.enter_context(database.read())
            require_yes(clock_questions(change.revision_before.at, change.at))
            change.roles = self.roles
            yield change

    @contextmanager
    def trial(self, reason: str, progress: Progress) -> Iterator[Change]:
        """A change that is made on a private copy and then dropped. It takes no lock on the register."""
        with (
            self._trial_copies.one(progress) as copy,
            copy.write() as connection,
            self._change(copy, connection, reason) as change,
        ):
            continuity.require_not_moved(connection)
            yield change
            connection.rollback()

    @contextmanager
    def write(self, role: Role | None, reason: str = "", *, even_if_moved: bool = False) -> Iterator[Change]:
        """The one way to change a register. What is large or unlikely in the change must be confirmed first."""
        self.require(role)
        self.daily_backup()
        self._trial_copies.discard()
        with self.database.write() as connection, self._change(self.database, connection, reason) as change:
            continuity.begin_write(change, even_if_moved)
            yield change
            change.flush()
            require_yes([*change.questions, *self._weigh(change)])
        continuity.note(self.database)

    def revision(self) -> history.Revision:
        """It differs after any change, by anyone."""
        with self.read() as connection:
            return history.revision(connection)

    def remember(self, key: Hashable, work: Callable[[], T], minutes: int = 1) -> T:
        """The result of slow `work`, reused until the facts change or the time moves on."""
        with self._turns.setdefault(key, threading.Lock()):
            with self.read() as connection:
                revision = history.revision_of_facts(connection)
            period = self.clock() // (minutes * MINUTE)
            known = self._remembered.get(key)
            if known is None or (known.revision, known.period) != (revision, period):
                known = _Remembered(revision, period, work())
                valid = [
                    (name, remembered)
                    for name, remembered in list(self._remembered.items())
                    if remembered.revision == revision
                ]
                self._remembered = dict([*valid[-MOST_REMEMBERED:], (key, known)])
            result: T = known.result
            return result

    def forget(self) -> None:
        """Drop what is remembered or held in memory."""
        self._remembered = {}
        self.cache.clear()

    def close(self) -> None:
        self._trial_copies.discard()
        self.database.close()

    def __enter__(self) -> "Register":
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()
