"""Cases with their terms, and the work list."""

from dataclasses import asdict
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.records import Claim, Contract, Point, Request

WEEK = timedelta(days=7)


class Urgency(StrEnum):
    """The most urgent first."""

    OVERDUE = "overdue"
    WEEK = "week"
    DECISION = "decision"
    BLOCKED = "blocked"
    CORRECTION = "correction"
    LATER = "later"
    AWAITING_CLAIM = "awaiting_claim"
    ONGOING = "ongoing"

    @staticmethod
    def of_deadline(deadline: date | None, today: date) -> "Urgency | None":
        """None unless it has passed or is within a week."""
        if deadline is None or deadline > today + WEEK:
            return None
        return Urgency.OVERDUE if deadline < today else Urgency.WEEK


class Case(NamedTuple):
    record: Claim | Request
    point: Point
    contract: Contract
    term: date
    settled: date | None

    @property
    def dataset_name(self) -> str:
        return "claims" if isinstance(self.record, Claim) else "requests"

    @property
    def values(self) -> dict[str, object]:
        """For its form."""
        return asdict(self.record) | {"ppe": self.point.ppe}


class WorkItem(NamedTuple):
    urgency: Urgency
    deadline: date | None
    subject: Bonification | Case | Account
