"""Queries on delivery points and the network."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date

from sqlalchemy import ColumnElement, Connection, func, or_, select, update

from models.paging import Paged, Query
from models.results.points import NamedPoint, Place, PointEntry
from models.rules.contracts import nearest_contract
from models.rules.records import LOW_VOLTAGE, Contract, Point, Scope
from models.store import facts as stored_facts
from models.store import pages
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


def _in(scope: Scope) -> list[ColumnElement[bool]]:
    return [getattr(t.Point, name) == value for name, value in scope._asdict().items() if value]


def in_scope(connection: Connection, scope: Scope) -> list[int]:
    return list(connection.scalars(select(t.Point.id).where(*_in(scope)).order_by(t.Point.id)))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Point.id))) or 0


def under_contract(connection: Connection, day: date, scope: Scope) -> int:
    query = select(func.count()).select_from(t.Contract).where(*runs_on(day))
    if any(scope):
        query = query.join(t.Point, t.Point.id == t.Contract.point_id).where(*_in(scope))
    return connection.scalar(query) or 0


def runs_on(day: date) -> list[ColumnElement[bool]]:
    return [
        or_(t.Contract.first_day.is_(None), t.Contract.first_day <= day),
        or_(t.Contract.last_day.is_(None), t.Contract.last_day >= day),
    ]


def areas(connection: Connection) -> list[Place]:
    """Every line, station and circuit."""
    point = t.Point
    lines = connection.execute(select(point.line, func.count()).where(point.line != "").group_by(point.line)).all()
    query = select(point.station, point.circuit, func.count()).where(point.station != "")
    circuits = connection.execute(query.group_by(point.station, point.circuit)).all()
    stations: Counter[str] = Counter()
    for station, _circuit, count in circuits:
        stations[station] += count
    return [
        *(Place(Scope(line=line), count) for line, count in lines),
        *(Place(Scope(station=station), count) for station, count in stations.items()),
        *(Place(Scope(station=station, circuit=circuit), count) for station, circuit, count in circuits if circuit),
    ]


def find(connection: Connection, text: str, limit: int) -> list[NamedPoint]:
    query = select(t.Contract.id).where(*matching(t.Contract.search, text)).limit(limit)
    contracts = stored_facts.having(connection, Contract, "id", connection.scalars(query).all())
    found = {
        each.id: each for each in stored_facts.having(connection, Point, "id", [each.point_id for each in contracts])
    }
    return [NamedPoint(found[each.point_id], each) for each in contracts]


def stations(connection: Connection) -> dict[int, str]:
    query = select(t.Point.id, t.Point.station)
    return dict(raw_rows(connection, query))


def annual_use(connection: Connection, point_ids: Iterable[int], day: date) -> list[tuple[int, int | None]]:
    """Each point's yearly consumption in millionths of a kWh."""
    query = select(t.Contract.point_id, t.Contract.annual_kwh).where(
        among(connection, t.Contract.point_id, point_ids), *runs_on(day)
    )
    return raw_rows(connection, query)


def without_contract(connection: Connection) -> bool:
    """Every point must have a contract."""
    has_one = select(t.Contract.id).where(t.Contract.point_id == t.Point.id).exists()
    return connection.execute(select(t.Point.id).where(~has_one).limit(1)).first() is not None


def named(connection: Connection, point_ids: Collection[int], day: date) -> dict[int, NamedPoint]:
    """With the contract of that day, else the nearest."""
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    found = stored_facts.having(connection, Point, "id", point_ids)
    return {each.id: NamedPoint(each, nearest_contract(contracts[each.id], day)) for each in found}


def load_in_scope(connection: Connection, scope: Scope) -> dict[int, Point]:
    return {each.id: each for each in stored_facts.load(connection, Point, *_in(scope))}


def contracts_on(connection: Connection, day: date) -> list[Contract]:
    return stored_facts.load(connection, Contract, *runs_on(day))


def search(connection: Connection, query: Query, today: date) -> Paged[PointEntry]:
    """The views are running, ended and higher."""
    point = t.Point
    contract = t.Contract
    columns = {
        "contract_id": contract.id,
        "ppe": point.ppe,
        "customer": contract.customer,
        "address": contract.address,
        "town": contract.town,
        "station": point.station,
        "voltage": contract.voltage,
        "connection_group": contract.connection_group,
        "last_day": contract.last_day,
    }
    views = {
        "ended": [contract.last_day < today],
        "higher": [contract.voltage != LOW_VOLTAGE],
        "running": runs_on(today),
    }
    conditions = [*matching(contract.search, query.text.lower().removeprefix("ppe:")), *views.get(query.view, ())]
    statement = (
        select(*(columns[name] for name in PointEntry._fields))
        .join(point, point.id == contract.point_id)
        .where(*conditions)
    )
    counted = select(func.count()).select_from(contract).where(*conditions)
    found = pages.page(connection, statement, query, orders=columns, usual=[contract.id], counted=counted)
    return Paged([PointEntry(*row) for row in found.items], found.total)
