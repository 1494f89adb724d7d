"""Which points to look at: those where accounts can differ between two states, and those that may be owed."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, or_, select, true, union

from models.rules.calendar import FOREVER, day_end, day_start
from models.rules.codes import Topic
from models.rules.declaring import Holds
from models.rules.law import Law
from models.rules.records import Claim
from models.store import facts as stored_facts
from models.store import history, outages, points
from models.store import tables as t
from models.store.sql import among, raw_rows

# Where accounts can differ between two states of a register, told from its history. It never misses a point.
# Every write of every program adds to the history. An entry of a kind that is not known here may have changed anything.


_WITHOUT_EFFECT = {
    *t.holding(Holds.NO_FIGURES),
    *(history.BACKUP, "account", "cause_code", "closing", "customer_count", "operator"),
}
_OF_SUPPLY = {"point", "former_place", "contract"}
_OF_POINT = {"point", "batch", *(name for name, table in t.METADATA.tables.items() if "point_id" in table.c)}
"""Their entries name the point. That of an import does so only if it is one typed reading."""


class Changes(NamedTuple):
    point_ids: frozenset[int] = frozenset()
    supply_since: int = FOREVER
    """No stage that began earlier has changed."""
    untraced: frozenset[str] = frozenset()
    """The entities of the entries that may have changed any point."""


def _with_neighbours(connection: Connection, point_ids: set[int]) -> frozenset[int]:
    """Interruptions depend on an object's other feeds, and a neighbour's claim on that neighbour's interruptions."""
    fed_together = points.with_those_sharing(connection, "feed_group", point_ids)
    return frozenset(points.with_those_sharing(connection, "place", fed_together))


def _in_ledger(connection: Connection, letter_ids: set[int], handover_ids: set[int]) -> set[int]:
    entry, handed = t.LedgerEntry, t.HandedEntry
    handed_over = select(handed.entry_id).where(among(connection, handed.handover_id, handover_ids))
    conditions = among(connection, entry.letter_id, letter_ids), entry.id.in_(handed_over)
    return set(connection.scalars(union(*(select(entry.point_id).where(condition) for condition in conditions))))


def since(connection: Connection, revision: history.Revision) -> Changes:
    if not history.holds(connection, revision):
        return Changes(untraced=frozenset({"register"}))
    later = t.History.id > revision.id
    imported = select(t.History.id).where(later, t.History.entity == "batch", t.History.point_id.is_(None))
    if connection.scalar(imported.limit(1)):
        return Changes(untraced=frozenset({"batch"}))

    point_ids: set[int] = set()
    ids: dict[str, set[int]] = {"outage": set(), "letter": set(), "handover": set()}
    starts, untraced = [FOREVER], set()
    for entry in history.load(connection, later & t.History.entity.not_in(_WITHOUT_EFFECT)):
        if entry.entity in ids:
            ids[entry.entity].add(entry.entity_id)
        elif entry.entity in _OF_POINT and entry.point_id:
            point_ids |= {entry.point_id, entry.before.get("point_id", entry.point_id)}
        else:
            untraced.add(entry.entity)
        if entry.entity == "outage":  # The points that it has lost stand in the image from before.
            stages = [*entry.before.get("stages", ()), *entry.after.get("stages", ())]
            starts += [stage["start"] for stage in stages]
            point_ids.update(*(stage.get("point_ids", ()) for stage in stages))
        elif entry.entity in _OF_SUPPLY:
            starts.append(-FOREVER)
            for name in ("place", "feed_group"):  # Those who stay in it can no longer be found from the point.
                point_ids |= points.ever_in(connection, name, {entry.before.get(name, "")} - {""})
    if ids["outage"]:
        point_ids |= outages.point_ids_of(connection, ids["outage"])
    if ids["letter"] or ids["handover"]:
        point_ids |= _in_ledger(connection, ids["letter"], ids["handover"])
    return Changes(_with_neighbours(connection, point_ids), min(starts), frozenset(untraced))


def by_time(connection: Connection, first: int, last: int) -> Changes:
    """What grew or began between two times of one day."""
    if first == last:
        return Changes()
    outage, stage, link = t.Outage, t.Stage, t.StagePoint
    unfinished = union(select(outage.id).where(outage.end.is_(None)), select(outage.id).where(outage.end > first))
    under_way = stage.counts, stage.start < last, or_(stage.end.is_(None), stage.end > first)
    starts = dict(
        raw_rows(connection, select(stage.id, stage.start).where(stage.outage_id.in_(unfinished), *under_way))
    )
    switched_off = select(link.point_id).where(among(connection, link.stage_id, starts))
    entered = select(t.ManualEntry.point_id).where(t.ManualEntry.start.between(first, last))
    point_ids = {point_id for (point_id,) in raw_rows(connection, union(switched_off, entered))}
    return Changes(_with_neighbours(connection, point_ids), min(starts.values(), default=FOREVER))


# The points that may be owed for something other than an outage. May give extra points; never misses one.


def _at(connection: Connection, point_id: Any, chosen: Collection[int] | None) -> ColumnElement[bool]:
    return true() if chosen is None else among(connection, point_id, chosen)


def _maybe_answered_late(
    connection: Connection, first: date, last: date, law: Law, chosen: Collection[int] | None
) -> set[int]:
    """A term runs from receipt or from the end of measuring, and a contract can set a shorter one."""
    request = t.Request
    term = timedelta(days=min(tariff_regulation.request_term_days for tariff_regulation in law.tariff_regulations))
    own_term = select(t.Contract.id).where(t.Contract.point_id == request.point_id, t.Contract.answer_days.is_not(None))
    query = select(request.point_id, request.received, request.measured, request.settled, own_term.exists())
    return {
        point_id
        for point_id, received, measured, settled, has_own in connection.execute(
            query.where(request.received.between(first, last), _at(connection, request.point_id, chosen))
        ).all()
        if has_own or settled is None or settled - min(received, measured or received) > term
    }


def points_with_facts(
    connection: Connection, first: date, last: date, law: Law, chosen: Collection[int] | None
) -> set[int]:
    dated = (
        (t.Breach, t.Breach.day),
        (t.VoltageDay, t.VoltageDay.day),
        (t.QualityAmount, t.QualityAmount.day),
    )
    queries = [select(t.table(model).c.point_id).where(day.between(first, last)) for model, day in dated]
    for model in (t.LedgerEntry, t.ManualEntry):
        queries.append(select(model.point_id).where(model.start >= day_start(first), model.start < day_end(last)))
    scalar_result = connection.scalars(
        union(*(query.where(_at(connection, query.selected_columns[0], chosen)) for query in queries))
    )
    return {*scalar_result, *_maybe_answered_late(connection, first, last, law, chosen)}


def claims_at_places(connection: Connection, places: Collection[str]) -> list[Claim]:
    there = points.ever_in(connection, "place", places)
    return stored_facts.load(
        connection, Claim, t.Claim.topic == Topic.OUTAGE, among(connection, t.Claim.point_id, there)
    )
