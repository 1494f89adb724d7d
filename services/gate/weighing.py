"""All of the gate's own questions about one change."""

from models.results.questions import Question
from services.gate import hours, money, notice, surroundings
from services.gate.comparison import Comparison
from services.register.change import Change

_OF_OUTAGES = (
    surroundings.hazards,
    hours.dropped,
    hours.contradicted,
    hours.shortened,
    hours.lengthened,
    hours.redated,
    hours.rekinded,
    notice.lost,
    notice.left_expecting,
    notice.gained,
    notice.unrecorded_at_start,
    surroundings.doubled,
    surroundings.never_back,
    surroundings.renumbered,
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
