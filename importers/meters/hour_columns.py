"""A table with a day to a row and hours as columns: its other columns, its rows, and its readings."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, partial
from typing import TypeVar

from more_itertools import padded

from importers.cells import numbers, times
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import columns, hour_titles, series, unread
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
from models.rules.calendar import day_end, day_start
from models.text import fold, words
from resources.i18n import _

T = TypeVar("T")

_BESIDE = ("ppe", *columns.LABELS, "estimated", "multiplier", "tariff_group", "source", "since")
_BY_CONTENT = {"ppe": re.compile(r"(?<!\d)590\d{15}(?!\d)").search, "tariff_group": validation.supply_of}
_DATE = re.compile(r"data|data ?(odczytu|doby|pomiaru)|doba( handlowa)?|dzien|date|day")
_NO_YEAR = re.compile(r"(?:[^\W\d]+\W+)?(\d\d?)[-./](\d\d)\.?(?:\W+[^\W\d]+\W?)?")
_SAMPLED_ROWS = 400


def header_index(sheet: Sheet) -> int | None:
    return next((at for at, row in enumerate(sheet.head[:SEARCHED_ROWS]) if hour_titles.is_header(row)), None)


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
    hour_titles.join_half_days(sheet, index)
    hours = hour_titles.hour_places(sheet.head[index])
    below = sheet.head_after(index)[:_SAMPLED_ROWS]
    rows = [row for row in below if any(at < len(row) and _is_number(row[at]) for at in hours)]
    titles = headers.with_stand_ins(padded(titles_of(sheet.head[index]), "", max(map(len, rows), default=1)), rows)
    beside = tuple("" if at in hours else title for at, title in enumerate(titles))
    claimed = headers.as_header(dataset, index, beside, options.mapping, rows).columns
    found = {name: at for name, at in claimed.items() if name in _BESIDE}
    mapped = {words(title): name for title, name in options.mapping.items()}
    free = [at for at, title in enumerate(beside) if title and at not in found.values() and mapped.get(words(title), 1)]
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
        self.hours = hour_titles.hours_of(table.sheet.head[table.header.index])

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
        self.hours = hour_titles.hours_of(cells)

    def __iter__(self) -> Iterator[tuple[int, Sequence[Cell], date]]:
        table, at_day = self._table, self._table.header.columns["date"]
        for first, chunk in table.chunks():
            for number, raw in enumerate(chunk, first):
                if (cells := table.fitted(number, raw)) is None:
                    continue
                try:
                    day = self._day(cells[at_day])
                except Unreadable as error:
                    if hour_titles.is_header(cells):
                        self._take_header(number, cells)
                    else:
                        table.refuse_cell(number, cells, at_day, error)
                    continue
                for at in table.sums:
                    total, *hours = (unread.figure(cells[place], table.mark) for place in (at, *self.hours.columns))
                    if total and not is_near(total, sum(hours)):
                        message = _("This total differs from its hours. Correct it, or leave the column out.")
                        table.refuse(message, "mapping", number, at, shown(cells[at]))
                yield number, cells, day


def _in_time_order(days: Days, entry: DrawnRow, day: date, amounts: list[int | None]) -> list[int | None]:
    """A day whose columns cannot be placed in time is kept as one total. How PGE places them is unknown."""
    hours, is_pge = days.hours, entry.row.table.preview.layout == columns.PGE
    count = (day_end(day) - day_start(day)) // hours.step
    if count == len(hours.usual) or not (is_pge or (count > len(hours.usual) and hours.repeated_at is None)):
        return hour_titles.in_time_order(hours, day, amounts)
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
