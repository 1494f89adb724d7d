"""The notice rule: a planned outage that was not announced in time counts as unplanned."""

from datetime import date, timedelta
from functools import lru_cache

from models.rules.calendar import day_of
from models.rules.law import Law
from models.rules.records import NO_NOTICE, Stage


@lru_cache(maxsize=4096)
def last_notice_day(start: int, law: Law) -> date:
    return day_of(start) - timedelta(days=law.terms_at(start).tariff.notice_days)


def is_moved(stage: Stage) -> bool:
    """A notice holds only for the days that it announced."""
    announced = stage.announced_start
    if announced is None or announced == stage.start:
        return False
    return not day_of(announced) <= day_of(stage.start) <= day_of((stage.announced_end or announced + 1) - 1)


def has_notice(stage: Stage) -> bool:
    return any(day not in (None, NO_NOTICE) for day in (stage.public_notice, stage.individual_notice))


def notice_day(stage: Stage, with_public: bool) -> date | None:
    """The notice that counts for a point. None if none is recorded."""
    day = stage.individual_notice
    if with_public and stage.public_notice is not None:
        day = min(stage.public_notice, day or date.max)
    return NO_NOTICE if day and is_moved(stage) else day


def public_suffices(stage: Stage, low: bool, law: Law) -> bool:
    """Above 1 kV only an individual notice counts, and a setting demands it below too."""
    return low and not law.terms_at(stage.start).settings.individual_notice_at_low_voltage


def is_unrecorded(stage: Stage, low: bool, law: Law) -> bool:
    return notice_day(stage, public_suffices(stage, low, law)) is None


def is_unannounced(stage: Stage, low: bool, law: Law) -> bool:
    notice = notice_day(stage, public_suffices(stage, low, law))
    return stage.planned and notice is not None and notice > last_notice_day(stage.start, law)
