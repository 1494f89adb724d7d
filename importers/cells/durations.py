"""How long something lasted, as people write it: 2:15, 2,25 or 2 godz. 15 min."""

import re
from datetime import time, timedelta
from decimal import Decimal
from typing import NamedTuple

from importers.cells import numbers, times
from importers.cells.cell import Cell, Unreadable, shown
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND
from models.text import fold, words
from resources.i18n import _

_NAMES = {
    DAY: "d dn dni dzien dnia dniach doba doby dob dobach day days",
    HOUR: "h g godz godzin godzina godziny godzinach hr hrs hour hours",
    MINUTE: "m min mins minut minuta minuty minutach minute minutes",
    SECOND: "s sek sec sekund sekunda sekundy sekundach second seconds",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_SPELT = {"pol": "0,5", "poltorej": "1,5", "kwadrans": "15 min"}
_PART = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?)? ?([a-z]+)\.?(?:,? (?:i |and )?|,)?", re.ASCII)
_COLONS = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?(?: ?([a-z]+)\.?)?", re.ASCII)
_NUMBER = re.compile(r"\d[\d\s.,]*", re.ASCII)


class Length(NamedTuple):
    milliseconds: int
    step: int
    """What its last digit is worth; a rounded length differs from the exact one by less."""


def unit_in(title: str) -> int | None:
    """The one unit of time that a title names."""
    named = {_UNITS.get(word, 0) for word in words(title).split() if word not in ("m", "g", "d")} - {0}
    return named.pop() if len(named) == 1 and not re.search(r"h[:.,]m", fold(title)) else None


def is_by_seconds(title: str) -> bool:
    """Whether it says that 34:30 is minutes and seconds."""
    return bool(re.search(r"(?<![a-z:])(mm?|min[a-z]*)\.? ?: ?s", fold(title)))


def _counted(value: Decimal, unit: int) -> Length:
    last_digit = Decimal(1).scaleb(min(0, int(value.normalize().as_tuple().exponent)))
    return Length(round(value * unit / SECOND) * SECOND, int(last_digit * unit))


def _in_words(text: str) -> Length | None:
    text = " ".join(_SPELT.get(word, word) for word in text.split())
    parts: list[Length] = []
    units: list[int] = []
    while match := _PART.match(text):
        unit = _UNITS.get(match[2])
        if unit is None or (units and unit >= units[-1]) or not (match[1] or match[2] in ("doba", "godzina")):
            return None
        parts.append(_counted(Decimal((match[1] or "1").replace(",", ".")), unit))
        units.append(unit)
        text = text[match.end() :]
    if parts and units[-1] == HOUR and re.fullmatch(r"[0-5]\d", text):  # 2h15
        parts.append(_counted(Decimal(text), MINUTE))
    elif parts and units[-1] == DAY and _COLONS.fullmatch(text):  # 1 dzień 2:30
        parts += _with_colons(text, None)
    elif text or not parts:
        return None
    return Length(sum(each.milliseconds for each in parts), parts[-1].step)


def _with_colons(text: str, unit: int | None) -> list[Length]:
    """Beside a unit of minutes, 1:30 may be minutes and seconds."""
    match = _COLONS.fullmatch(text)
    if match is None or (match[4] and match[4] not in _UNITS):
        return []
    total = int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0) * SECOND
    is_doubtful = not match[3] and _UNITS.get(match[4], unit) in (MINUTE, SECOND)
    return [
        Length(each, SECOND if int(match[3] or 0) else MINUTE)
        for each in ((total, total // 60) if is_doubtful else (total,))
    ]


def is_worded(cell: Cell) -> bool:
    return isinstance(cell, str) and _in_words(fold(cell)) is not None


def possible(
    cell: Cell, unit: int | None = None, mark: str = "likely_comma", *, by_seconds: bool = False
) -> list[Length]:
    """Every length that a cell can mean. A bare number with no `unit` has several."""
    if by_seconds and not _NUMBER.fullmatch(shown(cell)):
        (length,) = possible(cell)
        shorter = Length(length.milliseconds // 60, SECOND)
        if isinstance(cell, str):
            return [shorter if re.fullmatch(r"\d+:\d\d", cell) else length]
        return [length] if length.step == SECOND else [length, shorter]  # A spreadsheet takes 34:30 for hours.
    if isinstance(cell, time):
        cell = times.written(cell).clock or timedelta()
    if isinstance(cell, timedelta) and cell >= timedelta():
        return [Length(round(cell.total_seconds()) * SECOND, SECOND if cell.seconds % 60 else MINUTE)]
    text = fold(shown(cell)).removeprefix("ok. ")
    if isinstance(cell, Decimal | str) and _NUMBER.fullmatch(text):
        value = numbers.number(cell if isinstance(cell, Decimal) else text, mark=mark)
        if unit:
            return [_counted(value, unit)]
        as_days = _counted(value, DAY)._replace(step=MINUTE)
        return [
            _counted(value, HOUR),
            _counted(value, MINUTE),
            as_days,
            *_with_colons(f"{value:.2f}".replace(".", ":"), None),
        ]
    if found := _with_colons(text, unit):
        return found
    if worded := _in_words(text):
        return [worded]
    match = re.fullmatch(r"(\d[\d\s.,]*?) ?([a-z]+)\.?", text)
    if match and match[2] in _UNITS:
        return [_counted(numbers.number(match[1], mark=mark), _UNITS[match[2]])]
    raise Unreadable(_("This is not a duration. Write it as 2:15 or 2 godz. 15 min."))
