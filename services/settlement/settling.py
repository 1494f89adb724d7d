"""Accounts and their bonifications, as the facts give them. Nothing here writes."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby

from dateutil.relativedelta import relativedelta
from more_itertools import chunked

from models.errors import Progress, no_progress
from models.results.history import Money, Worth
from models.results.points import LimitUse, PointYear, YearInterruption
from models.rules import settlement as rules
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification
from models.rules.calendar import cut_at_midnights, day_of, day_start, year_start
from models.rules.codes import OUTAGE_BASES, Basis, Status
from models.rules.contracts import nearest_contract, of_customer
from models.rules.energy import reference_day
from models.rules.entitlements import Dossier
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import yearly_use
from models.rules.records import Contract
from models.store import outages
from models.store.database import Connection
from services import forms
from services.recording.timelines import of_customer_id
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import dossiers
from services.settlement.dossiers import Meters
from services.settlement.years import Years


def _days_needed(dossier: Dossier, law: Law, wanted: Callable[[date], bool]) -> Iterator[date]:
    for excess in dossier.excesses:
        if wanted(day_of(excess.interruption.start)):
            pieces = (piece for period in excess.periods for piece in cut_at_midnights(*period))
            yield from (reference_day(day_of(start), dossier.interruptions, law) for start, _end in pieces)
    for record in dossier.voltage_days:
        if wanted(record.day):
            yield from (record.day, record.day - timedelta(days=7))


def _of_year(year: int | None) -> Callable[[date], bool]:
    return lambda day: year is None or day.year == year


def accounts_of_dossiers(
    connection: Connection, loaded: Iterable[Dossier], law: Law, when: When, year: int | None = None
) -> list[Account]:
    """With `year`, an account that has no ledger entry holds only that year's bonifications."""
    wanted = _of_year(year)
    by_point = {dossier.point.id: dossier for dossier in loaded}

    def days_of(point_id: int) -> Iterator[date]:
        dossier = by_point[point_id]
        return _days_needed(dossier, law, _of_year(None) if dossier.entries else wanted)

    meters = Meters(connection, by_point, days_of)
    return [
        account
        for point_id, dossier in by_point.items()
        for account in rules.accounts(dossier, meters.of(point_id), law, when.now, when.today, wanted)
    ]


def accounts_of_points(
    connection: Connection,
    point_ids: Collection[int],
    law: Law,
    when: When,
    year: int | None = None,
    progress: Progress = no_progress,
) -> list[Account]:
    accounts: list[Account] = []
    for done, chunk in enumerate(chunked(sorted(point_ids), 1000)):
        progress(done * 1000, len(point_ids))
        accounts += accounts_of_dossiers(connection, dossiers.load(connection, chunk, law, when.now), law, when, year)
    return accounts


def accounts_of_selection(
    connection: Connection, year: int | None, ppe: str | None, when: When, progress: Progress
) -> list[Account]:
    """`year` None is every year, and `ppe` None every point."""
    law = legal_figures.law_in_use(connection)
    if ppe is not None:
        return accounts_of_points(connection, [forms.point_id(connection, ppe)], law, when, year)
    point_ids = Years(connection, law, when, progress).maybe_owed(year)
    return accounts_of_points(connection, point_ids, law, when, year, progress)


def bonifications(accounts: Iterable[Account], today: date, year: int | None = None) -> list[Bonification]:
    """Point by point, in time order."""
    by_point = groupby(accounts, lambda account: account.point.id)
    return [
        bonification
        for _id, of_point in by_point
        for bonification in rules.bonifications_of(of_point, today, _of_year(year))
    ]


def of_dossiers(
    connection: Connection, loaded: Iterable[Dossier], law: Law, when: When, year: int | None = None
) -> list[Bonification]:
    return bonifications(accounts_of_dossiers(connection, loaded, law, when, year), when.today, year)


def of_points(
    connection: Connection,
    point_ids: Collection[int],
    law: Law,
    when: When,
    year: int | None = None,
    progress: Progress = no_progress,
) -> list[Bonification]:
    return bonifications(accounts_of_points(connection, point_ids, law, when, year, progress), when.today, year)


def settle(
    register: Register,
    year: int | None,
    ppe: str | None = None,
    as_of: date | None = None,
    progress: Progress = no_progress,
) -> list[Bonification]:
    when = register.when(as_of)
    with register.read() as connection:
        return bonifications(accounts_of_selection(connection, year, ppe, when, progress), when.today, year)


def accounts(
    register: Register, ppe: str | None = None, as_of: date | None = None, progress: Progress = no_progress
) -> list[Account]:
    with register.read() as connection:
        return accounts_of_selection(connection, None, ppe, register.when(as_of), progress)


def cached_accounts(register: Register, connection: Connection, when: When, progress: Progress) -> list[Account]:
    """Over all years. Only those of the points that have changed are worked out again."""

    def load(among: Collection[int] | None) -> list[Account]:
        law = legal_figures.law_in_use(connection)
        point_ids = Years(connection, law, when, progress, among, register.cache).maybe_owed(None)
        return accounts_of_points(connection, point_ids, law, when, None, progress)

    return register.cache.by_point("accounts", connection, when, load, progress)


