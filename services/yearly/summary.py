"""The yearly summary, and the points near a yearly limit."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from models.errors import Progress, no_progress
from models.results.points import NearLimit
from models.results.summary import Selection, Summary, WorstPoint
from models.rules.indices import Indices, Tally, indices
from models.rules.records import CustomerCount, Scope
from models.store import candidates, closings, points
from models.store import facts as stored_facts
from models.store.database import Connection
from services.register import legal_figures
from services.register.register import Register, When
from services.settlement import settling
from services.yearly.counting import PointsTally, YearCount, count_year, points_in

WORST = 20


def _indices(connection: Connection, selection: Selection, count: YearCount) -> tuple[Indices, str]:
    """With the manager's reason, where the number of customers is theirs."""
    entered = [] if any(selection.scope) else stored_facts.having(connection, CustomerCount, "year", [selection.year])
    if entered:
        return indices(count.by_class(), entered[0].customers), entered[0].note
    customers = points.under_contract(connection, date(selection.year, 12, 31), selection.scope)
    return indices(count.by_class(), customers), ""


def _worst_stations(connection: Connection, by_point: Sequence[PointsTally], day: date) -> list[tuple[str, Tally]]:
    station_of = points.stations(connection, day) if by_point else {}
    sums: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for length, number, point_ids in by_point:
        lying_on = [station_of[each] for each in point_ids]
        sizes = Counter(lying_on) if len(set(lying_on)) > 1 else {lying_on[0]: len(point_ids)}
        for station, size in sizes.items():
            cell = sums[station]
            cell[0] += number * size
            cell[1] += length * size
    tallies = ((name, Tally(*cell)) for name, cell in sums.items())
    return heapq.nsmallest(WORST, tallies, key=lambda each: (-each[1].length, each[0]))


def _worst_points(connection: Connection, by_point: Sequence[PointsTally], day: date) -> list[WorstPoint]:
    groups = heapq.nsmallest(WORST, by_point, key=lambda each: (-each.length, min(each.point_ids)))
    tallies = {point_id: Tally(each.number, each.length) for each in groups for point_id in each.point_ids}
    worst = sorted(tallies, key=lambda point_id: (-tallies[point_id].length, point_id))[:WORST]
    named = points.named(connection, worst, day)
    return [WorstPoint(named[each].point.ppe, named[each].contract.customer, tallies[each]) for each in worst]


def calculate(
    connection: Connection, selection: Selection, when: When, progress: Progress
) -> tuple[Summary, YearCount]:
    law = legal_figures.law_in_use(connection)
    year = selection.year
    count = count_year(connection, selection, law, when, progress=progress)
    earlier = selection._replace(year=year - 1)
    before = count_year(connection, earlier, law, when, totals_only=True, progress=progress)
    with_facts = candidates.with_facts(connection, date(year, 1, 1), date(year, 12, 31))
    if (chosen := points_in(connection, selection.scope, year)) is not None:
        with_facts.intersection_update(chosen)
    owed = settling.of_points(connection, count.maybe_owed | with_facts, law, when, year, progress)
    figures, note = _indices(connection, selection, count)
    closed = closings.latest(connection, year) if selection.whole else None
    found = Summary(
        selection=selection,
        indices=figures,
        previous=_indices(connection, earlier, before)[0] if before.cells else None,
        by_class=count.by_class(),
        by_cause=count.tallies(lambda cell: cell.cause, lasting_only=True),
        by_month=count.tallies(lambda cell: (cell.month, cell.kind), lasting_only=True),
        worst_stations=_worst_stations(connection, count.by_point, date(year, 12, 31)),
        worst_points=_worst_points(connection, count.by_point, date(year, 12, 31)),
        bonifications=[each for each in owed if each.day.month in selection.months],
        customers_note=note,
        published=closed.indices if closed else None,
    )
    count.by_point.clear()  # It is large, and the count is kept for as long as the summary.
    return found, count


def _remembered(
    register: Register, selection: Selection, as_of: date | None, progress: Progress
) -> tuple[Summary, YearCount]:
    def work() -> tuple[Summary, YearCount]:
        with register.read() as connection:
            return calculate(connection, selection, register.when(as_of), progress)

    return register.remember(("summary", selection, as_of), work, 5)


def summary(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Summary:
    return _remembered(register, selection, as_of, progress)[0]


def near_limits(register: Register, progress: Progress = no_progress) -> list[NearLimit]:
    """This year's points above 80 % of a yearly limit, those not yet over first."""
    today = register.when().today

    def work() -> list[NearLimit]:
        _summary, count = _remembered(register, Selection(today.year), None, progress)
        with register.read() as connection:
            named = points.named(connection, {each for use in count.near_limits for each in use.point_ids}, today)
        found = [
            NearLimit(*named[point_id], use.planned, use.used, use.allowed)
            for use in count.near_limits
            for point_id in use.point_ids
            if point_id in named
        ]
        return sorted(found, key=lambda each: (each.used > each.allowed, abs(each.allowed - each.used), each.point.ppe))

    return register.remember("near", work, 5)


def choices(register: Register) -> tuple[list[int], list[Scope]]:
    """The years, the latest first, and the lines and stations that a summary can be asked for."""
    today = register.when().today
    with register.read() as connection:
        years = {*settling.years(connection, today), today.year - 1}
        return sorted(years, reverse=True), [each.scope for each in points.areas(connection) if not each.scope.circuit]


def customer_count(register: Register, year: int) -> dict[str, Any] | None:
    with register.read() as connection:
        return next(map(stored_facts.values_of, stored_facts.having(connection, CustomerCount, "year", [year])), None)
