"""Readings with a day to a row and hours as columns."""

import re
from datetime import date
from functools import cache, lru_cache

from importers.cells import values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import columns, hour_blocks, hour_columns, hour_titles, resaved, series, wording
from importers.meters.collector import TOO_MUCH_ENERGY
from importers.meters.columns import ENERGY
from importers.meters.hour_columns import DayRow, DayTable, Meaning
from importers.meters.labels import Label, Labels
from importers.meters.parts import Parts
from importers.meters.scale import is_power
from importers.tables import stated
from importers.tables.findings import Findings
from importers.tables.headers import Header
from importers.tables.table import Table
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs.file_questions import Options
from models.rules.calendar import day_end, day_start
from models.text import fold, words
from resources.i18n import _

LAYOUTS = ("hours", "pge")
_PPE = re.compile(r"(?<!\d)590\d{15}(?!\d)")
_MEANINGS = {
    "ppe": Meaning(r"((nr|numer|kod) )?(ppe|punktu? poboru( energii)?)|kod ?ppe?", _PPE.search),
    "flow": Meaning(
        r"kierunek.*|direction|(rodzaj|typ) energii|(kod )?obis",
        lambda text: wording.is_of_energy(text) and wording.flow(text),
    ),
    "zone": Meaning(
        r"((nr|numer|nazwa|kod) )?stref[ay].*|(tariff )?zone",
        lambda text: wording.is_of_energy(text) and wording.zone(text) is not None,
    ),
    "unit": Meaning(
        r"jednostka( miary)?|j ?m|unit", lambda text: re.fullmatch(r"[kmg]?wh|[km]w|[km]varh", words(text))
    ),
    "status": Meaning(r"status.*|jakosc.*|(rodzaj|typ) odczytu", lambda text: re.search("szac|rzeczyw", words(text))),
    "estimated": Meaning(r"szacowan[ae]|szacunek|estimated"),
}


def recognise(sheet: Sheet, options: Options) -> tuple[str, Header] | None:
    index = hour_columns.header_index(sheet)
    if index is None:
        return None
    hour_blocks.join(sheet, index)
    table = DayTable(sheet, index, _MEANINGS, options=options, findings=Findings())  # `read` asks the questions.
    first = min(table.hours.usual, default=0)
    return "hours", Header(index, table.titles, {**table.columns, ENERGY: first}, units={}, rivals={})


class _Reader:
    def __init__(self, days: DayTable, table: Table, labels: Labels, parts: Parts, is_pge: bool) -> None:
        self._days = days
        self._labels = labels
        self._parts = parts
        self._is_pge = is_pge
        self._ppe = table.options.ppe
        self._base = parts.collector.source(table.sheet.label)
        self._ppe_of = cache(lambda cell: values.ppe(unwrapped(cell)))
        self._energy = lru_cache(maxsize=100_000)(self._parse_energy)
        self._unread: dict[tuple[object, date], tuple[str, ...]] = {}

    def _parse_energy(self, cell: Cell, unit: str, step: int) -> int | None:
        amount = self._labels.scale.amount(cell, unit, self._days.mark)
        return series.energy_of_power(amount, step) if is_power(unit) and amount else amount

    def _amounts(self, row: DayRow, label: Label) -> list[int | None] | None:
        """A day whose columns cannot be placed in time is kept as one total. How PGE places them is unknown."""
        days, hours = self._days, self._days.hours
        unit = self._labels.scale.unit(label.unit, hours.unit)
        found = days.read(
            row, hours.columns, lambda cell: None if label.missing else self._energy(cell, unit, hours.step)
        )
        if found is None:
            return None
        count = (day_end(row.day) - day_start(row.day)) // hours.step
        is_unmarked = count > len(hours.usual) and hours.repeated_at is None
        if not is_unmarked and not (self._is_pge and count != len(hours.usual)):
            return hour_titles.in_time_order(hours, row.day, found)
        if not self._is_pge:
            message = _("No column is marked as autumn's repeated hour (2a), so this day was kept as one daily total.")
            days.findings.note(Problem(message, file=days.sheet.label, row=row.number))
        known = [amount for amount in found if amount is not None]
        if sum(known) >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        return [sum(known) if (label.zone and known) or len(known) >= min(count, len(hours.usual)) else None]

    def _is_told_apart(self, whose: object, row: DayRow) -> bool:
        """Whether a column that was left out is all that differs from an earlier row of this day. If so, asks."""
        texts = tuple(shown(row.cells[at]) for at in self._days.unknown)
        earlier = self._unread.setdefault((whose, row.day), texts) if texts else ()
        for at, one, other in zip(self._days.unknown, earlier, texts, strict=True):
            if one != other:
                self._days.ask_about(at, row.number, other)
                return True
        return False

    def _put(self, ppe: str, label: Label, row: DayRow, amounts: list[int | None]) -> None:
        estimated = label.estimated or words(self._days.text(row, "estimated")) in ("tak", "t", "yes", "1", "x")
        collector = self._parts.of(ppe, label.flow, label.zone)
        start = day_start(row.day)
        step = (day_end(row.day) - start) // len(amounts)
        for index, amount in enumerate(amounts):
            collector.put(ppe, start + index * step, step, blocks.slot(amount, estimated), self._base + row.number)
        collector.flush(only_if_full=True)

    def read(self) -> None:
        days = self._days
        for row in days.rows():
            if (label := self._labels.of(row.number, row.cells)) is None:
                continue
            codes = days.read(row, [days.columns["ppe"]], self._ppe_of) if "ppe" in days.columns else [self._ppe]
            if codes is None:
                continue
            if self._is_told_apart((codes[0], label.flow, label.zone), row):
                return
            try:
                if (amounts := self._amounts(row, label)) is not None:
                    self._put(codes[0], label, row, amounts)
            except Unreadable as error:
                days.refuse(row.number, row.cells, error, days.columns["date"])


def read(table: Table, parts: Parts, *, is_pge: bool) -> None:
    sheet, options = table.sheet, table.options
    if options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    days = DayTable(sheet, table.header.first, _MEANINGS, options=options, findings=table.findings)
    labels = Labels(table, parts, known_layout=is_pge)
    if not days.is_understood or not labels.is_worth_reading():
        return
    title = days.titles[days.columns["date"]]
    if table.stated.offset(options) is not None or set(stated.zones(fold(title))) - {"local"}:
        line = table.stated.sources.get("zone", Problem("", file=sheet.label, value=title))
        message = _("Hours as columns are read in Warsaw time only. Give each reading its own row and time.")
        if not options.is_harmless(line.value):
            table.findings.refuse(line._replace(message=message, question="harmless"))
    if is_pge:
        resaved.check_day_first(columns.sample(sheet, table.header, days.columns["date"]), known_layout=True)
    _Reader(days, table, labels, parts, is_pge).read()
