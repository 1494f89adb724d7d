"""Estimates what some hours without supply would cost. What customers are owed comes from `settling` alone."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.errors import Progress
from models.results.outages import Cost
from models.rules.bonifications import ZERO, total
from models.rules.calendar import Period, cut_at_midnights, day_of
from models.rules.energy import reference_day
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.pricing import energy_lines
from models.rules.records import Contract
from models.rules.terms import Terms
from models.store import points
from models.store.database import Connection
from services.settlement.meters import Meters

MOST_METERED = 2000
"""For more points than this, yearly consumption stands in for readings wherever it is known."""


class Share(NamedTuple):
    """The time to be priced at points that have the same history."""

    point_ids: Sequence[int]
    contract: Contract
    interruptions: Sequence[Interruption]
    periods: Sequence[Period]
    terms: Terms


def estimate(connection: Connection, shares: Sequence[Share], law: Law, progress: Progress) -> Cost:
    shares = [each for each in shares if each.contract.end_customer]
    by_point = {point_id: share for share in shares for point_id in share.point_ids}
    if not by_point:
        return Cost()
    day = day_of(min(share.periods[0][0] for share in shares))
    annual = dict(points.annual_use(connection, by_point, day))
    looked_up = [each for each in by_point if len(by_point) <= MOST_METERED or annual.get(each) is None]

    def days_of(point_id: int) -> Iterator[date]:
        share = by_point[point_id]
        for period in share.periods:
            for start, _end in cut_at_midnights(*period):
                yield reference_day(day_of(start), share.interruptions, law)

    meters = Meters(connection, looked_up, days_of)
    amount = ZERO
    unknown = 0
    # Points priced from yearly consumption over the same periods are priced together.
    pools: dict[tuple[int, tuple[Period, ...]], tuple[Share, list[int]]] = {}
    for share in shares:
        unmetered = [each for each in share.point_ids if not meters.has(each)]
        known = [each for each in unmetered if annual.get(each) is not None]
        unknown += len(unmetered) - len(known)
        if known:
            key = (share.terms.multiplier(share.contract), tuple(share.periods))
            pools.setdefault(key, (share, []))[1].extend(known)
    metered = [(by_point[each], [each]) for each in looked_up if meters.has(each)]
    for share, point_ids in (*metered, *pools.values()):
        progress(0, 0)
        use = None
        if annual.get(point_ids[0]) is not None:
            use = Decimal(sum(annual[each] or 0 for each in point_ids)).scaleb(-6)
        contract = share.contract._replace(annual_kwh=use)
        readings = meters.of(point_ids[0])
        lines = energy_lines(share.periods, contract, share.interruptions, readings, law=law, terms=share.terms)
        if any(line.missing for line in lines):
            unknown += len(point_ids)
        else:
            amount += total(line.amount for line in lines)
    return Cost(amount, unknown)
