"""Readings from any file: a known export, rows with a start and an end, or any table that the user maps."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from importers.cells import numbers, times
from importers.cells.cell import Cell, Unreadable, unwrapped
from importers.containers import sheets
from importers.meters import csire, layouts, series
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, millionths
from importers.options import Options
from importers.tables import headers, reader
from importers.tables.table import Row, Table
from models import reading_blocks as blocks
from models.errors import Progress
from models.inputs.datasets import DATASETS
from models.rules.calendar import ONE_DAY
from resources.i18n import _

_ANSWERED_UNITS = ("kwh", "mwh", "kw")
_MOST_REMEMBERED = 300_000


def _without_energy(table: Table) -> Table:
    """Energy is read apart, since an empty cell is a gap and its unit may be the user's answer."""
    fields = tuple(each for each in table.dataset.fields if each.name != "energy_kwh")
    return Table(
        dataset=replace(table.dataset, fields=fields),
        sheet=table.sheet,
        header=table.header,
        options=table.options,
        findings=table.findings,
    )


def _stated_unit(table: Table) -> str:
    return table.options.values if table.options.values in _ANSWERED_UNITS else table.header.units["energy_kwh"]


def _amount(table: Table, row: Row, mark: str) -> int | None:
    cell = row.cells[table.header.columns["energy_kwh"]]
    return millionths(cell, _stated_unit(table), mark, unit="kW" if table.options.values == "kw" else "kWh")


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
        raise Unreadable(
            _("Say whether this last day is included or the reading ends at its midnight (--days)."), "days"
        )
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


def _collect_spans(full: Table, collector: Collector) -> None:
    """The hot loop: a row whose cells were all seen before is placed without parsing."""
    table = _without_energy(full)
    columns = table.header.columns
    base = collector.source(table.sheet.label)
    simple = columns.keys() <= {"ppe", "start", "end", "energy_kwh", "estimated"} and table.options.values != "kw"
    at_start = columns.get("start", 0)
    at_end = columns.get("end", 0)
    at_energy = columns["energy_kwh"]
    at_ppe = columns.get("ppe")
    at_flag = columns.get("estimated")
    unit = _stated_unit(table)
    codes: dict[Cell, str] = {"": table.options.ppe} if at_ppe is None else {}
    flags: dict[Cell, bool] = {"": False}
    places: dict[tuple[Cell, Cell], tuple[int, int, int, int]] = {}
    amounts: dict[Cell, int] = {}
    # Local names are quicker to look up than attributes.
    gathered = collector.gathered
    gap = blocks.GAP
    width = table.width

    def parse_and_put(number: int, cells: Sequence[Cell]) -> None:
        if (row := table.parse(number, cells)) is None:
            return
        span = _span(table, row)
        try:
            amount = _amount(table, row, full.mark)
        except Unreadable as error:
            table.findings.refuse(row.problem(str(error), "energy_kwh", question=error.question))
            return
        if span is None:
            return
        start, end = span
        step = end - start
        if amount is not None and table.options.values == "kw":
            amount = min(series.energy_of_power(amount, step), TOO_MUCH_ENERGY)
        ppe = row.values.get("ppe", table.options.ppe)
        estimated = row.values.get("estimated", False)
        collector.put(ppe, start, step, blocks.slot(amount, estimated), base + number)
        if simple:
            for cache in (places, amounts):
                if len(cache) > _MOST_REMEMBERED:
                    cache.clear()
            if at_ppe is not None:
                codes[row.cells[at_ppe]] = ppe
            if at_flag is not None:
                flags[row.cells[at_flag]] = estimated
            places[row.cells[at_start], row.cells[at_end]] = (step, *blocks.place(start, step))
            amounts[row.cells[at_energy]] = blocks.slot(amount)

    def new_amount(cell: Cell) -> int:
        packed = blocks.slot(millionths(cell, unit, full.mark))
        if len(amounts) < _MOST_REMEMBERED:
            amounts[cell] = packed
        return packed

    for first, chunk in table.sheet.chunks_after(table.header.index):
        for origin, cells in enumerate(chunk, base + first):
            try:
                ppe = codes["" if at_ppe is None else cells[at_ppe]]
                step, block_start, index, size = places[cells[at_start], cells[at_end]]
                packed = amounts.get(cells[at_energy])
                if packed is None:
                    packed = new_amount(cells[at_energy])
                if at_flag is not None and flags[cells[at_flag]]:
                    packed |= 1  # The estimated flag.
                key = (ppe, block_start, step)
                slots, origins = gathered.get(key) or collector.block(key, size)
                if slots[index] == gap and len(cells) == width:
                    slots[index], origins[index] = packed, origin
                    continue
            except (LookupError, Unreadable):
                pass
            parse_and_put(origin - base, cells)
        collector.flush(only_if_full=True)


