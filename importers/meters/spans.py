"""Readings whose rows have a start and an end."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from operator import itemgetter

from importers.cells import times
from importers.cells.cell import Cell, Unreadable
from importers.meters import columns, series
from importers.meters.any_table import Amount, AnyTable, Entry
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, millionths
from importers.tables.table import Row, Table
from models import reading_blocks as blocks
from models.rules.calendar import HOUR, ONE_DAY
from resources.i18n import _

_AUTUMN = timedelta(hours=2)
_QUARTER = timedelta(minutes=15)
_MINUTE = timedelta(minutes=1)
_SAMPLED_ROWS = 200
_MOST_REMEMBERED = 300_000
_QUICK_FIELDS = {"ppe", "start", "end", columns.ENERGY, "estimated", *columns.LABELS}


def _whole_days(table: Table, start: times.Written, end: times.Written) -> tuple[times.Written, times.Written]:
    """Where only dates are given, is the last one included?"""
    if not start.day or not end.day or start.clock or end.clock or end.day.year > times.LAST_YEAR:
        return start, end
    if end.clock is None:  # Text. Days are inclusive, unless they read as a whole day or month up to midnight.
        usual = "inclusive"
        doubtful = end.day > start.day and (end.day.day == start.day.day or end.day == start.day + ONE_DAY)
    else:  # A time at midnight, unless a workbook's dates read as a whole month.
        whole_month = start.day.day == (end.day + ONE_DAY).day == 1
        usual = "midnight"
        doubtful = whole_month and not table.sheet.separator
    if doubtful and not table.options.days:
        raise Unreadable(_("Say whether this last day is included or the reading ends at its midnight."), "days")
    inclusive = (table.options.days or usual) == "inclusive" and (end.clock is None or not table.sheet.separator)
    return start._replace(clock=timedelta()), end._replace(clock=ONE_DAY if inclusive else timedelta())


class _Spans:
    """Each row's period. A row in autumn's repeated hour waits for its twin, since their order tells them apart."""

    def __init__(self, source: AnyTable, base: int) -> None:
        self._table = source.table
        self._in_its_zone = source.in_its_zone
        self._base = base
        self._has_round_starts = self._has_round_ends = False
        self._starts: list[int] = []
        self._twins: dict[tuple[object, int, int], list[tuple[Entry, list[Amount], int]]] = {}

    def _rounded(self, start: times.Written, end: times.Written) -> times.Written:
        """08:00-08:59 is a whole hour, unless other rows show that the file writes that as 08:00-09:00."""
        if start.clock is None or end.clock is None or start.clock % _MINUTE:
            return end
        later = end.clock - end.clock % _MINUTE + _MINUTE
        is_last = end.clock.seconds % 60 == 59 or later == ONE_DAY or not self._has_round_ends
        self._has_round_ends |= not end.clock % (5 * _MINUTE)
        is_on_grid = not (later % (5 * _MINUTE) or start.clock % (5 * _MINUTE))
        return end._replace(clock=later) if is_last and is_on_grid else end

    def _written(self, row: Row) -> tuple[times.Written, times.Written]:
        notes = self._table.findings.notes
        before = len(notes)
        start, end = self._table.moments(row)
        if start is None or end is None:
            raise Unreadable(_("This cannot be empty."), field="start" if start is None else "end")
        start, end = map(self._in_its_zone, _whole_days(self._table, start, end))
        if start.clock and end.clock and _AUTUMN <= end.clock < start.clock and len(times.possible(start)) > 1:
            end = end._replace(day=start.day) if end.naive() - start.naive() < ONE_DAY else end
        if end.day == start.day or not end.clock:
            del notes[before:]  # Neither 23:00-00:00 nor autumn's 02:45-02:00 is worth a note about the next day.
        if start.clock and end.clock is not None and start.clock % _QUARTER == _MINUTE and not self._has_round_starts:
            start = start if end.clock % _QUARTER else start._replace(clock=start.clock - _MINUTE)  # 08:01-09:00
        else:
            self._has_round_starts = True
        return start, self._rounded(start, end)

    def put(self, entry: Entry, amounts: list[Amount], start: int, step: int) -> None:
        for part, amount, is_power in amounts:
            energy = min(series.energy_of_power(amount, step), TOO_MUCH_ENERGY) if amount and is_power else amount
            part.put(entry.ppe, start, step, blocks.slot(energy, entry.estimated), self._base + entry.row.number)

    def take(self, entry: Entry, amounts: list[Amount]) -> tuple[int, int] | None:
        """Gives the start and length, unless the row waits or its problem was recorded."""
        name = "end"
        try:
            start, end = self._written(entry.row)
            name = "start" if start.clock is None or start.day is None else "end"
            by_wall = (end.naive() - start.naive()) // timedelta(milliseconds=1)
            is_short = start.offset is None and end.offset is None and by_wall <= HOUR
            name = "start"
            if is_short and len(starts := times.possible(start)) > 1 and by_wall > -HOUR:
                twins = self._twins.setdefault(((entry.ppe, entry.label[:2]), starts[0], starts[1]), [])
                twins.append((entry, amounts, by_wall))
                return None
            first = times.resolve(start)
            name = "end"
            step = by_wall if is_short and len(times.possible(end)) != 1 else times.resolve(end) - first
            if step <= 0:
                raise Unreadable(_("The end must be after the start."))
        except Unreadable as error:
            entry.row.refuse(str(error), error.field or name, question=error.question)
            return None
        if len(self._starts) < 2 and first not in self._starts:
            self._starts.append(first)
        self.put(entry, amounts, first, step)
        return first, step

    def finish(self) -> None:
        is_newest_first = self._starts != sorted(self._starts)
        for (_whose, summer, winter), twins in self._twins.items():
            ordered = sorted(twins[::-1] if is_newest_first else twins, key=lambda twin: twin[2] > 0)
            if len(twins) == 2:
                for (entry, amounts, by_wall), start in zip(ordered, (summer, winter), strict=True):
                    self.put(entry, amounts, start, by_wall if by_wall > 0 else by_wall + HOUR)
            else:
                message = _(
                    "This time occurred twice that night. Add +02:00 for summer time or +01:00 for winter time."
                )
                twins[0][0].row.refuse(message, "start", question="offset")


def _check_not_states(source: AnyTable) -> None:
    table, column = source.table, source.labels.energy[0]
    amounts = []
    for row in table.sheet.head_after(table.header.index)[:_SAMPLED_ROWS]:
        with suppress(Unreadable, IndexError):
            amounts.append(millionths(row[column.at], "", source.mark))
    series.check_not_states(list(filter(None, amounts)), fewest_rises=6)


def collect(source: AnyTable) -> None:
    """The hot loop: a row whose cells were all seen before is placed without parsing."""
    table, collector = source.table, source.parts.collector
    at = table.header.columns
    base = collector.source(table.sheet.label)
    is_plain = at.keys() <= _QUICK_FIELDS and table.header.joined.keys() <= set(columns.LABELS)
    simple = is_plain and not table.options.constants
    spans = _Spans(source, base)
    at_start = at.get("start", 0)
    at_end = at.get("end", 0)
    at_energy = at[columns.ENERGY]
    at_flag = at.get("estimated")
    naming = [*table.header.places("ppe"), *source.labels.places]
    names_of = itemgetter(*naming) if naming else len
    unit = ""
    owners: dict[object, tuple[str, Collector]] = {}
    flags: dict[Cell, bool] = {"": False}
    places: dict[tuple[Cell, Cell], tuple[int, int, int, int]] = {}
    amounts: dict[Cell, int] = {}
    # Local names are quicker to look up than attributes.
    gap = blocks.GAP
    width = table.width

    def parse_and_put(number: int, cells: Sequence[Cell]) -> None:
        nonlocal unit
        if (entry := source.entry(number, cells)) is None:
            return
        row, ppe, label, estimated = entry
        found = list(source.amounts(entry))
        if (span := spans.take(entry, found)) is None or not found:
            return
        (start, step), (part, amount, is_power) = span, found[0]
        own_unit = source.labels.scale.unit(label.unit, source.labels.energy[0].unit)
        if simple and not (label.estimated or label.missing or is_power) and (own_unit == unit or not owners):
            unit = own_unit
            for cache in (places, amounts):
                if len(cache) > _MOST_REMEMBERED:
                    cache.clear()
            owners[names_of(row.cells)] = (ppe, part)
            if at_flag is not None:
                flags[row.cells[at_flag]] = estimated
            places[row.cells[at_start], row.cells[at_end]] = (step, *blocks.place(start, step))
            amounts[row.cells[at_energy]] = blocks.slot(amount)

    def new_amount(cell: Cell) -> int:
        packed = blocks.slot(source.labels.scale.amount(cell, unit, source.mark))
        if len(amounts) < _MOST_REMEMBERED:
            amounts[cell] = packed
        return packed

    if not table.options.values and at_flag is None:  # This program's own export has that column.
        _check_not_states(source)
    for first, chunk in table.chunks():
        for origin, cells in enumerate(chunk, base + first):
            try:
                ppe, part = owners[names_of(cells)]
                step, block_start, index, size = places[cells[at_start], cells[at_end]]
                packed = amounts.get(cells[at_energy])
                if packed is None:
                    packed = new_amount(cells[at_energy])
                if at_flag is not None and flags[cells[at_flag]]:
                    packed |= 1  # The estimated flag.
                key = (ppe, block_start, step)
                slots, origins = part.gathered.get(key) or part.block(key, size)
                if slots[index] == gap and len(cells) == width:
                    slots[index], origins[index] = packed, origin
                    continue
            except (LookupError, Unreadable):
                pass
            parse_and_put(origin - base, cells)
        collector.flush(only_if_full=True)
    spans.finish()
