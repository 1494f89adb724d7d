"""Issued documents: looking at them again, saving them and sending them on."""

import json
from collections.abc import Sequence
from pathlib import Path

from importers.cells.values import is_email
from models.errors import Refusal
from models.paging import Paged, Query
from models.results.letters import Addressed, Letter, LetterEntry
from models.rules.records import Contract, Operator
from models.store import facts as stored_facts
from models.store import letter_events, letters
from reports import email_draft, merging
from resources.i18n import _
from services import files
from services.files import document_name
from services.mail import composing
from services.register import settings
from services.register.register import Register


def _load(register: Register, letter_ids: Sequence[int]) -> list[Letter]:
    with register.read() as connection:
        found = letters.load(connection, letter_ids)
    if not found:
        raise Refusal(_("There is no such letter."))
    return found


def _as_it_stands(register: Register, found: Sequence[Letter]) -> list[Letter]:
    """A void letter's copy is marked so. What is stored does not change."""
    with register.read() as connection:
        voided = letter_events.voided(connection, [each.id for each in found])
    return [each._replace(pdf=merging.marked_void(each.pdf)) if each.id in voided else each for each in found]


def _not_void(register: Register, found: Sequence[Letter]) -> list[Letter]:
    """What is about to go out leaves the void ones behind."""
    with register.read() as connection:
        voided = letter_events.voided(connection, [each.id for each in found])
    if len(voided) == len(found):
        raise Refusal(_("Letter {number} is void.", number=found[0].number))
    return [each for each in found if each.id not in voided]


def _with_pdfs(register: Register, letter_ids: Sequence[int]) -> list[Letter]:
    """Anonymised customers' letters are passed over."""
    found = _load(register, letter_ids)
    if kept := [each for each in found if each.pdf]:
        return kept
    raise Refusal(_("The PDF of letter {number} was removed when its customer was anonymised.", number=found[0].number))


def search(register: Register, query: Query) -> Paged[LetterEntry]:
    with register.read() as connection:
        return letters.search(connection, query, register.when().today)


def pdf(register: Register, letter_ids: Sequence[int], duplex: bool = False) -> bytes:
    """One letter's stored bytes, or several as one file for the print room."""
    found = _with_pdfs(register, letter_ids)
    if len(found) == 1:
        return _as_it_stands(register, found)[0].pdf
    return merging.merged((each.pdf for each in _not_void(register, found)), duplex)


def numbers(register: Register, letter_ids: Sequence[int]) -> list[str]:
    with register.read() as connection:
        return letters.numbers(connection, letter_ids)


def suggested_name(register: Register, letter_ids: Sequence[int]) -> str:
    first = _load(register, letter_ids[:1])[0]
    return document_name(first.number, first.recipient if len(letter_ids) == 1 else f"+{len(letter_ids) - 1}")


def web_text(register: Register, letter_id: int) -> str:
    """A poster as text for a website; empty for any other document."""
    return str(json.loads(_load(register, [letter_id])[0].figures).get("text", ""))


def save_each(register: Register, letter_ids: Sequence[int], folder: Path) -> list[Path]:
    return [
        files.write(files.folder(folder) / document_name(each.number, each.recipient), each.pdf)
        for each in _as_it_stands(register, _with_pdfs(register, letter_ids))
    ]


def save_drafts(register: Register, letter_ids: Sequence[int], folder: Path) -> list[Path]:
    """An .eml draft for each letter, with the PDF attached. Nothing is sent."""
    found = _not_void(register, _with_pdfs(register, letter_ids))
    with register.read() as connection:
        operator = settings.operator(connection) or Operator("", "", "", "")
        addresses = composing.addresses(connection, (each.customer_id for each in found))
    sender = operator.email if is_email(operator.email) else ""
    written = []
    for letter in found:
        draft = email_draft.as_draft(composing.message(letter, operator, sender, addresses.get(letter.customer_id, "")))
        written.append(
            files.write(files.folder(folder) / document_name(letter.number, letter.recipient, ".eml"), draft)
        )
    return written


def of_customer(register: Register, customer_id: int) -> list[LetterEntry]:
    with register.read() as connection:
        return letters.of_customer(connection, customer_id)


def addressed(register: Register, letter_id: int) -> Addressed:
    letter = _load(register, [letter_id])[0]
    with register.read() as connection:
        contracts = stored_facts.having(connection, Contract, "customer_id", [letter.customer_id or 0])
    return Addressed(
        letter.id, letter.number, letter.ppe, letter.customer_id, contracts[-1].customer if contracts else ""
    )
