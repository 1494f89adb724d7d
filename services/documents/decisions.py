"""A clerk's decisions on what was granted: waiving or reversing an amount below zero, and voiding a letter."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from models.errors import Progress, Refusal, no_progress
from models.results.letters import UNFINISHED, Delivery, Issued, Letter, LetterEvent, Message, Settlement
from models.roles import Role
from models.rules import waivers
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, total
from models.rules.calendar import day_of
from models.rules.codes import EntryType, Fate
from models.rules.identity import is_same_customer
from models.rules.ledger import Entry, reversal, standing
from models.store import case_items, ledger, letters
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import explain
from resources.i18n import _
from services.documents import account_letters, granting, issuing, letter_numbers
from services.mail import outbox
from services.recording import fact_changes
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling

# A clerk's decision on an account below zero: a letter that lowers the amount, or a waiver.
# A waiver is taken back by a further entry.


def whole(account: Account) -> Settlement:
    """What brings an account below zero back to it."""
    if account.stray_entries:
        raise Refusal(f"PPE {account.point.ppe}: {explain.decision(account)}")
    return Settlement(account, account.unsettled)


def _one(accounts: Sequence[Account], customer: str, if_none: str) -> Account:
    named = [account for account in accounts if not customer or is_same_customer(account.contract, customer, customer)]
    if not named:
        raise Refusal(if_none)
    if len(named) > 1:
        names = "; ".join(account.contract.customer for account in named)
        raise Refusal(
            _("Several customers there were granted too much. Name one with --customer: {names}", names=names)
        )
    return named[0]


def _below_zero(connection: Connection, ppe: str, customer: str, when: When) -> Settlement:
    accounts = settling.accounts_of_selection(connection, None, ppe, when, no_progress)
    if_none = _("PPE {ppe} has no account that was granted more than it is owed.", ppe=ppe)
    return whole(_one([account for account in accounts if account.balance < 0], customer, if_none))


def _require(reason: str) -> None:
    if not reason.strip():
        raise Refusal(_("Give the reason for this change."), "reason")


def decrease(
    register: Register, ppe: str, reason: str, *, customer: str = "", as_of: date | None = None, out: Path | None = None
) -> list[Issued]:
    _require(reason)
    when = issuing.letter_time(register, as_of)
    return account_letters.issue(
        register, lambda connection: [_below_zero(connection, ppe, customer, when)], when, reason=reason, out=out
    )


def overpaid(register: Register, progress: Progress = no_progress) -> list[Settlement]:
    """The accounts that can be lowered or waived now, with the reasons why their amounts fell."""
    accounts = settling.waiting_accounts(register, progress)
    with register.read() as connection:
        return [
            account_letters.with_causes(connection, whole(account))
            for account in accounts
            if account.balance < 0 and not account.stray_entries
        ]


def _add_waiver(change: Change, account: Account) -> None:
    account_letters.check_order(account, day_of(change.at))
    entries = [
        Entry(
            entry_type=EntryType.WAIVER,
            point_id=account.point.id,
            customer_id=account.customer_id,
            anchor=grant.anchor,
            difference=ZERO - part,
            day=day_of(change.at),
            reason=change.reason,
            code_key=grant.code_key,
            root_id=grant.id,
            who=change.who,
            at=change.at,
        )
        for grant, part in waivers.to_waive(account.bonifications, account.entries)
    ]
    first = ledger.add(change.connection, entries)[0]
    change.log("waived", "ledger_entry", first.id, after={"amount": account.to_waive}, point_id=first.point_id)


def _waive(register: Register, find: Callable[[Connection], Sequence[Settlement]], reason: str) -> Decimal:
    _require(reason)
    with register.write(Role.CARE, reason) as change:
        accounts = [settlement.account for settlement in find(change.connection)]
        for account in accounts:
            _add_waiver(change, account)
    return total(account.to_waive for account in accounts)


def waive(register: Register, ppe: str, reason: str, customer: str = "") -> Decimal:
    """The customer keeps all that was paid for the bonifications that fell. Gives what that is above their amounts."""
    return _waive(register, lambda connection: [_below_zero(connection, ppe, customer, register.when())], reason)


def waive_seen(register: Register, accounts: Sequence[Account], reason: str) -> Decimal:
    """The same for all or none, provided that they are still as the clerk saw them."""
    for account in accounts:
        if account.balance >= 0:
            raise Refusal(_("PPE {ppe} has no account that was granted more than it is owed.", ppe=account.point.ppe))
    seen = list(map(whole, accounts))
    return _waive(register, lambda connection: granting.unchanged_selection(connection, seen, register.when()), reason)


def _take_back(register: Register, find: Callable[[Connection], Account], reason: str) -> Decimal:
    _require(reason)
    with register.write(Role.CARE, reason) as change:
        entries = find(change.connection).last_waiver
        reversals = (reversal(entry, change.reason, change.who, change.at) for entry in entries)
        ledger.add(change.connection, [entry._replace(day=max(entry.day, day_of(change.at))) for entry in reversals])
        amount = ZERO - total(entry.difference for entry in entries)
        change.log("unwaived", "ledger_entry", entries[0].id, before={"amount": amount}, point_id=entries[0].point_id)
    return amount


def take_back_waiver(register: Register, ppe: str, reason: str, customer: str = "") -> Decimal:
    """The account's last one. Gives the amount that it was for."""

    def find(connection: Connection) -> Account:
        accounts = settling.accounts_of_selection(connection, None, ppe, register.when(), no_progress)
        if_none = _("PPE {ppe} has no waiver to take back.", ppe=ppe)
        return _one([account for account in accounts if account.last_waiver], customer, if_none)

    return _take_back(register, find, reason)


