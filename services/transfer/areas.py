"""The network's lines, stations and circuits as files name them."""

from collections.abc import Iterable

from models.rules.records import Point, Scope
from models.text import fold


class Areas:
    """The points of each line, station and circuit as they are now. Names match whatever their case and accents."""

    def __init__(self, network: Iterable[Point]) -> None:
        self.members: dict[Scope, list[int]] = {}
        for point in network:
            for scope in point.areas:
                self.members.setdefault(scope, []).append(point.id)
        self.levels = {name for scope in self.members for name in ("line", "station") if getattr(scope, name)}
        self._alike: dict[tuple[str, ...], list[Scope]] = {}
        for scope in self.members:
            self._alike.setdefault(tuple(map(fold, scope)), []).append(scope)

    def named(self, scope: Scope) -> Scope | None:
        if scope in self.members:
            return scope
        alike = self._alike.get(tuple(map(fold, scope)), [])
        return alike[0] if len(alike) == 1 else None
