"""Readings whose rows have a start and an end."""

from collections.abc import Sequence
from datetime import timedelta
from operator import itemgetter

from importers.cells import times
from importers.cells.cell import Cell, Unreadable
from importers.meters import columns, series
from importers.meters.any_table import AnyTable
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, millionths
from importers.tables.table import Row, Table
from models import reading_blocks as blocks
from models.rules.calendar import ONE_DAY
from resources.i18n import _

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


def _span(table: Table, row: Row) -> tuple[int, int] | None:
    name = "start"
    try:
        start, end = table.moments(row)
        if start is None or end is None:
            name = "start" if start is None else "end"
            raise Unreadable(_("This cannot be empty."))
        name = "end"
        start, end = _whole_days(table, start, end)
        name = "start"
        first = times.resolve(start)
        name = "end"
        last = times.resolve(end)
        if last <= first:
            raise Unreadable(_("The end must be after the start."))
    except Unreadable as error:
        table.findings.refuse(row.problem(str(error), name, question=error.question))
        return None
    return first, last


def collect(source: AnyTable) -> None:
    """The hot loop: a row whose cells were all seen before is placed without parsing."""
    table, collector = source.table, source.parts.collector
    at = table.header.columns
    base = collector.source(table.sheet.label)
    is_plain = at.keys() <= _QUICK_FIELDS and table.header.joined.keys() <= set(columns.LABELS)
    simple = is_plain and not source.is_power and not table.options.constants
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
        span = _span(table, row)
        found = list(source.amounts(entry))
        if span is None or not found:
            return
        start, end = span
        step = end - start
        for part, amount in found:
            if amount is not None and source.is_power:
                amount = min(series.energy_of_power(amount, step), TOO_MUCH_ENERGY)
            part.put(ppe, start, step, blocks.slot(amount, estimated), base + number)
        own_unit = source.unit(label, source.labels.energy[0])
        if simple and not (label.estimated or label.missing) and (own_unit == unit or not owners):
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
        packed = blocks.slot(millionths(cell, unit, source.mark))
        if len(amounts) < _MOST_REMEMBERED:
            amounts[cell] = packed
        return packed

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
