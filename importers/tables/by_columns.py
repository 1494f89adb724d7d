"""A long log as systems write it, read by columns: each distinct day, time of day and other cell is parsed once."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import lru_cache
from operator import itemgetter
from typing import Any

from importers.cells import clocks, times
from importers.cells.cell import Cell, Unreadable
from models.rules.calendar import HOUR

Reader = tuple[str, Callable[[Sequence[Cell]], Any], Callable[[Any], Any]]
"""A field's name, what picks its cell from a row, and what parses that."""
_UNREAD = object()
_NUMBERS = re.compile(r"(?:(?:[A-Za-z0-9][A-Za-z0-9/._-]{0,28})?[0-9]\0)*")
"""Such numbers are stored as they are written."""
_DAY, _CLOCK = itemgetter(slice(10)), itemgetter(slice(10, None))


@lru_cache(maxsize=100_000)
def _since_midnight(text: str) -> int | None:
    moment = clocks.exact(f"2000-01-01{text}")
    is_plain = moment and moment.offset is None
    return moment.clock // timedelta(milliseconds=1) if moment and is_plain and moment.clock is not None else None


def _midnight(day: str, read: Callable[[str], Any]) -> int | None:
    """Of a day on which the clocks do not change."""
    with suppress(Unreadable):
        if clocks.exact(f"{day} 00:00"):
            start, late = (times.resolve(read(f"{day} {clock}")) for clock in ("00:00", "23:00"))
            return start if late - start == 23 * HOUR else None
    return None


def _instants(cells: Sequence[str], read: Callable[[str], Any]) -> list[Any]:
    days = list(map(_DAY, cells))
    midnights = {day: _midnight(day, read) for day in set(days)}
    parts = zip(map(midnights.get, days), map(_since_midnight, map(_CLOCK, cells)), strict=True)
    return [_UNREAD if midnight is None or clock is None else midnight + clock for midnight, clock in parts]


def _values(cells: Sequence[Any], read: Callable[[Any], Any]) -> list[Any]:
    parsed = dict.fromkeys(cells, _UNREAD)
    for cell in parsed:
        try:
            parsed[cell] = read(cell)
        except Unreadable:
            continue
    return list(map(parsed.get, cells))


def values_of(rows: Sequence[Sequence[Cell]], width: int, readers: Sequence[Reader]) -> list[dict[str, Any] | None]:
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
