"""What became of letters after they were issued. These rows are only ever added."""

from collections.abc import Iterable, Sequence
from datetime import date

from sqlalchemy import Connection, ScalarSelect, func, select

from models.document_types import DocumentType
from models.results.letters import LetterEvent, Posting
from models.rules.codes import Fate
from models.store import tables as t
from models.store.sql import among, insert_rows, next_id

_TABLE = t.table(t.LetterEvent)


def add(connection: Connection, events: Sequence[LetterEvent]) -> None:
    rows = [(number, *each) for number, each in enumerate(events, next_id(connection, _TABLE))]
    insert_rows(connection, _TABLE, ("id", *LetterEvent._fields), rows)


def of_letters(connection: Connection, letter_ids: Iterable[int]) -> list[LetterEvent]:
    """In the order of recording."""
    query = select(*(_TABLE.c[name] for name in LetterEvent._fields)).where(
        among(connection, _TABLE.c.letter_id, letter_ids)
    )
    return [
        LetterEvent(*row)._replace(event=Fate(row.event)) for row in connection.execute(query.order_by(_TABLE.c.id))
    ]


def voided(connection: Connection, letter_ids: Iterable[int]) -> set[int]:
    return {each.letter_id for each in of_letters(connection, letter_ids) if each.event == Fate.VOIDED}


def latest() -> ScalarSelect[str]:
    """A column for a query of letters."""
    event = t.LetterEvent
    return (
        select(event.event).where(event.letter_id == t.Letter.id).order_by(event.id.desc()).limit(1).scalar_subquery()
    )


def postings(connection: Connection, first: date, last: date) -> list[Posting]:
    event = t.LetterEvent
    query = select(event.day, t.Letter.number, t.Letter.recipient, event.text).join(
        t.Letter, t.Letter.id == event.letter_id
    )
    query = query.where(event.event == Fate.POSTED.value, event.day.between(first, last)).order_by(event.day, event.id)
    return [Posting(*row) for row in connection.execute(query)]


def returned_and_not_repeated(connection: Connection) -> int:
    """Letters that came back, and whose customers have had no duplicate since."""
    later = t.table(t.Letter).alias()
    repeated = select(later.c.id).where(
        later.c.customer_id == t.Letter.customer_id, later.c.id > t.Letter.id, later.c.kind == DocumentType.DUPLICATE
    )
    ever = select(t.LetterEvent.letter_id).where(t.LetterEvent.event == Fate.RETURNED.value)
    query = select(func.count(t.Letter.id)).where(
        t.Letter.id.in_(ever), latest() == Fate.RETURNED.value, ~repeated.exists()
    )
    return connection.scalar(query) or 0
