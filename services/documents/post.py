"""Letters in the post: which went out and came back, and the postal book."""

from collections.abc import Iterable, Sequence
from datetime import date

from more_itertools import chunked

from models.errors import Refusal
from models.results.letters import Letter, LetterEvent
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.codes import Fate
from models.store import facts as stored_facts
from models.store import letter_events, letters
from models.store.database import Connection
from presentation import formats
from reports import postal_book
from resources.i18n import _
from services.dispatch import announcing
from services.documents import letter_numbers
from services.register.change import Change
from services.register.register import Register
from services.register.settings import stationery


def events(register: Register, letter_id: int) -> list[LetterEvent]:
    with register.read() as connection:
        return letter_events.of_letters(connection, [letter_id])


def _open_letters(change: Change, letter_ids: Sequence[int], day: date) -> list[tuple[Letter, LetterEvent | None]]:
    """Each with what last became of it."""
    if day > day_of(change.at):
        raise Refusal(_("This day is in the future."), "day")
    last = letter_events.last_in_post(change.connection, letter_ids)
    found = [(each, last.get(each.id)) for each in letters.load(change.connection, letter_ids)]
    voided = letter_events.voided(change.connection, letter_ids)
    for letter, event in found:
        if letter.id in voided:
            raise Refusal(_("Letter {number} is void.", number=letter.number))
        if letter.customer_id is None and letter.outage_id is None:
            raise Refusal(_("Letter {number} has no addressee.", number=letter.number))
        if day < (earliest := event.day if event else letter.day):
            raise Refusal(f"{letter.number}: {_('This day is before {day}.', day=formats.day(earliest))}", "day")
    return found


def _record(change: Change, letter: Letter, fate: Fate, day: date, text: str) -> None:
    stored_facts.add(change.connection, [LetterEvent(letter.id, fate, day, text, change.who, change.at)])
    change.log(fate, "letter", letter.id, after={"number": letter.number, "day": day}, point_id=letter.point_id)


def mark_posted(register: Register, letter_ids: Sequence[int], day: date) -> int:
    """Gives how many were marked. One that is in the post already stays as it is.

    A poster is posted when it is hung up or published.
    """
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        found = [each for each, last in _open_letters(change, letter_ids, day) if not last or last.event != Fate.POSTED]
        for letter in found:
            _record(change, letter, Fate.POSTED, day, "")
        change.ask(*announcing.about_outdated(change.connection, found))
        announcing.record_sent(change, found, day)
    return len(found)


def undo_posting(register: Register, letter_ids: Sequence[int], reason: str) -> int:
    """Take back postings recorded by mistake. Gives how many there were; other letters stay as they are."""
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER, reason) as change:
        change.need_reason()
        last = letter_events.last_in_post(change.connection, letter_ids)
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
        for letter in letters.load(connection, [letter_numbers.id_of(connection, each) for each in part])
        if letter.pdf
    }


def book(register: Register, first: date, last: date) -> bytes:
    with register.read() as connection:
        found = letter_events.postings(connection, first, last)
        if not found:
            raise Refusal(_("No letter is recorded as posted on these days."), "first_day")
        printed = _printed_addresses(connection, (each.number for each in found))
        found = [each._replace(address=printed.get(each.number, "")) for each in found]
        return postal_book.render(stationery(connection), found, first, last)
