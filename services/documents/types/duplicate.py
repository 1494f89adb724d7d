"""The duplicate of an issued letter, to today's name and address. It moves no money."""

import json
from functools import partial
from pathlib import Path

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.letters import Issued, Letter
from models.roles import Role
from models.rules.bonifications import total
from models.rules.ledger import standing
from models.store import ledger, letters
from models.store.database import Connection
from reports import duplicate
from resources.i18n import _
from services.dispatch import announcing
from services.documents import issuing, letter_numbers
from services.documents.definition import Draft, Plan
from services.recording.timelines import of_customer_id
from services.register.register import Register


def _original(connection: Connection, letter_id: int) -> Letter:
    """A duplicate of a duplicate is made from the letter itself."""
    loaded = letters.load(connection, [letter_id])
    if not loaded:
        raise Refusal(_("There is no such letter."))
    if loaded[0].document_type == DocumentType.DUPLICATE:
        return _original(
            connection, letter_numbers.id_of(connection, json.loads(loaded[0].figures).get("original", ""))
        )
    return loaded[0]


def _correction(connection: Connection, letter: Letter) -> duplicate.Correction | None:
    own = ledger.of_letter(connection, letter.id)
    roots = {entry.root_id for entry in own}
    at_points = ledger.by_point(connection, {entry.point_id for entry in own}).values()
    paid = [entry for entries in at_points for entry in standing(entries) if entry.root_id in roots and entry.number]
    later = [entry for entry in paid if entry.id > own[-1].id and entry.difference]
    if not later:
        return None
    last = max(later, key=lambda entry: entry.id)
    return duplicate.Correction(last.number, last.day, withdraws=total(entry.difference for entry in paid) <= 0)


def _draft(connection: Connection, letter_id: int) -> Draft:
    letter = _original(connection, letter_id)
    if letters.voided(connection, [letter.id]):
        raise Refusal(_("Letter {number} was voided, so it can have no duplicate.", number=letter.number))
    if letter.customer_id is None or not letter.pdf:
        raise Refusal(_("Document {number} has no addressee. Print it again instead.", number=letter.number))
    if not announcing.is_current(connection, letter):
        raise Refusal(_("The outage has changed since notice {number}. Issue a new notice.", number=letter.number))
    timeline, contract = of_customer_id(connection, letter.customer_id)
    credited = {figures["ppe"] for figures in json.loads(letter.figures).get("bonifications", ()) if letter.amount}
    correction = _correction(connection, letter)
    original = duplicate.Original(letter.number, letter.day, letter.recipient, letter.blocks, letter.pdf, correction)
    return Draft(
        DocumentType.DUPLICATE,
        partial(duplicate.render, original=original),
        point=timeline.point,
        contract=contract,
        figures={"original": letter.number} | ({"corrected_by": correction.number} if correction else {}),
        point_count=max(1, len(credited)),
    )


def plan(letter_id: int) -> Plan:
    return Plan(DocumentType.DUPLICATE, lambda connection, _when: [_draft(connection, letter_id)])


def reissue(register: Register, number: str, out: Path | None = None) -> list[Issued]:
    def find(connection: Connection) -> list[Draft]:
        return [_draft(connection, letter_numbers.id_of(connection, number))]

    return issuing.issue_found(register, Role.CARE, find, register.when().today, out=out)
