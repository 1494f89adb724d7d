"""Issued documents: looking at them again, saving them, and their way through the post."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

from more_itertools import chunked

from importers.cells.values import is_email
from models.errors import Refusal
from models.results.letters import Addressed, Letter, LetterEntry, LetterEvent
from models.roles import Role
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.rules.codes import Fate
from models.rules.records import Contract, Operator
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store import ledger, letters, outages
from models.store.database import Connection
from presentation import formats
from reports import drawing, email_draft, postal_book
from resources.i18n import _
from services import files
from services.dispatch import announcing
from services.documents import letter_numbers
from services.files import document_name
from services.mail import outbox
from services.recording import notices
from services.register import settings
from services.register.change import Change
from services.register.register import Register
from services.register.settings import stationery


def _load(register: Register, letter_ids: Sequence[int]) -> list[Letter]:
    with register.read() as connection:
        loaded = letters.load(connection, letter_ids)
    if not loaded:
        raise Refusal(_("There is no such letter."))
    return loaded


def _as_it_stands(register: Register, issued: Sequence[Letter]) -> list[Letter]:
    """A void letter's copy is marked so. What is stored does not change."""
    with register.read() as connection:
        voided = letters.voided(connection, [letter.id for letter in issued])
    return [
        letter._replace(pdf=drawing.marked_void(letter.pdf)) if letter.id in voided else letter for letter in issued
    ]


def _not_void(register: Register, issued: Sequence[Letter]) -> list[Letter]:
    """What is about to go out leaves the void ones behind."""
    with register.read() as connection:
        voided = letters.voided(connection, [letter.id for letter in issued])
    if len(voided) == len(issued):
        raise Refusal(_("Letter {number} is void.", number=issued[0].number))
    return [letter for letter in issued if letter.id not in voided]


def _with_pdfs(register: Register, letter_ids: Sequence[int]) -> list[Letter]:
    """Anonymised customers' letters are passed over."""
    loaded = _load(register, letter_ids)
    if kept := [letter for letter in loaded if letter.pdf]:
        return kept
    raise Refusal(
        _("The PDF of letter {number} was removed when its customer was anonymised.", number=loaded[0].number)
    )


def search(register: Register, query: Query) -> Paged[LetterEntry]:
    with register.read() as connection:
        current = [
            letter_id for outage in outages.unconfirmed(connection) for letter_id in notices.unsent(connection, outage)
        ]
        return letters.search(connection, query, register.when().today, current)


def pdf(register: Register, letter_ids: Sequence[int], duplex: bool = False) -> bytes:
    """One letter's stored bytes, or several as one file for the print room."""
    loaded = _with_pdfs(register, letter_ids)
    if len(loaded) == 1:
        return _as_it_stands(register, loaded)[0].pdf
    return drawing.merged((letter.pdf for letter in _not_void(register, loaded)), duplex)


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
        files.write(files.folder(folder) / document_name(letter.number, letter.recipient), letter.pdf)
        for letter in _as_it_stands(register, _with_pdfs(register, letter_ids))
    ]


def save_drafts(register: Register, letter_ids: Sequence[int], folder: Path) -> list[Path]:
    """An .eml draft for each letter, with the PDF attached. Nothing is sent."""
    standing = _not_void(register, _with_pdfs(register, letter_ids))
    with register.read() as connection:
        operator = settings.operator(connection) or Operator("", "", "", "")
        addresses = outbox.addresses_in(connection, (letter.customer_id for letter in standing))
        sender = operator.email if is_email(operator.email) else ""
        drafts = [
            outbox.as_email(connection, letter, sender, addresses.get(letter.customer_id, "")) for letter in standing
        ]
    return [
        files.write(
            files.folder(folder) / document_name(letter.number, letter.recipient, ".eml"), email_draft.as_draft(draft)
        )
        for letter, draft in zip(standing, drafts, strict=True)
    ]


def of_customer(register: Register, customer_id: int) -> list[LetterEntry]:
    with register.read() as connection:
        return letters.of_customer(connection, customer_id)


