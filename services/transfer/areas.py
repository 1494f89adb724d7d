"""The network's lines, stations and circuits as files name them."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date

from more_itertools import map_reduce

from models.rules.contracts import place_on
from models.rules.records import FormerPlace, Point, Scope
from models.text import fold


class Areas:
    """The points of each line, station and circuit on any day. Names match whatever their case and accents."""

    def __init__(self, network: Iterable[Point], former: Iterable[FormerPlace]) -> None:
        self._former = map_reduce(former, lambda place: place.point_id)
        self._last_days = sorted({place.last_day for places in self._former.values() for place in places})
        self._steady: dict[Scope, list[int]] = {}
        self._moved: dict[Scope, list[Point]] = {}
        self._known: dict[tuple[Scope, int], list[int]] = {}
        for point in network:
            if places := self._former.get(point.id):
                for scope in point.areas.union(*(place_on(point, places, place.last_day).areas for place in places)):
                    self._moved.setdefault(scope, []).append(point)
            else:
                for scope in point.areas:
                    self._steady.setdefault(scope, []).append(point.id)
        self._scopes = self._steady.keys() | self._moved.keys()
        self.levels = {name for scope in self._scopes for name in ("line", "station") if getattr(scope, name)}
        self._alike = map_reduce(self._scopes, lambda scope: tuple(map(fold, scope)))

    def named(self, scope: Scope) -> Scope | None:
        if scope in self._scopes:
            return scope
        alike = self._alike.get(tuple(map(fold, scope)), [])
        return alike[0] if len(alike) == 1 else None

    def members(self, scope: Scope, day: date) -> list[int]:
        key = (scope, bisect_left(self._last_days, day))
        if key not in self._known:
            there = [
                point.id
                for point in self._moved.get(scope, ())
                if scope in place_on(point, self._former[point.id], day).areas
            ]
            self._known[key] = sorted([*self._steady.get(scope, ()), *there])
        return self._known[key]
