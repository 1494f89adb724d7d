"""Logging, correcting and cancelling outages."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from models.errors import Conflict, Problem, Refusal
from models.inputs import validation
from models.results.history import HistoryEntry, members_from_image, outage_image, stage_from_image
from models.results.outages import OutageDetail, Told, Work
from models.results.shift import Generator
from models.roles import Role
from models.rules import plans
from models.rules.calendar import MINUTE, day_of
from models.rules.identity import is_same_event
from models.rules.records import NO_NOTICE, CauseCode, Outage, Point, Stage
from models.store import areas, history, outage_search, outages, points, shift
from models.store import facts as stored_facts
from models.store.database import Connection
from models.store.outages import Members
from resources.i18n import _
from services.recording import notices, stage_points
from services.recording.stage_points import StagePoints
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register

# Logging, correcting and cancelling outages.


CLOCK_TOLERANCE = 5 * MINUTE


_FOLLOWING = ("announced_start", "announced_end", "expected_end", "by_plan")
"""Changing these corrects nothing."""


def facts_of(stage: Stage) -> Stage:
    return stage._replace(id=0, outage_id=0)


def is_same_outage(numbered: Outage, start: int) -> bool:
    """Whether something with its number that began then is this outage, and not another year's."""
    return is_same_event(numbered.number, day_of(numbered.start), day_of(start))


def years_of(stages: Collection[Stage]) -> set[int]:
    return {day_of(at).year for stage in stages for at in (stage.start, (stage.end or stage.start + 1) - 1)}


class Rewrite(NamedTuple):
    old: Outage
    new: Outage
    members: Members | None
    """None if each stage keeps its points."""
    action: str = "changed"


def _switching(outage: Outage) -> object:
    spells = {(stage.opening, stage.scope, stage.start, stage.end) for stage in outage.stages if stage.opening}
    return spells and (outage.number, outage.cancelled, spells)


def rewrite_all(change: Change, rewrites: Sequence[Rewrite], *, moves_switching: bool = False) -> None:
    """Of different outages. What follows from switching changes only with its operations."""
    for rewrite in () if moves_switching else rewrites:
        if rewrite.old.switched and _switching(rewrite.old) != _switching(rewrite.new):
            message = _(
                "The number, places and times of outage {number} follow from switching. Operate the switch, or "
                "correct or withdraw its operation, under Network.",
                number=rewrite.old.number,
            )
            raise Refusal(message)
    stored_members = iter(
        outages.members(change.connection, [stage for old, *_rest in rewrites for stage in old.stages])
    )
    written = []
    for old, new, given, action in rewrites:
        old_members = list(islice(stored_members, len(old.stages)))
        members = old_members if given is None else given
        if change.closed_years:
            differing = set(map(facts_of, old.stages)) ^ set(map(facts_of, new.stages))
            change.touches(years_of(new.stages if old.cancelled != new.cancelled else differing))
        written.append((new, members))
        before = outage_image(old, old_members, () if change.is_bulk else members)
        change.log(action, "outage", old.id, before=before, after=outage_image(new, members))
    outages.put(change.connection, written)


def rewrite(change: Change, old: Outage, new: Outage, members: Members, action: str = "changed") -> None:
    rewrite_all(change, [Rewrite(old, new, members, action)])


def members_of(connection: Connection, stages: Sequence[Stage], old: Outage | None) -> list[list[int]]:
    """A stage keeps the points that it was saved with, unless its scope changes; then it takes those of its day."""
    old_stages = old.stages if old else ()
    kept = {
        (stage.id, stage.scope): point_ids
        for stage, point_ids in zip(old_stages, outages.members(connection, old_stages), strict=True)
    }
    members = [
        kept.get((stage.id, stage.scope))
        or (points.in_scope(connection, stage.scope, day_of(stage.start)) if any(stage.scope) else [])
        for stage in stages
    ]
    if not stages or not all(members):
        raise Refusal(_("Choose a line, station, circuit or delivery point from the list."), "scope")
    return members


def stored(connection: Connection, outage_id: int) -> Outage:
    if (outage := outages.get(connection, outage_id)) is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return outage


def unchanged(connection: Connection, original: Outage) -> Outage:
    outage = stored(connection, original.id)
    if outage != original:
        raise Conflict(_("Someone else has changed this record in the meantime."), {"outage": outage})
    return outage


