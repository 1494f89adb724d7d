"""The few points that may be owed something. These queries err only on the side of yes."""

import math
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, func, or_, select, true, union

from models.rules.calendar import MINUTE, day_end, day_start
from models.rules.codes import OUTAGE_BASES, Basis, Topic
from models.rules.law import Law
from models.rules.records import Claim
from models.rules.terms import Terms
from models.store import facts as stored_facts
from models.store import points
from models.store import tables as t
from models.store.point_groups import Window
from models.store.sql import among, unindexed


def maybe_over(connection: Connection, chosen: range, window: Window, law: Law) -> set[int]:
    """No interruption and no yearly sum is longer than all of a point's stages of that kind together."""
    link = t.StagePoint
    stage = t.Stage
    all_terms = law.terms_between(window.start, window.end)
    planned_limit = _shortest_limit(all_terms, planned=True)
    unplanned_limit = _shortest_limit(all_terms, planned=False)
    flag_suffices = all(terms.tariff.notice_days <= t.FLAGGED_NOTICE_DAYS for terms in all_terms)
    maybe_unannounced = stage.unannounced if flag_suffices else stage.planned
    # Each stage uses up a share of its kind's shortest limit; one that needs the exact rules uses up all of it.
    whole = math.lcm(planned_limit, unplanned_limit)
    doubtful = or_(stage.end.is_(None), maybe_unannounced, stage.start <= window.start, stage.end >= window.end)
    length = stage.end - stage.start
    share = case(
        (doubtful, whole + 1),
        (stage.planned, length * (whole // planned_limit)),
        else_=length * (whole // unplanned_limit),
    )
    query = (
        select(link.point_id)
        .join(stage, stage.id == unindexed(connection, link.stage_id))
        .where(link.point_id >= chosen.start, link.point_id < chosen.stop)
        .where(unindexed(connection, link.stage_id).between(*window.stage_ids))
        .where(stage.counts, stage.start <= window.end, or_(stage.end.is_(None), stage.end >= window.start))
        .group_by(link.point_id)
        .having(func.sum(share) > whole)
    )
    contract = t.Contract
    own_limits = or_(*(getattr(contract, basis).is_not(None) for basis in OUTAGE_BASES))
    with_limits = select(contract.point_id).where(
        contract.point_id >= chosen.start, contract.point_id < chosen.stop, own_limits
    )
    return {*connection.scalars(query), *connection.scalars(with_limits)}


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


def with_cases(
    connection: Connection, point_ids: Collection[int] | None = None, *, only_unanswered: bool = False
) -> set[int]:
    """A claim that no clerk answered may yet have been settled by a letter."""
    queries = []
    for model in (t.Claim, t.Request):
        query = select(model.point_id).where(_at(connection, model.point_id, point_ids))
        queries.append(query.where(model.settled.is_(None)) if only_unanswered else query)
    return set(connection.scalars(union(*queries)))


def claims_at_places(connection: Connection, places: Collection[str]) -> list[Claim]:
    there = points.ever_in(connection, "place", places)
    return stored_facts.load(
        connection, Claim, t.Claim.topic == Topic.OUTAGE, among(connection, t.Claim.point_id, there)
    )


def _shortest_limit(all_terms: Sequence[Terms], planned: bool) -> int:
    """In whole minutes, which keeps the sums below within 64 bits."""
    bases = (Basis.single(planned), Basis.yearly(planned))
    return min(terms.system.limits[basis] for terms in all_terms for basis in bases) // MINUTE * MINUTE
