"""Numbers and durations with their units. `1.234` is read only when the file or the user says what the point is."""

import re
from collections.abc import Iterable
from datetime import time, timedelta
from decimal import Decimal
from typing import NamedTuple

from importers.cells import times
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from models.rules.calendar import DAY, HOUR, MINUTE, SECOND
from models.text import fold, words
from resources.i18n import _

LARGEST = Decimal(10**9)
_ONE = Decimal(1)
UNITS: dict[str, dict[str, Decimal]] = {
    "kWh": {
        "kwh": _ONE,
        "mwh": Decimal(1000),
        "gwh": Decimal(10**6),
        "wh": Decimal("0.001"),
        "kwh/rok": _ONE,
        "mwh/rok": Decimal(1000),
    },
    "h": {"h": _ONE, "godz": _ONE, "godzin": _ONE, "godziny": _ONE, "hours": _ONE, "min": _ONE / 60, "s": _ONE / 3600},
    "zł/MWh": {"zl/mwh": _ONE, "zl": _ONE, "zl/kwh": Decimal(1000), "gr/kwh": Decimal(10)},
    "zł/h": {"zl/h": _ONE, "zl/godz": _ONE, "zl": _ONE},
    "zł": {"zl": _ONE},
    "%": {"%": _ONE, "proc": _ONE},
    "V": {"v": _ONE, "kv": Decimal(1000)},
    "Hz": {"hz": _ONE},
    "kW": {"kw": _ONE, "mw": Decimal(1000), "w": Decimal("0.001")},
}
_NUMBER = re.compile(
    r"(?:(?:zl|pln) ?)?(?P<sign>[-+]?) ?(?P<digits>[\d.,][\d.,' ]*)"
    r"(?:e(?P<exponent>[-+]?\d{1,2}))? ?(?P<unit>[a-z%][a-z/. ]*)?",
    re.ASCII,
)
_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(,\d*)?"),
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*)(\.\d*)?"),
}


def unit_key(text: str) -> str:
    return re.sub(r"[ .]|netto", "", fold(text)).replace("pln", "zl")


def _match_number(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(fold(text).replace("−", "-").replace("–", "-").replace("’", "'"))


def _possible_marks(digits: str) -> list[str]:
    """The decimal marks with which these digits are a number."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]


def decimal_mark(cells: Iterable[Cell], separator: str, answer: str = "") -> str:
    """What a file's numbers show its decimal mark to be: comma, point, or a weaker word for what is open.

    `likely_comma` and `likely_point` read that mark as decimal and ask about the other; `mixed` asks about both.
    """
    if answer:
        return f"={answer}"
    seen = set()
    for cell in cells:
        if isinstance(cell, str) and (match := _match_number(str(unwrapped(cell)))):
            marks = _possible_marks(match["digits"].strip())
            if len(marks) == 1:
                seen.update(marks)
    if len(seen) == 1:
        return seen.pop()
    if seen:
        return "mixed"
    return "likely_point" if separator == "," else "likely_comma"


def _unsigned(digits: str, mark: str) -> Decimal:
    marks = _possible_marks(digits)
    if not marks or not any(char.isdigit() for char in digits) or len(digits) > 40:
        raise Unreadable(_("This is not a number."))
    chosen = marks[0]
    if _EITHER.fullmatch(digits):
        chosen = "comma" if "," in digits else "point"
        # A point beside decimal commas groups thousands, and so does a comma beside decimal points.
        # Both are also common slips, so only the user's word makes them so.
        if mark.startswith("="):
            chosen = mark.removeprefix("=")
        elif mark.removeprefix("likely_") != chosen:
            message = _("This can be read in two ways. Say whether the decimal mark is a comma or a point.")
            raise Unreadable(message, "decimal")
    return Decimal(re.sub(r"[^\d,]" if chosen == "comma" else r"[^\d.]", "", digits).replace(",", "."))


def _signed(match: re.Match[str], mark: str) -> Decimal:
    digits = match["digits"].strip()
    if match["exponent"] is not None:  # Scientific notation has no groups of thousands.
        mark = "=comma" if "," in digits else "=point"
    value = _unsigned(digits, mark).scaleb(int(match["exponent"] or 0))
    return -value if match["sign"] == "-" else value


def number(
    cell: Cell, unit: str = "", header_unit: str = "", mark: str = "likely_comma", signed: bool = True
) -> Decimal:
    """A cell's number in `unit`. `mark` is from `decimal_mark`, or `=comma` or `=point` as the user said."""
    if unit == "h" and (isinstance(cell, time | timedelta) or _DURATION.fullmatch(shown(cell))):
        return Decimal(possible_lengths(cell)[0].milliseconds) / HOUR
    stated = header_unit
    if isinstance(cell, Decimal):
        value = cell
    elif isinstance(cell, str) and (match := _match_number(cell)):
        value = _signed(match, mark)
        if match["unit"]:
            stated = unit_key(match["unit"])
    else:
        raise Unreadable(_("This is not a number."))
    if stated:
        if stated not in UNITS.get(unit, {}):
            raise Unreadable(
                _("The unit “{found}” does not fit here; expected {unit}.", found=stated, unit=unit or _("no unit"))
            )
        value *= UNITS[unit][stated]
    if not value.is_finite() or abs(value) >= LARGEST:
        raise Unreadable(_("This number is too large."))
    if value < 0 and not signed:
        raise Unreadable(_("It cannot be negative."))
    return value + 0  # Adding turns -0 into 0.


_TIME_NAMES = {
    DAY: "d dn dni dzien dnia dniach doba doby dob dobach day days",
    HOUR: "h g godz godzin godzina godziny godzinach hr hrs hour hours",
    MINUTE: "m min mins minut minuta minuty minutach minute minutes",
    SECOND: "s sek sec sekund sekunda sekundy sekundach second seconds",
}
_TIME_UNITS = {name: unit for unit, names in _TIME_NAMES.items() for name in names.split()}
_SPELT = {"pol": "0,5", "poltorej": "1,5", "kwadrans": "15 min"}
_PART = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?)? ?([a-z]+)\.?(?:,? (?:i |and )?|,)?", re.ASCII)
_COLONS = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?(?: ?([a-z]+)\.?)?", re.ASCII)
_BARE_NUMBER = re.compile(r"\d[\d\s.,]*", re.ASCII)


