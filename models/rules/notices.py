"""The notice rule: a planned outage that was not announced in time counts as unplanned."""

from datetime import date, timedelta
from functools import lru_cache

from models.rules.calendar import day_of
from models.rules.law import Law
from models.rules.records import Stage


@lru_cache(maxsize=4096)
def last_notice_day(start: int, law: Law) -> date:
    return day_of(start) - timedelta(days=law.terms_at(start).tariff.notice_days)


def notice_day(stage: Stage, low: bool) -> date | None:
    """The notice that counts for a point: above 1 kV only an individual one."""
    if low and stage.public_notice is not None:
        return min(stage.public_notice, stage.individual_notice or date.max)
    return stage.individual_notice


def is_unannounced(stage: Stage, low: bool, law: Law) -> bool:
    notice = notice_day(stage, low)
    return stage.planned and notice is not None and notice > last_notice_day(stage.start, law)
