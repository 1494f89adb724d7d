"""Settling accounts by letter. Routine issuing never takes what is granted above what is owed."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.letters import Issued, Settlement
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification
from models.store.database import Connection
from services.documents import issuing
from services.documents.account_letters import issue_to_folder
from services.documents.selected import unusually_large
from services.register.register import Register
from services.settlement import settling


class IssuedDue(NamedTuple):
    letters: list[Issued]
    blocked: list[Bonification]
    undecided: list[Account]
    """Those that wait for a clerk."""
    other_years: dict[int, Decimal]
    """What is still due for years that were not asked for."""
    large: list[Settlement]
    """Issued, and unusually large."""


def due(accounts: Iterable[Account], year: int | None = None) -> list[Settlement]:
    return [Settlement(account, members) for account in accounts if (members := account.routine(year))]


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
    """A letter for each account, or firm, that is owed more than it was granted. `year` None is every year."""
    when = issuing.letter_time(register, as_of)
    accounts: list[Account] = []

    def find(connection: Connection) -> list[Settlement]:
        accounts.extend(settling.accounts_of_selection(connection, None, ppe, when, progress))
        return due(accounts, year)

    letters = issue_to_folder(register, find, when.today, out=out, progress=progress, per_firm=per_firm)
    return IssuedDue(
        letters=letters,
        blocked=[each for each in settling.bonifications(accounts, when.today, year) if each.missing],
        large=unusually_large(due(accounts, year)),
        undecided=[each for each in accounts if each.needs_decision],
        other_years=left_for_other_years(accounts, year),
    )
