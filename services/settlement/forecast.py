"""What an outage does to its points' limits: while it is typed, while it is planned, and while it lasts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.outages import AddedExcess, Cost, Forecast, MissedNotice, PointOver, Reaching
from models.rules import limits
from models.rules.bonifications import ZERO, total
from models.rules.calendar import FOREVER, HOUR, Period, cut_at_midnights, day_of, year_start
from models.rules.codes import Basis
from models.rules.columns import Ints, Links, Log, Stages, by_point, by_terms, days_of, ints, np, run_starts, terms_at
from models.rules.contracts import contract_at
from models.rules.energy import reference_day
from models.rules.interruptions import Interruption, Interruptions, derive, stage_spans
from models.rules.law import Law
from models.rules.limits import Excesses, NextLimit
from models.rules.notices import is_unannounced, is_unrecorded
from models.rules.pricing import energy_lines, share_line
from models.rules.records import Contract, Outage
from models.store import facts as stored_facts
from models.store import outages, points, supply
from models.store.database import Connection
from models.store.outages import Members
from services.recording.outages import members_of, stored
from services.register import legal_figures
from services.register.register import Register
from services.settlement.dossiers import Meters

# Estimates what some hours without supply would cost. What customers are owed comes from `settling` alone.


MOST_METERED = 2000
"""For more points than this, yearly consumption stands in for readings wherever it is known."""


class Share(NamedTuple):
    """The time to be priced at one end customer's point."""

    point_id: int
    periods: tuple[Period, ...]
    at: int
    """When its part of the outage began. The contract and the terms are those of that time."""
    multiplier: int


History = Callable[[int], Sequence[Interruption]]
"""Gives a point's interruptions."""


def _event_day(share: Share, interruptions: Sequence[Interruption]) -> date:
    """The day on which the interruption that holds the first period began."""
    at = share.periods[0][0]
    return day_of(max((cut.start for cut in interruptions if cut.start <= at <= cut.end), default=at))


def estimate_cost(
    connection: Connection, shares: Sequence[Share], history: History, law: Law, progress: Progress
) -> Cost:
    by_point = {share.point_id: share for share in shares}
    if not by_point:
        return Cost()
    day = day_of(min(share.periods[0][0] for share in shares))
    annual = {point_id: use for point_id, use in points.annual_use(connection, by_point, day) if use is not None}
    groups = dict(points.tariff_groups(connection, by_point, day)) if law.profiles else {}

    def days_of(point_id: int) -> Iterator[date]:
        interruptions = history(point_id)
        for period in by_point[point_id].periods:
            for start, _end in cut_at_midnights(*period):
                yield reference_day(day_of(start), interruptions, law)

    meters = Meters(connection, by_point if len(by_point) <= MOST_METERED else by_point.keys() - annual.keys(), days_of)
    amount = ZERO
    unknown = 0
    # Points priced from yearly consumption over the same periods, by the same profile, are priced together.
    pools: dict[object, list[int]] = defaultdict(list)
    for point_id, share in by_point.items():
        if meters.has(point_id):
            pools[point_id].append(point_id)
        elif point_id in annual:
            pools[share.multiplier, share.periods, groups.get(point_id)].append(point_id)
        else:
            unknown += 1
    contracts = stored_facts.by_point(connection, Contract, [point_ids[0] for point_ids in pools.values()])
    for point_ids in pools.values():
        progress(0, 0)
        first = point_ids[0]
        share, interruptions = by_point[first], history(first)
        use = Decimal(sum(annual[point_id] for point_id in point_ids)).scaleb(-6) if first in annual else None
        lines = energy_lines(
            share.periods,
            contract_at(contracts[first], share.at)._replace(annual_kwh=use),
            interruptions,
            meters.of(first),
            law=law,
            terms=law.terms_at(share.at),
            profile=law.profiles.of(groups.get(first, ""), _event_day(share, interruptions)),
        )
        if any(line.missing for line in lines):
            unknown += len(point_ids)
        else:
            amount += total(line.amount for line in lines)
    return Cost(amount, unknown)


# What an outage does to its points' limits: while it is typed, while it is planned, and while it lasts.


