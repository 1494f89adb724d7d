"""The ledger's entries. They are only ever added."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, Connection, select

from models.rules.bonifications import Anchor
from models.rules.calendar import FOREVER
from models.rules.codes import EntryType, Topic
from models.rules.ledger import Entry, standing
from models.store import tables as t
from models.store.hub import stands
from models.store.sql import among, insert_rows, next_id

_TABLE = t.table(t.LedgerEntry)
_OWN = tuple(name for name in Entry._fields if name not in ("anchor", "handover_id"))


def add(connection: Connection, entries: Iterable[Entry]) -> list[Entry]:
    """Gives them with their ids. One with no root starts a bonification."""
    numbered = enumerate(entries, next_id(connection, _TABLE))
    stored = [entry._replace(id=number, root_id=entry.root_id or number) for number, entry in numbered]
    rows = ((*(getattr(entry, name) for name in _OWN), *entry.anchor) for entry in stored)
    insert_rows(connection, _TABLE, (*_OWN, *Anchor._fields), rows)
    return stored


def _load(connection: Connection, *conditions: ColumnElement[bool]) -> list[Entry]:
    query = select(*(_TABLE.c[name] for name in (*Anchor._fields, *_OWN)), t.HandedEntry.handover_id).select_from(
        _TABLE
    )
    handed = t.table(t.HandedEntry)
    query = query.outerjoin(handed, (handed.c.entry_id == _TABLE.c.id) & stands(handed)).where(*conditions)
    entries = []
    for row in connection.execute(query.order_by(_TABLE.c.id)).all():
        values = row._asdict()
        anchor = Anchor(*(values.pop(name) for name in Anchor._fields))
        entries.append(Entry(anchor=anchor, **values))
    return entries


def everything(connection: Connection) -> list[Entry]:
    return _load(connection)


def outside(connection: Connection) -> list[Entry]:
    return _load(connection, _TABLE.c.entry_type == EntryType.OUTSIDE)


def of_letters_since(connection: Connection, day: date) -> list[Entry]:
    """With the reversals made since."""
    return _load(connection, _TABLE.c.entry_type == EntryType.LETTER, _TABLE.c.day >= day)


def of_batch(connection: Connection, batch_id: int) -> list[Entry]:
    return _load(connection, _TABLE.c.batch_id == batch_id)


def by_point(connection: Connection, point_ids: Iterable[int]) -> dict[int, list[Entry]]:
    entries: dict[int, list[Entry]] = {}
    for entry in _load(connection, among(connection, _TABLE.c.point_id, point_ids)):
        entries.setdefault(entry.point_id, []).append(entry)
    return entries


def point_ids(connection: Connection, since: int = -FOREVER) -> set[int]:
    """The points that have an entry for something that had not ended by then."""
    return set(connection.scalars(select(_TABLE.c.point_id).where(_TABLE.c.end >= since).distinct()))


def is_empty(connection: Connection) -> bool:
    return connection.execute(select(_TABLE.c.id).limit(1)).first() is None


def has_entry(connection: Connection, entry_type: EntryType) -> bool:
    return connection.execute(select(_TABLE.c.id).where(_TABLE.c.entry_type == entry_type).limit(1)).first() is not None


def of_letter(connection: Connection, letter_id: int) -> list[Entry]:
    return _load(connection, _TABLE.c.letter_id == letter_id)


def granting_entries(connection: Connection, point_ids: Iterable[int]) -> dict[tuple[int, Topic], list[Entry]]:
    """By customer and topic, the entries of the letters that granted something."""
    by_case: dict[tuple[int, Topic], list[Entry]] = {}
    for entries in by_point(connection, point_ids).values():
        for entry in standing(entries):
            if entry.number:
                by_case.setdefault((entry.customer_id, entry.anchor.basis.topic), []).append(entry)
    return by_case
