"""Numbering and keeping documents. Numbers are given inside the write transaction, so none repeats or is skipped."""

import base64
import json
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued
from models.roles import Role
from models.rules.ledger import Entry
from models.rules.records import Operator
from models.store import ledger, letters, numbering
from models.store.database import Connection
from presentation import formats
from reports import merging
from reports.stationery import Envelope, Stationery
from resources.i18n import _, in_polish
from services import files
from services.documents import letter_numbers
from services.documents.definition import Draft, Offer, Plan, Subject
from services.documents.file_names import file_name
from services.register import legal_figures, settings
from services.register.change import Change
from services.register.register import Register, When

PREVIEWED = 25

Keep = Callable[[str, bytes], Path]
"""Is told each document's file name and bytes, and gives the path under which it will appear."""


def stationery(connection: Connection, needs_operator: bool = True) -> Stationery:
    operator = settings.operator(connection)
    if operator is None and needs_operator:
        raise Refusal(_("Enter the operator's name and address first: in Settings, or from operator.csv."))
    values = settings.stored(connection)
    return Stationery(
        operator=operator or Operator("", "", "", ""),
        law=legal_figures.law_in_use(connection),
        wording=values,
        logo=base64.b64decode(values["logo"]),
        demo=bool(values["demo"]),
        out_of_court={"tak": True, "nie": False}.get(values[settings.OUT_OF_COURT]),
    )


@in_polish()
def _render(paper: Stationery, draft: Draft, number: str, day: date) -> bytes:
    return draft.render(
        paper, Envelope(draft.document_type, number, day, draft.point, draft.contract, draft.point_count)
    )


def preview_drafts(connection: Connection, drafts: Sequence[Draft], day: date) -> bytes:
    """The first of them, without numbers, as one file."""
    paper = stationery(connection)
    return merging.merged(_render(paper, each, "", day) for each in drafts[:PREVIEWED])


def letter_time(register: Register, as_of: date | None) -> When:
    """The time for which a letter of that day speaks. It never lies ahead."""
    now = register.when()
    if as_of and as_of > now.today:
        raise Refusal(_("A letter cannot be dated in the future ({day}).", day=formats.day(as_of)))
    return now if as_of == now.today else register.when(as_of)


class Issuer:
    def __init__(self, change: Change, day: date, keep: Keep | None = None) -> None:
        letter_numbers.require_confirmed(change.connection)
        self._change = change
        self._day = day
        self._keep = keep
        self._paper = stationery(change.connection)
        self._id = letters.last_id(change.connection)
        self._serial = numbering.last_serials(change.connection).get(day.year, 0)
        self._letters: list[letters.Letter] = []
        self.entries: list[Entry] = []

    def issue(self, draft: Draft) -> Issued:
        if len(self._letters) >= 200:
            self.flush()
        self._id += 1
        self._serial += 1
        number = numbering.number(self._day.year, self._serial)
        point, contract = draft.point, draft.contract
        letter = letters.Letter(
            id=self._id,
            year=self._day.year,
            serial=self._serial,
            number=number,
            document_type=draft.document_type,
            day=self._day,
            point_id=point.id if point else None,
            customer_id=contract.customer_id if contract else None,
            outage_id=draft.outage_id,
            ppe=point.ppe if point else "",
            recipient=contract.customer if contract else "",
            amount=draft.amount,
            who=self._change.who,
            at=self._change.at,
            figures=json.dumps(draft.figures, ensure_ascii=False),
            pdf=_render(self._paper, draft, number, self._day),
        )
        self._letters.append(letter)
        image = {"number": number, "amount": letter.amount}
        self._change.log("issued", "letter", letter.id, after=image, point_id=letter.point_id)
        file = self._keep(file_name(number, letter.recipient), letter.pdf) if self._keep else None
        return Issued(
            id=letter.id,
            number=number,
            document_type=letter.document_type,
            ppe=letter.ppe,
            recipient=letter.recipient,
            amount=letter.amount,
            file=file,
        )

    def flush(self) -> None:
        letters.add(self._change.connection, self._letters)
        ledger.add(self._change.connection, self.entries)
        self._letters = []
        self.entries = []


def into_folder(
    register: Register, write: Callable[[Change, Keep | None], list[Issued]], out: Path | None, reason: str = ""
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

        issued = write(change, keep if folder else None)
        stage.sync()
    return issued


def preview(register: Register, plan: Plan) -> tuple[int, bytes]:
    """How many documents there would be, and the first of them."""
    when = register.when()
    with register.read() as connection:
        drafts = plan.drafts(connection, when)
        return len(drafts), preview_drafts(connection, drafts, when.today)


def issue(register: Register, plan: Plan, progress: Progress = no_progress, as_of: date | None = None) -> list[Issued]:
    with register.write(plan.document_type.role) as change:
        when = letter_time(register, as_of)
        drafts = plan.drafts(change.connection, when)
        issuer = Issuer(change, when.today)
        issued = []
        for done, draft in enumerate(drafts):
            progress(done, len(drafts))
            issued.append(issuer.issue(draft))
        issuer.flush()
        if plan.record:
            plan.record(change, when.today)
        if plan.record_drafts:
            plan.record_drafts(change, when.today, drafts, issued)
        return issued


def check(register: Register, offer: Offer[Subject], subject: Subject) -> None:
    with register.read() as connection:
        offer.check(connection, register.when(), subject)
