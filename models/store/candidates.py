"""The few points that may be owed something. These queries err only on the side of yes."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import Connection, case, func, or_, select, union

from models.rules.calendar import HOUR, day_end, day_start
from models.rules.codes import Topic
from models.rules.limits import STATUTORY_HOURS
from models.rules.records import Claim
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among, unindexed


def maybe_over(connection: Connection, chosen: range, start: int, end: int, bounds: tuple[int, int]) -> set[int]:
    """No interruption and no yearly sum is longer than all of a point's stages of that kind together."""
    link, stage, contract = t.StagePoint, t.Stage, t.Contract
    shortest = {
        planned: min(hours for basis, hours in STATUTORY_HOURS.items() if basis.endswith("_planned") == planned) * HOUR
        for planned in (True, False)
    }
    # Each stage uses up a share of its kind's shortest limit; one that needs the exact rules uses up all of it.
    whole = shortest[True] * shortest[False] // HOUR
    doubtful = or_(stage.end.is_(None), stage.unannounced, stage.start <= start, stage.end >= end)
    length = stage.end - stage.start
    share = case(
        (doubtful, whole + 1),
        (stage.planned, length * (whole // shortest[True])),
        else_=length * (whole // shortest[False]),
    )
    query = (
        select(link.point_id)
        .join(stage, stage.id == unindexed(connection, link.stage_id))
        .where(
            link.point_id >= chosen.start,
            link.point_id < chosen.stop,
            unindexed(connection, link.stage_id).between(*bounds),
        )
        .where(stage.counts, stage.start <= end, or_(stage.end.is_(None), stage.end >= start))
        .group_by(link.point_id)
        .having(func.sum(share) > whole)
    )
    own_limits = or_(*(getattr(contract, basis).is_not(None) for basis in STATUTORY_HOURS))
    with_limits = select(contract.point_id).where(
        contract.point_id >= chosen.start, contract.point_id < chosen.stop, own_limits
    )
    return {*connection.scalars(query), *connection.scalars(with_limits)}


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


def claims_at_places(connection: Connection, places: Iterable[str]) -> list[Claim]:
    there = select(t.Point.id).where(among(connection, t.Point.place, places))
    return stored_facts.load(connection, Claim, t.Claim.topic == Topic.OUTAGE, t.Claim.point_id.in_(there))
