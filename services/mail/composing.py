"""An issued letter as an e-mail."""

import json
from collections.abc import Iterable
from email.message import EmailMessage

from importers.cells.values import is_email
from models.results.letters import Letter
from models.rules.records import Contract, Operator
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import wording
from reports import email_draft
from resources.i18n import _, in_polish
from services.dispatch import announcing
from services.files import document_name


def addresses(connection: Connection, customer_ids: Iterable[int | None]) -> dict[int | None, str]:
    """Of those who have a valid one."""
    contracts = stored_facts.having(connection, Contract, "customer_id", [each or 0 for each in customer_ids])
    return {each.customer_id: each.email for each in contracts if is_email(each.email)}


def message(letter: Letter, operator: Operator, sender: str, recipient: str) -> EmailMessage:
    """A notice gives its times in the text too."""
    with in_polish():
        subject = f"{_(wording.TITLES[letter.document_type])} – pismo {letter.number}"
        periods = json.loads(letter.figures).get("periods", ())
        lines = [f"Planowana przerwa w dostarczaniu energii: {announcing.span(*each)}." for each in periods]
    if letter.ppe:
        subject += f", PPE {letter.ppe}"
    paragraphs = ("Szanowni Państwo,", f"w załączeniu przesyłamy pismo nr {letter.number}.", *lines)
    return email_draft.message(
        sender=sender,
        recipient=recipient,
        subject=subject,
        body="\n\n".join((*paragraphs, f"Z poważaniem\n{operator.name}\n")),
        file_name=document_name(letter.number, ""),
        pdf=letter.pdf,
    )
