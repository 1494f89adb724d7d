"""One pass over a year that counts its interruptions and notes who is owed or near a limit."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from models.errors import Progress, Refusal
from models.results.summary import ALL_MONTHS, Selection
from models.rules.calendar import day_of, day_start
from models.rules.codes import Basis, DurationClass, Kind
from models.rules.contracts import nearest_contract
from models.rules.indices import LASTING, Tally
from models.rules.law import Law
from models.rules.limits import yearly_use
from models.rules.records import Scope
from models.rules.terms import CLASSES
from models.store import point_groups, points
from models.store.database import Connection
from presentation import labels
from resources.i18n import _
from services.register.register import When
from services.settlement import scan

NEAR_PERCENT = 80
Key = TypeVar("Key", bound=Hashable)


class Cell(NamedTuple):
    """What interruptions are counted by."""

    kind: Kind
    duration_class: DurationClass
    month: int
    cause: str


class PointsTally(NamedTuple):
    """The lasting interruptions of each of some points."""

    length: int
    number: int
    point_ids: Collection[int]


class YearlyUse(NamedTuple):
    point_ids: Collection[int]
    planned: bool
    used: int
    allowed: int


@dataclass
class YearCount:
    cells: dict[Cell, Tally] = field(default_factory=dict)
    by_point: list[PointsTally] = field(default_factory=list)
    maybe_owed: set[int] = field(default_factory=set)
    near_limits: list[YearlyUse] = field(default_factory=list)
    """Those over a yearly limit too."""

    def tallies(self, key: Callable[[Cell], Key], lasting_only: bool) -> dict[Key, Tally]:
        sums: dict[Key, Tally] = defaultdict(Tally)
        for cell, tally in self.cells.items():
            if cell.duration_class in LASTING or not lasting_only:
                sums[key(cell)] = sums[key(cell)].plus(tally)
        return dict(sums)

    def by_class(self) -> dict[tuple[Kind, DurationClass], Tally]:
        return self.tallies(lambda cell: (cell.kind, cell.duration_class), lasting_only=False)


def points_in(connection: Connection, scope: Scope, year: int) -> list[int] | None:
    """As they lay at the year's end; None for the whole network."""
    if not any(scope):
        return None
    if not (found := points.in_scope(connection, scope, date(year, 12, 31))):
        raise Refusal(f"{labels.scope(scope)}: {_('No delivery point in the register lies on it.')}")
    return found


def _near_limits(group: scan.Group, day: date, law: Law) -> Iterator[YearlyUse]:
    contract = nearest_contract(group.contracts, day)
    for planned, used in yearly_use(group.history, day.year, law).items():
        allowed = law.terms_on(day).limit(contract, Basis.yearly(planned))
        if used * 100 > allowed * NEAR_PERCENT:
            yield YearlyUse(group.point_ids, planned, used, allowed)


def count_year(
    connection: Connection, selection: Selection, law: Law, when: When, *, totals_only: bool = False, progress: Progress
) -> YearCount:
    year = selection.year
    found = YearCount()
    # The year is cut where a month or the law changes, so one look-up gives both. Month 0 is one left out.
    cuts = sorted({*(day_start(date(year, month, 1)) for month in ALL_MONTHS), *law.changes})
    months = [0, *(day_of(at).month if day_of(at).month in selection.months else 0 for at in cuts)]
    bounds = [(), *(law.terms_at(at).system.class_bounds for at in cuts)]
    longest_short = CLASSES.index(DurationClass.SHORT)
    last_day = date(year, 12, 31)
    limits_day = min(when.today, last_day) if when.today.year >= year else last_day
    shortest_yearly = min(law.terms_on(limits_day).system.limits[Basis.yearly(planned)] for planned in (True, False))
    sums: dict[tuple[bool, int, int, str], list[int]] = defaultdict(lambda: [0, 0])
    chosen = points_in(connection, selection.scope, year)
    for group in scan.groups(connection, year, law, when.now, point_ids=chosen, progress=progress):
        size = len(group.point_ids)
        number = lasting = 0
        for start, end, planned, _marks, _outage, cause in group.interruptions:
            part = bisect_right(cuts, start)
            if month := months[part]:
                length = end - start
                rank = bisect_left(bounds[part], length)
                cell = sums[planned, rank, month, cause]
                cell[0] += size
                cell[1] += size * length
                if rank > longest_short:
                    number += 1
                    lasting += length
        if totals_only:
            continue
        if number:
            found.by_point.append(PointsTally(lasting, number, group.point_ids))
        if group.may_be_owed(law):
            found.maybe_owed.update(group.point_ids)
        if lasting * 100 > shortest_yearly * NEAR_PERCENT or group.contracts is not point_groups.ORDINARY:
            found.near_limits += _near_limits(group, limits_day, law)
    for (planned, rank, month, cause), cell in sums.items():
        found.cells[Cell(Kind.of(planned), CLASSES[rank], month, cause)] = Tally(*cell)
    return found