def addressed(register: Register, letter_id: int) -> Addressed:
    letter = _load(register, [letter_id])[0]
    with register.read() as connection:
        contracts = stored_facts.having(connection, Contract, "customer_id", [letter.customer_id or 0])
        billed = total(
            entry.difference
            for entry in ledger.of_letter(connection, letter_id)
            if entry.handover_id and not entry.reverses_id
        )
        is_in_hub = bool(stored_hub.resting_on(connection, [letter.number]))
    customer = contracts[-1].customer if contracts else ""
    return Addressed(
        letter.id, letter.number, letter.ppe, letter.customer_id, customer, letter.day, letter.amount, billed, is_in_hub
    )


def postal_events(register: Register, letter_id: int) -> list[LetterEvent]:
    with register.read() as connection:
        return letters.events_of(connection, [letter_id])


def _open_letters(change: Change, letter_ids: Sequence[int], day: date) -> list[tuple[Letter, LetterEvent | None]]:
    """Each with what last became of it."""
    if day > day_of(change.at):
        raise Refusal(_("This day is in the future."), "day")
    last = letters.last_in_post(change.connection, letter_ids)
    with_events = [(letter, last.get(letter.id)) for letter in letters.load(change.connection, letter_ids)]
    voided = letters.voided(change.connection, letter_ids)
    for letter, event in with_events:
        if letter.id in voided:
            raise Refusal(_("Letter {number} is void.", number=letter.number))
        if letter.customer_id is None and letter.outage_id is None:
            raise Refusal(_("Letter {number} has no addressee.", number=letter.number))
        if day < (earliest := event.day if event else letter.day):
            raise Refusal(f"{letter.number}: {_('This day is before {day}.', day=formats.day(earliest))}", "day")
    return with_events


def _record(change: Change, letter: Letter, fate: Fate, day: date, text: str) -> None:
    stored_facts.add(change.connection, [LetterEvent(letter.id, fate, day, text, change.who, change.at)])
    change.log(fate, "letter", letter.id, after={"number": letter.number, "day": day}, point_id=letter.point_id)


def mark_posted(register: Register, letter_ids: Sequence[int], day: date) -> int:
    """Gives how many were marked. One that is in the post already stays as it is.

    A poster is posted when it is hung up or published.
    """
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        unposted = [
            letter for letter, last in _open_letters(change, letter_ids, day) if not last or last.event != Fate.POSTED
        ]
        for letter in unposted:
            _record(change, letter, Fate.POSTED, day, "")
        change.ask(*announcing.about_outdated(change.connection, unposted))
        announcing.record_sent(change, unposted, day)
    return len(unposted)


def undo_posting(register: Register, letter_ids: Sequence[int], reason: str) -> int:
    """Take back postings recorded by mistake. Gives how many there were; other letters stay as they are."""
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER, reason) as change:
        change.need_reason()
        last = letters.last_in_post(change.connection, letter_ids)
        posted = [letter_id for letter_id, event in last.items() if event.event == Fate.POSTED]
        if not posted:
            raise Refusal(_("None of these letters is recorded as being in the post."))
        days = {letter: last[letter.id].day for letter in letters.load(change.connection, posted)}
        for letter in days:
            _record(change, letter, Fate.POSTING_UNDONE, day_of(change.at), change.reason)
        announcing.record_not_sent(change, days)
    return len(posted)


def mark_returned(register: Register, letter_ids: Sequence[int], day: date, why: str) -> None:
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        for letter, last in _open_letters(change, letter_ids, day):
            if not last or last.event != Fate.RETURNED:
                _record(change, letter, Fate.RETURNED, day, why)


def _printed_addresses(connection: Connection, numbers: Iterable[str]) -> dict[str, str]:
    """By number. They are read from the letters themselves, since the record may have changed since."""
    return {
        letter.number: postal_book.printed_address(letter.blocks, letter.pdf, letter.recipient)
        for part in chunked(dict.fromkeys(numbers), 200)
        for letter in letters.load(connection, [letter_numbers.id_of(connection, number) for number in part])
        if letter.pdf
    }


def postal_book_of(register: Register, first: date, last: date) -> bytes:
    with register.read() as connection:
        postings = letters.postings(connection, first, last)
        if not postings:
            raise Refusal(_("No letter is recorded as posted on these days."), "first_day")
        printed = _printed_addresses(connection, (posting.number for posting in postings))
        postings = [posting._replace(address=printed.get(posting.number, "")) for posting in postings]
        return postal_book.render(stationery(connection), postings, first, last)
