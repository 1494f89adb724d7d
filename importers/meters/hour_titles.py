"""A header whose columns are the hours of a day, or its halves or quarters, and how a day's cells fall in time."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeVar

from importers.cells import times
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.containers.sheet import Sheet
from models.rules.calendar import DAY, MINUTE, day_end, day_start
from models.text import fold
from resources.i18n import _

Value = TypeVar("Value", Decimal, int)

_COUNTS = (24, 48, 96)
_SHORTEST_RUN = 12
_MINUTES_A_DAY = DAY // MINUTE
_UNIT = re.compile(r"[\[(]?(?<=[^a-z])([kmg]?wh|[km]w)\b[\])]?")
_WORDS = re.compile(r"(?<![a-z])(godzina|godz|hour|kwadrans|kw|g|h|q|od)(?![a-z])\.?|[\s_()]")
_TIME = r"(\d{1,3})(?:[:.](\d\d)(?::00)?)?(a|b|bis|\*|')?"
_TITLE = re.compile(rf"{_TIME}(?:(?:-|do){_TIME})?", re.ASCII)


class _Title(NamedTuple):
    column: int
    number: int
    """An ordinal, or minutes after midnight."""
    form: str  # ordinal, clock or range
    suffix: str
    unit: str


def _title(column: int, cell: Cell) -> _Title | None:
    cell = unwrapped(cell)
    if isinstance(cell, str | Decimal):
        text = fold(shown(cell.normalize() if isinstance(cell, Decimal) else cell))
        unit = _UNIT.search(text)
        match = _TITLE.fullmatch(_WORDS.sub("", _UNIT.sub("", re.sub("[–—−]", "-", text))))
        if not match:
            return None
        first, minutes, suffix, last, _last_minutes, last_suffix = match.groups("")
        form = "range" if last else "clock" if minutes else "ordinal"
        number = int(first) if form == "ordinal" else int(first) * 60 + int(minutes or 0)
        return _Title(column, number, form, suffix or last_suffix, unit[1] if unit else "")
    moment = or_none(times.written, cell)
    if moment is None or moment.day or moment.clock is None:
        return None
    return _Title(column, round(moment.clock / timedelta(minutes=1)), "clock", "", "")


def _titles(row: Sequence[Cell]) -> list[_Title]:
    return [title for column, cell in enumerate(row) if cell != "" and (title := _title(column, cell))]


def is_header(row: Sequence[Cell], highest_first: int = 1) -> bool:
    """Whether many of its cells count a day off, as no row of values does."""
    if len(row) < _SHORTEST_RUN:
        return False
    titles = _titles(row)
    numbers = sorted({title.number for title in titles})
    steps = Counter(later - earlier for earlier, later in pairwise(numbers))
    ordinals = all(title.form == "ordinal" for title in titles)
    if ordinals and (len(numbers) < len(titles) - 4 or not numbers or numbers[0] > highest_first):
        return False
    return any(steps[step] + 1 >= _SHORTEST_RUN for step in ((1,) if ordinals else (15, 30, 60)))


def hour_places(row: Sequence[Cell]) -> list[int]:
    return [title.column for title in _titles(row)]


class Hours(NamedTuple):
    """The columns of a day's values."""

    usual: tuple[int, ...]
    """Those of a day of 24 hours, in time order."""
    repeated: tuple[int, ...]
    """Those of autumn's further hour."""
    repeated_at: int | None
    """How many usual ones come before them. None if they are only numbered on, as 25 is."""
    by_start: bool
    """Whether the titles say when each begins, so that spring's missing hour can only be the third."""
    unit: str

    @property
    def columns(self) -> tuple[int, ...]:
        return self.usual + self.repeated

    @property
    def step(self) -> int:
        return DAY // len(self.usual)


def _split(titles: Sequence[_Title]) -> tuple[dict[int, _Title], list[_Title]]:
    """The usual ones by their numbers, and the repeated ones. Of 2 and 2a, or 2a and 2b, the first is usual."""
    usual: dict[int, _Title] = {}
    repeated = []
    for title in sorted(titles, key=lambda title: title.suffix):
        if usual.setdefault(title.number, title) is not title:
            repeated.append(title)
    return usual, sorted(repeated, key=lambda title: title.number)


def _midnight_as_end(titles: list[_Title]) -> list[_Title]:
    """In 01:00 … 23:00, 00:00 the last is the day's end."""
    last = [title for title in titles if not title.suffix][-1:]
    return [
        title._replace(number=_MINUTES_A_DAY) if title in last and title.form == "clock" and not title.number else title
        for title in titles
    ]


