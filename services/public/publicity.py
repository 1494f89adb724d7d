"""What a dispatcher decides about an outage on the page, and the public notice that the page gives."""

import hashlib
from collections.abc import Iterator
from datetime import date
from functools import partial

from models.errors import Refusal
from models.results.public import Bulletin, Publicity, PublicOutage
from models.roles import Role
from models.rules import places, plans
from models.rules.calendar import day_of
from models.rules.law import Law
from models.rules.notices import is_moved, last_notice_day
from models.rules.records import NO_NOTICE, Outage, Stage
from models.store import facts as stored_facts
from models.store import outages, public
from models.store.database import Connection
from resources.i18n import _
from services.dispatch import announcing
from services.public import bulletin
from services.recording import stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register


def _of(connection: Connection, outage_id: int) -> Publicity:
    return public.of_outages(connection, [outage_id]).get(outage_id, Publicity(outage_id))


def _put(change: Change, publicity: Publicity) -> int:
    if publicity.id:
        stored_facts.put(change.connection, publicity)
    return publicity.id or stored_facts.add(change.connection, [publicity])[0]


def _take_notice_back(change: Change, outage: Outage, days: str) -> None:
    def untold(stage: Stage) -> Stage:
        is_the_pages = stage.start > change.at and str(stage.public_notice) in days.split()
        return plans.with_day(stage, "public_notice", None) if is_the_pages else stage

    parts = stage_points.parts_of(change.connection, outage)
    rewrite_parts(change, outage, (StagePoints(untold(stage), point_ids) for stage, point_ids in parts))


def decide(register: Register, outage_id: int, *, hidden: bool | None = None, sentence: str | None = None) -> None:
    """Work that leaves the page before it begins loses the notice that the page gave."""
    with register.write(Role.DISPATCHER) as change:
        connection = change.connection
        outage, old = stored(connection, outage_id), _of(connection, outage_id)
        new = old if hidden is None else old._replace(hidden=hidden)
        if sentence is not None:
            new = new._replace(sentence=" ".join(sentence.split()))
            if places.scrubber([new.sentence], public.customers_names(connection))(new.sentence) != new.sentence:
                text = _("Everyone will read this, so it can hold no customer's name, telephone, e-mail or PPE.")
                raise Refusal(text, "sentence")
        if new.hidden:
            _take_notice_back(change, outage, old.notice_days)
            new = new._replace(announced="", notice_days="")
        if new != old:
            before, after = ({"hidden": row.hidden, "sentence": row.sentence} for row in (old, new))
            entity = stored_facts.entity_of(Publicity)
            change.log("changed", entity, _put(change, new), before=before, after={"number": outage.number, **after})


def _told(shown: PublicOutage, law: Law, today: date, stage: Stage) -> Stage:
    """A late page is no evidence that no earlier notice was given, so it records nothing."""
    if not stage.by_plan or stage.exclusion or stage.start not in {period.start for period in shown.periods}:
        return stage
    has_one = stage.public_notice not in (None, NO_NOTICE)
    if shown.cancelled:
        return plans.with_day(stage, "public_notice", NO_NOTICE) if has_one else stage
    if today <= last_notice_day(stage.start, law) or (has_one and not is_moved(stage)):
        return plans.with_notice(stage, "public_notice", today)
    return stage


def _to_record(connection: Connection, page: Bulletin) -> Iterator[tuple[Outage, list[StagePoints], Publicity]]:
    """The page tells only those whose place it names."""
    law, today = legal_figures.law_in_use(connection), day_of(page.at)
    changes = public.last_changes(connection, "outage", [shown.id for shown in page.outages])
    for shown in page.outages:
        outage, publicity = outages.get(connection, shown.id), _of(connection, shown.id)
        if outage is None or publicity.hidden or changes.get(shown.id, (0, 0))[0] > shown.revision:
            continue  # It has changed since the page was made.
        plan = [(period.start, period.towns) for period in shown.periods]
        digest = hashlib.sha256(repr((shown.cancelled, plan)).encode()).hexdigest()[:16]
        told = partial(_told, shown, law, today)
        if digest == publicity.announced or all(told(stage) == stage for stage in outage.stages):
            continue
        parts = bulletin.current_parts(connection, outage, page.at)
        customers = announcing.with_customers(connection, parts).values()
        unnamed = {row.point_id for contracts in customers for row in contracts if not (row.town or row.address)}
        named = {point_id for part in parts for point_id in part.point_ids} - unnamed
        days = " ".join(sorted({*publicity.notice_days.split(), str(today)}))
        yield outage, stage_points.split(parts, named, told), publicity._replace(announced=digest, notice_days=days)


def record_notices(register: Register, page: Bulletin) -> None:
    """This page is now on the operator's website."""
    with register.read() as connection:
        if not any(_to_record(connection, page)):
            return
    with register.write(Role.DISPATCHER) as change:
        for outage, parts, publicity in list(_to_record(change.connection, page)):
            rewrite_parts(change, outage, parts, "published")
            _put(change, publicity)
