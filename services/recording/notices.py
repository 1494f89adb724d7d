"""Whether planned outages have been announced in time."""

from datetime import timedelta

from models import law_files
from models.results.outages import NoticeDue, NoticeState, StageVerdict
from models.rules.calendar import MINUTE
from models.rules.law import Law
from models.rules.notices import is_unannounced, last_notice_day, notice_day
from models.rules.records import LOW_VOLTAGE, Outage, Stage
from models.store import outages
from models.store.database import Connection
from services.register.register import Register, When

NOTICE_WARNING = timedelta(days=7)


def _is_told(stage: Stage, low: bool, law: Law) -> bool:
    return notice_day(stage, low) is not None and not is_unannounced(stage, low, law)


def _notice_state(stage: Stage, law: Law) -> NoticeState:
    if is_unannounced(stage, True, law):
        return NoticeState.LATE
    if notice_day(stage, True) is None:
        return NoticeState.UNRECORDED
    return NoticeState.IN_TIME if _is_told(stage, False, law) else NoticeState.PUBLIC_ONLY


def verdict(stage: Stage, now: int) -> StageVerdict:
    """It reads no register, so a form can ask while its user types."""
    law = law_files.shipped().law
    length = stage.end - stage.start if stage.end else max(0, now - stage.start) // MINUTE * MINUTE
    return StageVerdict(
        stage=stage,
        length=length,
        duration_class=law.terms_at(stage.start).classify(length),
        last_notice_day=last_notice_day(stage.start, law),
        notice=_notice_state(stage, law),
    )


def _due_for(connection: Connection, outage: Outage, when: When) -> NoticeDue | None:
    law = law_files.shipped().law
    lacking: list[Stage] = []
    levels: set[bool] = set()
    for stage in outage.stages:
        coming = stage.planned and stage.start > when.now and not stage.exclusion
        if coming and last_notice_day(stage.start, law) <= when.today + NOTICE_WARNING:
            present = {voltage == LOW_VOLTAGE for voltage in outages.voltages_of_stage(connection, stage.id)}
            if untold := {low for low in present if not _is_told(stage, low, law)}:
                lacking.append(stage)
                levels |= untold
    if not lacking:
        return None
    first = min(lacking, key=lambda stage: last_notice_day(stage.start, law))
    return NoticeDue(
        outage, first, last_notice_day(first.start, law), needs_public=True in levels, needs_individual=False in levels
    )


def due(register: Register) -> list[NoticeDue]:
    """Planned outages with points that have had no notice in time, from a week before its last day."""
    when = register.when()
    with register.read() as connection:
        found = [_due_for(connection, outage, when) for outage in outages.unfinished(connection, when.now)]
    return sorted(filter(None, found), key=lambda each: each.last_day)
