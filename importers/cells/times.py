"""Days, times and ranges of hours as people write them. Numeric dates are never read month-first."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from importers.cells.cell import Cell, Unreadable, or_none, shown
from models.rules.calendar import ONE_DAY, candidates, changes_clock, day_of, day_start, instant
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
        moment = _from_text(cell)
    elif isinstance(cell, Decimal):
        moment = _from_text(shown(cell)) if cell > 19_000_000 else _from_serial(cell)
    elif isinstance(cell, datetime):
        clock = _to_milliseconds(cell - datetime.combine(cell.date(), time()))
        moment = Written(cell.date(), clock) if cell.year > 1900 else Written(None, clock or timedelta(days=1))
    elif isinstance(cell, date):
        moment = Written(cell, timedelta())  # A workbook gives midnight as a plain date.
    elif isinstance(cell, time):
        moment = Written(None, _to_milliseconds(datetime.combine(date.min, cell) - datetime.min))
    else:
        moment = Written(None, _to_milliseconds(cell))
    if moment.day and moment.day.year < FIRST_YEAR:
        raise Unreadable(_("There is no such date."))
    if moment.clock and not timedelta() <= moment.clock <= timedelta(days=1):
        raise Unreadable(_("This is not a time of day. Write it as 08:00."))
    return moment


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
    instants = possible(moment)
    if not instants:
        raise Unreadable(_("There was no such time: that night the clocks went from 02:00 to 03:00."))
    if len(instants) > 1:
        raise Unreadable(
            _("This time occurred twice that night. Add +02:00 for summer time or +01:00 for winter time."), "offset"
        )
    return instants[0]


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
    if not zones or {"cet", "cest"} <= {zone[1] for zone in zones}:
        return None
    match = next((zone for zone in zones if zone[2]), zones[0])
    if not match[2]:
        return _ZONES[match[1]]
    return (int(match[3]) * 60 + int(match[4] or 0)) * (1 if match[2] == "+" else -1)


_LONGEST = timedelta(days=366)
_FILLERS = re.compile(r"(?:^| )(?:w dniu|w dniach|dnia|dn\.|od dnia|od|from|w godzinach|w(?= godz)|ok\.?)(?= |\d)")
_HOUR_WORD = re.compile(r"(?:\bo )?\bg(?:odz(?:iny|ina|inie)?)?\b\.? ?")
_BARE_HOUR = re.compile(r"(?P<date>.*\d{4}.*[ ,])?(?P<hour>\d\d?)", re.ASCII)
_SHORT_FRACTION = re.compile(r"\d\d?[.,]\d{1,20}", re.ASCII)
_DASH = re.compile(r" ?[-–—−÷] ?| do (?:dnia )?| to |(?<=:\d\d) ?/ ?")
_OFFSET = re.compile(r"(?P<moment>.*\d[:.]\d\d(?:[.,]\d+)?(?: ?(?:utc|gmt))?) ?[-−–](?:0?\d|1[0-4])(?::?\d\d)?")
_EXACT = re.compile(
    r"(?:(\d\d)\.(\d\d)\.(\d{4})|\d{4}-\d\d-\d\d)[ T][0-2]\d:\d\d(?::\d\d)?(?:Z|\+0[012]:00)?", re.ASCII
)
_SURE_OFFSET = re.compile(r"\dt\d|\d:\d\d:\d\d|utc|gmt")


class Range(NamedTuple):
    start: Written
    end: Written | None
    """None in a range of days alone."""
    as_offset: Written | None = None
    """The one moment that it is if its dash starts an offset from UTC."""
    last_day: date | None = None
    is_night: bool = False


def shows_day_fractions(cell: Cell) -> bool:
    """Whether it can only be a spreadsheet's time of day that lost its format, as 0.333333 is."""
    return bool(re.fullmatch(r"0[.,]\d{3,20}", shown(cell)))


def _from_fraction(text: str, fractions: str) -> Written:
    value = Decimal(text.replace(",", "."))
    if fractions == "days" and value < 10:
        return Written(None, timedelta(seconds=round(value * 86_400)))
    if fractions == "hours" and value <= 24:
        return Written(None, timedelta(seconds=round(value * 3600)))
    if fractions == "minutes" and value == round(value, 2):
        return written(f"{value:.2f}")
    if fractions:
        raise Unreadable(_("This is not a time of day. Write it as 08:00."))
    message = _(
        "This can be read in several ways. Say whether it gives hours and minutes, a fraction of an hour, or a "
        "fraction of a day."
    )
    raise Unreadable(message, "fractions")


def _plain(text: str) -> str:
    return _HOUR_WORD.sub("", _FILLERS.sub(" ", fold(text))).strip().replace("  ", " ")


def _moment(text: str) -> Written:
    bare = _BARE_HOUR.fullmatch(text)
    return (bare and or_none(written, f"{bare['date'] or ''}{bare['hour']}:00")) or written(text)


def _range(text: str) -> Range | None:
    ranges = []
    for dash in _DASH.finditer(text):
        with suppress(Unreadable):
            start, end = _moment(text[: dash.start()].strip()), _moment(text[dash.end() :].strip())
            if start.clock is not None and end.clock is not None:
                ranges.append(Range(start, end))
    return ranges[0] if len(ranges) == 1 else None


