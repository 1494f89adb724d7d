"""What the poster and the individual notice of a planned outage share."""

from dataclasses import replace
from datetime import date

from models.errors import Refusal
from models.rules.calendar import day_of
from models.rules.contracts import contract_on
from models.rules.records import NO_NOTICE, Contract, Outage, Stage
from models.store import facts as stored_facts
from models.store import outages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.recording.outages import rewrite, stored
from services.register.change import Change

SAFETY_WARNING = (
    "Zasilanie może wrócić wcześniej i bez uprzedzenia, dlatego instalację należy cały czas traktować jak będącą "
    "pod napięciem."
)


def period(stage: Stage) -> str:
    return f"od {formats.moment(stage.start)} do {formats.moment(stage.end) if stage.end else 'odwołania'}"


def coming_stages(connection: Connection, outage: Outage, today: date) -> dict[Stage, list[Contract]]:
    """The planned stages that can still be announced, each with its customers."""
    stages = [each for each in outage.stages if each.planned and day_of(each.start) >= today]
    if outage.cancelled or not stages:
        raise Refusal(_("A notice can be issued only for a planned outage that is still to come."))
    found = {}
    for stage, point_ids in zip(stages, outages.members(connection, stages), strict=True):
        by_point = stored_facts.by_point(connection, Contract, point_ids).values()
        running = (contract_on(contracts, day_of(stage.start)) for contracts in by_point)
        found[stage] = [each for each in running if each]
    return found


def record_notice(change: Change, day: date, *, outage_id: int, field: str, only_higher: bool = False) -> None:
    """Put the day into that `field` of each coming stage, unless it holds an earlier one."""
    outage = stored(change.connection, outage_id)
    coming = coming_stages(change.connection, outage, day)
    # An individual notice counts for every point of a stage, so it is recorded only where all were told,
    # or where the others have a public notice to rely on.
    for stage, contracts in coming.items():
        if only_higher and stage.public_notice in (None, NO_NOTICE) and any(each.low for each in contracts):
            raise Refusal(_("Issue the poster first, or write to every customer."))
    stages = tuple(
        stored_facts.changed(each, **{field: min(day, getattr(each, field) or day)}) if each in coming else each
        for each in outage.stages
    )
    if stages != outage.stages:
        members = outages.members(change.connection, outage.stages)
        rewrite(change, outage, replace(outage, stages=stages), members, "notified")
