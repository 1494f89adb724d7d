"""The few pieces of SQL that differ between SQLite and PostgreSQL, and paging a large table."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any

from more_itertools import chunked, sliced
from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Executable,
    Function,
    Integer,
    Row,
    Select,
    Table,
    Text,
    any_,
    case,
    cast,
    func,
    literal,
    or_,
    select,
)

from models import searching
from models.searching import Paged, Query
from models.store.tables import History
from models.text import POLISH_ORDER, fold

_ROWS_IN_STATEMENT = 200
_EMPTY = {None: "NULL", "": "''", 0: "0"}

_FEW = 2000


def on_server(connection: Connection) -> bool:
    return connection.dialect.name == "postgresql"


def among(connection: Connection, column: Any, values: Iterable[int] | Iterable[str]) -> ColumnElement[bool]:
    """`column IN values`, as one parameter however many they are."""
    listed = list(values)
    typed: ColumnElement[Any] = column
    if on_server(connection):
        is_text = isinstance(getattr(typed.type, "impl", typed.type), Text)  # A code is stored as its text.
        return typed == any_(
            literal(list(map(str, listed)), ARRAY(Text())) if is_text else literal(listed, ARRAY(Integer()))
        )
    return typed.in_(select(func.json_each(json.dumps(listed)).table_valued("value").c.value))


def unindexed(connection: Connection, column: Any) -> Any:
    """Keeps SQLite, which has no statistics, from driving a query by this column's index."""
    return column if on_server(connection) else column + 0


def joined(connection: Connection, column: Any) -> Function[str]:
    """An aggregate: the values, separated by commas, in any order."""
    return func.string_agg(cast(column, Text), ",") if on_server(connection) else func.group_concat(column)


def alphabetical(connection: Connection, column: Any) -> Any:
    """`models.text.sort_key`, in SQL."""
    key = func.lower(column.collate("C") if on_server(connection) else column)
    for letter, replacement in POLISH_ORDER.items():
        key = func.replace(func.replace(key, letter, replacement), letter.upper(), replacement)
    return key


def matching(column: Any, text: str) -> list[ColumnElement[bool]]:
    """Conditions that a folded column holds every word of `text`."""
    return [column.contains(word, autoescape=True) for word in fold(text.replace("\0", "")).split()]


def raw_rows(connection: Connection, query: Executable) -> list[Any]:
    """The driver's own tuples, with no conversion: for the few queries that give very many rows."""
    with connection.execute(query) as result:
        return list(result.cursor.fetchall())


def streamed(connection: Connection, query: Executable) -> Iterator[Any]:
    """Rows that are never all in memory. Read them to the end before writing."""
    with connection.execute(query, execution_options={"yield_per": 10_000}) as result:
        yield from result


def next_id(connection: Connection, table: Table) -> int:
    """Writers take turns, so this is safe. An id that the history mentions is never given again."""
    highest = connection.scalar(select(func.max(table.c.id))) or 0
    mentioned = connection.scalar(select(func.max(History.entity_id)).where(History.entity == table.name)) or 0
    return int(max(highest, mentioned)) + 1


def _insert_into_file(connection: Connection, target: str, columns: Sequence[Sequence[Any]]) -> None:
    """Binding values takes most of the time, so a column that is empty throughout is written into the statement."""
    marks = [
        _EMPTY[column[0]] if not column[0] and column[0] in _EMPTY and column.count(column[0]) == len(column) else "?"
        for column in columns
    ]
    marks[0] = "?"
    bound = [column for column, mark in zip(columns, marks, strict=True) if mark == "?"]
    values = tuple(chain.from_iterable(zip(*bound, strict=True)))
    for part in sliced(values, _ROWS_IN_STATEMENT * len(bound)):
        listed = ", ".join([f"({', '.join(marks)})"] * (len(part) // len(bound)))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES {listed}", part)


def insert_columns(connection: Connection, table: Table, named: Mapping[str, Sequence[Any]]) -> None:
    dialect = connection.dialect
    quoted = ", ".join(map(dialect.identifier_preparer.quote, named))
    target = f"{dialect.identifier_preparer.format_table(table)} ({quoted})"
    columns = list(named.values())
    for at, kind in enumerate(table.c[name].type for name in named):
        if kind.python_type not in (int, str, bytes) and (
            convert := kind.dialect_impl(dialect).bind_processor(dialect)
        ):
            columns[at] = list(map(cache(convert), columns[at]))
    if on_server(connection):
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in zip(*columns, strict=True):
                copy.write_row(row)
    else:
        _insert_into_file(connection, target, columns)


def insert_rows(connection: Connection, table: Table, names: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    for chunk in chunked(rows, 10_000):
        insert_columns(connection, table, columns_of(names, chunk))


def columns_of(names: Iterable[str], rows: Iterable[Iterable[Any]]) -> dict[str, Sequence[Any]]:
    """There must be a row."""
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def having_terms(column: Any, text: str) -> list[ColumnElement[bool]]:
    """`searching.matches`, in SQL. A term holds only letters, digits and spaces.

    Every row is read, so the tests that most rows fail come first: numbers, and a term's bare word before its forms.
    """
    conditions = []
    for term in sorted(searching.terms(text), key=lambda term: (term.word.isalpha(), -len(term.word))):
        patterns = [f"%{form}%" for form in term.texts]
        if term.code:
            patterns.append(f"%|%{term.code}%")
        if len(patterns) > 1 and len(term.word) > 1 and all(term.word in pattern for pattern in patterns):
            conditions.append(column.like(f"%{term.word}%"))
        conditions.append(or_(*map(column.like, patterns)))
    return conditions


def read_once(connection: Connection, key: Any, conditions: list[ColumnElement[bool]]) -> list[ColumnElement[bool]]:
    """If few rows meet slow conditions, their keys instead, so that listing and counting do not each test them all."""
    if not conditions:
        return []
    keys = connection.scalars(select(key).where(*conditions).limit(_FEW + 1)).all()
    return conditions if len(keys) > _FEW else [among(connection, key, keys)]


def closeness(column: Any, text: str) -> list[Any]:
    """An order that puts the best matches first."""
    phrases = searching.phrases(text)
    ranks = [(column.like(f"%{phrase}%"), rank) for rank, phrase in enumerate(phrases)]
    return [case(*ranks, else_=len(ranks))] if ranks else []


AnySelect = Select[*tuple[Any, ...]]


def page(
    connection: Connection,
    statement: AnySelect,
    query: Query,
    *,
    orders: Mapping[str, Any],
    usual: Sequence[Any],
    counted: AnySelect | None = None,
) -> Paged[Row[*tuple[Any, ...]]]:
    """`orders` has an expression for each field; `usual` is the order when none is chosen, and breaks ties."""
    order = list(usual)
    if query.order in orders:  # A remembered order may be another version's.
        key = orders[query.order]
        if isinstance(getattr(key.type, "impl", key.type), Text) and query.order != "ppe":
            key = alphabetical(connection, key)
        order.insert(0, key.desc().nulls_first() if query.descending else key.asc().nulls_last())
    rows = connection.execute(statement.order_by(*order).offset(query.offset).limit(query.limit)).all()
    is_last = query.limit is None or 0 < len(rows) < query.limit or not (rows or query.offset)
    if is_last:
        return Paged(rows, query.offset + len(rows))
    counting = select(func.count()).select_from(statement.subquery()) if counted is None else counted
    return Paged(rows, connection.scalar(counting) or 0)
