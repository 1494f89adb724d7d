"""The log of outages as a list."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, and_, case, func, or_, select, true

from models.results.outages import OutageEntry, OutageFilter, OutageState
from models.rules.calendar import MINUTE, day_end, day_of, day_start
from models.rules.contracts import nearest_contract
from models.rules.records import Contract
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import sql
from models.store import tables as t
from models.store.sql import among, having_terms, read_once


class Wanted(NamedTuple):
    """Words, with the points of the place that they name, if they name one."""

    text: str
    point_ids: Collection[int] = ()


def _states(now: int) -> dict[OutageState, ColumnElement[bool]]:
    """An outage is in the first that holds."""
    outage = t.Outage
    running = and_(outage.start <= now, or_(outage.end.is_(None), outage.end > now))
    overrun = and_(~outage.by_plan, func.coalesce(outage.end, now) > outage.plan_end)
    return {
        OutageState.CANCELLED: outage.cancelled == true(),
        OutageState.EXCLUDED: outage.excluded == true(),
        OutageState.UNCONFIRMED: and_(outage.by_plan, outage.start <= now),
        OutageState.OVERRUNNING: and_(running, overrun),
        OutageState.ONGOING: running,
        OutageState.NOTICE_UNKNOWN: outage.unrecorded_notice == true(),
        OutageState.SCHEDULED: outage.start > now,
        OutageState.OVERRAN: overrun,
    }


def _state(now: int) -> ColumnElement[int]:
    return case(*((holds, state.value) for state, holds in _states(now).items()), else_=OutageState.ENDED.value)


def state_of(connection: Connection, outage_id: int, now: int) -> OutageState:
    return OutageState(connection.scalar(select(_state(now)).where(t.Outage.id == outage_id)))


def _entry(row: Row[*tuple[Any, ...]], now: int, off: int, customer: str) -> OutageEntry:
    length = row.end - row.start if row.end else (now - row.start) // MINUTE * MINUTE
    return OutageEntry(
        id=row.id,
        number=row.number or "",
        start=row.start,
        length=None if length < 0 or (row.cancelled and not row.end) else length,
        area=row.area,
        state=OutageState(row.state),
        planned=row.planned,
        points=row.points,
        cause=row.cause,
        off=off,
        customer=customer,
    )


def _is_wanted(connection: Connection, wanted: Wanted) -> ColumnElement[bool]:
    """By its own words, or by a point of the place: so a station finds its line's outages too."""
    by_words = and_(true(), *having_terms(t.Outage.search, wanted.text))
    if not wanted.point_ids:
        return by_words
    link = t.StagePoint
    stage_ids = select(link.stage_id).where(among(connection, link.point_id, wanted.point_ids))
    return or_(by_words, t.Outage.id.in_(select(t.Stage.outage_id).where(t.Stage.id.in_(stage_ids))))


def _fits(narrowed: OutageFilter, now: int) -> Iterator[ColumnElement[bool]]:
    outage = t.Outage
    if narrowed.first_day:
        end = func.coalesce(
            outage.end,
            case((outage.cancelled, outage.start + 1), (outage.start > now, outage.start + 1), else_=now + 1),
        )
        yield end > day_start(narrowed.first_day)
    if narrowed.last_day:
        yield outage.start < day_end(narrowed.last_day)
    if narrowed.planned is not None:
        yield outage.planned == narrowed.planned


def _entries(connection: Connection, rows: Sequence[Row[*tuple[Any, ...]]], now: int) -> list[OutageEntry]:
    """With how many are still off, and the customer of a single point."""
    stage, link = t.Stage, t.StagePoint
    unfinished = [row.id for row in rows if not row.cancelled and (row.end is None or row.end > now)]
    dark = (
        select(stage.outage_id, func.count(link.point_id.distinct()))
        .join(link, link.stage_id == stage.id)
        .where(among(connection, stage.outage_id, unfinished), stage.start <= now)
        .where(or_(stage.end.is_(None), stage.end > now))
        .group_by(stage.outage_id)
    )
    off = dict(sql.raw_rows(connection, dark))
    codes = among(connection, t.Point.ppe, {row.area for row in rows if row.points == 1})
    point_ids = dict(sql.raw_rows(connection, select(t.Point.ppe, t.Point.id).where(codes)))
    contracts = stored_facts.by_point(connection, Contract, point_ids.values())

    def customer(row: Row[*tuple[Any, ...]]) -> str:
        if row.area not in point_ids:
            return ""
        contract = nearest_contract(contracts[point_ids[row.area]], day_of(row.start))
        return ", ".join(filter(None, (contract.customer, contract.address)))

    return [_entry(row, now, off.get(row.id, 0), customer(row)) for row in rows]


def _latest_customer() -> ColumnElement[str]:
    """Of an outage's single point, to sort by."""
    query = select(t.Contract.customer).join(t.Point, t.Point.id == t.Contract.point_id)
    query = query.where(t.Point.ppe == t.Outage.area).order_by(t.Contract.first_day.desc().nulls_last())
    return query.limit(1).scalar_subquery()


def numbered(connection: Connection, numbers: Collection[str], now: int, most: int) -> list[OutageEntry]:
    """The latest first: a number that restarts each year has several."""
    statement = select(t.table(t.Outage), _state(now).label("state")).where(t.Outage.number.in_(numbers))
    return _entries(connection, connection.execute(statement.order_by(t.Outage.start.desc()).limit(most)).all(), now)


def search(
    connection: Connection,
    query: Query,
    now: int,
    *,
    wanted: Sequence[Wanted],
    filters: Sequence[OutageFilter],
    states: Sequence[OutageState] = (),
) -> Paged[OutageEntry]:
    """`wanted` stands for the query's text."""
    outage = t.Outage
    running = or_(outage.end.is_(None), outage.end > now)
    state = _state(now)
    orders = {
        "number": outage.number,
        "start": outage.start,
        "area": func.coalesce(case((outage.points == 1, _latest_customer())), outage.area),
        "ppe": outage.area,
        "length": func.coalesce(outage.end, case((~outage.cancelled, now))) - outage.start,
        "state": state,
        "planned": outage.planned,
        "points": outage.points,
        "cause": outage.cause,
    }
    views: dict[str, list[Any]] = {
        "open": [running, outage.start <= now, ~outage.cancelled],
        "coming": [outage.start > now, ~outage.cancelled],
        "unconfirmed": [outage.by_plan, outage.start <= now, ~outage.cancelled],
        "unrecorded": [outage.unrecorded_notice, ~outage.cancelled],
        "ended": [outage.end <= now, ~outage.cancelled],
        "cancelled": [outage.cancelled],
    }
    statement = select(t.table(outage), state.label("state")).where(
        *read_once(connection, outage.id, [_is_wanted(connection, words) for words in wanted]),
        *(condition for outage_filter in filters for condition in _fits(outage_filter, now)),
        *(state == outage_state.value for outage_state in states),
        *views.get(query.view, ()),
    )
    paged = sql.page(connection, statement, query, orders=orders, usual=[outage.start.desc(), outage.id.desc()])
    return Paged(_entries(connection, paged.items, now), paged.total)
