"""Numbers with their separators and units. `1.234` is read only when the file or the user says what the point is."""

import re
from collections.abc import Iterable
from datetime import time, timedelta
from decimal import Decimal

from importers.cells.cell import Cell, Unreadable, unwrapped
from importers.cells.times import written
from models.text import fold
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
    if not marks or not any(each.isdigit() for each in digits) or len(digits) > 40:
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


def _duration(cell: Cell) -> timedelta | None:
    """The length of a cell such as 1:30."""
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return written(cell).clock or timedelta()
    if isinstance(cell, str) and (match := _DURATION.fullmatch(cell)):
        hours, minutes, seconds = map(int, match.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return None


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
    if unit == "h" and (length := _duration(cell)) is not None:
        return Decimal(round(length.total_seconds())) / 3600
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
