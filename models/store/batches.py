"""Imports on record, and the mappings saved from them."""

from sqlalchemy import Connection, Table, and_, delete, insert, or_, select, update

from models.rules.declaring import Holds
from models.store import outages, readings
from models.store import tables as t
from models.store.sql import next_id

_IMPORTABLE = [
    table
    for table in reversed(t.METADATA.sorted_tables)
    if Holds.IMPORTS in t.SCHEMA[table.name].holds and "id" in table.c
]


def next_batch(connection: Connection) -> int:
    return next_id(connection, t.table(t.Batch))


def changed_since(connection: Connection, batch_id: int) -> bool:
    """Whether later work, not itself undone, changed anything that the batch added or replaced."""
    history = t.History
    undone = select(t.Batch.id).where(t.Batch.undone)
    mine = t.table(t.History).alias()
    ended = select(mine.c.id).where(mine.c.entity == "batch", mine.c.entity_id == batch_id).scalar_subquery()
    added = (
        and_(history.entity == each.name, history.entity_id.in_(select(each.c.id).where(each.c.batch_id == batch_id)))
        for each in _IMPORTABLE
    )
    replaced = (
        select(mine.c.id)
        .where(mine.c.batch_id == batch_id, mine.c.entity == history.entity, mine.c.entity_id == history.entity_id)
        .exists()
    )
    later = select(history.id).where(
        history.id > ended, or_(history.batch_id.is_(None), history.batch_id.not_in(undone)), or_(replaced, *added)
    )
    blocks = select(t.ReplacedBlock.batch_id).where(
        t.ReplacedBlock.old_batch_id == batch_id, t.ReplacedBlock.batch_id.not_in(undone)
    )
    return any(connection.execute(query.limit(1)).first() for query in (later, blocks))


def of_point(connection: Connection, point_id: int) -> int | None:
    """The import that added it."""
    table = t.table(t.Point)
    return connection.execute(select(table.c.batch_id).where(table.c.id == point_id)).scalar()


def remove_added(connection: Connection, batch_id: int) -> None:
    """Touches only tables in which the batch has rows, so that it needs no right beyond the import's own."""

    def has_rows(table: Table) -> bool:
        return (
            connection.execute(select(table.c.batch_id).where(table.c.batch_id == batch_id).limit(1)).first()
            is not None
        )

    if has_rows(t.table(t.ReadingBlock)):
        readings.take_back(connection, batch_id)
    if has_rows(t.table(t.Outage)):
        outages.remove_batch(connection, batch_id)
    for table in filter(has_rows, _IMPORTABLE):
        connection.execute(delete(table).where(table.c.batch_id == batch_id))
    connection.execute(update(t.Batch).where(t.Batch.id == batch_id).values(undone=True))


def saved_mappings(connection: Connection) -> dict[str, str]:
    return {row.signature: row.options for row in connection.execute(select(t.table(t.SavedMapping)))}


def forget_mapping(connection: Connection, signature: str) -> None:
    connection.execute(delete(t.SavedMapping).where(t.SavedMapping.signature == signature))


def save_mapping(connection: Connection, signature: str, options: str) -> None:
    forget_mapping(connection, signature)
    connection.execute(insert(t.table(t.SavedMapping)).values(signature=signature, options=options))
