"""A year's interruptions at many points, read and derived as columns, and the few points that may be owed something."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.points import PointInterruption
from models.rules import limits
from models.rules.calendar import FOREVER, day_of, day_start, year_start
from models.rules.codes import DurationClass, Kind
from models.rules.columns import Columns, Ints, Log, ints, np, sums_by, terms_at
from models.rules.indices import LASTING, Tally
from models.rules.interruptions import IN_YEARLY_SUM, UNANNOUNCED, Interruptions, derive, stage_spans
from models.rules.law import CLASSES, Law
from models.store import changes, outages, points, supply
from models.store.database import Connection
from services import forms
from services.register import legal_figures
from services.register.cache import Cache, When
from services.register.register import Register

_EARLIEST, _LATEST = date(1900, 1, 1), date(2200, 12, 31)
_CELLS = 366, 2, len(CLASSES)
"""By day of the year, kind and class."""


NEAR_PERCENT = 80


class YearlyUse(NamedTuple):
    point_id: int
    planned: bool
    used: int
    allowed: int


class YearTally(NamedTuple):
    """What is needed of a year that is only compared with another, or searched for who is owed."""

    by_class: Mapping[tuple[int, Kind, DurationClass], Tally]
    """By month too."""
    by_day: Mapping[date, Tally]
    """What a day's SAIDI counts: lasting unplanned interruptions. In time order."""
    owed: frozenset[int]
    until: int


def tallies(keys: Ints, lengths: Ints) -> dict[int, Tally]:
    """In the order of the keys, which are small."""
    numbers = np.bincount(keys)
    used = np.flatnonzero(numbers)
    return dict(
        zip(used.tolist(), map(Tally, numbers[used].tolist(), sums_by(keys, lengths)[used].tolist()), strict=True)
    )


class Part(NamedTuple):
    """What some points had in a period."""

    log: Log
    reaching_in: Interruptions
    """With those that began before it and ran into it."""
    begun: Interruptions
    """An interruption belongs to the year in which it began."""
    owed: set[int]
    """The points with an excess in one of those, or with unannounced work."""


@dataclass(frozen=True, eq=False)
class _Counted(Columns):
    """As little of each interruption as a tally needs."""

    point: Ints
    cell: Ints
    """A position in `_CELLS`."""
    length: Ints

    @classmethod
    def of(cls, cuts: Interruptions, year: int) -> "_Counted":
        place = cuts.day - date(year, 1, 1).toordinal(), cuts.planned, cuts.duration_class
        return cls(cuts.point.astype(np.int32), np.ravel_multi_index(place, _CELLS).astype(np.int16), cuts.length)


class ThisYear(NamedTuple):
    """It changes all day, so it is held by point."""

    counted: _Counted
    tally: YearTally
    near_limits: Sequence[YearlyUse]

    @property
    def until(self) -> int:
        return self.tally.until


def _near_limits(part: Part, law: Law, today: date) -> list[YearlyUse]:
    """In this year, by today's contracts and terms."""
    cuts = part.reaching_in
    time = limits.time_in_year(cuts.start, cuts.end, year_start(today.year), year_start(today.year + 1))
    sums = sums_by(cuts.point * 2 + cuts.planned, time * cuts.marked(IN_YEARLY_SUM))
    keys = np.flatnonzero(sums)
    point, planned, used = keys // 2, keys % 2 == 1, sums[keys]
    contract = part.log.contracts.nearest(point, np.full_like(point, today.toordinal()))
    terms = terms_at(np.full_like(point, day_start(today)), law)
    allowed = limits.allowed(part.log, law, contract, terms, planned, yearly=True)
    is_near = used * 100 > allowed * NEAR_PERCENT
    return list(map(YearlyUse, *(column[is_near].tolist() for column in (point, planned, used, allowed))))


def tally_of(parts: Iterable[Part], year: int) -> YearTally:
    return _tally(map(partial(_share, year), parts), year)


_Share = tuple[_Counted, Iterable[int], int]
"""Some points' interruptions, those of them that are owed, and the latest end."""


def _share(year: int, part: Part) -> _Share:
    return _Counted.of(part.begun, year), part.owed, int(part.reaching_in.end.max(initial=-FOREVER))


def _tally(shares: Iterable[_Share], year: int) -> YearTally:
    first_day = date(year, 1, 1).toordinal()
    numbers, lengths = np.zeros(_CELLS, np.int64), np.zeros(_CELLS, np.int64)
    owed: set[int] = set()
    until = year_start(year + 1)
    for counted, owed_ids, end in shares:
        np.add.at(numbers.ravel(), counted.cell, 1)
        np.add.at(lengths.ravel(), counted.cell, counted.length)
        owed.update(owed_ids)
        until = max(until, end)

    by_class: dict[tuple[int, Kind, DurationClass], Tally] = defaultdict(Tally)
    by_day: dict[date, Tally] = defaultdict(Tally)
    cells = zip(
        np.argwhere(numbers).tolist(), numbers[numbers > 0].tolist(), lengths[numbers > 0].tolist(), strict=True
    )
    for (offset, planned, position), *sums in cells:
        day = date.fromordinal(first_day + offset)
        key = day.month, Kind.of(bool(planned)), CLASSES[position]
        by_class[key] = by_class[key].plus(Tally(*sums))
        if not planned and CLASSES[position] in LASTING:
            by_day[day] = by_day[day].plus(Tally(*sums))
    return YearTally(dict(by_class), dict(by_day), frozenset(owed), until)


