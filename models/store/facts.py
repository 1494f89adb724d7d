"""Records in and out of their tables, column for field."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from sqlalchemy import Column, ColumnElement, Connection, Table, bindparam, delete, insert, select, update

from models.results.history import Image
from models.rules.declaring import DECLARED
from models.rules.records import Contract
from models.store import tables as t
from models.store.sql import among, insert_rows, next_id

R = TypeVar("R")


def entity_of(record_type: type) -> str:
    """What the history calls such records."""
    return DECLARED[record_type].name


def _table(record_type: type) -> Table:
    return t.METADATA.tables[entity_of(record_type)]


def columns(record_type: type) -> dict[str, Column[Any]]:
    """By field, in the record's order."""
    table = _table(record_type)
    return {name: table.c[attribute.column_name] for name, attribute in DECLARED[record_type].fields.items()}


def values_of(record: object) -> dict[str, Any]:
    return {name: getattr(record, name) for name in DECLARED[type(record)].fields}


def row_of(record: object) -> dict[str, Any]:
    """By column."""
    return {field.column_name: getattr(record, name) for name, field in DECLARED[type(record)].fields.items()}


def changed(record: R, **changes: object) -> R:
    return type(record)(**values_of(record) | changes)


def load(
    connection: Connection,
    record_type: type[R],
    *conditions: ColumnElement[bool],
    order: Sequence[Any] = (),
    most: int | None = None,
) -> list[R]:
    """The oldest first, where `order` leaves it open."""
    query = select(*columns(record_type).values()).where(*conditions).order_by(*order, _table(record_type).c.id)
    make: Any = record_type
    return [make(*row) for row in connection.execute(query.limit(most)).all()]


def having(connection: Connection, record_type: type[R], name: str, values: Iterable[Any]) -> list[R]:
    """The records whose column `name` is one of `values`."""
    return load(connection, record_type, among(connection, _table(record_type).c[name], values))


def get(connection: Connection, record_type: type[R], record_id: int) -> R | None:
    return next(iter(load(connection, record_type, _table(record_type).c.id == record_id)), None)


def by_point(connection: Connection, record_type: type[R], point_ids: Iterable[int]) -> dict[int, list[R]]:
    """Contracts are in time order."""
    grouped: dict[int, list[Any]] = {}
    records: list[Any] = having(connection, record_type, "point_id", point_ids)
    for record in records:
        grouped.setdefault(record.point_id, []).append(record)
    if record_type is Contract:
        for contracts in grouped.values():
            if len(contracts) > 1:
                contracts.sort(key=lambda contract: contract.first_day or date.min)
    return grouped


def _blanks(record_type: type) -> dict[str, Any]:
    """For the columns that its table has beyond the record and its id."""
    filled = {"id", *(column.name for column in columns(record_type).values())}
    fields = t.SCHEMA[entity_of(record_type)].fields
    return {name: attribute.blank for name, attribute in fields.items() if name not in filled}


def add(connection: Connection, records: Sequence[R], batch_id: int | None = None, **more: Sequence[Any]) -> list[int]:
    """Insert records of one type under new ids. `more` gives values for further columns, one for each record."""
    if not records:
        return []
    record_type = type(records[0])
    first = next_id(connection, _table(record_type))
    ids = range(first, first + len(records))
    blanks = _blanks(record_type) | ({"batch_id": batch_id} if batch_id else {})
    values: dict[str, Sequence[Any]] = {
        **{column.name: [getattr(record, name) for record in records] for name, column in columns(record_type).items()},
        **{name: [value] * len(records) for name, value in blanks.items()},
        **more,
        "id": ids,
    }
    insert_rows(connection, _table(record_type), list(values), zip(*values.values(), strict=True))
    return list(ids)


def add_as_it_is(connection: Connection, record: object, **more: object) -> None:
    """Under its own id."""
    connection.execute(insert(_table(type(record))).values(_blanks(type(record)) | row_of(record) | more))


def put(connection: Connection, record: object, **more: object) -> None:
    table = _table(type(record))
    values = row_of(record) | more
    connection.execute(update(table).where(table.c.id == values.pop("id")).values(values))


def put_all(connection: Connection, records: Sequence[object]) -> None:
    """Update records of one type."""
    if records:
        table = _table(type(records[0]))
        rows = [{"key" if name == "id" else name: value for name, value in row.items()} for row in map(row_of, records)]
        connection.execute(update(table).where(table.c.id == bindparam("key")), rows)


def remove(connection: Connection, record: Any) -> None:
    table = _table(type(record))
    connection.execute(delete(table).where(table.c.id == record.id))


def from_image(record_type: type[R], image: Image, stored: R | None = None) -> R:
    """A record from the history. A field added since then keeps its `stored` value, or else takes its default."""
    parsers: dict[type, Callable[[str], object]] = {Decimal: Decimal, date: date.fromisoformat}
    values = values_of(stored) if stored else {}
    for name, attribute in DECLARED[record_type].fields.items():
        if name in image:
            parse = parsers.get(attribute.type)
            values[name] = parse(image[name]) if parse and image[name] is not None else image[name]
    return record_type(**values)
