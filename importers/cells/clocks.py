"""A log's cell of times: a moment, a bare hour, or a range such as 8:00-12:00."""

import re
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from importers.cells import times
from importers.cells.cell import Cell, Unreadable, or_none, shown
from importers.cells.times import Written
from models.rules.calendar import ONE_DAY
from models.text import fold
from resources.i18n import _

_LONGEST = timedelta(days=366)
_FILLERS = re.compile(r"(?:^| )(?:w dniu|w dniach|dnia|dn\.|od dnia|od|from|w godzinach|w(?= godz)|ok\.?)(?= |\d)")
_HOUR_WORD = re.compile(r"(?:\bo )?\bg(?:odz(?:iny|ina|inie)?)?\b\.? ?")
_BARE_HOUR = re.compile(r"(?P<date>.*\d{4}.*[ ,])?(?P<hour>\d\d?)", re.ASCII)
_FRACTION = re.compile(r"\d\d?[.,]\d{1,20}", re.ASCII)
_DASH = re.compile(r" ?[-–—−÷] ?| do (?:dnia )?| to |(?<=:\d\d) ?/ ?")
_OFFSET = re.compile(r"(?P<moment>.*\d[:.]\d\d(?:[.,]\d+)?(?: ?(?:utc|gmt))?) ?[-−–](?:0?\d|1[0-4])(?::?\d\d)?")
_EXACT_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}", re.ASCII)
_EXACT_CLOCK = re.compile(r"[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?(Z|\+0[012]:00)?", re.ASCII)
_EXACT_OFFSETS = {None: None, "Z": 0, "+00:00": 0, "+01:00": 60, "+02:00": 120}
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
        return times.written(f"{value:.2f}")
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
    return (bare and or_none(times.written, f"{bare['date'] or ''}{bare['hour']}:00")) or times.written(text)


def _range(text: str) -> Range | None:
    found = []
    for dash in _DASH.finditer(text):
        with suppress(Unreadable):
            start, end = _moment(text[: dash.start()].strip()), _moment(text[dash.end() :].strip())
            if start.clock is not None and end.clock is not None:
                found.append(Range(start, end))
    return found[0] if len(found) == 1 else None


def _from_text(text: str) -> Written | Range:
    offset = _OFFSET.fullmatch(text)
    if offset and _SURE_OFFSET.search(offset["moment"]):
        return times.written(text)
    found = _range(text)
    if found and offset and re.match(r"\d{4}-", text):
        with suppress(Unreadable):
            return found._replace(as_offset=times.written(text))
    hours = len(re.findall(r"\d:\d\d(?::\d\d)?", text)) - bool(offset)
    if not found and hours > 1 and _DASH.search(text):
        with suppress(Unreadable):
            return times.written(text)
        raise Unreadable(_("Write one range of hours, as 8:00-12:00 or 22:00 - 11.06.2025 6:00."))
    return found or _moment(text)


def read(cell: Cell, fractions: str = "") -> Written | Range:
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
        return times.written(cell)
    if moment := exact(cell):
        return moment
    if shows_day_fractions(cell):
        return times.written(cell)
    if cell in ("0", "1") and fractions == "days":
        return _from_fraction(cell, fractions)
    if _FRACTION.fullmatch(cell) and (fractions or not re.fullmatch(r"\d+\.\d\d", cell)):
        return _from_fraction(cell, fractions)
    return _from_text(_plain(cell))


@lru_cache(maxsize=4096)
def _exact_day(text: str) -> date | None:
    moment = or_none(times.written, text) if _EXACT_DAY.fullmatch(text) else None
    return moment.day if moment else None


def exact(text: str) -> Written | None:
    """The forms that systems write, which a long log has a million times."""
    clock = _EXACT_CLOCK.fullmatch(text, 10)
    if clock is None or (day := _exact_day(text[:10])) is None:
        return None
    hour, minute, second, offset = clock.groups()
    seconds = int(hour) * 3600 + int(minute) * 60 + int(second or 0)
    return Written(day, timedelta(0, seconds), _EXACT_OFFSETS[offset])
