"""A clerk's decision on an account below zero: a letter that lowers the amount, or a waiver."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from pathlib import Path

from models.errors import Refusal, no_progress
from models.results.letters import Issued, Settlement
from models.roles import Role
from models.rules.accounts import Account
from models.rules.calendar import day_of
from models.rules.codes import EntryType
from models.rules.identity import is_same_customer
from models.store import ledger
from models.store.database import Connection
from presentation import explain
from resources.i18n import _
from services.documents import account_letters, issuing, selected
from services.register.register import Register, When
from services.settlement import settling


def whole(account: Account) -> Settlement:
    """What brings an account below zero back to it."""
    if account.stray_entries:
        raise Refusal(f"PPE {account.point.ppe}: {explain.decision(account)}")
    return Settlement(account, account.unsettled)


def _below_zero(connection: Connection, ppe: str, customer: str, when: When) -> Settlement:
    found = [
        each for each in settling.accounts_of_selection(connection, None, ppe, when, no_progress) if each.balance < 0
    ]
    if customer:
        found = [each for each in found if is_same_customer(each.contract, customer, customer)]
    if not found:
        raise Refusal(_("PPE {ppe} has no account that was granted more than it is owed.", ppe=ppe))
    if len(found) > 1:
        names = "; ".join(each.contract.customer for each in found)
        raise Refusal(
            _("Several customers there were granted too much. Name one with --customer: {names}", names=names)
        )
    return whole(found[0])


def _require(reason: str) -> None:
    if not reason.strip():
        raise Refusal(_("Give the reason for this change."), "reason")


def decrease(
    register: Register, ppe: str, reason: str, *, customer: str = "", as_of: date | None = None, out: Path | None = None
) -> list[Issued]:
    _require(reason)
    when = issuing.letter_time(register, as_of)
    return account_letters.issue_to_folder(
        register, lambda connection: [_below_zero(connection, ppe, customer, when)], when.today, reason=reason, out=out
    )


def _waive(register: Register, find: Callable[[Connection], Settlement], reason: str) -> Decimal:
    _require(reason)
    with register.write(Role.CARE, reason) as change:
        settlement = find(change.connection)
        entries = account_letters.entries_of(change, settlement, EntryType.WAIVER, day_of(change.at))
        first = ledger.add(change.connection, entries)[0]
        change.log("waived", "ledger_entry", first.id, after={"amount": -settlement.amount}, point_id=first.point_id)
    return -settlement.amount


def waive(register: Register, ppe: str, reason: str, customer: str = "") -> Decimal:
    """The customer keeps what was granted too much. Gives that amount."""
    return _waive(register, lambda connection: _below_zero(connection, ppe, customer, register.when()), reason)


def waive_seen(register: Register, account: Account, reason: str) -> Decimal:
    """The same, provided that the account is still as the clerk saw it."""
    if account.balance >= 0:
        raise Refusal(_("PPE {ppe} has no account that was granted more than it is owed.", ppe=account.point.ppe))
    return _waive(
        register, lambda connection: selected.unchanged(connection, [whole(account)], register.when())[0], reason
    )
