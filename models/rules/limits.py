"""Single and yearly limits (system regulation, section on interruptions). No moment is in two excesses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from models.rules.calendar import HOUR, MINUTE, Period, day_of, year_start
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.interruptions import LONGEST_SHORT, LONGEST_VERY_LONG, Interruption, nearest_contract
from models.rules.records import Contract, Settings

STATUTORY_HOURS = dict(zip(OUTAGE_BASES, (16, 24, 35, 48), strict=True))
STATUTORY_GROUPS = ("IV", "V")
SHORTEST_YEARLY = STATUTORY_HOURS[Basis.YEARLY_PLANNED] * HOUR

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


def limit(contract: Contract, basis: Basis) -> int:
    hours = contract.own_limit(basis)
    return STATUTORY_HOURS[basis] * HOUR if hours is None else int(hours * HOUR)


def in_yearly_sum(interruption: Interruption, settings: Settings) -> bool:
    length = interruption.end - interruption.start
    return length > LONGEST_SHORT and (length <= LONGEST_VERY_LONG or settings.catastrophic_in_yearly_sum)


def by_year(start: int, end: int) -> Iterator[tuple[int, int, int]]:
    year = day_of(start).year
    while start < end:
        stop = min(end, year_start(year + 1))
        yield year, start, stop
        year, start = year + 1, stop


def yearly_use(interruptions: Sequence[Interruption], year: int, settings: Settings) -> dict[bool, int]:
    """The year's sums, for planned (True) and unplanned (False) interruptions."""
    first, last = year_start(year), year_start(year + 1)
    used = {True: 0, False: 0}
    for each in interruptions:
        if each.start < last and each.end > first and in_yearly_sum(each, settings):
            used[each.planned] += min(each.end, last) - max(each.start, first)
    return used


@lru_cache(maxsize=64)
def _shortest_limits(contract: Contract) -> tuple[int, ...]:
    return tuple(min(limit(contract, basis) for basis in _BASES[planned]) for planned in (False, True))


def _far_from_limits(interruptions: Sequence[Interruption], contracts: Sequence[Contract]) -> bool:
    """A quick way out for most points: each kind's interruptions together are within both of its limits."""
    sums = [0, 0]
    for each in interruptions:
        sums[each.planned] += each.end - each.start
    for contract in contracts:
        unplanned, planned = _shortest_limits(contract)
        if sums[False] > unplanned or sums[True] > planned:
            return False
    return True


def excesses(interruptions: Sequence[Interruption], contracts: Sequence[Contract], settings: Settings) -> list[Excess]:
    found: list[Excess] = []
    if _far_from_limits(interruptions, contracts):
        return found
    used: dict[tuple[int, bool], int] = defaultdict(int)
    for each in interruptions:
        contract = contracts[0] if len(contracts) == 1 else nearest_contract(contracts, day_of(each.start))
        single, yearly = _BASES[each.planned]
        single_from = each.start + limit(contract, single)
        if single_from < each.end:
            found.append(Excess(single, each, contract, ((single_from, each.end),), single_from - each.start))
        if not in_yearly_sum(each, settings):
            continue
        allowed, periods, used_before = limit(contract, yearly), [], 0
        for year, start, end in by_year(each.start, each.end):
            before = used[year, each.planned]
            if start == each.start:
                used_before = before
            used[year, each.planned] = before + end - start
            over_from, over_to = start + max(0, allowed - before), min(end, single_from)
            if over_from < over_to:
                periods.append((over_from, over_to))
        if periods:
            found.append(Excess(yearly, each, contract, tuple(periods), allowed, used_before))
    return found


def first_breach(
    current: Interruption, others: Sequence[Interruption], contract: Contract, settings: Settings
) -> tuple[int, Basis]:
    """The last instant at which `current` can end and add no excess, and the limit that it passes next.

    `others` are the point's other interruptions, later ones included: they draw on the same yearly sum.
    """
    single, yearly = _BASES[current.planned]
    single_at = current.start + limit(contract, single)
    for later in others:  # Reaching a later interruption would join the two into one that is too long.
        if later.planned == current.planned and current.start < later.start <= single_at < later.end:
            single_at = max(current.start, later.start - MINUTE)
    horizon = single_at if settings.catastrophic_in_yearly_sum else min(single_at, current.start + LONGEST_VERY_LONG)
    for year, start, end in by_year(current.start, horizon):
        left = max(0, limit(contract, yearly) - yearly_use(others, year, settings)[current.planned])
        at = max(start + left, current.start + LONGEST_SHORT)
        if start + left < end and at < horizon:
            return at, yearly
    return single_at, single
