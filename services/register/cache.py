"""The one cache: slow results by point, in memory, for a day at most. Work that writes never uses it.

What the history names, or what an outage under way has changed, is worked out again. In doubt, everything is.
"""

import threading
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from models.errors import Progress
from models.rules.records import Point
from models.store import changes, history
from models.store.changes import Changes
from models.store.database import Connection


class When(NamedTuple):
    now: int
    today: date


class OfPoint(Protocol):
    @property
    def point(self) -> Point: ...


class OfYear(Protocol):
    @property
    def until(self) -> int:
        """No stage that begins later bears on it."""


T = TypeVar("T")
R = TypeVar("R", bound=OfPoint)
Y = TypeVar("Y", bound=OfYear)


class _Held(NamedTuple):
    revision: history.Revision
    when: When
    result: Any


class Cache:
    def __init__(self) -> None:
        self._held: dict[Hashable, _Held] = {}
        self._turns: dict[Hashable, threading.Lock] = {}

    def clear(self) -> None:
        self._held = {}

    @contextmanager
    def _turn(self, key: Hashable, progress: Progress) -> Iterator[None]:
        """The wait can be cancelled."""
        lock = self._turns.setdefault(key, threading.Lock())
        while not lock.acquire(timeout=0.1):
            progress(0, 0)
        try:
            yield
        finally:
            lock.release()

    def _valid(self, key: Hashable, connection: Connection, when: When) -> tuple[Any, Changes] | None:
        """What is held, and what has changed since. None if that cannot be told."""
        held = self._held.get(key)
        if held is None or held.when.today != when.today:
            return None
        written = changes.since(connection, held.revision)
        if written.untraced:
            return None
        grown = changes.by_time(connection, *sorted((held.when.now, when.now)))
        return held.result, Changes(written.point_ids | grown.point_ids, min(written.supply_since, grown.supply_since))

    def _hold(self, key: Hashable, connection: Connection, when: When, result: T) -> T:
        self._held[key] = _Held(history.revision(connection), when, result)
        return result

    def by_point(
        self,
        key: str,
        connection: Connection,
        when: When,
        load: Callable[[Collection[int] | None], Iterable[R]],
        progress: Progress,
    ) -> list[R]:
        """All records, in the order of their points. `load` gives those of some points, or with None of all."""
        with self._turn(key, progress):
            if (valid := self._valid(key, connection, when)) is None:
                self._held.pop(key, None)
                records = list(load(None))
            else:
                records, changed = valid
                if changed.point_ids:
                    unchanged = [record for record in records if record.point.id not in changed.point_ids]
                    records = [*unchanged, *load(changed.point_ids)]
            return self._hold(key, connection, when, sorted(records, key=lambda record: record.point.id))

    def of_year(
        self,
        key: Hashable,
        connection: Connection,
        when: When,
        count: Callable[[], Y],
        progress: Progress,
        renew: Callable[[Y, frozenset[int]], Y] | None = None,
    ) -> Y:
        """A year's sums, which say whose accounts to look at. They stand while no change reaches back to the year.

        After one that does, `renew` is given them and the points that have changed.
        """
        with self._turn("year", progress):  # One at a time, since each takes much memory.
            if valid := self._valid(key, connection, when):
                held, changed = valid
                if changed.supply_since > held.until:
                    return self._hold(key, connection, when, cast(Y, held))
                if renew:
                    return self._hold(key, connection, when, renew(held, changed.point_ids))
            return self._hold(key, connection, when, count())
