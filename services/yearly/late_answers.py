"""Claims whose answer is overdue, though the term for granting may not have ended."""

from collections.abc import Callable, Collection, Sequence
from datetime import date

from models.results.cases import Case
from models.results.summary import LateAnswers
from models.rules.bonifications import Bonification


def find(
    bonifications: Sequence[Bonification], cases_at: Callable[[Collection[int]], list[Case]], today: date
) -> LateAnswers:
    """Among the claims to these bonifications. The work list shows the same ones as overdue."""
    waiting: dict[tuple[object, ...], list[Bonification]] = {}
    for each in bonifications:
        if each.claim_day and not (each.grants or each.time_barred):
            waiting.setdefault(each.claim_key, []).append(each)
    if not waiting:
        return LateAnswers()
    overdue = [
        case.claim_key
        for case in cases_at({each.point.id for own in waiting.values() for each in own})
        if not case.settled and (case.accepted_after or date.max) < today
    ]
    late = [key for key in overdue if key in waiting]
    return LateAnswers(len(late), tuple(each for key in dict.fromkeys(late) for each in waiting[key]))
