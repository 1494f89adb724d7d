"""Customers' identities."""

from collections.abc import Collection, Iterable

from sqlalchemy import Connection, func, select, union

from models.store import tables as t
from models.store.sql import among, insert_rows, next_id


def add(connection: Connection, count: int) -> range:
    table = t.table(t.Customer)
    first = next_id(connection, table)
    insert_rows(connection, table, ["id"], ((each,) for each in range(first, first + count)))
    return range(first, first + count)


def keep_ids(connection: Connection, customer_ids: Iterable[int]) -> None:
    """Make sure that these ids exist, so that they are not given again."""
    wanted = set(customer_ids)
    absent = wanted.difference(
        connection.scalars(select(t.Customer.id).where(among(connection, t.Customer.id, wanted)))
    )
    insert_rows(connection, t.table(t.Customer), ["id"], ((each,) for each in sorted(absent)))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Customer.id))) or 0


def written_to(connection: Connection, customer_ids: Collection[int]) -> set[int]:
    """Those of these customers who have a letter or a ledger entry."""
    queries = [
        select(model.customer_id).where(among(connection, model.customer_id, customer_ids))
        for model in (t.Letter, t.LedgerEntry)
    ]
    return set(connection.scalars(union(*queries)))
