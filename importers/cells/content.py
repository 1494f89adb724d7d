"""What a cell holds, judged without its header."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum, auto

from importers.cells import clocks, durations, values
from importers.cells.cell import Cell, or_none, unwrapped

_SERIALS = (36_526, 55_000)
"""The years 2000 to 2050, as a spreadsheet counts days."""
_ROUGH_DATE = re.compile(r"\d\d?([-./])\d\d?\1\d\d(\d\d)?( \d\d?[:.]\d\d.{0,6})?|\d{4}-\d\d-\d\d.{0,20}")
_ROUGH_CLOCK = re.compile(r"\d{1,3}:\d\d(:\d\d)?")
_PPE = re.compile(r"(PPE:?)?(590\d{15}|PL[A-Z0-9_]{12,})")


class Content(Enum):
    EMPTY = auto()
    DAY = auto()
    MOMENT = auto()
    """A day with its time."""
    CLOCK = auto()
    RANGE = auto()
    DURATION = auto()
    PPE = auto()
    NUMBER = auto()
    TEXT = auto()


DATED = frozenset({Content.DAY, Content.MOMENT})
TIMED = frozenset({Content.MOMENT, Content.CLOCK, Content.RANGE, Content.DURATION})


def _of_number(value: Decimal) -> Content:
    if _SERIALS[0] <= value <= _SERIALS[1] and value != round(value, 2):
        return Content.MOMENT
    return Content.NUMBER


def _of_text(text: str) -> Content:
    if text.isdecimal() and len(text) < 18:
        return Content.NUMBER
    if re.fullmatch(r"-?\d{1,9}[.,]\d{1,20}", text):
        return _of_number(Decimal(text.replace(",", ".")))
    if _PPE.fullmatch(text.upper().replace(" ", "")):
        return Content.PPE
    if len(text) > 80:
        return Content.TEXT
    if durations.is_worded(text) and not re.fullmatch(r"\d+ ?[dgms]", text.lower()):  # 12 m, 3d: no times.
        return Content.DURATION
    found = or_none(clocks.read, text)
    if found is None:
        if _ROUGH_DATE.fullmatch(text):
            return Content.DAY
        return Content.CLOCK if _ROUGH_CLOCK.fullmatch(text) else Content.TEXT
    if isinstance(found, clocks.Range):
        return Content.RANGE
    if found.day is None:
        return Content.CLOCK
    return Content.DAY if found.clock is None else Content.MOMENT


def of(cell: Cell) -> Content:
    cell = unwrapped(cell)
    if isinstance(cell, str):
        return Content.EMPTY if values.is_blank(cell) else _of_text(cell)
    if isinstance(cell, datetime):
        return Content.MOMENT if cell.time() != time() else Content.DAY
    if isinstance(cell, date):
        return Content.DAY
    return Content.CLOCK if isinstance(cell, time | timedelta) else _of_number(cell)


def of_column(cells: Iterable[Cell]) -> set[Content]:
    """Without empty cells and text, which banners and remarks put into any column."""
    return set(map(of, set(cells))) - {Content.EMPTY, Content.TEXT}
