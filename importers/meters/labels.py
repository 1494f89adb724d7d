"""What each row of a table of readings says of itself: its direction, zone, unit and status."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from importers.cells import numbers
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.meters import columns, wording
from importers.meters.columns import ENERGY
from importers.meters.parts import Parts
from importers.meters.scale import Scale
from importers.meters.wording import WHOLE, Flow, Status
from importers.tables import stated
from importers.tables.table import Table
from models.errors import Problem
from models.text import fold, words
from resources.i18n import _

_MOST_REMEMBERED = 100_000


class Label(NamedTuple):
    flow: Flow
    zone: str | None
    """None in a table that has no zones."""
    unit: str = ""
    status: Status = Status.MEASURED

    @property
    def estimated(self) -> bool:
        return self.status == Status.ESTIMATED

    @property
    def missing(self) -> bool:
        return self.status == Status.MISSING


class EnergyColumn(NamedTuple):
    at: int
    unit: str
    zone: str | None


class _Stated(NamedTuple):
    flow: Flow
    text: str


class Labels:
    def __init__(self, table: Table, parts: Parts, *, known_layout: bool = False) -> None:
        header = table.header
        self._table = table
        self._parts = parts
        self.scale = Scale(table)
        self._asked: set[tuple[str, str]] = set()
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
        lines = () if "zone" in header.columns or any(zones.values()) else stated.lines_above(table.sheet, header.first)
        names = [table.sheet.name, *(line.value for line in lines if re.search(r"stref|zone|\bt\d", fold(line.value)))]
        self._sheet_zone = next(filter(None, map(wording.zone, filter(wording.is_of_energy, names))), None)
        self._has_noted = known_layout

    def _statements(self) -> Iterator[_Stated]:
        """What the header, the title and the sheet's name say of every row."""
        header, sheet = self._table.header, self._table.sheet
        titles = columns.full_titles(header, sheet)
        title = titles[self.energy[0].at]
        unit = header.units.get(ENERGY, "")
        yield _Stated(wording.flow(f"{title} {unit}") or Flow.DRAWN, title)
        others = (titles[at] for at in header.unused if wording.is_of_energy(titles[at]))
        if self._has_flow or (wording.flow(title) and Flow.OTHER in map(wording.flow, others)):
            return  # The table tells the directions apart by itself.
        above = [shown(cell) for row in sheet.head[: header.index] for cell in row if cell]
        for texts in (above, [sheet.name]):
            found = [_Stated(flow, text) for text in texts if (flow := wording.stated_flow(text))]
            flows = {each.flow for each in found}
            if {Flow.DRAWN, Flow.OTHER} <= flows and not wording.flow(title):
                self._is_disputed = True
            elif found:
                yield min(found) if Flow.DRAWN in flows else max(found)

    def ask(self, message: str, column: str, question: str, field: str = "") -> None:
        table = self._table
        row = table.sheet.first_row + table.header.index
        table.findings.refuse(
            Problem(message, field, file=table.sheet.label, row=row, column=column, question=question)
        )

    def is_worth_reading(self) -> bool:
        """False for a table of other energy, and for one that leaves a question open."""
        table = self._table
        if self._stated.flow == Flow.OTHER:
            self._parts.has_other_energy = True
            message = _("This table was left out: it is not of active energy drawn.")
            table.findings.note(Problem(message, file=table.sheet.label, value=self._stated.text))
            return False
        if "ppe" not in table.header.columns and not table.options.ppe:
            raise Unreadable(_("The file names no delivery point. Say whose readings these are."), "ppe")
        before = len(table.findings.problems)
        says_drawn = self._has_flow or wording.flow(self._stated.text)
        if wording.may_be_fed_in(table.sheet.name) and not says_drawn and not table.options.sheet:
            self.ask(_("This sheet may hold energy fed in. Name the sheet to read."), "", "sheet")
        if self._is_disputed:
            message = _(
                "The title names both energy drawn and other energy. If this is energy drawn, give “Kierunek” "
                "the value “pobór”."
            )
            self.ask(message, "", "mapping", "flow")
        table.findings.problems += self.scale.questions([column.unit for column in self.energy])
        return len(table.findings.problems) == before

    def _status(self, title: str, text: str, number: int) -> Status:
        """A word that is not known is asked about, unless it stands among remarks."""
        table = self._table
        known, counts = wording.status(text), table.options.does_count(title, text)
        if counts is not None:
            return min(known or Status.MEASURED, Status.ESTIMATED) if counts else Status.MISSING
        if known or columns.DESCRIPTION.search(words(title)):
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
        elif not wording.is_neutral(text):
            message = _("This kind of energy is not known. Write “pobór” or “oddanie”, or leave the column out.")
            raise Unreadable(message, "mapping")
        return label if zone is None else label._replace(zone=f"{label.zone or ''} {zone}".strip())

    def of(self, number: int, cells: Sequence[Cell]) -> Label | None:
        """None for a row of other energy, a filler, and a row whose problem was recorded."""
        key = tuple(cells[at] for at in self.places)
        label = self._seen.get(key) or self._read(number, cells)
        if label is None:
            return None
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen[key] = label
        if label.flow != Flow.OTHER:
            return label
        self._parts.has_other_energy = True
        if not self._has_noted:
            self._has_noted = True
            message = _("Rows of energy fed in, reactive energy or a balance were left out.")
            self._table.findings.note(Problem(message, file=self._table.sheet.label, row=number))
        return None

    def _read(self, number: int, cells: Sequence[Cell]) -> Label | None:
        table = self._table
        label = Label(self._stated.flow, self._sheet_zone)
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

    def zone(self, ppe: str, label: Label, column: EnergyColumn) -> str | None:
        if column.zone is None:
            return label.zone
        zone = f"{label.zone or ''} {column.zone}".strip()
        self._parts.may_be_unused(ppe, zone)
        return zone
