"""Single and yearly limits (system regulation, section on interruptions, ust. 4 and 5), over columns.

An interruption is judged by the terms of the day on which it began. No moment is in two excesses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from models.rules.calendar import MINUTE, Period, year_start
from models.rules.codes import Basis
from models.rules.columns import (
    ABSENT,
    Columns,
    Ints,
    Log,
    Mask,
    by_point,
    by_terms,
    days_of,
    ints,
    mapped,
    matches,
    np,
    ranges,
    run_starts,
    sum_before,
    sums_by,
    years_of,
)
from models.rules.interruptions import IN_YEARLY_SUM, Interruption, Interruptions, Periods
from models.rules.law import Law
from models.rules.records import Contract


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


@dataclass(frozen=True, eq=False)
class Excesses(Periods):
    """A row for each period beyond a limit, by interruption, its single excess first."""

    interruption: Ints
    """A row of `Interruptions`."""
    is_yearly: Mask
    limit: Ints
    used_before: Ints


@dataclass(frozen=True, eq=False)
class _YearParts(Columns):
    row: Ints
    year: Ints
    start: Ints
    end: Ints


def basis_of(planned: bool, is_yearly: bool) -> Basis:
    return Basis.yearly(planned) if is_yearly else Basis.single(planned)


def allowed(log: Log, law: Law, contract: Ints, terms: Ints, planned: Mask, *, yearly: bool) -> Ints:
    """The regulation's limit, or the contract's own. In the groups that the regulation binds it can only be shorter."""
    table = by_terms(law, lambda terms: [terms.system.limits[basis_of(kind, yearly)] for kind in (False, True)])
    limit: Ints = table.ravel()[2 * terms + planned]
    agreed = (log.contracts.yearly_limits if yearly else log.contracts.single_limits).ravel()[2 * contract + planned]
    rows = np.flatnonzero(agreed != ABSENT)
    binds = by_terms(law, lambda terms: [group in terms.system.limited_groups for group in log.connection_groups])
    is_bound = binds[terms[rows], log.contracts.group[contract[rows]]]
    limit[rows] = np.where(is_bound, np.minimum(agreed[rows], limit[rows]), agreed[rows])
    return limit


def _by_year(start: Ints, end: Ints) -> _YearParts:
    """Cut at each New Year."""
    row, year = ranges(years_of(days_of(start)), years_of(days_of(end - 1)) + 1)
    first, last = mapped(year, year_start), mapped(year + 1, year_start)
    return _YearParts(row, year, np.maximum(start[row], first), np.minimum(end[row], last))


def _yearly_excesses(interruptions: Interruptions, rows: Ints, single_from: Ints, log: Log, law: Law) -> Excesses:
    """Of those `rows`, which are of one kind. Time after New Year feeds the new year's sum (a choice).

    Time that is beyond the single limit too adds to the sum, and is paid as single excess (a choice).
    """
    parts = _by_year(interruptions.start[rows], interruptions.end[rows])
    row = rows[parts.row]
    point = interruptions.point[row]
    used = sum_before(parts.end - parts.start, run_starts(point, parts.year))
    limit = allowed(
        log, law, interruptions.contract[row], interruptions.terms[row], interruptions.planned[row], yearly=True
    )
    start, end = parts.start + np.maximum(0, limit - used), np.minimum(parts.end, single_from[row])
    over = np.flatnonzero(start < end)
    used_before = used[np.searchsorted(row, row[over])]
    return Excesses(point[over], start[over], end[over], row[over], np.ones(len(over), bool), limit[over], used_before)


def excesses(interruptions: Interruptions, log: Log, law: Law) -> Excesses:
    """Reaching a limit exactly is no excess, and the two kinds are settled apart."""
    limit = allowed(log, law, interruptions.contract, interruptions.terms, interruptions.planned, yearly=False)
    single_from = interruptions.start + limit
    rows = np.flatnonzero(single_from < interruptions.end)
    point, end, nothing = interruptions.point[rows], interruptions.end[rows], np.zeros_like(rows)
    over = Excesses(point, single_from[rows], end, rows, nothing > 0, limit[rows], nothing)
    in_sum = interruptions.marked(IN_YEARLY_SUM)
    for of_kind in (interruptions.planned, ~interruptions.planned):
        over += _yearly_excesses(interruptions, np.flatnonzero(in_sum & of_kind), single_from, log, law)
    return over[np.argsort(over.interruption, kind="stable")]


def excess_records(
    interruptions: Interruptions, records: Sequence[Interruption], contracts: Mapping[int, Contract], log: Log, law: Law
) -> dict[int, list[Excess]]:
    """By point. `records` are those of the interruptions, and `contracts` are by id."""
    over = excesses(interruptions, log, law)
    begins = run_starts(over.interruption, over.is_yearly)
    periods = by_point(np.cumsum(begins), list(zip(over.start.tolist(), over.end.tolist(), strict=True))).values()
    over = over[begins]
    contract_ids = log.contracts.id[interruptions.contract[over.interruption]]
    columns = (
        column.tolist() for column in (over.interruption, over.is_yearly, contract_ids, over.limit, over.used_before)
    )
    listed = [
        Excess(basis_of(records[row].planned, is_yearly), records[row], contracts[key], tuple(parts), limit, used)
        for parts, row, is_yearly, key, limit, used in zip(periods, *columns, strict=True)
    ]
    return by_point(over.point, listed)


def time_in_year(start: Ints, end: Ints, first: Ints | int, last: Ints | int) -> Ints:
    """What interruptions that count add to the sum of the year from `first` to `last`."""
    return ints(np.maximum(0, np.minimum(end, last) - np.maximum(start, first)))


def yearly_use(interruptions: Sequence[Interruption], year: int) -> dict[bool, int]:
    """One point's sums, for planned (True) and unplanned (False) interruptions."""
    start, end, planned = ints([cut[:3] for cut in interruptions if cut.in_yearly_sum]).reshape(-1, 3).T
    used = sums_by(planned, time_in_year(start, end, year_start(year), year_start(year + 1)), 2)
    return {True: int(used[1]), False: int(used[0])}


