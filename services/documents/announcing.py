"""What the poster and the individual notice of a planned outage share."""

from collections.abc import Collection, Iterable
from datetime import date

from models.errors import Refusal
from models.rules import plans
from models.rules.calendar import day_of
from models.rules.contracts import contract_on
from models.rules.records import Contract, Outage, Stage
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.recording import stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register.change import Change

SAFETY_WARNING = (
    "Zasilanie może wrócić wcześniej i bez uprzedzenia, dlatego instalację należy cały czas traktować jak będącą "
    "pod napięciem."
)


def span(start: int, end: int | None) -> str:
    return f"od {formats.moment(start)} do {formats.moment(end) if end else 'odwołania'}"


def period(stage: Stage) -> str:
    return span(stage.start, stage.end)


def replaced(stage: Stage) -> str:
    """What a notice of a stage that has moved must say of the earlier one."""
    if not plans.needs_new_notice(stage) or stage.announced_start is None:
        return ""
    return f"Zmiana terminu: wcześniej zapowiadaliśmy przerwę {span(stage.announced_start, stage.announced_end)}."


def is_coming(stage: Stage, today: date) -> bool:
    return stage.by_plan and day_of(stage.start) >= today


def can_be_announced(outage: Outage) -> bool:
    return not outage.cancelled and any(each.by_plan for each in outage.stages)


def with_customers(connection: Connection, parts: Iterable[StagePoints]) -> dict[Stage, list[Contract]]:
    found: dict[Stage, list[Contract]] = {}
    for stage, point_ids in parts:
        by_point = stored_facts.by_point(connection, Contract, point_ids).values()
        running = (contract_on(contracts, day_of(stage.start)) for contracts in by_point)
        found.setdefault(stage, []).extend(filter(None, running))
    return found


def _current_parts(connection: Connection, outage: Outage, today: date) -> list[StagePoints]:
    parts = stage_points.parts_of(connection, outage)
    return stage_points.on_their_areas(connection, parts, lambda stage: is_coming(stage, today))


def coming_stages(connection: Connection, outage: Outage, today: date) -> dict[Stage, list[Contract]]:
    """The planned stages that can still be announced, each with its customers."""
    parts = [each for each in _current_parts(connection, outage, today) if is_coming(each.stage, today)]
    if outage.cancelled or not parts:
        raise Refusal(_("A notice can be issued only for a planned outage that is still to come."))
    return with_customers(connection, parts)


def record_public_notice(change: Change, day: date, *, outage_id: int) -> None:
    outage = stored(change.connection, outage_id)
    parts = [
        StagePoints(plans.with_notice(stage, "public_notice", day) if is_coming(stage, day) else stage, point_ids)
        for stage, point_ids in _current_parts(change.connection, outage, day)
    ]
    rewrite_parts(change, outage, parts, "notified")


def record_individual_notices(change: Change, day: date, outage_id: int, point_ids: Collection[int]) -> None:
    """Those who were told get stages of their own, so that the notice counts for them alone."""

    def told(stage: Stage) -> Stage:
        is_announced = stage.plan_start is not None and day_of(stage.plan_start) >= day
        return plans.with_notice(stage, "individual_notice", day) if is_announced else stage

    outage = stored(change.connection, outage_id)
    parts = stage_points.split(_current_parts(change.connection, outage, day), point_ids, told)
    rewrite_parts(change, outage, parts, "notified")