@dataclass
class Years:
    """Of all points, or of some. Without a `cache` everything comes from the facts."""

    connection: Connection
    law: Law
    when: When
    progress: Progress
    point_ids: Collection[int] | None = None
    cache: Cache | None = None

    @cached_property
    def reader(self) -> supply.Reader:
        return supply.Reader(self.connection, self.point_ids)

    def parts(self, year: int | None, *, with_causes: bool = False) -> Iterator[Part]:
        """At least one. `year` None is all time."""
        reader, law, now = self.reader, self.law, self.when.now
        start, end = (-FOREVER, FOREVER) if year is None else (year_start(year), year_start(year + 1))
        whole = reader.all_years() if year is None else reader.around((start, end), now, with_causes=with_causes)
        for log in whole.in_parts():
            self.progress(0, 0)
            spans = stage_spans(log, law, now)
            unannounced = spans.point[spans.marked(UNANNOUNCED) & (spans.start >= start) & (spans.start < end)]
            cuts = derive(spans, log, law)
            cuts = cuts[(cuts.end > start) & (cuts.start < end) & reader.is_chosen(cuts.point)]
            over, has_begun_in_it = limits.excesses(cuts, log, law), cuts.start >= start
            owed = np.concatenate([over.point[has_begun_in_it[over.interruption]], unannounced])
            yield Part(log, cuts, cuts[has_begun_in_it], set(owed[reader.is_chosen(owed)].tolist()))

    def interruptions(self, year: int) -> tuple[Interruptions, Log]:
        """Those that began in it, with their causes. A point's stand together."""
        parts = list(self.parts(year, with_causes=True))
        return Interruptions.joined([part.begun for part in parts]), parts[0].log

    def tally(self, year: int) -> YearTally:
        def count() -> YearTally:
            return tally_of(self.parts(year), year)

        if self.cache is None or self.point_ids is not None:
            return count()
        if year == self.when.today.year:
            return self.this_year().tally
        return self.cache.of_year(("tally", year), self.connection, self.when, count, self.progress)

    def this_year(self) -> ThisYear:
        """With a cache, only the points that have changed are read again."""
        today = self.when.today

        def count(years: Years, shares: list[_Share], near: list[YearlyUse]) -> ThisYear:
            for part in years.parts(today.year):
                shares.append(_share(today.year, part))
                near += _near_limits(part, self.law, today)
            return ThisYear(_Counted.joined([share[0] for share in shares]), _tally(shares, today.year), near)

        def renew(held: ThisYear, changed: frozenset[int]) -> ThisYear:
            unchanged = held.counted[~np.isin(held.counted.point, ints(list(changed)), kind="table")]
            near = [use for use in held.near_limits if use.point_id not in changed]
            return count(replace(self, point_ids=changed), [(unchanged, held.tally.owed - changed, held.until)], near)

        if self.cache is None or self.point_ids is not None:
            return count(self, [], [])
        return self.cache.of_year(
            "this year", self.connection, self.when, lambda: count(self, [], []), self.progress, renew
        )

    def with_facts(self, year: int | None) -> set[int]:
        """The points that may be owed for something other than an outage, or have been granted something."""
        span = (_EARLIEST, _LATEST) if year is None else (date(year, 1, 1), date(year, 12, 31))
        return changes.points_with_facts(self.connection, *span, self.law, self.point_ids)

    def maybe_owed(self, year: int | None) -> set[int]:
        """May give extra points; never misses one. `year` None is every year."""
        if year is None and self.point_ids is None:
            years = with_outages(self.connection, self.when.today)
            return self.with_facts(None).union(*(self.tally(year).owed for year in years))
        return self.with_facts(year).union(*(part.owed for part in self.parts(year)))


def log_begins(connection: Connection) -> date | None:
    first = outages.first_start(connection)
    return None if first is None else day_of(first)


def with_outages(connection: Connection, today: date) -> range:
    """The years in which anything can have begun."""
    return range(min(today, log_begins(connection) or today).year, today.year + 1)


def interruptions_of_year(
    register: Register, year: int, ppe: str | None = None, as_of: date | None = None, progress: Progress = no_progress
) -> list[PointInterruption]:
    """By PPE, in time order."""
    with register.read() as connection:
        chosen = None if ppe is None else [forms.point_id(connection, ppe)]
        codes = points.codes(connection, chosen)
        years = Years(connection, legal_figures.law_in_use(connection), register.when(as_of), progress, chosen)
        cuts, log = years.interruptions(year)
    rows = zip(cuts.point.tolist(), cuts.records(log), cuts.duration_class.tolist(), strict=True)
    listed = [PointInterruption(codes[point_id], cut, CLASSES[position]) for point_id, cut, position in rows]
    return sorted(listed, key=lambda row: row.ppe)
