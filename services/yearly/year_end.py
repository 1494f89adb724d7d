"""The way to 31 March. The register's facts say what is done, except that a manager records the publishing."""

from datetime import date
from typing import NamedTuple

from models import law_files
from models.errors import Progress, Refusal, no_progress
from models.results.outages import OutageFilter
from models.results.year_end import YearEnd
from models.roles import Role
from models.rules.calendar import day_of, year_start
from models.rules.records import Outage, Scope, Setting, Stage
from models.searching import Query
from models.store import closings, outage_search, outages
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.dispatch import open_outages
from services.register import legal_figures, settings
from services.register.change import Change
from services.register.register import Register
from services.settlement.years import with_outages
from services.yearly.summary import customers_of


def unsettled(connection: Connection, year: int, now: int) -> list[tuple[Outage, list[Stage]]]:
    """Outages whose times, and so the year's figures, are still to change, with those stages. The oldest first."""
    candidates = {
        outage.id: outage for outage in (*outages.unfinished(connection, now), *outages.unconfirmed(connection))
    }

    def counts(stage: Stage) -> bool:
        return open_outages.is_open(stage, now) and stage.start < year_start(year + 1) and not stage.exclusion

    pairs = ((outage, list(filter(counts, outage.stages))) for outage in candidates.values() if not outage.cancelled)
    return sorted((pair for pair in pairs if pair[1]), key=lambda pair: min(stage.start for stage in pair[1]))


def _last_year(connection: Connection, today: date) -> int | None:
    """None for a register whose log begins this year."""
    return today.year - 1 if today.year - 1 in with_outages(connection, today) else None


def year_to_report(register: Register) -> int:
    """Last year until it is closed, and then this one."""
    today = register.when().today
    with register.read() as connection:
        year = _last_year(connection, today)
        return today.year if year is None or year in closings.closed_years(connection) else year


def _published_on(connection: Connection, year: int) -> date | None:
    marks = stored_facts.having(connection, Setting, "key", [f"{settings.PUBLISHED}{year}"])
    return settings.published_day(marks[-1].value if marks else "")


def publication(register: Register, year: int) -> tuple[bool, date | None]:
    """Whether the year is closed, and the day on which its table was recorded as published."""
    with register.read() as connection:
        return year in closings.closed_years(connection), _published_on(connection, year)


def forget_publication(change: Change, year: int) -> None:
    settings.put(change, f"{settings.PUBLISHED}{year}", "")


def record_publication(register: Register, year: int, is_published: bool = True) -> None:
    """Only a closed year's table is sure to stay as it was published."""
    with register.write(Role.MANAGER) as change:
        if year not in change.closed_years:
            raise Refusal(_("The year {year} is not closed.", year=year))
        settings.put(change, f"{settings.PUBLISHED}{year}", day_of(change.at).isoformat() if is_published else "")


class _Notices(NamedTuple):
    unrecorded: int
    until: int


def _notices(connection: Connection, year: int, now: int) -> _Notices:
    """As the list of outages counts them."""
    during = OutageFilter(date(year, 1, 1), date(year, 12, 31))
    found = outage_search.search(connection, Query(view="unrecorded", limit=1), now, wanted=(), filters=[during])
    return _Notices(found.total, year_start(year + 1))


def checklist(register: Register, progress: Progress = no_progress) -> YearEnd | None:
    """None when nothing is left of it."""
    when = register.when()
    with register.read() as connection:
        if (year := _last_year(connection, when.today)) is None:
            return None
        closing = closings.latest(connection, year)
        price_day = law_files.price_period(date(year + 1, 12, 31))[0]
        state = YearEnd(
            year=year,
            today=when.today,
            open_outages=(),
            unrecorded_notices=0,
            customers=0,
            customers_by_hand=False,
            closed_on=day_of(closing.at) if closing else None,
            published_on=_published_on(connection, year) if closing else None,
            price_day=price_day,
            has_price=legal_figures.law_in_use(connection).price_on(max(price_day, when.today)) is not None,
        )
        if state.is_finished:
            return None
        customers, note = customers_of(connection, year, Scope())
        notices = register.cache.of_year(
            ("notices", year), connection, when, lambda: _notices(connection, year, when.now), progress
        )
        return state._replace(
            open_outages=tuple(outage.id for outage, _stages in unsettled(connection, year, when.now)),
            unrecorded_notices=notices.unrecorded,
            customers=customers,
            customers_by_hand=bool(note),
        )
