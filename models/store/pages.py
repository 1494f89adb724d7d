"""One page of a large table: searched, sorted and counted by the database."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Select, Text, func, select

from models.paging import Query
from models.store.sql import alphabetical


def page(
    connection: Connection,
    statement: Select[*tuple[Any, ...]],
    sortable: Sequence[Any],
    usual: Sequence[Any],
    query: Query,
    counted: Select[*tuple[Any, ...]] | None = None,
) -> tuple[Sequence[Any], int]:
    """`sortable` has an expression for each column; `usual` is the order when none is chosen, and breaks ties."""
    order = list(usual)
    if query.sort is not None and query.sort < len(sortable):
        column = sortable[query.sort]
        key = (
            alphabetical(connection, column)
            if isinstance(column.type, Text) and getattr(column, "name", "") != "ppe"
            else column
        )
        order.insert(0, key.desc().nulls_first() if query.descending else key.asc().nulls_last())
    rows = connection.execute(statement.order_by(*order).offset(query.offset).limit(query.limit)).all()
    if query.limit is None or 0 < len(rows) < query.limit or not (rows or query.offset):
        return rows, query.offset + len(rows)
    counting = select(func.count()).select_from(statement.subquery()) if counted is None else counted
    return rows, connection.scalar(counting) or 0
