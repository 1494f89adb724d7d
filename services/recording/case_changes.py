"""What may change in a case once it has been answered."""

from models.errors import Refusal
from models.rules.calendar import day_of
from models.rules.records import Claim, Request
from models.store import case_items, letter_events
from resources.i18n import _
from services.recording import cases
from services.register.change import Change


def check(change: Change, old: Claim | Request, new: Claim | Request) -> None:
    """A case that a letter answered stays with that letter's addressee. A claim is closed only with a reason."""
    was, now = cases.as_cases(change.connection, [old, new], day_of(change.at))
    if was.contract.customer_id != now.contract.customer_id:
        items = case_items.of_case(change.connection, old)
        voided = letter_events.voided(change.connection, [each.letter_id for each in items if each.letter_id])
        answers = [each.letter_number for each in items if each.letter_id and each.letter_id not in voided]
        if answers:
            raise Refusal(
                _(
                    "Letter {number} answered this case. Void it before giving the case to another customer.",
                    number=answers[-1],
                ),
                "ppe",
            )
        change.need_reason()
    if isinstance(old, Claim) and new.settled and not old.settled:
        change.need_reason()
