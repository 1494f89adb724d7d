"""A dataset's plain facts, a column to a field."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from models.inputs.datasets.ledger import FOR_FILES
from models.inputs.fields import Dataset, Field
from models.results.facts import FactEntry, Origin
from presentation import field_text
from presentation.colours import Tone
from presentation.listing import Column, ColumnType, Listing, Row
from resources.i18n import N_, _

_ORIGINS = {
    Origin.ENTERED: (N_("entered"), Tone.PLAIN),
    Origin.SHIPPED: (N_("shipped"), Tone.MUTED),
    Origin.UNCONFIRMED: (N_("unconfirmed: not in use"), Tone.WARN),
}
_TYPES: dict[str, ColumnType] = {"day": "day", "time": "time", "number": "number"}
_WITH_SHIPPED = ("prices", "wages")


def _cell(field: Field, value: Any) -> object:
    if field.type == "number" and value is not None:
        return value + Decimal("0.00")
    if field.type in _TYPES:
        return value
    text = field_text.shown(field, value)
    return f"{value}. {text}" if field.name == "standard" else text


def facts(dataset: Dataset, found: Iterable[FactEntry]) -> Listing:
    """A row's key is its values."""
    fields = [each for each in dataset.columns if each.name not in ("ppe", "customer", *FOR_FILES)]
    of_points = "ppe" in dataset.by_name
    has_shipped = dataset.name in _WITH_SHIPPED
    columns = [Column(_("PPE"), "ppe"), Column(_("Customer"))] if of_points else []
    columns += [Column(each.title, _TYPES.get(each.type, "text")) for each in fields]
    if has_shipped:
        columns.append(Column(_("Origin")))
    rows = []
    for entry in found:
        origin, tone = _ORIGINS[entry.origin]
        cells = [entry.values["ppe"], entry.customer] if of_points else []
        cells += [_cell(each, entry.values[each.name]) for each in fields]
        if has_shipped:
            cells.append(_(origin))
        rows.append(Row(tuple(cells), entry.values, tone))
    return Listing(_(dataset.label), columns, rows)
