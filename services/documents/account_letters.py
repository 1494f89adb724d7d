"""Writes the letters that settle accounts, with their entries in the ledger."""

from collections.abc import Callable, Hashable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued, Settlement
from models.rules import identity
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification, total
from models.rules.codes import Basis, EntryType, Topic
from models.rules.ledger import Entry
from models.rules.pricing import voltage_formula
from models.store.database import Connection
from presentation import formats, json_output
from reports import grant_letter
from resources.i18n import _
from services.documents import causes, issuing
from services.documents.definition import Draft
from services.documents.issuing import Issuer, Keep
from services.register.change import Change
from services.register.register import Register


def code_key(each: Bonification) -> str:
    """Which of the data hub's codes applies. A withdrawn bonification keeps its earlier one."""
    if not each.lines:
        return each.grants[-1].code_key
    if each.basis == Basis.VOLTAGE:
        return voltage_formula(each.lines[0].delta_u or ZERO, each.terms)
    if each.topic == Topic.OUTAGE:
        return f"{'low' if each.contract.low else 'higher'}_{each.basis}"
    return each.basis


def entries_of(change: Change, settlement: Settlement, entry_type: EntryType, day: date) -> list[Entry]:
    """One for each member. They go to the customer's present seller."""
    account = settlement.account
    return [
        Entry(
            entry_type=entry_type,
            point_id=account.point.id,
            customer_id=account.customer_id,
            anchor=each.anchor,
            difference=each.change,
            day=day,
            reason=change.reason,
            seller=account.contract.seller,
            code_key=code_key(each),
            root_id=each.grants[0].id if each.grants else None,
            who=change.who,
            at=change.at,
        )
        for each in settlement.members
    ]


def by_letter(settlements: Sequence[Settlement], per_firm: bool) -> list[list[Settlement]]:
    """With `per_firm`, customers with the same NIP and name share a letter. A decrease always has its own."""
    groups: dict[Hashable, list[Settlement]] = {}
    for position, settlement in enumerate(settlements):
        firm = identity.firm(settlement.account.contract) if per_firm and settlement.amount > 0 else None
        groups.setdefault(firm or position, []).append(settlement)
    return list(groups.values())


def _addressed(settlements: Sequence[Settlement]) -> Account:
    """A joint letter goes to a mailing address if there is one, and preferably to that of a running contract."""
    accounts = (each.account for each in settlements)
    return max(accounts, key=lambda each: (bool(each.contract.mailing_address), each.contract.last_day or date.max))


def draft(connection: Connection, settlements: Sequence[Settlement], reason: str) -> Draft:
    """One letter for all of them."""
    settlements = [causes.explained(connection, each, reason) for each in settlements]
    account = _addressed(settlements)
    return Draft(
        DocumentType.CORRECTION if any(each.corrects for each in settlements) else DocumentType.GRANT,
        partial(grant_letter.render, settlements=settlements),
        point=account.point,
        contract=account.contract,
        amount=total(each.amount for each in settlements),
        figures={"bonifications": [json_output.bonification(one) for each in settlements for one in each.members]},
        point_count=len({each.account.point.id for each in settlements}),
    )


def check_order(account: Account, day: date) -> None:
    if (last := account.last_letter_day) and day < last:
        raise Refusal(
            _(
                "PPE {ppe} has a letter of {last}, so the next one cannot be dated {day}.",
                ppe=account.point.ppe,
                last=formats.day(last),
                day=formats.day(day),
            )
        )


def write_letters(
    change: Change,
    settlements: Sequence[Settlement],
    day: date,
    progress: Progress = no_progress,
    keep: Keep | None = None,
    *,
    per_firm: bool = False,
) -> list[Issued]:
    if not settlements:
        return []
    issuer = Issuer(change, day, keep)
    issued = []
    groups = by_letter(settlements, per_firm)
    for done, group in enumerate(groups):
        progress(done, len(groups))
        for settlement in group:
            check_order(settlement.account, day)
        letter = issuer.issue(draft(change.connection, group, change.reason))
        for settlement in group:
            for entry in entries_of(change, settlement, EntryType.LETTER, day):
                issuer.entries.append(entry._replace(letter_id=letter.id, number=letter.number, for_billing=True))
        issued.append(letter)
    issuer.flush()
    return issued


def issue_to_folder(
    register: Register,
    find: Callable[[Connection], Sequence[Settlement]],
    day: date,
    *,
    reason: str = "",
    out: Path | None,
    progress: Progress = no_progress,
    per_firm: bool = False,
) -> list[Issued]:
    def write(change: Change, keep: Keep | None) -> list[Issued]:
        return write_letters(change, find(change.connection), day, progress, keep, per_firm=per_firm)

    return issuing.into_folder(register, write, out, reason)
