"""Readings in a table of no known layout, row by row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from importers.cells.cell import Cell, Unreadable
from importers.cells.times import Written
from importers.meters import columns
from importers.meters.collector import Collector
from importers.meters.labels import Label, Labels
from importers.meters.parts import Parts
from importers.meters.scale import is_power
from importers.tables import stated
from importers.tables.table import Row, Table
from models.inputs.datasets.consumption import CONSUMPTION
from models.text import fold
from resources.i18n import _

_TIMES = ("start", "end", "stamp", "date", "start_clock", "end_clock", "stamp_clock")


class Amount(NamedTuple):
    part: Collector
    millionths: int | None
    is_power: bool


class Entry(NamedTuple):
    """A row of energy drawn."""

    row: Row
    ppe: str
    label: Label
    estimated: bool


class AnyTable:
    """Energy is read apart from other fields, since an empty cell is a gap and its unit may be the user's answer."""

    def __init__(self, full: Table, parts: Parts, *, known_layout: bool) -> None:
        fields = tuple(each for each in CONSUMPTION.fields if each.name not in (columns.ENERGY, *columns.LABELS))
        constants = {each.name: text for each in fields if (text := full.options.constants.get(each.name))}
        self.table = Table(
            dataset=replace(full.dataset, fields=fields),
            sheet=full.sheet,
            header=full.header,
            options=replace(full.options, constants=constants),
            findings=full.findings,
        )
        self.table.spare = full.spare
        self.parts = parts
        self.labels = Labels(full, parts, known_layout=known_layout)
        self.mark = full.mark_of([each.at for each in self.labels.energy])
        titles = (full.header.titles[at] for name, at in full.header.columns.items() if name in _TIMES)
        zone = next((zone for title in titles for zone in stated.zones(fold(title)) if zone), full.stated.zone)
        self._offset = full.stated._replace(zone=zone).offset(full.options)

    def in_its_zone(self, moment: Written) -> Written:
        """A meter may keep winter time or UTC all the year, and say so in a header or the title."""
        return moment._replace(offset=self._offset) if moment.offset is None else moment

    def is_worth_reading(self) -> bool:
        """False for a table of other energy, and for one that leaves a question open."""
        if not self.labels.is_worth_reading():
            return False
        table = self.table
        places = list(columns.possible_zones(table.header, table.sheet, table.options.mapping))
        for at in places:
            message = _(
                "This column may be another tariff zone. Map each zone as “{name}”, or leave it out.",
                name=CONSUMPTION.by_name[columns.ENERGY].header,
            )
            self.labels.ask(message, table.header.titles[at], "mapping")
        return not places

    def entry(self, number: int, raw: Sequence[Cell]) -> Entry | None:
        """None for a row of other energy, a filler, and a row whose problems were recorded."""
        table = self.table
        cells = raw if len(raw) == table.width else table.fitted(number, raw)
        if (
            cells is None
            or (label := self.labels.of(number, cells)) is None
            or (row := table.parse(number, cells)) is None
        ):
            return None
        if row.values.get("multiplier") == 0:
            row.refuse(_("It must be more than zero."), "multiplier")
            return None
        return Entry(
            row, row.values.get("ppe", table.options.ppe), label, row.values.get("estimated") or label.estimated
        )

    def amounts(self, entry: Entry) -> Iterator[Amount]:
        """One for each column of energy, but for those whose problem was recorded."""
        row, ppe, label, _estimated = entry
        for column in self.labels.energy:
            cell = "" if label.missing else row.cells[column.at]
            unit = self.labels.scale.unit(label.unit, column.unit)
            try:
                amount = self.labels.scale.amount(cell, unit, self.mark, row.values.get("multiplier"))
            except Unreadable as error:
                self.table.refuse_cell(row.number, row.cells, column.at, error, columns.ENERGY)
            else:
                yield Amount(
                    self.parts.of(ppe, label.flow, self.labels.zone(ppe, label, column)), amount, is_power(unit)
                )
