"""Reads stages, their points and those points' contracts as columns.

Each column comes as one text, which numpy parses: no Python object is made for a row.
"""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    Integer,
    Select,
    Text,
    case,
    cast,
    func,
    literal_column,
    null,
    or_,
    select,
)

from models.rules.calendar import FOREVER, HOUR, Period
from models.rules.columns import (
    ABSENT,
    FIRST_DAY,
    LAST_DAY,
    Contracts,
    Feeds,
    Ints,
    Links,
    Log,
    Mask,
    Stages,
    distinct,
    ints,
    np,
)
from models.rules.energy import MICRO
from models.rules.records import LOW_VOLTAGE, FormerPlace, Point
from models.store import facts as stored_facts
from models.store import points
from models.store import tables as t
from models.store.sql import among, joined, on_server, unindexed

FEW_POINTS = 5000
"""For up to so many, reading all years is quicker than finding one year's stages."""
_LONGEST_GAP = 1000
"""Stages whose ids lie further apart have their points read apart."""
_STAGES_AT_ONCE = 100_000
_JULIAN_DAY_ZERO = 1_721_424


_Rare = tuple[Any, Sequence[Any]]
"""A condition that few rows meet, and the columns that are read for those alone."""


class Texts(NamedTuple):
    names: list[str]
    """In alphabetical order."""
    positions: Ints


def _coded(texts: Sequence[str]) -> Texts:
    names = sorted(set(texts))
    positions = {name: position for position, name in enumerate(names)}
    return Texts(names, np.fromiter(map(positions.__getitem__, texts), np.int64, len(texts)))


def _read(
    connection: Connection, numbers: Sequence[Any], *conditions: Any, text: Any = None, rare: _Rare = (None, ())
) -> list[Any]:
    """An array for each of `numbers`, then for each of `rare`, and last the `Texts` of `text`, if it is given.

    No value may be NULL: an aggregate would skip it, and its column would fall out of line.
    """
    aggregates: list[Any] = [joined(connection, column) for column in numbers]
    aggregates += [joined(connection, column).filter(rare[0]) for column in rare[1]]
    texts = cast(func.json_agg(text), Text) if on_server(connection) else func.json_group_array(text)
    *lists, names = connection.execute(select(*aggregates, null() if text is None else texts).where(*conditions)).one()
    arrays = [np.fromstring(listed or "", np.int64, sep=",") for listed in lists]
    return arrays if text is None else [*arrays, _coded(json.loads(names or "[]"))]


def _or(column: Any, absent: int = ABSENT) -> ColumnElement[int]:
    return func.coalesce(column, literal_column(str(absent)))


def _day(connection: Connection, column: Any) -> ColumnElement[int]:
    """Its ordinal."""
    if on_server(connection):
        return cast(column - date.min, Integer) + FIRST_DAY
    return cast(func.julianday(column), Integer) - _JULIAN_DAY_ZERO


def _at(connection: Connection, column: Any, point_ids: Collection[int] | None) -> list[ColumnElement[bool]]:
    return [] if point_ids is None else [among(connection, column, point_ids)]


def _spread(ids: Ints, some_ids: Ints, columns: Sequence[Ints]) -> Iterator[Ints]:
    """Columns for all `ids`, from the values of some of them."""
    order = np.argsort(ids, kind="stable")
    rows = order[np.searchsorted(ids, some_ids, sorter=order)]
    for values in columns:
        column = np.full(len(ids), ABSENT)
        column[rows] = values
        yield column


