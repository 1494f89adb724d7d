"""Readings that carry one clock stamp each: their length comes from the data, and row order settles autumn."""

import operator
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise
from math import gcd
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from more_itertools import map_reduce

from importers.cells.cell import Cell, Unreadable, unwrapped
from importers.cells.times import Written, possible
from importers.containers.sheet import USUAL_EPOCH, Sheet
from importers.meters.collector import TOO_MUCH_ENERGY, Collector
from models import reading_blocks as blocks
from models.rules.calendar import DAY, HOUR, MINUTE, candidates, day_end, day_start
from resources.i18n import _

_EPOCH = datetime(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)
NO_OFFSET = 9999
_SHORTEST_RUN = 3

Period = tuple[int, int | None, int]
"""A row's index, its start (None for a time that did not exist) and its length. A plain tuple, for speed."""


class Stamp(NamedTuple):
    clock: int
    """Milliseconds on the wall clock."""
    offset: int
    """Minutes, or NO_OFFSET."""


def stamp_of(moment: Written) -> Stamp:
    clock = (moment.naive() - _EPOCH) // _MILLISECOND
    return Stamp(clock, NO_OFFSET if moment.offset is None else moment.offset)


def _irregular() -> Unreadable:
    return Unreadable(
        _("The stamps are irregular, so the readings' length cannot be told. Give each a start and an end.")
    )


def _naive(clock: int) -> datetime:
    return _EPOCH + timedelta(milliseconds=clock)


@lru_cache(maxsize=100_000)
def instants(clock: int, offset: int = NO_OFFSET) -> tuple[int, ...]:
    if offset == NO_OFFSET:
        return tuple(candidates(_naive(clock)))
    return tuple(possible(Written(_naive(clock).date(), timedelta(milliseconds=clock % DAY), offset)))