def _minus(periods: Sequence[Period], taken: Sequence[Period]) -> list[Period]:
    left = list(periods)
    for low, high in taken:
        left = [
            part
            for start, end in left
            for part in ((start, min(end, low)), (max(start, high), end))
            if part[0] < part[1]
        ]
    return left


class _Supposing:
    """The points of one outage, as if it stood in the log. Outages to come count in full, and open ones up to now."""

    def __init__(self, connection: Connection, outage: Outage, members: Members, now: int, progress: Progress) -> None:
        self._connection, self._progress = connection, progress
        self.law = law = legal_figures.law_in_use(connection)
        self.now = now
        self.stages = Stages.of(outage.stages)
        counted = [ints(() if stage.exclusion else ids) for stage, ids in zip(outage.stages, members, strict=True)]
        links = Links(np.concatenate(counted), np.repeat(np.arange(len(counted)), list(map(len, counted))))
        self.links = links[np.argsort(links.point, kind="stable")]
        self._firsts = np.flatnonzero(run_starts(self.links.point))
        self.points = self.links.point[self._firsts]

        start = year_start(day_of(outage.start - 1).year)
        latest = max(stage.end or max(now, stage.start) for stage in outage.stages)
        end = year_start(day_of(latest + max(law.terms_at(latest).system.limits.values())).year + 1)
        log = supply.Reader(connection, self.points.tolist()).around((start, end), now)
        self.log = log._replace(links=log.links[log.stages.outage_id[log.links.stage] != outage.id])

        self.began = self.stages.start[self.links.stage[self._firsts]]
        """The start of each point's first stage in the outage, which gives its contract and terms."""
        self.contract = log.contracts.nearest(self.points, days_of(self.began))
        progress(0, 0)
        self.full, self._full_log = self.interruptions(self.stages)

    def earliest(self, times: Ints) -> Ints:
        """For each point, the earliest of its stages' `times`."""
        return np.minimum.reduceat(times[self.links.stage], self._firsts)

    def interruptions(self, stages: Stages | None) -> tuple[Interruptions, Log]:
        """With the outage's stages as given, or without them."""
        log = self.log
        if stages is not None:
            links = replace(self.links, stage=self.links.stage + len(log.stages))
            log = log._replace(stages=log.stages + stages, links=log.links + links)
        end = np.where(log.stages.end == FOREVER, np.maximum(self.now, log.stages.start + 1), log.stages.end)
        log = log._replace(stages=replace(log.stages, end=end), causes=("",))
        derived = derive(stage_spans(log, self.law, FOREVER), log, self.law)
        return derived[np.isin(derived.point, self.points)], log

    def _history(self, point_id: int) -> list[Interruption]:
        rows = np.arange(*np.searchsorted(self.full.point, [point_id, point_id + 1]))
        return self.full[rows].records(self._full_log)

    def cost(self, periods: Mapping[int, tuple[Period, ...]]) -> Cost:
        """Of that time at each point. Only end customers are owed anything."""
        contracts = self.log.contracts[self.contract]
        multipliers = by_terms(self.law, lambda terms: (terms.tariff.higher_multiplier, terms.tariff.low_multiplier))
        multiplier = multipliers[terms_at(self.began, self.law), ints(contracts.low)]
        columns = (column[contracts.end_customer].tolist() for column in (self.points, self.began, multiplier))
        rows = zip(*columns, strict=True) if periods else ()
        shares = [Share(point_id, periods[point_id], at, times) for point_id, at, times in rows if point_id in periods]
        return estimate_cost(self._connection, shares, self._history, self.law, self._progress)


def _periods(over: Excesses) -> list[Period]:
    return list(zip(over.start.tolist(), over.end.tolist(), strict=True))


