"""Queries on delivery points and the network."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, and_, bindparam, func, or_, select, union, update

from models import searching
from models.results.points import NamedPoint, Place, PointEntry
from models.rules.contracts import nearest_contract, place_on
from models.rules.records import LOW_VOLTAGE, Contract, FormerPlace, Point, Scope
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import sql
from models.store import tables as t
from models.store.sql import among, closeness, having_terms, raw_rows, read_once, streamed


def search_text(point: Point, contract: Contract) -> str:
    texts = (contract.customer, contract.address, contract.town)
    phones = map(searching.phone_digits, re.split(r"[,;/]", contract.phone))
    return searching.index(texts, (point.line, point.station, point.place), (point.ppe, contract.nip, *phones))


def _best_first(text: str) -> list[Any]:
    """Among matches that are equally good, the very address comes first, and then those who depend on supply."""
    house, address = searching.house_number(text), t.Contract.address
    by_address: list[Any] = []
    if house and house != searching.tokens(text):
        by_address = [~func.lower(address).like(f"% {'/'.join(house)}"), func.length(address)]
    return [*closeness(t.Contract.search, text), *by_address, t.Contract.dependence == ""]


def renew_search(connection: Connection, point_ids: Iterable[int]) -> None:
    """Bring up to date what the lists need of these points' contracts."""
    points = stored_facts.having(connection, Point, "id", point_ids)
    contracts = stored_facts.by_point(connection, Contract, [point.id for point in points])
    rows = []
    for point in points:
        at_point = contracts.get(point.id, [])
        for contract, superseded in zip(at_point, are_superseded(at_point), strict=True):
            rows.append({"key": contract.id, "search": search_text(point, contract), "superseded": superseded})
    if rows:
        table = t.table(t.Contract)
        connection.execute(update(table).where(table.c.id == bindparam("key")), rows)


def are_superseded(contracts: Sequence[Contract]) -> list[bool]:
    """For each of one point's contracts, in time order, whether its customer has a later one."""
    last = {contract.customer_id: index for index, contract in enumerate(contracts)}
    return [last[contract.customer_id] != index for index, contract in enumerate(contracts)]


def add_contracts(
    connection: Connection, by_point: Iterable[tuple[Point, Sequence[Contract]]], batch_id: int | None
) -> list[int]:
    """Of points that have none yet, each point's in time order."""
    contracts: list[Contract] = []
    texts = []
    superseded: list[bool] = []
    for point, at_point in by_point:
        contracts += at_point
        texts += [search_text(point, contract) for contract in at_point]
        superseded += are_superseded(at_point)
    return stored_facts.add(connection, contracts, batch_id, search=texts, superseded=superseded)


def ids_by_ppe(connection: Connection) -> dict[str, int]:
    return dict(raw_rows(connection, select(t.Point.ppe, t.Point.id)))


def codes(connection: Connection, point_ids: Iterable[int] | None) -> dict[int, str]:
    """Their PPEs. None is every point."""
    chosen = [] if point_ids is None else [among(connection, t.Point.id, point_ids)]
    return dict(raw_rows(connection, select(t.Point.id, t.Point.ppe).where(*chosen)))


def ids_by_place(connection: Connection) -> list[int]:
    """Those of one line and station stand together."""
    query = select(t.Point.id).order_by(t.Point.line, t.Point.station, t.Point.id)
    return [point_id for (point_id,) in streamed(connection, query)]


def id_of(connection: Connection, ppe: str) -> int | None:
    point_id: int | None = connection.scalar(select(t.Point.id).where(t.Point.ppe == ppe))
    return point_id


def _in(scope: Scope) -> list[ColumnElement[bool]]:
    return [getattr(t.Point, name) == value for name, value in scope._asdict().items() if value]


def in_scope(connection: Connection, scope: Scope, day: date) -> list[int]:
    """The points that lay there on the day."""
    point_ids = set(connection.scalars(select(t.Point.id).where(*_in(scope))))
    for point in moved_since(connection, day).values():
        point_ids.discard(point.id)
        if all(getattr(point, name) == value for name, value in scope._asdict().items() if value):
            point_ids.add(point.id)
    return sorted(point_ids)


