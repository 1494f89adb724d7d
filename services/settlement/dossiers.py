"""Loads what the rules need to know about points, many at a time."""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from typing import NamedTuple

from models.rules.entitlements import Dossier, claims_serving_neighbours
from models.rules.interruptions import Interruption, derive, time_off
from models.rules.law import Law
from models.rules.limits import excesses
from models.rules.records import (
    Breach,
    Claim,
    Contract,
    ManualEntry,
    Point,
    QualityAmount,
    Request,
    Stage,
    VoltageDay,
)
from models.store import candidates, letters, outages
from models.store import facts as stored_facts
from models.store.database import Connection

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

    def timeline(self, point: Point, law: Law, now: int, adjust: Adjust = lambda _point_id, stages: stages) -> Timeline:
        others = (
            time_off(adjust(other, self.stages.get(other, ())), self.contracts[other], law, now)
            for other in self._feeds.get(point.feed_group, ())
            if other != point.id
        )
        stages = adjust(point.id, self.stages.get(point.id, ()))
        contracts = self.contracts[point.id]
        return Timeline(point, contracts, stages, derive(stages, contracts, law, now, others))


def timelines(connection: Connection, point_ids: Collection[int], law: Law, now: int) -> dict[int, Timeline]:
    if not point_ids:
        return {}
    network = Network(connection, point_ids)
    return {point.id: network.timeline(point, law, now) for point in network.points}


def _claims_by_place(connection: Connection, known: dict[int, Timeline], law: Law, now: int) -> dict[str, list[date]]:
    claims: dict[int, list[Claim]] = {}
    for claim in candidates.claims_at_places(connection, {each.point.place for each in known.values()} - {""}):
        claims.setdefault(claim.point_id, []).append(claim)
    claimants = known | timelines(connection, claims.keys() - known.keys(), law, now)
    serving: dict[str, list[date]] = {}
    for point_id, own in claims.items():
        claimant = claimants[point_id]
        over = excesses(claimant.interruptions, claimant.contracts, law)
        serving.setdefault(claimant.point.place, []).extend(claims_serving_neighbours(own, over))
    return serving


def load(connection: Connection, point_ids: Collection[int], law: Law, now: int) -> list[Dossier]:
    known = timelines(connection, point_ids, law, now)
    serving = _claims_by_place(connection, known, law, now)
    claims = stored_facts.by_point(connection, Claim, point_ids)
    requests = stored_facts.by_point(connection, Request, point_ids)
    breaches = stored_facts.by_point(connection, Breach, point_ids)
    voltage = stored_facts.by_point(connection, VoltageDay, point_ids)
    quality = stored_facts.by_point(connection, QualityAmount, point_ids)
    manual = stored_facts.by_point(connection, ManualEntry, point_ids)
    grants = letters.grants(connection, point_ids)
    return [
        Dossier(
            point=timeline.point,
            contracts=timeline.contracts,
            stages=timeline.stages,
            interruptions=timeline.interruptions,
            excesses=excesses(timeline.interruptions, timeline.contracts, law),
            claims=claims.get(point_id, ()),
            neighbours_claims=serving.get(timeline.point.place, ()),
            requests=requests.get(point_id, ()),
            breaches=breaches.get(point_id, ()),
            voltage_days=voltage.get(point_id, ()),
            quality_amounts=quality.get(point_id, ()),
            manual_entries=manual.get(point_id, ()),
            grants=grants.get(point_id, ()),
        )
        for point_id, timeline in known.items()
    ]
