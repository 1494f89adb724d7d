"""The outbox."""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, func, select

from models.results.letters import UNFINISHED, Delivery, Message, MessageEntry
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import sql
from models.store import tables as t
from models.store.sql import among, matching

_COLUMNS = stored_facts.columns(Message).values()


def in_states(connection: Connection, *states: Delivery) -> list[Message]:
    return stored_facts.load(connection, Message, t.Message.state.in_(states))


def notices_to_record(connection: Connection) -> list[Message]:
    return stored_facts.load(connection, Message, t.Message.to_record.is_(True), t.Message.state == Delivery.ACCEPTED)


def offered_since(connection: Connection, at: int) -> int:
    offered = Delivery.ACCEPTED, Delivery.UNKNOWN, Delivery.REFUSED, Delivery.DEFERRED
    return connection.scalar(select(func.count()).where(t.Message.at > at, t.Message.state.in_(offered))) or 0


def figures_of_waiting_notices(connection: Connection) -> list[str]:
    query = select(t.Letter.figures).distinct().join(t.Message, t.Message.letter_id == t.Letter.id)
    return list(connection.scalars(query.where(t.Message.to_record.is_(True), t.Message.state.in_(UNFINISHED))))


def notices(connection: Connection, outage_id: int, *states: Delivery) -> dict[int, int | None]:
    """By the id of each one's letter, its point."""
    query = select(t.Letter.id, t.Letter.point_id).join(t.Message, t.Message.letter_id == t.Letter.id)
    return dict(connection.execute(query.where(t.Letter.outage_id == outage_id, t.Message.state.in_(states))).all())


def refused_addresses(connection: Connection, addresses: Iterable[str]) -> set[str]:
    """Those whose last message that the server answered was refused."""
    answered = t.Message.state.in_((Delivery.ACCEPTED, Delivery.REFUSED))
    query = select(t.Message.recipient, t.Message.state).where(
        answered, among(connection, t.Message.recipient, addresses)
    )
    last = dict(connection.execute(query.order_by(t.Message.at, t.Message.id)).all())
    return {address for address, state in last.items() if state == Delivery.REFUSED}


def add(connection: Connection, new: Sequence[Message]) -> list[Message]:
    ids = stored_facts.add(connection, new)
    return [message._replace(id=message_id) for message, message_id in zip(new, ids, strict=True)]


def search(connection: Connection, query: Query) -> Paged[MessageEntry]:
    """A view is a state. Those that need attention come first."""
    statement = select(t.Letter.number, t.Letter.recipient, *_COLUMNS).join(
        t.Letter, t.Letter.id == t.Message.letter_id
    )
    statement = statement.where(*matching(t.Letter.search + " " + func.lower(t.Message.recipient), query.text))
    if query.view:
        statement = statement.where(t.Message.state == query.view)
    troubled = (Delivery.PAUSED, Delivery.UNKNOWN, Delivery.REFUSED, Delivery.DEFERRED)
    orders = {"number": t.Letter.id, "customer": t.Letter.recipient} | {column.name: column for column in _COLUMNS}
    paged = sql.page(
        connection, statement, query, orders=orders, usual=[t.Message.state.not_in(troubled), t.Message.id.desc()]
    )
    items = [MessageEntry(Message(*values), number, customer) for number, customer, *values in paged.items]
    return Paged(items, paged.total)