def moved_since(connection: Connection, day: date) -> dict[int, Point]:
    """The points that have changed their place after a day, as they lay on it."""
    former: dict[int, list[FormerPlace]] = {}
    for place in stored_facts.load(connection, FormerPlace, t.FormerPlace.last_day >= day):
        former.setdefault(place.point_id, []).append(place)
    moved = stored_facts.having(connection, Point, "id", former) if former else []
    return {point.id: place_on(point, former[point.id], day) for point in moved}


def ever_in(connection: Connection, name: str, values: Collection[str]) -> set[int]:
    """The points whose delivery `place` or `feed_group` is or was one of `values`."""
    if not values:
        return set()
    now = select(t.Point.id).where(among(connection, getattr(t.Point, name), values))
    before = select(t.FormerPlace.point_id).where(among(connection, getattr(t.FormerPlace, name), values))
    return set(connection.scalars(union(now, before)))


def with_those_sharing(connection: Connection, name: str, point_ids: set[int]) -> set[int]:
    """These points, with all that have ever shared a delivery `place` or a `feed_group` with them."""
    if not point_ids:
        return point_ids
    queries = (
        select(column).where(among(connection, key, point_ids), column != "")
        for key, column in (
            (t.Point.id, getattr(t.Point, name)),
            (t.FormerPlace.point_id, getattr(t.FormerPlace, name)),
        )
    )
    return point_ids | ever_in(connection, name, set(connection.scalars(union(*queries))))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Point.id))) or 0


def count(connection: Connection) -> int:
    return connection.scalar(select(func.count(t.Point.id))) or 0


def under_contract(connection: Connection, day: date, scope: Scope) -> int:
    query = select(func.count()).select_from(t.Contract).where(*runs_on(day))
    if any(scope):
        query = query.where(among(connection, t.Contract.point_id, in_scope(connection, scope, day)))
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


def ids_if_few(connection: Connection, text: str, most: int) -> list[int]:
    """Of the points that the words find, or none if they find more than `most`."""
    if not (wanted := having_terms(t.Contract.search, text)):
        return []
    point_ids = connection.scalars(select(t.Contract.point_id).where(*wanted).limit(most + 1)).all()
    return list(set(point_ids)) if len(point_ids) <= most else []


def find(connection: Connection, text: str, limit: int, today: date) -> list[NamedPoint]:
    """A point is listed once. Its former customers are found only after all present ones."""
    contract = t.Contract
    wanted = having_terms(contract.search, text)
    if not wanted:
        return []
    is_former = ~and_(*runs_on(today))
    order = (is_former, *_best_first(text), contract.id)
    contract_ids = connection.scalars(select(contract.id).where(*wanted).order_by(*order).limit(limit)).all()
    contracts = {contract.id: contract for contract in stored_facts.having(connection, Contract, "id", contract_ids)}
    point_ids = list(dict.fromkeys(contracts[contract_id].point_id for contract_id in contract_ids))
    named_points = named(connection, point_ids, today)
    return [named_points[point_id] for point_id in point_ids]


def dependent_ids(connection: Connection, day: date) -> set[int]:
    """The points whose customers depend on supply."""
    return set(connection.scalars(select(t.Contract.point_id).where(t.Contract.dependence > "", *runs_on(day))))


def annual_use(connection: Connection, point_ids: Iterable[int], day: date) -> list[tuple[int, int | None]]:
    """Each point's yearly consumption in millionths of a kWh."""
    query = select(t.Contract.point_id, t.Contract.annual_kwh).where(*runs_on(day))
    return raw_rows(connection, query.where(among(connection, t.Contract.point_id, point_ids)))


def tariff_groups(connection: Connection, point_ids: Iterable[int], day: date) -> list[tuple[int, str]]:
    query = select(t.Contract.point_id, t.Contract.tariff_group).where(
        among(connection, t.Contract.point_id, point_ids), *runs_on(day)
    )
    return raw_rows(connection, query)


