"""A table with a day to a row and hours as columns: its header, how a day's cells fall in time, and its readings."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from more_itertools import padded

from importers.cells import numbers, times
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import columns, series, unread
from importers.meters.collector import TOO_MUCH_ENERGY, is_near
from importers.meters.labels import DrawnRow, Source, is_power
from importers.meters.unread import MeterTable
from importers.meters.wording import Status
from importers.tables import headers, stated
from importers.tables.claims import titles_of
from importers.tables.headers import HOURS, SEARCHED_ROWS, Header
from importers.tables.table import Row
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs import validation
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
from models.rules.calendar import DAY, MINUTE, day_end, day_start
from models.text import fold, words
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


T = TypeVar("T")

_BESIDE = ("ppe", *columns.LABELS, "estimated", "multiplier", "tariff_group", "source", "since")
_PPE = re.compile(r"(?<!\d)590\d{15}(?!\d)")
_BY_CONTENT: dict[str, Callable[[str], object]] = {"ppe": _PPE.search, "tariff_group": validation.supply_of}
_DATE = re.compile(r"data|data ?(odczytu|doby|pomiaru)|doba( handlowa)?|dzien|date|day")
_NO_YEAR = re.compile(r"(?:[^\W\d]+\W+)?(\d\d?)[-./](\d\d)\.?(?:\W+[^\W\d]+\W?)?")
_SAMPLED_ROWS = 400


def header_index(sheet: Sheet) -> int | None:
    return next((at for at, row in enumerate(sheet.head[:SEARCHED_ROWS]) if is_header(row)), None)


def _day(sheet: Sheet, year: int | None, cell: Cell) -> date:
    """`year` is the title's, for days such as 02-06 Pn."""
    cell = series.in_usual_epoch(cell, sheet)
    if cell == "":
        raise Unreadable(_("This cannot be empty."))
    if year and isinstance(cell, str) and (match := _NO_YEAR.fullmatch(cell)):
        cell = f"{match[1]}.{match[2]}.{year}"
    moment = times.written(cell)
    if (day := times.as_day(moment)) is None or moment.clock:
        raise Unreadable(_("This is not a date. Write it as 10.06.2025 or 2025-06-10."))
    return day


def _is_number(cell: Cell) -> bool:
    return or_none(partial(numbers.number, mark="=comma"), unwrapped(cell)) is not None


def header_of(dataset: Dataset, sheet: Sheet, index: int, options: Options) -> Header:
    """The columns beside the hours are known by their titles, or by their cells."""
    join_half_days(sheet, index)
    hours = hour_places(sheet.head[index])
    below = sheet.head_after(index)[:_SAMPLED_ROWS]
    rows = [row for row in below if any(at < len(row) and _is_number(row[at]) for at in hours)]
    titles = headers.with_stand_ins(padded(titles_of(sheet.head[index]), "", max(map(len, rows), default=1)), rows)
    beside = tuple("" if at in hours else title for at, title in enumerate(titles))
    claimed = headers.as_header(dataset, index, beside, options.mapping, rows).columns
    found = {name: at for name, at in claimed.items() if name in _BESIDE}
    mapped = {words(title): name for title, name in options.mapping.items()}
    free = [
        at for at, title in enumerate(beside) if title and at not in found.values() and mapped.get(words(title)) != ""
    ]
    cells = {at: [row[at] for row in rows if at < len(row) and shown(row[at])] for at in free}

    def signs_of_days(at: int) -> tuple[bool, ...]:
        is_named = bool(_DATE.fullmatch(name := words(titles[at])))
        days = [
            cell
            for cell in cells[at]
            if or_none(partial(_day, sheet, 2000), cell) and (is_named or not _is_number(cell))
        ]
        return name in mapped, 2 * len(days) > len(cells[at]), is_named and "dat" in name, is_named

    if dated := [at for at in free if any(signs_of_days(at))]:
        found["date"] = max(dated, key=signs_of_days)
    for name in _BY_CONTENT.keys() & dataset.by_name.keys() - found.keys():
        if fitting := [at for at in free if cells[at] and all(map(_BY_CONTENT[name], map(shown, cells[at])))]:
            found[name] = fitting[0]
    first = dict.fromkeys({HOURS, *({columns.ENERGY} & dataset.by_name.keys())}, min(hours, default=0))
    return Header(index, titles, found | first, units={}, rivals={}, joined={HOURS: tuple(hours)})


