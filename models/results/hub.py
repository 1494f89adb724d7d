"""Messages to and from the national data hub, and the bonifications' records in them."""

from enum import StrEnum
from typing import Annotated, NamedTuple

from models.rules.declaring import (
    CARE,
    DESKS,
    Column,
    FreeText,
    Holds,
    Id,
    Indexed,
    Instant,
    Internal,
    Is,
    Money,
    PointId,
    Stored,
)


class HubState(StrEnum):
    """The most pressing first."""

    REJECTED = "rejected"
    FAULTY = "faulty"
    """A record that an earlier release wrote against the hub's matrix."""
    UNMATCHED = "unmatched"
    UNANSWERED = "unanswered"
    """Its case is closed with no outcome, so a clerk must word the answer. It is never stored."""
    READY = "ready"
    """It is never stored."""
    SENT = "sent"
    ACCEPTED = "accepted"
    TAKEN = "taken"
    REPLACED = "replaced"
    """It failed, and is to go again or has gone."""
    DISMISSED = "dismissed"


NEEDING_A_CLERK = (HubState.REJECTED, HubState.FAULTY, HubState.UNMATCHED, HubState.UNANSWERED)


@Stored("hub_message", Holds.NO_FIGURES, added_by=CARE, updated_by=DESKS)
class HubMessage(NamedTuple):
    """What the program needs of a message. Its XML is not kept, since that may hold a PESEL."""

    token: Annotated[str, Is.UNIQUE]
    """Its MessageId."""
    number: str
    """Its kind: 9.1.1.5, R_1."""
    at: Annotated[Instant, Is.RECORD_DAY]
    state: Indexed[HubState]
    outgoing: bool = False
    process: Indexed[str] = ""
    """Its ProcessInstanceId. The notice of a danger has its suspension's token."""
    ppe: str = ""
    code: str = ""
    """Its category, reason or result."""
    text: FreeText = ""
    details: Annotated[str, Is.ERASED] = ""
    """JSON: see `importers.hub.Details`."""
    reply_code: str = ""
    reply_text: FreeText = ""
    """These two are the hub's reply to what was sent, or why the operator cannot carry an order out."""
    note: FreeText = ""
    """Why a clerk dismissed it."""
    point_id: PointId | None = None
    customer_id: int | None = None
    claim_id: Annotated[int | None, Is.INDEXED, Column(refers_to="claim")] = None
    request_id: Annotated[int | None, Is.INDEXED, Column(refers_to="request")] = None
    suspension_id: Annotated[int | None, Is.INDEXED, Column(refers_to="suspension")] = None
    id: Id = 0


@Stored("hub_record", added_by=CARE, updated_by=CARE)
class SentRecord(NamedTuple):
    """A bonification's record that was written for the hub."""

    token: Annotated[str, Is.UNIQUE]
    """Its ReferenceTransactionId."""
    message: Indexed[str]
    """Its message's token."""
    entry_id: Annotated[int, Is.INDEXED, Column(refers_to="ledger_entry")]
    handover_id: Annotated[int, Is.INDEXED, Column(refers_to="handover")]
    number: str
    """Its BillingIdentifier."""
    corrects: str
    """That of the record that it corrects."""
    ppe: str
    value: Money
    figures: Internal[str]
    """JSON, so that writing it again needs no facts. Empty if an earlier release wrote it."""
    state: Indexed[HubState] = HubState.SENT
    is_copy: bool = False
    """Whether its hand-over first went as a spreadsheet."""
    returned: bool = False
    """Whether its entry counts as not handed over by this hand-over."""
    reply_code: str = ""
    reply_text: FreeText = ""
    id: Id = 0


class HubItem(NamedTuple):
    """A row of the exchange: a message, one that is ready to go, or one record of a hand-over."""

    message: HubMessage
    state: HubState
    customer: str = ""
    about: str = ""
    """The number of its case, or a record's identifier."""
    why: str = ""
    """What it waits for."""
    record: SentRecord | None = None

    @property
    def token(self) -> str:
        return (self.record or self.message).token

    @property
    def ppe(self) -> str:
        return (self.record or self.message).ppe

    @property
    def code(self) -> str:
        """The hub's, if it has replied."""
        if self.record:
            return self.record.reply_code
        return self.message.reply_code if self.message.outgoing else self.message.code