def without_contract(connection: Connection) -> bool:
    """Every point must have a contract, and so must every customer who has a letter or a ledger entry."""
    contract = t.Contract
    queries = [select(t.Point.id).where(~select(contract.id).where(contract.point_id == t.Point.id).exists())]
    for model in (t.Letter, t.LedgerEntry):
        has_one = select(contract.id).where(contract.customer_id == model.customer_id).exists()
        queries.append(select(model.id).where(model.customer_id.is_not(None), ~has_one))
    return any(connection.execute(query.limit(1)).first() for query in queries)


def named(connection: Connection, point_ids: Collection[int], day: date) -> dict[int, NamedPoint]:
    """With the contract of that day, else the nearest."""
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    points = stored_facts.having(connection, Point, "id", point_ids)
    return {point.id: NamedPoint(point, nearest_contract(contracts[point.id], day)) for point in points}


def load_in_scope(connection: Connection, scope: Scope, day: date) -> dict[int, Point]:
    return {point.id: point for point in as_on(connection, in_scope(connection, scope, day), day)}


def contracts_on(connection: Connection, day: date) -> list[Contract]:
    return stored_facts.load(connection, Contract, *runs_on(day))


def search(connection: Connection, query: Query, today: date, *, present_first: bool = False) -> Paged[PointEntry]:
    """`present_first` orders equally good matches."""
    point = t.Point
    contract = t.Contract
    columns = {
        "customer_id": contract.customer_id,
        "ppe": point.ppe,
        "customer": contract.customer,
        "address": contract.address,
        "town": contract.town,
        "station": point.station,
        "voltage": contract.voltage,
        "connection_group": contract.connection_group,
        "last_day": contract.last_day,
        "dependence": contract.dependence,
        "phone": contract.phone,
    }
    period = t.table(contract).alias()
    running = select(period.c.customer_id).where(
        or_(period.c.first_day.is_(None), period.c.first_day <= today),
        or_(period.c.last_day.is_(None), period.c.last_day >= today),
    )
    views: dict[str, list[ColumnElement[bool]]] = {
        "ended": [contract.last_day < today],
        "dependent": [contract.dependence > ""],
        "by_email": [contract.by_email.is_(True)],
        "no_channel": [contract.by_email.is_(None)],
        "higher": [contract.voltage != LOW_VOLTAGE],
        "running": [contract.customer_id.in_(running)],
    }
    conditions = [
        ~contract.superseded,
        *read_once(connection, contract.id, having_terms(contract.search, query.text)),
        *views.get(query.view, ()),
    ]
    statement = (
        select(*(columns[name] for name in PointEntry._fields))
        .join(point, point.id == contract.point_id)
        .where(*conditions)
    )
    counted = select(func.count()).select_from(contract).where(*conditions)
    is_former = [~and_(*runs_on(today))] if present_first else []
    paged = sql.page(
        connection,
        statement,
        query,
        orders=columns,
        usual=[*_best_first(query.text), *is_former, contract.customer_id],
        counted=counted,
    )
    return Paged([PointEntry(*row) for row in paged.items], paged.total)


def as_on(connection: Connection, point_ids: Iterable[int], day: date) -> list[Point]:
    """As they lay on the day."""
    moved = moved_since(connection, day)
    return [moved.get(point.id, point) for point in stored_facts.having(connection, Point, "id", point_ids)]


def unplaced(connection: Connection) -> list[int]:
    return list(connection.scalars(select(t.Point.id).where(t.Point.line == "", t.Point.station == "")))


def contracts_of_nip(connection: Connection, nip: str) -> list[Contract]:
    """In time order. Dashes, spaces and the country's prefix do not count."""
    digits: ColumnElement[str] = func.upper(t.Contract.nip)
    for mark in ("-", " ", "PL"):
        digits = func.replace(digits, mark, "")
    contracts = stored_facts.load(connection, Contract, digits == "".join(filter(str.isdigit, nip)))
    return sorted(contracts, key=lambda contract: contract.first_day or date.min)
