"""E-mail in the outbox."""

from enum import StrEnum
from typing import Annotated, NamedTuple

from models.rules.declaring import DESKS, Holds, Id, Instant, Is, LetterId, Stored


class Delivery(StrEnum):
    WAITING = "waiting"
    DEFERRED = "deferred"
    """The server certainly did not take it, and may later."""
    UNKNOWN = "unknown"
    """It is being sent, or the answer never came. Only a person may send it again."""
    ACCEPTED = "accepted"
    REFUSED = "refused"
    OUTDATED = "outdated"
    """Its outage was moved or cancelled before it was sent."""
    WITHDRAWN = "withdrawn"


@Stored("message", Holds.NO_FIGURES, added_by=DESKS, updated_by=DESKS)
class Message(NamedTuple):
    letter_id: LetterId
    recipient: Annotated[str, Is.ERASED]
    token: str
    """Its Message-ID, the same at every attempt."""
    state: Delivery
    at: Instant
    """When it came to that state."""
    who: str
    detail: Annotated[str, Is.ERASED] = ""
    """The server's answer."""
    to_record: bool = False
    """Whether it is a notice that its outage does not hold yet."""
    id: Id = 0


class MessageEntry(NamedTuple):
    message: Message
    letter_number: str
    customer: str


class Mailable(NamedTuple):
    """What e-mailing some letters would do."""

    to_send: int
    without_address: int
    sent_before: int
