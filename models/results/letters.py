"""Issued letters in lists, what they settle, and the e-mail that carries them."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from models.document_types import DocumentType
from models.rules.accounts import Account
from models.rules.answers import Answer
from models.rules.bonifications import Bonification, total
from models.rules.calendar import SECOND
from models.rules.codes import Fate
from models.rules.declaring import (
    CARE,
    DESKS,
    Column,
    CustomerId,
    FreeText,
    Holds,
    Id,
    Instant,
    Internal,
    Is,
    LetterId,
    Money,
    OutageId,
    Pdf,
    PointId,
    Stored,
)


@Stored("letter", added_by=DESKS)
class Letter(NamedTuple):
    """An issued document."""

    id: Id
    year: int
    serial: int
    number: str
    document_type: Annotated[DocumentType, Column("kind")]
    day: date
    point_id: PointId | None
    customer_id: CustomerId | None
    outage_id: OutageId | None
    ppe: str
    recipient: str
    amount: Money | None
    who: str
    at: Instant
    figures: Internal[str]
    pdf: Pdf
    blocks: Internal[bytes | None]
    """Its lines and boxes, packed. Older and anonymised letters have none."""


@Stored("number_mark", added_by=CARE, carried_by=("event", "year", "serial", "who", "at"))
class NumberMark(NamedTuple):
    """What is known of letter numbers apart from the stored letters. See `models.store.numbering`."""

    event: str
    who: str
    at: Instant
    year: int = 0
    serial: int = 0


class LetterEntry(NamedTuple):
    id: int
    number: str
    day: date
    document_type: DocumentType
    recipient: str
    amount: Decimal | None
    ppe: str
    who: str
    fate: Fate | None = None
    delivery: "Delivery | None" = None
    """That of the e-mail which stands in for the post."""
    is_outdated: bool = False
    """A notice that never went out, and that a change of plan or a later notice has overtaken."""


@Stored("letter_event", added_by=DESKS, carried_by=("letter_id", "event", "day", "at"))
class LetterEvent(NamedTuple):
    letter_id: LetterId
    event: Fate
    day: date
    text: FreeText
    """The address that it was posted to, or why it came back or was voided."""
    who: str
    at: Instant


class Addressed(NamedTuple):
    """A letter and whom it is for, by today's name."""

    id: int
    number: str
    ppe: str
    customer_id: int | None
    customer: str
    day: date
    amount: Decimal | None
    billed: Decimal
    """What billing has had of it."""
    is_in_hub: bool = False
    """Whether an answer that rests on it has gone to the hub."""


class Posting(NamedTuple):
    """A line of the postal book."""

    day: date
    number: str
    recipient: str
    address: str


class Issued(NamedTuple):
    id: int
    number: str
    document_type: DocumentType
    ppe: str
    recipient: str
    amount: Decimal | None
    file: Path | None = None
    lacks_address: bool = False
    """Whether its customer has left the point and given no other address, so that it bears none."""
    by_email: bool = False
    """Whether it is in the outbox, and needs no printing."""


class Held(NamedTuple):
    """An account whose letter, or whose amounts for billing, wait for a person."""

    customer_id: int
    ppe: str
    customer: str
    amount: Decimal
    why: str


class Figures(NamedTuple):
    """What a bonification's amount was worked out from."""

    excess: int | None
    energy_kwh: Decimal | None
    prices: tuple[Decimal, ...]
    wage: Decimal | None
    days: int | None

    @classmethod
    def of_json(cls, kept: Mapping[str, Any]) -> "Figures":
        """From a bonification as `settle` prints it and a letter keeps it."""
        lines = kept["lines"]
        return cls(
            excess=None if kept["excess_seconds"] is None else round(kept["excess_seconds"] * SECOND),
            energy_kwh=None if kept["energy_kwh"] is None else Decimal(kept["energy_kwh"]),
            prices=tuple(dict.fromkeys(Decimal(line["price"]) for line in lines if "price" in line)),
            wage=next((Decimal(line["wage"]) for line in lines if "wage" in line), None),
            days=next((line["days"] for line in lines if "days" in line), None),
        )


class Settlement(NamedTuple):
    """What one letter does to an account."""

    account: Account
    members: Sequence[Bonification]
    reasons: Sequence[str] = ()
    """Why earlier amounts changed."""
    earlier: Mapping[int, Figures] = {}
    """By the id of a member's grant, what its last letter said."""
    answers: Sequence[Answer] = ()
    """To the open claims that cover a member."""
    replaces: Sequence[str] = ()
    """The numbers of void letters."""

    @property
    def amount(self) -> Decimal:
        return total(bonification.change for bonification in self.members)

    @property
    def corrects(self) -> bool:
        return any(bonification.grants for bonification in self.members)


class Delivery(StrEnum):
    WAITING = "waiting"
    DEFERRED = "deferred"
    """The server certainly did not take it, and may later."""
    PAUSED = "paused"
    """The server refused the sender rather than this message, so the whole queue waits."""
    UNKNOWN = "unknown"
    """It is being sent, or the answer never came. Only a person may send it again."""
    ACCEPTED = "accepted"
    REFUSED = "refused"
    OUTDATED = "outdated"
    """Its outage was moved or cancelled before it was sent."""
    WITHDRAWN = "withdrawn"


READY = (Delivery.WAITING, Delivery.DEFERRED, Delivery.PAUSED)
UNFINISHED = (*READY, Delivery.UNKNOWN)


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
    instead_of_post: bool | None = None
    """Otherwise it is a copy, and the letter is still to be posted."""


class MessageEntry(NamedTuple):
    message: Message
    letter_number: str
    customer: str


class Mailable(NamedTuple):
    """What e-mailing some letters would do."""

    to_send: int
    without_address: int
    sent_before: int
