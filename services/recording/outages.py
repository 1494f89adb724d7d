"""Logging, correcting and cancelling outages."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from models.errors import Conflict, Problem, Refusal
from models.inputs import validation
from models.paging import Paged, Query
from models.results.effects import Review
from models.results.history import outage_image
from models.results.outages import OutageDetail, OutageEntry
from models.roles import Role
from models.rules.calendar import MINUTE, day_of
from models.rules.identity import is_same_event
from models.rules.records import NO_NOTICE, Outage, Stage
from models.store import outage_search, outages, points
from models.store.database import Connection
from models.store.outages import Members
from resources.i18n import _
from services.recording import notices
from services.register.change import Change
from services.register.register import Register
from services.settlement import effects

CLOCK_TOLERANCE = 5 * MINUTE


def facts_of(stage: Stage) -> Stage:
    return stage._replace(id=0, outage_id=0)


def is_same_outage(numbered: Outage, start: int) -> bool:
    """Whether something with its number that began then is this outage, and not another year's."""
    return is_same_event(numbered.number, day_of(numbered.start), day_of(start))


def years_of(stages: Collection[Stage]) -> set[int]:
    return {day_of(at).year for stage in stages for at in (stage.start, (stage.end or stage.start + 1) - 1)}


def rewrite(change: Change, old: Outage, new: Outage, members: Members, action: str = "changed") -> None:
    old_members = outages.members(change.connection, old.stages)
    differing = set(map(facts_of, old.stages)) ^ set(map(facts_of, new.stages))
    change.touches(years_of(new.stages if old.cancelled != new.cancelled else differing))
    keep_points = change.batch_id is not None or set().union(*old_members) != set().union(*members)
    outages.put(change.connection, new, members)
    change.log(
        action, "outage", old.id, before=outage_image(old, old_members, keep_points), after=outage_image(new, members)
    )


def members_of(connection: Connection, stages: Sequence[Stage], old: Outage | None) -> list[list[int]]:
    """A stage keeps the points that it was saved with, unless its scope changes; then it takes those of its day."""
    old_stages = old.stages if old else ()
    kept = {
        (stage.id, stage.scope): point_ids
        for stage, point_ids in zip(old_stages, outages.members(connection, old_stages), strict=True)
    }
    found = [
        kept.get((stage.id, stage.scope))
        or (points.in_scope(connection, stage.scope, day_of(stage.start)) if any(stage.scope) else [])
        for stage in stages
    ]
    if not stages or not all(found):
        raise Refusal(_("Choose a line, station, circuit or delivery point from the list."), "scope")
    return found


def stored(connection: Connection, outage_id: int) -> Outage:
    if (found := outages.get(connection, outage_id)) is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return found


def unchanged(connection: Connection, original: Outage) -> Outage:
    found = stored(connection, original.id)
    if found != original:
        raise Conflict(_("Someone else has changed this record in the meantime."), {"outage": found})
    return found


def _corrects(old: Outage, new: Outage) -> bool:
    """Filling in what was not yet known is no correction."""
    stages = {stage.id: stage for stage in new.stages}
    return old.number != new.number or any(
        before.id not in stages
        or any(
            was != now and (was not in (None, "") or name == "exclusion")
            for name, was, now in zip(Stage._fields, before, stages[before.id], strict=True)
        )
        for before in old.stages
    )


def problems(stage: Stage, now: int) -> list[Problem]:
    found = list(validation.problems(stage))
    if not stage.planned:
        late = (name for name in ("start", "end") if (getattr(stage, name) or 0) > now + CLOCK_TOLERANCE)
        found += [
            Problem(_("An unplanned outage cannot lie in the future. Leave the end empty until supply returns."), name)
            for name in late
        ]
    for name in ("public_notice", "individual_notice"):
        if day_of(now) < (getattr(stage, name) or date.min) < NO_NOTICE:
            found.append(Problem(_("This day is in the future."), name))
    return found


def save(
    register: Register, draft: Outage, original: Outage | None = None, reason: str = "", review: Review | None = None
) -> int:
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        old = unchanged(connection, original) if original else None
        members = members_of(connection, draft.stages, old)
        found = [
            each for stage in draft.stages if not old or stage not in old.stages for each in problems(stage, change.at)
        ]
        namesakes = outages.numbered(connection, [draft.number]).get(draft.number, ())
        if any(each != old and is_same_outage(each, draft.start) for each in namesakes):
            found.append(Problem(_("Another outage has this number."), "number"))
        if found:
            raise Refusal(found)
        if old:
            if _corrects(old, draft):
                change.need_reason()
            if draft != old:
                concerned = set().union(*members, *outages.members(connection, old.stages))
                with effects.reviewed(change, review, concerned):
                    rewrite(change, old, replace(draft, id=old.id), members)
            return old.id
        change.touches(years_of(draft.stages))
        first = draft.stages[0]
        if not draft.number:
            prefix = f"{'PL' if first.planned else 'AW'}/{day_of(first.start).year}/"
            draft = replace(draft, number=outages.next_number(connection, prefix))
        outage_id = outages.add(connection, [(draft, members)], None)[0]
        change.log("added", "outage", outage_id, after=outage_image(draft, members))
        return outage_id


def set_cancelled(
    register: Register, original: Outage, cancelled: bool, reason: str, review: Review | None = None
) -> None:
    """A cancelled outage stays in the log and counts toward nothing."""
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        old = unchanged(change.connection, original)
        members = outages.members(change.connection, old.stages)
        with effects.reviewed(change, review, set().union(*members)):
            rewrite(change, old, replace(old, cancelled=cancelled), members, "cancelled" if cancelled else "changed")


def recent_causes(register: Register) -> list[str]:
    with register.read() as connection:
        return outages.causes(connection)


def search(register: Register, query: Query) -> Paged[OutageEntry]:
    with register.read() as connection:
        return outage_search.search(connection, query, register.clock())


def detail(register: Register, outage_id: int) -> OutageDetail:
    with register.read() as connection:
        outage = stored(connection, outage_id)
        members = outages.members(connection, outage.stages)
    verdicts = [notices.verdict(stage, register.clock()) for stage in outage.stages]
    return OutageDetail(outage, verdicts, [len(each) for each in members])
