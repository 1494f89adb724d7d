"""What an outage does to its points' limits: while it is typed, while it is planned, and while it lasts.

Costs here are estimates for the dispatcher. What customers are owed comes from `settlement` alone.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import Connection

from models.chunks import chunks
from models.errors import Progress, no_progress
from models.rules.bonifications import ZERO, total
from models.rules.calendar import FOREVER, HOUR, Period, cut_at_midnights, day_of, year_start
from models.rules.codes import Basis
from models.rules.energy import reference_day
from models.rules.interruptions import Interruption, derive, nearest_contract
from models.rules.law import Law
from models.rules.limits import excesses, first_breach
from models.rules.pricing import energy_lines
from models.rules.records import Contract, Outage, Point, Stage
from models.store import outages, point_groups, points
from models.store.outages import Members
from presentation import labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services import listings
from services.recording.outages import members_of, stored
from services.register import settings
from services.register.register import Register
from services.settlement import dossiers

MOST_METERED = 2000
"""For more points than this, yearly consumption stands in for readings wherever it is known."""

Derive = Callable[[Callable[[Stage], Stage | None]], list[Interruption]]
"""A group's interruptions, with each stage of the outage changed or left out."""


class Cost(NamedTuple):
    amount: Decimal = ZERO
    unknown: int = 0
    """Points left out for want of a price or consumption."""


class _Share(NamedTuple):
    point_ids: Sequence[int]
    contract: Contract
    interruptions: Sequence[Interruption]
    periods: Sequence[Period]


@dataclass
class Forecast:
    points: int = 0
    still_off: int = 0
    over: dict[int, tuple[Basis, int]] = field(default_factory=dict)
    """For each point that the outage takes over a limit, the basis and the added excess."""
    cost: Cost = field(default_factory=Cost)
    first_limit: tuple[int, Basis] | None = None
    """The last instant that adds no excess at any point, and the limit passed next."""
    hour_now: Cost = field(default_factory=Cost)
    hour_all: Cost = field(default_factory=Cost)
    """The next hour's cost, and an hour's cost once every point still off is over."""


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


def _cost(connection: Connection, shares: Sequence[_Share], law: Law, progress: Progress) -> Cost:
    shares = [each for each in shares if each.contract.end_customer]
    by_point = {point_id: share for share in shares for point_id in share.point_ids}
    if not by_point:
        return Cost()
    day = day_of(min(share.periods[0][0] for share in shares))
    annual = dict(points.annual_use(connection, by_point, day))
    looked_up = [each for each in by_point if len(by_point) <= MOST_METERED or annual.get(each) is None]

    def days_of(point_id: int) -> Iterator[date]:
        share = by_point[point_id]
        return (
            reference_day(day_of(start), share.interruptions)
            for period in share.periods
            for start, _end in cut_at_midnights(*period)
        )

    meters, amount, unknown = dossiers.Meters(connection, looked_up, days_of), ZERO, 0
    # Points priced from yearly consumption over the same periods are priced together.
    pools: dict[tuple[bool, tuple[Period, ...]], tuple[_Share, list[int]]] = {}
    priced = [(by_point[each], [each]) for each in looked_up if meters.has(each)]
    for share in shares:
        unmetered = [each for each in share.point_ids if not meters.has(each)]
        known = [each for each in unmetered if annual.get(each) is not None]
        unknown += len(unmetered) - len(known)
        pools.setdefault((share.contract.low, tuple(share.periods)), (share, []))[1].extend(known)
    for share, ids in (*priced, *(pool for pool in pools.values() if pool[1])):
        progress(0, 0)
        use = None if annual.get(ids[0]) is None else Decimal(sum(annual[each] or 0 for each in ids)).scaleb(-6)
        lines = energy_lines(
            share.periods, share.contract._replace(annual_kwh=use), share.interruptions, meters.of(ids[0]), law
        )
        if any(line.missing for line in lines):
            unknown += len(ids)
        else:
            amount += total(line.amount for line in lines)
    return Cost(amount, unknown)


