"""The meter exports of Tauron, PGE and Enea. Only active energy drawn is kept, before balancing where given."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cache
from typing import TypeVar

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import columns, hour_columns, resaved, series
from importers.meters.collector import TOO_MUCH_ENERGY, millionths
from importers.meters.labels import Label, Labels
from importers.meters.parts import Parts
from importers.meters.wording import Flow
from importers.tables.headers import SEARCHED_ROWS, Header, with_units_row
from importers.tables.table import Table
from importers.tables.titles import name_and_unit, titles_of
from models import reading_blocks as blocks
from models.rules.calendar import DAY, MINUTE, day_end, day_start
from models.text import words
from resources.i18n import _

T = TypeVar("T")

NAMES = {
    "tauron": "Tauron eLicznik",
    "tauron_business": "Tauron (biznes)",
    "pge": "PGE",
    "enea": "Enea eBOK",
    "hours": hour_columns.NAME,
}
_COLUMNS = {
    "tauron_business": {
        "ppe": "nr punktu poboru energii",
        "flow": "rodzaj energii",
        "stamp": "data i godzina",
        "energy_kwh": "wartosc",
        "complete?": "kompletnosc",
        "zone?": "strefa.*",
    },
    "tauron": {
        "stamp": "data",
        "energy_kwh": "wartosc",
        "flow": "rodzaj",
        "status?": "status",
        "ppe?": "((nr|numer|kod) )?ppe",
        "zone?": "strefa.*",
    },
    "pge": {
        "ppe": "kod ?ppe?",
        "date": "data ?odczytu",
        "flow": "kierunek",
        "energy_kwh": "[hq]0?1",
        "zone?": "strefa.*",
    },
    "enea": {
        "stamp": "data",
        "energy_kwh": "wolumen energii elektrycznej pobranej z sieci (przed|po) bilansowani.*",
        "status?": "status",
    },
}
"""Each layout's columns, with the pattern of their titles. A column marked ? may be absent."""


def recognise(sheet: Sheet) -> tuple[str, Header] | None:
    for index, row in enumerate(sheet.head[:SEARCHED_ROWS]):
        titles = titles_of(row)
        names = [name_and_unit(title).name for title in titles]
        if any(re.fullmatch(r"godz(ina)?( od| do)?|czas|od|do", name) for name in names):
            continue  # No layout has its times in further columns.
        for layout, wanted in _COLUMNS.items():
            found = {}
            for key, pattern in wanted.items():
                if places := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
                    before_balancing = (at for at in places if " przed " in names[at])
                    found[key.rstrip("?")] = next(before_balancing, places[0])
            if all(key in found for key in wanted if not key.endswith("?")):
                unit = name_and_unit(titles[found["energy_kwh"]]).unit
                units = {"energy_kwh": unit if unit in numbers.UNITS["kWh"] else ""}
                return layout, with_units_row(Header(index, titles, found, units, rivals={}), sheet)
    return None


class _Rows:
    """Walks a layout's rows, and names the column of whatever cannot be read."""

    def __init__(self, table: Table, parts: Parts) -> None:
        self.table = table
        self.labels = Labels(table, parts, known_layout=True)
        self.columns = table.header.columns
        self.number = 0
        self.column = 0
        self.cells: Sequence[Cell] = ()
        if "ppe" not in self.columns and not table.options.ppe:
            raise Unreadable(_("The file names no delivery point. Say whose readings these are."), "ppe")
        self.ppe_of = cache(lambda cell: values.ppe(unwrapped(cell)))
        at = self.columns.get("stamp", self.columns.get("date", 0))
        resaved.check_day_first(columns.sample(table.sheet, table.header, at), known_layout=True)

    def moment(self, cell: Cell) -> times.Written:
        return times.written(resaved.in_usual_epoch(cell, self.table.sheet))

    def read(self, column: str | int, parse: Callable[[Cell], T]) -> T:
        self.column = self.columns[column] if isinstance(column, str) else column
        return parse(self.cells[self.column])

    def word(self, column: str) -> str:
        return words(shown(self.cells[self.columns[column]])) if column in self.columns else ""

    def each(self, take: Callable[[str, Label], None]) -> None:
        """Call `take` with the PPE and the label of each row of energy drawn."""
        table = self.table
        for first, chunk in table.sheet.chunks_after(table.header.index):
            for self.number, raw in enumerate(chunk, first):
                if (cells := table.fitted(self.number, raw)) is None:
                    continue
                self.cells = cells
                if (label := self.labels.of(self.number, cells)) is None:
                    continue
                try:
                    take(self.read("ppe", self.ppe_of) if "ppe" in self.columns else table.options.ppe, label)
                except Unreadable as error:
                    if not table.is_filler(self.number, cells):
                        problem = table.problem(self.number, cells, str(error), question=error.question)
                        table.findings.refuse(
                            problem._replace(column=table.header.titles[self.column], value=shown(cells[self.column]))
                        )