def _added_excess(supposing: _Supposing) -> dict[int, tuple[Basis, tuple[Period, ...]]]:
    """By point, the time that is over a limit with this outage and would not be without it, under its first basis."""
    full = supposing.full
    after = limits.excesses(full, supposing.log, supposing.law)
    if not len(after):
        return {}
    before = limits.excesses(supposing.interruptions(None)[0], supposing.log, supposing.law)
    known = by_point(before.point, _periods(before))
    bases = map(limits.basis_of, full.planned[after.interruption].tolist(), after.is_yearly.tolist())
    added: dict[int, tuple[Basis, tuple[Period, ...]]] = {}
    for point_id, basis, period in zip(after.point.tolist(), bases, _periods(after), strict=True):
        if new := _minus([period], known.get(point_id, ())):
            first_basis, earlier = added.get(point_id, (basis, ()))
            added[point_id] = first_basis, (*earlier, *new)
    return added


def _next_limits(supposing: _Supposing, cuts: Interruptions, at: Ints) -> dict[int, NextLimit]:
    """By point, for the interruption that holds the instant `at`. A point at which that is FOREVER is left out."""
    position = np.searchsorted(supposing.points, cuts.point)
    rows = np.flatnonzero((cuts.start <= at[position]) & (at[position] < cuts.end))
    last, is_yearly = limits.next_limits(cuts, rows, supposing.contract[position[rows]], supposing.log, supposing.law)
    bases = map(limits.basis_of, cuts.planned[rows].tolist(), is_yearly.tolist())
    return dict(zip(cuts.point[rows].tolist(), map(NextLimit, last.tolist(), bases), strict=True))


def _counts(outage: Outage, members: Members) -> bool:
    with_points = (stage for stage, point_ids in zip(outage.stages, members, strict=True) if point_ids)
    return not outage.cancelled and any(not stage.exclusion for stage in with_points)


def missed_notice(customers: Mapping[tuple[date, bool], int], law: Law) -> MissedNotice:
    """Standards 4 and 5. `customers` are counted by the day of the work, and by whether their voltage is low."""
    amount, unknown = ZERO, 0
    for (day, low), count in customers.items():
        share = share_line(4 if low else 5, law.terms_on(day), last_day=day, term=None, paid_on=day, law=law).amount
        amount, unknown = (amount, unknown + count) if share is None else (amount + share * count, unknown)
    return MissedNotice(sum(customers.values()), Cost(amount, unknown))


def _missed_notices(
    connection: Connection, supposing: _Supposing, outage: Outage, members: Members
) -> list[MissedNotice]:
    """Of those who had no notice in time, and of the others for whom none is recorded. Each counts once."""
    planned = [pair for pair in zip(outage.stages, members, strict=True) if pair[0].planned and not pair[0].exclusion]
    if not planned:
        return [MissedNotice(), MissedNotice()]
    is_low = dict(zip(supposing.points.tolist(), supposing.log.contracts.low[supposing.contract].tolist(), strict=True))
    served = cache(lambda day: {point_id for point_id, _use in points.annual_use(connection, is_low, day)})
    missed = []
    counted: set[int] = set()
    for lacks in (is_unannounced, is_unrecorded):
        customers: Counter[tuple[date, bool]] = Counter()
        for stage, point_ids in sorted(planned, key=lambda pair: pair[0].start):
            day = day_of(stage.start)
            if voltages := {low for low in (True, False) if lacks(stage, low, supposing.law)}:
                fresh = {key for key in served(day).intersection(point_ids) - counted if is_low[key] in voltages}
                customers.update((day, is_low[key]) for key in fresh)
                counted |= fresh
        missed.append(missed_notice(customers, supposing.law))
    return missed


def cost_of(connection: Connection, outage: Outage, members: Members, now: int) -> Cost:
    """Just the `cost` of `of_stages`, with that of the customers who are `unannounced`."""
    if not _counts(outage, members):
        return Cost()
    supposing = _Supposing(connection, outage, members, now, no_progress)
    over = supposing.cost({point_id: periods for point_id, (_basis, periods) in _added_excess(supposing).items()})
    notice = _missed_notices(connection, supposing, outage, members)[0].cost
    return Cost(over.amount + notice.amount, max(over.unknown, notice.unknown))


def _off_at(supposing: _Supposing) -> Ints:
    """For each point an instant of its present interruption, or FOREVER if it has supply."""
    stages, now = supposing.stages, supposing.now
    under_way = (stages.start <= now) & (stages.end > now)
    return supposing.earliest(np.where(under_way, np.maximum(now - 1, stages.start), FOREVER))


