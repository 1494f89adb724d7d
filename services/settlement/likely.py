"""The points that may be owed something, so that the exact rules need run only on them."""

from collections.abc import Collection
from datetime import date

from models.errors import Progress
from models.results.kept import Owed
from models.rules.calendar import day_of, year_start
from models.rules.law import Law
from models.store import candidates, changes, outages
from models.store.changes import View
from models.store.database import Connection
from models.store.shelves import Shelf
from services.register.keeping import Keeper, Recipe
from services.register.register import When
from services.settlement import scan

_EARLIEST, _LATEST = date(1900, 1, 1), date(2200, 12, 31)


def years(connection: Connection, today: date) -> range:
    """The years in which anything can have begun."""
    first = outages.first_start(connection)
    return range(min(today.year, today.year if first is None else day_of(first).year), today.year + 1)


def with_facts(connection: Connection, year: int | None, law: Law, among: Collection[int] | None = None) -> set[int]:
    """Those that may be owed for something other than an outage, or have been granted something."""
    span = (_EARLIEST, _LATEST) if year is None else (date(year, 1, 1), date(year, 12, 31))
    return candidates.with_facts(connection, *span, law, among)


def _for_outages(
    connection: Connection, year: int, law: Law, now: int, progress: Progress, point_ids: Collection[int] | None = None
) -> Owed:
    found: set[int] = set()
    until = year_start(year + 1)
    for group in scan.groups(connection, year, law, now, point_ids=point_ids, only_likely=True, progress=progress):
        until = max(until, group.reach(year))
        if group.may_be_owed(year, law):
            found.update(group.point_ids)
    return Owed(frozenset(found), until)


def scanned(connection: Connection, year: int | None, law: Law, when: When, progress: Progress) -> set[int]:
    """From the facts alone. `year` None is every year."""
    wanted = years(connection, when.today) if year is None else (year,)
    owed = (_for_outages(connection, each, law, when.now, progress).point_ids for each in wanted)
    return with_facts(connection, year, law).union(*owed)


class OwedForOutages(Recipe[Owed]):
    PREFIX = "owed-"

    def __init__(self, year: int) -> None:
        self.name = f"{self.PREFIX}{year}"
        self._year = year

    def stamp(self, keeper: Keeper) -> str:
        return keeper.terms_stamp

    def build(self, keeper: Keeper, shelf: Shelf) -> Owed:
        return _for_outages(keeper.connection, self._year, keeper.law, keeper.when.now, keeper.progress)

    def changed(self, keeper: Keeper, earlier: View, value: Owed) -> set[int]:
        return changes.of_supply(keeper.connection, earlier, keeper.view, value.until)

    def renew(self, keeper: Keeper, shelf: Shelf, value: Owed, point_ids: set[int]) -> Owed:
        new = _for_outages(keeper.connection, self._year, keeper.law, keeper.when.now, keeper.progress, point_ids)
        return Owed(value.point_ids - point_ids | new.point_ids, max(value.until, new.until))

    def essence(self, shelf: Shelf, value: Owed) -> object:
        return value.point_ids


def kept(keeper: Keeper, year: int | None, among: set[int] | None = None) -> set[int]:
    """Equal to `scanned`, or its part `among` some points."""
    wanted = years(keeper.connection, keeper.when.today) if year is None else (year,)
    owed = (keeper.result(OwedForOutages(each)).point_ids for each in wanted)
    found = with_facts(keeper.connection, year, keeper.law, among).union(*owed)
    return found if among is None else found & among
