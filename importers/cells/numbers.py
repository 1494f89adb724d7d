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
_NUMBER = re.compile(r"(?:(?:zl|pln) ?)?([-+]?) ?([\d.,][\d.,' ]*)(?:e([-+]?\d{1,2}))? ?([a-z%][a-z/. ]*)?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(,\d*)?"),
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*)(\.\d*)?"),
}


def unit_key(text: str) -> str:
    return re.sub(r"[ .]|netto", "", fold(text)).replace("pln", "zl")


def _split(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(fold(text).replace("−", "-").replace("–", "-").replace("’", "'"))


def _marks(digits: str) -> list[str]:
    """The decimal marks with which these digits are a number."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]


def decimal_mark(cells: Iterable[Cell], separator: str) -> str:
    """What a file's numbers show its decimal mark to be: comma, point, or a weaker word for what is open.

    `likely_comma` and `likely_point` read that mark as decimal and ask about the other; `mixed` asks about both.
    """
    seen = set()
    for cell in cells:
        if (
            isinstance(cell, str)
            and (match := _split(str(unwrapped(cell))))
            and len(marks := _marks(match[2].strip())) == 1
        ):
            seen.add(marks[0])
    if len(seen) == 1:
        return seen.pop()
    return "mixed" if seen else "likely_point" if separator == "," else "likely_comma"


def _plain(digits: str, mark: str) -> Decimal:
    marks = _marks(digits)
    if not marks or not any(each.isdigit() for each in digits) or len(digits) > 40:
        raise Unreadable(_("This is not a number."))
    chosen = marks[0]
    if _EITHER.fullmatch(digits):
        chosen = "comma" if "," in digits else "point"
        # A point beside decimal commas groups thousands, and so does a comma beside decimal points.
        # Both are also common slips, so only the user's word makes them so.
        if mark.startswith("="):
            chosen = mark[1:]
        elif mark.removeprefix("likely_") != chosen:
            message = _("This can be read in two ways. Say whether the decimal mark is a comma or a point (--decimal).")
            raise Unreadable(message, "decimal")
    return Decimal(re.sub(r"[^\d,]" if chosen == "comma" else r"[^\d.]", "", digits).replace(",", "."))


def number(cell: Cell, unit: str = "", header_unit: str = "", mark: str = "likely_comma") -> Decimal:
    """A cell's number in `unit`. `mark` is from `decimal_mark`, or `=comma` or `=point` as the user said."""
    stated = header_unit
    if unit == "h" and (
        isinstance(cell, time | timedelta)
        or (isinstance(cell, str) and re.fullmatch(r"\d{1,4}:[0-5]\d(:[0-5]\d)?", cell))
    ):
        if isinstance(cell, str):
            hours, minutes, seconds, *_rest = map(int, (*cell.split(":"), "0"))
            cell = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        length = cell if isinstance(cell, timedelta) else written(cell).clock or timedelta()
        return Decimal(round(length.total_seconds())) / 3600
    if isinstance(cell, Decimal):
        value = cell
    elif isinstance(cell, str) and (match := _split(cell)):
        value = _plain(match[2].strip(), mark if match[3] is None else "=comma" if "," in match[2] else "=point")
        value = value.scaleb(int(match[3] or 0)) * (-1 if match[1] == "-" else 1)
        stated = unit_key(match[4]) if match[4] else header_unit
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
    return value + 0  # Adding turns -0 into 0.
