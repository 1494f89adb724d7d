"""Reads one field's cells. Columns repeat themselves, so each distinct cell is parsed once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.cells.times import Written
from importers.containers.sheet import USUAL_EPOCH
from importers.tables import parts
from importers.tables.claims import name_and_unit
from importers.tables.parts import LOGGED_TIMES
from importers.tables.stated import zones
from models.inputs.fields import Field
from models.rules.calendar import HOUR, MINUTE, SECOND
from models.text import fold
from resources.i18n import _

_REMEMBERED = 40_000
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
    year: int | None = None
    offset: int | None = None
    """Of times whose cell and title state none."""
    holds_days: bool = False
    """Whether the column's hours stand in another."""


def _in_full(field: Field, cell: Cell, habits: Habits) -> Written | times.Range:
    """A log's day or time, with its shorthand written out."""
    if isinstance(cell, str) and (moment := times.exact_moment(cell)):
        return moment
    if not isinstance(cell, str) and not (isinstance(cell, Decimal) and re.fullmatch(r"\d{3,4}", shown(cell))):
        return times.time_or_range(cell, habits.fractions)
    text, later = times.days_later(shown(cell))
    text = times.with_year(text, habits.year, is_day=habits.holds_days or field.type == "day")
    text, last_day, is_night = times.several_days(text)
    written = (
        times.written(text) if field.type == "day" else times.time_or_range(times.with_colons(text), habits.fractions)
    )
    if last_day:
        start, end = written[:2] if isinstance(written, times.Range) else (written, None)
        return times.Range(start, end, last_day=last_day, is_night=is_night)
    if not later:
        return written
    end = written.end if isinstance(written, times.Range) else written if field.name.startswith("end") else None
    if end is None or end.day or end.clock is None:
        raise Unreadable(_("This may be a later day or an offset from UTC. Write the date, or the offset as +01:00."))
    end = end._replace(clock=end.clock + timedelta(days=later))
    return written._replace(end=end) if isinstance(written, times.Range) else end


def _logged_time(field: Field, cell: Cell, habits: Habits) -> Any:
    offset = habits.offset
    is_word = isinstance(cell, str) and not cell[:1].isdigit()
    if is_word and (values.is_blank(cell) or shown(cell).startswith("#") or values.is_still_off(cell)):
        return values.parse(field, cell)
    moment = _in_full(field, cell, habits)
    if offset is None:
        return moment
    if isinstance(moment, times.Range):
        end = moment.end and moment.end._replace(offset=offset)
        return moment._replace(start=moment.start._replace(offset=offset), end=end)
    return moment._replace(offset=offset) if moment.offset is None else moment


def _codes(cell: Cell) -> str:
    """Several PPEs in a cell stay one text, with commas."""
    listed = re.findall(r"[^\s,;]+", shown(cell))
    if len(listed) > 1 and all(len(code) >= 15 for code in listed):
        return ",".join(map(values.ppe, listed))
    return values.ppe(cell)


def _read(field: Field, title: str, unit: str, habits: Habits, raw: Cell) -> Any:
    cell = unwrapped(raw)
    if isinstance(cell, Decimal) and field.type in ("time", "day", "notice") and 10_000 < cell < 100_000:
        cell += (habits.epoch - USUAL_EPOCH).days
    if habits.is_log and field.name in LOGGED_TIMES:
        return _logged_time(field, cell, habits)
    if not habits.is_log and field.name in ("date", "stamp", "start", "end") and isinstance(cell, str):
        cell = times.with_year(cell, habits.year, is_day=field.type == "day")
    if habits.is_log and field.type in ("day", "notice", "time") and isinstance(cell, str) and cell[:1].isdigit():
        if field.name == "date" and isinstance(days := _in_full(field, cell, habits), times.Range):
            return days
        cell = times.with_year(cell, habits.year, is_day=field.type != "time")
    if field.type == "length":
        if values.is_blank(cell) or values.is_still_off(cell):
            return None
        stated = numbers.time_unit_in(title) or numbers.time_unit_in(unit) or _UNITS.get(field.name)
        return numbers.possible_lengths(cell, stated, habits.mark, by_seconds=numbers.is_by_seconds(f"{title} {unit}"))
    if habits.is_log and field.type == "ppe" and isinstance(cell, str) and len(cell) > 30:
        return _codes(cell)
    if field.name in parts.NUMBERED and isinstance(cell, date | time | timedelta):
        raise Unreadable(_("A spreadsheet turned this into a date. Format the column as text, and type it again."))
    if field.name in parts.POSTCODES:
        return values.postcode(values.parse(replace(field, longest=120), cell))
    value = values.parse(field, cell, unit, habits.mark)
    is_bare_time = habits.offset is not None and isinstance(value, Written) and value.offset is None
    return value._replace(offset=habits.offset) if is_bare_time else value


