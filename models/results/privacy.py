"""What is held on one customer, and what anonymising them would do."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from models.results.history import HistoryEntry
from models.rules.records import Contract, Point

Record = Mapping[str, Any]
"""A stored row, by column."""


class Holdings(NamedTuple):
    point: Point
    contracts: Sequence[Contract]
    """The customer's own, in time order."""
    records: Mapping[str, Sequence[Record]]
    """By table, without PDFs and scans."""
    history: Sequence[HistoryEntry]
    """Where a record passed between customers, the other's side is empty."""
    shared_letter_ids: frozenset[int]
    """Letters that also cover a customer who is not anonymised."""

    @property
    def contract(self) -> Contract:
        return self.contracts[-1]

    def ids(self, table: str) -> list[int]:
        return [each["id"] for each in self.records[table]]


class Prospect(NamedTuple):
    contract: Contract
    obstacles: Sequence[str]
    not_before: date | None
    """The first day on which no claim is within limitation, if it is still to come."""
    letters: int
    scans: int
    calls: int
    kept_letters: Sequence[str]
    """The numbers of those that stay whole for another customer's sake."""


class Anonymised(NamedTuple):
    name: str
    kept_letters: Sequence[str]
    compacted: bool
    """Whether the database has given up the space that the data took."""
    quoting_letters: Sequence[str] = ()
    """Issued to others, with the customer's name or contacts in them. Their PDFs stay."""
