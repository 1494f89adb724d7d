"""Loads what the rules need to know about points, many at a time, and turns their columns into records."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from models.rules import limits
from models.rules.calendar import day_end, day_of, day_start
from models.rules.columns import by_point, np
from models.rules.contracts import place_on
from models.rules.energy import Readings
from models.rules.entitlements import Dossier, claims_serving_neighbours
from models.rules.interruptions import UNANNOUNCED, Interruption, derive, stage_spans
from models.rules.law import Law
from models.rules.limits import Excess
from models.rules.records import (
    Breach,
    Claim,
    Contract,
    FormerPlace,
    ManualEntry,
    Point,
    QualityAmount,
    Reading,
    Request,
    Stage,
    VoltageDay,
)
from models.store import changes, ledger, outages, readings, supply
from models.store import facts as stored_facts
from models.store.database import Connection


class Timeline(NamedTuple):
    """A point over all years."""

    point: Point
    contracts: list[Contract]
    stages: Sequence[Stage]
    unannounced: Sequence[Stage]
    interruptions: list[Interruption]
    excesses: list[Excess]


def timelines(connection: Connection, point_ids: Collection[int], law: Law, now: int) -> dict[int, Timeline]:
    if not point_ids:
        return {}
    reader = supply.Reader(connection, point_ids)
    log = reader.all_years(with_causes=True)
    spans = stage_spans(log, law, now)
    derived = derive(spans, log, law)
    derived = derived[reader.is_chosen(derived.point)]
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    records = derived.records(log)
    by_id = {contract.id: contract for signed in contracts.values() for contract in signed}
    excesses = limits.excess_records(derived, records, by_id, log, law)

    stages = outages.counted_stages(connection, log.stages.id.tolist())
    in_rows = [stages[stage_id] for stage_id in log.stages.id.tolist()]
    links = log.links[np.lexsort((log.links.stage, log.links.point))]
    linked = by_point(links.point, [in_rows[row] for row in links.stage.tolist()])
    late = spans[spans.marked(UNANNOUNCED)]
    late = late[np.lexsort((late.stage, late.start, late.point))]
    unannounced = by_point(late.point, [in_rows[row] for row in late.stage.tolist()])
    interruptions = by_point(derived.point, records)
    return {
        point.id: Timeline(
            point,
            contracts[point.id],
            stages=linked.get(point.id, ()),
            unannounced=unannounced.get(point.id, ()),
            interruptions=interruptions.get(point.id, []),
            excesses=excesses.get(point.id, []),
        )
        for point in stored_facts.having(connection, Point, "id", point_ids)
    }


def _claims_by_place(
    connection: Connection, places: Collection[str], known: Mapping[int, Timeline], law: Law, now: int
) -> dict[str, list[date]]:
    """A claim serves the place that its point was at when it came in."""
    if not places:
        return {}
    claims: dict[int, list[Claim]] = defaultdict(list)
    for claim in changes.claims_at_places(connection, places):
        claims[claim.point_id].append(claim)
    claimants = {**known, **timelines(connection, claims.keys() - known.keys(), law, now)}
    former_places = stored_facts.by_point(connection, FormerPlace, claims)
    serving: dict[str, list[date]] = {}
    for point_id in sorted(claims):
        claimant = claimants[point_id]
        for day in claims_serving_neighbours(claims[point_id], claimant.excesses, claimant.contracts):
            if place := place_on(claimant.point, former_places.get(point_id, ()), day).place:
                serving.setdefault(place, []).append(day)
    return serving


def load(connection: Connection, point_ids: Collection[int], law: Law, now: int) -> list[Dossier]:
    known = timelines(connection, point_ids, law, now)
    former_places = stored_facts.by_point(connection, FormerPlace, point_ids)
    places = {timeline.point.place for timeline in known.values()}
    places.update(former.place for of_point in former_places.values() for former in of_point)
    serving = _claims_by_place(connection, places - {""}, known, law, now)
    claims = stored_facts.by_point(connection, Claim, point_ids)
    requests = stored_facts.by_point(connection, Request, point_ids)
    breaches = stored_facts.by_point(connection, Breach, point_ids)
    voltage = stored_facts.by_point(connection, VoltageDay, point_ids)
    quality = stored_facts.by_point(connection, QualityAmount, point_ids)
    manual = stored_facts.by_point(connection, ManualEntry, point_ids)
    entries = ledger.by_point(connection, point_ids)
    return [
        Dossier(
            **timeline._asdict(),
            claims=claims.get(point_id, ()),
            neighbours_claims=serving,
            former_places=former_places.get(point_id, ()),
            requests=requests.get(point_id, ()),
            breaches=breaches.get(point_id, ()),
            voltage_days=voltage.get(point_id, ()),
            quality_amounts=quality.get(point_id, ()),
            manual_entries=manual.get(point_id, ()),
            entries=entries.get(point_id, ()),
        )
        for point_id, timeline in known.items()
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
                return [reading for block in self._blocks.get(point_id, ()) for reading in block.readings(start, end)]
            return readings.between(self._connection, point_id, start, end)

        return between
