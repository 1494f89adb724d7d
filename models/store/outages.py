"""Outages, their stages, and the points of each stage."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, delete, func, or_, select, true, update

from models import searching
from models.results.calls import NumberedStage
from models.results.review import Heading
from models.rules import plans
from models.rules.calendar import FOREVER
from models.rules.records import Outage, Scope, Stage
from models.store import tables as t
from models.store.sql import (
    among,
    columns_of,
    insert_columns,
    insert_rows,
    joined,
    next_id,
    raw_rows,
    streamed,
    unindexed,
)

_OF_SUSPENSIONS = select(t.Suspension.outage_id).where(t.Suspension.outage_id.is_not(None))
_NAMED_AREAS = 200
"""Exports show this column too. Further areas are counted, so that it fits a spreadsheet's cell."""


def _area(scope: Scope) -> str:
    return scope.ppe or scope.line or (f"{scope.station} / {scope.circuit}" if scope.circuit else scope.station)


def _name(scope: Scope) -> str:
    return f"{scope.line} {scope.station} {'obwod' if scope.circuit else ''} {scope.circuit}"


@lru_cache(4096)
def _index_of_cause(cause: str, names: tuple[str, ...]) -> str:
    return searching.index([cause], names).removesuffix(" ").lstrip()


def _index(number: str, cause: str, *scopes: Scope) -> str:
    """A log has a million, and few causes."""
    serial = number.rpartition("/")[2].lstrip("0")
    names = tuple([_name(scope) for scope in scopes if not scope.ppe or any(scope[1:])])
    words = " ".join([*searching.tokens(f"{number} {serial}"), _index_of_cause(cause, names)])
    return f" {words}{' '.join([searching.code(scope.ppe) for scope in scopes if scope.ppe])} "


def _lacks_notice(stage: Stage) -> bool:
    if stage.by_plan and (plans.has_had_none(stage) or plans.needs_new_notice(stage)):
        return True
    return stage.planned and stage.public_notice is None and stage.individual_notice is None


def _of_several(outage: Outage) -> dict[str, Any]:
    """What its first stage does not say."""
    stages = outage.stages
    ends = [stage.end for stage in stages if stage.end is not None]
    areas = list(dict.fromkeys(_area(stage.scope) for stage in stages))
    left = len(areas) - _NAMED_AREAS
    cause = "; ".join(dict.fromkeys(stage.cause for stage in stages if stage.cause))
    return {
        "start": min(stage.start for stage in stages),
        "end": max(ends) if len(ends) == len(stages) else None,
        "excluded": all(stage.exclusion for stage in stages),
        "unrecorded_notice": any(map(_lacks_notice, stages)),
        "area": ", ".join(areas[:_NAMED_AREAS]) + (f" (+{left})" if left > 0 else ""),
        "cause": cause,
        "search": _index(outage.number, cause, *dict.fromkeys(stage.scope for stage in stages)),
        "by_plan": any(stage.by_plan for stage in stages),
        "plan_end": max((stage.plan_end for stage in stages if stage.plan_end), default=None),
    }


def summaries(outages: Sequence[Outage]) -> dict[str, list[Any]]:
    """By columns. Most outages have one stage, which says it all."""
    stages = [outage.stages[0] for outage in outages]
    first = columns_of(Stage._fields, stages)
    columns: dict[str, list[Any]] = {
        "number": [outage.number or None for outage in outages],
        "cancelled": [outage.cancelled for outage in outages],
        **{name: list(first[name]) for name in ("start", "end", "planned", "cause", "by_plan", "plan_end")},
        "excluded": list(map(bool, first["exclusion"])),
        "unrecorded_notice": list(map(_lacks_notice, stages)),
        "area": list(map(_area, first["scope"])),
        "search": list(map(_index, [outage.number for outage in outages], first["cause"], first["scope"])),
    }
    for at, outage in enumerate(outages):
        if len(outage.stages) > 1:
            for name, value in _of_several(outage).items():
                columns[name][at] = value
    return columns