def next_limits(interruptions: Interruptions, rows: Ints, contract: Ints, log: Log, law: Law) -> tuple[Ints, Mask]:
    """The limit that each of those `rows` passes first if it goes on: its last instant, and whether it is yearly.

    The point's other interruptions, later ones included, draw on the same yearly sum.
    """
    current = interruptions[rows]
    position, row = matches(current.point, interruptions.point)
    is_other_of_kind = (row != rows[position]) & (interruptions.planned[row] == current.planned[position])
    position, others = position[is_other_of_kind], interruptions[row[is_other_of_kind]]

    # Reaching a later interruption would join the two into one that is too long.
    at = current.start + allowed(log, law, contract, current.terms, current.planned, yearly=False)
    joins = (others.start > current.start[position]) & (others.start <= at[position]) & (at[position] < others.end)
    at[position[joins]] = np.maximum(current.start[position[joins]], others.start[joins] - MINUTE)

    leaves_sum_at = current.start + by_terms(law, lambda terms: terms.longest_very_long)[current.terms]
    stays_in_sum = by_terms(law, lambda terms: terms.settings.catastrophic_in_yearly_sum)[current.terms]
    horizon = np.where(stays_in_sum, at, np.minimum(at, leaves_sum_at))
    enters_sum_at = current.start + by_terms(law, lambda terms: terms.longest_short)[current.terms]

    parts = _by_year(current.start, horizon)
    in_sum = others.marked(IN_YEARLY_SUM)
    part, other = matches(parts.row, position[in_sum])
    first, last = mapped(parts.year, year_start)[part], mapped(parts.year + 1, year_start)[part]
    used = sums_by(part, time_in_year(others.start[in_sum][other], others.end[in_sum][other], first, last), len(parts))
    limit = allowed(log, law, contract, current.terms, current.planned, yearly=True)[parts.row]
    used_up_at = parts.start + np.maximum(0, limit - used)
    yearly_at = np.maximum(used_up_at, enters_sum_at[parts.row])
    comes_first = (used_up_at < parts.end) & (yearly_at < horizon[parts.row])
    np.minimum.at(at, parts.row[comes_first], yearly_at[comes_first])
    return at, np.isin(np.arange(len(rows)), parts.row[comes_first])
