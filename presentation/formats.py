"""Numbers, days and durations as people read them, in the current language."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from models.rules.calendar import HOUR, MINUTE, SECOND, candidates, day_of, local, utc
from models.rules.rounding import round_half_up
from resources.i18n import _, language, local_day, n_

NBSP = "\u00a0"
UNKNOWN = "—"


def number(value: Decimal | int | None, places: int | None = None) -> str:
    """Never rounds: it shows at least `places` decimals, and all that the value has."""
    if value is None:
        return UNKNOWN
    whole, _point, part = f"{Decimal(value):,f}".partition(".")
    part = part.ljust(places or 0, "0") if places is None else part.rstrip("0").ljust(places, "0")
    whole = whole.replace(",", NBSP if len(whole.lstrip("-")) > 5 else "")
    return f"{whole}{',' if language() == 'pl' else '.'}{part}" if part else whole


def money(value: Decimal | None) -> str:
    return UNKNOWN if value is None else f"{number(value, 2)}{NBSP}zł"


def day(value: date | None) -> str:
    return UNKNOWN if value is None else local_day(value)


def clock(at: int) -> str:
    """The time of day, with seconds where there are any and the offset where the time occurs twice."""
    moment = local(at)
    text = f"{moment.hour:02}:{moment.minute:02}"
    if at % MINUTE:
        text += f":{moment.second:02}" + (f".{at % SECOND:03}" if at % SECOND else "")
    if moment.hour == 2 and len(candidates(moment.replace(tzinfo=None))) == 2:
        text += moment.isoformat()[-6:]
    return text


def moment(at: int | None) -> str:
    return UNKNOWN if at is None else f"{day(day_of(at))} {clock(at)}"


def near(at: int | None, now: int) -> str:
    """To the minute, and as short as is clear: with no day today, and no year within a few months."""
    if at is None:
        return UNKNOWN
    then, time = day_of(at), clock(to_minute(at))
    distance = abs((then - day_of(now)).days)
    if distance > 90:
        return f"{day(then)} {time}"
    return f"{then:%d.%m} {time}" if distance else time


def iso_moment(at: int) -> str:
    """Warsaw time as the clean files have it."""
    return f"{day_of(at).isoformat()} {clock(at)}"


def iso_utc(at: int) -> str:
    return utc(at).replace(tzinfo=None).isoformat(timespec="milliseconds" if at % SECOND else "seconds") + "Z"


def naive(at: int) -> datetime:
    return local(at).replace(tzinfo=None)


@cache
def _thresholds() -> frozenset[int]:
    """Lengths past which an interruption has another class, or is over a statutory limit."""
    from models import law_files  # Few durations have milliseconds.

    acts = law_files.shipped().law.system_regulations
    return frozenset(bound for act in acts for bound in (0, *act.class_bounds, *act.limits.values()))


def shown_length(length: int, *limits: int | None) -> int:
    """To the second, unless only its milliseconds put it past one of `limits` or a threshold of the law."""
    whole = to_second(length)
    return length if whole == length or whole in limits or whole in _thresholds() else whole


def duration(length: int | None, *limits: int | None) -> str:
    return UNKNOWN if length is None else exact_duration(shown_length(length, *limits))


def exact_duration(length: int) -> str:
    """For a factor in a calculation, which must give the same result on a calculator."""
    parts = [
        (Decimal(length // HOUR), "h"),
        (Decimal(length % HOUR // MINUTE), "min"),
        (Decimal(length % MINUTE).scaleb(-3), "s"),
    ]
    return " ".join(f"{number(value, 0)}{NBSP}{unit}" for value, unit in parts if value) or f"0{NBSP}h"


@cache
def _months(code: str, width: str) -> tuple[str, ...]:
    from babel.dates import get_month_names  # Slow to load, and most commands name no month.

    names = get_month_names("wide" if width == "wide" else "abbreviated", "stand-alone", code)
    return tuple(names[month] for month in range(1, 13))


def month(index: int, width: str = "wide") -> str:
    return _months(language(), width)[index - 1]


def to_second(at: int) -> int:
    return at - at % SECOND


def to_minute(length: int) -> int:
    return length - length % MINUTE


def minutes(length: int) -> Decimal:
    return round_half_up(Decimal(length) / MINUTE, 2)


def countdown(until: int, now: int) -> str:
    seconds = abs(until - now) // SECOND
    time = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return _("in {time}", time=time) if until >= now else _("passed {time} ago", time=time)


def first_few(names: Sequence[str], most: int = 5) -> str:
    """A list that says how many it leaves out."""
    listed = ", ".join(names[:most])
    left = len(names) - most
    return f"{listed} {n_('and {count} more', 'and {count} more', left)}" if left > 0 else listed
