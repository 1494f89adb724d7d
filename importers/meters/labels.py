"""What each row of a table of readings says: its energy, direction, zone, unit, multiplier and status."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from importers.cells import numbers
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.meters import columns, unread, wording
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, Parts, millionths
from importers.meters.columns import ENERGY
from importers.meters.unread import MeterTable, is_plain
from importers.meters.wording import WHOLE, Flow, Status
from importers.tables import stated
from importers.tables.table import Row
from models.errors import Problem
from models.rules.rounding import round_half_up
from models.text import fold
from presentation import formats
from resources.i18n import _

_KINDS = {"kwh": numbers.UNITS["kWh"], "kw": numbers.UNITS["kW"], "mwh": ("mwh",)}
"""The units that agree with each answer about the values."""


def is_power(unit: str) -> bool:
    return unit in numbers.UNITS["kW"]


class Scale:
    def __init__(self, table: MeterTable) -> None:
        self._table = table
        self.titles = stated.lines_above(table.sheet, table.header.first)
        self._said = said = stated.of_lines([*self.titles, *table.footers])
        answer = table.options.multiplier
        self._has_own_multiplier = "multiplier" in {*table.header.columns, *table.options.constants}
        self._multiplier = said.multiplier if answer == "apply" and not self._has_own_multiplier else None

    def unit(self, of_row: str, of_column: str) -> str:
        """The narrowest statement counts. The user's word stands above the file's only where the two disagree."""
        written, answer = of_column or self._said.unit, self._table.options.values
        return of_row or (answer if answer in _KINDS and written not in _KINDS[answer] else written)

    def ask(self, of_columns: list[str]) -> None:
        """About what the title and the header say of units and multipliers."""
        said, table, options = self._said, self._table, self._table.options
        is_told = all(of_columns) or "unit" in table.header.columns
        is_contradicted = said.unit and set(of_columns) - {"", said.unit}
        if (is_contradicted or ("unit" in said.unclear and not is_told)) and not options.values:
            table.ask(said.sources["unit"])
        if "multiplier" in said.unclear and not self._has_own_multiplier:
            table.ask(said.sources["multiplier"])
        if said.multiplier not in (None, 1) and not options.multiplier and not self._has_own_multiplier:
            factor = formats.number(said.multiplier or 0, 0)
            message = _("The multiplier is {factor}. Say whether the values hold it already.", factor=factor)
            table.findings.refuse(said.sources["multiplier"]._replace(message=message, question="multiplier"))
        titles = [Problem("", value=table.header.titles[at]) for at in table.header.places(ENERGY)]
        for line in () if options.values else (*titles, *self.titles):
            if wording.names_a_state(line.value) or (wording.names_power(line.value) and not (is_told or said.unit)):
                message = _("This may mean power or a meter's running total, not energy. Say what the values are.")
                table.refuse(message, "values", line.row, value=line.value)
                return

    def amount(self, cell: Cell, unit: str, mark: str, multiplier: Decimal | None = None) -> int | None:
        """Millionths of a kWh, or of a kW. `multiplier` is the row's own."""
        amount = millionths(cell, unit, mark, unit="kW" if is_power(unit) else "kWh")
        if amount and (multiplier := multiplier or self._multiplier):
            return min(int(round_half_up(amount * multiplier, 0)), TOO_MUCH_ENERGY)
        return amount


_MOST_REMEMBERED = 100_000


class Label(NamedTuple):
    flow: Flow
    zone: str | None
    """None in a table that has no zones."""
    unit: str = ""
    status: Status = Status.MEASURED


class EnergyColumn(NamedTuple):
    at: int
    unit: str
    zone: str | None


class _Stated(NamedTuple):
    flow: Flow
    text: str


_TIMES = ("start", "end", "stamp", "date", "start_clock", "end_clock", "stamp_clock")


class Amount(NamedTuple):
    part: Collector
    millionths: int | None
    is_power: bool


class DrawnRow(NamedTuple):
    """A row of energy drawn."""

    row: Row
    ppe: str
    label: Label
    estimated: bool