class Length(NamedTuple):
    milliseconds: int
    step: int
    """What its last digit is worth; a rounded length differs from the exact one by less."""


def time_unit_in(title: str) -> int | None:
    """The one unit of time that a title names."""
    named = {_TIME_UNITS.get(word, 0) for word in words(title).split() if word not in ("m", "g", "d")} - {0}
    return named.pop() if len(named) == 1 and not re.search(r"h[:.,]m", fold(title)) else None


def is_by_seconds(title: str) -> bool:
    """Whether it says that 34:30 is minutes and seconds."""
    return bool(re.search(r"(?<![a-z:])(mm?|min[a-z]*)\.? ?: ?s", fold(title)))


def _counted(value: Decimal, unit: int) -> Length:
    last_digit = Decimal(1).scaleb(min(0, int(value.normalize().as_tuple().exponent)))
    return Length(round(value * unit / SECOND) * SECOND, int(last_digit * unit))


def length_in_words(text: str) -> Length | None:
    text = " ".join(_SPELT.get(word, word) for word in text.split())
    parts: list[Length] = []
    units: list[int] = []
    while match := _PART.match(text):
        unit = _TIME_UNITS.get(match[2])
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
    return Length(sum(part.milliseconds for part in parts), parts[-1].step)


def _with_colons(text: str, unit: int | None) -> list[Length]:
    """Beside a unit of minutes, 1:30 may be minutes and seconds."""
    match = _COLONS.fullmatch(text)
    if match is None or (match[4] and match[4] not in _TIME_UNITS):
        return []
    total = int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0) * SECOND
    is_doubtful = not match[3] and _TIME_UNITS.get(match[4], unit) in (MINUTE, SECOND)
    return [
        Length(span, SECOND if int(match[3] or 0) else MINUTE)
        for span in ((total, total // 60) if is_doubtful else (total,))
    ]


def possible_lengths(
    cell: Cell, unit: int | None = None, mark: str = "likely_comma", *, by_seconds: bool = False
) -> list[Length]:
    """Every length that a cell can mean. A bare number with no `unit` has several."""
    if by_seconds and not _BARE_NUMBER.fullmatch(shown(cell)):
        (length,) = possible_lengths(cell)
        shorter = Length(length.milliseconds // 60, SECOND)
        if isinstance(cell, str):
            return [shorter if re.fullmatch(r"\d+:\d\d", cell) else length]
        return [length] if length.step == SECOND else [length, shorter]  # A spreadsheet takes 34:30 for hours.
    if isinstance(cell, time):
        cell = times.written(cell).clock or timedelta()
    if isinstance(cell, timedelta) and cell >= timedelta():
        return [Length(round(cell.total_seconds()) * SECOND, SECOND if cell.seconds % 60 else MINUTE)]
    text = fold(shown(cell)).removeprefix("ok. ")
    if isinstance(cell, Decimal | str) and _BARE_NUMBER.fullmatch(text):
        value = number(cell if isinstance(cell, Decimal) else text, mark=mark)
        if unit:
            return [_counted(value, unit)]
        as_days = _counted(value, DAY)._replace(step=MINUTE)
        return [
            _counted(value, HOUR),
            _counted(value, MINUTE),
            as_days,
            *_with_colons(f"{value:.2f}".replace(".", ":"), None),
        ]
    if lengths := _with_colons(text, unit):
        return lengths
    if worded := length_in_words(text):
        return [worded]
    match = re.fullmatch(r"(\d[\d\s.,]*?) ?([a-z]+)\.?", text)
    if match and match[2] in _TIME_UNITS:
        return [_counted(number(match[1], mark=mark), _TIME_UNITS[match[2]])]
    raise Unreadable(_("This is not a duration. Write it as 2:15 or 2 godz. 15 min."))
