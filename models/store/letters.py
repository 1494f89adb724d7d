"""Issued documents, and what became of them afterwards. These rows are only ever added."""

import hashlib
import json
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, ScalarSelect, false, func, insert, select

from models import searching
from models.document_types import DocumentType
from models.results.letters import UNFINISHED, Delivery, Letter, LetterEntry, LetterEvent, Posting
from models.rules.codes import Fate
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import sql
from models.store import tables as t
from models.store.sql import among, matching
from models.text import fold

_TABLE = t.table(t.LetterEvent)


def events_of(connection: Connection, letter_ids: Iterable[int], *conditions: ColumnElement[bool]) -> list[LetterEvent]:
    """In the order of recording."""
    return stored_facts.load(connection, LetterEvent, among(connection, _TABLE.c.letter_id, letter_ids), *conditions)


def duplicates(connection: Connection, letter_id: int, number: str) -> list[int]:
    later = select(t.Letter.id, t.Letter.figures).where(
        t.Letter.kind == DocumentType.DUPLICATE, t.Letter.id > letter_id
    )
    return sorted(row.id for row in connection.execute(later) if json.loads(row.figures).get("original") == number)


def voided(connection: Connection, letter_ids: Iterable[int]) -> set[int]:
    return {event.letter_id for event in events_of(connection, letter_ids) if event.event == Fate.VOIDED}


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
    events = events_of(connection, letter_ids, _stands(), _TABLE.c.event != Fate.VOIDED.value)
    return {event.letter_id: event for event in events}


def latest_events() -> ScalarSelect[str]:
    """A column for a query of letters."""
    event = t.LetterEvent
    query = select(event.event).where(event.letter_id == t.Letter.id, _stands())
    return query.order_by(event.id.desc()).limit(1).scalar_subquery()


def _has_message(*states: Delivery) -> ColumnElement[bool]:
    """One that stands in for the post."""
    standing_in = select(t.Message.letter_id).where(t.Message.instead_of_post.is_(True), t.Message.state.in_(states))
    return t.Letter.id.in_(standing_in)


def _by_email() -> ColumnElement[bool]:
    return _has_message(*UNFINISHED, Delivery.ACCEPTED)


def back_from_email(connection: Connection) -> int:
    """Letters that were to go by e-mail, and now wait for the post. An outage keeps count of its own notices."""
    failed = _has_message(Delivery.REFUSED, Delivery.WITHDRAWN), ~_by_email(), t.Letter.outage_id.is_(None)
    return connection.scalar(select(func.count(t.Letter.id)).where(*failed, latest_events().is_(None))) or 0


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
        t.Letter.id.in_(ever), latest_events() == Fate.RETURNED.value, ~repeated.exists()
    )
    return connection.scalar(query) or 0


def checksum(number: str, figures: str, pdf: bytes) -> str:
    return hashlib.sha256(f"{number}\n{figures}\n".encode() + pdf).hexdigest()


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Letter.id))) or 0


def add(connection: Connection, letters: Iterable[Letter]) -> None:
    rows = [
        stored_facts.row_of(letter)
        | {
            "search": fold(f"{letter.number} {letter.ppe} {letter.recipient}"),
            "checksum": checksum(letter.number, letter.figures, letter.pdf),
        }
        for letter in letters
    ]
    if rows:
        connection.execute(insert(t.table(t.Letter)), rows)


def load(connection: Connection, letter_ids: Iterable[int]) -> list[Letter]:
    return stored_facts.having(connection, Letter, "id", letter_ids)


def _entry_columns(current_notices: Iterable[int] | None = None) -> dict[str, Any]:
    """`current_notices` are those that wait for the post. Without them, none is known to be outdated."""
    stored = {name: stored_facts.columns(Letter)[name] for name in LetterEntry._fields if name in Letter._fields}
    message = t.Message
    last = select(message.state).where(message.letter_id == t.Letter.id, message.instead_of_post.is_(True))
    is_outdated: ColumnElement[bool] = false()
    if current_notices is not None:
        is_notice = t.Letter.outage_id.is_not(None) & t.Letter.figures.contains("awaits_sending")
        is_outdated = is_notice & t.Letter.id.not_in(list(current_notices)) & ~_by_email()
    return stored | {
        "fate": latest_events(),
        "delivery": last.order_by(message.id.desc()).limit(1).scalar_subquery(),
        "is_outdated": is_outdated,
    }


def of_customer(connection: Connection, customer_id: int) -> list[LetterEntry]:
    """With a firm's joint letters, which are filed under one of its points."""
    credited = select(t.LedgerEntry.letter_id).where(t.LedgerEntry.customer_id == customer_id)
    query = select(*_entry_columns().values()).where((t.Letter.customer_id == customer_id) | t.Letter.id.in_(credited))
    return [LetterEntry(*row) for row in connection.execute(query.order_by(t.Letter.id))]


