"""The yearly summary, and the points near a yearly limit."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import fields, replace
from datetime import date
from decimal import Decimal
from typing import Any

from models.errors import Progress, no_progress
from models.results.cases import Case
from models.results.points import NearLimit
from models.results.review import Complaint, LastYear, Review, Supply
from models.results.summary import (
    LateAnswers,
    Overview,
    Selection,
    Summary,
    WorstPoint,
    YearFigures,
    YearSums,
    by_class,
)
from models.roles import Role
from models.rules import indices as reliability
from models.rules.bonifications import Bonification
from models.rules.codes import DurationClass, Kind
from models.rules.indices import Tally, indices
from models.rules.records import CustomerCount, Scope, Setting
from models.store import books, closings, points
from models.store import facts as stored_facts
from models.store.database import Connection
from services.recording import cases
from services.register import legal_figures, settings
from services.register.register import Register, When
from services.settlement import settling
from services.settlement.years import Years, YearTally, log_begins, with_outages
from services.yearly import causes, charges
from services.yearly.counting import count_year, named, points_in


def overdue_answers(
    bonifications: Sequence[Bonification], cases_at: Callable[[Collection[int]], list[Case]], today: date
) -> LateAnswers:
    """Among the claims to these bonifications. The work list shows the same ones as overdue."""
    waiting: dict[tuple[object, ...], list[Bonification]] = {}
    for bonification in bonifications:
        if bonification.claim_day and not (bonification.grants or bonification.time_barred):
            waiting.setdefault(bonification.claim_key, []).append(bonification)
    if not waiting:
        return LateAnswers()
    overdue = [
        case.claim_key
        for case in cases_at({unanswered.point.id for owed in waiting.values() for unanswered in owed})
        if not case.settled and (case.accepted_after or date.max) < today
    ]
    late = [key for key in overdue if key in waiting]
    return LateAnswers(len(late), tuple(owed for key in dict.fromkeys(late) for owed in waiting[key]))


def saidi_target(connection: Connection, year: int) -> Decimal | None:
    """In minutes."""
    targets = stored_facts.having(connection, Setting, "key", [f"{settings.SAIDI_TARGET}{year}"])
    return settings.saidi_target(targets[-1].value if targets else "")


def set_saidi_target(register: Register, year: int, minutes: Decimal | None) -> None:
    """None takes the target away."""
    key, text = f"{settings.SAIDI_TARGET}{year}", "" if minutes is None else f"{minutes.normalize():f}"
    settings.check(key, text)
    with register.write(Role.MANAGER) as change:
        settings.put(change, key, text)


def customers_of(connection: Connection, year: int, scope: Scope) -> tuple[int, str]:
    """Under contract at the year's end, or a manager's number with its reason."""
    if not any(scope) and (entered := stored_facts.having(connection, CustomerCount, "year", [year])):
        return entered[0].customers, entered[0].note
    return points.under_contract(connection, date(year, 12, 31), scope), ""


def _figures(year: int, tally: YearTally, customers: int, months: Collection[int]) -> YearFigures:
    classes: dict[tuple[Kind, DurationClass], Tally] = defaultdict(Tally)
    for (month, kind, duration_class), of_month in tally.by_class.items():
        if month in months:
            classes[kind, duration_class] = classes[kind, duration_class].plus(of_month)
    by_day = {day: of_day for day, of_day in tally.by_day.items() if day.month in months}
    return YearFigures(year, indices(classes, customers), by_day)


def _in_scope(years: Years, scope: Scope, year: int) -> Years:
    """Of the points that lay there at that year's end."""
    return (
        replace(years, point_ids=points.in_scope(years.connection, scope, date(year, 12, 31))) if any(scope) else years
    )


def _earlier_years(
    years: Years, selection: Selection, counted: dict[int, YearTally]
) -> tuple[list[YearFigures], list[tuple[int, int]]]:
    """Those with data in the chosen months, and all their days as the major-event threshold takes them.

    A year that is not in `counted` is added to it.
    """
    connection, scope = years.connection, selection.scope
    figures, days, begins = [], [], log_begins(connection)
    first = max(with_outages(connection, years.when.today).start, selection.year - reliability.EARLIER_YEARS)
    for year in range(first, selection.year):
        if year not in counted:
            counted[year] = _in_scope(years, scope, year).tally(year)
        tally = counted[year]
        customers, _note = customers_of(connection, year, scope)
        days += [(of_day.length, customers) for of_day in tally.by_day.values()]
        is_covered = not selection._replace(year=year).is_before(begins)
        if is_covered and any(month in selection.months for month, _kind, _class in tally.by_class):
            figures.append(_figures(year, tally, customers, selection.months))
    return figures, days


