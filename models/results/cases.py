"""Cases with their terms, the work list, and an analyser's file as judged."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, NamedTuple

from models.errors import Problem
from models.results.hub import FollowUp
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import Topic, Verdict
from models.rules.declaring import CARE, Id, Instant, Is, LetterId, Stored
from models.rules.interruptions import Interruption
from models.rules.law import REQUEST_STANDARDS
from models.rules.quality import Analysis
from models.rules.records import Claim, Contract, Point, Request

WEEK = timedelta(days=7)
Deadlines = Mapping[tuple[int, Topic | None, date | None], date]
"""By `claim_key`, the days by which consumers' open claims need their answers."""


class Urgency(StrEnum):
    """The most urgent first."""

    OVERDUE = "overdue"
    WEEK = "week"
    DECISION = "decision"
    BLOCKED = "blocked"
    CORRECTION = "correction"
    LATER = "later"
    ONGOING = "ongoing"
    TIME_BARRED = "time_barred"

    @staticmethod
    def of_deadline(deadline: date | None, today: date) -> "Urgency | None":
        """None unless it has passed or is within a week."""
        if deadline is None or deadline > today + WEEK:
            return None
        return Urgency.OVERDUE if deadline < today else Urgency.WEEK


def case_number(record: Claim | Request) -> str:
    """The operator's own, or else one that the register gives."""
    return record.reference or f"{'W' if isinstance(record, Claim) else 'R'}/{record.id:06}"


@Stored("case_item", edited_by=CARE)
class CaseItem(NamedTuple):
    """A note, a scan or a letter in a case's file."""

    id: Id
    at: Instant
    who: str
    text: Annotated[str, Is.ERASED]
    file_name: Annotated[str, Is.ERASED]
    letter_id: LetterId | None
    letter_number: Annotated[str | None, Is.UNSTORED]


class CaseOutcome(NamedTuple):
    """How a case was settled."""

    verdict: Verdict | None = None
    amount: Decimal = ZERO
    """What the letters that answered it granted, of what it asked for."""
    reason: str = ""
    """In Polish, for the customer."""
    letter: str = ""
    """The number of the letter that settled it."""
    day: date | None = None
    """None while the case is open."""


class Case(NamedTuple):
    record: Claim | Request
    point: Point
    contract: Contract
    """Of the customer whose case it is."""
    term: date | None
    settled: date | None
    accepted_after: date | None = None
    """For a consumer's complaint, the last day before silence may count as acceptance."""
    outcome: CaseOutcome = CaseOutcome()

    @property
    def number(self) -> str:
        return case_number(self.record)

    @property
    def claim_key(self) -> tuple[int, Topic | None, date | None]:
        """A request has no topic, so no bonification has its key."""
        record = self.record
        return self.contract.customer_id, record.topic if isinstance(record, Claim) else None, record.received

    @property
    def earns_when_late(self) -> bool:
        return isinstance(self.record, Request) and self.record.kind in REQUEST_STANDARDS

    @property
    def first_term(self) -> date | None:
        """The one deadline that a clerk is shown. Where letters count days of delay, it is the one that they give."""
        if self.earns_when_late:
            return self.term
        return min(filter(None, (self.term, self.accepted_after)), default=None)

    def urgency(self, today: date) -> Urgency | None:
        """It also presses once silence may soon count as acceptance."""
        may_be_accepted = Urgency.of_deadline(self.accepted_after, today)
        return Urgency.of_deadline(self.first_term, today) or (Urgency.WEEK if may_be_accepted else None)

    def is_late_on(self, day: date) -> bool:
        return day > (self.first_term or date.max)

    @property
    def dataset_name(self) -> str:
        return "claims" if isinstance(self.record, Claim) else "requests"

    @property
    def values(self) -> dict[str, object]:
        """For its form."""
        return asdict(self.record) | {"ppe": self.point.ppe}


class Claimable(NamedTuple):
    """An interruption that a claim can name."""

    name: str
    interruption: Interruption
    earned: Sequence[Bonification]


class WorkItem(NamedTuple):
    urgency: Urgency
    deadline: date | None
    subject: Bonification | Case | Account | FollowUp
    case_number: str = ""
    """Of the case, or of the open claim that made the bonification due."""
    rejected: Decimal | None = None
    """What of an account the hub has rejected, and is still to be handed over."""


@dataclass(frozen=True)
class Study:
    point: Point
    contract: Contract
    file: str
    analysis: Analysis
    notes: Sequence[Problem]
    new_answers: Mapping[str, str]
    """What the user said about the files and is not yet remembered, by the header's signature.

    An empty text drops what is remembered."""
