"""Reads one field's cells. Columns repeat themselves, so each distinct cell is parsed once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from importers.cells import clocks, durations, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import USUAL_EPOCH
from importers.tables import parts
from importers.tables.titles import name_and_unit
from models.inputs.fields import Field
from models.rules.calendar import HOUR, MINUTE
from resources.i18n import _

LOGGED_TIMES = ("start", "end", "start_clock", "end_clock", "period")
_REMEMBERED = 50_000
_REMEMBERED_IN_LOG = 4000
"""A log's times and numbers repeat nearby, if at all."""
_REMEMBERED_PPES = 200_000
"""A log comes back to every point of the register."""
_UNITS = {"length_hours": HOUR, "length_minutes": MINUTE}
_LISTS = ("cause", "note", "phone", "ppe", "line", "station", "circuit", "area")


@dataclass(frozen=True)
class Habits:
    """How a sheet writes its values."""

    mark: str
    fractions: str = ""
    epoch: date = USUAL_EPOCH
    is_log: bool = False


def _logged_time(field: Field, cell: Cell, offset: int | None, habits: Habits) -> Any:
    """`offset` is what the title says of all its times."""
    is_word = isinstance(cell, str) and not cell[:1].isdigit()
    if is_word and (values.is_blank(cell) or shown(cell).startswith("#") or values.is_still_off(cell)):
        return values.parse(field, cell)
    found = clocks.read(cell, habits.fractions)
    if offset is None:
        return found
    if isinstance(found, clocks.Range):
        return found._replace(start=found.start._replace(offset=offset), end=found.end._replace(offset=offset))
    return found._replace(offset=offset) if found.offset is None else found


def _codes(cell: Cell) -> str:
    """Several PPEs in a cell stay one text, with commas."""
    listed = re.findall(r"[^\s,;]+", shown(cell))
    if len(listed) > 1 and all(len(each) >= 15 for each in listed):
        return ",".join(map(values.ppe, listed))
    return values.ppe(cell)


def _read(field: Field, title: str, unit: str, habits: Habits, raw: Cell) -> Any:
    cell = unwrapped(raw)
    if isinstance(cell, Decimal) and field.type in ("time", "day", "notice") and 10_000 < cell < 100_000:
        cell += (habits.epoch - USUAL_EPOCH).days
    if habits.is_log and field.name in LOGGED_TIMES:
        return _logged_time(field, cell, times.offset_in(f"{title} {unit}"), habits)
    if field.type == "length":
        if values.is_blank(cell) or values.is_still_off(cell):
            return None
        stated = durations.unit_in(title) or durations.unit_in(unit) or _UNITS.get(field.name)
        return durations.possible(cell, stated, habits.mark)
    if habits.is_log and field.type == "ppe" and isinstance(cell, str) and len(cell) > 30:
        return _codes(cell)
    if field.name in parts.NUMBERED and isinstance(cell, date | time | timedelta):
        raise Unreadable(_("A spreadsheet turned this into a date. Format the column as text, and type it again."))
    if field.name in parts.POSTCODES:
        return parts.postcode(values.parse(replace(field, longest=120), cell))
    return values.parse(field, cell, unit, habits.mark)


def _together(field: Field, cells: Sequence[Cell]) -> str:
    texts = [
        shown(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)
        for cell in map(unwrapped, cells)
        if not values.is_blank(cell)
    ]
    if field.type in ("time", "clock", "day", "notice") and all(map(str.isdecimal, texts)):
        day, clock = (texts[:3], texts[3:]) if len(texts) > 2 else ([], texts)
        return f"{'.'.join(day)} {':'.join(each.zfill(2) for each in clock)}".strip()
    return (", " if field.name in _LISTS else " ").join(texts)


def _read_joined(field: Field, titles: Sequence[str], unit: str, habits: Habits, cells: Sequence[Cell]) -> Any:
    """Figures add up; anything else is read as one text."""
    if field.type not in ("number", "length"):
        return _read(field, titles[0], unit, habits, _together(field, cells))
    found = [
        _read(replace(field, required=False), title, name_and_unit(title).unit or unit, habits, cell)
        for title, cell in zip(titles, cells, strict=True)
    ]
    given = [each for each in found if each is not None]
    if not given:
        return values.parse(field, "")
    if field.type == "number":
        return sum(given)
    if any(len(each) > 1 for each in given):
        raise Unreadable(_("Give the unit, in the header or in the cell: h or min."))
    return [durations.Length(sum(each[0].milliseconds for each in given), min(each[0].step for each in given))]


def reader(field: Field, titles: Sequence[str], unit: str, habits: Habits) -> Callable[[Any], Any]:
    """It takes a cell, or a tuple of cells where there are several `titles`."""
    size = _REMEMBERED
    if habits.is_log:
        size = _REMEMBERED_PPES if field.type == "ppe" else _REMEMBERED_IN_LOG
    if len(titles) > 1:
        return lru_cache(size)(partial(_read_joined, field, titles, unit, habits))
    return lru_cache(size)(partial(_read, field, titles[0], unit, habits))
