"""The yearly summary, and the points near a yearly limit."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any, NamedTuple

from models.errors import Progress, no_progress
from models.results import year_sums
from models.results.cases import Case
from models.results.kept import YearCount
from models.results.points import NearLimit
from models.results.summary import ALL_MONTHS, Selection, Summary, WorstPoint, YearFigures
from models.results.year_sums import YearSums
from models.rules import reliability
from models.rules.bonifications import Bonification
from models.rules.codes import Basis
from models.rules.indices import indices
from models.rules.law import Law
from models.rules.records import CustomerCount, Scope
from models.store import closings, points
from models.store import facts as stored_facts
from models.store.database import Connection
from services.recording import cases
from services.register import keeping, legal_figures
from services.register.keeping import Keeper
from services.register.register import Register, When
from services.settlement import likely, settling
from services.yearly import by_outage, late_answers, targets
from services.yearly.counting import NEAR_PERCENT, count_year, points_in
from services.yearly.kept_year import KeptYear


class _Sources(NamedTuple):
    """Where a summary's slow parts come from: the facts alone, or what is kept."""

    year: Callable[[Selection], YearCount]
    bonifications: Callable[[Collection[int]], list[Bonification]]
    """Those of some points in the chosen year."""
    cases: Callable[[Collection[int]], list[Case]]


def _customers(connection: Connection, selection: Selection, count: YearCount) -> tuple[int, str]:
    """With the manager's reason, where the number is theirs."""
    entered = [] if any(selection.scope) else stored_facts.having(connection, CustomerCount, "year", [selection.year])
    return (entered[0].customers, entered[0].note) if entered else (count.customers, "")


def _figures(year: int, count: YearCount, customers: int, months: Collection[int] = ALL_MONTHS) -> YearFigures | None:
    """None if those months had no interruption."""
    by_class, by_day = count.by_class, count.by_day
    if months != ALL_MONTHS:
        cells = {cell: tally for cell, tally in count.sums.cells.items() if cell.day.month in months}
        by_class, by_day = year_sums.by_class(cells), year_sums.by_day(cells)
    return YearFigures(year, indices(by_class, customers), by_day) if by_class else None


def _earlier_years(
    connection: Connection, selection: Selection, today: date, sources: _Sources
) -> tuple[list[YearFigures], list[tuple[int, int]]]:
    """Their figures in the chosen months, and all their days as the major-event threshold takes them."""
    figures, days = [], []
    first = max(likely.years(connection, today).start, selection.year - reliability.EARLIER_YEARS)
    for year in range(first, selection.year):
        whole_year = Selection(year, scope=selection.scope)
        count = sources.year(whole_year)
        customers, _note = _customers(connection, whole_year, count)
        days += [(tally.length, customers) for tally in count.by_day.values()]
        if chosen := _figures(year, count, customers, selection.months):
            figures.append(chosen)
    return figures, days


def _worst_points(connection: Connection, sums: YearSums, day: date) -> list[WorstPoint]:
    named = points.named(connection, [point_id for point_id, _tally in sums.worst_points], day)
    return [WorstPoint(named[at].point.ppe, named[at].contract.customer, tally) for at, tally in sums.worst_points]


def _summary(connection: Connection, selection: Selection, law: Law, when: When, sources: _Sources) -> Summary:
    year = selection.year
    with_facts = likely.with_facts(connection, year, law, points_in(connection, selection.scope, year))
    count = sources.year(selection)
    earlier, earlier_days = _earlier_years(connection, selection, when.today, sources)
    owed = sources.bonifications(with_facts | count.owed.point_ids)
    owed = [each for each in owed if each.day.month in selection.months]
    customers, note = _customers(connection, selection, count)
    current = YearFigures(year, indices(count.by_class, customers), count.by_day)
    closed = closings.latest(connection, year) if selection.whole else None
    return Summary(
        selection=selection,
        now=when.now,
        today=when.today,
        sums=count.sums,
        current=current,
        earlier=earlier,
        major_events=reliability.major_events(current.days, customers, earlier_days),
        worst_outages=by_outage.named(connection, count.sums.worst_outages),
        worst_points=_worst_points(connection, count.sums, date(year, 12, 31)),
        bonifications=owed,
        late_answers=late_answers.find(owed, sources.cases, when.today),
        customers_note=note,
        published=closed.indices if closed else None,
        target=targets.of_year(connection, year) if selection.whole else None,
    )


def calculate(connection: Connection, selection: Selection, when: When, progress: Progress) -> Summary:
    """From the facts alone."""
    law = legal_figures.law_in_use(connection)
    sources = _Sources(
        lambda wanted: count_year(connection, wanted, law, when.now, progress),
        lambda point_ids: settling.of_points(connection, point_ids, law, when, selection.year, progress),
        lambda point_ids: cases.at_points(connection, point_ids, when.today),
    )
    return _summary(connection, selection, law, when, sources)


def _of_kept(keeper: Keeper, selection: Selection) -> Summary:
    def count_of(wanted: Selection) -> YearCount:
        if wanted.whole:
            return keeper.result(KeptYear(wanted.year))
        return count_year(keeper.connection, wanted, keeper.law, keeper.when.now, keeper.progress)

    def settle(point_ids: Collection[int]) -> list[Bonification]:
        return settling.bonifications(settling.kept_accounts(keeper, point_ids), keeper.when.today, selection.year)

    sources = _Sources(count_of, settle, lambda point_ids: cases.kept_at_points(keeper, point_ids))
    return _summary(keeper.connection, selection, keeper.law, keeper.when, sources)


def summary(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Summary:
    def work() -> Summary:
        with keeping.reading(register, as_of, progress) as keeper:
            return _of_kept(keeper, selection)

    return register.remember(("summary", selection, as_of), work, 5)


def _near_limits(keeper: Keeper) -> list[NearLimit]:
    today = keeper.when.today
    uses = keeper.result(KeptYear(today.year)).yearly_use
    terms = keeper.law.terms_on(today)

    def load(point_ids: list[int]) -> dict[int, list[NearLimit]]:
        found: dict[int, list[NearLimit]] = {point_id: [] for point_id in point_ids}
        for point_id, (point, contract) in points.named(keeper.connection, point_ids, today).items():
            for planned in (True, False):
                used, allowed = uses[point_id][planned], terms.limit(contract, Basis.yearly(planned))
                if used * 100 > allowed * NEAR_PERCENT:
                    found[point_id].append(NearLimit(point, contract, planned, used, allowed))
        return found

    return [each for own in keeper.by_point("near limits", uses, load).values() for each in own]


def near_limits(register: Register, progress: Progress = no_progress) -> list[NearLimit]:
    """This year's points above 80 % of a yearly limit, those not yet over first."""

    def work() -> list[NearLimit]:
        with keeping.reading(register, progress=progress) as keeper:
            found = _near_limits(keeper)
        return sorted(found, key=lambda each: (each.used > each.allowed, abs(each.allowed - each.used), each.point.ppe))

    return register.remember("near", work, 5)


def choices(register: Register) -> tuple[list[int], list[Scope]]:
    """The years, the latest first, and the lines and stations that a summary can be asked for."""
    today = register.when().today
    with register.read() as connection:
        years = {*likely.years(connection, today), today.year - 1}
        return sorted(years, reverse=True), [each.scope for each in points.areas(connection) if not each.scope.circuit]


def customer_count(register: Register, year: int) -> dict[str, Any] | None:
    with register.read() as connection:
        return next(map(stored_facts.values_of, stored_facts.having(connection, CustomerCount, "year", [year])), None)
