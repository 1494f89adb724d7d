"""Days and times as people write them. Numeric dates are year-first or day-first, never month-first."""

import re
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from importers.cells.cell import Cell, Unreadable, shown
from models.rules.calendar import candidates, changes_clock, day_of, day_start, instant
from models.text import fold
from resources.i18n import _

FIRST_YEAR = 1900
LAST_YEAR = 2200
_MILLISECOND = timedelta(milliseconds=1)
_MONTH_NAMES = (
    "styczen stycznia sty january jan i",
    "luty lutego lut february feb ii",
    "marzec marca mar march iii",
    "kwiecien kwietnia kwi april apr iv",
    "maj maja may v",
    "czerwiec czerwca cze june jun vi",
    "lipiec lipca lip july jul vii",
    "sierpien sierpnia sie august aug viii",
    "wrzesien wrzesnia wrz september sep sept ix",
    "pazdziernik pazdziernika paz october oct x",
    "listopad listopada lis november nov xi",
    "grudzien grudnia gru december dec xii",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(
    r"^(poniedzialek|wtorek|sroda|czwartek|piatek|sobota|niedziela|[a-z]{3,6}day|mon|tue|wed|thu|fri|sat|sun"
    r"|pon|pn|wt|sr|czw|pt|sob|niedz|nd)\.?,? "
)
_DATES = tuple(
    re.compile(pattern + r"(?!\d)(?: ?(?:roku|r\b\.?))?", re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})([-./])(?P<m>\d\d?)\2(?P<d>\d\d?)",
        r"(?P<d>\d\d?)([-./]) ?(?P<m>\d\d?)\2 ?(?P<y>\d{4})",
        r"(?P<d>\d\d?)[-./ ]+(?P<m>[a-z]+)[-./, ]+(?P<y>\d{4})",
        r"(?P<m>[a-z]{3,})\.? (?P<d>\d\d?),? (?P<y>\d{4})",
        r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
    )
)
_CLOCK = re.compile(
    r"(?:o )?(?:godz(?:ina|inie|\.)? ?)?(?P<h>\d\d?)[:.](?P<m>\d\d)(?:[:.](?P<s>\d\d)(?:[.,](?P<f>\d{1,9}))?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|cest|cet|utc|gmt)?(?: ?(?P<sign>[-+])(?P<oh>\d\d?)(?::?(?P<om>\d\d))?)?",
    re.ASCII,
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d{1,20})?", re.ASCII)
_FRACTION = re.compile(r"0[.,]\d{3,20}", re.ASCII)
ZONE = re.compile(r"(?<![a-z])(utc|gmt|cest|cet)(?![a-z])(?: ?([-+−–]) ?(\d\d?)(?::?(\d\d))?(?![\d.,]))?")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 60, "cest": 120}


class Written(NamedTuple):
    """A date, a time of day, or both, as far as a cell gives them. `offset` is in minutes."""

    day: date | None
    clock: timedelta | None = None
    offset: int | None = None

    def naive(self) -> datetime:
        if self.day is None or self.clock is None:
            raise Unreadable(_("Give both the date and the time, as in 10.06.2025 08:00."))
        if self.day.year > LAST_YEAR:
            raise Unreadable(_("There is no such date."))
        return datetime.combine(self.day, time()) + self.clock


def _to_milliseconds(length: timedelta) -> timedelta:
    return timedelta(milliseconds=round(length / timedelta(milliseconds=1)))


def _from_serial(value: Decimal) -> Written:
    if not (0 <= value <= 1 or 10_000 < value < 100_000):
        raise Unreadable(_("This is not a date. Write it as 10.06.2025 or 2025-06-10."))
    whole = 0 if value <= 1 else int(value)
    digits = -int(value.as_tuple().exponent)
    seconds = (value - whole) * 86_400
    if digits < 5 and seconds % 60:
        raise Unreadable(
            _("This spreadsheet date has lost its exact time. Format the column as date and time, and save again.")
        )
    clock = timedelta(milliseconds=round(seconds * 1000) if digits >= 9 else round(seconds) * 1000)
    return Written(date(1899, 12, 30) + timedelta(days=whole) if whole else None, clock)