def _contracts(connection: Connection, point_ids: Collection[int] | None) -> tuple[Contracts, list[str]]:
    """With the names of their connection groups."""
    table = t.Contract
    flags = [cast(flag, Integer) for flag in (table.voltage == LOW_VOLTAGE, table.end_customer)]
    usual = [table.id, table.point_id, _or(table.annual_kwh), *flags]
    days = table.first_day, table.last_day
    hours = table.single_unplanned, table.single_planned, table.yearly_unplanned, table.yearly_planned
    has_any = or_(*(column.is_not(None) for column in (*days, *hours)))
    rare = has_any, [table.id, *(_or(_day(connection, day)) for day in days), *map(_or, hours)]
    chosen = _at(connection, table.point_id, point_ids)
    *columns, groups = _read(connection, usual, *chosen, text=table.connection_group, rare=rare)
    ids, point, annual_use, low, end_customer, some_ids, *values = columns
    first_day, last_day, *own_hours = _spread(ids, some_ids, values)
    limits = np.column_stack(own_hours)
    limits[limits != ABSENT] = limits[limits != ABSENT] * (HOUR // 100_000) // (MICRO // 100_000)
    contracts = Contracts(
        point=point,
        first_day=np.maximum(first_day, FIRST_DAY),
        last_day=np.where(last_day == ABSENT, LAST_DAY, last_day),
        id=ids,
        low=low == 1,
        end_customer=end_customer == 1,
        group=groups.positions,
        annual_use=annual_use,
        single_limits=limits[:, :2],
        yearly_limits=limits[:, 2:],
    )
    return contracts[np.argsort(point * (LAST_DAY + 1) + contracts.first_day, kind="stable")], groups.names


def _feeds(connection: Connection, point_ids: Collection[int] | None) -> Feeds:
    """Of every point that has ever shared a feed group with one of these."""
    tables = (t.Point.id, t.Point.feed_group), (t.FormerPlace.point_id, t.FormerPlace.feed_group)
    queries: list[Select[str]] = [
        select(group).where(group > "", *_at(connection, key, point_ids)) for key, group in tables
    ]
    names = sorted(connection.scalars(queries[0].union(queries[1])))
    rows = []
    if member_ids := points.ever_in(connection, "feed_group", names):
        groups = {name: position for position, name in enumerate(names)}
        former = stored_facts.by_point(connection, FormerPlace, member_ids)
        for point in stored_facts.having(connection, Point, "id", member_ids):
            places = sorted((place.last_day.toordinal(), place.feed_group) for place in former.get(point.id, ()))
            first_day = FIRST_DAY
            for last_day, name in (*places, (LAST_DAY, point.feed_group)):
                if name in groups:
                    rows.append((point.id, first_day, last_day, groups[name]))
                first_day = last_day + 1
    return Feeds(*ints(rows).reshape(-1, 4).T)


class _Staged(NamedTuple):
    stages: Stages
    causes: Sequence[str]


def _stages(connection: Connection, *conditions: Any, with_causes: bool) -> _Staged:
    """In the order of their ids. Times that were announced as they stand are left out, as they say nothing."""
    table = t.Stage
    usual = [table.id, table.outage_id, table.start, _or(table.end, FOREVER)]
    notices = _day(connection, table.public_notice), _day(connection, table.individual_notice)
    moved = (case((table.announced_start != table.start, at)) for at in (table.announced_start, table.announced_end))
    of_works = table.planned, [table.id, *(_or(column, 0) for column in (*notices, *moved))]
    columns = _read(
        connection, usual, table.counts, *conditions, text=table.cause if with_causes else None, rare=of_works
    )
    causes = columns.pop() if with_causes else Texts([""], np.zeros_like(columns[0]))
    ids, outage_id, start, end, work_ids, *values = columns
    told = _spread(ids, work_ids, [np.where(column == 0, ABSENT, column) for column in values])
    stages = Stages(ids, outage_id, start, end, np.isin(ids, work_ids), causes.positions, *told)
    return _Staged(stages[np.argsort(ids, kind="stable")], causes.names)


def _together(parts: Sequence[_Staged]) -> _Staged:
    causes = _coded([cause for part in parts for cause in part.causes])
    positions = np.split(causes.positions, np.cumsum([len(part.causes) for part in parts])[:-1])
    renamed = [replace(part.stages, cause=new[part.stages.cause]) for part, new in zip(parts, positions, strict=True)]
    return _Staged(Stages.joined(renamed), causes.names)


def _reaching_into(connection: Connection, period: Period, with_causes: bool) -> _Staged:
    start, end = period
    table = t.Stage
    reaches_in = table.start <= end, or_(table.end.is_(None), table.end >= start)
    firsts = range(0, (connection.scalar(select(func.max(table.id))) or 0) + 1, _STAGES_AT_ONCE)
    runs = (table.id.between(first, first + _STAGES_AT_ONCE - 1) for first in firsts)
    return _together([_stages(connection, run, *reaches_in, with_causes=with_causes) for run in runs])


class Reader:
    """Of some points, or with None of all. Their contracts are read once, for any number of years."""

    def __init__(self, connection: Connection, point_ids: Collection[int] | None) -> None:
        self._connection = connection
        self._chosen = None if point_ids is None else ints(list(point_ids))
        self._feeds = _feeds(connection, point_ids)
        self._point_ids = None if point_ids is None else {*point_ids, *self._feeds.point.tolist()}
        self._contracts, self._groups = _contracts(connection, self._point_ids)

    def is_chosen(self, point: Ints) -> Mask:
        """The others are there only as feeds of a chosen point's object, and their own results may be wrong."""
        return np.ones(len(point), bool) if self._chosen is None else np.isin(point, self._chosen)

    def _links(self, *conditions: Any) -> Links:
        """Their `stage` is still an id."""
        return Links(*_read(self._connection, [t.StagePoint.point_id, t.StagePoint.stage_id], *conditions))

    def _log(self, staged: _Staged, links: Links) -> Log:
        """Links to other stages are dropped."""
        stages, causes = staged
        rows = np.full(max(stages.id.max(initial=0), links.stage.max(initial=0)) + 1, -1)
        rows[stages.id] = np.arange(len(stages))
        links = replace(links, stage=rows[links.stage])
        return Log(stages, links[links.stage >= 0], self._contracts, self._feeds, self._groups, causes)

    def _linked(self, links: Links, with_causes: bool) -> _Staged:
        chosen = among(self._connection, t.Stage.id, distinct(links.stage).tolist())
        return _stages(self._connection, chosen, with_causes=with_causes)

    def all_years(self, *, with_causes: bool = False) -> Log:
        links = self._links(*_at(self._connection, t.StagePoint.point_id, self._point_ids))
        return self._log(self._linked(links, with_causes), links)

    def _links_of(self, stage_ids: Ints) -> Links:
        """May give links to other stages too."""
        connection, link = self._connection, t.StagePoint
        if not len(stage_ids):
            return Links(stage_ids, stage_ids)
        if self._point_ids is not None:
            within = unindexed(connection, link.stage_id).between(*map(int, stage_ids[[0, -1]]))
            return self._links(among(connection, link.point_id, self._point_ids), within)
        is_far = (np.diff(stage_ids) > _LONGEST_GAP) | (np.diff(stage_ids // _STAGES_AT_ONCE) > 0)
        runs = np.split(stage_ids, np.flatnonzero(is_far) + 1)
        return Links.joined([self._links(link.stage_id.between(int(run[0]), int(run[-1]))) for run in runs])

    def around(self, period: Period, now: int, *, with_causes: bool = False) -> Log:
        """Enough to derive every interruption that reaches into the period.

        One that runs across an end of it may be joined to any other, so its point gets all years. An open stage
        lasts until `now`.
        """
        if self._point_ids is not None and len(self._point_ids) <= FEW_POINTS:
            return self.all_years(with_causes=with_causes)
        staged = _reaching_into(self._connection, period, with_causes)
        stages, feeds = staged.stages, self._feeds
        links = self._links_of(stages.id)
        runs_across = (stages.start <= period[0]) | (np.where(stages.end == FOREVER, now, stages.end) >= period[1])
        on_edge = links.point[np.isin(links.stage, stages.id[runs_across])]
        if len(on_edge):
            other_feeds = feeds.point[np.isin(feeds.group, feeds.group[np.isin(feeds.point, on_edge)])]
            point_ids = distinct(np.concatenate([on_edge, other_feeds]))
            more = self._links(among(self._connection, t.StagePoint.point_id, point_ids.tolist()))
            more = more[~np.isin(more.stage, stages.id)]
            links = links[np.isin(links.stage, stages.id)] + more
            staged = _together([staged, self._linked(more, with_causes)])
        return self._log(staged, links)


def stations(connection: Connection, day: date, point_ids: Collection[int] | None) -> Texts:
    """Indexed by point, as they lay on the day."""
    ids, present = _read(connection, [t.Point.id], *_at(connection, t.Point.id, point_ids), text=t.Point.station)
    moved = points.moved_since(connection, day)
    coded = _coded([*present.names, *(point.station for point in moved.values())])
    by_point = np.zeros(max(ids.max(initial=0), *moved, 0) + 1, np.int64)
    by_point[ids] = coded.positions[present.positions]
    by_point[ints(list(moved))] = coded.positions[len(present.names) :]
    return Texts(coded.names, by_point)
