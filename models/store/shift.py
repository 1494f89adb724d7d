"""The state of work on outages, their timed notes and generator sets, and the hand-overs of shifts."""

from collections.abc import Iterable

from sqlalchemy import Connection, delete, insert, select

from models.results.outages import Note, Work
from models.results.shift import Generator, ShiftHandover
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among


def work_on(connection: Connection, outage_ids: Iterable[int]) -> dict[int, Work]:
    table = t.table(t.OutageWork)
    query = select(table.c.outage_id, *(table.c[name] for name in Work._fields))
    rows = connection.execute(query.where(among(connection, table.c.outage_id, outage_ids)))
    return {outage_id: Work(*values) for outage_id, *values in rows}


def put_work(connection: Connection, outage_id: int, work: Work) -> None:
    connection.execute(delete(t.OutageWork).where(t.OutageWork.outage_id == outage_id))
    connection.execute(insert(t.table(t.OutageWork)).values(outage_id=outage_id, **work._asdict()))


def used_before(connection: Connection, name: str) -> list[str]:
    """Recent values of a field of `Work`."""
    query = select(t.table(t.OutageWork).c[name]).order_by(t.OutageWork.outage_id.desc()).limit(500)
    return list(dict.fromkeys(filter(None, connection.scalars(query))))


def notes_of(connection: Connection, outage_id: int) -> list[Note]:
    return stored_facts.load(connection, Note, t.OutageNote.outage_id == outage_id, order=[t.OutageNote.at])


def notes_between(connection: Connection, start: int, end: int) -> list[Note]:
    return stored_facts.load(connection, Note, t.OutageNote.at >= start, t.OutageNote.at < end, order=[t.OutageNote.at])


def point_counts(connection: Connection, outage_ids: Iterable[int]) -> dict[int, int]:
    query = select(t.Outage.id, t.Outage.points).where(among(connection, t.Outage.id, outage_ids))
    return {row.id: row.points for row in connection.execute(query)}


def generators_not_stopped(connection: Connection) -> list[Generator]:
    stands = select(t.Outage.id).where(t.Outage.id == t.OutageGenerator.outage_id, ~t.Outage.cancelled).exists()
    return stored_facts.load(connection, Generator, t.OutageGenerator.end.is_(None), stands)


def handovers(connection: Connection, most: int) -> list[ShiftHandover]:
    """The latest first."""
    return stored_facts.load(connection, ShiftHandover, order=[t.ShiftHandover.id.desc()], most=most)


def handovers_between(connection: Connection, start: int, end: int) -> list[ShiftHandover]:
    during = (t.ShiftHandover.at >= start, t.ShiftHandover.at < end)
    return stored_facts.load(connection, ShiftHandover, *during, order=[t.ShiftHandover.id])
