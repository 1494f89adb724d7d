"""A waiver lets the customer keep all that was paid for the bonifications that fell, and touches nothing else.

It sets a floor under an event: the bonifications that come from the same outages or days. Whatever the event earns,
on any basis, is first set against that floor. So the amount that stands waived is derived, and shrinks as the event
regrows; a waiver's entries only say which bonifications fell, and by how much at the time.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from models.rules.bonifications import ZERO, Bonification, Grant, total
from models.rules.codes import EntryType, Status
from models.rules.ledger import Entry, standing


def of_entries(entries: Sequence[Entry]) -> list[Entry]:
    """The entries of the waivers that were not taken back."""
    return [entry for entry in standing(entries) if entry.entry_type == EntryType.WAIVER]


def _decision(waiver: Entry) -> Hashable:
    return waiver.day, waiver.reason


def latest(entries: Sequence[Entry]) -> list[Entry]:
    """The entries of the last of them."""
    waivers = of_entries(entries)
    return [entry for entry in waivers if (entry.at, _decision(entry)) == (waivers[-1].at, _decision(waivers[-1]))]


def by_event(bonifications: Sequence[Bonification], entries: Sequence[Entry]) -> list[list[Bonification]]:
    """A stored waiver with an entry above zero set one event against another, so those stay together."""
    waivers = of_entries(entries)
    netted = {_decision(waiver) for waiver in waivers if waiver.difference > 0}
    events: list[tuple[set[Hashable], list[Bonification]]] = []
    for bonification in bonifications:
        roots = {grant.id for grant in bonification.grants}
        origins = {*bonification.origins, *netted.intersection(_decision(w) for w in waivers if w.root_id in roots)}
        joined = [event for event in events if event[0] & origins]
        events = [event for event in events if not event[0] & origins]
        members = [member for _origins, group in joined for member in group]
        events.append((origins.union(*(shared for shared, _group in joined)), [*members, bonification]))
    return [members for _origins, members in events]


def _floor(event: Sequence[Bonification], entries: Sequence[Entry]) -> Decimal | None:
    """What the customer keeps whatever the event earns; None if nothing of it was waived."""
    roots = {grant.id for member in event for grant in member.grants}
    waivers = [waiver for waiver in of_entries(entries) if waiver.root_id in roots]
    if not waivers:
        return None
    paid = [entry for entry in standing(entries) if entry.entry_type != EntryType.WAIVER and entry.id < waivers[-1].id]
    # Imported entries have no common root, so those of one bonification are known by their anchor.
    anchors = {(waiver.anchor.basis, waiver.anchor.start) for waiver in waivers}
    fallen = {waiver.root_id for waiver in waivers}
    fallen |= {entry.root_id for entry in paid if (entry.anchor.basis, entry.anchor.start) in anchors}
    floor = ZERO
    for member in event:
        its_roots = {grant.id for grant in member.grants}
        its_entries = [entry for entry in paid if entry.root_id in its_roots]
        kept = total(entry.difference for entry in its_entries if entry.root_id in fallen)
        still_earned = min(member.owed, total(entry.difference for entry in its_entries))
        floor += max(kept, still_earned) if its_roots & fallen else still_earned
    return min(floor, total(member.granted for member in event))


def _above(event: Sequence[Bonification], floor: Decimal) -> Iterator[Bonification]:
    owed = total(member.owed for member in event)
    is_settled = max(owed, floor) == total(member.granted for member in event)
    left = max(ZERO, floor - owed)
    for member in event:
        overpaid = member.granted - member.owed
        if is_settled:
            yield replace(member, waived=overpaid, status=Status.GRANTED if overpaid else member.status)
        else:
            share = min(left, max(ZERO, overpaid))
            left -= share
            yield replace(member, waived=share, status=Status.GRANTED if share and share == overpaid else member.status)


def applied(bonifications: Sequence[Bonification], entries: Sequence[Entry]) -> Sequence[Bonification]:
    """Each with its share of what stands waived."""
    if not of_entries(entries):
        return bonifications
    shared: dict[int, Bonification] = {}
    for event in by_event(bonifications, entries):
        if (floor := _floor(event, entries)) is not None:
            shared |= zip(map(id, event), _above(event, floor), strict=True)
    return [shared.get(id(member), member) for member in bonifications]


def to_waive(bonifications: Sequence[Bonification], entries: Sequence[Entry]) -> list[tuple[Grant, Decimal]]:
    """Every grant that fell, in the events that were paid too much, with its part of the overpayment."""
    parts = []
    for event in by_event(bonifications, entries):
        left = -total(member.change for member in event)
        for member in [member for member in event if member.granted > member.owed and left > 0]:
            for grant in member.grants:
                part = min(left, max(ZERO, -member.change)) if grant is member.grants[0] else ZERO
                left -= part
                parts.append((grant, part))
    return parts
