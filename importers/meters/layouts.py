"""The meter exports of Tauron, PGE and Enea. Only active energy drawn is kept, before balancing where given."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import series
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, millionths
from importers.tables.headers import SEARCHED_ROWS, Header, name_and_unit, titles_of, with_units_row
from importers.tables.table import Table
from models import reading_blocks as blocks
from models.errors import Problem
from models.rules.calendar import DAY, MINUTE, day_end, day_start
from models.text import words
from resources.i18n import _

T = TypeVar("T")

NAMES = {"tauron": "Tauron eLicznik", "tauron_business": "Tauron (biznes)", "pge": "PGE", "enea": "Enea eBOK"}
_DRAWN = "drawn"
_BALANCED = "balanced"
_OTHER = "other"
_COLUMNS = {
    "tauron_business": {
        "ppe": "nr punktu poboru energii",
        "flow": "rodzaj energii",
        "stamp": "data i godzina",
        "energy_kwh": "wartosc",
        "complete?": "kompletnosc",
    },
    "tauron": {"stamp": "data", "energy_kwh": "wartosc", "flow": "rodzaj", "status?": "status", "ppe?": "ppe"},
    "pge": {"ppe": "kodpp", "date": "dataodczytu", "flow": "kierunek", "energy_kwh": "[hq]0?1"},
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
        for layout, wanted in _COLUMNS.items():
            columns = {}
            for key, pattern in wanted.items():
                if places := [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]:
                    before_balancing = (at for at in places if " przed " in names[at])
                    columns[key.rstrip("?")] = next(before_balancing, places[0])
            if all(key in columns for key in wanted if not key.endswith("?")):
                unit = name_and_unit(titles[columns["energy_kwh"]]).unit
                units = {"energy_kwh": unit if unit in numbers.UNITS["kWh"] else ""}
                return layout, with_units_row(Header(index, titles, columns, units, rivals={}), sheet)
    return None


def _flow_and_unit(cell: Cell) -> tuple[str, str]:
    name, unit = name_and_unit(shown(unwrapped(cell)))
    if re.search("oddan|biern|generac|produkc", name):
        return _OTHER, ""
    if re.search("pobor|pobran", name):
        is_balanced = re.search("bilans|netto", name) and "przed" not in name
        return (_BALANCED if is_balanced else _DRAWN), unit
    if "bilans" in name:
        return _OTHER, ""
    raise Unreadable(_("This kind of energy is not known in this layout. Map the columns instead (--map)."), "mapping")


class _Rows:
    """Walks a layout's rows, and names the column of whatever cannot be read."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = table.header.columns
        self.number = 0
        self.column = 0
        self.cells: Sequence[Cell] = ()
        if "ppe" not in self.columns and not table.options.ppe:
            raise Unreadable(_("The file names no delivery point. Say whose readings these are (--ppe)."), "ppe")
        self.ppe_of = cache(lambda cell: values.ppe(unwrapped(cell)))
        self.flow_of = cache(_flow_and_unit)

    def read(self, column: str | int, parse: Callable[[Cell], T]) -> T:
        self.column = self.columns[column] if isinstance(column, str) else column
        return parse(self.cells[self.column])

    def word(self, column: str) -> str:
        return words(shown(self.cells[self.columns[column]])) if column in self.columns else ""

    def each(self, take: Callable[[str, str, str], None]) -> None:
        """Call `take` with the PPE, flow and unit of each row of energy drawn."""
        table = self.table
        for first, chunk in table.sheet.chunks_after(table.header.index):
            for self.number, raw in enumerate(chunk, first):
                if (cells := table.fitted(self.number, raw)) is None:
                    continue
                self.cells = cells
                try:
                    flow, unit = self.read("flow", self.flow_of) if "flow" in self.columns else (_DRAWN, "")
                    if flow != _OTHER:
                        ppe = self.read("ppe", self.ppe_of) if "ppe" in self.columns else table.options.ppe
                        take(ppe, flow, unit or table.header.units["energy_kwh"])
                except Unreadable as error:
                    if not table.is_filler(self.number, cells):
                        problem = table.problem(self.number, cells, str(error), question=error.question)
                        table.findings.refuse(
                            problem._replace(column=table.header.titles[self.column], value=shown(cells[self.column]))
                        )


