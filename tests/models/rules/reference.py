"""The rules on supply for one point at a time, as plainly as they can be put. The columns are held equal to these."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta

from models.rules.calendar import FOREVER, MINUTE, Period, day_end, day_of, day_start, year_start
from models.rules.codes import Basis
from models.rules.contracts import contract_at, contract_on
from models.rules.interruptions import (
    IN_YEARLY_SUM,
    MERGED,
    NOTICE_UNRECORDED,
    ONGOING,
    SHARED_FEED,
    SHIFTED,
    UNANNOUNCED,
    Interruption,
)
from models.rules.law import Law
from models.rules.limits import Excess, NextLimit
from models.rules.records import NO_NOTICE, Contract, Stage


def last_notice_day(start: int, law: Law) -> date:
    return day_of(start) - timedelta(days=law.terms_at(start).tariff.notice_days)


def is_moved(stage: Stage) -> bool:
    """A notice holds only for the days that it announced."""
    announced = stage.announced_start
    if announced is None or announced == stage.start:
        return False
    return not day_of(announced) <= day_of(stage.start) <= day_of((stage.announced_end or announced + 1) - 1)


def notice_day(stage: Stage, with_public: bool) -> date | None:
    """The notice that counts for a point. None if none is recorded."""
    day = stage.individual_notice
    if with_public and stage.public_notice is not None:
        day = min(stage.public_notice, day or date.max)
    return NO_NOTICE if day and is_moved(stage) else day


def public_suffices(stage: Stage, low: bool, law: Law) -> bool:
    """Above 1 kV only an individual notice counts, and a setting demands it below too."""
    return low and not law.terms_at(stage.start).settings.individual_notice_at_low_voltage


def is_unrecorded(stage: Stage, low: bool, law: Law) -> bool:
    return notice_day(stage, public_suffices(stage, low, law)) is None


def is_unannounced(stage: Stage, low: bool, law: Law) -> bool:
    notice = notice_day(stage, public_suffices(stage, low, law))
    return stage.planned and notice is not None and notice > last_notice_day(stage.start, law)


OtherFeeds = Callable[[date], Iterable[list[Period]]]
"""Gives `time_off` of each other member of the feed group that a point was in on a day."""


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
        found.append(Interruption(start, end, planned, marks, outage_id, cause))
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
    counted = [cut for cut in untangle(own) if contract_on(contracts, day_of(cut.start))]
    return [cut._replace(marks=cut.marks | IN_YEARLY_SUM * in_yearly_sum(cut, law)) for cut in counted]


_BASES = {planned: (Basis.single(planned), Basis.yearly(planned)) for planned in (True, False)}


def in_yearly_sum(interruption: Interruption, law: Law) -> bool:
    terms = law.terms_at(interruption.start)
    length = interruption.end - interruption.start
    if length > terms.longest_very_long:
        return terms.settings.catastrophic_in_yearly_sum
    return length > terms.longest_short


def by_year(start: int, end: int) -> Iterator[tuple[int, int, int]]:
    year = day_of(start).year
    while start < end:
        stop = min(end, year_start(year + 1))
        yield year, start, stop
        year += 1
        start = stop


def yearly_use(interruptions: Sequence[Interruption], year: int, law: Law) -> dict[bool, int]:
    """The year's sums, for planned (True) and unplanned (False) interruptions."""
    first, last = year_start(year), year_start(year + 1)
    used = {True: 0, False: 0}
    for each in interruptions:
        if each.start < last and each.end > first and in_yearly_sum(each, law):
            used[each.planned] += min(each.end, last) - max(each.start, first)
    return used


def excesses(interruptions: Sequence[Interruption], contracts: Sequence[Contract], law: Law) -> list[Excess]:
    found: list[Excess] = []
    used: dict[tuple[int, bool], int] = defaultdict(int)
    for each in interruptions:
        contract = contract_at(contracts, each.start)
        terms = law.terms_at(each.start)
        single, yearly = _BASES[each.planned]
        single_limit = terms.limit(contract, single)
        single_from = each.start + single_limit
        if single_from < each.end:
            found.append(Excess(single, each, contract, ((single_from, each.end),), single_limit))
        if not in_yearly_sum(each, law):
            continue
        yearly_limit = terms.limit(contract, yearly)
        used_before = used[day_of(each.start).year, each.planned]
        periods = []
        for year, start, end in by_year(each.start, each.end):
            before = used[year, each.planned]
            used[year, each.planned] = before + end - start
            over_from = start + max(0, yearly_limit - before)
            over_to = min(end, single_from)
            if over_from < over_to:
                periods.append((over_from, over_to))
        if periods:
            found.append(Excess(yearly, each, contract, tuple(periods), yearly_limit, used_before))
    return found


def next_limit(current: Interruption, others: Sequence[Interruption], contract: Contract, law: Law) -> NextLimit:
    """The limit that `current` passes first if it goes on.

    `others` are the point's other interruptions, later ones included: they draw on the same yearly sum.
    """
    terms = law.terms_at(current.start)
    single, yearly = _BASES[current.planned]
    single_at = current.start + terms.limit(contract, single)
    for later in others:  # Reaching a later interruption would join the two into one that is too long.
        if later.planned == current.planned and current.start < later.start <= single_at < later.end:
            single_at = max(current.start, later.start - MINUTE)
    horizon = single_at
    if not terms.settings.catastrophic_in_yearly_sum:
        horizon = min(single_at, current.start + terms.longest_very_long)
    for year, start, end in by_year(current.start, horizon):
        left = max(0, terms.limit(contract, yearly) - yearly_use(others, year, law)[current.planned])
        at = max(start + left, current.start + terms.longest_short)
        if start + left < end and at < horizon:
            return NextLimit(at, yearly)
    return NextLimit(single_at, single)
