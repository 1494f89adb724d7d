"""Turns declarations into SQLAlchemy's tables.

Instants are integer milliseconds and decimals are scaled integers, so nothing passes through float.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any, cast

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Dialect,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
)
from sqlalchemy.orm import InstrumentedAttribute, registry
from sqlalchemy.schema import SchemaItem

from models.rules.declaring import DECLARED, Attribute, Holds, Is, Stored, attributes, attributes_of

METADATA = MetaData(
    naming_convention={
        "ix": "ix_%(column_0_label)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)
SCHEMA: dict[str, Stored] = {}
"""Every table by its name, with a field for each column."""
_MAPPERS = registry(metadata=METADATA)


class Scaled(TypeDecorator[Decimal]):
    impl = BigInteger
    cache_ok = True

    def __init__(self, places: int) -> None:
        super().__init__()
        self.places = places

    @property
    def python_type(self) -> type:
        return Decimal

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> int | None:
        if value is None:
            return None
        scaled = value.scaleb(self.places)
        if scaled != int(scaled):
            raise ValueError(f"{value} has more than {self.places} decimals")
        return int(scaled)

    def process_result_value(self, value: int | None, dialect: Dialect) -> Decimal | None:
        if value is None:
            return None
        return Decimal(value).scaleb(-2) if self.places == 2 else Decimal(value) / 10**self.places


class Coded(TypeDecorator[StrEnum]):
    """An enum, stored as its value."""

    impl = Text
    cache_ok = True

    def __init__(self, codes: type[StrEnum]) -> None:
        super().__init__()
        self.codes = codes

    @property
    def python_type(self) -> type:
        return str

    def process_result_value(self, value: str | None, dialect: Dialect) -> StrEnum | None:
        return None if value is None else self.codes(value)


class Listed(TypeDecorator[tuple[str, ...]]):
    """Names, separated by commas."""

    impl = Text
    cache_ok = True

    @property
    def python_type(self) -> type:
        return tuple

    def process_bind_param(self, value: tuple[str, ...] | None, dialect: Dialect) -> str:
        return ",".join(value or ())

    def process_result_value(self, value: str | None, dialect: Dialect) -> tuple[str, ...]:
        return tuple((value or "").split(","))


class Model(type):
    """A table in queries. Its attributes are its columns."""

    __table__: Table
    if TYPE_CHECKING:

        def __getattr__(cls, name: str) -> InstrumentedAttribute[Any]: ...


_TYPES = {
    str: Text(),
    int: Integer(),
    bool: Boolean(),
    date: Date(),
    bytes: LargeBinary(),
    Decimal: Scaled(6),
    tuple[str, ...]: Listed(),
}


def _column(attribute: Attribute) -> Column[Any]:
    marks = attribute.marks
    if Is.INSTANT in marks:
        kind: Any = BigInteger()
    elif Is.MONEY in marks:
        kind = Scaled(2)
    else:
        kind = _TYPES.get(attribute.type) or Coded(attribute.type)
    return Column(
        attribute.column_name,
        kind,
        *([ForeignKey(f"{attribute.column.refers_to}.id")] if attribute.column.refers_to else []),
        primary_key=Is.KEY in marks,
        autoincrement=False,
        nullable=attribute.is_optional,
        index=Is.INDEXED in marks,
        unique=Is.UNIQUE in marks,
    )


def _flattened(fields: Iterable[Attribute]) -> Iterator[Attribute]:
    """A record within a record has a column for each of its fields."""
    for attribute in fields:
        if hasattr(attribute.type, "_fields"):
            yield from attributes_of(attribute.type).values()
        elif Is.UNSTORED not in attribute.marks:
            yield attribute


def model(declared: type | Stored, /, *constraints: SchemaItem, rowid: bool = True, **columns: Any) -> Model:
    """The table of a record, or one that has none. `columns` are annotations, for what only the store holds."""
    stored = declared if isinstance(declared, Stored) else DECLARED[declared]
    if Holds.IMPORTS in stored.holds:
        columns["batch_id"] = Annotated[int | None, Is.INTERNAL]
    fields = list(_flattened((dict(stored.fields) | attributes(columns, {})).values()))
    fields.sort(key=lambda attribute: Is.KEY not in attribute.marks)
    SCHEMA[stored.name] = replace(stored, fields={attribute.column_name: attribute for attribute in fields})
    mapped = Model(stored.name, (), {})
    mapped.__table__ = Table(stored.name, METADATA, *map(_column, fields), *constraints, sqlite_with_rowid=rowid)
    _MAPPERS.map_imperatively(cast(type, mapped), mapped.__table__)
    return mapped
