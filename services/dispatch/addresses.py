"""Who is on an area, in an outage, or was not told of one."""

from collections.abc import Collection, Iterable
from datetime import date

from models.results.outages import OpenOutage
from models.results.points import Supplied
from models.rules.calendar import day_of
from models.rules.records import Scope, Stage
from models.store import points
from models.store.database import Connection
from models.text import natural_key, sort_key
from services.dispatch import open_outages
from services.recording import notices, stage_points
from services.recording.outages import stored
from services.recording.stage_points import StagePoints
from services.register import legal_figures
from services.register.register import Register


def in_order(customers: Iterable[Supplied]) -> list[Supplied]:
    """Those who depend on supply first, then by address."""
    return sorted(
        customers,
        key=lambda supplied: (
            not supplied.contract.dependence,
            sort_key(supplied.contract.town),
            natural_key(supplied.contract.address),
        ),
    )


def of_points(connection: Connection, point_ids: Collection[int], day: date) -> dict[int, Supplied]:
    named = points.named(connection, point_ids, day)
    return {point.id: Supplied(point, named[point.id].contract) for point in points.as_on(connection, point_ids, day)}


def _parts(connection: Connection, outage_id: int, now: int) -> list[StagePoints]:
    parts = stage_points.parts_of(connection, stored(connection, outage_id))
    return stage_points.on_their_areas(connection, parts, lambda stage: stage.start > now)


def affected(register: Register, outage_id: int) -> list[Supplied]:
    """Each point once, from its first start to its last end."""
    with register.read() as connection:
        parts = _parts(connection, outage_id, register.clock())
        stages: dict[int, list[Stage]] = {}
        for stage, point_ids in parts:
            for point_id in point_ids:
                stages.setdefault(point_id, []).append(stage)
        by_point = of_points(connection, stages, day_of(min(part.stage.start for part in parts)))
    listed = []
    for point_id, its_stages in stages.items():
        ends = [stage.end for stage in its_stages]
        back_at = None if None in ends else max(filter(None, ends))
        listed.append(by_point[point_id]._replace(off_since=min(stage.start for stage in its_stages), back_at=back_at))
    return in_order(listed)


def not_notified(register: Register, outage_id: int) -> list[Supplied]:
    """Customers who have had no notice that counts for them, of the times that the plan has now."""
    listed: dict[int, Supplied] = {}
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        misled = notices.told_other_times(connection, stored(connection, outage_id))
        for stage, point_ids in _parts(connection, outage_id, register.clock()):
            untold = [low for low in (True, False) if stage.planned and not notices.has_had_notice(stage, low, law)]
            day = day_of(stage.start)
            for point_id, supplied in of_points(connection, point_ids if untold or misled else (), day).items():
                if (supplied.contract.low in untold or point_id in misled) and supplied.contract.runs_on(day):
                    listed.setdefault(point_id, supplied._replace(off_since=stage.start, back_at=stage.end))
    return in_order(listed.values())


def with_state(
    connection: Connection, point_ids: Collection[int], current: Iterable[OpenOutage], day: date
) -> list[Supplied]:
    """With the start and the expected return of those that are off."""
    listed = of_points(connection, point_ids, day)
    for outage in sorted(current, key=lambda open_outage: -open_outage.start):
        for stage, members in zip(outage.stages, outage.members, strict=True):
            back_at = open_outages.expected_return([stage])
            for point_id in outage.point_ids.intersection(members, listed):
                listed[point_id] = listed[point_id]._replace(off_since=stage.start, back_at=back_at)
    return in_order(listed.values())


def on_area(register: Register, scope: Scope) -> list[Supplied]:
    """An empty scope gives the points that lie on no line and no station."""
    when = register.when()
    with register.read() as connection:
        point_ids = points.in_scope(connection, scope, when.today) if any(scope) else points.unplaced(connection)
        return with_state(connection, point_ids, open_outages.at(connection, when), when.today)