def all_accounts(register: Register, progress: Progress = no_progress) -> list[Account]:
    """As they stand now."""

    def work() -> list[Account]:
        with register.read() as connection:
            return cached_accounts(register, connection, register.when(), progress)

    return register.remember("accounts", work, 5)


def of_all_years(register: Register, progress: Progress = no_progress) -> list[Bonification]:
    return bonifications(all_accounts(register, progress), register.when().today)


def _waits(account: Account) -> bool:
    return account.needs_decision or any(
        bonification.status not in (Status.GRANTED, Status.AWAITING_CLAIM) for bonification in account.bonifications
    )


def waiting_accounts(register: Register, progress: Progress = no_progress) -> list[Account]:
    """Those that need a decision, or have a bonification that is neither granted nor awaiting its claim."""
    return register.remember("waiting accounts", lambda: list(filter(_waits, all_accounts(register, progress))), 5)


_POINTS_AT_ONCE = 1000


def _of_register(connection: Connection, when: When, progress: Progress) -> Worth:
    law = legal_figures.law_in_use(connection)
    point_ids = sorted(Years(connection, law, when, progress).maybe_owed(None))
    owed = to_grant = awaiting_claim = ongoing = ZERO
    unpriced = 0
    for done, chunk in enumerate(chunked(point_ids, _POINTS_AT_ONCE)):
        progress(done * _POINTS_AT_ONCE, len(point_ids))
        for account in accounts_of_points(connection, chunk, law, when):
            owed += account.owed
            to_grant += max(ZERO, account.balance)
            for bonification in account.bonifications:
                if bonification.amount is None:
                    unpriced += 1
                elif bonification.ongoing:
                    ongoing += bonification.amount - bonification.owed
                elif not bonification.in_account:
                    awaiting_claim += bonification.amount
    return Worth(owed, to_grant, awaiting_claim, ongoing, unpriced)


class Weighing:
    """Make it before the change. A dialog tries many in turn, so the figure before them is reused."""

    def __init__(self, register: Register, change: Change, progress: Progress) -> None:
        self._connection, self._progress = change.connection, progress
        now = When(change.at, day_of(change.at))
        # Both figures are of one moment, or an open outage would seem to have grown.
        self._when, self._before = register.remember(
            "worth", lambda: (now, _of_register(change.connection, now, progress))
        )

    def money(self, *, changed: bool) -> Money:
        after = _of_register(self._connection, self._when, self._progress) if changed else self._before
        return Money(self._before, after)


def _limits_used(
    interruptions: Sequence[Interruption], contract: Contract, day: date, law: Law
) -> dict[Basis, LimitUse]:
    sums = yearly_use(interruptions, day.year)
    by_point = {}
    for basis in OUTAGE_BASES:
        longest = max(
            (interruption.length for interruption in interruptions if interruption.planned == basis.is_planned),
            default=0,
        )
        used = longest if basis.is_single else sums[basis.is_planned]
        by_point[basis] = LimitUse(used, law.terms_on(day).limit(contract, basis))
    return by_point


def point_year(register: Register, customer_id: int, year: int | None) -> PointYear:
    """`year` None is the last twelve months, with every older bonification that is not yet granted."""
    when = register.when()
    since = None if year else when.today + relativedelta(years=-1, days=1)
    year = year or when.today.year
    start = day_start(since) if since else year_start(year)
    with register.read() as connection:
        timeline, contract = of_customer_id(connection, customer_id)
        point = timeline.point
        law = legal_figures.law_in_use(connection)
        dossier = dossiers.load(connection, [point.id], law, when.now)[0]
        cuts = [
            interruption
            for interruption in dossier.interruptions
            if interruption.start < year_start(year + 1) and interruption.end > start
        ]
        numbers = outages.numbers(connection, {interruption.outage_id for interruption in cuts})
        accounts = accounts_of_dossiers(connection, [dossier], law, when)
    interruptions = [
        YearInterruption(
            interruption,
            duration_class=law.terms_at(interruption.start).classify(interruption.length),
            excess=sum(over.length for over in dossier.excesses if over.interruption == interruption),
            outage_number=numbers[interruption.outage_id],
            in_yearly_sum=interruption.in_yearly_sum,
        )
        for interruption in cuts
    ]
    day = when.today if when.today.year == year else date(year, 12, 31)
    terms = nearest_contract(of_customer(dossier.contracts, customer_id), day)
    return PointYear(
        point=point,
        contract=contract,
        year=year,
        interruptions=interruptions,
        limits=_limits_used(cuts, terms, day, law),
        bonifications=[
            owed
            for owed in bonifications(accounts, when.today, None if since else year)
            if since is None or owed.day >= since or owed.status != Status.GRANTED
        ],
        account=next(
            (account for account in accounts if account.customer_id == customer_id), Account(point, contract, ())
        ),
        periods=timeline.periods(),
        since=since,
    )
