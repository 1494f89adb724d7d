"""Works out whose granted amounts a change moves, by settling their accounts before and after it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from models.results.effects import Effect, Review
from models.rules.accounts import Account
from models.rules.calendar import day_of
from models.store import ledger, points
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import settling


class Watch:
    """Make it before the change. `point_ids` None is every point."""

    def __init__(self, change: Change, point_ids: Collection[int] | None = None) -> None:
        self._connection = change.connection
        self._when = When(change.at, day_of(change.at))
        self._point_ids = ledger.point_ids(change.connection)
        if self._point_ids and point_ids is not None:
            self._point_ids &= points.bearing_on_each_other(change.connection, point_ids)
        self._before = {customer_id: each.owed for customer_id, each in self._accounts().items()}

    def _accounts(self) -> dict[int, Account]:
        if not self._point_ids:
            return {}
        law = legal_figures.law_in_use(self._connection)
        found = settling.accounts_of_points(self._connection, self._point_ids, law, self._when)
        return {each.customer_id: each for each in found if each.entries}

    def effects(self) -> list[Effect]:
        return [
            Effect(each.point.ppe, each.contract.customer, self._before[customer_id], each.owed, each.granted)
            for customer_id, each in self._accounts().items()
            if self._before.get(customer_id, each.owed) != each.owed
        ]


@contextmanager
def reviewed(change: Change, review: Review | None, point_ids: Collection[int] | None = None) -> Iterator[None]:
    """Put the effects of what the block changes to `review`, if there is one."""
    watch = Watch(change, point_ids) if review else None
    yield
    if review and watch:
        review(watch.effects())