def corrects(old: Outage, new: Outage) -> bool:
    """Filling in what was not yet known is no correction, nor is a new notice for a plan that has moved."""
    stages = {stage.id: stage for stage in new.stages}

    def is_corrected(before: Stage) -> bool:
        free = (*_FOLLOWING, *(plans.NOTICES if plans.needs_new_notice(before) else ()))
        return any(
            was != now and name not in free and (was not in (None, "") or name == "exclusion")
            for name, was, now in zip(Stage._fields, before, stages[before.id], strict=True)
        )

    return old.number != new.number or any(stage.id not in stages or is_corrected(stage) for stage in old.stages)


def prepared(draft: Outage, original: Outage | None, now: int) -> Outage:
    """With its plan and what was announced as they will be stored. It reads no register."""
    known = {stage.id: stage for stage in original.stages} if original else {}

    def of_stage(stage: Stage) -> Stage:
        if stage.id not in known:
            return plans.with_plan(stage, now)
        return stage if stage == known[stage.id] else plans.edited(known[stage.id], stage, now)

    return replace(draft, stages=tuple(map(of_stage, draft.stages)))


def rewrite_parts(change: Change, old: Outage, parts: Iterable[StagePoints], action: str = "changed") -> None:
    """Nothing is written if nothing differs."""
    new, members = stage_points.assembled(old, parts)
    before = stage_points.parts_of(change.connection, old)
    if {(facts_of(stage), *ids) for stage, ids in before} != {
        (facts_of(stage), *ids) for stage, ids in zip(new.stages, members, strict=True)
    }:
        rewrite(change, old, new, members, action)


def _checked_members(change: Change, draft: Outage, old: Outage | None) -> list[list[int]]:
    members = members_of(change.connection, draft.stages, old)
    typed = [stage for stage in draft.stages if not old or stage not in old.stages]
    faults = [problem for stage in typed for problem in problems(stage, change.at)]
    namesakes = outages.numbered(change.connection, [draft.number]).get(draft.number, ())
    if any(outage != old and is_same_outage(outage, draft.start) for outage in namesakes):
        faults.append(Problem(_("Another outage has this number."), "number"))
    if faults:
        raise Refusal(faults)
    return members


def series(planned: bool, start: int) -> str:
    """How the numbers that the register gives begin."""
    return f"{'PL' if planned else 'AW'}/{day_of(start).year}/"


def _numbered(change: Change, draft: Outage) -> Outage:
    prefix = series(draft.stages[0].planned, draft.stages[0].start)
    return replace(draft, number=draft.number or outages.next_number(change.connection, prefix))


def add(change: Change, draft: Outage) -> int:
    draft = prepared(draft, None, change.at)
    members = _checked_members(change, draft, None)
    change.touches(years_of(draft.stages))
    draft = _numbered(change, draft)
    outage_id = outages.add(change.connection, [(draft, members)], None)[0]
    change.log("added", "outage", outage_id, after=outage_image(draft, members))
    return outage_id


def problems(stage: Stage, now: int) -> list[Problem]:
    faults = list(validation.stage_problems(stage))
    if not stage.planned:
        if stage.start > now + CLOCK_TOLERANCE:
            faults.append(Problem(_("An unplanned outage cannot begin in the future. Check the day."), "start"))
        if (stage.end or 0) > now + CLOCK_TOLERANCE:
            text = _("An unplanned outage cannot lie in the future. Leave the end empty until supply returns.")
            faults.append(Problem(text, "end"))
    elif not stage.by_plan and (stage.end or 0) > now + CLOCK_TOLERANCE:
        faults.append(
            Problem(_("Work that has begun ends when supply returns. Give the expected return instead."), "end")
        )
    if stage.expected_end and stage.expected_end <= stage.start and not stage.end:
        faults.append(Problem(_("The end must be after the start."), "expected_end"))
    for name, day in (("public_notice", stage.public_notice), ("individual_notice", stage.individual_notice)):
        if day and day_of(now) < day < NO_NOTICE:
            faults.append(Problem(_("This day is in the future."), name))
    return faults


def amend(change: Change, draft: Outage, original: Outage) -> int:
    connection = change.connection
    old = unchanged(connection, original)
    draft = replace(prepared(draft, old, change.at), id=old.id)
    members = _checked_members(change, draft, old)
    if old.number:
        draft = _numbered(change, draft)
    if corrects(old, draft):
        change.need_reason()
    if draft != old:
        parts = list(map(StagePoints, draft.stages, members))
        parts = stage_points.on_their_areas(
            connection, parts, lambda stage: stage.start > change.at and not stage.opening
        )
        parts = stage_points.with_newcomers_untold(stage_points.parts_of(connection, old), parts)
        rewrite(change, old, *stage_points.assembled(draft, parts))
    return old.id


