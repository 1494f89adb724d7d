"""Readings whose rows have one time each: a known export, or any table whose user says what the stamps are."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from importers.cells import numbers, shorthand, times
from importers.cells.cell import Unreadable, shown, unwrapped
from importers.meters import columns, resaved, series
from importers.meters.any_table import AnyTable
from importers.meters.collector import Collector
from importers.meters.wording import Flow
from importers.tables.table import Row, Table
from models import reading_blocks as blocks
from models.rules.calendar import DAY
from models.text import words
from resources.i18n import _

_METER = re.compile(
    r"((nr|numer|id) )?((fabryczny|seryjny) )?licznika?|meter( (no|number|id|serial))?|serial( number)?"
)


class _Whose(NamedTuple):
    ppe: str
    flow: Flow
    is_power: bool
    meter: str
    """Among running totals, since two meters' states give no energy."""


def _moment(row: Row, name: str) -> times.Written:
    found = row.values
    if found[name] is None:
        raise Unreadable(_("This cannot be empty."))
    moment: times.Written = found[name]
    if name == "date" and name in row.table.header.joined:
        moment = times.written(found[name])._replace(clock=None)
    elif name == "date":  # Read as a day, it has lost any time.
        cell = resaved.in_usual_epoch(row.cells[row.table.header.columns[name]], row.table.sheet)
        moment = times.written(
            shorthand.with_year(cell, row.table.year, is_day=True) if isinstance(cell, str) else cell
        )
    if clock := next(filter(None, map(found.get, ("stamp_clock", "start_clock", "end_clock"))), None):
        moment = clock._replace(day=moment.day)
    return moment._replace(day=found.get("date")) if moment.day is None else moment


def _full_completeness(table: Table) -> int:
    """100, or 1 where a spreadsheet has made fractions of the percentages."""
    at = table.header.columns.get("complete")
    cells = set() if at is None else columns.sample(table.sheet, table.header, at)
    return 1 if Decimal(1) in cells and all(isinstance(cell, Decimal) and cell <= 2 for cell in cells) else 100


def _completeness(row: Row, full: int) -> int:
    """In percent. Tauron gives 200 for a row that holds both of autumn's repeated hours."""
    at = row.table.header.columns.get("complete")
    if at is None or not words(shown(row.cells[at])):
        return 100
    try:
        percent = int(numbers.number(unwrapped(row.cells[at]), "%") * 100 / full)
    except Unreadable as error:
        raise Unreadable(str(error), field="complete") from None
    if 0 < percent < 100:
        row.note(_("An incomplete reading was taken as a gap."), "complete")
    return percent


def _gather(source: AnyTable, name: str) -> dict[_Whose, series.Series]:
    table = source.table
    found: dict[_Whose, series.Series] = defaultdict(series.Series)
    base = source.parts.collector.source(table.sheet.label)
    titles = enumerate(table.header.titles if table.options.values == "total" else ())
    meters = [at for at, title in titles if _METER.fullmatch(words(title))]
    full = _full_completeness(table)
    for first, chunk in table.chunks():
        for number, cells in enumerate(chunk, first):
            if (entry := source.entry(number, cells)) is None:
                continue
            try:
                moment = source.in_its_zone(_moment(entry.row, name))
                stamp = series.stamp_of(moment._replace(clock=timedelta()) if moment.clock is None else moment)
                complete = _completeness(entry.row, full)
            except Unreadable as error:
                if not table.is_filler(number, entry.row.cells):
                    entry.row.refuse(str(error), error.field or name, question=error.question)
                continue
            meter = " ".join(shown(entry.row.cells[at]) for at in meters)
            for part, amount, is_power in source.amounts(entry):
                stamped = found[_Whose(entry.ppe, entry.label.flow, is_power, meter)]
                if moment.clock is None:
                    stamped.bare_dates.append(len(stamped.clocks))
                if complete == 200:
                    stamped.doubled.add(len(stamped.clocks))
                stamped.add(
                    stamp, blocks.slot(None if complete < 100 else amount, entry.estimated), base + number, part
                )
    return found


def _settle_ends(stamped: series.Series, layout: str) -> None:
    """A bare date that ends a reading is its last day, but among hours it is a midnight that lost its 00:00."""
    if any(clock % DAY for clock in stamped.clocks):
        resaved.restore_midnights(stamped)
    elif layout and stamped.bare_dates:
        raise Unreadable(_("The stamps have lost their time of day. Import the export as it was downloaded."))
    else:
        for index in stamped.bare_dates:
            stamped.clocks[index] += DAY


def _collect_totals(found: Mapping[_Whose, series.Series], collector: Collector) -> None:
    """The register keeps energy, not a meter's states, so a lone state gives nothing."""
    lone = [stamped for stamped in found.values() if len(set(stamped.clocks)) == 1]
    message = _("One state of a meter gives no energy. Put its previous state in the same table.")
    record = collector.refuse if len(lone) == len(found) else collector.note
    for stamped in lone:
        record(stamped.origins[0], message)
    for whose, stamped in found.items():
        series.collect_totals(whose.ppe, stamped, collector)


def collect(source: AnyTable, layout: str) -> None:
    """`layout` is empty for a table of no known layout."""
    table, collector = source.table, source.parts.collector
    options, at = table.options, table.header.columns
    stamps = options.stamps or next((name for name in ("start", "end") if name in at), "")
    if layout:
        stamps = "start" if layout == "enea" else "end"
    has_unit = "unit" in {*at, *options.constants} or all(column.unit for column in source.labels.energy)
    if not (layout or options.values or has_unit or table.stated.unit):
        raise Unreadable(_("Say whether the values are kWh, MWh, mean kW or a running meter total."), "values")
    if not stamps and options.values != "total":
        raise Unreadable(_("Say whether each stamp is the start or the end of its reading."), "stamps")
    name = next(name for name in ("stamp", "start", "end", "date") if name in at)
    found = _gather(source, name)
    if options.values == "total":
        if any(whose.is_power for whose in found):
            raise Unreadable(_("Say whether the values are kWh, MWh, mean kW or a running meter total."), "values")
        _collect_totals(found, collector)
        return
    if layout and not (found or source.parts.has_other_energy or table.findings.problems):
        raise Unreadable(_("The file holds no active energy drawn."))
    if layout or any(clock % DAY for stamped in found.values() for clock in stamped.clocks):
        resaved.check_day_first(columns.sample(table.sheet, table.header, at[name]), known_layout=bool(layout))
    for whose, stamped in found.items():
        if whose.flow == Flow.BALANCED and whose._replace(flow=Flow.DRAWN) in found:
            continue
        if layout:
            resaved.check_times_kept(stamped)
        elif not (options.values or whose.is_power):
            series.check_not_states(stamped.amounts(), fewest_rises=2)
        are_ends = stamps == "end"
        if are_ends or layout:
            are_ends |= stamped.round_last_minutes()
        if stamps == "end":
            _settle_ends(stamped, layout)
        periods = series.periods(stamped, ends=are_ends, known_layout=bool(layout), by_row_order=layout == "enea")
        series.collect(whose.ppe, stamped, periods, collector, power=whose.is_power)
