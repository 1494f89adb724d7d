"""Facts as columns of integers, for one point or a million, and the few operations that the rules need on them.

Instants are milliseconds and days are ordinals. Nothing here passes through float, and no key is packed from a time.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

from models.rules.calendar import DAY, FOREVER, day_start
from models.rules.law import Law, Terms
from models.rules.records import Stage


class _NumpyOnUse:
    """numpy takes a tenth of a second to load, and the window appears before anything is counted.

    The standard library's `LazyLoader` is not safe between threads in Python 3.11.
    """

    def __getattr__(self, name: str) -> Any:
        import numpy

        return vars(self).setdefault(name, getattr(numpy, name))


if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    np = numpy
    Ints = NDArray[numpy.signedinteger[Any]]  # Of 64 bits, but for some codes, days and rows of interruptions.
    Mask = NDArray[numpy.bool_]
    Array = NDArray[Any]
else:
    np = _NumpyOnUse()
    Ints = Mask = Array = Any

T = TypeVar("T")

ABSENT = -FOREVER - 1
"""Stands for None, and is below any instant."""
FIRST_DAY, LAST_DAY = date.min.toordinal(), date.max.toordinal()
"""The ends of a span of days that has none."""
POINTS_AT_ONCE = 8192
"""Their columns stay in the processor's cache, and their memory is used again."""
_EPOCH_DAY = date(1970, 1, 1).toordinal()


def ints(values: Any) -> Ints:
    return np.asarray(values, np.int64)