class Source:
    """A table of readings, with all that its title, its header and its rows' labels say of them."""

    def __init__(self, table: MeterTable, parts: Parts) -> None:
        header, known_layout = table.header, table.preview.layout not in ("", columns.HOURS_LAYOUT)
        self.table = table
        self.parts = parts
        self.base = parts.collector.source(table.sheet.label, table.ask_about_repeat)
        """With a row's number, it makes a reading's origin."""
        self.scale = Scale(table)
        self._asked: set[tuple[str, str]] = set()
        self._is_estimate = any(wording.is_estimate(line.value) for line in self.scale.titles)
        self._fields = {at: name for name in columns.LABELS for at in header.places(name)}
        self._has_flow = "flow" in header.columns or "flow" in table.options.constants
        self.places = list(self._fields)
        self._seen: dict[tuple[Cell, ...], Label] = {}
        zones = columns.zones_of(header, table.sheet)
        self.energy = [
            EnergyColumn(at, columns.unit_at(header, table.sheet, at), zone or (WHOLE if len(zones) > 1 else None))
            for at, zone in zones.items()
        ]
        self._is_disputed = False
        self._stated = _Stated(Flow.DRAWN, "") if known_layout else max(self._statements())
        lines = () if "zone" in header.columns or any(zones.values()) else self.scale.titles
        names = [table.sheet.name, *(line.value for line in lines if re.search(r"stref|zone|\bt\d", fold(line.value)))]
        self._sheet_zone = next(filter(None, map(wording.zone, filter(wording.is_of_energy, names))), None)
        self._is_known_layout = known_layout
        titles = (header.titles[at] for name, at in header.columns.items() if name in _TIMES)
        zone = next((zone for title in titles for zone in stated.zones(fold(title)) if zone), table.stated.zone)
        self.offset = table.stated._replace(zone=zone).offset(table.options)
        """A meter may keep winter time or UTC all the year, and say so in a header or the title."""

    def _statements(self) -> Iterator[_Stated]:
        """What the header, the title and the sheet's name say of every row."""
        header, sheet = self.table.header, self.table.sheet
        titles = columns.full_titles(header, sheet)
        title = titles[self.energy[0].at]
        unit = header.units.get(ENERGY, "")
        yield _Stated(wording.flow(f"{title} {unit}") or Flow.DRAWN, title)
        others = (titles[at] for at in header.unused if wording.is_of_energy(titles[at]))
        if self._has_flow or (wording.flow(title) and Flow.OTHER in map(wording.flow, others)):
            return  # The table tells the directions apart by itself.
        above = [shown(cell) for row in sheet.head[: header.index] for cell in row if cell]
        for texts in (above, [sheet.name]):
            statements = [_Stated(flow, text) for text in texts if (flow := wording.stated_flow(text))]
            flows = {said.flow for said in statements}
            if {Flow.DRAWN, Flow.OTHER} <= flows and not wording.flow(title):
                self._is_disputed = True
            elif statements:
                yield min(statements) if Flow.DRAWN in flows else max(statements)

    def is_worth_reading(self) -> bool:
        """False for a table of other energy, and for one that leaves a question open."""
        table = self.table
        if self._stated.flow == Flow.OTHER:
            self.parts.has_other_energy = True
            table.note(_("This table was left out: it is not of active energy drawn."), value=self._stated.text)
            return False
        if "ppe" not in table.header.columns and not table.options.ppe:
            raise Unreadable(_("The file names no delivery point. Say whose readings these are."), "ppe")
        before = len(table.findings.problems)
        self.scale.ask([column.unit for column in self.energy])
        if self._is_disputed:
            message = _(
                "The title names both energy drawn and other energy. If this is energy drawn, give “Kierunek” "
                "the value “pobór”."
            )
            table.findings.refuse(Problem(message, "flow", table.sheet.label, question="mapping"))
        unread.ask_above_rows(table, self.scale.titles)
        return len(table.findings.problems) == before

    def _status(self, title: str, text: str, number: int) -> Status:
        table = self.table
        known, counts = wording.status(text), table.options.does_count(title, text)
        if counts is not None:
            return min(known or Status.MEASURED, Status.ESTIMATED) if counts else Status.MISSING
        if known or (len(text) > 3 and is_plain(text) and not text.istitle()):
            return known or Status.MEASURED
        if (title, text) not in self._asked:
            self._asked.add((title, text))
            message = _("This status is not known. Say whether such readings count; if not, they are gaps.")
            problem = Problem(message, file=table.sheet.label, row=number, column=title, value=text)
            table.findings.refuse(problem._replace(question="counts", choices=(text,)))
        return Status.MISSING

    def _with_cell(self, label: Label, field: str, text: str, title: str, number: int) -> Label:
        if field == "status":
            return label._replace(status=max(label.status, self._status(title, text, number)))
        if field == "unit":
            unit = numbers.unit_key(text.strip("[]"))
            return label._replace(flow=Flow.OTHER) if "var" in unit else label._replace(unit=unit or label.unit)
        zone = wording.zone(text)
        if field == "zone":
            zone = wording.zone_in_cell(text)
            label = label._replace(flow=max(label.flow, wording.stated_flow(text) or Flow.DRAWN))
            if label.flow == Flow.BALANCED and wording.zone(text) is None and zone == fold(text):
                zone = WHOLE
        elif flow := wording.flow(text):
            label = label._replace(flow=max(label.flow, flow), unit=columns.unit_of(text) or label.unit)
        elif not (wording.is_of_energy(text) and (zone is not None or re.search("energ|wh", fold(text)))):
            message = _("This kind of energy is not known. Write “pobór” or “oddanie”, or leave the column out.")
            raise Unreadable(message, "mapping")
        return label if zone is None else label._replace(zone=f"{label.zone or ''} {zone}".strip())

    def _label(self, number: int, cells: Sequence[Cell]) -> Label | None:
        """None for a row of other energy, a filler, and a row whose problem was recorded."""
        key = tuple(cells[at] for at in self.places)
        if (label := self._seen.get(key) or self._read(number, cells)) is None:
            return None
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen[key] = label
        if label.flow != Flow.OTHER:
            return label
        self.parts.has_other_energy = True
        if not self._is_known_layout:
            self.table.note(_("Rows of energy fed in, reactive energy or a balance were left out."))
        return None

    def _read(self, number: int, cells: Sequence[Cell]) -> Label | None:
        table = self.table
        label = Label(
            self._stated.flow, self._sheet_zone, status=Status.ESTIMATED if self._is_estimate else Status.MEASURED
        )
        for field, text in table.options.constants.items():
            if field in columns.LABELS and field not in table.header.columns:
                label = self._with_cell(label, field, text, field, number)
        for at, field in self._fields.items():
            text = shown(unwrapped(cells[at]))
            try:
                label = self._with_cell(label, field, text, table.header.titles[at], number)
            except Unreadable as error:
                table.refuse_cell(number, cells, at, error)
                return None
        return label

    def entry(self, number: int, raw: Sequence[Cell]) -> DrawnRow | None:
        """None for a row of other energy, a filler, and a row whose problems were recorded."""
        table = self.table
        if table.is_caption(raw) and table.is_filler(number, raw):
            return None
        cells = raw if len(raw) == table.width else table.fitted(number, raw)
        if not (cells and (label := self._label(number, cells)) and (row := table.parse(number, cells))):
            return None
        if row.values.get("multiplier") == 0:
            row.refuse(_("It must be more than zero."), "multiplier")
            return None
        return DrawnRow(row, row.values["ppe"], label, row.values.get("estimated") or label.status == Status.ESTIMATED)

    def amounts(self, entry: DrawnRow) -> Iterator[Amount]:
        """One for each column of energy, but for those whose problem was recorded."""
        row, ppe, label, _estimated = entry
        for column in self.energy:
            cell = "" if label.status == Status.MISSING else row.cells[column.at]
            unit = self.scale.unit(label.unit, column.unit)
            zone = label.zone if column.zone is None else f"{label.zone or ''} {column.zone}".strip()
            if column.zone is not None:
                self.parts.may_be_unused(ppe, zone or WHOLE)
            try:
                amount = self.scale.amount(cell, unit, self.table.mark, row.values.get("multiplier"))
            except Unreadable as error:
                self.table.refuse_cell(row.number, row.cells, column.at, error, ENERGY)
            else:
                yield Amount(self.parts.of(ppe, label.flow, zone), amount, is_power(unit))
