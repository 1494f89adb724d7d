"""All of the gate's own questions about one change."""

from models.results.questions import Question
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
)
_DELIVERIES = {"notified", "called_off"}
"""That a notice went out is a fact, late or not."""


def questions(change: Change) -> list[Question]:
    """The rows of files are weighed by their import, which knows the user's reason for them."""
    if change.is_bulk:
        return []
    edited = (Comparison(change, key) for key, actions in change.outage_actions.items() if actions - _DELIVERIES)
    about_outages = [question for compared in edited for check in _OF_OUTAGES for question in check(compared)]
    return [*about_outages, *money.questions(change)]
