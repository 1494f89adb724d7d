"""What a table's figures are in: their unit and multiplier, from a row, a header, the title or the user."""

from decimal import Decimal

from importers.cells import numbers
from importers.cells.cell import Cell
from importers.meters.collector import TOO_MUCH_ENERGY, millionths
from importers.tables.table import Table
from models.errors import Problem
from models.rules.rounding import round_half_up
from resources.i18n import _

_KINDS = {"kwh": numbers.UNITS["kWh"], "kw": numbers.UNITS["kW"], "mwh": ("mwh",)}
"""The units that agree with each answer about the values."""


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

    def questions(self, of_columns: list[str]) -> list[Problem]:
        """About what the title says of units and multipliers."""
        said, options = self._table.stated, self._table.options
        asked = []
        is_told = all(of_columns) or "unit" in self._table.header.columns
        is_contradicted = said.unit and set(of_columns) - {"", said.unit}
        if (is_contradicted or ("unit" in said.unclear and not is_told)) and not options.values:
            asked.append(said.question("unit", "harmless"))
        if "multiplier" in said.unclear and not self._has_own_multiplier:
            asked.append(said.question("multiplier", "harmless"))
        asked = [problem for problem in asked if not options.is_harmless(problem.value)]
        if said.multiplier not in (None, 1) and not options.multiplier and not self._has_own_multiplier:
            message = _("Say whether the values hold this multiplier already.")
            asked.append(said.sources["multiplier"]._replace(message=message, question="multiplier"))
        return asked

    def amount(self, cell: Cell, unit: str, mark: str, multiplier: Decimal | None = None) -> int | None:
        """Millionths of a kWh, or of a kW. `multiplier` is the row's own."""
        amount = millionths(cell, unit, mark, unit="kW" if is_power(unit) else "kWh")
        if amount and (multiplier := multiplier or self._multiplier):
            return min(int(round_half_up(amount * multiplier, 0)), TOO_MUCH_ENERGY)
        return amount