def run_starts(*keys: Array) -> Mask:
    """The rows at which any of the keys differs from the row before."""
    starts = np.zeros(len(keys[0]), bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def distinct(values: Ints) -> Ints:
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def numbered(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values, none negative, and each row's position among them. Small ones need no sorting."""
    if values.max(initial=0) > 4 * len(values):
        return np.unique(values, return_inverse=True)
    occurs = np.bincount(values) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[values]


def sum_before(values: Ints, starts: Mask) -> Ints:
    """For each row, the sum of the earlier rows of its run."""
    before = np.cumsum(values) - values
    return ints(before - before[starts][np.cumsum(starts) - 1])


def highest_before(values: Ints, starts: Mask) -> Ints:
    """For each row, the highest value in the earlier rows of its run; ABSENT for the first."""
    levels, ranks = np.unique(values, return_inverse=True)
    floor = np.cumsum(starts) * len(levels)
    highest = levels[np.maximum.accumulate(floor + ranks) - floor]
    return np.where(starts, ABSENT, np.roll(highest, 1))


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every number from each row's `first` up to its `stop`: the rows, repeated, and the numbers."""
    sizes = stop - first
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return rows, np.arange(len(rows)) + (stop - np.cumsum(sizes))[rows]


def matches(keys: Ints, ordered: Ints) -> tuple[Ints, Ints]:
    """Every pair of a row of `keys` and a row of `ordered` that hold the same value."""
    return ranges(np.searchsorted(ordered, keys), np.searchsorted(ordered, keys, "right"))


def sums_by(keys: Ints, values: Ints, size: int = 0) -> Ints:
    """Indexed by key. numpy's weighted `bincount` would give floats."""
    sums = np.zeros(max(size, keys.max(initial=-1) + 1), np.int64)
    np.add.at(sums, keys, values)
    return sums


def by_point(point: Ints, records: list[T]) -> dict[int, list[T]]:
    """A record for each row, where the rows of a point stand together."""
    firsts = np.flatnonzero(run_starts(point))
    bounds = pairwise([*firsts.tolist(), len(records)])
    return {key: records[first:stop] for key, (first, stop) in zip(point[firsts].tolist(), bounds, strict=True)}


def mapped(values: Ints, function: Callable[[int], int]) -> Ints:
    """Calls the function once for each value that occurs. The values lie close together, as days and years do."""
    if not len(values):
        return values
    offsets = values - (lowest := int(values.min()))
    table = np.bincount(offsets)
    occurring = np.flatnonzero(table)
    table[occurring] = list(map(function, (lowest + occurring).tolist()))
    return table[offsets]


@cache
def _day_start(day: int) -> int:
    return day_start(date.fromordinal(day))


def day_starts(days: Ints) -> Ints:
    return mapped(days, _day_start)


def days_of(instants: Ints) -> Ints:
    """Warsaw is ahead of UTC, so its day is UTC's or the next."""
    utc_days = instants // DAY + _EPOCH_DAY
    return utc_days + (instants >= day_starts(utc_days + 1))


def years_of(days: Ints) -> Ints:
    return mapped(days, lambda day: date.fromordinal(day).year)


def terms_at(instants: Ints, law: Law) -> Ints:
    """Positions in `law.all_terms`."""
    return np.searchsorted(ints(law.changes), instants, "right")


def by_terms(law: Law, figure: Callable[[Terms], object]) -> Array:
    """A legal figure or a setting, to be indexed by `terms_at`."""
    return np.array([figure(terms) for terms in law.all_terms])


@dataclass(frozen=True, eq=False)
class Columns:
    """Equally long arrays. Indexing by a mask or by rows gives those rows of all of them."""

    def _arrays(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __len__(self) -> int:
        return len(next(iter(self._arrays().values())))

    def __getitem__(self, rows: Array) -> Self:
        if rows.dtype == bool:
            return self if rows.all() else self[np.flatnonzero(rows)]
        return replace(self, **{name: array.take(rows, axis=0) for name, array in self._arrays().items()})

    def __add__(self, other: Self) -> Self:
        return self.joined([self, other])

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__dataclass_fields__))


@dataclass(frozen=True, eq=False)
class Stages(Columns):
    """Those that count. One with no end lasts FOREVER."""

    id: Ints
    outage_id: Ints
    start: Ints
    end: Ints
    planned: Mask
    cause: Ints
    """A position in `Log.causes`."""
    public_notice: Ints
    individual_notice: Ints
    announced_start: Ints
    announced_end: Ints

    @cached_property
    def by_start(self) -> tuple[Ints, Ints]:
        """The rows in the order of their starts, and each row's place in that order."""
        rows = np.argsort(self.start)
        places = np.empty_like(rows)
        places[rows] = np.arange(len(rows))
        return rows, places

    @classmethod
    def of(cls, stages: Sequence[Stage]) -> "Stages":
        """Without their causes."""

        def column(name: str, absent: int = ABSENT) -> Ints:
            values = (getattr(stage, name) for stage in stages)
            numbers = (value.toordinal() if isinstance(value, date) else value for value in values)
            return ints([absent if number is None else number for number in numbers])

        plain = {name: column(name) for name in cls.__dataclass_fields__ if name not in ("end", "planned", "cause")}
        no_causes = np.zeros(len(stages), np.int64)
        return cls(end=column("end", FOREVER), planned=column("planned") == 1, cause=no_causes, **plain)


@dataclass(frozen=True, eq=False)
class Links(Columns):
    """Which points each stage switched off."""

    point: Ints
    stage: Ints
    """A row of `Stages`."""


@dataclass(frozen=True, eq=False)
class Dated(Columns):
    """What holds at a point over some days, inclusive. Rows are by point and first day, and never overlap."""

    point: Ints
    first_day: Ints
    last_day: Ints

    @cached_property
    def _first_rows(self) -> Ints:
        """Indexed by point, with one more at the end."""
        return np.concatenate([[0], np.cumsum(np.bincount(self.point))])

    def nearest(self, points: Ints, days: Ints) -> Ints:
        """The row of that day, else the point's last one before it, else its first. Each point must have a row."""
        rows = self._first_rows[points]
        has_several = np.flatnonzero(np.diff(self._first_rows)[points] > 1)
        wanted = points[has_several] * (LAST_DAY + 1) + days[has_several]
        last_begun = np.searchsorted(self.point * (LAST_DAY + 1) + self.first_day, wanted, "right") - 1
        rows[has_several] = np.maximum(rows[has_several], last_begun)
        return rows

    def runs_on(self, rows: Ints, days: Ints) -> Mask:
        return (self.first_day[rows] <= days) & (days <= self.last_day[rows])


@dataclass(frozen=True, eq=False)
class Contracts(Dated):
    id: Ints
    low: Mask
    end_customer: Mask
    group: Ints
    """A position in `Log.connection_groups`."""
    annual_use: Ints
    """In millionths of a kWh."""
    single_limits: Ints
    yearly_limits: Ints
    """These two hold the contract's own limits for unplanned and for planned interruptions, side by side."""


@dataclass(frozen=True, eq=False)
class Feeds(Dated):
    """When points were in feed groups."""

    group: Ints


class Log(NamedTuple):
    """All that interruptions are derived from. With a point come the other feeds of its object."""

    stages: Stages
    links: Links
    contracts: Contracts
    feeds: Feeds
    connection_groups: Sequence[str]
    causes: Sequence[str] = ("",)
    """In alphabetical order."""

    def in_parts(self) -> Iterator["Log"]:
        """At least one. A point lies in one part, and all points of feed groups lie in the last."""
        point = self.links.point
        part = (point // POINTS_AT_ONCE).astype(np.uint16)
        part[np.isin(point, self.feeds.point)] = part.max(initial=0) + 1
        order, sizes = np.argsort(part, kind="stable"), np.bincount(part)
        for rows in np.split(order, np.cumsum(sizes[sizes > 0])[:-1]):
            yield self._replace(links=self.links[rows])
