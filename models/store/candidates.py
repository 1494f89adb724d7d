"""The points that may be owed for something other than an outage. May give extra points; never misses one."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, select, true, union

from models.rules.calendar import day_end, day_start
from models.rules.codes import Topic
from models.rules.law import Law
from models.rules.records import Claim
from models.store import facts as stored_facts
from models.store import points
from models.store import tables as t
from models.store.sql import among


def _at(connection: Connection, point_id: Any, chosen: Collection[int] | None) -> ColumnElement[bool]:
    return true() if chosen is None else among(connection, point_id, chosen)


def _maybe_answered_late(
    connection: Connection, first: date, last: date, law: Law, chosen: Collection[int] | None
) -> set[int]:
    """A term runs from receipt or from the end of measuring, and a contract can set a shorter one."""
    request = t.Request
    term = timedelta(days=min(each.request_term_days for each in law.tariff_regulations))
    own_term = select(t.Contract.id).where(t.Contract.point_id == request.point_id, t.Contract.answer_days.is_not(None))
    query = select(request.point_id, request.received, request.measured, request.settled, own_term.exists())
    return {
        point_id
        for point_id, received, measured, settled, has_own in connection.execute(
            query.where(request.received.between(first, last), _at(connection, request.point_id, chosen))
        ).all()
        if has_own or settled is None or settled - min(received, measured or received) > term
    }


def with_facts(connection: Connection, first: date, last: date, law: Law, chosen: Collection[int] | None) -> set[int]:
    dated = (
        (t.Breach, t.Breach.day),
        (t.VoltageDay, t.VoltageDay.day),
        (t.QualityAmount, t.QualityAmount.day),
    )
    queries = [select(t.table(model).c.point_id).where(day.between(first, last)) for model, day in dated]
    for model in (t.LedgerEntry, t.ManualEntry):
        queries.append(select(model.point_id).where(model.start >= day_start(first), model.start < day_end(last)))
    found = connection.scalars(
        union(*(each.where(_at(connection, each.selected_columns[0], chosen)) for each in queries))
    )
    return {*found, *_maybe_answered_late(connection, first, last, law, chosen)}


def claims_at_places(connection: Connection, places: Collection[str]) -> list[Claim]:
    there = points.ever_in(connection, "place", places)
    return stored_facts.load(
        connection, Claim, t.Claim.topic == Topic.OUTAGE, among(connection, t.Claim.point_id, there)
    )
