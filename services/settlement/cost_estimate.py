"""Estimates what some hours without supply would cost. What customers are owed comes from `settling` alone."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.errors import Progress
from models.results.outages import Cost
from models.rules.bonifications import ZERO, total
from models.rules.calendar import Period, cut_at_midnights, day_of
from models.rules.contracts import contract_at
from models.rules.energy import reference_day
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.pricing import energy_lines
from models.rules.records import Contract
from models.store import facts as stored_facts
from models.store import points
from models.store.database import Connection
from services.settlement.meters import Meters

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


def estimate(connection: Connection, shares: Sequence[Share], history: History, law: Law, progress: Progress) -> Cost:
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
