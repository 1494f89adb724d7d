"""Clerks' short ways with a log's days and times: 10.06, 0830, 6:00+1, 10-12.06.2025 and 10/11.06.2025."""

import re
from datetime import date

from importers.cells import times
from importers.cells.cell import Unreadable
from models.text import fold
from resources.i18n import _

_DAY = rf"(?<![\d:.])(\d\d?)(?:\.(0?[1-9]|1[0-2])|[ .-]?({'|'.join(times.MONTHS)}))\.?"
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
    last = times.written(match["last"]).day if match else None
    if match is None or last is None:
        return text, None, False
    first = f"{match['day']}.{match['month'] or last.month}.{match['year'] or last.year}"
    return f"{first}{match['rest'] or ''}", last, match["sign"] == "/"
