"""When supply may not be suspended, and by when it returns (Prawo energetyczne, art. 6b to 6d)."""

from collections.abc import Iterator
from datetime import date, timedelta
from enum import StrEnum

from models.rules.calendar import ONE_DAY, is_day_off
from models.rules.records import Contract

EXCLUSION = "suspension"
"""Of a suspension's outage."""
RESUMING_DAYS = 3


class Cause(StrEnum):
    DEBT = "debt"
    PREPAYMENT = "prepayment"
    ILLEGAL = "illegal"
    DANGER = "danger"
    SWITCHING_OFF = "switching_off"
    """A seller's order that names no debt."""


class Protection(StrEnum):
    NONE = "none"
    VULNERABLE = "vulnerable"
    VENTILATOR = "ventilator"
    DEFENCE = "defence"


class Ban(StrEnum):
    PROTECTED_DAY = "protected_day"
    DEFENCE = "defence"
    COMPLAINT = "complaint"


def is_household(contract: Contract) -> bool:
    return contract.is_consumer or contract.tariff_group.upper().startswith("G")


def is_protected_day(day: date) -> bool:
    """Art. 6b ust. 3d: 1 November to 31 March, Saturdays, days off, and the days before those."""
    return not 4 <= day.month <= 10 or is_day_off(day) or is_day_off(day + ONE_DAY)


def bans(cause: Cause, contract: Contract, protection: str, day: date, has_complaint: bool) -> Iterator[Ban]:
    """Those that may apply. While its protection is not known, any household may have one."""
    if cause in (Cause.DEBT, Cause.PREPAYMENT):
        may_be_protected = contract.dependence == "medical" or (not protection and is_household(contract))
        if is_protected_day(day) and (may_be_protected or protection in (Protection.VULNERABLE, Protection.VENTILATOR)):
            yield Ban.PROTECTED_DAY
        if protection == Protection.DEFENCE:
            yield Ban.DEFENCE
    if has_complaint and cause != Cause.DANGER:
        yield Ban.COMPLAINT


def last_day_to_resume(cause: Cause, complained: date) -> date | None:
    """Art. 6d. They are calendar days, not moved past a day off."""
    return None if cause == Cause.DANGER else complained + timedelta(days=RESUMING_DAYS)
