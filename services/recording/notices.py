"""Whether planned outages have been announced in time."""

from datetime import timedelta

from models import law_files
from models.document_types import DocumentType
from models.results.letters import UNFINISHED, Delivery
from models.results.outages import NoticeDue, NoticeState, NoticeTask, StageVerdict, Told
from models.rules import plans
from models.rules.calendar import MINUTE
from models.rules.law import Law
from models.rules.notices import (
    has_notice,
    is_moved,
    is_unannounced,
    is_unrecorded,
    last_notice_day,
    public_suffices,
)
from models.rules.records import LOW_VOLTAGE, NO_NOTICE, Outage, Stage
from models.store import letters, messages, outages
from models.store.database import Connection
from presentation import formats
from services.recording import stage_points
from services.register import legal_figures
from services.register.register import Register, When

NOTICE_WARNING = timedelta(days=7)


def _is_told(stage: Stage, low: bool, law: Law) -> bool:
    return not is_unrecorded(stage, low, law) and not is_unannounced(stage, low, law)


def has_had_notice(stage: Stage, low: bool, law: Law) -> bool:
    """Of the times that the stage has now, in time or not."""
    counting = stage if public_suffices(stage, low, law) else stage._replace(public_notice=None)
    return has_notice(counting) and not is_moved(stage) and not plans.needs_new_notice(stage)


def _notice_state(stage: Stage, law: Law) -> NoticeState:
    if has_notice(stage) and is_moved(stage):
        return NoticeState.MOVED
    if is_unannounced(stage, True, law):
        return NoticeState.LATE
    if stage.public_notice is None and stage.individual_notice is None:
        return NoticeState.UNRECORDED
    return NoticeState.IN_TIME if _is_told(stage, False, law) else NoticeState.PUBLIC_ONLY


def verdict(stage: Stage, now: int, law: Law | None = None) -> StageVerdict:
    """It reads no register, so a form can ask while its user types."""
    law = law or law_files.shipped().law
    length = stage.end - stage.start if stage.end else max(0, now - stage.start) // MINUTE * MINUTE
    return StageVerdict(
        stage=stage,
        length=length,
        duration_class=law.terms_at(stage.start).classify(length),
        last_notice_day=last_notice_day(stage.start, law),
        notice=_notice_state(stage, law),
        overrun=formats.to_minute(plans.overrun(stage, now)),
    )


def _forms_given(stage: Stage) -> set[bool]:
    """True for a public notice, and False for individual ones."""
    days = {True: stage.public_notice, False: stage.individual_notice}
    return {is_public for is_public, day in days.items() if day not in (None, NO_NOTICE)}


def told_other_times(connection: Connection, outage: Outage) -> dict[int, Stage]:
    """The points whose last letter gives times that the plan no longer has. A poster does not put that right."""
    sent = (letter for letter in letters.announcements(connection, outage.id) if letter.has_gone_out)
    last = {letter.point_id: letter for letter in sent if letter.document_type == DocumentType.NOTICE}
    by_point = {}
    for stage, point_ids in stage_points.parts_of(connection, outage) if last else ():
        told = stage.individual_notice
        for point_id in point_ids if stage.by_plan and told else ():
            letter = last.get(point_id)
            if letter and letter.periods and [stage.start, stage.end or 0] not in letter.periods:
                is_told_since = told not in (None, NO_NOTICE) and (told or letter.day) > letter.day
                if not is_told_since or plans.needs_new_notice(stage):
                    by_point[point_id] = stage
    return by_point


def unsent(connection: Connection, outage: Outage) -> list[int]:
    """The letters and posters that were issued for the outage as it now stands, and wait for the post."""
    planned = [[stage.plan_start, stage.plan_end or 0] for stage in outage.stages]
    areas = [list(stage.scope) for stage in outage.stages]
    last = {letter.point_id: letter for letter in letters.announcements(connection, outage.id)}
    concerned = {None, *outages.point_ids_of(connection, [outage.id])} if last else set()
    in_outbox = messages.notices(connection, outage.id, *UNFINISHED) if last else {}
    return [
        letter.id
        for letter in last.values()
        if not (letter.has_gone_out or letter.id in in_outbox)
        and letter.point_id in concerned
        and all(area in areas for area in letter.areas)
        and outage.cancelled == (letter.document_type == DocumentType.CANCELLATION)
        and all(period in planned for period in letter.periods or ())
    ]


def told(connection: Connection, outage: Outage, law: Law) -> Told:
    parts = [part for part in stage_points.parts_of(connection, outage) if part.stage.planned]
    untold = set(told_other_times(connection, outage)).union(
        *(point_ids for stage, point_ids in parts if not has_had_notice(stage, False, law))
    )
    sent = set().union(*(part.point_ids for part in parts)) - untold
    refused = untold.intersection(messages.notices(connection, outage.id, Delivery.REFUSED).values())
    return Told(len(sent), len(untold), len(messages.notices(connection, outage.id, *UNFINISHED)), len(refused))


def _due_for(connection: Connection, outage: Outage, law: Law, when: When) -> NoticeDue | None:
    """A move calls for a notice at once; a first one is asked for from a week before its last day."""
    lacking: list[Stage] = []
    public: set[bool] = set()
    for stage in outage.stages:
        if not stage.planned or stage.start <= when.now or stage.exclusion:
            continue
        if plans.needs_new_notice(stage):
            lacking.append(stage)
            public |= _forms_given(stage)
        elif plans.has_had_none(stage) or last_notice_day(stage.start, law) <= when.today + NOTICE_WARNING:
            present = {voltage == LOW_VOLTAGE for voltage in outages.voltages_of_stage(connection, stage.id)}
            if untold := {low for low in present if not has_had_notice(stage, low, law)}:
                lacking.append(stage)
                public |= {public_suffices(stage, low, law) for low in untold}
    misled = {stage for stage in told_other_times(connection, outage).values() if stage.start > when.now}
    if misled:
        lacking += misled
        public.add(False)
    if not lacking:
        return None
    first = min(lacking, key=lambda stage: stage.start)
    why = NoticeTask.MOVED if misled or any(map(plans.needs_new_notice, lacking)) else NoticeTask.FIRST
    return NoticeDue(outage, first, last_notice_day(first.start, law), True in public, False in public, why)


def to_call_off(outage: Outage, now: int) -> list[Stage]:
    """The stages of a cancelled outage that customers still expect."""
    announced = (stage for stage in outage.stages if outage.cancelled and stage.by_plan and has_notice(stage))
    return [stage for stage in announced if (stage.announced_end or stage.announced_start or 0) > now]


def _cancellation_due(outage: Outage, when: When) -> NoticeDue | None:
    if not (stages := to_call_off(outage, when.now)):
        return None
    public = set().union(*map(_forms_given, stages))
    return NoticeDue(outage, stages[0], when.today, True in public, False in public, NoticeTask.CANCELLED)


def due_now(connection: Connection, when: When) -> list[NoticeDue]:
    law = legal_figures.law_in_use(connection)
    due = [
        _cancellation_due(outage, when) if outage.cancelled else _due_for(connection, outage, law, when)
        for outage in outages.unconfirmed(connection)
    ]
    return sorted(filter(None, due), key=lambda notice_due: notice_due.last_day)


def due(register: Register) -> list[NoticeDue]:
    """Planned outages whose customers must be told of them, or that they were moved or cancelled."""
    with register.read() as connection:
        return due_now(connection, register.when())
