"""What billing is handed."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple
from uuid import UUID

from models.results.letters import Held
from models.rules.bonifications import total
from models.rules.codes import Basis


class BillingItem(NamedTuple):
    """What one letter added to one bonification."""

    entry_id: int
    seller: str
    ppe: str
    recipient: str
    letter_number: str
    letter_day: date
    csire_code: str
    basis: Basis
    event_day: date
    amount: Decimal
    point_id: int = 0
    customer_id: int = 0
    is_reversal: bool = False


class Waiting(NamedTuple):
    """What billing has not had: what can go, and the accounts that are known to be wrong."""

    items: list[BillingItem]
    held: list[Held]


class HandoverEntry(NamedTuple):
    id: int
    at: int
    who: str
    items: int
    amount: Decimal
    seller: str | None
    """None if it holds the customers of several."""
    files: str = ""
    """Their names, as they were first written. A hand-over that a restore carried has none."""
    by_hub: bool = False
    by_spreadsheet: bool = True


class BatchSummary(NamedTuple):
    """What one message of records handed over."""

    handover: int
    amount: Decimal
    seller: str | None
    files: str = ""


class Handed(NamedTuple):
    """A hand-over that was written."""

    number: int
    items: Sequence[BillingItem]
    files: Sequence[Path]
    """Several only if it takes several of the hub's messages."""
    held: Sequence[Held] = ()

    @property
    def file(self) -> Path:
        return self.files[0]

    @property
    def amount(self) -> Decimal:
        return total(item.amount for item in self.items)


class HandedBySeller(NamedTuple):
    handovers: Sequence[Handed]
    held: Sequence[Held] = ()


class HandedFacts(NamedTuple):
    """What the hub is told of a handed entry, beyond the entry itself."""

    ppe: str
    """The point's present one."""
    code: str
    ordinal: int
    """Among the entries that have the same number, time, amount and event."""
    attempt: int = 0
    """How often the hub has returned it."""


class Corrected(NamedTuple):
    identifier: str
    value: Decimal


class HubRecord(NamedTuple):
    """One bonification's whole amount, for the national data hub."""

    transaction_id: UUID
    identifier: str
    letter_number: str
    ppe: str
    at: int
    code: str
    first_day: date
    last_day: date
    value: Decimal
    figures: Mapping[str, str]
    """By their elements' names, as they are written."""
    corrects: Corrected | None
    entry_id: int


class HubBatch(NamedTuple):
    """One message of records."""

    id: UUID
    number: str
    at: int
    sender_eic: str
    records: Sequence[HubRecord]
    seller_eic: str = ""
    """Only in a message for the time before the operator joined the hub."""
