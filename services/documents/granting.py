"""Settling accounts by letter. Routine issuing never takes what is granted above what is owed."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.letters import Held, Issued, Settlement
from models.results.questions import is_confirmed
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification
from models.store.database import Connection
from services.documents import account_letters, holding, issuing
from services.register import legal_figures
from services.register.register import Register
from services.settlement import settling


class IssuedDue(NamedTuple):
    letters: list[Issued]
    blocked: list[Bonification]
    undecided: list[Account]
    """Those that wait for a clerk."""
    other_years: dict[int, Decimal]
    """What is still due for years that were not asked for."""
    held: list[Held]


def due(accounts: Iterable[Account], year: int | None = None) -> list[Settlement]:
    return [Settlement(account, members) for account in accounts if (members := account.routine(year))]


def routine(register: Register, accounts: Iterable[Account], year: int | None) -> tuple[list[Settlement], list[Held]]:
    """What is due and need not wait for a person, and what must."""
    settlements = due(accounts, year)
    with register.read() as connection:
        held = holding.held(connection, settlements, register.clock())
    return holding.without(settlements, held), held


def left_for_other_years(accounts: Iterable[Account], year: int | None) -> dict[int, Decimal]:
    left: dict[int, Decimal] = {}
    for account in accounts if year else ():
        issued = account.routine(year)
        for each in account.routine():
            if each not in issued:
                left[each.day.year] = left.get(each.day.year, ZERO) + each.change
    return {other: amount for other, amount in sorted(left.items()) if amount > 0}


def issue_due(
    register: Register,
    year: int | None,
    ppe: str | None = None,
    as_of: date | None = None,
    *,
    out: Path | None = None,
    progress: Progress = no_progress,
    per_firm: bool = False,
) -> IssuedDue:
    """A letter for each account, or firm, that is owed more than it was granted. `year` None is every year.

    An account that waits for a person is held back, unless its question is confirmed.
    """
    when = issuing.letter_time(register, as_of)
    register.require(Role.CARE)
    with register.read() as connection:
        accounts = settling.accounts_of_selection(connection, None, ppe, when, progress)
    point_ids = {settlement.account.point.id for settlement in due(accounts, year)}
    held: list[Held] = []

    def find(connection: Connection) -> list[Settlement]:
        law = legal_figures.law_in_use(connection)
        settlements = due(settling.accounts_of_points(connection, point_ids, law, when), year)
        waiting = holding.held(connection, settlements, register.clock())
        held[:] = [account for account in waiting if not is_confirmed(account_letters.question(account))]
        return holding.without(settlements, held)

    letters = account_letters.issue(register, find, when, out=out, progress=progress, per_firm=per_firm)
    return IssuedDue(
        letters=letters,
        blocked=[each for each in settling.bonifications(accounts, when.today, year) if each.missing],
        held=held,
        undecided=[each for each in accounts if each.needs_decision],
        other_years=left_for_other_years(accounts, year),
    )
