"""Queries on delivery points and the network."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, Connection, func, or_, select, update

from models.rules.records import Contract, Point, Scope
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among, matching, raw_rows
from models.text import fold


def search_text(point: Point, contract: Contract) -> str:
    parts = (contract.customer, contract.address, contract.town, contract.nip, point.line, point.station, point.place)
    return fold(" ".join((point.ppe, *parts)))


def renew_search(connection: Connection, point_ids: Iterable[int]) -> None:
    found = stored_facts.having(connection, Point, "id", point_ids)
    contracts = stored_facts.by_point(connection, Contract, [point.id for point in found])
    for point in found:
        for contract in contracts.get(point.id, ()):
            text = search_text(point, contract)
            connection.execute(update(t.Contract).where(t.Contract.id == contract.id).values(search=text))


def ids_by_ppe(connection: Connection) -> dict[str, int]:
    return dict(raw_rows(connection, select(t.Point.ppe, t.Point.id)))


def id_of(connection: Connection, ppe: str) -> int | None:
    return connection.scalar(select(t.Point.id).where(t.Point.ppe == ppe))


def within(scope: Scope) -> list[ColumnElement[bool]]:
    return [getattr(t.Point, name) == value for name, value in scope._asdict().items() if value]


def in_scope(connection: Connection, scope: Scope) -> list[int]:
    return list(connection.scalars(select(t.Point.id).where(*within(scope)).order_by(t.Point.id)))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Point.id))) or 0


def under_contract(connection: Connection, day: date, scope: Scope) -> int:
    query = select(func.count()).select_from(t.Contract).where(*running_on(day))
    if any(scope):
        query = query.join(t.Point, t.Point.id == t.Contract.point_id).where(*within(scope))
    return connection.scalar(query) or 0


def running_on(day: date) -> list[ColumnElement[bool]]:
    return [
        or_(t.Contract.first_day.is_(None), t.Contract.first_day <= day),
        or_(t.Contract.last_day.is_(None), t.Contract.last_day >= day),
    ]


def areas(connection: Connection) -> list[tuple[Scope, int]]:
    """Every line, station and circuit, with its number of points."""
    point, found = t.Point, list[tuple[Scope, int]]()
    for line, count in connection.execute(
        select(point.line, func.count()).where(point.line != "").group_by(point.line)
    ):
        found.append((Scope(line=line), count))
    query = select(point.station, point.circuit, func.count()).where(point.station != "")
    circuits = connection.execute(query.group_by(point.station, point.circuit)).all()
    stations: dict[str, int] = {}
    for station, _circuit, count in circuits:
        stations[station] = stations.get(station, 0) + count
    found += [(Scope(station=station), count) for station, count in stations.items()]
    return found + [(Scope(station=station, circuit=circuit), count) for station, circuit, count in circuits if circuit]


def find(connection: Connection, text: str, limit: int) -> list[tuple[Point, Contract]]:
    query = select(t.Contract.id).where(*matching(t.Contract.search, text)).limit(limit)
    contracts = stored_facts.having(connection, Contract, "id", connection.scalars(query).all())
    found = {
        each.id: each for each in stored_facts.having(connection, Point, "id", [each.point_id for each in contracts])
    }
    return [(found[each.point_id], each) for each in contracts]


def stations(connection: Connection) -> dict[int, str]:
    query = select(t.Point.id, t.Point.station)
    return dict(raw_rows(connection, query))


def annual_use(connection: Connection, point_ids: Iterable[int], day: date) -> list[tuple[int, int | None]]:
    """Each point's yearly consumption in millionths of a kWh."""
    query = select(t.Contract.point_id, t.Contract.annual_kwh).where(
        among(connection, t.Contract.point_id, point_ids), *running_on(day)
    )
    return raw_rows(connection, query)


def without_contract(connection: Connection) -> bool:
    """Every point must have a contract."""
    has_one = select(t.Contract.id).where(t.Contract.point_id == t.Point.id).exists()
    return connection.execute(select(t.Point.id).where(~has_one).limit(1)).first() is not None