def hours_of(row: Sequence[Cell]) -> Hours:
    """Of a row that `is_header`."""
    titles = _midnight_as_end(_titles(row))
    is_ordinal = all(title.form == "ordinal" for title in titles)
    if not is_ordinal:  # A bare 2a among clock times.
        titles = [title._replace(number=title.number * 60) if title.form == "ordinal" else title for title in titles]
    usual, repeated = _split(titles)
    numbers = sorted(usual)
    count = next((size for size in _COUNTS if len(numbers) in (size, size + size // 24)), 0)
    step = 1 if is_ordinal or not count else _MINUTES_A_DAY // count
    by_start = numbers[0] == 0
    expected = range(0 if by_start else step, step * (len(numbers) + (not by_start)), step)
    units = {title.unit for title in titles} - {""}
    is_numbered_on = len(numbers) > count
    if not count or numbers != list(expected) or len(units) > 1 or (is_numbered_on and (repeated or by_start)):
        raise Unreadable(
            _("The columns of hours do not make up one day. Expected 24, 48 or 96 of them, such as 1 to 24.")
        )
    columns = [usual[number].column for number in numbers]
    repeated_at = None
    if repeated:
        places = [numbers.index(title.number) for title in repeated]
        repeated_at = places[-1] + 1
        per_hour = count // 24
        if (
            places != list(range(repeated_at - per_hour, repeated_at))
            or not 2 * per_hour <= repeated_at <= 3 * per_hour
        ):
            raise Unreadable(_("An hour has two columns, and it is not the one that autumn repeats."))
    further = columns[count:] or [title.column for title in repeated]
    return Hours(tuple(columns[:count]), tuple(further), repeated_at, by_start, next(iter(units), ""))


def _without_missing_hour(hours: Hours, usual: list[Value | None]) -> list[Value | None]:
    """Spring's missing hour is empty or 0. Those who count hours by their ends call it 2, and others 3."""
    per_hour = len(usual) // 24
    starts = [2 * per_hour] if hours.by_start else range(2 * per_hour, per_hour - 1, -1)
    empty: set[int | None] = {None}
    tries = [(at, nothing) for nothing in (empty, {None, 0}) for at in starts]
    is_numbered_on = hours.repeated and hours.repeated_at is None
    tries.insert(0 if is_numbered_on else len(tries), (len(usual) - per_hour, empty))  # Simply counted up to 23.
    for at, nothing in tries:
        if all(value in nothing for value in usual[at : at + per_hour]):
            return usual[:at] + usual[at + per_hour :]
    raise Unreadable(_("That night the clocks went from 02:00 to 03:00, so the missing hour must be empty or 0."))


def in_time_order(hours: Hours, day: date, values: Sequence[Value | None]) -> list[Value | None]:
    """From the values of `hours.columns`. An autumn day stays an hour short if no column holds that hour."""
    usual, repeated = list(values[: len(hours.usual)]), list(values[len(hours.usual) :])
    length = day_end(day) - day_start(day)
    if length > DAY:
        at = hours.repeated_at or len(usual)
        return usual[:at] + repeated + usual[at:]
    if any(repeated):
        raise Unreadable(_("The column of autumn's repeated hour holds a value, but this day had no such hour."))
    return usual if length == DAY else _without_missing_hour(hours, usual)


_HALF_DAY = (12, 13)


def _beside(row: Sequence[Cell], hours: Sequence[int]) -> tuple[str, ...]:
    return tuple(filter(None, (shown(cell) for at, cell in enumerate(row) if at not in hours)))


def join_half_days(sheet: Sheet, index: int) -> None:
    """Moves a day's later hours to the row of its first, which has the same other cells. `index` is the header's."""
    places = hour_places(sheet.head[index])
    if len(places) not in _HALF_DAY or sheet.struck:
        return
    width = max(map(len, sheet.head))
    head = [[*row, *[""] * (width - len(row))] for row in sheet.head]
    first, titles = head[index][:], _beside(head[index], places)
    waiting: dict[tuple[str, ...], list[Cell]] = {}
    is_later = False
    for row in head[index + 1 :]:
        if is_header(row, highest_first=13) and _beside(row, hour_places(row)) == titles:
            places, is_later = hour_places(row), row != first
            if is_later:
                head[index][width:] = [row[at] for at in places]
            row.clear()
        elif not is_later:
            waiting[_beside(row, places)] = row
        elif earlier := waiting.pop(_beside(row, places), None):
            earlier += [row[at] for at in places]
            row.clear()
        else:  # Its first half is missing.
            row[:] = [*("" if at in places else cell for at, cell in enumerate(row)), *(row[at] for at in places)]
    sheet.head = head
