"""Calls from customers."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, insert, select, update

from models.results.calls import Call
from models.searching import phone_digits
from models.store import tables as t
from models.store.sql import among, next_id

ENTITY = t.Call.__table__.name


def _load(connection: Connection, *conditions: ColumnElement[bool], most: int | None = None) -> list[Call]:
    """The latest first."""
    table = t.table(t.Call)
    query = select(*(table.c[name] for name in Call._fields)).where(*conditions).order_by(table.c.id.desc())
    return [Call(*row) for row in connection.execute(query.limit(most))]


def add(connection: Connection, call: Call) -> Call:
    call = call._replace(id=next_id(connection, t.table(t.Call)))
    connection.execute(insert(t.table(t.Call)).values(digits=phone_digits(call.phone), **call._asdict()))
    return call


def put(connection: Connection, call: Call) -> None:
    values = call._asdict() | {"digits": phone_digits(call.phone)}
    connection.execute(update(t.Call).where(t.Call.id == call.id).values(values))


def by_ids(connection: Connection, call_ids: Iterable[int]) -> list[Call]:
    return _load(connection, among(connection, t.Call.id, call_ids))


def not_closed(connection: Connection) -> list[Call]:
    return _load(connection, t.Call.closed_at.is_(None))


def alarms(connection: Connection) -> list[Call]:
    return _load(connection, t.Call.closed_at.is_(None), t.Call.hazard.is_(True), t.Call.handled_at.is_(None))


def latest(connection: Connection, most: int) -> list[Call]:
    return _load(connection, most=most)


def between(connection: Connection, start: int, end: int) -> list[Call]:
    return _load(connection, t.Call.at >= start, t.Call.at < end)


def of_points(connection: Connection, point_ids: Iterable[int]) -> list[Call]:
    return _load(connection, among(connection, t.Call.point_id, point_ids))


def from_phone(connection: Connection, phone: str) -> list[Call]:
    return _load(connection, t.Call.digits == phone_digits(phone), most=20)
