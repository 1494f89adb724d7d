"""Voiding a letter. It keeps its number and its PDF; what it granted is reversed, and what it closed is open again.

Its duplicates become void with it.
"""

from dataclasses import replace
from decimal import Decimal

from models.errors import Refusal
from models.results.letters import Letter, LetterEvent
from models.results.messages import Delivery, Message
from models.roles import Role
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.rules.codes import EntryType, Fate
from models.rules.ledger import Entry, reversal, standing
from models.store import case_items, ledger, letter_events, letters
from models.store import facts as stored_facts
from resources.i18n import _
from services.documents import letter_numbers
from services.mail import outbox
from services.mail.backlog import UNFINISHED
from services.recording import fact_changes
from services.register.change import Change
from services.register.register import Register


def id_of(register: Register, number: str) -> int:
    with register.read() as connection:
        return letter_numbers.id_of(connection, number)


def _require_latest(change: Change, own: list[Entry]) -> None:
    """A later letter or waiver gave only the difference from this one, so it would be left without its base."""
    last_ids = {each.customer_id: each.id for each in own}
    roots = {each.root_id for each in own}
    offsetting = any(each.difference < 0 for each in own)
    for entries in ledger.by_point(change.connection, {each.point_id for each in own}).values():
        for later in reversed(standing(entries)):
            if later.id > last_ids.get(later.customer_id, later.id) and (offsetting or later.root_id in roots):
                if later.letter_id:
                    raise Refusal(_("Letter {number} builds on this one. Void that one first.", number=later.number))
                if later.entry_type == EntryType.WAIVER:
                    raise Refusal(_("A waiver builds on this letter. Take the waiver back first."))
                raise Refusal(
                    _("A later decision builds on this letter. Correct the facts and issue a correction instead.")
                )


def _mark_void(change: Change, letter: Letter) -> None:
    connection = change.connection
    event = LetterEvent(letter.id, Fate.VOIDED, day_of(change.at), change.reason, change.who, change.at)
    stored_facts.add(connection, [event])
    for message in stored_facts.having(connection, Message, "letter_id", [letter.id]):
        if message.state in UNFINISHED:
            outbox.set_state(change, message, Delivery.WITHDRAWN)
    image = {"number": letter.number, "amount": letter.amount}
    change.log("voided", "letter", letter.id, before=image, point_id=letter.point_id)


def void(register: Register, letter_id: int, reason: str) -> Decimal:
    """Gives the amount that billing has had, and that the next hand-over takes back."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        connection = change.connection
        letter = letters.load(connection, [letter_id])[0]
        if letter_events.voided(connection, [letter_id]):
            raise Refusal(_("Letter {number} is void.", number=letter.number))
        if not letter.pdf:
            raise Refusal(
                _("The PDF of letter {number} was removed when its customer was anonymised.", number=letter.number)
            )
        if letter.outage_id:
            raise Refusal(_("A notice is withdrawn by moving or cancelling its outage."))
        own = ledger.of_letter(connection, letter_id)
        _require_latest(change, own)
        duplicates = set(letter_events.duplicates(connection, letter_id, letter.number))
        standing_duplicates = letters.load(connection, duplicates - letter_events.voided(connection, duplicates))
        for each in (letter, *standing_duplicates):  # PostgreSQL accepts a reversal only after this.
            _mark_void(change, each)
        reversals = [reversal(each, change.reason, change.who, change.at) for each in own]
        ledger.add(connection, [each._replace(day=max(each.day, day_of(change.at))) for each in reversals])
        for case in case_items.answered_by(connection, letter_id):
            if case.settled:
                fact_changes.store(change, case, replace(case, settled=None))
    return total(each.difference for each in own if each.handover_id)
