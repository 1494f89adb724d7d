"""All of the gate's own questions about one change."""

from collections.abc import Callable, Iterator, Sequence

from models.results.questions import Question
from models.rules.calendar import HOUR
from models.store import history
from services.gate import money, outages
from services.gate.outages import Comparison
from services.register.change import Change

_OF_OUTAGES = (
    outages.hazards,
    outages.hours_dropped,
    outages.contradicted,
    outages.shortened,
    outages.lengthened,
    outages.redated,
    outages.rekinded,
    outages.notice_lost,
    outages.left_expecting,
    outages.notice_gained,
    outages.notice_unrecorded_at_start,
    outages.doubled,
    outages.never_back,
    outages.renumbered,
    outages.expected_past_limit,
)
_DELIVERIES = {"notified", "called_off"}
"""That a notice went out is a fact, late or not."""
_JUST_NOW = HOUR


def _checks(change: Change, outage_id: int) -> Sequence[Callable[[Comparison], Iterator[Question]]]:
    """A slip that is taken back leaves the outage as it stood a moment ago, which the gate has passed once."""
    if change.outage_actions[outage_id] == {"taken_back"}:
        slip = history.last_of_record(change.before, "outage", outage_id)
        if slip and slip.action not in _DELIVERIES and change.at - slip.at <= _JUST_NOW:
            return (outages.hazards,)
    return _OF_OUTAGES


def questions(change: Change) -> list[Question]:
    """The rows of files are weighed by their import, which knows the user's reason for them."""
    if change.is_bulk:
        return []
    edited = {key: Comparison(change, key) for key, actions in change.outage_actions.items() if actions - _DELIVERIES}
    about_outages = [
        question for key, compared in edited.items() for check in _checks(change, key) for question in check(compared)
    ]
    return [*about_outages, *money.questions(change)]
