"""The ledger: what letters and decisions have done to accounts. Its entries are only ever added."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, NamedTuple

from models.rules.bonifications import ZERO, Anchor, Grant, total
from models.rules.codes import EntryType
from models.rules.declaring import (
    CARE,
    CustomerId,
    FreeText,
    Id,
    Instant,
    Internal,
    Is,
    LetterId,
    Money,
    PointId,
    Stored,
)

# The ledger: what letters and decisions have done to accounts.


@Stored("ledger_entry", added_by=CARE)
class Entry(NamedTuple):
    """What one letter, waiver or outside grant added to one bonification."""

    entry_type: EntryType
    point_id: PointId
    customer_id: CustomerId
    anchor: Anchor
    difference: Money
    day: date
    number: str = ""
    """Of the letter."""
    reason: FreeText = ""
    seller: str = ""
    code_key: str = ""
    for_billing: bool = False
    """Whether this register is to hand it over."""
    letter_id: LetterId | None = None
    root_id: int | None = None
    """The first entry of the same bonification; None until that one is stored."""
    reverses_id: int | None = None
    who: str = ""
    at: Instant = 0
    batch_id: Internal[int | None] = None
    id: Id = 0
    handover_id: Annotated[int | None, Is.UNSTORED] = None

    @property
    def is_handed_over(self) -> bool:
        if self.for_billing:
            return self.handover_id is not None
        return self.entry_type != EntryType.WAIVER


def standing(entries: Sequence[Entry]) -> list[Entry]:
    """Without the mistaken ones and their reversals."""
    reversed_ids = {entry.reverses_id for entry in entries}
    return [entry for entry in entries if entry.reverses_id is None and entry.id not in reversed_ids]


def unbilled_mistakes(entries: Sequence[Entry]) -> list[Entry]:
    """The reversals that billing is still to get, with the entries that they reverse."""
    waiting = {
        entry.id: entry.reverses_id
        for entry in entries
        if entry.reverses_id and entry.for_billing and not entry.handover_id
    }
    return [entry for entry in entries if entry.id in waiting or entry.id in waiting.values()]


def _grant(root_id: int, entries: Sequence[Entry]) -> Grant:
    paying = [entry for entry in entries if entry.entry_type != EntryType.WAIVER]
    latest = (paying or entries)[-1]
    return Grant(
        id=root_id,
        customer_id=latest.customer_id,
        anchor=latest.anchor,
        amount=total(entry.difference for entry in paying),
        first_day=entries[0].day,
        letters=tuple(entry.number for entry in entries if entry.number),
        code_key=latest.code_key,
        held_letter=next((entry.number for entry in reversed(entries) if entry.letter_id), ""),
        last_day=entries[-1].day,
    )


def grants_of(entries: Sequence[Entry]) -> list[Grant]:
    """A bonification's anchor is that of its latest letter."""
    by_root: dict[int, list[Entry]] = {}
    for entry in standing(entries):
        by_root.setdefault(entry.root_id or entry.id, []).append(entry)
    return [_grant(root_id, its_entries) for root_id, its_entries in by_root.items()]


def reversal(entry: Entry, reason: str, who: str, at: int) -> Entry:
    """Billing gets it only if it got the entry from this register."""
    return entry._replace(
        difference=-entry.difference,
        reason=reason,
        for_billing=entry.handover_id is not None,
        reverses_id=entry.id,
        who=who,
        at=at,
    )


# The ledger's differences as the national data hub is told them: whole amounts, each correcting the one before.
# What the hub holds for an account always adds up to the entries that could be put so.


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
        anchor, other = self.latest.subject.anchor, entry.anchor
        return anchor.basis.topic == other.basis.topic and other.start <= anchor.start and anchor.end <= other.end

    def lower(self, entry: Entry, part: int, by: Decimal) -> WholeAmount:
        subject = self.latest.subject if self.latest else entry
        self.latest = WholeAmount(entry, part, subject, self.value - by, self.latest)
        return self.latest


def _after(entry: Entry, chains: dict[int, _Chain]) -> Iterator[WholeAmount]:
    its_chain = chains.setdefault(entry.root_id or entry.id, _Chain())
    lacking = -(its_chain.value + entry.difference)
    if lacking <= 0:
        yield its_chain.add(entry, entry.difference)
        return
    merged = [other for other in chains.values() if other is not its_chain and other.value and other.is_within(entry)]
    if total(other.value for other in merged) < lacking:
        yield WholeAmount(entry, 0, entry, -lacking)
        return
    if its_chain.value:
        yield its_chain.add(entry, -its_chain.value)
    for part, chain in enumerate(merged, 1):
        if taken := min(lacking, chain.value):
            lacking -= taken
            yield chain.lower(entry, part, taken)


def whole_amounts(handed: Iterable[Entry]) -> Iterator[WholeAmount]:
    """`handed` are in the order in which they were handed over, so a later one never changes an earlier result."""
    accounts: dict[int, dict[int, _Chain]] = {}
    for entry in handed:
        yield from _after(entry, accounts.setdefault(entry.customer_id, {}))
