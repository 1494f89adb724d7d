"""The notice rule: planned work that was not announced in time counts as unplanned.

System regulation, section on interruptions, ust. 3, and section on service, pkt 4.
"""

from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from models.rules.calendar import day_of
from models.rules.columns import ABSENT, Ints, Mask, Stages, by_terms, days_of, ints, np, terms_at
from models.rules.law import Law
from models.rules.records import NO_NOTICE, Stage


class Notices(NamedTuple):
    is_late: Mask
    """Or stated to have been none."""
    is_unrecorded: Mask
    """That leaves the work planned (a choice)."""


def _moved(stages: Stages) -> Mask:
    """A notice holds only for the days that it announced (a choice)."""
    moved: Mask = (stages.announced_start != ABSENT) & (stages.announced_start != stages.start)
    first, end, day = stages.announced_start[moved], stages.announced_end[moved], days_of(stages.start[moved])
    last = np.where(end == ABSENT, first, end - 1)
    moved[moved] = (day < days_of(first)) | (day > days_of(last))
    return moved


def _public_suffices(terms: Ints, low: Mask, law: Law) -> Mask:
    """Above 1 kV only an individual notice counts, and a setting demands it below too."""
    needs_individual: Mask = by_terms(law, lambda terms: terms.settings.individual_notice_at_low_voltage)[terms]
    return low & ~needs_individual


def judged(stages: Stages, low: Mask, law: Law) -> Notices:
    """Each stage at a point of that voltage. Notice is counted in calendar days up to the stage's first (a choice)."""
    terms = terms_at(stages.start, law)
    last_day = days_of(stages.start) - by_terms(law, lambda terms: terms.tariff.notice_days)[terms]
    has_individual = stages.individual_notice != ABSENT
    has_public = (stages.public_notice != ABSENT) & _public_suffices(terms, low, law)
    is_recorded = has_individual | has_public
    is_early = has_individual & (stages.individual_notice <= last_day) | has_public & (stages.public_notice <= last_day)
    return Notices(is_late=is_recorded & (~is_early | _moved(stages)), is_unrecorded=~is_recorded)


@lru_cache(maxsize=4096)
def _judged_alone(stage: Stage, low: bool, law: Law) -> Notices:
    return judged(Stages.of([stage]), np.array([low]), law)


def public_suffices(stage: Stage, low: bool, law: Law) -> bool:
    return bool(_public_suffices(terms_at(ints([stage.start]), law), np.array([low]), law)[0])


def is_unrecorded(stage: Stage, low: bool, law: Law) -> bool:
    return bool(_judged_alone(stage, low, law).is_unrecorded[0])


def is_unannounced(stage: Stage, low: bool, law: Law) -> bool:
    return stage.planned and bool(_judged_alone(stage, low, law).is_late[0])


def is_moved(stage: Stage) -> bool:
    return stage.announced_start not in (None, stage.start) and bool(_moved(Stages.of([stage]))[0])


def has_notice(stage: Stage) -> bool:
    return any(day not in (None, NO_NOTICE) for day in (stage.public_notice, stage.individual_notice))


def last_notice_day(start: int, law: Law) -> date:
    return day_of(start) - timedelta(days=law.terms_at(start).tariff.notice_days)
