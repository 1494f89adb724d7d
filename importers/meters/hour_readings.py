"""Readings with a day to a row and hours as columns."""

import re
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from importers.cells import numbers, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import hour_columns, hour_titles, series, wording
from importers.meters.collector import TOO_MUCH_ENERGY, millionths
from importers.meters.hour_columns import DayRow, DayTable, Meaning
from importers.meters.parts import Parts
from importers.meters.wording import Flow
from importers.tables.findings import Findings
from importers.tables.headers import Header
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs.file_questions import Options
from models.rules.calendar import day_end, day_start
from models.text import fold, words
from resources.i18n import _

LAYOUT = "hours"
_PPE = re.compile(r"(?<!\d)590\d{15}(?!\d)")
_UNIT = re.compile(r"(?:[\[(]|\bw |jednostka:? )([kmg]?wh|[km]w)\b|\b([kmg]wh)\b")
_ESTIMATED = re.compile(r"szac|estym|estim|prognoz")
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


class _Series(NamedTuple):
    ppe: str
    flow: Flow
    zone: str | None


def recognise(sheet: Sheet) -> tuple[str, Header] | None:
    index = hour_columns.header_index(sheet)
    if index is None:
        return None
    table = DayTable(sheet, index, _MEANINGS, options=Options(), findings=Findings())  # `read` asks the questions.
    return LAYOUT, Header(index, table.titles, table.columns, units={}, rivals={})


def _flow(cell: Cell) -> Flow:
    text = shown(unwrapped(cell))
    if (flow := wording.flow(text)) is None and not wording.is_of_energy(text):
        raise Unreadable(
            _("This kind of energy is not known. Write “pobór” or “oddanie”, or leave the column out."),
            "mapping",
        )
    return flow or Flow.DRAWN


def _unit_in(text: str) -> str:
    found = _UNIT.search(fold(text))
    return (found[1] or found[2]) if found else ""


def _stated_flow(table: DayTable) -> Flow:
    """What the user, the title or the sheet's name says of every row."""
    if "flow" in table.columns:
        return Flow.DRAWN
    if given := table.options.constants.get("flow"):
        return _flow(given)
    titled = {wording.stated_flow(text) for text in table.titles_above} - {None}
    named = wording.stated_flow(table.sheet.name)
    if Flow.OTHER in titled and len(titled) > 1:
        message = _(
            "The title names both energy drawn and other energy. If this is energy drawn, give “Kierunek” "
            "the value “pobór”."
        )
        raise Unreadable(message, "mapping")
    if not titled and not named and wording.may_be_fed_in(table.sheet.name) and not table.options.sheet:
        raise Unreadable(_("This sheet may hold energy fed in. Name the sheet to read."), "sheet")
    return max(max(filter(None, titled), default=Flow.DRAWN), named or Flow.DRAWN)


