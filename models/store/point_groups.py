"""Groups points whose interruptions must be alike, so that the exact rules run once for each group.

Twins were in the same stages within a window, and are ordinary throughout it: one low-voltage end customer,
the statutory limits and no feed group. Every other point is left to be worked out on its own.
"""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, func, or_, select

from models.rules.calendar import day_of
from models.rules.codes import OUTAGE_BASES
from models.rules.records import LOW_VOLTAGE, Contract, Stage
from models.store import outages, points
from models.store import tables as t
from models.store.sql import among, joined, raw_rows, unindexed

ANY_STAGE = (0, 2**31 - 1)
ORDINARY = (Contract(0, "", LOW_VOLTAGE, "V"),)
"""Stands in for the contracts of any twin."""


class Twins(NamedTuple):
    point_ids: list[int]
    stages: list[Stage]


class Grouping(NamedTuple):
    twins: list[Twins]
    unlike: list[tuple[int, list[Stage]]]
    """Points that differ only by their contracts, with their stages in the window."""
    others: list[int]
    """Points that need their whole history, and that of their other feeds."""


def _not_ordinary(connection: Connection, chosen: range | Collection[int], start: int, end: int) -> set[int]:
    contract, first, last = t.Contract, day_of(start), day_of(end - 1)
    query = select(contract.point_id).where(
        _chosen(connection, contract.point_id, chosen),
        or_(
            contract.voltage != LOW_VOLTAGE,
            ~contract.end_customer,
            contract.first_day > first,
            contract.last_day < last,
            *(getattr(contract, basis).is_not(None) for basis in OUTAGE_BASES),
        ),
    )
    doubtful = set(connection.scalars(query))
    # A contract that ended before the window, or begins after it, changes nothing within it.
    ordinary = select(contract.point_id).where(
        among(connection, contract.point_id, doubtful),
        contract.voltage == LOW_VOLTAGE,
        contract.end_customer,
        *points.running_on(first),
        *points.running_on(last),
        *(getattr(contract, basis).is_(None) for basis in OUTAGE_BASES),
    )
    return doubtful - set(connection.scalars(ordinary))


def _chosen(connection: Connection, column: object, chosen: range | Collection[int]) -> ColumnElement[bool]:
    if isinstance(chosen, range):
        return and_(column >= chosen.start, column < chosen.stop)  # type: ignore[operator, arg-type]
    return among(connection, column, chosen)


def stage_ids(connection: Connection, start: int, end: int) -> tuple[int, int]:
    """Bounds for the ids of the stages that reach into a window: a cheap way to pass over other years."""
    first, _last = outages.extent(connection)
    if first is None or first > end:
        return 0, 0
    query = select(func.min(t.Stage.id), func.max(t.Stage.id)).where(*_reaching(start, end))
    low, high = connection.execute(query).one()
    return low or 0, high or 0


def _reaching(start: int, end: int) -> list[ColumnElement[bool]]:
    return [t.Stage.start <= end, or_(t.Stage.end.is_(None), t.Stage.end >= start)]


def group(
    connection: Connection,
    chosen: range | Collection[int],
    start: int,
    end: int,
    bounds: tuple[int, int],
    known: dict[int, Stage],
    with_unaffected: bool = False,
) -> Grouping:
    """Sort the chosen points that have a stage in the window, or all of them. `known` keeps stages between calls."""
    link = t.StagePoint
    query = (
        select(link.point_id, joined(connection, link.stage_id))
        .where(_chosen(connection, link.point_id, chosen), unindexed(connection, link.stage_id).between(*bounds))
        .group_by(link.point_id)
    )
    alike: dict[str, list[int]] = {}
    for point_id, listed in raw_rows(connection, query):
        alike.setdefault(listed, []).append(point_id)
    ids = {listed: list(map(int, listed.split(","))) for listed in alike}
    if with_unaffected:
        alike[""], ids[""] = sorted(set(chosen).difference(*alike.values())), []
    needed = set().union(*ids.values())
    if len(known) > 200_000:
        known.clear()
    known.update(outages.counted_stages(connection, needed.difference(known)))
    inside = {
        stage.id: stage
        for stage in map(known.get, needed)
        if stage is not None and stage.start <= end and (stage.end is None or stage.end >= start)
    }
    # An interruption that may run across an edge of the window needs the point's whole history.
    on_edge = {key for key, stage in inside.items() if stage.start <= start or (stage.end or 0) >= end}
    fed = set(
        connection.scalars(select(t.Point.id).where(t.Point.feed_group > "", _chosen(connection, t.Point.id, chosen)))
    )
    special, found = _not_ordinary(connection, chosen, start, end) | fed, Grouping([], [], [])
    for listed, point_ids in alike.items():
        stages = list(filter(None, map(inside.get, ids[listed])))
        if not on_edge.isdisjoint(ids[listed]):
            found.others.extend(point_ids)
        elif stages or with_unaffected:
            if not special.isdisjoint(point_ids):
                found.others.extend(fed.intersection(point_ids))
                found.unlike.extend((each, stages) for each in point_ids if each in special and each not in fed)
                point_ids = [each for each in point_ids if each not in special]
            if point_ids:
                found.twins.append(Twins(point_ids, stages))
    return found
