"""A dataset's plain facts, a column to a field."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from models.inputs.datasets.ledger import FOR_FILES
from models.inputs.fields import Dataset, Field
from models.results.lists import FactEntry, Origin, ProfileEntry
from presentation import field_text
from presentation.colours import Tone
from presentation.listing import Column, ColumnType, Listing
from resources.i18n import N_, _, n_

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


def _column(field: Field) -> Column[FactEntry]:
    return Column(field.title, lambda entry: _cell(field, entry.values[field.name]), _TYPES.get(field.type, "text"))


def facts(dataset: Dataset, entries: Iterable[FactEntry]) -> Listing:
    columns: list[Column[FactEntry]] = []
    if "ppe" in dataset.by_name:
        columns.append(Column(_("PPE"), lambda entry: entry.values["ppe"], "ppe"))
        columns.append(Column(_("Customer"), lambda entry: entry.customer))
    columns += [_column(field) for field in dataset.columns if field.name not in ("ppe", "customer", *FOR_FILES)]
    if dataset.name in _WITH_SHIPPED:
        columns.append(Column(_("Origin"), lambda entry: _(_ORIGINS[entry.origin][0])))
    return Listing.of(
        _(dataset.label), columns, entries, key=lambda entry: entry.values, tone=lambda entry: _ORIGINS[entry.origin][1]
    )


def _whole_year(entry: ProfileEntry) -> str:
    profile = entry.profile
    return _("yes") if profile.is_whole_year else n_("no, {count} day", "no, {count} days", profile.day_count)


def profiles(entries: Iterable[ProfileEntry]) -> Listing:
    columns: list[Column[ProfileEntry]] = [
        Column(_("Tariff group"), lambda entry: entry.profile.tariff_group),
        Column(_("From"), lambda entry: entry.profile.first_day, "day"),
        Column(_("To"), lambda entry: entry.profile.last_day, "day"),
        Column(_("Whole year"), _whole_year),
        Column(_("For events from"), lambda entry: entry.profile.since, "day"),
        Column(_("Points in the group"), lambda entry: entry.points, "integer"),
        Column(_("Source"), lambda entry: entry.profile.source),
    ]
    return Listing.of(
        _("Standard profiles"),
        columns,
        entries,
        key=lambda entry: entry.profile,
        tone=lambda entry: Tone.PLAIN if entry.profile.is_whole_year else Tone.WARN,
    )
