"""What an outage does to its points' limits: while it is typed, while it is planned, and while it lasts."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from more_itertools import chunked

from models.errors import Progress, no_progress
from models.results.outages import AddedExcess, Forecast, PointOver
from models.rules.calendar import FOREVER, HOUR, Period, day_of, year_start
from models.rules.codes import Basis
from models.rules.contracts import nearest_contract
from models.rules.interruptions import Interruption, derive
from models.rules.law import Law
from models.rules.limits import excesses, next_limit
from models.rules.records import Contract, Outage, Point, Stage
from models.store import outages, point_groups, points
from models.store.database import Connection
from models.store.outages import Members
from services.recording.outages import members_of, stored
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers
from services.settlement.cost_estimate import Share, estimate

Derive = Callable[[Callable[[Stage], Stage | None]], list[Interruption]]
"""A group's interruptions, with each stage of the outage changed or left out."""


class _Group(NamedTuple):
    """Points with alike histories."""

    point_ids: Sequence[int]
    contracts: Sequence[Contract]
    stages: Sequence[Stage]
    """Those of this outage."""
    interruptions_if: Derive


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


def _groups(
    connection: Connection, outage: Outage, members: Members, law: Law, now: int, progress: Progress
) -> Iterator[_Group]:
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

    def of_alike(point_id: int, others: Sequence[Stage]) -> Derive:
        return lambda alter: derive(supposed(point_id, others, alter), point_groups.ORDINARY, law, FOREVER)

    def of_point(network: dossiers.Network, point: Point) -> Derive:
        return lambda alter: (
            network.timeline(
                point, law, FOREVER, lambda point_id, others: supposed(point_id, others, alter)
            ).interruptions
        )

    start = year_start(day_of(min(each.start for each in outage.stages) - 1).year)
    latest = max(each.end or max(now, each.start) for each in outage.stages)
    end = year_start(day_of(latest + max(law.terms_at(latest).system.limits.values())).year + 1)
    window = point_groups.bounded_window(connection, start, end, own)
    found = point_groups.group(connection, list(own), window, {}, with_unaffected=True)
    for ids, others in found.alike:
        progress(0, 0)
        alike: dict[tuple[Stage, ...], list[int]] = {}
        for point_id in ids if len(cells) > 1 else ():
            alike.setdefault(own[point_id], []).append(point_id)
        for same in alike.values() or [ids]:
            yield _Group(same, point_groups.ORDINARY, own[same[0]], of_alike(same[0], others))
    for chunk in chunked([*(point_id for point_id, _stages in found.unlike), *found.others], 1000):
        progress(0, 0)
        network = dossiers.Network(connection, chunk)
        for point in network.points:
            yield _Group([point.id], network.contracts[point.id], own[point.id], of_point(network, point))


def _added_excess(group: _Group, full: Sequence[Interruption], law: Law) -> list[tuple[Basis, Period]]:
    """The time that is over a limit with this outage, and would not be without it."""
    after = excesses(full, group.contracts, law)
    if not after:
        return []
    before = excesses(group.interruptions_if(lambda _stage: None), group.contracts, law)
    known = [period for each in before for period in each.periods]
    return [(each.basis, period) for each in after for period in _minus(each.periods, known)]


def of_stages(
    connection: Connection, outage: Outage, members: Members, now: int, progress: Progress = no_progress
) -> Forecast:
    result = Forecast(points=len(set().union(*members)))
    if outage.cancelled:
        return result
    law = legal_figures.law_in_use(connection)
    added: list[Share] = []
    this_hour: list[Share] = []
    any_hour: list[Share] = []
    for group in _groups(connection, outage, members, law, now, progress):
        full = group.interruptions_if(lambda stage: stage)
        start = group.stages[0].start
        contract = nearest_contract(group.contracts, day_of(start))
        share = partial(Share, group.point_ids, contract, full, terms=law.terms_at(start))
        if new := _added_excess(group, full, law):
            periods = [period for _basis, period in new]
            length = sum(end - start for start, end in periods)
            result.over |= dict.fromkeys(group.point_ids, AddedExcess(new[0][0], length))
            added.append(share(periods))
        running = [each for each in group.stages if each.under_way(now)]
        if running:
            at = max(now - 1, running[0].start)
            probe = full
        else:  # A stage with a set end is cut short, to see how long it may be.
            at = min(each.start for each in group.stages)
            probe = group.interruptions_if(lambda stage: stage._replace(end=stage.start + 1))
        current = next((each for each in probe if each.start <= at < each.end), None)
        if current is None:
            continue
        limit = next_limit(current, [each for each in probe if each is not current], contract, law)
        result.first_limit = min(limit, result.first_limit or limit)
        if running:
            result.still_off += len(group.point_ids)
            any_hour.append(share([(now, now + HOUR)]))
            if limit.at < now + HOUR:
                this_hour.append(share([(max(now, limit.at), now + HOUR)]))
    result.cost = estimate(connection, added, law, progress)
    result.hour_now = estimate(connection, this_hour, law, progress)
    result.hour_all = estimate(connection, any_hour, law, progress)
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
        found = outages.unfinished(connection, now)
    under_way = [each.id for each in found if any(stage.under_way(now) for stage in each.stages)]
    return {each: of_outage(register, each, progress) for each in under_way}


def points_over(register: Register, forecast: Forecast, most: int | None = None) -> list[PointOver]:
    """The points taken over a limit, the worst first."""
    worst = sorted(forecast.over, key=lambda point_id: -forecast.over[point_id].length)[:most]
    with register.read() as connection:
        named = points.named(connection, worst, register.when().today)
    return [PointOver(*named[point_id], forecast.over[point_id]) for point_id in worst]