def search(
    connection: Connection, query: Query, today: date, current_notices: Iterable[int] | None = None
) -> Paged[LetterEntry]:
    """A view is a document type, a fate, or `unposted`."""
    columns = _entry_columns(current_notices)
    text, days = searching.without_days(query.text, today)
    statement = select(*columns.values()).where(
        *matching(t.Letter.search, text), *(t.Letter.day == day for day in days)
    )
    if query.view == "unposted":
        statement = statement.where(
            columns["fate"].is_(None), t.Letter.customer_id.is_not(None), ~_by_email(), ~columns["is_outdated"]
        )
    elif query.view in tuple(Fate):
        statement = statement.where(columns["fate"] == str(query.view))
    elif query.view:
        statement = statement.where(t.Letter.kind == query.view)
    # Those digits may also stand in another letter's PPE.
    by_number = [t.Letter.number.endswith(f"/{text.strip().zfill(5)}").desc()] if text.strip().isdecimal() else []
    paged = sql.page(connection, statement, query, orders=columns, usual=[*by_number, t.Letter.id.desc()])
    return Paged([LetterEntry(*row) for row in paged.items], paged.total)


class LaterLetter(NamedTuple):
    number: str
    point_id: int | None
    at: int


def issued_after(connection: Connection, letter_id: int) -> list[LaterLetter]:
    query = select(t.Letter.number, t.Letter.point_id, t.Letter.at).where(t.Letter.id > letter_id)
    return [LaterLetter(*row) for row in connection.execute(query)]


def checksums(connection: Connection) -> dict[str, tuple[int, str]]:
    """By number, each letter's id and checksum."""
    rows = connection.execute(select(t.Letter.number, t.Letter.id, t.Letter.checksum).order_by(t.Letter.id))
    return {row.number: (row.id, row.checksum) for row in rows}


def figures(connection: Connection, letter_ids: Iterable[int]) -> dict[int, Any]:
    rows = connection.execute(select(t.Letter.id, t.Letter.figures).where(among(connection, t.Letter.id, letter_ids)))
    return {row.id: json.loads(row.figures) for row in rows}


def numbers(connection: Connection, letter_ids: Iterable[int]) -> list[str]:
    query = select(t.Letter.number).where(among(connection, t.Letter.id, letter_ids))
    return list(connection.scalars(query.order_by(t.Letter.id)))


def customer_ids(connection: Connection, letter_ids: Iterable[int]) -> dict[int, int | None]:
    query = select(t.Letter.id, t.Letter.customer_id).where(among(connection, t.Letter.id, letter_ids))
    return {row.id: row.customer_id for row in connection.execute(query.order_by(t.Letter.id))}


class Announcement(NamedTuple):
    """A notice, a poster or a cancellation."""

    id: int
    document_type: DocumentType
    point_id: int | None
    day: date
    periods: list[list[int]] | None
    """The start and end of each stage that it gave. Older letters do not say."""
    areas: list[list[str]]
    """The scopes that a poster gave."""
    has_gone_out: bool


def announcements(connection: Connection, outage_id: int) -> list[Announcement]:
    """In the order of issuing. One without `awaits_sending` among its figures counted as soon as it was issued."""
    letter = t.Letter
    query = select(letter.id, letter.kind, letter.point_id, letter.day, letter.figures).order_by(letter.id)
    rows = connection.execute(query.where(letter.outage_id == outage_id)).all()
    mailed = select(t.Message.letter_id).join(letter, letter.id == t.Message.letter_id)
    mailed = mailed.where(letter.outage_id == outage_id, t.Message.state == Delivery.ACCEPTED)
    sent = {
        *connection.scalars(mailed),
        *(last_in_post(connection, [row.id for row in rows]) if rows else ()),
    }
    announced = []
    for letter_id, kind, point_id, day, stored in rows:
        figures = json.loads(stored)
        has_gone_out = letter_id in sent or not figures.get("awaits_sending")
        given = figures.get("periods"), figures.get("areas", [])
        announced.append(Announcement(letter_id, DocumentType(kind), point_id, day, *given, has_gone_out))
    return announced


def customers_sent(connection: Connection, document_type: DocumentType) -> set[int | None]:
    """Those who have a letter of that type which is not void."""
    is_standing = func.coalesce(latest_events(), "") != Fate.VOIDED.value
    return set(connection.scalars(select(t.Letter.customer_id).where(t.Letter.kind == document_type, is_standing)))


def about_outages(connection: Connection, letter_ids: Iterable[int]) -> set[int]:
    query = select(t.Letter.id).where(among(connection, t.Letter.id, letter_ids), t.Letter.outage_id.is_not(None))
    return set(connection.scalars(query))


def differ_by_erasure(first: Connection, one_id: int, other: Connection, other_id: int) -> bool:
    """Whether they are one letter, anonymised in either register."""
    pair = (*load(first, [one_id]), *load(other, [other_id]))
    marks = {(letter.document_type, letter.day, letter.ppe, letter.amount, letter.who, letter.at) for letter in pair}
    return len(marks) == 1 and len({letter.pdf for letter in pair} - {b""}) <= 1


def id_of(connection: Connection, number: str) -> int | None:
    letter_id: int | None = connection.scalar(select(t.Letter.id).where(t.Letter.number == number))
    return letter_id


def points_credited_after(connection: Connection, letter_id: int) -> set[int]:
    """A firm's joint letter is filed under one point, and credits others too."""
    return set(connection.scalars(select(t.LedgerEntry.point_id).where(t.LedgerEntry.letter_id > letter_id)))