def _together(field: Field, cells: Sequence[Cell]) -> str:
    texts = [
        shown(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)
        for cell in map(unwrapped, cells)
        if not values.is_blank(cell)
    ]
    if field.type in ("time", "clock", "day", "notice") and all(map(str.isdecimal, texts)):
        day, clock = (texts[:3], texts[3:]) if len(texts) > 2 else ([], texts)
        return f"{'.'.join(day)} {':'.join(part.zfill(2) for part in clock)}".strip()
    return (", " if field.name in _LISTS else " ").join(texts)


def _read_joined(field: Field, titles: Sequence[str], unit: str, habits: Habits, cells: Sequence[Cell]) -> Any:
    """Figures add up; anything else is read as one text."""
    if field.type not in ("number", "length"):
        return _read(field, titles[0], unit, habits, _together(field, cells))
    figures = [
        _read(replace(field, required=False), title, name_and_unit(title).unit or unit, habits, cell)
        for title, cell in zip(titles, cells, strict=True)
    ]
    given = [figure for figure in figures if figure is not None]
    if not given:
        return values.parse(field, "")
    if field.type == "number":
        return sum(given)
    if any(len(lengths) > 1 for lengths in given):
        raise Unreadable(_("Give the unit, in the header or in the cell: h or min."))
    return [
        numbers.Length(sum(lengths[0].milliseconds for lengths in given), min(lengths[0].step for lengths in given))
    ]


def reader(field: Field, titles: Sequence[str], unit: str, habits: Habits) -> Callable[[Any], Any]:
    """It takes a cell, or a tuple of cells where there are several `titles`."""
    zone = next(zones(fold(f"{titles[0]} {unit}")), None)
    if zone and (habits.is_log or habits.offset is not None):
        habits = replace(habits, offset=None if zone == "local" else int(zone))
    size = _REMEMBERED_PPES if field.type == "ppe" and habits.is_log else _REMEMBERED
    if len(titles) > 1:
        return lru_cache(size)(partial(_read_joined, field, titles, unit, habits))
    return lru_cache(size)(partial(_read, field, titles[0], unit, habits))


Reader = tuple[str, Callable[[Sequence[Cell]], Any], Callable[[Any], Any]]
"""A field's name, what picks its cell from a row, and what parses that."""
_UNREAD = object()
_NUMBERS = re.compile(r"(?:(?:[A-Za-z0-9][A-Za-z0-9/._-]{0,28})?[0-9]\0)*")
"""Such numbers are stored as they are written."""
_HOUR = re.compile(r"(\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4})[ T]([01]\d|2[0-3])", re.ASCII)
_PAST_THE_HOUR = {f":{second // 60:02}:{second % 60:02}": second * SECOND for second in range(3600)}
_PAST_THE_HOUR |= {f":{minute:02}": minute * MINUTE for minute in range(60)}


@lru_cache(maxsize=20_000)
def _full_hour(read: Callable[[str], Any], text: str) -> Any:
    return times.resolve(read(f"{text}:00")) if _HOUR.fullmatch(text) else _UNREAD


def _instants(cells: Sequence[str], read: Callable[[str], Any]) -> list[Any]:
    hours = _values([cell[:13] for cell in cells], partial(_full_hour, read))
    pairs = zip(hours, map(_PAST_THE_HOUR.get, [cell[13:] for cell in cells]), strict=True)
    return [_UNREAD if hour is _UNREAD or past is None else hour + past for hour, past in pairs]


def _values(cells: Sequence[Any], read: Callable[[Any], Any]) -> list[Any]:
    parsed = dict.fromkeys(cells, _UNREAD)
    for cell in parsed:
        try:
            parsed[cell] = read(cell)
        except Unreadable:
            continue
    return list(map(parsed.get, cells))


def plain_log_values(
    rows: Sequence[Sequence[Cell]], width: int, readers: Sequence[Reader]
) -> list[dict[str, Any] | None]:
    """Of rows of text whose only times are a start and an end. None for a row that must be read by itself."""
    blank = [""] * width
    rows = [row if len(row) == width else blank for row in rows]
    columns = []
    for name, pick, read in readers:
        cells = list(map(pick, rows))
        if name == "number" and _NUMBERS.fullmatch("\0".join([*map(str, cells), ""])):
            columns.append(cells)
        else:
            columns.append((_instants if name in ("start", "end") else _values)(cells, read))
    names = [name for name, _pick, _read in readers]
    return [None if _UNREAD in row else dict(zip(names, row)) for row in zip(*columns, strict=True)]  # noqa: B905
