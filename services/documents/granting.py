"""Granting bonifications by letter, and a clerk's own entries for them."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.codes import Basis
from models.rules.pricing import voltage_formula
from models.store import letters
from models.store.database import Connection
from presentation import explain, json_output
from reports import grant_letter, merging
from resources.i18n import _
from services import files
from services.documents import issuing
from services.documents.issuing import Draft, Issuer
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling

PREVIEWED = 25


class IssuedDue(NamedTuple):
    letters: list[Issued]
    held_back: list[Bonification]
    """Blocked bonifications, and decreases that wait for a clerk."""


def code_key(each: Bonification) -> str:
    """Which of the data hub's codes applies; empty for a withdrawn voltage day, which keeps its earlier one."""
    if each.basis == Basis.VOLTAGE:
        delta = each.lines[0].delta_u if each.lines else None
        return "" if delta is None else voltage_formula(delta, each.terms)
    return (
        each.basis
        if each.basis.startswith(("service", "quality"))
        else f"{'low' if each.contract.low else 'higher'}_{each.basis}"
    )


def by_customer(bonifications: Iterable[Bonification]) -> list[list[Bonification]]:
    groups: dict[int, list[Bonification]] = {}
    for each in bonifications:
        groups.setdefault(each.contract.id, []).append(each)
    return list(groups.values())


def _draft(members: Sequence[Bonification]) -> Draft:
    figures = {"bonifications": [json_output.bonification(each) for each in members]}
    return Draft(
        grant_letter.kind_of(members),
        lambda paper, envelope: grant_letter.render(paper, envelope, members),
        members[0].point,
        members[0].contract,
        total(each.difference for each in members),
        figures,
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
    issuer, groups, issued = Issuer(change, day, keep), by_customer(chosen), []
    for done, members in enumerate(groups):
        progress(done, len(groups))
        issued.append(letter := issuer.issue(_draft(members)))
        for each in members:
            assert each.amount is not None
            root = each.grants[0].id if each.grants else None
            key = code_key(each) or letters.code_key(change.connection, root)
            issuer.grants.append(
                letters.GrantRow(
                    letter.id,
                    root,
                    each.point.id,
                    each.contract.id,
                    *each.anchor,
                    each.amount,
                    each.amount - each.granted,
                    each.contract.seller,
                    key,
                )
            )
    issuer.flush()
    return issued


def issue_due(
    register: Register,
    year: int | None,
    ppe: str | None = None,
    as_of: date | None = None,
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
    return IssuedDue(issued, [each for each in found if each.status in ("blocked", "correction") and not each.routine])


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
    with register.read() as connection:
        groups = by_customer(
            current(
                connection, [each for members in by_customer(chosen)[:PREVIEWED] for each in members], register.when()
            )
        )
        return merging.merged(issuing.preview(connection, map(_draft, groups), register.when().today))


def issue(
    register: Register, chosen: Sequence[Bonification], reason: str = "", progress: Progress = no_progress
) -> list[Issued]:
    """Granting without a claim, or lowering an amount, is a clerk's decision and needs a reason."""
    with register.write(Role.CARE, reason) as change:
        fresh = current(change.connection, chosen, register.when())
        if not all(each.routine for each in fresh):
            change.need_reason()
        return _grant(change, fresh, register.when().today, progress)
