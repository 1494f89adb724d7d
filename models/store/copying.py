"""Copying a whole register between databases, proving the copy equal, and looking for damage."""

import hashlib
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from more_itertools import chunked
from sqlalchemy import Connection, Table, delete, func, insert, literal, select

from models.errors import Progress
from models.results.administration import Soundness
from models.store import letters, numbering, points, schema
from models.store import tables as t
from models.store.faults import in_plain_words
from models.store.sql import insert_rows, next_id, on_server
from models.store.sqlite_files import FileConnection
from models.store.tables import METADATA, SCHEMA
from resources.i18n import _

TABLES = METADATA.sorted_tables


def _documents(table: Table) -> dict[str, int]:
    """Its columns of PDFs or scans, with how many may be held in memory together."""
    columns = {name: attribute.column for name, attribute in SCHEMA[table.name].fields.items()}
    return {name: column.documents_at_once for name, column in columns.items() if column.documents_at_once}


def _at_once(table: Table) -> int:
    return min(_documents(table).values(), default=10_000)


def _rows(connection: Connection, table: Table, with_documents: bool = True) -> Iterator[Any]:
    left_out = () if with_documents else _documents(table)
    columns = [literal(b"").label(column.name) if column.name in left_out else column for column in table.c]
    return iter(connection.execute(select(*columns).execution_options(yield_per=_at_once(table))))


def digests(connection: Connection) -> dict[str, int]:
    """For each table, a sum of its rows' hashes: the same on any database, in any order."""
    return {
        table.name: sum(
            int.from_bytes(hashlib.sha256(repr(tuple(row)).encode()).digest()) for row in _rows(connection, table)
        )
        for table in TABLES
    }


def is_empty(connection: Connection) -> bool:
    """Setting up accounts leaves history, and nothing else."""
    return not any(connection.execute(select(table).limit(1)).first() for table in TABLES if table.name != "history")


@contextmanager
def unprotected(connection: Connection) -> Iterator[None]:
    """Lift the triggers that make records permanent. Like all else, this is rolled back if the work fails."""
    if on_server(connection):
        query = "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'permanent'"
        names = connection.exec_driver_sql(query).scalars().all()
        lift = [f"ALTER TABLE {name} DISABLE TRIGGER permanent" for name in names]
        put_back = [f"ALTER TABLE {name} ENABLE TRIGGER permanent" for name in names]
    else:
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND instr(sql, 'RAISE(ABORT')"
        triggers = connection.exec_driver_sql(query).all()
        lift = [f'DROP TRIGGER "{row.name}"' for row in triggers]
        put_back = [row.sql for row in triggers]
    for statement in lift:
        connection.exec_driver_sql(statement)
    yield
    for statement in put_back:
        connection.exec_driver_sql(statement)


def copy(source: Connection, target: Connection, progress: Progress, *, with_documents: bool = True) -> None:
    """Make `target` hold just what `source` holds. The documents are its PDFs and scans."""
    with unprotected(target):
        for table in reversed(TABLES):  # TRUNCATE would show empty tables to those who are reading.
            target.execute(delete(table))
    for done, table in enumerate(TABLES):
        for chunk in chunked(_rows(source, table, with_documents), _at_once(table)):
            progress(done, len(TABLES))
            if table.name == "letter":  # Its row policies rule out COPY.
                target.execute(insert(table), [row._asdict() for row in chunk])
            else:
                insert_rows(target, table, table.c.keys(), chunk)
    if on_server(target):
        target.exec_driver_sql("ANALYZE " + ", ".join(f'"{table.name}"' for table in TABLES))


def _identity(table: Table, row: Mapping[Any, Any]) -> tuple[object, ...]:
    """Of a document, only whether there is one."""
    values = (row[name] for name in SCHEMA[table.name].carried_by)
    return tuple(bool(value) if isinstance(value, bytes) else value for value in values)


def carry(source: Connection, target: Connection, letter_ids: Mapping[int, int]) -> None:
    """Add the rows that `target` lacks to each table that is `carried_by` some columns, in their order.

    `letter_ids` gives each letter's id in `target`.
    """
    for table in (table for table in TABLES if SCHEMA[table.name].carried_by):
        query = select(table).order_by(table.c.id)
        there = Counter(_identity(table, row) for row in target.execute(query).mappings())
        for row in source.execute(query).all():
            moved = row._asdict() | ({"letter_id": letter_ids[row.letter_id]} if "letter_id" in table.c else {})
            there[identity := _identity(table, moved)] -= 1
            if there[identity] < 0:
                target.execute(insert(table).values(moved | {"id": next_id(target, table)}))


def copy_file(source: Path, target: Path, progress: Progress, standalone: bool, wait: float = 30) -> None:
    """SQLite's own page copy, which is atomic in the target. A `standalone` target has no WAL files beside it."""

    def report(status: int, remaining: int, total: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            error = sqlite3.OperationalError("locked")
            error.sqlite_errorcode = status
            raise error
        if remaining:
            progress(total - remaining, total)

    with (
        in_plain_words(source, target),
        closing(FileConnection(source, wait)) as reader,
        reader.reading(),
        closing(sqlite3.connect(target, timeout=wait)) as writer,
    ):
        reader.execute("BEGIN")  # One view throughout, or each write elsewhere would restart the copy.
        reader.execute("SELECT count(*) FROM sqlite_master").fetchall()
        reader.backup(writer, pages=4096, progress=report)
        if standalone:
            writer.execute("PRAGMA journal_mode = delete")


def _letter_problems(connection: Connection, count: int, progress: Progress) -> Iterator[str]:
    letter = t.Letter
    sums = select(t.LedgerEntry.letter_id, func.sum(t.LedgerEntry.difference)).group_by(t.LedgerEntry.letter_id)
    granted = dict(connection.execute(sums.where(t.LedgerEntry.reverses_id.is_(None))).all())
    query = select(letter.id, letter.number, letter.figures, letter.pdf, letter.checksum, letter.amount)
    for done, row in enumerate(connection.execute(query.execution_options(yield_per=100))):
        progress(done, count)
        if not isinstance(row.pdf, bytes) or letters.checksum(row.number, row.figures, row.pdf) != row.checksum:
            yield _("Letter {number} does not match its checksum.", number=row.number)
        elif row.amount != granted.get(row.id):
            yield _("Letter {number} does not match the amounts recorded for it.", number=row.number)


def _numbering_problems(connection: Connection) -> Iterator[str]:
    for year in numbering.years_with_gaps(connection):
        yield _("The letters of {year} have a gap in their numbers.", year=year)
    recorded = connection.scalar(select(func.max(t.History.entity_id)).where(t.History.entity == "letter")) or 0
    if recorded > letters.last_id(connection):
        yield _("The history names letters that are no longer stored.")


def inspect(connection: Connection, progress: Progress) -> Soundness:
    if not schema.is_sound(connection, thorough=True):
        return Soundness(0, [_("The database file is damaged. Restore a backup.")])
    problems = []
    if on_server(connection):
        for table in TABLES:  # The server reports a damaged page when it is read.
            connection.execute(select(*(func.count(column) for column in table.c)))
    elif connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        problems.append(_("Some records refer to others that do not exist."))
    if points.without_contract(connection):
        problems.append(_("A delivery point, or a customer who was granted something, has no contract."))
    count = connection.scalar(select(func.count(t.Letter.id))) or 0
    problems += _letter_problems(connection, count, progress)
    problems += _numbering_problems(connection)
    return Soundness(count, problems)
