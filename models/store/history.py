"""The history of changes, and the imports on record. Every write adds to it, so its last entry is the revision."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, and_, delete, func, insert, or_, select, update

from models.results.history import HistoryEntry, Image
from models.rules.declaring import Holds
from models.searching import Paged, Query
from models.store import outages, readings, sql
from models.store import tables as t
from models.store.sql import insert_rows, next_id

# The history of changes. Every write adds to it, so its last entry is the register's revision.


BACKUP = "backup"
"""The entity of the automatic backups' results."""


class Revision(NamedTuple):
    """The time tells apart histories that a restore has made equally long."""

    id: int
    at: int


def revision(connection: Connection) -> Revision:
    row = connection.execute(select(t.History.id, t.History.at).order_by(t.History.id.desc()).limit(1)).first()
    return Revision(*row) if row else Revision(0, 0)


def holds(connection: Connection, earlier: Revision) -> bool:
    """Whether the history went through that revision."""
    return (connection.scalar(select(t.History.at).where(t.History.id == earlier.id)) or 0) == earlier.at


def revision_of_facts(connection: Connection) -> Revision:
    """Calls, notes, e-mail and backups change no figure, so they do not count."""
    others = t.History.entity.not_in([BACKUP, *t.holding(Holds.NO_FIGURES)])
    query = select(t.History.id, t.History.at).where(others).order_by(t.History.id.desc()).limit(1)
    row = connection.execute(query).first()
    return Revision(*row) if row else Revision(0, 0)


def _plain(value: object) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def _json(image: Image) -> str:
    return json.dumps(image, default=_plain, ensure_ascii=False) if image else ""


def add(connection: Connection, entries: Iterable[HistoryEntry]) -> None:
    """They get their ids here."""
    rows = (
        tuple((entry._asdict() | {"id": number, "before": _json(entry.before), "after": _json(entry.after)}).values())
        for number, entry in enumerate(entries, revision(connection).id + 1)
    )
    insert_rows(connection, t.table(t.History), HistoryEntry._fields, rows)


def _entry(row: Row[*tuple[Any, ...]]) -> HistoryEntry:
    images = {"before": json.loads(row.before or "{}"), "after": json.loads(row.after or "{}")}
    return HistoryEntry(**row._asdict() | images)


def load(connection: Connection, condition: ColumnElement[bool]) -> list[HistoryEntry]:
    return [
        _entry(row) for row in connection.execute(select(t.table(t.History)).where(condition).order_by(t.History.id))
    ]


def of_action(connection: Connection, entity: str, action: str) -> list[HistoryEntry]:
    return load(connection, and_(t.History.entity == entity, t.History.action == action))


def changes_between(connection: Connection, entity: str, start: int, end: int) -> list[HistoryEntry]:
    during = and_(t.History.at >= start, t.History.at < end)
    return load(connection, and_(t.History.entity == entity, t.History.action == "changed", during))


def latest(connection: Connection, entity: str, action: str) -> HistoryEntry | None:
    ids = connection.scalars(select(t.History.id).where(t.History.entity == entity, t.History.action == action))
    return next(iter(load(connection, t.History.id == max(ids, default=0))), None)


def added_at(connection: Connection, entity: str, entity_ids: Iterable[int]) -> dict[int, int]:
    """By id, when each was entered. An imported record has no such entry."""
    query = select(t.History.entity_id, t.History.at).where(t.History.entity == entity, t.History.action == "added")
    rows = connection.execute(query.where(sql.among(connection, t.History.entity_id, entity_ids)))
    return {row.entity_id: row.at for row in rows}


def spans_undone(connection: Connection) -> list[tuple[int, int]]:
    """For each restore, the times of its backup's last entry and of the restore itself."""
    restore, before = t.table(t.History), t.table(t.History).alias()
    query = select(before.c.at, restore.c.at).join(before, before.c.id == restore.c.id - 1)
    rows = connection.execute(query.where(restore.c.entity == "register", restore.c.action == "recovered"))
    return [(start, end) for start, end in rows]


def overwrite(connection: Connection, entry: HistoryEntry) -> None:
    """Only for anonymising, which lifts the history's protection."""
    values = {"reason": entry.reason, "before": _json(entry.before), "after": _json(entry.after)}
    connection.execute(update(t.History).where(t.History.id == entry.id).values(values))