class Series:
    """One point's stamped values, in the order of the file."""

    def __init__(self) -> None:
        self.clocks = array("q")
        self.offsets = array("h")
        self.slots = array("q")
        self.origins = array("q")
        self.parts: list[Collector | None] = []
        """Where each row goes, if its zone is gathered apart."""
        self.doubled: set[int] = set()
        """Rows that hold both of autumn's repeated periods."""
        self.bare_dates: list[int] = []
        """Rows with no time of day."""

    def add(self, stamp: Stamp, packed: int, origin: int, part: Collector | None = None) -> None:
        self.parts.append(part)
        self.clocks.append(stamp.clock)
        self.offsets.append(stamp.offset)
        self.slots.append(packed)
        self.origins.append(origin)

    def round_last_minutes(self) -> bool:
        """Stamps that are all like 04:59 or 04:14:59 name a period's last minute: they become its end."""
        if are_last := all(clock // MINUTE % 5 == 4 for clock in self.clocks):
            self.clocks = array("q", (clock - clock % MINUTE + MINUTE for clock in self.clocks))
        return are_last

    def amounts(self) -> list[int]:
        """Of the first zone, in time order."""
        slots = (self.slots[index] for index in self.in_time_order() if self.parts[index] is self.parts[0])
        return [blocks.micro_kwh(packed) for packed in slots if packed >= 0]

    def by_part(self) -> dict[Collector | None, list[int]]:
        return map_reduce(self.in_time_order(), self.parts.__getitem__)

    def in_time_order(self) -> range:
        """The rows' indices, backwards if the stamps mostly fall."""
        rises = sum(map(operator.lt, self.clocks, self.clocks[1:]))
        falls = sum(map(operator.gt, self.clocks, self.clocks[1:]))
        return range(len(self.clocks)) if rises >= falls else range(len(self.clocks) - 1, -1, -1)


def check_not_states(amounts: list[int], fewest_rises: int, *, may_start_at_zero: bool = False) -> None:
    """A meter's running total never falls, which use does not keep up for long, and is far above its rises.

    One that starts at zero, as use since the start of a year does, soon grows manifold.
    """
    steps = Counter((later > earlier) - (later < earlier) for earlier, later in pairwise(amounts))
    only_rise = steps[1] >= fewest_rises and steps[-1] <= steps[1] // 50  # A changed meter falls once.
    has_grown = may_start_at_zero and only_rise and amounts[-1] > 3 * amounts[0]
    if only_rise and (has_grown or steps[1] >= 100 or amounts[0] * steps[1] > 20 * (amounts[-1] - amounts[0])):
        raise Unreadable(_("The values only rise, as a meter's running total does. Say what they are."), "values")


def _runs(clocks: list[int], ends: bool) -> dict[int, int]:
    """The step of each stamp that stands in an even run. A few missing rows do not make a run of a longer step."""
    runs = [(step, list(pairs)) for step, pairs in groupby(pairwise(clocks), lambda pair: pair[1] - pair[0])]
    runs = [(step, pairs) for step, pairs in runs if len(pairs) >= _SHORTEST_RUN and HOUR % step == 0]
    finest = min((step for step, _pairs in runs), default=0)
    runs = [(step, pairs) for step, pairs in runs if step == finest or len(pairs) >= 2 * _SHORTEST_RUN]
    edges = {pairs[0][0] if ends else pairs[-1][1]: step for step, pairs in runs}
    return edges | {pair[ends]: step for step, pairs in runs for pair in pairs}


def _steps(days: Mapping[int, set[int]], runs: Mapping[int, int]) -> dict[int, int]:
    """Each day's resolution, an hour at most. A day of one stamp takes that of the nearest fuller day."""
    steps = {}
    for day, clocks in days.items():
        steps[day] = min((runs[clock] for clock in clocks if clock in runs), default=gcd(HOUR, *clocks))
        is_shown = any(clock in runs or clock + steps[day] in clocks for clock in clocks)
        if steps[day] < (MINUTE if is_shown else 15 * MINUTE if len(clocks) > 1 else 5 * MINUTE):
            raise _irregular()
    full = [day for day, clocks in days.items() if len(clocks) > 1]
    for day, clocks in days.items():
        if len(clocks) == 1 and full and runs.keys().isdisjoint(clocks):
            steps[day] = gcd(steps[day], steps[min(full, key=lambda other: abs(other - day))])
    return steps


def _lengths(clocks: list[int], ends: bool) -> dict[int, int]:
    """Of each stamp's reading. A meter closes a period early when supply fails, off its grid.

    The length of such a record is 0, for unknown, unless its neighbour lies within one step.
    """
    days: dict[int, set[int]] = defaultdict(set)
    for clock in clocks:
        days[(clock - ends) // DAY].add(clock)
    runs = _runs(clocks, ends)
    steps = _steps(days, runs)
    lengths = {}
    for index, clock in enumerate(clocks):
        step = runs.get(clock) or steps[(clock - ends) // DAY]
        beside = index - 1 if ends else index + 1
        distance = abs(clock - clocks[beside]) if 0 <= beside < len(clocks) else DAY
        lengths[clock] = min(distance, step) if distance <= step or clock in runs or clock % step == 0 else 0
    return lengths


def _possible_starts(clock: int, offset: int, step: int, ends: bool) -> list[int]:
    if not ends:
        return list(instants(clock, offset))
    # Some meters write an end as the start plus the step on the wall clock, others as the true end.
    by_wall = instants(clock - step) if offset == NO_OFFSET else ()
    return sorted({*by_wall, *(at - step for at in instants(clock, offset))})


def _on_clock_change(series: Series, rows: list[int], lengths: Mapping[int, int], ends: bool) -> Iterator[Period]:
    """Of two rows with one stamp, the first is of summer time."""
    stamps = [(series.clocks[index], series.offsets[index]) for index in rows]
    possible = {stamp: _possible_starts(*stamp, lengths[stamp[0]], ends) for stamp in stamps}
    has_row_for_each_zone = any(count > len(possible[stamp]) for stamp, count in Counter(stamps).items())
    taken = set()
    for index, stamp in zip(rows, stamps, strict=True):
        options, step = possible[stamp], lengths[stamp[0]]
        if index in series.doubled and len(options) == 2:
            yield from ((index, start, step) for start in options)
            continue
        part = series.parts[index] if has_row_for_each_zone else None
        start = next((at for at in options if (at, part) not in taken), options[-1] if options else None)
        taken.add((start, part))
        yield index, start, step


def _fine_periods(series: Series, lengths: Mapping[int, int], ends: bool, by_row_order: bool) -> Iterator[Period]:
    # An end at midnight belongs to the day before.
    days = map_reduce(series.in_time_order(), lambda index: (series.clocks[index] - ends) // DAY)
    for day, rows in days.items():
        today = _naive(day * DAY).date()
        first = day_start(today)
        length = day_end(today) - first
        step = lengths[series.clocks[rows[0]]]
        if by_row_order and length != DAY and len(rows) * step == length:
            yield from ((index, first + position * step, step) for position, index in enumerate(rows))
        elif length != DAY:
            yield from _on_clock_change(series, rows, lengths, ends)
        else:
            for index in rows:
                clock, offset = series.clocks[index], series.offsets[index]
                at = first + clock - day * DAY if offset == NO_OFFSET else instants(clock, offset)[0]
                yield index, at - lengths[clock] * ends, lengths[clock]


@lru_cache(maxsize=4096)
def _months_later(clock: int, months: int) -> int:
    """The instant at which the day that many months away begins."""
    return day_start(_naive(clock).date() + relativedelta(months=months))


def _coarse_periods(series: Series, ends: bool, gap: int) -> Iterator[Period]:
    monthly = gap >= 28 * DAY and all(clock % DAY == 0 and _naive(clock).day == 1 for clock in series.clocks)
    if not monthly and (gap == 0 or any((clock - series.clocks[0]) % gap for clock in series.clocks)):
        raise _irregular()
    sign = -1 if ends else 1
    for index, clock in enumerate(series.clocks):
        offset = series.offsets[index]
        here = instants(clock, offset)
        there = (_months_later(clock, sign),) if monthly else instants(clock + sign * gap, offset)
        if here and there:
            yield index, min(here[0], there[0]), abs(here[0] - there[0])
        else:
            yield index, None, 0


def periods(series: Series, *, ends: bool, known_layout: bool, by_row_order: bool = False) -> Iterator[Period]:
    """With `ends`, each stamp is the end of its reading."""
    distinct = sorted(set(series.clocks))
    gap = min((later - earlier for earlier, later in pairwise(distinct)), default=0)
    if 0 < gap <= HOUR or (known_layout and (len(distinct) == 1 or any(clock % DAY for clock in distinct))):
        return _fine_periods(series, _lengths(distinct, ends), ends, by_row_order)
    return _coarse_periods(series, ends, gap)


def energy_of_power(power: int, step: int) -> int:
    """Millionths of a kWh from a mean of millionths of a kW, rounded half up."""
    return (2 * power * step + HOUR) // (2 * HOUR)


def collect(ppe: str, series: Series, placed: Iterator[Period], collector: Collector, *, power: bool = False) -> None:
    """With `power`, the values are mean kW."""
    halved: set[int] = set()
    for index, start, step in placed:
        packed, origin = series.slots[index], series.origins[index]
        amount = blocks.micro_kwh(packed)
        if start is None:
            if amount > 0:
                message = _("There was no such time: that night the clocks went from 02:00 to 03:00.")
                collector.refuse(origin, message, value=str(_naive(series.clocks[index])))
            continue
        if not step:
            message = _("This record is off the meter's grid and its length is unknown, so it was taken as a gap.")
            collector.note(origin, message, value=str(_naive(series.clocks[index])))
            continue
        if packed >= 0 and index in series.doubled and len(instants(series.clocks[index] - step)) == 2:
            first_half = amount // 2
            packed = blocks.slot(amount - first_half if index in halved else first_half, blocks.is_estimated(packed))
            halved.add(index)
        elif packed >= 0 and power:
            if amount * step >= HOUR * TOO_MUCH_ENERGY:
                raise Unreadable(_("This number is too large."))
            packed = blocks.slot(energy_of_power(amount, step), blocks.is_estimated(packed))
        (series.parts[index] or collector).put(ppe, start, step, packed, origin)
    collector.flush(only_if_full=True)


def collect_rises(ppe: str, series: Series, rows: list[int], collector: Collector) -> None:
    """The values are a running meter total: a reading is the rise from one stamp to the next."""
    stamped = []
    taken = set()
    for index in rows:
        options = instants(series.clocks[index], series.offsets[index])
        if series.slots[index] >= 0 and not options:
            message = _("There was no such time: that night the clocks went from 02:00 to 03:00.")
            collector.refuse(series.origins[index], message)
        elif options:
            at = next((option for option in options if option not in taken), options[-1])
            taken.add(at)
            if series.slots[index] >= 0:
                stamped.append((at, index))
    for (start, earlier), (end, later) in pairwise(sorted(stamped)):
        rise = blocks.micro_kwh(series.slots[later]) - blocks.micro_kwh(series.slots[earlier])
        if rise < 0 or (rise and start == end):
            message = _(
                "The meter total falls, or differs at one time. If the meter was changed, import each meter's "
                "rows apart."
            )
            collector.refuse(series.origins[later], message)
        elif start < end:
            estimated = blocks.is_estimated(series.slots[earlier]) or blocks.is_estimated(series.slots[later])
            collector.put(ppe, start, end - start, blocks.slot(rise, estimated), series.origins[later])


_SLASHED = re.compile(r"\W*(\d\d?)/(\d\d?)/\d{4}")


def in_usual_epoch(cell: Cell, sheet: Sheet) -> Cell:
    """A bare serial counts from its workbook's own first day."""
    if isinstance(cell, Decimal) and 10_000 < cell < 100_000:
        return cell + (sheet.epoch - USUAL_EPOCH).days
    return unwrapped(cell)


def check_day_first(cells: Collection[Cell], *, known_layout: bool = False) -> None:
    """Hours of 6/1, 6/2 and 6/3 are of three days in June, not of one day in each of three months.

    No known layout writes slashes, and it is the American spreadsheet that drops the zeros of 06/01.
    """
    matches = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    days = {(int(match[1]), int(match[2])) for match in matches}
    next_month = any((day, month + 1) in days for day, month in days)
    next_day = any((day + 1, month) in days for day, month in days)
    unpadded = known_layout and any(match[1] != match[2] and len(match[1] + match[2]) < 4 for match in matches)
    if (next_month or unpadded) and not next_day and all(day <= 12 for day, _month in days):
        raise Unreadable(_("This looks like an American date, with the month first. Write it as 2025-06-10."))


def restore_midnights(series: Series) -> None:
    """A stamp that ends a reading at 00:00, right after the last hour of that same date, was 24:00."""
    clocks = series.clocks
    for rows in series.by_part().values():
        for position, (earlier, index) in enumerate(pairwise(rows), 2):
            if clocks[index] % DAY == 0 and DAY - HOUR <= clocks[earlier] - clocks[index] < DAY:
                starts_again = position < len(rows) and 0 < clocks[rows[position]] - clocks[index] < DAY
                clocks[index] += 0 if starts_again else DAY
