"""The ledger's differences as the national data hub is told them: whole amounts, each correcting the one before.

What the hub holds for an account always adds up to the entries that could be put so.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from models.rules.bonifications import ZERO, total
from models.rules.ledger import Entry, standing


class WholeAmount(NamedTuple):
    """What one bonification stands at after an entry."""

    entry: Entry
    part: int
    """Counts from 0 the amounts that the entry changes. It changes several where it lowers merged bonifications."""
    subject: Entry
    """The entry that says what the amount is for. After a reversal, that is the one before the reversed."""
    value: Decimal
    """Below zero if the entry takes back more than this register handed over. That is no whole amount."""
    corrects: "WholeAmount | None" = None


class _Chain:
    """One bonification's entries so far, and its latest amount."""

    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self.latest: WholeAmount | None = None

    @property
    def value(self) -> Decimal:
        return self.latest.value if self.latest else ZERO

    def add(self, entry: Entry, change: Decimal) -> WholeAmount:
        self._entries.append(entry)
        subject = (standing(self._entries) or [entry])[-1]
        self.latest = WholeAmount(entry, 0, subject, self.value + change, self.latest)
        return self.latest

    def is_within(self, entry: Entry) -> bool:
        if self.latest is None:
            return False
        own, other = self.latest.subject.anchor, entry.anchor
        return own.basis.topic == other.basis.topic and other.start <= own.start and own.end <= other.end

    def lower(self, entry: Entry, part: int, by: Decimal) -> WholeAmount:
        subject = self.latest.subject if self.latest else entry
        self.latest = WholeAmount(entry, part, subject, self.value - by, self.latest)
        return self.latest


def _after(entry: Entry, chains: dict[int, _Chain]) -> Iterator[WholeAmount]:
    own = chains.setdefault(entry.root_id or entry.id, _Chain())
    lacking = -(own.value + entry.difference)
    if lacking <= 0:
        yield own.add(entry, entry.difference)
        return
    merged = [each for each in chains.values() if each is not own and each.value and each.is_within(entry)]
    if total(each.value for each in merged) < lacking:
        yield WholeAmount(entry, 0, entry, -lacking)
        return
    if own.value:
        yield own.add(entry, -own.value)
    for part, chain in enumerate(merged, 1):
        if taken := min(lacking, chain.value):
            lacking -= taken
            yield chain.lower(entry, part, taken)


def whole_amounts(handed: Iterable[Entry]) -> Iterator[WholeAmount]:
    """`handed` are in the order in which they were handed over, so a later one never changes an earlier result."""
    accounts: dict[int, dict[int, _Chain]] = {}
    for entry in handed:
        yield from _after(entry, accounts.setdefault(entry.customer_id, {}))
