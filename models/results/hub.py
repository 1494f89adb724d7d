"""Messages to and from the national data hub, and the bonifications' records in them."""

import json
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Annotated, NamedTuple

from models.results.handovers import BatchSummary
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
from models.rules.hub import BATCHES, CASE, RESULT, RESUME, SUSPEND
from models.rules.records import Contract, Point


class HubState(StrEnum):
    """The most pressing first."""

    REJECTED = "rejected"
    FAULTY = "faulty"
    """A record that an earlier release wrote against the hub's matrix."""
    UNMATCHED = "unmatched"
    UNANSWERED = "unanswered"
    """Its case is closed with no outcome, so a clerk must word the answer. It is never stored."""
    OUTDATED = "outdated"
    """It has gone, and its time was corrected or its letter voided since. It is never stored."""
    NO_ORDER = "no_order"
    """Supply is back, and the hub has sent no order under which it could be told. It is never stored."""
    READY = "ready"
    """It is never stored."""
    SENT = "sent"
    ACCEPTED = "accepted"
    TAKEN = "taken"
    REPLACED = "replaced"
    """It failed, and is to go again or has gone."""
    DISMISSED = "dismissed"


FOLLOW_UPS = (HubState.OUTDATED, HubState.NO_ORDER)
NEEDING_A_CLERK = (HubState.REJECTED, HubState.FAULTY, HubState.UNMATCHED, HubState.UNANSWERED, *FOLLOW_UPS)


class Details(NamedTuple):
    """What only some of the messages have."""

    recipient: str = ""
    answers: str = ""
    """The token of the message that it replies to."""
    family: str = ""
    """Its business process: 9.1."""
    facility: str = ""
    seller: str = ""
    """A name or an EIC code."""
    day: str = ""
    """The one that a case concerns, or that an order asks for."""
    error: str = ""
    """Of a whole message of records."""
    failed: Mapping[str, Sequence[str]] = {}
    """The code and description of each failed record, by its token."""
    effective: int | None = None
    """The time that a sent notice gave."""
    letter: str = ""
    """The number of the letter on which a sent answer rested."""

    def packed(self) -> str:
        return json.dumps({name: value for name, value in self._asdict().items() if value}, ensure_ascii=False)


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
    """Its `Details`, packed."""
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

    @property
    def more(self) -> Details:
        return Details(**json.loads(self.details or "{}"))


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
    returned_at: Instant | None = None


class Draft(NamedTuple):
    """An answer or a notice that has not gone yet."""

    message: HubMessage
    facility: str = ""
    effective: int | None = None
    """When the point was switched off or on."""
    was_suspended: bool = False
    """Whether the point had been suspended before."""
    letter: str = ""
    """The number of the one that settled its case."""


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
    is_answerable: bool = False
    """Whether it is a case, or its ready answer."""
    batch: BatchSummary | None = None

    @property
    def can_go_again(self) -> bool:
        if self.record:
            return not self.record.returned
        return self.state in (HubState.REJECTED, HubState.OUTDATED) and self.message.number not in BATCHES

    @property
    def can_be_dismissed(self) -> bool:
        """A returned amount is still owed to billing."""
        return self.can_go_again or self.state in (HubState.UNMATCHED, HubState.NO_ORDER)

    @property
    def can_be_assigned(self) -> bool:
        return self.state == HubState.UNMATCHED and self.message.number in (CASE, SUSPEND, RESUME)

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
        message = self.message
        if message.outgoing:
            return message.reply_code
        return message.code if message.number == RESULT else message.more.error


class FollowUp(NamedTuple):
    """The hub holds something that is no longer true."""

    item: HubItem
    point: Point
    contract: Contract
    present: Details = Details()
    """What its message would rest on now."""
