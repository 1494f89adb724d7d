"""What a table's figures are in: their unit and multiplier, from a row, a header, the title or the user."""

import re
from collections.abc import Iterator
from decimal import Decimal

from importers.cells import numbers
from importers.cells.cell import Cell
from importers.meters import wording
from importers.meters.collector import TOO_MUCH_ENERGY, millionths
from importers.meters.columns import ENERGY
from importers.tables import stated
from importers.tables.table import Table
from models.errors import Problem
from models.rules.rounding import round_half_up
from models.text import fold, words
from resources.i18n import _

_KINDS = {"kwh": numbers.UNITS["kWh"], "kw": numbers.UNITS["kW"], "mwh": ("mwh",)}
"""The units that agree with each answer about the values."""
_HARMLESS = re.compile(
    r"\b(in|[km]? ?wh?|kvar|(kilo|mega)?wat\w*|(15|30|60) ?min|1 ?h|sredni\w*|moc|mean|avg|average|power)\b"
)
_NOT_USE = re.compile(r"prognoz|forecast|^(jednostka( miary)?|unit)\W+(?![kmg]?w|kvar)\S{1,5}$")
"""A title line that speaks of a forecast, or of a unit that is not known."""


def is_power(unit: str) -> bool:
    return unit in numbers.UNITS["kW"]


class Scale:
    def __init__(self, table: Table) -> None:
        self._table = table
        said, answer = table.stated, table.options.multiplier
        self._has_own_multiplier = "multiplier" in {*table.header.columns, *table.options.constants}
        self._multiplier = said.multiplier if answer == "apply" and not self._has_own_multiplier else None

    def unit(self, of_row: str, of_column: str) -> str:
        """The narrowest statement counts. The user's word stands above the file's only where the two disagree."""
        written, answer = of_column or self._table.stated.unit, self._table.options.values
        return of_row or (answer if answer in _KINDS and written not in _KINDS[answer] else written)

    def _in_header(self) -> Iterator[Problem]:
        """Outside brackets, an unknown word claims no column. The user's word on a column covers all of its title."""
        table = self._table
        mapped = set(map(words, table.options.mapping))
        for title in (table.header.titles[at] for at in table.header.places(ENERGY)):
            for text in () if words(title) in mapped else re.findall(r"[\[(]([^\])]*)", title):
                rest = _HARMLESS.sub("", words(text))
                if rest.strip() and not wording.is_of_energy(rest) and not wording.names_a_state(rest):
                    row = table.sheet.first_row + table.header.index
                    yield stated.not_understood(Problem("", ENERGY, table.sheet.label, row, title, text), "harmless")

    def questions(self, of_columns: list[str]) -> list[Problem]:
        """About what the title and the header say of units and multipliers."""
        said, options = self._table.stated, self._table.options
        asked = list(self._in_header())
        is_told = all(of_columns) or "unit" in self._table.header.columns
        is_contradicted = said.unit and set(of_columns) - {"", said.unit}
        if (is_contradicted or ("unit" in said.unclear and not is_told)) and not options.values:
            asked.append(said.question("unit", "harmless"))
        if "multiplier" in said.unclear and not self._has_own_multiplier:
            asked.append(said.question("multiplier", "harmless"))
        lines = stated.lines_above(self._table.sheet, self._table.header.first)
        asked += [stated.not_understood(line, "harmless") for line in lines if _NOT_USE.search(fold(line.value))]
        asked = [problem for problem in asked if not options.is_harmless(problem.value)]
        if said.multiplier not in (None, 1) and not options.multiplier and not self._has_own_multiplier:
            message = _("Say whether the values hold this multiplier already.")
            asked.append(said.sources["multiplier"]._replace(message=message, question="multiplier"))
        header = self._table.header
        titles = [Problem("", file=self._table.sheet.label, value=header.titles[at]) for at in header.places(ENERGY)]
        for place in () if options.values else (*titles, *lines):
            if wording.names_a_state(place.value) or (wording.names_power(place.value) and not (is_told or said.unit)):
                message = _("This may mean power or a meter's running total, not energy. Say what the values are.")
                return [*asked, place._replace(message=message, question="values")]
        return asked

    def amount(self, cell: Cell, unit: str, mark: str, multiplier: Decimal | None = None) -> int | None:
        """Millionths of a kWh, or of a kW. `multiplier` is the row's own."""
        amount = millionths(cell, unit, mark, unit="kW" if is_power(unit) else "kWh")
        if amount and (multiplier := multiplier or self._multiplier):
            return min(int(round_half_up(amount * multiplier, 0)), TOO_MUCH_ENERGY)
        return amount
