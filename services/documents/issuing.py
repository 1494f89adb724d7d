"""Numbering and keeping documents.

They are rendered before the write lock is taken, under the numbers that are next. They are stored only if those
numbers are still next and the documents still say the same, so none repeats or is skipped; otherwise it starts again.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import date
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from more_itertools import chunked

from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued, Letter
from models.roles import Role
from models.rules.records import Contract
from models.store import facts as stored_facts
from models.store import history, ledger, letters, numbering
from models.store.database import Connection
from presentation import formats
from reports import drawing
from reports.layout import Pages
from reports.stationery import Envelope, Stationery
from resources.i18n import _, in_polish
from services import files
from services.documents import letter_numbers, unwritten
from services.documents.definition import Draft, Offer, Plan, Subject
from services.files import document_name
from services.mail import account, outbox
from services.register import continuity
from services.register.change import Change
from services.register.register import Register, When
from services.register.settings import stationery

PREVIEWED = 25

NO_ADDRESS = "(brak adresu do korespondencji)"
_TRIES_UNLOCKED = 2

Find = Callable[[Connection], Sequence[Draft]]
"""Gives the documents as the register now stands. It may be called several times."""
Record = Callable[[Change, Sequence[Draft], Sequence[Issued]], None]


@in_polish()
def _render(paper: Stationery, draft: Draft, number: str, day: date) -> Pages:
    return draft.render(
        paper,
        Envelope(draft.document_type, number, day, draft.point, draft.contract, draft.point_count, draft.rewording),
    )


def _addressed(connection: Connection, drafts: Sequence[Draft], day: date) -> list[Draft]:
    """A customer who has left is not written to at the point, where the next tenant would get the letter."""
    ended = {draft.contract.customer_id for draft in drafts if draft.contract and draft.contract.has_ended(day)}
    contracts = stored_facts.having(connection, Contract, "customer_id", ended)
    left = ended - {contract.customer_id for contract in contracts if not contract.has_ended(day)}
    return [
        draft._replace(contract=draft.contract._replace(mailing_address=NO_ADDRESS))
        if draft.contract and draft.contract.customer_id in left and not draft.contract.mailing_address
        else draft
        for draft in drafts
    ]


def preview_drafts(connection: Connection, drafts: Sequence[Draft], day: date) -> bytes:
    """The first of them, without numbers, as one file."""
    paper = stationery(connection)
    return drawing.merged(
        _render(paper, draft, "", day).pdf() for draft in _addressed(connection, drafts[:PREVIEWED], day)
    )


def letter_time(register: Register, as_of: date | None) -> When:
    """The time for which a letter of that day speaks. It never lies ahead."""
    now = register.when()
    if as_of and as_of > now.today:
        raise Refusal(_("A letter cannot be dated in the future ({day}).", day=formats.day(as_of)))
    return now if as_of == now.today else register.when(as_of)


class _Outdated(Exception):
    """The register changed under the documents while they were rendered."""


class _Page(NamedTuple):
    """A rendered document. Its PDF lies in the spool."""

    number: str
    figures: str
    size: int
    blocks: bytes
    file: Path | None


def _content(drafts: Sequence[Draft]) -> list[tuple[object, ...]]:
    return [tuple(value for value in draft if value is not draft.render) for draft in drafts]


class _Run:
    """Documents on their way from the register as it stood, through the spool, into the register."""

    def __init__(self, connection: Connection, find: Find, day: date, spool: IO[bytes]) -> None:
        self._find = find
        self._day = day
        self._spool = spool
        self._revision = history.revision_of_facts(connection)
        self._last_serial = self._serial_used(connection)
        self.drafts = self._drafts(connection)
        self._paper = stationery(connection, needs_operator=bool(self.drafts))
        self._pages: list[_Page] = []
        self.checksums: dict[str, str] = {}

    def _serial_used(self, connection: Connection) -> int:
        return numbering.last_serials(connection).get(self._day.year, 0)

    def _drafts(self, connection: Connection) -> list[Draft]:
        return _addressed(connection, self._find(connection), self._day)

    def render(self, stage: files.Staging, folder: Path | None, progress: Progress) -> None:
        serials = count(self._last_serial + 1)
        numbered = [(draft, numbering.number(self._day.year, next(serials))) for draft in self.drafts]
        laid_out = (_render(self._paper, draft, number, self._day) for draft, number in numbered)
        with closing(drawing.drawn(laid_out, len(numbered))) as drawn:
            for (draft, number), (pdf, blocks) in zip(numbered, drawn, strict=True):
                progress(len(self._pages), len(numbered))
                figures = json.dumps(draft.figures, ensure_ascii=False)
                file = None
                if folder:
                    file = (
                        folder / document_name(number, draft.contract.customer if draft.contract else "")
                    ).absolute()
                    stage(file).write_bytes(pdf)
                    self.checksums[number] = letters.checksum(number, figures, pdf)
                self._pages.append(_Page(number, figures, self._spool.write(pdf), blocks, file))
        stage.sync()

    def require_current(self, connection: Connection) -> None:
        """Only under the lock: a reader's view may be older than what this computer has seen of the register."""
        if self.drafts:
            letter_numbers.require_confirmed(connection)
        if self._serial_used(connection) != self._last_serial:
            raise _Outdated
        is_untouched = history.revision_of_facts(connection) == self._revision
        if not is_untouched and _content(self._drafts(connection)) != _content(self.drafts):
            raise _Outdated

    def _letter(self, change: Change, letter_id: int, position: int) -> Letter:
        draft, page = self.drafts[position], self._pages[position]
        point, contract = draft.point, draft.contract
        return Letter(
            id=letter_id,
            year=self._day.year,
            serial=self._last_serial + position + 1,
            number=page.number,
            document_type=draft.document_type,
            day=self._day,
            point_id=point.id if point else None,
            customer_id=contract.customer_id if contract else None,
            outage_id=draft.outage_id,
            ppe=point.ppe if point else "",
            recipient=contract.customer if contract else "",
            amount=draft.amount,
            who=change.who,
            at=change.at,
            figures=page.figures,
            pdf=self._spool.read(page.size),
            blocks=page.blocks,
        )

    def store(self, change: Change) -> list[Issued]:
        self._spool.seek(0)
        first_id = letters.last_id(change.connection) + 1
        issued = []
        for positions in chunked(range(len(self.drafts)), 200):
            made = [self._letter(change, first_id + position, position) for position in positions]
            entries = []
            for position, letter in zip(positions, made, strict=True):
                draft = self.drafts[position]
                entries += [
                    entry._replace(letter_id=letter.id, number=letter.number, who=change.who, at=change.at)
                    for entry in draft.entries
                ]
                image = {"number": letter.number, "amount": letter.amount}
                change.log("issued", "letter", letter.id, after=image, point_id=letter.point_id)
                issued.append(
                    Issued(
                        id=letter.id,
                        number=letter.number,
                        document_type=letter.document_type,
                        ppe=letter.ppe,
                        recipient=letter.recipient,
                        amount=letter.amount,
                        file=self._pages[position].file,
                        lacks_address=draft.contract is not None and draft.contract.mailing_address == NO_ADDRESS,
                    )
                )
            letters.add(change.connection, made)
            ledger.add(change.connection, entries)
        return issued