class Days:
    """A table's rows by their days. `hours` are those of the row last given, since the header may come again."""

    def __init__(self, table: MeterTable) -> None:
        self._table = table
        self._day = cache(partial(_day, table.sheet, table.year))
        self.hours = hours_of(table.sheet.head[table.header.index])

    def read(self, row: Row, parse: Callable[[Cell], T]) -> list[T] | None:
        """The row's hours. None if a cell's problem was recorded."""
        parsed = []
        for at in self.hours.columns:
            try:
                parsed.append(parse(row.cells[at]))
            except Unreadable as error:
                self._table.refuse_cell(row.number, row.cells, at, error)
                return None
        return parsed

    def _take_header(self, number: int, cells: Sequence[Cell]) -> None:
        header = self._table.header
        beside = (at for name, at in header.columns.items() if name not in (HOURS, columns.ENERGY))
        if any(words(shown(cells[at])) != words(shown(self._table.sheet.head[header.index][at])) for at in beside):
            self._table.refuse(_("The columns change here. Import each part apart."), number=number)
        self.hours = hours_of(cells)

    def _factors(self, cells: Sequence[Cell]) -> list[Decimal]:
        """A total may hold the multiplier that its hours lack."""
        own = (unread.figure(cells[at], self._table.mark) for at in self._table.header.places("multiplier"))
        return [
            Decimal(self._table.stated.multiplier or 1),
            Decimal(1),
            *(Decimal(factor).scaleb(-6) for factor in own),
        ]

    def __iter__(self) -> Iterator[tuple[int, Sequence[Cell], date]]:
        table, at_day = self._table, self._table.header.columns["date"]
        for first, chunk in table.chunks():
            for number, raw in enumerate(chunk, first):
                if (cells := table.fitted(number, raw)) is None:
                    continue
                try:
                    day = self._day(cells[at_day])
                except Unreadable as error:
                    if is_header(cells):
                        self._take_header(number, cells)
                    else:
                        table.refuse_cell(number, cells, at_day, error)
                    continue
                for at in table.sums:
                    total, *hours = (unread.figure(cells[place], table.mark) for place in (at, *self.hours.columns))
                    if total and not any(is_near(total, int(sum(hours) * factor)) for factor in self._factors(cells)):
                        message = _("This total differs from its hours. Correct it, or leave the column out.")
                        table.refuse(message, "mapping", number, at, shown(cells[at]))
                yield number, cells, day


def _in_time_order(days: Days, entry: DrawnRow, day: date, amounts: list[int | None]) -> list[int | None]:
    """A day whose columns cannot be placed in time is kept as one total. How PGE places them is unknown."""
    hours, is_pge = days.hours, entry.row.table.preview.layout == columns.PGE
    count = (day_end(day) - day_start(day)) // hours.step
    if count == len(hours.usual) or not (is_pge or (count > len(hours.usual) and hours.repeated_at is None)):
        return in_time_order(hours, day, amounts)
    if not is_pge:
        entry.row.note(
            _("No column is marked as autumn's repeated hour (2a), so this day was kept as one daily total.")
        )
    known = [amount for amount in amounts if amount is not None]
    if sum(known) >= TOO_MUCH_ENERGY:
        raise Unreadable(_("This number is too large."))
    return [sum(known) if (entry.label.zone and known) or len(known) >= min(count, len(hours.usual)) else None]


def collect_readings(source: Source) -> None:
    table, days = source.table, Days(source.table)
    title = table.header.titles[at_day := table.header.columns["date"]]
    if source.offset is not None or set(stated.zones(fold(title))) - {"local"}:
        line = table.stated.sources.get("zone", Problem("", file=table.sheet.label, value=title))
        table.ask(line, _("Hours as columns are read in Warsaw time only. Give each reading its own row and time."))
    if table.preview.layout == columns.PGE:
        series.check_day_first(columns.sample(table.sheet, table.header, at_day), known_layout=True)

    @lru_cache(maxsize=100_000)
    def energy(unit: str, step: int, multiplier: Decimal | None, cell: Cell) -> int | None:
        amount = source.scale.amount(cell, unit, table.mark, multiplier)
        return series.energy_of_power(amount, step) if is_power(unit) and amount else amount

    for number, cells, day in days:
        if (entry := source.entry(number, cells)) is None:
            continue
        unit = source.scale.unit(entry.label.unit, days.hours.unit)
        parse = partial(energy, unit, days.hours.step, entry.row.values.get("multiplier"))
        amounts = days.read(entry.row, (lambda _cell: None) if entry.label.status == Status.MISSING else parse)
        try:
            amounts = _in_time_order(days, entry, day, amounts) if amounts else []
        except Unreadable as error:
            entry.row.refuse(str(error), "date")
            continue
        part, start = source.parts.of(entry.ppe, entry.label.flow, entry.label.zone), day_start(day)
        step = (day_end(day) - start) // (len(amounts) or 1)
        for index, amount in enumerate(amounts):
            part.put(entry.ppe, start + index * step, step, blocks.slot(amount, entry.estimated), source.base + number)
        part.flush(only_if_full=True)