def _worst_points(connection: Connection, sums: YearSums, day: date) -> list[WorstPoint]:
    known = points.named(connection, [point_id for point_id, _tally in sums.worst_points], day)
    return [WorstPoint(known[at].point.ppe, known[at].contract.customer, tally) for at, tally in sums.worst_points]


def _owed(years: Years, selection: Selection, tally: YearTally, cached_in: Register | None) -> list[Bonification]:
    connection, law, when, progress, year = years.connection, years.law, years.when, years.progress, selection.year
    owed_ids = years.with_facts(year) | tally.owed
    if cached_in:
        everyone = settling.cached_accounts(cached_in, connection, when, progress)
        accounts = [account for account in everyone if account.point.id in owed_ids]
    else:
        accounts = settling.accounts_of_points(connection, owed_ids, law, when, year, progress)
    return [
        bonification
        for bonification in settling.bonifications(accounts, when.today, year)
        if bonification.day.month in selection.months
    ]


def _overview(
    years: Years, selection: Selection, tally: YearTally, earlier: Sequence[YearFigures], cached_in: Register | None
) -> Overview:
    connection, when, year = years.connection, years.when, selection.year
    owed = _owed(years, selection, tally, cached_in)

    def cases_at(point_ids: Collection[int]) -> list[Case]:
        if cached_in:
            return [case for case in cases.cached(cached_in, connection, when) if case.point.id in point_ids]
        return cases.at_points(connection, point_ids, when.today)

    customers, note = customers_of(connection, year, selection.scope)
    return Overview(
        selection=selection,
        now=when.now,
        today=when.today,
        current=_figures(year, tally, customers, selection.months),
        earlier=earlier,
        bonifications=owed,
        late_answers=overdue_answers(owed, cases_at, when.today),
        customers_note=note,
        target=saidi_target(connection, year) if selection.whole else None,
        log_begins=log_begins(connection),
    )


def _years(
    connection: Connection, selection: Selection, when: When, progress: Progress, cached_in: Register | None
) -> Years:
    law, point_ids = legal_figures.law_in_use(connection), points_in(connection, selection.scope, selection.year)
    return Years(connection, law, when, progress, point_ids, cached_in.cache if cached_in else None)


def _summary(years: Years, selection: Selection, counted: dict[int, YearTally], cached_in: Register | None) -> Summary:
    connection, year = years.connection, selection.year
    count = count_year(years, selection)
    earlier, earlier_days = _earlier_years(years, selection, counted)
    brief = _overview(years, selection, count.tally, earlier, cached_in)
    closed = closings.latest(connection, year) if selection.whole else None
    return Summary(
        **vars(brief),
        sums=causes.renamed_sums(count.sums, causes.one_spelling(cell.cause for cell in count.sums.cells)),
        major_events=reliability.major_events(brief.current.days, brief.indices.customers, earlier_days),
        worst_outages=named(connection, count.sums.worst_outages),
        worst_points=_worst_points(connection, count.sums, date(year, 12, 31)),
        published=closed.indices if closed else None,
    )


def calculate(connection: Connection, selection: Selection, when: When, progress: Progress) -> Summary:
    """From the facts alone."""
    return _summary(_years(connection, selection, when, progress, None), selection, {}, None)


def _last_supply(whole: YearFigures, sums: YearSums, until: date, earlier_days: Sequence[tuple[int, int]]) -> Supply:
    customers, days = whole.indices.customers, {day: tally for day, tally in whole.days.items() if day <= until}
    figures = YearFigures(whole.year, indices(by_class(sums.cells), customers), days)
    return Supply(figures, sums, reliability.major_events(days, customers, earlier_days))


def _complaints(years: Years, selection: Selection, all_cases: Sequence[Case], until: date) -> list[Complaint]:
    there = None if years.point_ids is None else set(years.point_ids)
    received = [
        case
        for case in all_cases
        if date(selection.year, 1, 1) <= case.record.received <= min(until, date(selection.year, 12, 31))
        and case.record.received.month in selection.months
        and (there is None or case.point.id in there)
    ]
    received.sort(key=lambda case: (case.record.received, case.dataset_name, case.record.id))
    return [Complaint.of(case, years.when.today) for case in received]


