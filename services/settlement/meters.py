"""Fetches many points' readings of just the days that a calculation needs."""

from collections.abc import Callable, Collection, Iterable
from datetime import date

from models.rules.calendar import day_end, day_of, day_start
from models.rules.energy import Readings
from models.rules.records import (
    Reading,
)
from models.store import readings
from models.store.database import Connection


class Meters:
    """Readings of the days that will be asked for, fetched in one query. Any other day is fetched when asked."""

    def __init__(
        self, connection: Connection, point_ids: Collection[int], days_of: Callable[[int], Iterable[date]]
    ) -> None:
        self._connection = connection
        self._days = {point_id: set(days_of(point_id)) for point_id in readings.metered_points(connection, point_ids)}
        windows = [(point_id, day_start(day), day_end(day)) for point_id, days in self._days.items() for day in days]
        self._blocks = readings.in_windows(connection, windows)

    def has(self, point_id: int) -> bool:
        return point_id in self._days

    def of(self, point_id: int) -> Readings:
        def between(start: int, end: int) -> list[Reading]:
            if point_id not in self._days:
                return []
            if day_of(start) == day_of(end - 1) and day_of(start) in self._days[point_id]:
                return [each for block in self._blocks.get(point_id, ()) for each in block.readings(start, end)]
            return readings.between(self._connection, point_id, start, end)

        return between