class _Reader:
    def __init__(self, table: DayTable, parts: Parts, flow: Flow) -> None:
        self._table = table
        self._parts = parts
        self._flow = flow
        self._base = parts.collector.source(table.sheet.label)
        name = table.sheet.name
        self._about = " ".join((name, *table.titles_above))
        self._unit = table.options.values or table.hours.unit or _unit_in(self._about)
        self._zone = (wording.zone(name) or None) if wording.is_of_energy(name) else None
        self._ppe = "" if "ppe" in table.columns else self._only_ppe()
        self._ppe_of = cache(lambda cell: values.ppe(unwrapped(cell)))
        self._flow_of = cache(_flow)
        self._energy = lru_cache(maxsize=100_000)(self._parse_energy)
        self._unread: dict[tuple[_Series, date], tuple[str, ...]] = {}

    def _only_ppe(self) -> str:
        given = self._table.options.ppe
        named = set(_PPE.findall(self._about))
        if given and named and given not in named:
            raise Unreadable(_("This sheet names another delivery point: {ppe}.", ppe=min(named)), "ppe")
        if not given and len(named) != 1:
            raise Unreadable(_("The file names no delivery point. Say whose readings these are."), "ppe")
        return given or named.pop()

    def _parse_energy(self, cell: Cell, unit: str, step: int) -> int | None:
        is_power = unit in numbers.UNITS["kW"]
        amount = millionths(cell, unit, self._table.mark, unit="kW" if is_power else "kWh")
        return series.energy_of_power(amount, step) if is_power and amount else amount

    def _zone_of(self, row: DayRow) -> str | None:
        if "zone" not in self._table.columns:
            return wording.zone(self._table.text(row, "flow")) or self._zone
        return wording.zone_in_cell(self._table.text(row, "zone"))

    def _series(self, row: DayRow) -> _Series | None:
        """None for a row that is not of energy drawn, or whose problem was recorded."""
        table = self._table
        flows = table.read(row, [table.columns["flow"]], self._flow_of) if "flow" in table.columns else [self._flow]
        if flows is None:
            return None
        flow = max(flows[0], wording.stated_flow(table.text(row, "zone")) or Flow.DRAWN)
        if flow == Flow.OTHER or "var" in table.text(row, "unit").lower():
            if not self._parts.has_other_energy:
                message = _("Rows of energy fed in, reactive energy or a balance were left out.")
                table.findings.note(Problem(message, file=table.sheet.label, row=row.number))
            self._parts.has_other_energy = True
            return None
        codes = [self._ppe] if self._ppe else table.read(row, [table.columns["ppe"]], self._ppe_of)
        return _Series(codes[0], flow, self._zone_of(row)) if codes else None

    def _amounts(self, row: DayRow, is_zone: bool) -> list[int | None] | None:
        table = self._table
        hours = table.hours
        unit = numbers.unit_key(table.text(row, "unit").strip("[]")) or _unit_in(table.text(row, "flow")) or self._unit
        found = table.read(row, hours.columns, lambda cell: self._energy(cell, unit, hours.step))
        if found is None:
            return None
        amounts = hour_titles.in_time_order(hours, row.day, found)
        if day_end(row.day) - day_start(row.day) <= len(hours.usual) * hours.step or hours.repeated_at is not None:
            return amounts
        message = _("No column is marked as autumn's repeated hour (2a), so this day was kept as one daily total.")
        table.findings.note(Problem(message, file=table.sheet.label, row=row.number))
        total = sum(filter(None, amounts))
        if total >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        return [total if is_zone or None not in amounts[: len(hours.usual)] else None]

    def _is_told_apart(self, whose: _Series, row: DayRow) -> bool:
        """Whether a column that was left out is all that differs from an earlier row of this day. If so, asks."""
        table = self._table
        texts = tuple(shown(row.cells[at]) for at in table.unknown)
        earlier = self._unread.setdefault((whose, row.day), texts) if texts else ()
        for at, one, other in zip(table.unknown, earlier, texts, strict=True):
            if one != other:
                table.ask_about(at, row.number, other)
                return True
        return False

    def _put(self, whose: _Series, row: DayRow, amounts: list[int | None]) -> None:
        status = words(self._table.text(row, "status"))
        estimated = bool(_ESTIMATED.search(status)) or words(self._table.text(row, "estimated")) in (
            "tak",
            "t",
            "yes",
            "1",
            "x",
        )
        is_missing = re.search(r"^brak$|brak(uj| (dan|odcz|pomi|wart))|missing", status)
        collector = self._parts.of(*whose)
        start = day_start(row.day)
        step = (day_end(row.day) - start) // len(amounts)
        for index, amount in enumerate(amounts):
            packed = blocks.slot(None if is_missing else amount, estimated)
            collector.put(whose.ppe, start + index * step, step, packed, self._base + row.number)
        collector.flush(only_if_full=True)

    def read(self) -> None:
        table = self._table
        for row in table.rows():
            if (whose := self._series(row)) is None:
                continue
            if self._is_told_apart(whose, row):
                return
            try:
                if (amounts := self._amounts(row, is_zone=bool(whose.zone))) is not None:
                    self._put(whose, row, amounts)
            except Unreadable as error:
                table.refuse(row.number, row.cells, error, table.columns["date"])


def read(sheet: Sheet, index: int, options: Options, parts: Parts) -> None:
    """`index` is the header's place in the sheet's head."""
    findings = parts.collector.findings
    if options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    table = DayTable(sheet, index, _MEANINGS, options=options, findings=findings)
    if not table.is_understood:
        return
    try:
        if (flow := _stated_flow(table)) == Flow.OTHER:
            parts.has_other_energy = True
            findings.note(Problem(_("This table was left out: it is not of active energy drawn."), file=sheet.label))
        else:
            _Reader(table, parts, flow).read()
    except Unreadable as error:
        field = "flow" if error.question == "mapping" else ""
        findings.refuse(Problem(str(error), field, sheet.label, value=sheet.name, question=error.question))
