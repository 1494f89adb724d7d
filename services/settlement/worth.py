"""What all bonifications come to, before and after a change."""

from more_itertools import chunked

from models.errors import Progress
from models.results.meaning import Money, Worth
from models.rules.bonifications import ZERO
from models.rules.calendar import day_of
from models.store.database import Connection
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling
from services.settlement.years import Years

_POINTS_AT_ONCE = 1000


def _of_register(connection: Connection, when: When, progress: Progress) -> Worth:
    law = legal_figures.law_in_use(connection)
    point_ids = sorted(Years(connection, law, when, progress).maybe_owed(None))
    owed = to_grant = awaiting_claim = ongoing = ZERO
    unpriced = 0
    for done, chunk in enumerate(chunked(point_ids, _POINTS_AT_ONCE)):
        progress(done * _POINTS_AT_ONCE, len(point_ids))
        for account in settling.accounts_of_points(connection, chunk, law, when):
            owed += account.owed
            to_grant += max(ZERO, account.balance)
            for each in account.bonifications:
                if each.amount is None:
                    unpriced += 1
                elif each.ongoing:
                    ongoing += each.amount - each.owed
                elif not each.in_account:
                    awaiting_claim += each.amount
    return Worth(owed, to_grant, awaiting_claim, ongoing, unpriced)


class Weighing:
    """Make it before the change. A dialog tries many in turn, so the figure before them is reused."""

    def __init__(self, register: Register, change: Change, progress: Progress) -> None:
        self._connection, self._progress = change.connection, progress
        now = When(change.at, day_of(change.at))
        # Both figures are of one moment, or an open outage would seem to have grown.
        self._when, self._before = register.remember(
            "worth", lambda: (now, _of_register(change.connection, now, progress))
        )

    def money(self, *, changed: bool) -> Money:
        after = _of_register(self._connection, self._when, self._progress) if changed else self._before
        return Money(self._before, after)