def _full_completeness(table: Table) -> int:
    """100, or 1 where a spreadsheet has made fractions of the percentages."""
    at = table.header.columns.get("complete")
    cells = set() if at is None else columns.sample(table.sheet, table.header, at)
    return 1 if Decimal(1) in cells and all(isinstance(cell, Decimal) and cell <= 2 for cell in cells) else 100


def _collect_stamped(table: Table, layout: str, parts: Parts) -> None:
    rows = _Rows(table, parts)
    base = parts.collector.source(table.sheet.label)
    mark = table.mark_of([rows.columns["energy_kwh"]])
    full = _full_completeness(table)
    energy_of = cache(lambda cell, unit: millionths(cell, unit, mark))
    found: dict[tuple[str, Flow], series.Series] = defaultdict(series.Series)
    head = columns.sample(table.sheet, table.header, rows.columns["stamp"])
    has_times = any(isinstance(cell, str) and ":" in cell for cell in head)

    @cache
    def stamp_of(cell: Cell) -> series.Stamp:
        moment = rows.moment(cell)
        is_midnight = moment.clock is None and has_times  # Some spreadsheets write 00:00 as the date alone.
        return series.stamp_of(moment._replace(clock=timedelta()) if is_midnight else moment)

    def take(ppe: str, label: Label) -> None:
        stamp = rows.read("stamp", stamp_of)
        amount = rows.read("energy_kwh", lambda cell: energy_of(cell, label.unit or table.header.units["energy_kwh"]))
        complete = 100
        if rows.word("complete"):
            complete = int(rows.read("complete", lambda cell: numbers.number(unwrapped(cell), "%")) * 100 / full)
        if amount is not None and 0 < complete < 100:
            table.findings.note(
                table.problem(rows.number, rows.cells, _("An incomplete reading was taken as a gap."), name="complete")
            )
        if complete < 100 or label.missing:
            amount = None
        stamped = found[ppe, label.flow]
        if complete == 200:
            stamped.doubled.add(len(stamped.clocks))
        stamped.add(
            stamp, blocks.slot(amount, label.estimated), base + rows.number, parts.of(ppe, label.flow, label.zone)
        )

    rows.each(take)
    if not (found or parts.has_other_energy or table.findings.problems):
        raise Unreadable(_("The file holds no active energy drawn."))
    for (ppe, flow), stamped in found.items():
        if flow == Flow.BALANCED and (ppe, Flow.DRAWN) in found:
            continue
        resaved.check_times_kept(stamped)
        last_minutes = layout == "enea" and all(clock // MINUTE % 5 == 4 for clock in stamped.clocks)
        if last_minutes:
            for index, clock in enumerate(stamped.clocks):
                stamped.clocks[index] = clock - clock % MINUTE + MINUTE
        if layout != "enea":
            resaved.restore_midnights(stamped)
        periods = series.periods(
            stamped, ends=layout != "enea" or last_minutes, known_layout=True, by_row_order=layout == "enea"
        )
        series.collect(ppe, stamped, periods, parts.collector)


def _collect_daily_rows(table: Table, parts: Parts) -> None:
    rows = _Rows(table, parts)
    base = parts.collector.source(table.sheet.label)
    numbered = sorted(
        (int(match[1]), at)
        for at, title in enumerate(table.header.titles)
        if (match := re.fullmatch(r"[hq](\d{1,3})", words(title)))
    )
    count = 24 if len(numbered) <= 25 else 96
    if [number for number, _at in numbered[:count]] != list(range(1, count + 1)):
        raise Unreadable(_("This layout needs the columns H01 to H24. Map the columns instead."), "mapping")
    places = [at for _number, at in numbered]
    mark = table.mark_of(places)
    step = DAY // count
    energy_of = cache(lambda cell, unit: millionths(cell, unit, mark))
    days = 0

    def take(ppe: str, label: Label) -> None:
        nonlocal days
        day = rows.read("date", lambda cell: times.as_day(rows.moment(cell)))
        assert day is not None
        amounts = [None if label.missing else rows.read(at, lambda cell: energy_of(cell, label.unit)) for at in places]
        start = day_start(day)
        length = day_end(day) - start
        known = [each for each in amounts if each is not None]
        if length == DAY:
            readings = [(start + at * step, step, amounts[at]) for at in range(count)]
        elif len(known) < min(count, length // step):
            readings = [(start, length, None)]
        elif sum(known) >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        else:  # How the columns fall on a clock-change day is unknown.
            readings = [(start, length, sum(known))]
        part = parts.of(ppe, label.flow, label.zone)
        for first, duration, amount in readings:
            part.put(ppe, first, duration, blocks.slot(amount, label.estimated), base + rows.number)
        part.flush(only_if_full=True)
        days += 1

    rows.each(take)
    if not (days or parts.has_other_energy or table.findings.problems):
        raise Unreadable(_("The file holds no active energy drawn."))


def read(table: Table, layout: str, parts: Parts) -> None:
    if layout == "pge":
        _collect_daily_rows(table, parts)
    else:
        _collect_stamped(table, layout, parts)