def _preferred(found: dict[tuple[str, str], T], table: Table) -> Iterator[tuple[str, T]]:
    if not found and not table.findings.problems:
        raise Unreadable(_("The file holds no active energy drawn."))
    for (ppe, flow), readings in found.items():
        if flow == _DRAWN:
            yield ppe, readings
        elif (ppe, _DRAWN) not in found:
            table.findings.note(
                Problem(_("The file has only energy after balancing, so that was taken."), file=table.sheet.label)
            )
            yield ppe, readings


def _collect_stamped(table: Table, layout: str, collector: Collector) -> None:
    rows = _Rows(table)
    base = collector.source(table.sheet.label)
    mark = table.mark_of([rows.columns["energy_kwh"]])
    stamp_of = cache(lambda cell: series.stamp_of(times.written(unwrapped(cell))))
    energy_of = cache(lambda cell, unit: millionths(cell, unit, mark))
    found: dict[tuple[str, str], series.Series] = defaultdict(series.Series)

    def take(ppe: str, flow: str, unit: str) -> None:
        stamp = rows.read("stamp", stamp_of)
        amount = rows.read("energy_kwh", lambda cell: energy_of(cell, unit))
        status = rows.word("status")
        complete = 100
        if rows.word("complete"):
            complete = int(rows.read("complete", lambda cell: numbers.number(unwrapped(cell), "%")))
        if amount is not None and 0 < complete < 100:
            table.findings.note(
                table.problem(rows.number, rows.cells, _("An incomplete reading was taken as a gap."), name="complete")
            )
        if complete < 100 or re.search("brak|missing", status):
            amount = None
        stamped = found[ppe, flow]
        if complete == 200:
            stamped.doubled.add(len(stamped.clocks))
        estimated = bool(re.search("szac|estym|estim|prognoz", status))
        stamped.add(stamp, blocks.slot(amount, estimated), base + rows.number)

    rows.each(take)
    for ppe, stamped in _preferred(found, table):
        last_minutes = layout == "enea" and all(clock // MINUTE % 5 == 4 for clock in stamped.clocks)
        if last_minutes:
            for index, clock in enumerate(stamped.clocks):
                stamped.clocks[index] = clock - clock % MINUTE + MINUTE
        periods = series.periods(
            stamped, ends=layout != "enea" or last_minutes, known_layout=True, by_row_order=layout == "enea"
        )
        series.collect(ppe, stamped, periods, collector)


def _collect_daily_rows(table: Table, collector: Collector) -> None:
    rows = _Rows(table)
    base = collector.source(table.sheet.label)
    numbered = sorted(
        (int(match[1]), at)
        for at, title in enumerate(table.header.titles)
        if (match := re.fullmatch(r"[hq](\d{1,3})", words(title)))
    )
    count = 24 if len(numbered) <= 25 else 96
    if [number for number, _at in numbered[:count]] != list(range(1, count + 1)):
        raise Unreadable(_("This layout needs the columns H01 to H24. Map the columns instead (--map)."), "mapping")
    places = [at for _number, at in numbered]
    mark = table.mark_of(places)
    step = DAY // count
    energy_of = cache(lambda cell: millionths(cell, "", mark))
    found: dict[tuple[str, str], list[tuple[int, int, int, int]]] = defaultdict(list)

    def take(ppe: str, flow: str, _unit: str) -> None:
        day = rows.read("date", lambda cell: times.as_day(times.written(unwrapped(cell))))
        assert day is not None
        amounts = [rows.read(at, energy_of) for at in places]
        origin = base + rows.number
        start = day_start(day)
        length = day_end(day) - start
        known = [each for each in amounts if each is not None]
        if length == DAY:
            found[ppe, flow] += [(start + at * step, step, blocks.slot(amounts[at]), origin) for at in range(count)]
        elif len(known) >= min(count, length // step):  # How the columns fall on a clock-change day is unknown.
            if sum(known) >= TOO_MUCH_ENERGY:
                raise Unreadable(_("This number is too large."))
            found[ppe, flow].append((start, length, blocks.slot(sum(known)), origin))
        else:
            found[ppe, flow].append((start, length, blocks.GAP, origin))

    rows.each(take)
    for ppe, readings in _preferred(found, table):
        for start, length, packed, origin in readings:
            collector.put(ppe, start, length, packed, origin)


def read(table: Table, layout: str, collector: Collector) -> None:
    if layout == "pge":
        _collect_daily_rows(table, collector)
    else:
        _collect_stamped(table, layout, collector)