_S = t.table(t.Stage).c
_CORE = ("start", "end", "planned", "public_notice", "individual_notice", "cause", "outage_id", "id")


_ANNOUNCED = ("announced_start", "announced_end")
_FULL = tuple(name for field in Stage._fields for name in (Scope._fields if field == "scope" else (field,)))


_SCOPE = slice(Stage._fields.index("scope"), Stage._fields.index("scope") + len(Scope._fields))
"""Where a row of _FULL has the scope's columns."""


Members = Sequence[Sequence[int]]
"""The point ids of each stage of an outage."""


def _of_row(row: Sequence[Any]) -> Stage:
    fields = list(row)
    fields[_SCOPE] = (tuple.__new__(Scope, fields[_SCOPE]),)
    return tuple.__new__(Stage, fields)


def _count(members: Members) -> int:
    return len(members[0]) if len(members) == 1 else len(set().union(*members))


def _add_stages(
    connection: Connection, ids: Sequence[int], outages: Sequence[tuple[Outage, Members]], first_id: int
) -> None:
    """`ids` are the outages'; those of the stages run from `first_id`."""
    stages = [stage for outage, _members in outages for stage in outage.stages]
    columns = columns_of(Stage._fields, stages)
    columns |= columns_of(Scope._fields, columns.pop("scope"))
    columns |= {
        "id": range(first_id, first_id + len(stages)),
        "outage_id": [key for key, (outage, _members) in zip(ids, outages, strict=True) for _stage in outage.stages],
        "counts": [
            not (outage.cancelled or stage.exclusion) for outage, _members in outages for stage in outage.stages
        ],
    }
    insert_columns(connection, t.table(t.Stage), columns)
    of_stages = zip(columns["id"], [point_ids for _outage, members in outages for point_ids in members], strict=True)
    links = [(point_id, stage_id) for stage_id, point_ids in of_stages for point_id in point_ids]
    insert_rows(connection, t.table(t.StagePoint), ("point_id", "stage_id"), sorted(links))


def _columns(outages: Sequence[tuple[Outage, Members]]) -> dict[str, Sequence[Any]]:
    counts = [_count(members) for _outage, members in outages]
    return {**summaries([outage for outage, _members in outages]), "points": counts}


def add(connection: Connection, outages: Sequence[tuple[Outage, Members]], batch_id: int | None) -> list[int]:
    first = next_id(connection, t.table(t.Outage))
    for start in range(0, len(outages), 20_000):
        chunk = outages[start : start + 20_000]
        ids = range(first + start, first + start + len(chunk))
        insert_columns(connection, t.table(t.Outage), {"id": ids, "batch_id": [batch_id] * len(ids), **_columns(chunk)})
        _add_stages(connection, ids, chunk, next_id(connection, t.table(t.Stage)))
    return list(range(first, first + len(outages)))


def _remove_stages(connection: Connection, condition: ColumnElement[bool]) -> None:
    connection.execute(delete(t.StagePoint).where(t.StagePoint.stage_id.in_(select(t.Stage.id).where(condition))))
    connection.execute(delete(t.Stage).where(condition))


def _update(connection: Connection, ids: Sequence[int], columns: Mapping[str, Sequence[Any]]) -> None:
    table = t.table(t.Outage)
    rows = [dict(zip(("key", *columns), row, strict=True)) for row in zip(ids, *columns.values(), strict=True)]
    connection.execute(update(table).where(table.c.id == bindparam("key")), rows)


def put(connection: Connection, outages: Sequence[tuple[Outage, Members]]) -> None:
    """Their stages get new ids."""
    ids = [outage.id for outage, _members in outages]
    first_stage_id = next_id(connection, t.table(t.Stage))
    _remove_stages(connection, among(connection, t.Stage.outage_id, ids))
    _update(connection, ids, _columns(outages))
    _add_stages(connection, ids, outages, first_stage_id)


def renew_summaries(connection: Connection, outage_ids: Iterable[int]) -> None:
    if outages := by_ids(connection, outage_ids):
        _update(connection, [outage.id for outage in outages], summaries(outages))


