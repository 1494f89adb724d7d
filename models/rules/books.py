"""The ledger as accounting books it: dated movements of one balance, what was granted and billing has not had.

A movement's day, seller and amount rest only on what had happened by then. So whatever happens later is a further
movement, and the days before it stay as they were.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.rules.calendar import day_of
from models.rules.codes import EntryType, Move
from models.rules.ledger import Entry

SIGNS = {
    Move.ISSUED: 1,
    Move.VOIDED: -1,
    Move.OUTSIDE: 1,
    Move.HANDED_OVER: -1,
    Move.RETURNED: 1,
    Move.MOVED: 1,
    Move.WAIVED: 0,
    Move.PAID_OUTSIDE: 0,
}
"""What each does to the balance. A waiver leaves what the letter said, and billing still gets all of that."""


class Handing(NamedTuple):
    """One entry in one hand-over."""

    handover_id: int
    at: int
    seller: str
    returned_at: int | None = None


class Movement(NamedTuple):
    day: date
    move: Move
    seller: str
    amount: Decimal
    point_id: int
    number: str
    """Of the letter. A waiver has that of the letter whose amount the customer keeps."""
    dated: date
    """The day that the letter bears."""
    event_day: date
    recorded: date
    """Later than `day` only for a letter that was dated back."""
    handover_id: int | None = None

    @property
    def effect(self) -> Decimal:
        return self.amount * SIGNS[self.move]


def _move(entry: Entry, original: Entry) -> tuple[Move, Decimal]:
    if entry.entry_type == EntryType.WAIVER:
        return Move.WAIVED, -entry.difference
    if entry.entry_type == EntryType.OUTSIDE:
        return Move.OUTSIDE if entry.for_billing or original.for_billing else Move.PAID_OUTSIDE, entry.difference
    return (Move.VOIDED, -entry.difference) if entry.reverses_id else (Move.ISSUED, entry.difference)


def _of_handings(booked: Movement, amount: Decimal, handings: Sequence[Handing]) -> Iterator[Movement]:
    seller = booked.seller
    for handing in handings:
        day = max(booked.day, day_of(handing.at))
        handed = booked._replace(
            day=day, recorded=day, seller=handing.seller, amount=amount, handover_id=handing.handover_id
        )
        if handing.seller != seller:
            yield handed._replace(move=Move.MOVED, seller=seller, amount=-amount)
            yield handed._replace(move=Move.MOVED)
            seller = handing.seller
        yield handed._replace(move=Move.HANDED_OVER)
        if handing.returned_at is not None:
            day = max(day, day_of(handing.returned_at))
            yield handed._replace(move=Move.RETURNED, day=day, recorded=day)


def movements(entries: Sequence[Entry], handings: Mapping[int, Sequence[Handing]]) -> Iterator[Movement]:
    """Both are in the order of recording; `handings` are by entry.

    A letter goes by the day that it bears, and all else by the day on which it was recorded. A reversal or a waiver
    goes to the seller with whom its letter's amount then stood.
    """
    by_id = {entry.id: entry for entry in entries}
    booked: dict[int, Movement] = {}
    last_granted: dict[int | None, Entry] = {}
    for entry in entries:
        original = by_id[entry.reverses_id or entry.id]
        move, amount = _move(entry, original)
        recorded = max(entry.day, day_of(entry.at))
        day = entry.day if move == Move.ISSUED else recorded
        event_day = day_of(entry.anchor.start)
        movement = Movement(
            day, move, entry.seller, amount, entry.point_id, entry.number, entry.day, event_day, recorded
        )
        if move == Move.WAIVED and not entry.reverses_id:
            original = last_granted.get(entry.root_id, entry)
        elif not entry.reverses_id:
            last_granted[entry.root_id] = entry
        if base := booked.get(original.id):
            sellers = [handing.seller for handing in handings.get(original.id, ()) if handing.at <= entry.at]
            movement = movement._replace(seller=[base.seller, *sellers][-1], number=base.number, dated=base.dated)
        booked[entry.id] = movement
        yield movement
        yield from _of_handings(movement, entry.difference, handings.get(entry.id, ()))