def review(
    connection: Connection, selection: Selection, when: When, progress: Progress, cached_in: Register | None = None
) -> Review:
    """From the facts alone, or with the help of that register's cache. Each year is read once."""
    years, year, today = _years(connection, selection, when, progress, cached_in), selection.year, when.today
    before, years_before = selection._replace(year=year - 1), _in_scope(years, selection.scope, year - 1)
    until = selection.same_day(year - 1, when.now, today)
    count = count_year(years_before, before, None if until == date(year - 1, 12, 31) else until)
    counted = {year - 1: count.tally}
    figures = _summary(years, selection, counted, cached_in)

    supply = None
    if whole := figures.years_back(1):
        supply = _last_supply(whole, count.sums, until, _earlier_years(years, before, counted)[1])
    owed = _owed(years_before, before, count.tally, cached_in)
    charged, headings = charges.of(connection, figures.bonifications, year)
    charged_before, headings_before = charges.of(connection, [was for was in owed if was.day <= until], year - 1)
    all_cases = cases.cached(cached_in, connection, when) if cached_in else cases.everywhere(connection, today)
    first_case = min((case.record.received for case in all_cases), default=date.max)
    has_earlier_cases = first_case <= until and not before.is_before(first_case)
    as_typed = Review(
        **{field.name: getattr(figures, field.name) for field in fields(figures)},
        charges=charged,
        headings=headings | headings_before,
        complaints=_complaints(years, selection, all_cases, today),
        issued=books.issued_by_month(connection, year, years.point_ids),
        last_year=LastYear(
            until=until,
            supply=supply,
            charges=charged_before if (supply or owed) and not before.is_before(figures.log_begins) else None,
            complaints=_complaints(years_before, before, all_cases, until) if has_earlier_cases else None,
        ),
    )
    return causes.renamed(as_typed, causes.one_spelling(causes.of(as_typed)))


def overview(register: Register, progress: Progress = no_progress) -> Overview:
    """Of this year and the whole network."""

    def work() -> Overview:
        when = register.when()
        selection = Selection(when.today.year)
        with register.read() as connection:
            years = Years(connection, legal_figures.law_in_use(connection), when, progress, cache=register.cache)
            tally = years.tally(selection.year)
            return _overview(years, selection, tally, _earlier_years(years, selection, {})[0], register)

    return register.remember("overview", work, 5)


def once(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Summary:
    """For a program that asks for nothing more: only this year's causes and bonifications are worked out."""
    with register.read() as connection:
        return calculate(connection, selection, register.when(as_of), progress)


def reviewed_once(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Review:
    """Likewise, with last year's."""
    with register.read() as connection:
        return review(connection, selection, register.when(as_of), progress)


def summary(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Review:
    def work() -> Review:
        with register.read() as connection:
            return review(connection, selection, register.when(as_of), progress, None if as_of else register)

    return register.remember(("summary", selection, as_of), work, 5)


def near_limits(register: Register, progress: Progress = no_progress) -> list[NearLimit]:
    """This year's points above 80 % of a yearly limit, those not yet over first."""

    def work() -> list[NearLimit]:
        when = register.when()
        with register.read() as connection:
            years = Years(connection, legal_figures.law_in_use(connection), when, progress, cache=register.cache)
            uses = years.this_year().near_limits
            known = points.named(connection, {use.point_id for use in uses}, when.today)
        near = [NearLimit(*known[use.point_id], use.planned, use.used, use.allowed) for use in uses]
        return sorted(
            near, key=lambda at: (at.used > at.allowed, abs(at.allowed - at.used), at.point.ppe, not at.planned)
        )

    return register.remember("near", work, 5)


def choices(register: Register) -> tuple[list[int], list[Scope]]:
    """The years, the latest first, and the lines and stations that a summary can be asked for."""
    today = register.when().today
    with register.read() as connection:
        years = {*with_outages(connection, today), today.year - 1}
        return sorted(years, reverse=True), [
            place.scope for place in points.areas(connection) if not place.scope.circuit
        ]


def customer_count(register: Register, year: int) -> dict[str, Any] | None:
    with register.read() as connection:
        return next(map(stored_facts.values_of, stored_facts.having(connection, CustomerCount, "year", [year])), None)