def save(register: Register, draft: Outage, original: Outage | None = None, reason: str = "") -> int:
    with register.write(Role.DISPATCHER, reason) as change:
        return amend(change, draft, original) if original else add(change, draft)


def known_causes(register: Register) -> list[str]:
    """The names of the cause codes, and then those lately typed."""
    with register.read() as connection:
        coded = [cause_code.name for cause_code in stored_facts.load(connection, CauseCode)]
        return list(dict.fromkeys((*coded, *outages.causes(connection))))


def set_cancelled(register: Register, original: Outage, cancelled: bool, reason: str) -> None:
    """A cancelled outage stays in the log and counts toward nothing."""
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        old = unchanged(change.connection, original)
        members = outages.members(change.connection, old.stages)
        if not cancelled and not any(members):
            raise Refusal(_("This outage has no points any more."))
        rewrite(change, old, replace(old, cancelled=cancelled), members, "cancelled" if cancelled else "changed")


def detail(register: Register, outage_id: int) -> OutageDetail:
    with register.read() as connection:
        outage = stored(connection, outage_id)
        law = legal_figures.law_in_use(connection)
        return OutageDetail(
            outage=outage,
            state=outage_search.state_of(connection, outage_id, register.clock()),
            stages=[notices.verdict(stage, register.clock(), law) for stage in outage.stages],
            points=[len(ids) for ids in outages.members(connection, outage.stages)],
            work=shift.work_on(connection, [outage_id]).get(outage_id, Work()),
            notes=shift.notes_of(connection, outage_id),
            unsent=notices.unsent(connection, outage),
            told=notices.told(connection, outage, law) if any(stage.planned for stage in outage.stages) else Told(),
        )


# Taking back the last change to an outage. It is a further change, with its own entry in the history.


def _last(connection: Connection, outage_id: int, user: str) -> HistoryEntry:
    entry = history.last_of_record(connection, "outage", outage_id)
    if entry is None or entry.batch_id:
        raise Refusal(_("This outage was last changed by an import. Undo that import, or edit the outage."))
    if entry.who != user:
        raise Refusal(_("The last change to this outage was made by {who}. Edit the outage instead.", who=entry.who))
    if not all("point_ids" in stage for stage in entry.before.get("stages", ())):
        raise Refusal(_("The history does not hold enough to take this change back. Edit the outage instead."))
    return entry


def last_change(register: Register, outage_id: int) -> HistoryEntry:
    """Refuses unless it is this user's, and can be taken back."""
    with register.read() as connection:
        return _last(connection, outage_id, register.user)


def _follow_generators(connection: Connection, present: Outage, earlier: Outage) -> None:
    """A generator's stop goes, and comes again, with the stage that it began."""
    had, has = ({(stage.scope.station, stage.start) for stage in outage.stages} for outage in (present, earlier))
    for generator in stored_facts.having(connection, Generator, "outage_id", [present.id]):
        again = [start for station, start in has - had if station == generator.station and start > generator.start]
        if (generator.station, generator.end) in had - has:
            stored_facts.put(connection, generator._replace(end=None))
        elif generator.end is None and again:
            stored_facts.put(connection, generator._replace(end=min(again)))


def take_back(register: Register, seen: HistoryEntry, reason: str = "") -> None:
    """An outage that was only just logged is cancelled."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        if _last(connection, seen.entity_id, change.who).id != seen.id:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        present = stored(connection, seen.entity_id)
        members = outages.members(connection, present.stages)
        earlier = replace(present, cancelled=True)
        if image := seen.before:
            names = areas.Names(connection)  # An area may have been renamed since.
            stages = (
                stage._replace(scope=names.spell(stage.scope)) for stage in map(stage_from_image, image["stages"])
            )
            earlier = Outage(image["number"], tuple(stages), image["cancelled"], present.id)
            members = members_from_image(image, members)
            point_ids = set().union(*members)
            if len(stored_facts.having(connection, Point, "id", point_ids)) < len(point_ids):
                raise Refusal(_("Someone else has removed this record in the meantime."))
        rewrite(change, present, earlier, members, "taken_back")
        _follow_generators(connection, present, earlier)