def _text_or_range(text: str) -> Written | Range:
    offset = _OFFSET.fullmatch(text)
    if offset and _SURE_OFFSET.search(offset["moment"]):
        return written(text)
    hour_range = _range(text)
    if hour_range and offset and re.match(r"\d{4}-", text):
        with suppress(Unreadable):
            return hour_range._replace(as_offset=written(text))
    hours = len(re.findall(r"\d:\d\d(?::\d\d)?", text)) - bool(offset)
    if not hour_range and hours > 1 and _DASH.search(text):
        with suppress(Unreadable):
            return written(text)
        raise Unreadable(_("Write one range of hours, as 8:00-12:00 or 22:00 - 11.06.2025 6:00."))
    return hour_range or _moment(text)


def time_or_range(cell: Cell, fractions: str = "") -> Written | Range:
    """`fractions` says what a number such as 8,30 is. A time cell may run past 24:00."""
    if fractions == "compact":
        if re.fullmatch(r"0?[1-9]|[1-5]\d", shown(cell)):
            raise Unreadable(_("Beside times such as 830, this may be hours or minutes. Write it as 08:00."))
        fractions = ""
    if isinstance(cell, timedelta) and ONE_DAY < cell <= _LONGEST:
        return Written(None, timedelta(seconds=round(cell.total_seconds())))
    if isinstance(cell, Decimal) and 0 <= cell <= 24:
        if fractions == "days" or shows_day_fractions(cell):
            return _from_fraction(shown(cell), "days")
        return _moment(str(int(cell))) if cell == int(cell) else _from_fraction(shown(cell), fractions)
    if not isinstance(cell, str):
        return written(cell)
    if moment := exact_moment(cell):
        return moment
    if shows_day_fractions(cell):
        return written(cell)
    if cell in ("0", "1") and fractions == "days":
        return _from_fraction(cell, fractions)
    if _SHORT_FRACTION.fullmatch(cell) and (fractions or not re.fullmatch(r"\d+\.\d\d", cell)):
        return _from_fraction(cell, fractions)
    return _text_or_range(_plain(cell))


def exact_moment(text: str) -> Written | None:
    """The forms that systems write, which a long log has a million times."""
    if (match := _EXACT.fullmatch(text)) and "19" <= (match[3] or text) < "22":
        with suppress(ValueError):
            at = datetime.fromisoformat(f"{match[3]}-{match[2]}-{match[1]}{text[10:]}" if match[3] else text)
            offset = None if (ahead := at.utcoffset()) is None else ahead.seconds // 60
            return Written(at.date(), timedelta(0, at.hour * 3600 + at.minute * 60 + at.second), offset)
    return None


_DAY = rf"(?<![\d:.])(\d\d?)(?:\.(0?[1-9]|1[0-2])|[ .-]?({'|'.join(MONTHS)}))\.?"
_BEFORE_A_TIME = re.compile(rf"{_DAY}(?=,? (?:o |w )?(?:godz\w*\.? ?)?\d\d?[:.]\d\d)")
_AT_THE_END = re.compile(rf"{_DAY}$")
_COMPACT = re.compile(r"(.*\d{4}(?: ?r\.?)?,? )?(\d\d?)([0-5]\d)(?: ?[-–] ?(\d\d?)([0-5]\d))?")
_LATER = re.compile(
    r"(.*\d) ?\(?(?:d?\+ ?([1-9])(?: ?(?:d|dn\w*|dzien|dob[ay]|days?))?"
    r"|nast\w*\.? (?:dnia|dzien|doby)|dnia nast\w*\.?|nazajutrz|next day)\)?"
)
_DAYS = re.compile(
    r"(?:od )?(?P<day>\d\d?)(?:[. ](?P<month>\d\d?|[a-z]+)(?:[. ](?P<year>\d{4}))?\.?)? ?(?P<sign>[-–—/]|do) ?"
    r"(?P<last>\d\d?(?:\.\d\d?\.|[. ][a-z]+[. ])\d{4})(?: ?r\.?)?,?(?P<rest> .*)?"
)


def with_year(text: str, year: int | None, *, is_day: bool) -> str:
    """Where a time may stand, 10.06 alone is that time."""
    pattern = _AT_THE_END if is_day and _AT_THE_END.search(fold(text)) else _BEFORE_A_TIME
    if re.search(r"\d{4}[-./]|[-./ ](19|20)\d\d|\d([-./])\d\d?\2\d\d(?![.\d])", text) or not pattern.search(fold(text)):
        return text
    if year is None:
        raise Unreadable(_("This date has no year, and the title gives none."), "year")
    return pattern.sub(lambda day: f"{day[1]}.{day[2] or day[3]}.{year}", fold(text))


def with_colons(text: str) -> str:
    match = _COMPACT.fullmatch(fold(text))
    if match is None:
        return text
    return f"{match[1] or ''}{match[2]}:{match[3]}" + (f"-{match[4]}:{match[5]}" if match[4] else "")


def days_later(text: str) -> tuple[str, int]:
    """The text without its mark of a later day, and how much later that is."""
    match = _LATER.fullmatch(fold(text))
    return (match[1], int(match[2] or 1)) if match else (text, 0)


def several_days(text: str) -> tuple[str, date | None, bool]:
    """The text with only the first day of its range; the last day; and whether they are one night."""
    match = _DAYS.fullmatch(fold(text))
    last = written(match["last"]).day if match else None
    if match is None or last is None:
        return text, None, False
    first = f"{match['day']}.{match['month'] or last.month}.{match['year'] or last.year}"
    return f"{first}{match['rest'] or ''}", last, match["sign"] == "/"
