"""Writes a message or a record with its history."""

from collections.abc import Callable, Iterable

from models.results.hub import HubMessage, HubState, SentRecord
from models.rules import hub
from models.store import facts as stored_facts
from models.store.database import Connection
from services.register.change import Change

Plan = Callable[[Change], HubMessage] | str
"""What takes a waiting message in and gives it as it then stands, or else why it must wait."""
FAILED = (HubState.REJECTED, HubState.REPLACED, HubState.DISMISSED)


def _log(change: Change, action: str, message: HubMessage) -> None:
    image = {"number": message.number, "hub_state": message.state}
    change.log(action, "hub_message", message.id, after=image, point_id=message.point_id)


def add(change: Change, message: HubMessage) -> None:
    (message_id,) = stored_facts.add(change.connection, [message])
    _log(change, "sent" if message.outgoing else "received", message._replace(id=message_id))


def put(change: Change, message: HubMessage) -> None:
    stored_facts.put(change.connection, message)
    _log(change, "changed", message)


def _resting_on(connection: Connection, returned: Iterable[SentRecord]) -> list[SentRecord]:
    """The other parts of their entries, and the corrections of them, which the hub cannot have taken."""
    resting = stored_facts.having(connection, SentRecord, "corrects", {record.number for record in returned})
    handings = {(record.entry_id, record.handover_id) for record in returned}
    parts = stored_facts.having(connection, SentRecord, "entry_id", {entry_id for entry_id, _number in handings})
    return [
        *(record for record in resting if record.state in (HubState.SENT, HubState.FAULTY) and not record.returned),
        *(record for record in parts if (record.entry_id, record.handover_id) in handings and not record.returned),
    ]


def put_records(change: Change, records: list[SentRecord]) -> None:
    """One that is returned takes with it those that rest on it."""
    while records:
        records = [
            record._replace(returned_at=record.returned_at or change.at) if record.returned else record
            for record in records
        ]
        stored_facts.put_all(change.connection, records)
        for number in sorted({record.handover_id for record in records}):
            change.log("changed", "handover", number)
        resting = _resting_on(change.connection, [record for record in records if record.returned])
        records = [
            record._replace(state=HubState.REJECTED, reply_code=hub.UNKNOWN_CORRECTED, returned=not record.is_copy)
            for record in resting
            if record.state != HubState.REJECTED
        ]