def take_back_seen(register: Register, account: Account, reason: str) -> Decimal:
    """The same, provided that it is still the one that the clerk saw."""

    def find(connection: Connection) -> Account:
        stored = ledger.by_point(connection, [account.point.id]).get(account.point.id, ())
        last_waiver = waivers.latest([entry for entry in stored if entry.customer_id == account.customer_id])
        if not last_waiver or last_waiver != account.last_waiver:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        return account

    return _take_back(register, find, reason)


# Voiding a letter. It keeps its number and its PDF; what it granted is reversed, and what it closed is open again.
# Its duplicates become void with it.


def letter_id_of(register: Register, number: str) -> int:
    with register.read() as connection:
        return letter_numbers.id_of(connection, number)


def _require_latest(change: Change, of_letter: list[Entry]) -> None:
    """A later letter or waiver gave only the difference from this one, so it would be left without its base."""
    last_ids = {entry.customer_id: entry.id for entry in of_letter}
    roots = {entry.root_id for entry in of_letter}
    offsetting = any(entry.difference < 0 for entry in of_letter)
    for entries in ledger.by_point(change.connection, {entry.point_id for entry in of_letter}).values():
        for later in reversed(standing(entries)):
            if later.id > last_ids.get(later.customer_id, later.id) and (offsetting or later.root_id in roots):
                if later.letter_id:
                    raise Refusal(_("Letter {number} builds on this one. Void that one first.", number=later.number))
                if later.entry_type == EntryType.WAIVER:
                    raise Refusal(_("A waiver builds on this letter. Take the waiver back first."))
                raise Refusal(
                    _("A later decision builds on this letter. Correct the facts and issue a correction instead.")
                )


def _mark_void(change: Change, letter: Letter) -> None:
    connection = change.connection
    event = LetterEvent(letter.id, Fate.VOIDED, day_of(change.at), change.reason, change.who, change.at)
    stored_facts.add(connection, [event])
    for message in stored_facts.having(connection, Message, "letter_id", [letter.id]):
        if message.state in UNFINISHED:
            outbox.set_state(change, message, Delivery.WITHDRAWN)
    image = {"number": letter.number, "amount": letter.amount}
    change.log("voided", "letter", letter.id, before=image, point_id=letter.point_id)


def void(register: Register, letter_id: int, reason: str) -> Decimal:
    """Gives the amount that billing has had, and that the next hand-over takes back."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        connection = change.connection
        letter = letters.load(connection, [letter_id])[0]
        if letters.voided(connection, [letter_id]):
            raise Refusal(_("Letter {number} is void.", number=letter.number))
        if not letter.pdf:
            raise Refusal(
                _("The PDF of letter {number} was removed when its customer was anonymised.", number=letter.number)
            )
        if letter.outage_id:
            raise Refusal(_("A notice is withdrawn by moving or cancelling its outage."))
        entries = ledger.of_letter(connection, letter_id)
        _require_latest(change, entries)
        duplicates = set(letters.duplicates(connection, letter_id, letter.number))
        standing_duplicates = letters.load(connection, duplicates - letters.voided(connection, duplicates))
        for voided in (letter, *standing_duplicates):  # PostgreSQL accepts a reversal only after this.
            _mark_void(change, voided)
        reversals = [reversal(entry, change.reason, change.who, change.at) for entry in entries]
        ledger.add(connection, [entry._replace(day=max(entry.day, day_of(change.at))) for entry in reversals])
        for case in case_items.answered_by(connection, letter_id):
            if case.settled:
                fact_changes.store(change, case, replace(case, settled=None))
    return total(entry.difference for entry in entries if entry.handover_id)