def limits_ahead(connection: Connection, outage: Outage, members: Members, now: int) -> dict[int, NextLimit]:
    """Just the `limits` of `of_stages`."""
    if not _counts(outage, members):
        return {}
    supposing = _Supposing(connection, outage, members, now, no_progress)
    return _next_limits(supposing, supposing.full, _off_at(supposing))


def _upcoming(connection: Connection, by_point: Mapping[int, NextLimit], now: int) -> Reaching | None:
    first = min((limit for limit in by_point.values() if limit.at >= now), default=None)
    if first is None:
        return None
    point_ids = [point_id for point_id, limit in by_point.items() if limit.at == first.at]
    stations = {point.station or point.line for point in points.as_on(connection, point_ids, day_of(now))} - {""}
    single = points.named(connection, point_ids, day_of(now))[point_ids[0]] if len(point_ids) == 1 else None
    return Reaching(first, len(point_ids), sorted(stations), single.contract if single else None)


def of_stages(
    connection: Connection, outage: Outage, members: Members, now: int, progress: Progress = no_progress
) -> Forecast:
    result = Forecast(points=len(set().union(*members)))
    if not _counts(outage, members):
        return result
    supposing = _Supposing(connection, outage, members, now, progress)
    stages, added = supposing.stages, _added_excess(supposing)
    result.over = {
        point_id: AddedExcess(basis, sum(end - start for start, end in periods))
        for point_id, (basis, periods) in added.items()
    }

    off_at = _off_at(supposing)
    still_off, others = _next_limits(supposing, supposing.full, off_at), {}
    if not still_off:  # A stage with a set end is cut short, to see how long it may be.
        cut_short, _log = supposing.interruptions(replace(stages, end=stages.start + 1))
        others = _next_limits(
            supposing, cut_short, np.where(off_at == FOREVER, supposing.earliest(stages.start), FOREVER)
        )
    result.first_limit = min((still_off or others).values(), default=None)
    result.still_off = len(still_off)
    result.limits = still_off
    result.upcoming = _upcoming(connection, still_off, now)

    result.unannounced, result.unrecorded = _missed_notices(connection, supposing, outage, members)

    hour_end = now + HOUR
    result.cost = supposing.cost({point_id: periods for point_id, (_basis, periods) in added.items()})
    result.hour_now = supposing.cost(
        {key: ((max(now, at), hour_end),) for key, (at, _basis) in still_off.items() if at < hour_end}
    )
    result.hour_all = supposing.cost(dict.fromkeys(still_off, ((now, hour_end),)))
    return result


def of_draft(register: Register, draft: Outage, progress: Progress = no_progress) -> Forecast:
    """For an outage that may be unsaved, or saved and being changed."""
    with register.read() as connection:
        members = members_of(connection, draft.stages, outages.get(connection, draft.id))
        return of_stages(connection, draft, members, register.clock(), progress)


def of_outage(register: Register, outage_id: int, progress: Progress = no_progress) -> Forecast:
    def work() -> Forecast:
        with register.read() as connection:
            outage = stored(connection, outage_id)
            return of_stages(
                connection,
                outage,
                outages.members(connection, outage.stages),
                register.clock(),
                progress,
            )

    return register.remember(("forecast", outage_id), work)


def running(register: Register, progress: Progress = no_progress) -> dict[int, Forecast]:
    """Of the outages under way, by their ids."""
    now = register.clock()
    with register.read() as connection:
        unfinished = outages.unfinished(connection, now)
    under_way = [outage.id for outage in unfinished if any(stage.under_way(now) for stage in outage.stages)]
    return {outage_id: of_outage(register, outage_id, progress) for outage_id in under_way}


def points_over(register: Register, forecast: Forecast, most: int | None = None) -> list[PointOver]:
    """The points taken over a limit, the worst first."""
    worst = sorted(forecast.over, key=lambda point_id: -forecast.over[point_id].length)[:most]
    with register.read() as connection:
        named = points.named(connection, worst, register.when().today)
    return [PointOver(*named[point_id], forecast.over[point_id]) for point_id in worst]
