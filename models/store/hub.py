"""The hub's messages, and the records written for it."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, Connection, or_, select

from models.results.hub import HubMessage, HubState
from models.rules import hub as rules
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import among


def stands(handed: Any) -> ColumnElement[bool]:
    """Whether the hub has not returned this row of `handed_entry`."""
    record = t.table(t.HubRecord).alias()
    same = record.c.entry_id == handed.c.entry_id, record.c.handover_id == handed.c.handover_id
    return ~select(record.c.id).where(*same, record.c.returned).correlate_except(record).exists()


def message(connection: Connection, token: str) -> HubMessage | None:
    return next(iter(stored_facts.load(connection, HubMessage, t.HubMessage.token == token)), None)


def in_states(connection: Connection, *states: HubState) -> list[HubMessage]:
    """In the order of their own times."""
    return stored_facts.load(connection, HubMessage, t.HubMessage.state.in_(states), order=[t.HubMessage.at])


def of_process(connection: Connection, process: str, *numbers: str) -> list[HubMessage]:
    same = t.HubMessage.process == process, t.HubMessage.number.in_(numbers)
    return stored_facts.load(connection, HubMessage, *same)


def latest(connection: Connection, most: int) -> list[HubMessage]:
    return stored_facts.load(connection, HubMessage, order=[t.HubMessage.at.desc(), t.HubMessage.id.desc()], most=most)


def unanswered(connection: Connection, asking: Iterable[str], answering: Iterable[str]) -> list[HubMessage]:
    """Those taken in to which nothing final has gone. A reminder needs an answer that is later than itself."""
    asked, sent = t.HubMessage, t.table(t.HubMessage).alias()
    final = select(sent.c.id).where(
        sent.c.process == asked.process,
        sent.c.number.in_(list(answering)),
        sent.c.outgoing,
        sent.c.code != rules.MORE_TIME,
        sent.c.state != HubState.REPLACED,
        or_(asked.number != rules.REMINDER, sent.c.at >= asked.at),
    )
    taken = asked.state == HubState.TAKEN, asked.number.in_(list(asking))
    return stored_facts.load(connection, HubMessage, *taken, ~final.exists())


def recorded_handovers(connection: Connection, among_ids: Iterable[int]) -> set[int]:
    query = select(t.HubRecord.handover_id).where(among(connection, t.HubRecord.handover_id, among_ids)).distinct()
    return set(connection.scalars(query))
