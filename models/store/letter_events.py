"""What became of letters after they were issued. These rows are only ever added."""

import json
from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, Connection, ScalarSelect, func, select

from models.document_types import DocumentType
from models.results.letters import LetterEvent, Posting
from models.rules.codes import Fate
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among

_TABLE = t.table(t.LetterEvent)


def of_letters(
    connection: Connection, letter_ids: Iterable[int], *conditions: ColumnElement[bool]
) -> list[LetterEvent]:
    """In the order of recording."""
    return stored_facts.load(connection, LetterEvent, among(connection, _TABLE.c.letter_id, letter_ids), *conditions)


def duplicates(connection: Connection, letter_id: int, number: str) -> list[int]:
    later = select(t.Letter.id, t.Letter.figures).where(
        t.Letter.kind == DocumentType.DUPLICATE, t.Letter.id > letter_id
    )
    return sorted(row.id for row in connection.execute(later) if json.loads(row.figures).get("original") == number)


def voided(connection: Connection, letter_ids: Iterable[int]) -> set[int]:
    return {event.letter_id for event in of_letters(connection, letter_ids) if event.event == Fate.VOIDED}


def _stands() -> ColumnElement[bool]:
    """Whether an event is neither a posting that was taken back, nor the taking back."""
    event, later = t.LetterEvent, _TABLE.alias()
    following = select(later.c.event).where(
        later.c.letter_id == event.letter_id, later.c.id > event.id, later.c.event != Fate.VOIDED.value
    )
    next_event = following.order_by(later.c.id).limit(1).correlate(event).scalar_subquery()
    return (event.event == Fate.VOIDED.value) | (
        (event.event != Fate.POSTING_UNDONE.value) & (func.coalesce(next_event, "") != Fate.POSTING_UNDONE.value)
    )


def last_in_post(connection: Connection, letter_ids: Iterable[int]) -> dict[int, LetterEvent]:
    """By letter, its last posting or return that stands."""
    found = of_letters(connection, letter_ids, _stands(), _TABLE.c.event != Fate.VOIDED.value)
    return {each.letter_id: each for each in found}


def latest() -> ScalarSelect[str]:
    """A column for a query of letters."""
    event = t.LetterEvent
    query = select(event.event).where(event.letter_id == t.Letter.id, _stands())
    return query.order_by(event.id.desc()).limit(1).scalar_subquery()


def postings(connection: Connection, first: date, last: date) -> list[Posting]:
    event = t.LetterEvent
    query = select(event.day, t.Letter.number, t.Letter.recipient, event.text).join(
        t.Letter, t.Letter.id == event.letter_id
    )
    query = query.where(event.event == Fate.POSTED.value, event.day.between(first, last), _stands())
    query = query.where(t.Letter.customer_id.is_not(None))  # A poster goes through no post.
    return [Posting(*row) for row in connection.execute(query.order_by(event.day, event.id))]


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
