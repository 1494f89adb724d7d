"""What the public page needs beside the outages."""

from collections.abc import Iterable

from sqlalchemy import Connection, func, select

from models.results.public import Publicity
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among


def of_outages(connection: Connection, outage_ids: Iterable[int]) -> dict[int, Publicity]:
    return {row.outage_id: row for row in stored_facts.having(connection, Publicity, "outage_id", outage_ids)}


def last_changes(connection: Connection, entity: str, ids: Iterable[int]) -> dict[int, tuple[int, int]]:
    """By record, the id and the time of its last entry in the history."""
    entry = t.History
    query = select(entry.entity_id, func.max(entry.id), func.max(entry.at)).group_by(entry.entity_id)
    rows = connection.execute(query.where(entry.entity == entity, among(connection, entry.entity_id, ids)))
    return {record_id: (entry_id, at) for record_id, entry_id, at in rows}


def revision(connection: Connection) -> int:
    entity = stored_facts.entity_of(Publicity)
    return connection.scalar(select(func.max(t.History.id)).where(t.History.entity == entity)) or 0


def customers_names(connection: Connection) -> set[str]:
    return set(connection.scalars(select(t.Contract.customer)))