def remove_batch(connection: Connection, batch_id: int) -> None:
    _remove_stages(connection, t.Stage.outage_id.in_(select(t.Outage.id).where(t.Outage.batch_id == batch_id)))
    connection.execute(delete(t.Outage).where(t.Outage.batch_id == batch_id))


def load(connection: Connection, *conditions: ColumnElement[bool]) -> list[Outage]:
    query = (
        select(t.Outage.number, t.Outage.cancelled, *(_S[name] for name in _FULL))
        .join(t.Stage, t.Stage.outage_id == t.Outage.id)
        .where(*conditions)
        .order_by(t.Stage.id)
    )
    grouped: dict[tuple[int, str, bool], list[Stage]] = {}
    for number, cancelled, *fields in connection.execute(query).all():
        stage = _of_row(fields)
        grouped.setdefault((stage.outage_id, number or "", cancelled), []).append(stage)
    return [Outage(number, tuple(stages), cancelled, key) for (key, number, cancelled), stages in grouped.items()]


def get(connection: Connection, outage_id: int) -> Outage | None:
    return next(iter(load(connection, t.Outage.id == outage_id)), None)


def by_ids(connection: Connection, outage_ids: Iterable[int]) -> list[Outage]:
    return load(connection, among(connection, t.Outage.id, outage_ids))


def reaching_into(connection: Connection, start: int, end: int) -> list[Outage]:
    """Cancelled ones too, if they were to begin then."""
    lasting = select(t.Outage.id).where(
        ~t.Outage.cancelled, or_(t.Outage.end.is_(None), t.Outage.end > start), t.Outage.start < start
    )
    begun = select(t.Outage.id).where(t.Outage.start >= start, t.Outage.start < end)
    return by_ids(connection, connection.scalars(lasting.union(begun)).all())


def unconfirmed(connection: Connection) -> list[Outage]:
    """Those with a stage that stands by its plan, cancelled ones too."""
    return by_ids(connection, connection.scalars(select(t.Outage.id).where(t.Outage.by_plan == true())).all())


def of_points(connection: Connection, point_ids: Iterable[int], since: int) -> dict[int, list[NumberedStage]]:
    """Each point's stages that had not ended by then, excluded ones too."""
    link = t.StagePoint
    query = (
        select(link.point_id, t.Outage.number, *(_S[name] for name in _FULL))
        .select_from(link)
        .join(t.Stage, t.Stage.id == unindexed(connection, link.stage_id))
        .join(t.Outage, t.Outage.id == t.Stage.outage_id)
        .where(among(connection, link.point_id, point_ids), ~t.Outage.cancelled)
        .where(or_(_S.end.is_(None), _S.end >= since))
        .order_by(_S.start)
    )
    by_point: dict[int, list[NumberedStage]] = {}
    for point_id, number, *fields in connection.execute(query).all():
        by_point.setdefault(point_id, []).append(NumberedStage(number or "", _of_row(fields)))
    return by_point


def with_point(connection: Connection, point_id: int) -> list[Outage]:
    query = select(t.Stage.outage_id).join(t.StagePoint).where(t.StagePoint.point_id == point_id)
    return by_ids(connection, connection.scalars(query).all())


def numbered(connection: Connection, numbers: Iterable[str]) -> dict[str, list[Outage]]:
    """A number that restarts each year has several."""
    by_number: dict[str, list[Outage]] = {}
    for outage in load(connection, among(connection, t.Outage.number, numbers)):
        by_number.setdefault(outage.number, []).append(outage)
    return by_number


