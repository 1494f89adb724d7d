"""One outage before and after a change, point by point."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from models.results.questions import Question
from models.rules.records import Outage, Stage
from models.store import outages
from models.store.database import Connection
from presentation import labels
from resources.i18n import _
from services.recording.outages import facts_of
from services.register import legal_figures
from services.register.change import Change
from services.settlement import forecast

Stages = tuple[Stage, ...]


class Part(NamedTuple):
    """Points that have the same stages that count, before the change and after it."""

    point_ids: list[int]
    old: Stages
    new: Stages


class Version(NamedTuple):
    connection: Connection
    outage: Outage
    members: list[list[int]]

    @classmethod
    def load(cls, connection: Connection, outage_id: int) -> "Version":
        outage = outages.get(connection, outage_id) or Outage("", (), cancelled=True)
        return cls(connection, outage, outages.members(connection, outage.stages))

    def counted(self) -> dict[int, tuple[int, ...]]:
        """By point, the positions of its stages that count."""
        by_point: dict[int, tuple[int, ...]] = {}
        for position, (stage, point_ids) in enumerate(zip(self.outage.stages, self.members, strict=True)):
            for point_id in () if stage.exclusion or self.outage.cancelled else point_ids:
                by_point[point_id] = (*by_point.get(point_id, ()), position)
        return by_point

    def at(self, positions: Sequence[int]) -> Stages:
        return tuple(facts_of(self.outage.stages[position]) for position in positions)


def time_off(stages: Stages, now: int, until: int | None = None) -> int:
    """An open stage lasts up to now. No moment counts twice."""
    length, reached = 0, min((stage.start for stage in stages), default=0)
    for stage in sorted(stages, key=lambda stage: stage.start):
        end = min(stage.end or now, until or stage.end or now)
        length += max(0, end - max(stage.start, reached))
        reached = max(reached, end)
    return length


def count_points(parts: Sequence[Part]) -> int:
    return sum(len(part.point_ids) for part in parts)


class Comparison:
    def __init__(self, change: Change, outage_id: int) -> None:
        self.now = change.at
        self.connection = change.connection
        self.old = Version.load(change.before, outage_id)
        self.new = Version.load(change.connection, outage_id)
        self.law = legal_figures.law_in_use(change.connection)
        before, after = self.old.counted(), self.new.counted()
        alike: dict[tuple[tuple[int, ...], tuple[int, ...]], list[int]] = {}
        for point_id in sorted(before.keys() | after.keys()):
            alike.setdefault((before.get(point_id, ()), after.get(point_id, ())), []).append(point_id)
        parts = (Part(ids, self.old.at(old), self.new.at(new)) for (old, new), ids in alike.items())
        self.parts = [part for part in parts if part.old != part.new]

    @cached_property
    def cost(self) -> str:
        old, new = (labels.cost(forecast.cost_of(*version, self.now)) for version in (self.old, self.new))
        if not self.old.outage.stages:
            return _("It earns customers about {cost}.", cost=new)
        if old == new:
            return _("What it earns customers stays about {cost}.", cost=new)
        return _("What it earns customers goes from about {old} to {new}.", old=old, new=new)

    def past(self, stages: Stages) -> int:
        return time_off(stages, self.now, until=self.now)

    def question(self, topic: str, parts: Sequence[Part], *sentences: str) -> Question:
        subject = (topic, tuple((len(part.point_ids), part.old, part.new) for part in parts))
        return Question(" ".join(filter(None, sentences)), subject)
