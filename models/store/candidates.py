"""Points that may be owed something for a reason other than an excess."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import Connection, select, union

from models.rules import records as r
from models.rules.calendar import day_end, day_start
from models.store import records
from models.store import tables as t
from models.store.sql import among


def with_facts(connection: Connection, first: date, last: date) -> set[int]:
    dated = (
        (t.Request, t.Request.received),
        (t.Breach, t.Breach.day),
        (t.VoltageDay, t.VoltageDay.day),
        (t.QualityAmount, t.QualityAmount.day),
    )
    queries = [select(t.table(model).c.point_id).where(day.between(first, last)) for model, day in dated]
    granted = select(t.LetterGrant.point_id).where(
        t.LetterGrant.start >= day_start(first), t.LetterGrant.start < day_end(last)
    )
    return set(connection.scalars(union(*queries, granted)))


def claims_at_places(connection: Connection, places: Iterable[str]) -> list[r.Claim]:
    there = select(t.Point.id).where(among(connection, t.Point.place, places))
    return records.load(connection, r.Claim, t.Claim.topic == "outage", t.Claim.point_id.in_(there))
