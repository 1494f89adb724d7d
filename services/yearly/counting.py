"""One pass over a year that counts its interruptions and notes who is owed or near a limit."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sqlalchemy import Connection

from models.errors import Progress, Refusal
from models.rules.calendar import day_start
from models.rules.codes import Basis
from models.rules.indices import LASTING, Tally
from models.rules.interruptions import LONGEST_SHORT, classify, nearest_contract
from models.rules.limits import SHORTEST_YEARLY, limit, yearly_use
from models.rules.records import Scope, Settings
from models.store import point_groups, points
from models.summary import ALL_MONTHS, Selection
from presentation import labels
from resources.i18n import _
from services.register.register import When
from services.settlement import scan

NEAR_PERCENT = 80


@dataclass
class Survey:
    """What one pass over a year gives."""

    cells: dict[tuple[bool, str, int, str], list[int]] = field(default_factory=lambda: defaultdict(lambda: [0, 0]))
    """Count and length by planned, class, month and cause."""
    by_point: list[tuple[int, int, Collection[int]]] = field(default_factory=list)
    """Length and count of lasting interruptions, for groups of points."""
    owed: set[int] = field(default_factory=set)
    near: list[tuple[Collection[int], bool, int, int]] = field(default_factory=list)
    """Points near or over a yearly limit: planned or not, used, allowed."""

    def tallies(self, key: Any, lasting_only: bool = True) -> dict[Any, Tally]:
        sums: dict[Any, Tally] = defaultdict(Tally)
        for (planned, name, month, cause), (number, length) in self.cells.items():
            if name in LASTING or not lasting_only:
                found = key("planned" if planned else "unplanned", name, month, cause)
                sums[found] = sums[found].plus(Tally(number, length))
        return dict(sums)


def points_in(connection: Connection, scope: Scope) -> list[int] | None:
    if not any(scope):
        return None
    if not (found := points.in_scope(connection, scope)):
        raise Refusal(f"{labels.scope(scope)}: {_('No delivery point in the register lies on it.')}")
    return found


def survey_year(
    connection: Connection, selection: Selection, when: When, rules: Settings | None, progress: Progress
) -> Survey:
    """Without `rules` it only counts."""
    found, months = Survey(), frozenset(selection.months)
    cells, month_starts = found.cells, [day_start(date(selection.year, month, 1)) for month in ALL_MONTHS]
    for group in scan.groups(connection, selection.year, when.now, points_in(connection, selection.scope), progress):
        size, number, lasting = len(group.point_ids), 0, 0
        for start, end, planned, _marks, _outage, cause in group.interruptions:
            if (month := bisect_right(month_starts, start)) in months:
                length = end - start
                cell = cells[planned, classify(length), month, cause]
                cell[0] += size
                cell[1] += size * length
                if length > LONGEST_SHORT:
                    number += 1
                    lasting += length
        if rules is None:
            continue
        if number:
            found.by_point.append((lasting, number, group.point_ids))
        if group.may_be_owed(rules):
            found.owed.update(group.point_ids)
        if lasting * 100 > SHORTEST_YEARLY * NEAR_PERCENT or group.contracts is not point_groups.ORDINARY:
            contract = nearest_contract(group.contracts, min(when.today, date(selection.year, 12, 31)))
            for planned, used in yearly_use(group.history, selection.year, rules).items():
                allowed = limit(contract, Basis.yearly(planned))
                if used * 100 > allowed * NEAR_PERCENT:
                    found.near.append((group.point_ids, planned, used, allowed))
    return found
