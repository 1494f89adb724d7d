"""A field's value as text."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from models.inputs.fields import Field
from models.rules.records import NO_NOTICE
from presentation import formats
from presentation.listing import Column
from resources.i18n import _


def typed(field: Field, value: object) -> str:
    """As a person would type it into a form."""
    if value is None:
        return ""
    if field.type == "choice":
        return next((choice.word for choice in field.choices if choice.value == value), str(value))
    if value == NO_NOTICE:
        return _("none")
    if isinstance(value, date):
        return formats.day(value)
    if field.type == "time" and isinstance(value, int):
        return formats.moment(value)
    if isinstance(value, Decimal):
        return formats.number(value, 2 if field.unit.startswith("zł") else 0).replace(formats.NBSP, "")
    return str(value)


def shown(field: Field, value: object) -> str:
    """As it is read: a choice by its label."""
    return next((_(choice.label) for choice in field.choices if choice.value == value), None) or typed(field, value)


def telling(fields: Iterable[Field], values: Mapping[str, Any]) -> str:
    """The values by which a record is told from others, a line each."""
    specs = (field for field in fields if field.required or field.name == "number")
    return "\n".join(f"{field.title}: {text}" for field in specs if (text := shown(field, values.get(field.name))))


def column(field: Field) -> Column[Mapping[str, Any]]:
    """Of records that hold values by their fields' names."""
    return Column(field.title, lambda values: shown(field, values.get(field.name)))
