"""Where results can differ between two readings of a register. These queries err only on the side of yes.

Triggers note each point at which a fact changes, whoever changes it. The rest is what the passing of time does.
"""

from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection, delete, func, insert, or_, select, union

from models.rules.calendar import FOREVER
from models.store import history, points
from models.store import tables as t
from models.store.sql import among, raw_rows

EVERY_POINT = 0
TABLES = (t.table(t.ChangedPoint), t.table(t.ChangedSupply))


class View(NamedTuple):
    """A state of the register, and the time at which it is looked at."""

    revision: history.Revision
    now: int
    today: date


def start_anew(connection: Connection) -> None:
    """For a register whose contents were replaced: no earlier view leads to this one."""
    for table in TABLES:
        connection.execute(delete(table))
    connection.execute(insert(t.ChangedPoint).values(point_id=EVERY_POINT, revision=history.revision(connection).id))


def follows(connection: Connection, earlier: View) -> bool:
    """Whether the register came from that state, by changes that can be told point by point."""
    number = earlier.revision.id
    at = select(t.History.at).where(t.History.id == number).scalar_subquery()
    everything = select(t.ChangedPoint.revision).where(t.ChangedPoint.point_id == EVERY_POINT).scalar_subquery()
    found = connection.execute(select(at, everything)).one()
    return bool(found[0] == earlier.revision.at and (found[1] or 0) <= number)


def _moving_stages(connection: Connection, one: View, other: View) -> dict[int, int]:
    """The start of each stage that was under way between the two times."""
    first, last = sorted((one.now, other.now))
    if first == last:
        return {}
    unfinished = union(
        select(t.Outage.id).where(t.Outage.end.is_(None)), select(t.Outage.id).where(t.Outage.end > first)
    )
    query = select(t.Stage.id, t.Stage.start).where(
        t.Stage.outage_id.in_(unfinished), t.Stage.start < last, or_(t.Stage.end.is_(None), t.Stage.end > first)
    )
    return dict(raw_rows(connection, query.where(t.Stage.counts)))


def _noted(connection: Connection, earlier: View, stage_ids: dict[int, int]) -> set[int]:
    found = set(
        connection.scalars(select(t.ChangedPoint.point_id).where(t.ChangedPoint.revision > earlier.revision.id))
    )
    if stage_ids:
        link = t.StagePoint
        found.update(connection.scalars(select(link.point_id).where(among(connection, link.stage_id, stage_ids))))
    return found


def _dated(connection: Connection, one: View, other: View) -> set[int]:
    """The points with a fact that counts at one of the times and not at the other, or grows between them."""
    earlier, later = sorted((one.now, other.now))
    queries = [select(t.ManualEntry.point_id).where(t.ManualEntry.start.between(earlier, later))]
    first, last = sorted((one.today, other.today))
    if first < last:
        queries += [
            select(t.Claim.point_id).where(t.Claim.received.between(first, last)),
            select(t.Request.point_id).where(or_(t.Request.settled.is_(None), t.Request.settled >= first)),
            select(t.Request.point_id).where(t.Request.received.between(first, last)),
            *(
                select(model.point_id).where(model.day.between(first, last))
                for model in (t.Breach, t.VoltageDay, t.QualityAmount)
            ),
        ]
    return set(connection.scalars(union(*queries)))


def of_supply(connection: Connection, earlier: View, view: View, until: int) -> set[int]:
    """The points whose interruptions can differ, as far as they depend on stages that began by `until`."""
    moving = {key: start for key, start in _moving_stages(connection, earlier, view).items() if start <= until}
    since = connection.scalar(
        select(func.min(t.ChangedSupply.since)).where(t.ChangedSupply.revision > earlier.revision.id)
    )
    if not moving and (FOREVER if since is None else since) > until:
        return set()
    return points.with_those_sharing(connection, "feed_group", _noted(connection, earlier, moving))


def of_accounts(connection: Connection, earlier: View, view: View) -> set[int]:
    """The points whose accounts or cases can differ. A neighbour's claim counts by that neighbour's interruptions."""
    found = _noted(connection, earlier, _moving_stages(connection, earlier, view)) | _dated(connection, earlier, view)
    return points.with_those_sharing(connection, "place", points.with_those_sharing(connection, "feed_group", found))


def points_since(connection: Connection, revision: history.Revision) -> set[int] | None:
    """The points whose accounts the changes since then bear on. None is every point."""
    changed = set(connection.scalars(select(t.ChangedPoint.point_id).where(t.ChangedPoint.revision > revision.id)))
    if EVERY_POINT in changed:
        return None
    return points.with_those_sharing(connection, "place", points.with_those_sharing(connection, "feed_group", changed))


def reach_since(connection: Connection, revision: history.Revision) -> int:
    """The earliest time at which the changes since then moved anyone's supply."""
    since = connection.scalar(select(func.min(t.ChangedSupply.since)).where(t.ChangedSupply.revision > revision.id))
    return -FOREVER if since is None else since
