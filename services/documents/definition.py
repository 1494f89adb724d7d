"""What a type of document consists of. Each file in `types` fills these in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from models.document_types import DocumentType
from models.inputs.fields import Field
from models.results.letters import Issued
from models.rules.ledger import Entry
from models.rules.records import Contract, Point
from models.store.database import Connection
from reports.stationery import Envelope, Stationery
from services.register.change import Change
from services.register.register import When

if TYPE_CHECKING:  # It loads reportlab, which the window starts without.
    from reports.layout import Pages

Subject = TypeVar("Subject")
Values = Mapping[str, Any]


class Draft(NamedTuple):
    """A document before it has a number."""

    document_type: DocumentType
    render: Callable[[Stationery, Envelope], "Pages"]
    """It is called in Polish."""
    point: Point | None = None
    contract: Contract | None = None
    amount: Decimal | None = None
    figures: Mapping[str, object] = {}
    """Kept with the letter, as JSON."""
    outage_id: int | None = None
    point_count: int = 1
    entries: Sequence[Entry] = ()
    """What it adds to the ledger. They get its number, author and time as it is issued."""
    quotes: Sequence[str] = ()
    """What it prints of others' words, such as a dispatcher's reason. A clerk may reword them."""
    rewording: Mapping[str, str] = {}
    by_email: bool = False
    """Whatever its customer's channel."""


class Plan(NamedTuple):
    """How to make some documents of one type, and what issuing them on a day records."""

    document_type: DocumentType
    drafts: Callable[[Connection, When], list[Draft]]
    record: Callable[[Change, date], None] | None = None
    record_drafts: Callable[[Change, date, Sequence[Draft], Sequence[Issued]], None] | None = None
    """For what depends on whom they went to."""
    by_email: bool = False


@dataclass(frozen=True)
class Offer(Generic[Subject]):
    """An action that the window puts beside every subject of one type: a point's year, a case, an outage, an
    area, or a list of selected bonifications."""

    subject_type: type[Subject]
    caption: str
    plan: Callable[[Subject, Values], Plan]
    fields: Sequence[Field] = ()
    """Asked for before the preview."""
    initial: Callable[[Subject, date], Values] = lambda _subject, _today: {}
    """The fields' first values, given today."""
    applies: Callable[[Subject], bool] = lambda _subject: True
    check: Callable[[Connection, When, Subject], object] = lambda _connection, _when, _subject: None
    """Refuses what no typing can mend, before the fields are asked for."""
    intro: Callable[[Subject], str] = lambda _subject: ""
    position: int = 0
    """Lower ones come first."""
