"""Granting bonifications by letter, and a clerk's own entries for them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from models.errors import Progress, Refusal, no_progress
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.rules.bonifications import Bonification, total
from models.rules.entitlements import entitlements
from models.rules.pricing import voltage_formula
from models.rules.records import ManualEntry
from models.rules.settlement import manual_entries_of
from models.store import letters
from presentation import explain
from reports import grant_letter, merging
from resources.i18n import _
from services import files, forms
from services.documents import issuing
from services.documents.issuing import Draft, Issued, Issuer
from services.recording import facts
from services.register import settings
from services.register.register import Change, Register, When
from services.settlement import dossiers, settling

MANUAL_FIELDS = tuple(DATASETS["manual-entries"].by_name[name] for name in ("energy_kwh", "amount", "note"))
PREVIEWED = 25


class Outcome(NamedTuple):
    letters: list[Issued]
    held_back: list[Bonification]
    """Blocked bonifications, and decreases that wait for a clerk."""


def code_key(each: Bonification) -> str:
    """Which of the data hub's codes applies; empty for a withdrawn voltage day, which keeps its earlier one."""
    if each.basis == "voltage":
        delta = each.lines[0].delta_u if each.lines else None
        return "" if delta is None else voltage_formula(delta)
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
    figures = {"bonifications": [explain.as_json(each) for each in members]}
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
) -> Outcome:
    """One letter for each customer and point, for all that is due and every upward correction."""
    register.require("care")
    folder = files.folder(out) if out else None
    # The files appear only after the commit, and a file that cannot be written undoes it.
    with files.staged() as stage, register.write("care") as change:

        def keep(name: str, pdf: bytes) -> Path:
            assert folder is not None
            stage(folder / name).write_bytes(pdf)
            return (folder / name).absolute()

        when = register.when(as_of)
        found = settling.within(change.connection, year, ppe, when, progress)
        issued = _grant(
            change, [each for each in found if each.routine], when.today, progress, keep if folder else None
        )
    return Outcome(issued, [each for each in found if each.status in ("blocked", "correction") and not each.routine])


def current(connection: Connection, seen: Sequence[Bonification], when: When) -> list[Bonification]:
    """The same bonifications as they stand now. They must still be what the clerk saw."""
    now = {
        each.key: each
        for each in settling.of_points(connection, {each.point.id for each in seen}, settings.law(connection), when)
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
    with register.write("care", reason) as change:
        fresh = current(change.connection, chosen, register.when())
        if not all(each.routine for each in fresh):
            change.need_reason()
        return _grant(change, fresh, register.when().today, progress)


def enter_by_hand(register: Register, each: Bonification, texts: Mapping[str, str]) -> None:
    """Put a clerk's energy or amount in place of the calculated one. With neither, go back to the calculation."""
    values = forms.parse(MANUAL_FIELDS, texts)
    with register.write("care", values["note"]) as change:
        when, law = register.when(), settings.law(change.connection)
        dossier = dossiers.load(change.connection, [each.point.id], when.now, law.settings)[0]
        found = entitlements(dossier, when.now, when.today, law.settings)
        index = next((at for at, one in enumerate(found) if one.anchor == each.anchor and not one.ongoing), None)
        if index is None:
            raise Refusal(_("This bonification has changed, is still running or no longer arises. Look at it again."))
        old = manual_entries_of(dossier, found).get(index)
        if (old.note if old else "") != each.manual_note:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        basis, start, end, detail, _source = each.anchor
        new = ManualEntry(
            each.point.id,
            basis,
            start,
            end,
            values["note"],
            values["energy_kwh"],
            values["amount"],
            detail,
            old.id if old else 0,
        )
        if old and new.energy_kwh is None and new.amount is None:
            facts.store(change, old, None)
        elif problems := list(validation.problems(new)):
            raise Refusal(problems)
        else:
            facts.store(change, old, new)
