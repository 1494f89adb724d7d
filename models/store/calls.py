"""Calls from customers."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection

from models.results.calls import Call
from models.searching import phone_digits
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among

ENTITY = stored_facts.entity_of(Call)


def _load(connection: Connection, *conditions: ColumnElement[bool], most: int | None = None) -> list[Call]:
    """The latest first."""
    return stored_facts.load(connection, Call, *conditions, order=[t.Call.id.desc()], most=most)


def add(connection: Connection, call: Call) -> Call:
    return call._replace(id=stored_facts.add(connection, [call], digits=[phone_digits(call.phone)])[0])


def put(connection: Connection, call: Call) -> None:
    stored_facts.put(connection, call, digits=phone_digits(call.phone))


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


def open_at(connection: Connection, at: int) -> list[Call]:
    return _load(connection, t.Call.at < at, t.Call.closed_at.is_(None) | (t.Call.closed_at >= at))


def of_points(connection: Connection, point_ids: Iterable[int]) -> list[Call]:
    return _load(connection, among(connection, t.Call.point_id, point_ids))


def from_phone(connection: Connection, phone: str) -> list[Call]:
    return _load(connection, t.Call.digits == phone_digits(phone), most=20)
