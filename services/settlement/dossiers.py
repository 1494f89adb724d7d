"""Loads what the rules need to know about points, many at a time."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection

from models.rules.calendar import day_end, day_of, day_start
from models.rules.energy import Readings
from models.rules.entitlements import Dossier, claims_serving_neighbours
from models.rules.interruptions import Interruption, derive, time_off
from models.rules.limits import excesses
from models.rules.records import (
    Breach,
    Claim,
    Contract,
    ManualEntry,
    Point,
    QualityAmount,
    Reading,
    Request,
    Settings,
    Stage,
    VoltageDay,
)
from models.store import candidates, letters, outages, readings
from models.store import facts as stored_facts

Adjust = Callable[[int, Sequence[Stage]], Sequence[Stage]]
"""Gives the stages that a point would have, for asking what would happen if."""


class Timeline(NamedTuple):
    point: Point
    contracts: list[Contract]
    stages: Sequence[Stage]
    interruptions: list[Interruption]


class Network:
    """Points with their contracts and stages over all years, and with the other feeds of their objects."""

    def __init__(self, connection: Connection, point_ids: Collection[int]) -> None:
        self.points = stored_facts.having(connection, Point, "id", point_ids)
        self._feeds: dict[str, list[int]] = {}
        if groups := {point.feed_group for point in self.points if point.feed_group}:
            for member in stored_facts.having(connection, Point, "feed_group", groups):
                self._feeds.setdefault(member.feed_group, []).append(member.id)
        everyone = set(point_ids).union(*self._feeds.values())
        self.contracts = stored_facts.by_point(connection, Contract, everyone)
        self.stages = outages.stages_of_points(connection, everyone)

    def timeline(self, point: Point, now: int, adjust: Adjust = lambda _point_id, stages: stages) -> Timeline:
        others = (
            time_off(adjust(other, self.stages.get(other, ())), self.contracts[other], now)
            for other in self._feeds.get(point.feed_group, ())
            if other != point.id
        )
        stages, contracts = adjust(point.id, self.stages.get(point.id, ())), self.contracts[point.id]
        return Timeline(point, contracts, stages, derive(stages, contracts, now, others))


def timelines(connection: Connection, point_ids: Collection[int], now: int) -> dict[int, Timeline]:
    if not point_ids:
        return {}
    network = Network(connection, point_ids)
    return {point.id: network.timeline(point, now) for point in network.points}


def _claims_by_place(
    connection: Connection, known: dict[int, Timeline], now: int, settings: Settings
) -> dict[str, list[date]]:
    claims: dict[int, list[Claim]] = {}
    for claim in candidates.claims_at_places(connection, {each.point.place for each in known.values()} - {""}):
        claims.setdefault(claim.point_id, []).append(claim)
    claimants, serving = known | timelines(connection, claims.keys() - known.keys(), now), dict[str, list[date]]()
    for point_id, own in claims.items():
        point, contracts, _stages, interruptions = claimants[point_id]
        serving.setdefault(point.place, []).extend(
            claims_serving_neighbours(own, excesses(interruptions, contracts, settings))
        )
    return serving


def load(connection: Connection, point_ids: Collection[int], now: int, settings: Settings) -> list[Dossier]:
    known = timelines(connection, point_ids, now)
    serving = _claims_by_place(connection, known, now, settings)
    claims, requests = (
        stored_facts.by_point(connection, Claim, point_ids),
        stored_facts.by_point(connection, Request, point_ids),
    )
    breaches, voltage = (
        stored_facts.by_point(connection, Breach, point_ids),
        stored_facts.by_point(connection, VoltageDay, point_ids),
    )
    quality, manual = (
        stored_facts.by_point(connection, QualityAmount, point_ids),
        stored_facts.by_point(connection, ManualEntry, point_ids),
    )
    grants = letters.grants(connection, point_ids)
    return [
        Dossier(
            *timeline,
            excesses=excesses(timeline.interruptions, timeline.contracts, settings),
            claims=claims.get(key, ()),
            neighbours_claims=serving.get(timeline.point.place, ()),
            requests=requests.get(key, ()),
            breaches=breaches.get(key, ()),
            voltage_days=voltage.get(key, ()),
            quality_amounts=quality.get(key, ()),
            manual_entries=manual.get(key, ()),
            grants=grants.get(key, ()),
        )
        for key, timeline in known.items()
    ]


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
