"""Settling accounts by letter. Routine issuing never takes what is granted above what is owed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from more_itertools import map_reduce

from models.errors import Progress, Refusal, no_progress
from models.results.letters import Held, Issued, Settlement
from models.results.questions import is_confirmed
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Anchor, Bonification
from models.rules.codes import Status
from models.store.database import Connection
from presentation import explain
from resources.i18n import _
from services.documents import account_letters, holding, issuing
from services.documents.account_letters import by_letter
from services.register import legal_figures
from services.register.register import Register, When
from services.settlement import settling

# Settling accounts by letter.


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


def held_among(register: Register, settlements: Sequence[Settlement]) -> list[Held]:
    """Those that must wait for a person."""
    with register.read() as connection:
        return holding.held(connection, settlements, register.clock())


def left_for_other_years(accounts: Iterable[Account], year: int | None) -> dict[int, Decimal]:
    left: dict[int, Decimal] = {}
    for account in accounts if year else ():
        issued = account.routine(year)
        for bonification in account.routine():
            if bonification not in issued:
                left[bonification.day.year] = left.get(bonification.day.year, ZERO) + bonification.change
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
        blocked=[
            bonification for bonification in settling.bonifications(accounts, when.today, year) if bonification.missing
        ],
        held=held,
        undecided=[account for account in accounts if account.needs_decision],
        other_years=left_for_other_years(accounts, year),
    )


# Letters for what a clerk has picked in the window. They are issued only while it is still what the clerk saw.


def by_customer(bonifications: Iterable[Bonification]) -> list[list[Bonification]]:
    return list(map_reduce(bonifications, lambda bonification: bonification.contract.customer_id).values())


def _changed(ppe: str) -> Refusal:
    return Refusal(
        _("The bonification for PPE {ppe} has changed or was granted in the meantime. Look at it again.", ppe=ppe)
    )


def current_selection(connection: Connection, seen: Sequence[Bonification], when: When) -> list[Bonification]:
    """The same bonifications as they stand now. They must still be what the clerk saw."""
    now = {
        owed.key: owed
        for owed in settling.of_points(
            connection, {owed.point.id for owed in seen}, legal_figures.law_in_use(connection), when
        )
    }
    for bonification in seen:
        fresh = now.get(bonification.key)
        if fresh is None or (fresh.amount, fresh.granted, fresh.status) != (
            bonification.amount,
            bonification.granted,
            bonification.status,
        ):
            raise _changed(bonification.point.ppe)
        if not fresh.grantable:
            raise Refusal(
                _(
                    "The bonification for PPE {ppe} cannot be granted now: {status}.",
                    ppe=bonification.point.ppe,
                    status=explain.status(fresh),
                )
            )
    return [now[key] for key in dict.fromkeys(owed.key for owed in seen)]


def _of_choice(account: Account, keys: Collection[tuple[int, int, Anchor]]) -> Settlement:
    account = account.granting(keys)
    if account.stray_entries:
        raise Refusal(f"PPE {account.point.ppe}: {explain.decision(account)}")
    members = account.unsettled if account.balance < 0 else account.routine()
    if not members:
        raise Refusal(_("PPE {ppe} has been granted all that it is owed.", ppe=account.point.ppe))
    return Settlement(account, members)


def for_chosen(register: Register, chosen: Sequence[Bonification]) -> list[Settlement]:
    """Letters that settle the whole accounts of these bonifications, granting those that await a claim too."""
    when = register.when()
    keys = {bonification.key for bonification in chosen}
    customer_ids = {bonification.contract.customer_id for bonification in chosen}
    with register.read() as connection:
        current_selection(connection, chosen, when)
        law = legal_figures.law_in_use(connection)
        accounts = settling.accounts_of_points(
            connection, {bonification.point.id for bonification in chosen}, law, when
        )
    return [_of_choice(account, keys) for account in accounts if account.customer_id in customer_ids]


def needs_reason(settlements: Iterable[Settlement]) -> bool:
    """Granting without a claim, or lowering an amount, is a clerk's decision."""
    return any(
        settlement.amount < 0
        or any(bonification.status == Status.AWAITING_CLAIM for bonification in settlement.members)
        for settlement in settlements
    )


def _outline(account: Account, keys: Collection[tuple[int, int, Anchor]]) -> object:
    changes = [
        (bonification.key, bonification.change)
        for bonification in account.unsettled
        if bonification.key in keys or bonification.change < 0
    ]
    return changes, [entry.id for entry in account.entries], list(account.stray_entries)


def unchanged_selection(connection: Connection, seen: Sequence[Settlement], when: When) -> list[Settlement]:
    """The same settlements as they stand now. They must still be what the clerk saw."""
    law = legal_figures.law_in_use(connection)
    accounts = settling.accounts_of_points(connection, {settlement.account.point.id for settlement in seen}, law, when)
    by_customer_id = {account.customer_id: account for account in accounts}
    fresh = []
    for old in seen:
        keys = {bonification.key for bonification in old.members}
        account = by_customer_id.get(old.account.customer_id)
        account = account and account.granting(keys)
        if (
            account is None
            or _outline(account, keys) != _outline(old.account, keys)
            or (old.amount < 0 and account.balance != old.amount)
        ):
            raise _changed(old.account.point.ppe)
        fresh.append(
            Settlement(account, [bonification for bonification in account.unsettled if bonification.key in keys])
        )
    return fresh


def quoted_reasons(register: Register, seen: Sequence[Settlement]) -> list[str]:
    """Those from the history that the corrections among them would print."""
    with register.read() as connection:
        explained = [account_letters.with_causes(connection, settlement) for settlement in seen]
    return list(dict.fromkeys(reason for settlement in explained for reason in settlement.reasons))


def preview_selection(
    register: Register,
    seen: Sequence[Settlement],
    reason: str = "",
    *,
    per_firm: bool = False,
    rewording: Mapping[str, str] | None = None,
) -> bytes:
    """The first letters as they would be issued, without numbers."""
    when = register.when()
    with register.read() as connection:
        shown = [settlement for group in by_letter(seen, per_firm)[: issuing.PREVIEWED] for settlement in group]
        fresh = unchanged_selection(connection, shown, when)
        drafts = account_letters.drafts(connection, fresh, when, reason, per_firm=per_firm, rewording=rewording)
        return issuing.preview_drafts(connection, drafts, when.today)


def issue_selection(
    register: Register,
    seen: Sequence[Settlement],
    reason: str = "",
    progress: Progress = no_progress,
    *,
    per_firm: bool = False,
    rewording: Mapping[str, str] | None = None,
) -> list[Issued]:
    """A correction prints the `reason`."""
    when = register.when()

    def find(connection: Connection) -> list[Settlement]:
        fresh = unchanged_selection(connection, seen, when)
        if needs_reason(fresh) and not reason.strip():
            raise Refusal(_("Give the reason for this change."), "reason")
        return fresh

    return account_letters.issue(
        register, find, when, reason=reason, progress=progress, per_firm=per_firm, rewording=rewording
    )