def _groups(
    connection: Connection, outage: Outage, members: Members, now: int, progress: Progress
) -> Iterator[tuple[Sequence[int], Sequence[Contract], Sequence[Stage], Derive]]:
    """Points with alike histories: their ids, contracts and stages of this outage."""
    own: dict[int, tuple[Stage, ...]] = {}
    for stage, ids in zip(outage.stages, members, strict=True):
        for point_id in ids if not stage.exclusion else ():
            own[point_id] = (*own.get(point_id, ()), stage)
    cells: dict[tuple[Stage, ...], list[int]] = {}
    for point_id, stages in own.items():
        cells.setdefault(stages, []).append(point_id)

    def supposed(point_id: int, others: Sequence[Stage], alter: Callable[[Stage], Stage | None]) -> list[Stage]:
        """Outages still to come count in full, and open ones up to now."""
        stages = [
            *(each for each in others if each.outage_id != outage.id),
            *filter(None, map(alter, own.get(point_id, ()))),
        ]
        return [each if each.end else each._replace(end=max(now, each.start + 1)) for each in stages]

    def of_twins(point_id: int, others: Sequence[Stage]) -> Derive:
        return lambda alter: derive(supposed(point_id, others, alter), point_groups.ORDINARY, FOREVER)

    def of_point(network: dossiers.Network, point: Point) -> Derive:
        return lambda alter: (
            network.timeline(point, FOREVER, lambda point_id, others: supposed(point_id, others, alter)).interruptions
        )

    start = year_start(day_of(min(each.start for each in outage.stages) - 1).year)
    end = year_start(day_of(max(each.end or max(now, each.start) for each in outage.stages) + 48 * HOUR).year + 1)
    bounds = point_groups.stage_ids(connection, start, end) if len(own) > 5000 else point_groups.ANY_STAGE
    found = point_groups.group(connection, list(own), start, end, bounds, {}, with_unaffected=True)
    for ids, others in found.twins:
        progress(0, 0)
        alike: dict[tuple[Stage, ...], list[int]] = {}
        for point_id in ids if len(cells) > 1 else ():
            alike.setdefault(own[point_id], []).append(point_id)
        for same in alike.values() or [ids]:
            yield same, point_groups.ORDINARY, own[same[0]], of_twins(same[0], others)
    for chunk in chunks([*(point_id for point_id, _stages in found.unlike), *found.others], 1000):
        progress(0, 0)
        network = dossiers.Network(connection, chunk)
        for point in network.points:
            yield [point.id], network.contracts[point.id], own[point.id], of_point(network, point)


def within(
    connection: Connection, outage: Outage, members: Members, law: Law, now: int, progress: Progress
) -> Forecast:
    result = Forecast(points=len(set().union(*members)))
    added, this_hour, any_hour = list[_Share](), list[_Share](), list[_Share]()
    for ids, contracts, stages, interruptions_if in (
        () if outage.cancelled else _groups(connection, outage, members, now, progress)
    ):
        full = interruptions_if(lambda stage: stage)
        contract = nearest_contract(contracts, day_of(stages[0].start))
        if after := excesses(full, contracts, law.settings):
            before = excesses(interruptions_if(lambda _stage: None), contracts, law.settings)
            known = [period for each in before for period in each.periods]
            new = [(each.basis, period) for each in after for period in _minus(each.periods, known)]
            if new:
                result.over |= dict.fromkeys(ids, (new[0][0], sum(end - start for _basis, (start, end) in new)))
                added.append(_Share(ids, contract, full, [period for _basis, period in new]))
        running = [each for each in stages if each.under_way(now)]
        at = max(now - 1, running[0].start) if running else min(each.start for each in stages)
        # A stage with a set end is cut short, to see how long it may be.
        probe = full if running else interruptions_if(lambda stage: stage._replace(end=stage.start + 1))
        current = next((each for each in probe if each.start <= at < each.end), None)
        if current is None:
            continue
        breach = first_breach(current, [each for each in probe if each is not current], contract, law.settings)
        result.first_limit = min(breach, result.first_limit or breach)
        if running:
            result.still_off += len(ids)
            any_hour.append(_Share(ids, contract, full, [(now, now + HOUR)]))
            if breach[0] < now + HOUR:
                this_hour.append(_Share(ids, contract, full, [(max(now, breach[0]), now + HOUR)]))
    result.cost, result.hour_now, result.hour_all = (
        _cost(connection, shares, law, progress) for shares in (added, this_hour, any_hour)
    )
    return result


def of_draft(register: Register, draft: Outage, progress: Progress = no_progress) -> Forecast:
    """For an outage that may be unsaved, or saved and being changed."""
    with register.read() as connection:
        members = members_of(connection, draft.stages, outages.get(connection, draft.id))
        return within(connection, draft, members, settings.law(connection), register.clock(), progress)


def of_outage(register: Register, outage_id: int, progress: Progress = no_progress) -> Forecast:
    def work() -> Forecast:
        with register.read() as connection:
            outage = stored(connection, outage_id)
            return within(
                connection,
                outage,
                outages.members(connection, outage.stages),
                settings.law(connection),
                register.clock(),
                progress,
            )

    return register.remember(("forecast", outage_id), work)


def over_listing(register: Register, forecast: Forecast, most: int | None = None) -> Listing:
    """The points taken over a limit, the worst first."""
    worst = sorted(forecast.over, key=lambda point_id: -forecast.over[point_id][1])[:most]
    with register.read() as connection:
        named = listings.names(connection, worst, register.when().today)
    rows = []
    for point_id in worst:
        (point, contract), (basis, length) = named[point_id], forecast.over[point_id]
        rows.append(Row((point.ppe, contract.customer, labels.basis(basis), length), contract.id))
    columns = [Column(_("PPE"), "ppe"), Column(_("Customer")), Column(_("Limit")), Column(_("Excess"), "duration")]
    return Listing(_("Points over a limit"), columns, rows, len(forecast.over))
