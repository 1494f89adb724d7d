"""From outages to interruptions. A point's interruptions never overlap and come in time order."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from models.rules.calendar import FOREVER, Period, day_end, day_of, day_start
from models.rules.codes import Kind
from models.rules.contracts import contract_at, contract_on
from models.rules.law import Law
from models.rules.notices import is_unannounced, is_unrecorded
from models.rules.records import Contract, Stage

# Bits of Interruption.marks: how the interruption came to be what it is.
ONGOING, MERGED, SHIFTED, SHARED_FEED, UNANNOUNCED, NOTICE_UNRECORDED = (1 << bit for bit in range(6))


OtherFeeds = Callable[[date], Iterable[list[Period]]]
"""Gives `time_off` of each other member of the feed group that a point was in on a day."""


class Interruption(NamedTuple):
    """Unbroken time without supply. The outage and cause are those of its first stage."""

    start: int
    end: int
    planned: bool
    marks: int = 0
    outage_id: int = 0
    cause: str = ""

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def kind(self) -> Kind:
        return Kind.of(self.planned)

    @property
    def ongoing(self) -> bool:
        return bool(self.marks & ONGOING)


_make = tuple.__new__
"""Twice as quick as a NamedTuple's own constructor, which counts at a million interruptions."""


def spans(stages: Iterable[Stage], contracts: Sequence[Contract], law: Law, now: int) -> list[Interruption]:
    """Each stage's time up to now, under the kind that the notice rule gives it."""
    found = []
    for stage in stages:
        start, end, planned, _public, _individual, cause, outage_id, _id, exclusion = stage[:9]
        if start >= now or exclusion:
            continue
        marks = 0
        if end is None or end > now:
            end = now
            marks = ONGOING
        if planned:
            low = contract_at(contracts, start).low
            if is_unannounced(stage, low, law):
                planned = False
                marks |= UNANNOUNCED
            elif is_unrecorded(stage, low, law):
                marks |= NOTICE_UNRECORDED
        found.append(_make(Interruption, (start, end, planned, marks, outage_id, cause)))
    return found


def _union(periods: Iterable[Period]) -> list[Period]:
    joined: list[Period] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def time_off(stages: Iterable[Stage], contracts: Sequence[Contract], law: Law, now: int) -> list[Period]:
    """When a feed could not supply its object: in an outage, or out of contract."""
    periods = [(span.start, span.end) for span in spans(stages, contracts, law, now)]
    idle_from = -FOREVER
    for contract in contracts:
        if contract.first_day is not None and idle_from < day_start(contract.first_day):
            periods.append((idle_from, day_start(contract.first_day)))
        idle_from = FOREVER if contract.last_day is None else day_end(contract.last_day)
    return _union([*periods, (idle_from, FOREVER)])


def _cut_to(own: list[Interruption], periods: list[Period]) -> list[Interruption]:
    return [
        span._replace(
            start=max(span.start, start),
            end=min(span.end, end),
            marks=(span.marks if end >= span.end else span.marks & ~ONGOING) | SHARED_FEED,
        )
        for span in own
        for start, end in periods
        if start < span.end and span.start < end
    ]


def _without_any_feed(span: Interruption, other_feeds: OtherFeeds) -> list[Interruption]:
    parts = [span]
    for periods in other_feeds(day_of(span.start)):
        parts = _cut_to(parts, periods)
    return parts


def _merge(ordered: Iterable[Interruption]) -> list[Interruption]:
    merged: list[Interruption] = []
    for span in ordered:
        if merged and span.start <= merged[-1].end:
            last = merged[-1]
            lengthened = MERGED if last.start < span.start and last.end < span.end else 0
            merged[-1] = last._replace(end=max(last.end, span.end), marks=last.marks | span.marks | lengthened)
        else:
            merged.append(span)
    return merged


def untangle(found: list[Interruption]) -> list[Interruption]:
    """Merge each kind, then give shared time to the one that began first (a tie: unplanned)."""
    found = sorted(found)
    reached = -FOREVER
    for span in found:
        if span.start <= reached:
            break
        reached = span.end
    else:
        return found
    merged = _merge(span for span in found if span.planned) + _merge(span for span in found if not span.planned)
    result = []
    reached = -FOREVER
    for span in sorted(merged, key=lambda span: (span.start, span.planned)):
        if span.end > reached:
            shifted = span.start < reached
            result.append(span._replace(start=reached, marks=span.marks | SHIFTED) if shifted else span)
            reached = span.end
    return result


def derive(
    stages: Iterable[Stage], contracts: Sequence[Contract], law: Law, now: int, other_feeds: OtherFeeds | None = None
) -> list[Interruption]:
    """A point's interruptions."""
    own = spans(stages, contracts, law, now)
    if other_feeds:
        own = [part for span in own for part in _without_any_feed(span, other_feeds)]
    found = untangle(own)
    first = contract_on(contracts, day_of(found[0].start)) if found else None
    if first and first.runs_on(day_of(found[-1].start)):  # One contract throughout, as at most points.
        return found
    return [each for each in found if contract_on(contracts, day_of(each.start))]
