"""Writes the letters that settle accounts, with their entries in the ledger."""

from collections.abc import Callable, Hashable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from importers.cells.cell import tidy_lines
from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.letters import Held, Issued, Settlement
from models.results.questions import Question, require_yes
from models.roles import Role
from models.rules import identity
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification, total
from models.rules.codes import Basis, EntryType, Topic
from models.rules.ledger import Entry
from models.rules.pricing import voltage_formula
from models.store.database import Connection
from presentation import explain, formats, json_output
from reports import grant_letter
from resources.i18n import _
from services.documents import causes, holding, issuing
from services.documents.definition import Draft
from services.register.register import Register, When


def code_key(each: Bonification) -> str:
    """Which of the data hub's codes applies. A withdrawn bonification keeps its earlier one."""
    if not each.lines:
        return each.grants[-1].code_key
    if each.basis == Basis.VOLTAGE:
        return voltage_formula(each.lines[0].delta_u or ZERO, each.terms)
    if each.topic == Topic.OUTAGE:
        return f"{'low' if each.contract.low else 'higher'}_{each.basis}"
    return each.basis


def _entries(settlement: Settlement, day: date, reason: str) -> list[Entry]:
    """One for each member."""
    account = settlement.account
    return [
        Entry(
            entry_type=EntryType.LETTER,
            point_id=account.point.id,
            customer_id=account.customer_id,
            anchor=member.anchor,
            difference=member.change,
            day=day,
            reason=tidy_lines(reason),
            seller=account.contract.seller,
            code_key=code_key(member),
            for_billing=True,
            root_id=member.grants[0].id if member.grants else None,
        )
        for member in settlement.members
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


def draft(connection: Connection, settlements: Sequence[Settlement], day: date, reason: str) -> Draft:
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
        entries=[entry for settlement in settlements for entry in _entries(settlement, day, reason)],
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


def question(held: Held) -> Question:
    return Question(explain.held(held), action=_("Yes, issue"))


def issue(
    register: Register,
    find: Callable[[Connection], Sequence[Settlement]],
    when: When,
    *,
    reason: str = "",
    out: Path | None = None,
    progress: Progress = no_progress,
    per_firm: bool = False,
) -> list[Issued]:
    """Every letter that moves money is issued here, and one that waits for a person only after a yes."""

    def drafts(connection: Connection) -> list[Draft]:
        settlements = find(connection)
        for settlement in settlements:
            check_order(settlement.account, when.today)
        require_yes(map(question, holding.held(connection, settlements, register.clock())))
        return [draft(connection, group, when.today, reason) for group in by_letter(settlements, per_firm)]

    return issuing.issue_found(register, Role.CARE, drafts, when.today, reason=reason, out=out, progress=progress)
