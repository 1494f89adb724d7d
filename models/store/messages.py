"""The outbox."""

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from models.paging import Paged, Query
from models.results.messages import Delivery, Message, MessageEntry
from models.store import pages
from models.store import tables as t
from models.store.sql import among, matching, next_id

_COLUMNS = [t.table(t.Message).c[name] for name in Message._fields]


def _load(connection: Connection, *conditions: ColumnElement[bool]) -> list[Message]:
    return [Message(*row) for row in connection.execute(select(*_COLUMNS).where(*conditions).order_by(t.Message.id))]


def everything(connection: Connection) -> list[Message]:
    return _load(connection)


def by_ids(connection: Connection, message_ids: Iterable[int]) -> list[Message]:
    return _load(connection, among(connection, t.Message.id, message_ids))


def of_letters(connection: Connection, letter_ids: Iterable[int]) -> list[Message]:
    return _load(connection, among(connection, t.Message.letter_id, letter_ids))


def in_states(connection: Connection, *states: Delivery) -> list[Message]:
    return _load(connection, t.Message.state.in_(states))


def notices_to_record(connection: Connection) -> list[Message]:
    return _load(connection, t.Message.to_record.is_(True), t.Message.state == Delivery.ACCEPTED)


def add(connection: Connection, found: Sequence[Message]) -> list[Message]:
    first = next_id(connection, t.table(t.Message))
    numbered = [each._replace(id=message_id) for message_id, each in enumerate(found, first)]
    if numbered:
        connection.execute(insert(t.table(t.Message)), [each._asdict() for each in numbered])
    return numbered


def put(connection: Connection, message: Message) -> None:
    connection.execute(update(t.Message).where(t.Message.id == message.id).values(message._asdict()))


def search(connection: Connection, query: Query) -> Paged[MessageEntry]:
    """A view is a state. Those that need attention come first."""
    statement = select(t.Letter.number, t.Letter.recipient, *_COLUMNS).join(
        t.Letter, t.Letter.id == t.Message.letter_id
    )
    statement = statement.where(*matching(t.Letter.search + " " + func.lower(t.Message.recipient), query.text))
    if query.view:
        statement = statement.where(t.Message.state == query.view)
    troubled = (Delivery.UNKNOWN, Delivery.REFUSED, Delivery.DEFERRED)
    orders = {"number": t.Letter.id, "customer": t.Letter.recipient} | {each.name: each for each in _COLUMNS}
    found = pages.page(
        connection, statement, query, orders=orders, usual=[t.Message.state.not_in(troubled), t.Message.id.desc()]
    )
    items = [MessageEntry(Message(*values), number, customer) for number, customer, *values in found.items]
    return Paged(items, found.total)