def _recorded(issued: Sequence[Issued]) -> str:
    return _(
        "The letters were issued all the same: {numbers}. Do not issue them again; save them under Letters, or "
        "with “letters save --out DIR”.",
        numbers=" – ".join(dict.fromkeys((issued[0].number, issued[-1].number))),
    )


def _mailed(change: Change, drafts: Sequence[Draft], issued: list[Issued]) -> list[Issued]:
    """Those for customers who get e-mail go to the outbox. With no mail server, all are for the post."""
    pairs = zip(drafts, issued, strict=True)
    wanted = [letter.id for draft, letter in pairs if draft.by_email or (draft.contract and draft.contract.by_email)]
    if not wanted or not account.configured(change.connection):
        return issued
    queued = outbox.add(change, wanted, instead_of_post=True)
    return [letter._replace(by_email=True, lacks_address=False) if letter.id in queued else letter for letter in issued]


def issue_found(
    register: Register,
    role: Role | None,
    find: Find,
    day: date,
    *,
    reason: str = "",
    out: Path | None = None,
    progress: Progress = no_progress,
    record: Record | None = None,
) -> list[Issued]:
    """All or none. Files appear in `out` only after the commit, and one that cannot be written before it undoes all."""
    register.require(role)
    folder = files.folder(out) if out else None

    def attempt(under_lock: bool) -> list[Issued]:
        note = None
        with files.staged(recorded=lambda: _recorded(issued)) as stage, TemporaryFile() as spool, ExitStack() as stack:
            if under_lock:
                change = stack.enter_context(register.write(role, reason))
                run = _Run(change.connection, find, day, spool)
                run.require_current(change.connection)
            else:
                with register.read() as connection:
                    if continuity.block(connection):
                        raise _Outdated
                    run = _Run(connection, find, day, spool)
            run.render(stage, folder, progress)
            if not under_lock:
                change = stack.enter_context(register.write(role, reason))
                run.require_current(change.connection)
            issued = run.store(change)
            if record:
                record(change, run.drafts, issued)
            issued = _mailed(change, run.drafts, issued)
            if folder and issued:
                note = unwritten.note(folder, run.checksums)
        if note:
            unwritten.forget(note)
        return issued

    for _try in range(_TRIES_UNLOCKED):
        with suppress(_Outdated):
            return attempt(under_lock=False)
    return attempt(under_lock=True)


def quotes_of(drafts: Sequence[Draft]) -> list[str]:
    return list(dict.fromkeys(quote for draft in drafts for quote in draft.quotes))


def reworded(plan: Plan, rewording: Mapping[str, str]) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        return [draft._replace(rewording=rewording) for draft in plan.drafts(connection, when)]

    return plan._replace(drafts=drafts)


class Preview(NamedTuple):
    documents: int
    pdf: bytes
    """Of the first ones."""
    quotes: Sequence[str]


def preview(register: Register, plan: Plan) -> Preview:
    when = register.when()
    with register.read() as connection:
        drafts = plan.drafts(connection, when)
        return Preview(len(drafts), preview_drafts(connection, drafts, when.today), quotes_of(drafts))


def issue(register: Register, plan: Plan, progress: Progress = no_progress, as_of: date | None = None) -> list[Issued]:
    when = letter_time(register, as_of)

    def record(change: Change, drafts: Sequence[Draft], issued: Sequence[Issued]) -> None:
        if plan.record:
            plan.record(change, when.today)
        if plan.record_drafts:
            plan.record_drafts(change, when.today, drafts, issued)

    def find(connection: Connection) -> list[Draft]:
        return plan.drafts(connection, when)

    return issue_found(register, plan.document_type.role, find, when.today, progress=progress, record=record)


def check(register: Register, offer: Offer[Subject], subject: Subject) -> None:
    with register.read() as connection:
        offer.check(connection, register.when(), subject)
