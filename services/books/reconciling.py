"""The ledger by the days of its entries, and the reserve at a day. Nothing here writes."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from more_itertools import chunked

from models.errors import Progress, Refusal, no_progress
from models.results.books import Books, Lettered, Provision, Reconciliation, Reserve
from models.rules import books as rules
from models.rules.accounts import Account
from models.rules.bonifications import total
from models.rules.codes import Status
from models.store import books as stored_books
from models.store import ledger
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.register import legal_figures
from services.register.register import Register, When
from services.settlement import dossiers, settling
from services.settlement.years import Years

_POINTS_AT_ONCE = 1000


def _books(connection: Connection, first: date, last: date, today: date) -> Books:
    if last < first:
        raise Refusal(_("This day is before {day}.", day=formats.day(first)), "last_day")
    movements = rules.movements(ledger.everything(connection), stored_books.handings(connection))
    by_day = sorted(movements, key=lambda movement: movement.day)
    return Books(first, last, today, by_day, stored_books.ppes(connection))


def books(register: Register, first: date, last: date) -> Books:
    with register.read() as connection:
        return _books(connection, first, last, register.when().today)


def _accounts_then(connection: Connection, when: When, progress: Progress) -> Iterator[Account]:
    """Without the letters, voidings and waivers of later days."""
    law = legal_figures.law_in_use(connection)
    point_ids = sorted(Years(connection, law, when, progress).maybe_owed(None))
    for done, chunk in enumerate(chunked(point_ids, _POINTS_AT_ONCE)):
        progress(done * _POINTS_AT_ONCE, len(point_ids))
        then = [
            replace(dossier, entries=[entry for entry in dossier.entries if entry.day <= when.today])
            for dossier in dossiers.load(connection, chunk, law, when.now)
        ]
        yield from settling.accounts_of_dossiers(connection, then, law, when)


def _reserve(register: Register, connection: Connection, day: date, progress: Progress) -> Reserve:
    now = register.when()
    accounts = (
        _accounts_then(connection, register.when(day), progress)
        if day < now.today
        else settling.cached_accounts(register, connection, now, progress)
    )
    provisions = [
        Provision(owed, account.contract.seller)
        for account in accounts
        for owed in account.bonifications
        if owed.status != Status.GRANTED and owed.difference != 0
    ]
    provisions.sort(key=lambda provision: (provision.bonification.day, provision.bonification.point.ppe))
    return Reserve(min(day, now.today), provisions)


def reserve(register: Register, day: date, progress: Progress = no_progress) -> Reserve:
    """A day that has not ended is taken as now."""

    def work() -> Reserve:
        with register.read() as connection:
            return _reserve(register, connection, day, progress)

    return register.remember(("reserve", day), work, 5)


def reconcile(register: Register, first: date, last: date, progress: Progress = no_progress) -> Reconciliation:
    """Both parts are of one state of the register, so no amount is in both or in neither."""
    with register.read() as connection:
        period = _books(connection, first, last, register.when().today)
        return Reconciliation(period, _reserve(register, connection, last, progress))


def years(register: Register) -> list[int]:
    """Those that can have movements, and always last year; the latest first."""
    today = register.when().today
    with register.read() as connection:
        first = stored_books.first_day(connection) or today
    return list(range(today.year, min(first.year, today.year - 1) - 1, -1))


def lettered(register: Register) -> Lettered:
    today = register.when().today
    with register.read() as connection:
        entries = ledger.of_letters_since(connection, today.replace(day=1))
    issued = [entry for entry in entries if not entry.reverses_id]
    reversed_ids = {entry.reverses_id for entry in entries}
    return Lettered(
        day=today,
        today=total(entry.difference for entry in issued if entry.day == today),
        month=total(entry.difference for entry in issued),
        voided=total(entry.difference for entry in issued if entry.id in reversed_ids),
    )