def unnumbered_near(
    connection: Connection, stages: Sequence[Stage], point_ids: Iterable[int], last_id: int
) -> list[Outage]:
    """Those up to that id with a stage within the stages' time, at one of these points or on one of their areas."""
    if not stages or not last_id:
        return []
    start, end = min(stage.start for stage in stages), max(stage.end or FOREVER for stage in stages)
    during = select(_S.outage_id).where(
        _S.start < end, or_(_S.end.is_(None), _S.end > start), unindexed(connection, _S.outage_id) <= last_id
    )
    linked = select(t.StagePoint.stage_id).where(among(connection, t.StagePoint.point_id, point_ids))
    outage_ids = set(connection.scalars(during.where(_S.id.in_(linked))))
    if areas := {stage.scope for stage in stages if not stage.scope.ppe}:
        there = _on_areas(connection, (area.line for area in areas), (area.station for area in areas))
        outage_ids.update(connection.scalars(during.where(there)))
    return [outage for outage in by_ids(connection, outage_ids) if not outage.number]


def stages_during(connection: Connection, point_ids: Iterable[int], start: int, end: int, last_id: int) -> list[Stage]:
    """Those that count at any of these points within that time, of the outages up to that id."""
    linked = select(t.StagePoint.stage_id).where(among(connection, t.StagePoint.point_id, point_ids))
    during = (_S.start < end, or_(_S.end.is_(None), _S.end > start), unindexed(connection, _S.outage_id) <= last_id)
    query = select(*(_S[name] for name in _FULL)).where(*during, _S.counts, _S.id.in_(linked))
    return [_of_row(fields) for fields in connection.execute(query).all()]


def _on_areas(connection: Connection, lines: Iterable[str], stations: Iterable[str]) -> ColumnElement[bool]:
    return or_(among(connection, _S.line, set(lines) - {""}), among(connection, _S.station, set(stations) - {""}))


def begun_between(connection: Connection, start: int, end: int) -> list[int]:
    """The ids of those not cancelled, in the order of `load`."""
    query = (
        select(_S.outage_id)
        .join(t.Outage, t.Outage.id == _S.outage_id)
        .where(~t.Outage.cancelled, t.Outage.start >= start, t.Outage.start < end)
        .group_by(_S.outage_id)
        .order_by(func.min(_S.id))
    )
    return [outage_id for (outage_id,) in streamed(connection, query)]


def on_areas(connection: Connection, lines: Iterable[str], stations: Iterable[str]) -> list[Outage]:
    """Those not cancelled that have a stage on one of these lines or stations."""
    outage_ids = connection.scalars(select(_S.outage_id).where(_on_areas(connection, lines, stations)).distinct()).all()
    return load(connection, ~t.Outage.cancelled, among(connection, t.Outage.id, outage_ids))


def unfinished(connection: Connection, now: int) -> list[Outage]:
    """Those that are under way or still to come. Suspensions may last for months, and have a list of their own."""
    pending = select(t.Outage.id).where(or_(t.Outage.end.is_(None), t.Outage.end > now))
    return load(connection, ~t.Outage.cancelled, t.Outage.id.in_(pending), t.Outage.id.not_in(_OF_SUSPENSIONS))


def of_suspensions(connection: Connection) -> set[int]:
    return set(connection.scalars(_OF_SUSPENSIONS))


def members(connection: Connection, stages: Sequence[Stage]) -> list[list[int]]:
    link = t.StagePoint
    query = select(link.stage_id, joined(connection, link.point_id)).group_by(link.stage_id)
    rows = connection.execute(query.where(among(connection, link.stage_id, [stage.id for stage in stages])))
    by_stage = {stage_id: sorted(map(int, listed.split(","))) for stage_id, listed in rows}
    return [by_stage.get(stage.id, []) for stage in stages]


def point_ids_of(connection: Connection, outage_ids: Iterable[int]) -> set[int]:
    stages = select(t.Stage.id).where(among(connection, t.Stage.outage_id, outage_ids))
    query = select(t.StagePoint.point_id).where(t.StagePoint.stage_id.in_(stages))
    return {point_id for (point_id,) in raw_rows(connection, query)}


@lru_cache(maxsize=4096)
def _day(stored: date | str) -> date:
    return date.fromisoformat(stored) if isinstance(stored, str) else stored


