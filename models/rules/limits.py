"""Single and yearly limits (system regulation, section on interruptions). No moment is in two excesses.

An interruption is judged by the terms of the day on which it began.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from models.rules.calendar import MINUTE, Period, day_of, year_start
from models.rules.codes import Basis
from models.rules.contracts import contract_at
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.records import Contract

_BASES = {planned: (Basis.single(planned), Basis.yearly(planned)) for planned in (True, False)}


class Excess(NamedTuple):
    basis: Basis
    interruption: Interruption
    contract: Contract
    periods: tuple[Period, ...]
    limit: int
    used_before: int = 0
    """The yearly sum when the interruption began."""

    @property
    def length(self) -> int:
        return sum(end - start for start, end in self.periods)


class NextLimit(NamedTuple):
    at: int
    """The last instant that adds no excess."""
    basis: Basis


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


@lru_cache(maxsize=64)
def _shortest_limits(contract: Contract, law: Law) -> tuple[int, ...]:
    """For unplanned and for planned interruptions, under any terms."""
    return tuple(
        min(terms.limit(contract, basis) for terms in law.distinct_limits for basis in _BASES[planned])
        for planned in (False, True)
    )


def _far_from_limits(interruptions: Sequence[Interruption], contracts: Sequence[Contract], law: Law) -> bool:
    """A quick way out for most points: each kind's interruptions together are within both of its limits."""
    sums = [0, 0]
    for each in interruptions:
        sums[each.planned] += each.end - each.start
    for contract in contracts:
        unplanned, planned = _shortest_limits(contract, law)
        if sums[False] > unplanned or sums[True] > planned:
            return False
    return True


def excesses(interruptions: Sequence[Interruption], contracts: Sequence[Contract], law: Law) -> list[Excess]:
    found: list[Excess] = []
    if _far_from_limits(interruptions, contracts, law):
        return found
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