def _with_clock(text: str, day: date | None, is_iso: bool = False) -> Written:
    match = _CLOCK.fullmatch(text)
    if match is None:
        if day is None:
            raise Unreadable(_("This is not a date. Write it as 10.06.2025 or 2025-06-10."))
        raise Unreadable(_("This is not a time of day. Write it as 08:00."))
    hour, minute, second = int(match["h"]), int(match["m"]), int(match["s"] or 0)
    fraction = timedelta(microseconds=int((match["f"] or "0").ljust(6, "0")[:6]))
    if match["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second) + _to_milliseconds(fraction)
    offset = _ZONES.get(match["zone"])
    if match["sign"]:
        distance = int(match["oh"]) * 60 + int(match["om"] or 0)
        offset = -distance if match["sign"] == "-" else distance
    if match["sign"] == "-" and match["om"] and not (match["s"] or match["zone"]):
        reach = timedelta(minutes=-(offset or 0)) - clock
        if not is_iso or timedelta() < reach <= timedelta(hours=1):
            raise Unreadable(_("This looks like a range of hours. Give the start and the end in columns of their own."))
    if minute > 59 or second > 59 or clock > timedelta(days=1) or abs(offset or 0) > 14 * 60:
        raise Unreadable(_("This is not a time of day. Write it as 08:00."))
    return Written(day, clock, offset)


def _is_month_first(text: str) -> bool:
    match = re.match(r"(\d\d?)([-/])(\d\d?)\2\d\d", text)
    if match is None:
        return False
    return int(match[1]) <= 12 < int(match[3]) <= 31 or (match[2] == "/" and text.endswith(("am", "pm")))


def _from_text(text: str) -> Written:
    if _SERIAL.fullmatch(text) or _FRACTION.fullmatch(text):
        return _from_serial(Decimal(text.replace(",", ".")))
    text = _WEEKDAY.sub("", fold(text).replace("−", "-").replace("–", "-"))
    if _is_month_first(text):
        raise Unreadable(_("This looks like an American date, with the month first. Write it as 2025-06-10."))
    match = next(filter(None, (pattern.match(text) for pattern in _DATES)), None)
    if match is None:
        if re.match(r"\d\d?([-./])\d\d?\1\d\d( |$)", text):
            raise Unreadable(_("A year of two digits can be read in two ways. Write the year in full."))
        return _with_clock(text, None)
    try:
        day = date(int(match["y"]), MONTHS.get(match["m"]) or int(match["m"]), int(match["d"]))
    except ValueError:
        raise Unreadable(_("There is no such date.")) from None
    rest = text[match.end() :].lstrip("t, ")
    return _with_clock(rest, day, is_iso=match.start("y") == 0) if rest else Written(day)


def written(cell: Cell) -> Written:
    if isinstance(cell, str):
        found = _from_text(cell)
    elif isinstance(cell, Decimal):
        found = _from_text(shown(cell)) if cell > 19_000_000 else _from_serial(cell)
    elif isinstance(cell, datetime):
        clock = _to_milliseconds(cell - datetime.combine(cell.date(), time()))
        found = Written(cell.date(), clock) if cell.year > 1900 else Written(None, clock or timedelta(days=1))
    elif isinstance(cell, date):
        found = Written(cell, timedelta())  # A workbook gives midnight as a plain date.
    elif isinstance(cell, time):
        found = Written(None, _to_milliseconds(datetime.combine(date.min, cell) - datetime.min))
    else:
        found = Written(None, _to_milliseconds(cell))
    if found.day and found.day.year < FIRST_YEAR:
        raise Unreadable(_("There is no such date."))
    if found.clock and not timedelta() <= found.clock <= timedelta(days=1):
        raise Unreadable(_("This is not a time of day. Write it as 08:00."))
    return found


def possible(moment: Written) -> list[int]:
    clock = moment.naive()
    if moment.offset is None:
        return candidates(clock)
    return [instant(clock.replace(tzinfo=UTC) - timedelta(minutes=moment.offset))]


@lru_cache(maxsize=4096)
def _steady_start(day: date) -> int | None:
    """Of a day on which the clocks do not change."""
    return None if day.year > LAST_YEAR or changes_clock(day) else day_start(day)


def resolve(moment: Written) -> int:
    """The one instant that a Warsaw time means."""
    day, clock, offset = moment
    if day and clock is not None and offset is None and clock.days == 0 and (midnight := _steady_start(day)):
        return midnight + clock // _MILLISECOND
    found = possible(moment)
    if not found:
        raise Unreadable(_("There was no such time: that night the clocks went from 02:00 to 03:00."))
    if len(found) > 1:
        raise Unreadable(
            _("This time occurred twice that night. Add +02:00 for summer time or +01:00 for winter time."), "offset"
        )
    return found[0]


def as_day(moment: Written, open_ended: bool = False) -> date | None:
    """With `open_ended`, a far date such as 9999-12-31 stands for no end."""
    if moment.day is None:
        raise Unreadable(_("This is not a date. Write it as 10.06.2025 or 2025-06-10."))
    if moment.day.year > LAST_YEAR:
        if open_ended:
            return None
        raise Unreadable(_("There is no such date."))
    return moment.day if moment.offset is None else day_of(resolve(moment))


@lru_cache(maxsize=256)
def offset_in(text: str) -> int | None:
    """The minutes ahead of UTC that a text such as `Time (UTC+2)` states."""
    zones = list(ZONE.finditer(fold(text)))
    if not zones or {"cet", "cest"} <= {each[1] for each in zones}:
        return None
    match = next((each for each in zones if each[2]), zones[0])
    if not match[2]:
        return _ZONES[match[1]]
    return (int(match[3]) * 60 + int(match[4] or 0)) * (1 if match[2] == "+" else -1)
