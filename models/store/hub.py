"""The hub's messages, and the records written for it."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, Connection, or_, select

from models.results.hub import Details, HubMessage, HubState
from models.rules import hub as rules
from models.rules.codes import Fate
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


def gone(connection: Connection, numbers: Iterable[str], *conditions: ColumnElement[bool]) -> list[HubMessage]:
    """Those that the hub has, as far as is known."""
    standing = t.HubMessage.state.in_((HubState.SENT, HubState.ACCEPTED)), t.HubMessage.number.in_(list(numbers))
    return stored_facts.load(connection, HubMessage, *standing, *conditions)


def resting_on(connection: Connection, letter_numbers: Iterable[str]) -> list[HubMessage]:
    """The answers that have gone for these letters, and are still the last word on their cases."""
    details = [Details(letter=number).packed() for number in letter_numbers]
    return [
        answer
        for answer in gone(connection, [rules.ANSWER], among(connection, t.HubMessage.details, details))
        if all(
            other.id <= answer.id or other.code == rules.MORE_TIME
            for other in of_process(connection, answer.process, rules.ANSWER)
        )
    ]


def of_void_letters(connection: Connection) -> list[HubMessage]:
    voided = select(t.LetterEvent.letter_id).where(t.LetterEvent.event == Fate.VOIDED.value)
    return resting_on(connection, connection.scalars(select(t.Letter.number).where(t.Letter.id.in_(voided))).all())


def without_resumption(connection: Connection, suspension_id: int | None = None) -> list[HubMessage]:
    """The hub's orders to suspend that no order of its to resume has followed, but for any that was declined."""
    order, resumption = t.HubMessage, t.table(t.HubMessage).alias()
    followed = select(resumption.c.id).where(
        resumption.c.suspension_id == order.suspension_id,
        resumption.c.number == rules.RESUME,
        resumption.c.reply_code == "",
    )
    chosen = order.suspension_id == suspension_id if suspension_id else order.suspension_id.is_not(None)
    return stored_facts.load(connection, HubMessage, order.number == rules.SUSPEND, chosen, ~followed.exists())


def recorded_handovers(connection: Connection, among_ids: Iterable[int]) -> set[int]:
    query = select(t.HubRecord.handover_id).where(among(connection, t.HubRecord.handover_id, among_ids)).distinct()
    return set(connection.scalars(query))
