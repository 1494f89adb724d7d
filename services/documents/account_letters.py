"""Writes the letters that settle accounts, with their entries in the ledger."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued, Settlement
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import Basis, EntryType, Topic
from models.rules.ledger import Entry
from models.rules.pricing import voltage_formula
from models.store.database import Connection
from presentation import formats, json_output
from reports import grant_letter
from resources.i18n import _
from services import files
from services.documents import causes
from services.documents.definition import Draft
from services.documents.issuing import Issuer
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


def draft(connection: Connection, settlement: Settlement, reason: str) -> Draft:
    settlement = causes.explained(connection, settlement, reason)
    return Draft(
        DocumentType.CORRECTION if settlement.corrects else DocumentType.GRANT,
        partial(grant_letter.render, settlement=settlement),
        point=settlement.account.point,
        contract=settlement.account.contract,
        amount=settlement.amount,
        figures={"bonifications": [json_output.bonification(each) for each in settlement.members]},
    )


def _check_order(account: Account, day: date) -> None:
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
    keep: Callable[[str, bytes], Path] | None = None,
) -> list[Issued]:
    if not settlements:
        return []
    issuer = Issuer(change, day, keep)
    issued = []
    for done, settlement in enumerate(settlements):
        progress(done, len(settlements))
        _check_order(settlement.account, day)
        letter = issuer.issue(draft(change.connection, settlement, change.reason))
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
) -> list[Issued]:
    """The files appear only after the commit, and a file that cannot be written before it undoes all."""
    register.require(Role.CARE)
    folder = files.folder(out) if out else None

    def recorded() -> str:
        numbers = " – ".join(dict.fromkeys((issued[0].number, issued[-1].number)))
        return _(
            "The letters were issued all the same: {numbers}. Do not issue them again; save them under Letters, or "
            "with “letters save --out DIR”.",
            numbers=numbers,
        )

    with files.staged(recorded=recorded) as stage, register.write(Role.CARE, reason) as change:

        def keep(name: str, pdf: bytes) -> Path:
            assert folder is not None
            stage(folder / name).write_bytes(pdf)
            return (folder / name).absolute()

        issued = write_letters(change, find(change.connection), day, progress, keep if folder else None)
        stage.sync()
    return issued
