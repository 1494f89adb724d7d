"""Granting bonifications by letter."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis, Status, Topic
from models.rules.pricing import voltage_formula
from models.store import letters
from models.store.database import Connection
from presentation import explain, json_output
from reports import grant_letter
from resources.i18n import _
from services import files
from services.documents import issuing
from services.documents.definition import Draft
from services.documents.issuing import Issuer
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling


class IssuedDue(NamedTuple):
    letters: list[Issued]
    held_back: list[Bonification]
    """Blocked bonifications, and decreases that wait for a clerk."""


def code_key(each: Bonification) -> str:
    """Which of the data hub's codes applies; empty for a withdrawn voltage day, which keeps its earlier one."""
    if each.basis == Basis.VOLTAGE:
        delta = each.lines[0].delta_u if each.lines else None
        return "" if delta is None else voltage_formula(delta, each.terms)
    if each.topic == Topic.OUTAGE:
        return f"{'low' if each.contract.low else 'higher'}_{each.basis}"
    return each.basis


def by_customer(bonifications: Iterable[Bonification]) -> list[list[Bonification]]:
    groups: dict[int, list[Bonification]] = {}
    for each in bonifications:
        groups.setdefault(each.contract.id, []).append(each)
    return list(groups.values())


def _draft(members: Sequence[Bonification]) -> Draft:
    corrects = any(each.grants for each in members)
    return Draft(
        DocumentType.CORRECTION if corrects else DocumentType.GRANT,
        partial(grant_letter.render, members=members),
        point=members[0].point,
        contract=members[0].contract,
        amount=total(each.difference for each in members),
        figures={"bonifications": [json_output.bonification(each) for each in members]},
    )


def _grant_row(connection: Connection, letter_id: int, each: Bonification) -> letters.GrantRow:
    assert each.amount is not None
    root_id = each.grants[0].id if each.grants else None
    return letters.GrantRow(
        letter_id=letter_id,
        root_id=root_id,
        point_id=each.point.id,
        contract_id=each.contract.id,
        amount=each.amount,
        difference=each.amount - each.granted,
        seller=each.contract.seller,
        code_key=code_key(each) or letters.code_key(connection, root_id),
        **each.anchor._asdict(),
    )


def _grant(
    change: Change,
    chosen: Sequence[Bonification],
    day: date,
    progress: Progress,
    keep: Callable[[str, bytes], Path] | None = None,
) -> list[Issued]:
    if not chosen:
        return []
    issuer = Issuer(change, day, keep)
    groups = by_customer(chosen)
    issued = []
    for done, members in enumerate(groups):
        progress(done, len(groups))
        letter = issuer.issue(_draft(members))
        issuer.grants += [_grant_row(change.connection, letter.id, each) for each in members]
        issued.append(letter)
    issuer.flush()
    return issued


def issue_due(
    register: Register,
    year: int | None,
    ppe: str | None = None,
    as_of: date | None = None,
    *,
    out: Path | None = None,
    progress: Progress = no_progress,
) -> IssuedDue:
    """One letter for each customer and point, for all that is due and every upward correction."""
    register.require(Role.CARE)
    folder = files.folder(out) if out else None
    # The files appear only after the commit, and a file that cannot be written undoes it.
    with files.staged() as stage, register.write(Role.CARE) as change:

        def keep(name: str, pdf: bytes) -> Path:
            assert folder is not None
            stage(folder / name).write_bytes(pdf)
            return (folder / name).absolute()

        when = register.when(as_of)
        found = settling.of_selection(change.connection, year, ppe, when, progress)
        issued = _grant(
            change, [each for each in found if each.routine], when.today, progress, keep if folder else None
        )
    return IssuedDue(
        issued, [each for each in found if each.status in (Status.BLOCKED, Status.CORRECTION) and not each.routine]
    )


def current(connection: Connection, seen: Sequence[Bonification], when: When) -> list[Bonification]:
    """The same bonifications as they stand now. They must still be what the clerk saw."""
    now = {
        each.key: each
        for each in settling.of_points(
            connection, {each.point.id for each in seen}, legal_figures.law_in_use(connection), when
        )
    }
    for each in seen:
        fresh = now.get(each.key)
        if fresh is None or (fresh.amount, fresh.granted, fresh.status) != (each.amount, each.granted, each.status):
            raise Refusal(
                _(
                    "The bonification for PPE {ppe} has changed or was granted in the meantime. Look at it again.",
                    ppe=each.point.ppe,
                )
            )
        if not fresh.grantable:
            raise Refusal(
                _(
                    "The bonification for PPE {ppe} cannot be granted now: {status}.",
                    ppe=each.point.ppe,
                    status=explain.status(fresh),
                )
            )
    return [now[key] for key in dict.fromkeys(each.key for each in seen)]


def preview(register: Register, chosen: Sequence[Bonification]) -> bytes:
    """The first letters as they would be issued, without numbers."""
    first = [each for members in by_customer(chosen)[: issuing.PREVIEWED] for each in members]
    when = register.when()
    with register.read() as connection:
        drafts = [_draft(members) for members in by_customer(current(connection, first, when))]
        return issuing.preview_drafts(connection, drafts, when.today)


def issue(
    register: Register, chosen: Sequence[Bonification], reason: str = "", progress: Progress = no_progress
) -> list[Issued]:
    """Granting without a claim, or lowering an amount, is a clerk's decision and needs a reason."""
    with register.write(Role.CARE, reason) as change:
        fresh = current(change.connection, chosen, register.when())
        if not all(each.routine for each in fresh):
            change.need_reason()
        return _grant(change, fresh, register.when().today, progress)
