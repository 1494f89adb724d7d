"""From outages to interruptions. A point's interruptions never overlap and come in time order."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from models.rules.calendar import FOREVER, HOUR, MINUTE, SECOND, Period, day_end, day_of, day_start
from models.rules.codes import DurationClass, Kind
from models.rules.records import Contract, Stage

NOTICE = timedelta(days=5)
CLASSES = tuple(DurationClass)
CLASS_BOUNDS = (SECOND, 3 * MINUTE, 12 * HOUR, 24 * HOUR)
"""Inclusive upper bounds, from the system regulation's section on interruptions."""
LONGEST_SHORT = CLASS_BOUNDS[1]
LONGEST_VERY_LONG = CLASS_BOUNDS[3]

# Bits of Interruption.marks: how the interruption came to be what it is.
ONGOING, MERGED, SHIFTED, SHARED_FEED, UNANNOUNCED, NOTICE_UNRECORDED = (1 << bit for bit in range(6))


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


def classify(length: int) -> DurationClass:
    return CLASSES[bisect_left(CLASS_BOUNDS, length)]


def contract_on(contracts: Sequence[Contract], day: date) -> Contract | None:
    for contract in contracts:
        if contract.runs_on(day):
            return contract
    return None


def nearest_contract(contracts: Sequence[Contract], day: date) -> Contract:
    """The contract of that day, else the last one before it, else the first. `contracts` are in time order."""
    begun = [each for each in contracts if each.first_day is None or each.first_day <= day]
    return begun[-1] if begun else contracts[0]


@lru_cache(maxsize=4096)
def last_notice_day(start: int) -> date:
    return day_of(start) - NOTICE


def notice_day(stage: Stage, low: bool) -> date | None:
    """The notice that counts for a point: above 1 kV only an individual one."""
    if low and stage.public_notice is not None:
        return min(stage.public_notice, stage.individual_notice or date.max)
    return stage.individual_notice


def is_unannounced(stage: Stage, low: bool) -> bool:
    notice = notice_day(stage, low)
    return stage.planned and notice is not None and notice > last_notice_day(stage.start)


def spans(stages: Iterable[Stage], contracts: Sequence[Contract], now: int) -> list[Interruption]:
    """Each stage's time up to now, under the kind that the notice rule gives it."""
    found = []
    for stage in stages:
        start, end, planned, _public, _individual, cause, outage_id, _id, exclusion, _scope = stage
        if start >= now or exclusion:
            continue
        marks = 0
        if end is None or end > now:
            end, marks = now, ONGOING
        if planned:
            low = (contracts[0] if len(contracts) == 1 else nearest_contract(contracts, day_of(start))).low
            if is_unannounced(stage, low):
                planned, marks = False, marks | UNANNOUNCED
            elif notice_day(stage, low) is None:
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


def time_off(stages: Iterable[Stage], contracts: Sequence[Contract], now: int) -> list[Period]:
    """When a feed could not supply its object: in an outage, or out of contract."""
    periods = [(span.start, span.end) for span in spans(stages, contracts, now)]
    idle_from = -FOREVER
    for contract in contracts:
        if contract.first_day is not None and idle_from < day_start(contract.first_day):
            periods.append((idle_from, day_start(contract.first_day)))
        idle_from = FOREVER if contract.last_day is None else day_end(contract.last_day)
    return _union([*periods, (idle_from, FOREVER)])


def _within(own: list[Interruption], periods: list[Period]) -> list[Interruption]:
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
    result, reached = [], -FOREVER
    for span in sorted(merged, key=lambda span: (span.start, span.planned)):
        if span.end > reached:
            shifted = span.start < reached
            result.append(span._replace(start=reached, marks=span.marks | SHIFTED) if shifted else span)
            reached = span.end
    return result


def derive(
    stages: Iterable[Stage], contracts: Sequence[Contract], now: int, other_feeds: Iterable[list[Period]] = ()
) -> list[Interruption]:
    """A point's interruptions. `other_feeds` holds `time_off` of each other member of its feed group."""
    own = spans(stages, contracts, now)
    for periods in other_feeds:
        own = _within(own, periods)
    found = untangle(own)
    if not found or (
        (first := contract_on(contracts, day_of(found[0].start))) and first.runs_on(day_of(found[-1].start))
    ):
        return found
    return [each for each in found if contract_on(contracts, day_of(each.start))]