def _collect_stamped(full: Table, collector: Collector) -> None:
    table = _without_energy(full)
    options = table.options
    columns = table.header.columns
    stamps = options.stamps or next((each for each in ("start", "end") if each in columns), "")
    if not options.values and not table.header.units["energy_kwh"]:
        raise Unreadable(
            _("Say whether the values are kWh, MWh, mean kW or a running meter total (--values)."), "values"
        )
    if not stamps and options.values != "total":
        raise Unreadable(_("Say whether each stamp is the start or the end of its reading (--stamps)."), "stamps")
    found: dict[str, series.Series] = defaultdict(series.Series)
    base = collector.source(table.sheet.label)
    name = next(each for each in ("stamp", "start", "end", "date") if each in columns)
    ends = stamps == "end" and options.values != "total"
    for first, chunk in table.sheet.chunks_after(table.header.index):
        for number, cells in enumerate(chunk, first):
            if (row := table.parse(number, cells)) is None:
                continue
            column = name
            try:
                stamp = series.stamp_of(_stamp_moment(row, name, ends))
                column = "energy_kwh"
                packed = blocks.slot(_amount(table, row, full.mark), row.values.get("estimated", False))
                found[row.values.get("ppe", options.ppe)].add(stamp, packed, base + number)
            except Unreadable as error:
                if not table.is_filler(number, row.cells):
                    table.findings.refuse(row.problem(str(error), column, question=error.question))
    for ppe, stamped in found.items():
        if options.values == "total":
            series.collect_totals(ppe, stamped, collector)
        else:
            periods = series.periods(stamped, ends=ends, known_layout=False)
            series.collect(ppe, stamped, periods, collector, power=options.values == "kw")


def _stamp_moment(row: Row, name: str, ends: bool) -> times.Written:
    found = row.values
    if found[name] is None:
        raise Unreadable(_("This cannot be empty."))
    moment: times.Written = found[name]
    if name == "date":  # Read as a day, it has lost any time.
        moment = times.written(unwrapped(row.cells[row.table.header.columns[name]]))
    if clock := next(filter(None, map(found.get, ("stamp_clock", "start_clock", "end_clock"))), None):
        moment = clock._replace(day=moment.day)
    if moment.day is None:
        moment = moment._replace(day=found.get("date"))
    # A bare date that ends a reading is its last day.
    return moment._replace(clock=ONE_DAY if ends else timedelta()) if moment.clock is None else moment


def read(path: Path, options: Options, saved: Mapping[str, str], collector: Collector, progress: Progress) -> None:
    with sheets.naming(path):
        if sheets.container(path) == "xml":
            csire.read(path, collector, progress)
            return
        tables = reader.tables(
            path, DATASETS["consumption"], options, saved=saved, findings=collector.findings, progress=progress
        )
        for table, layout in tables:
            if not table.options.values and table.header.units.get("energy_kwh") in numbers.UNITS["kW"]:
                table.options = replace(table.options, values="kw")
            if layout:
                layouts.read(table, layout, collector)
            elif headers.is_stamped(table.header):
                _collect_stamped(table, collector)
            elif table.options.values == "total":
                raise Unreadable(
                    _("A running meter total needs one time for each row, not a start and an end."), "values"
                )
            else:
                _collect_spans(table, collector)
