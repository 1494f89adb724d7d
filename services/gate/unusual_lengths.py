"""A log whose outages last far longer or shorter than the register's, as minutes taken for hours would give."""

from collections.abc import Iterator
from statistics import median_low

from models.results.questions import Question
from models.rules.calendar import day_of
from models.rules.records import Stage
from models.store import outages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _

_SAMPLED = 5000
_TIMES = 20
_FEWEST_DAYS = 5
_FEWEST_STORED = 10


class UnusualLengths:
    """Make it before the log is written, so that the log is not compared with itself."""

    def __init__(self, connection: Connection) -> None:
        self._stored = outages.latest_lengths(connection, _SAMPLED)
        self._seen: list[Stage] = []

    def see(self, stage: Stage) -> None:
        if len(self._seen) < _SAMPLED and not stage.exclusion:
            self._seen.append(stage)

    def _of_each_day(self, planned: bool) -> list[int]:
        """A day counts once, so the many long outages of one storm do not outweigh the rest."""
        by_day: dict[object, list[int]] = {}
        for stage in self._seen:
            if stage.planned == planned and stage.end is not None:
                by_day.setdefault(day_of(stage.start), []).append(stage.end - stage.start)
        return [median_low(lengths) for lengths in by_day.values()]

    def questions(self) -> Iterator[Question]:
        for planned in (True, False):
            stored = [length for is_planned, length in self._stored if is_planned == planned]
            if len(stored) < _FEWEST_STORED or len(days := self._of_each_day(planned)) < _FEWEST_DAYS:
                continue
            usual, typical = median_low(stored), median_low(days)
            if max(usual, typical) > _TIMES * min(usual, typical):
                text = _(
                    "A typical outage of this log lasts {length}, and one of its kind in the register {usual}. Check "
                    "the times and the unit of the durations: limits, bonifications and indices rest on them.",
                    length=formats.duration(typical),
                    usual=formats.duration(usual),
                )
                yield Question(text)