def of_batch(connection: Connection, batch_id: int) -> list[HistoryEntry]:
    """The entries for what an import replaced, the latest first."""
    query = select(t.table(t.History)).where(t.History.batch_id == batch_id, t.History.entity != "batch")
    return [_entry(row) for row in connection.execute(query.order_by(t.History.id.desc()))]


def _about(entity: str, ids: Select[Any]) -> ColumnElement[bool]:
    return and_(t.History.entity == entity, t.History.entity_id.in_(ids))


def _of_record(entity: str, entity_id: int) -> ColumnElement[bool]:
    """With the import that brought the record. A point's history includes all that is its."""
    table = t.METADATA.tables[entity]
    if entity == "point":
        column_elements = [t.History.point_id == entity_id]
        for model in (t.Contract, t.ReadingBlock):
            column_elements.append(_about("batch", select(model.batch_id).where(model.point_id == entity_id)))
    else:
        column_elements = [and_(t.History.entity == entity, t.History.entity_id == entity_id)]
    if "batch_id" in table.c:
        column_elements.append(_about("batch", select(table.c.batch_id).where(table.c.id == entity_id)))
    if entity == "letter":
        handed = select(t.HandedEntry.handover_id).join(t.LedgerEntry, t.LedgerEntry.id == t.HandedEntry.entry_id)
        column_elements.append(_about("handover", handed.where(t.LedgerEntry.letter_id == entity_id)))
    return or_(*column_elements)


def search(connection: Connection, query: Query, entity: str = "", entity_id: int = 0) -> Paged[HistoryEntry]:
    """Everything, or one record's history."""
    table = t.table(t.History)
    statement = select(table)
    if entity:
        statement = statement.where(_of_record(entity, entity_id))
    searched = (table.c.who, table.c.reason, table.c.before, table.c.after)
    for word in query.text.split():
        statement = statement.where(or_(*(column.icontains(word, autoescape=True) for column in searched)))
    paged = sql.page(connection, statement, query, orders=dict(table.c.items()), usual=[table.c.id.desc()])
    return Paged([_entry(row) for row in paged.items], paged.total)


def reasons_since(connection: Connection, at: int) -> list[HistoryEntry]:
    """The entries from then on that give a reason, without their images."""
    table = t.table(t.History)
    columns = [table.c[name] for name in HistoryEntry._fields if name not in ("before", "after")]
    query = select(*columns).where(table.c.at >= at, table.c.reason != "", table.c.entity != "letter")
    return [
        HistoryEntry(**row._asdict(), before={}, after={}) for row in connection.execute(query.order_by(table.c.id))
    ]


def last_of_record(connection: Connection, entity: str, entity_id: int) -> HistoryEntry | None:
    last = select(func.max(t.History.id)).where(t.History.entity == entity, t.History.entity_id == entity_id)
    return next(iter(load(connection, t.History.id == last.scalar_subquery())), None)


# Imports on record, and the mappings saved from them.


_IMPORTABLE = [
    table
    for table in reversed(t.METADATA.sorted_tables)
    if Holds.IMPORTS in t.SCHEMA[table.name].holds and "id" in table.c
]


def next_batch(connection: Connection) -> int:
    return next_id(connection, t.table(t.Batch))


def changed_since_batch(connection: Connection, batch_id: int) -> bool:
    """Whether later work, not itself undone, changed anything that the batch added or replaced."""
    history = t.History
    undone = select(t.Batch.id).where(t.Batch.undone)
    mine = t.table(t.History).alias()
    ended = select(mine.c.id).where(mine.c.entity == "batch", mine.c.entity_id == batch_id).scalar_subquery()
    added = (
        and_(
            history.entity == table.name, history.entity_id.in_(select(table.c.id).where(table.c.batch_id == batch_id))
        )
        for table in _IMPORTABLE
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


def batches_of_point(connection: Connection, point_id: int) -> int | None:
    """The import that added it."""
    table = t.table(t.Point)
    return connection.execute(select(table.c.batch_id).where(table.c.id == point_id)).scalar()


def remove_added_by_batch(connection: Connection, batch_id: int) -> None:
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