def counted_stages(connection: Connection, stage_ids: Iterable[int]) -> dict[int, Stage]:
    """Only what the rules need. A million may be fetched, so each is made straight from the driver's row."""
    query = select(*(_S[name] for name in (*_CORE, *_ANNOUNCED))).where(among(connection, _S.id, stage_ids), _S.counts)
    make = tuple.__new__
    scope = Scope()
    stages = {}
    for start, end, planned, public, individual, cause, outage_id, stage_id, since, until in raw_rows(
        connection, query
    ):
        public = public and _day(public)
        individual = individual and _day(individual)
        values = (
            start,
            end,
            planned == 1,
            public,
            individual,
            cause,
            outage_id,
            stage_id,
            "",
            scope,
            since,
            until,
            None,
            None,
            None,
            False,
            None,
        )
        stages[stage_id] = make(Stage, values)
    return stages


def voltages_of_stage(connection: Connection, stage_id: int) -> set[str]:
    query = select(t.Contract.voltage).distinct().join(t.StagePoint, t.StagePoint.point_id == t.Contract.point_id)
    return set(connection.scalars(query.where(t.StagePoint.stage_id == stage_id)))


def all_standing(connection: Connection) -> Iterator[list[Outage]]:
    """Those not cancelled, some thousands at a time."""
    for first in range(0, highest_id(connection) + 1, 10_000):
        yield load(connection, ~t.Outage.cancelled, t.Outage.id.between(first, first + 9_999))


def stages_of_points(connection: Connection, point_ids: Iterable[int]) -> dict[int, list[Stage]]:
    """The stages that count, over all years."""
    link = t.StagePoint
    query = select(link.point_id, joined(connection, link.stage_id)).group_by(link.point_id)
    rows = connection.execute(query.where(among(connection, link.point_id, point_ids))).all()
    ids = {listed: list(map(int, listed.split(","))) for listed in {listed for _point, listed in rows}}
    stages = counted_stages(connection, set().union(*ids.values()))
    shared = {
        listed: [stages[stage_id] for stage_id in stage_ids if stage_id in stages] for listed, stage_ids in ids.items()
    }
    return {point_id: shared[listed] for point_id, listed in rows}


def numbers(connection: Connection, outage_ids: Iterable[int]) -> dict[int, str]:
    query = select(t.Outage.id, t.Outage.number).where(among(connection, t.Outage.id, outage_ids))
    return {outage_id: number or "" for outage_id, number in connection.execute(query)}


def headings(connection: Connection, outage_ids: Iterable[int]) -> dict[int, Heading]:
    outage = t.Outage
    query = select(outage.id, outage.number, outage.area, outage.cause, outage.start, outage.end)
    query = query.add_columns(func.coalesce(t.Point.station, "")).outerjoin(t.Point, t.Point.ppe == outage.area)
    rows = raw_rows(connection, query.where(among(connection, outage.id, outage_ids)))
    return {outage_id: Heading(number or "", *others) for outage_id, number, *others in rows}


def next_number(connection: Connection, prefix: str) -> str:
    used = connection.scalars(select(t.Outage.number).where(t.Outage.number.between(prefix, f"{prefix}999999999")))
    tails = [(number or "").removeprefix(prefix) for number in used]
    return f"{prefix}{max((int(tail) for tail in tails if tail.isdecimal()), default=0) + 1:04}"


def causes(connection: Connection) -> list[str]:
    recent = connection.scalars(select(t.Outage.cause).order_by(t.Outage.id.desc()).limit(500))
    return list(dict.fromkeys(filter(None, recent)))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Outage.id))) or 0


def first_start(connection: Connection) -> int | None:
    start: int | None = connection.scalar(select(func.min(t.Outage.start)))
    return start


def latest_lengths(connection: Connection, most: int) -> list[tuple[bool, int]]:
    """Of the stages recorded last that count and have ended: whether each was planned, and how long it lasted."""
    stage = t.Stage
    query = select(stage.planned, stage.start, stage.end).where(stage.counts, stage.end.is_not(None))
    rows = connection.execute(query.order_by(stage.id.desc()).limit(most))
    return [(planned, end - start) for planned, start, end in rows if end]
