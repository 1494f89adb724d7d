"""Instants are UTC milliseconds, spans are half-open, and days are those of Europe/Warsaw."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

from dateutil import tz

WARSAW = ZoneInfo("Europe/Warsaw")
SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
ONE_DAY = timedelta(days=1)
FOREVER = 2**62

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)

Period = tuple[int, int]


def instant(moment: datetime) -> int:
    """The instant of an aware datetime."""
    return (moment - _EPOCH) // _MILLISECOND


def utc(at: int) -> datetime:
    return _EPOCH + timedelta(milliseconds=at)


def local(at: int) -> datetime:
    return utc(at).astimezone(WARSAW)


@lru_cache(maxsize=65536)
def _day_of_hour(hour: int) -> date:
    return local(hour * HOUR).date()


def day_of(at: int) -> date:
    return _day_of_hour(at // HOUR)


@lru_cache(maxsize=8192)
def day_start(day: date) -> int:
    return instant(datetime.combine(day, time(), WARSAW))


def day_end(day: date) -> int:
    return day_start(day + ONE_DAY)


@cache
def year_start(year: int) -> int:
    return day_start(date(year, 1, 1))


def changes_clock(day: date) -> bool:
    return day_end(day) - day_start(day) != DAY


def candidates(clock: datetime) -> list[int]:
    """The instants that a Warsaw clock time can mean: none in spring's gap, two in autumn's fold."""
    moment = clock.replace(tzinfo=WARSAW, fold=0)
    if changes_clock(clock.date()):
        if not tz.datetime_exists(moment):
            return []
        if tz.datetime_ambiguous(moment):
            return [instant(moment), instant(tz.enfold(moment))]
    return [instant(moment)]


def by_clock(clock: datetime) -> int:
    """A repeated clock time is its first occurrence; a missing one is the moment of the jump."""
    instants = candidates(clock)
    if instants:
        return instants[0]
    return instant(clock.replace(minute=0, second=0, microsecond=0, tzinfo=WARSAW))


def cut_at_midnights(start: int, end: int) -> Iterator[Period]:
    while start < end:
        stop = min(end, day_end(day_of(start)))
        yield start, stop
        start = stop


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # Slow to load, and most commands never count a term.

    return frozenset(holidays.country_holidays("PL", years=year))


def is_day_off(day: date) -> bool:
    """Saturdays too."""
    return day.weekday() >= 5 or day in _holidays(day.year)


@lru_cache(maxsize=8192)
def term_end(event: date, days: int, roll: bool) -> date:
    """The last day of a term (art. 111 k.c.), moved past days off if `roll` (art. 115 k.c.)."""
    last = event + timedelta(days=days)
    while roll and is_day_off(last):
        last += ONE_DAY
    return last
