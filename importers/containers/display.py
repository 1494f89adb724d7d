"""A workbook's cell as it is shown. A format never takes away a date, whole seconds or digits that the cell holds."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from importers.cells.cell import Cell
from importers.containers.workbook_parts import Look

_LONGEST = 10_000
"""Days. A larger number is a date, however its cell shows it."""
_ODS_LENGTH = re.compile(r"(-)?P(?=.*\d)(?:(\d{1,6})D)?T(?:(\d{1,7})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")
_LITERAL = r'"[^"]*"|\\.'
_MILLISECOND, _SECOND, _MINUTE = timedelta(milliseconds=1), timedelta(seconds=1), timedelta(minutes=1)


class _Format(NamedTuple):
    is_clock: bool
    """As h:mm is, or d "dni" h:mm."""
    step: timedelta
    unit: str
    scale: int
    """The power of ten by which the figure beside the unit differs from the cell's."""
    mask: str
    """Digits with leading zeros, as in 00-000."""


@lru_cache(maxsize=1000)
def _format(number_format: str) -> _Format:
    first = re.sub(r"\[(?![hms]+\])[^\]]*\]|[_*].", "", number_format).partition(";")[0]
    codes = re.sub(rf"{_LITERAL}|am/pm|general", "", first.lower())
    text = re.sub(r'["\\]', "", first)
    words = re.sub(r'["\\]', "", "".join(re.findall(rf"{_LITERAL}|%", first))).strip()
    is_unit = re.search(r"[^\W\d]|%", words) and text.rstrip().endswith(words) and not re.match("zł|PLN", words)
    return _Format(
        is_clock=bool(re.search("[hs]", codes)) and not re.search("y|mmm|d[-./ ]*m|m[-./ ]*d", codes),
        step=_MILLISECOND if re.search(r"s\]?[.,]0", codes) else _SECOND if "s" in codes or not codes else _MINUTE,
        unit=words if is_unit else "",
        scale=2 * codes.count("%") - 3 * (len(codes.rstrip()) - len(codes.rstrip().rstrip(","))),
        mask=text if re.fullmatch(r"00+([-:]0+)*", text) else "",
    )


def _rounded(length: timedelta, step: timedelta) -> timedelta:
    """Filling a column adds fractions of a second. Whole seconds were measured, though the format may hide them."""
    exact = round(length / _MILLISECOND) * _MILLISECOND
    nearest = round(exact / step) * step
    return nearest if abs(nearest - exact) < _SECOND else round(exact / _SECOND) * _SECOND


def _length(cell: Cell, midnight: datetime, *, ods: bool) -> Cell:
    """calamine gives times of 24 hours and more as dates near the workbook's epoch, or in ODS as text.

    A plain 1900-01-01 stays a date, since billing systems write it for "from the beginning".
    """
    if ods and isinstance(cell, str) and (match := _ODS_LENGTH.fullmatch(cell)):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        cell = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if match[1] else 1)
    if isinstance(cell, timedelta):
        return midnight + cell if _LONGEST < cell.days < 10 * _LONGEST else cell
    if isinstance(cell, datetime) and cell.time() != time() and 0 <= (cell - midnight).days < 366:
        before_leap_day = not ods and cell < datetime(1900, 3, 1)  # Excel counts a 29 February 1900.
        return cell - midnight - timedelta(days=before_leap_day)
    return cell


def _figure(number: Decimal, form: _Format) -> Cell:
    if form.unit:
        return f"{number.scaleb(form.scale).normalize():f}".replace(".", ",") + f" {form.unit}"
    digits = str(number).zfill(form.mask.count("0"))
    if digits.isdecimal() and len(digits) == form.mask.count("0") < 16:  # A longer one may have lost digits.
        return form.mask.replace("0", "{}").format(*digits)
    return number


def shown(cell: Cell, look: Look, epoch: date, *, ods: bool) -> Cell:
    if isinstance(look.stored, str):
        return look.stored  # calamine gives it as empty, which would mean "still open".
    form = _format(look.number_format)
    if isinstance(cell, Decimal) and not form.is_clock:
        return _figure(cell, form)
    if form.is_clock and look.stored and abs(look.stored) < _LONGEST and not 0 < look.stored < 1 - 1e-9:
        cell = timedelta(days=look.stored)
    midnight = datetime.combine(epoch, time())
    cell = _length(cell, midnight, ods=ods)
    if isinstance(cell, time):
        clock = _rounded(datetime.combine(epoch, cell) - midnight, form.step)
        return clock if clock.days else (midnight + clock).time()
    if isinstance(cell, datetime) and cell.year < date.max.year:
        return midnight + _rounded(cell - midnight, form.step)
    return _rounded(cell, form.step) if isinstance(cell, timedelta) else cell
