"""Readings with a row each, which has a start and an end, or one stamp."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cache, lru_cache
from operator import itemgetter
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.meters import columns, series, unread
from importers.meters.collector import TOO_MUCH_ENERGY, Collector
from importers.meters.labels import Amount, DrawnRow, Source
from importers.meters.wording import Flow, Status
from importers.tables.table import Row, Table
from models import reading_blocks as blocks
from models.rules.calendar import DAY, HOUR, ONE_DAY
from models.text import words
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


def _in_zone(moment: times.Written, offset: int | None) -> times.Written:
    return moment._replace(offset=offset) if moment.offset is None else moment


def _whole_month(cell: Cell) -> tuple[times.Written, times.Written]:
    forms = (f"1 {cell}", f"1.{cell}", f"{cell}-01", f"01/{cell}") if isinstance(cell, str) else (cell,)
    day = next((moment.day for form in forms if (moment := or_none(times.written, form)) and moment.day), None)
    if day is None or day.day != 1:
        raise Unreadable(_("This is not a month. Write it as 06.2025."), field="month")
    return times.Written(day, timedelta(), None), times.Written(day + relativedelta(months=1), timedelta(), None)


class _Spans:
    """Each row's period. A row in autumn's repeated hour waits for its twin, since their order tells them apart."""

    def __init__(self, source: Source) -> None:
        self._table = source.table
        self._offset = source.offset
        self._base = source.base
        self._has_round_starts = self._has_round_ends = False
        self._starts: list[int] = []
        self._twins: dict[tuple[object, int, int], list[tuple[DrawnRow, list[Amount], int]]] = {}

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
        if "month" in (at := self._table.header.columns):
            return _whole_month(unwrapped(row.cells[at["month"]]))
        notes = self._table.findings.notes
        before = len(notes)
        start, end = self._table.moments(row)
        if start is None or end is None:
            raise Unreadable(_("This cannot be empty."), field="start" if start is None else "end")
        start, end = (_in_zone(moment, self._offset) for moment in _whole_days(self._table, start, end))
        if start.clock and end.clock and _AUTUMN <= end.clock < start.clock and len(times.possible(start)) > 1:
            end = end._replace(day=start.day) if end.naive() - start.naive() < ONE_DAY else end
        if end.day == start.day or not end.clock:
            del notes[before:]  # Neither 23:00-00:00 nor autumn's 02:45-02:00 is worth a note about the next day.
        if start.clock and end.clock is not None and start.clock % _QUARTER == _MINUTE and not self._has_round_starts:
            start = start if end.clock % _QUARTER else start._replace(clock=start.clock - _MINUTE)  # 08:01-09:00
        else:
            self._has_round_starts = True
        return start, self._rounded(start, end)

    def put(self, entry: DrawnRow, amounts: list[Amount], start: int, step: int) -> None:
        for part, amount, is_power in amounts:
            energy = min(series.energy_of_power(amount, step), TOO_MUCH_ENERGY) if amount and is_power else amount
            part.put(entry.ppe, start, step, blocks.slot(energy, entry.estimated), self._base + entry.row.number)

    def take(self, entry: DrawnRow, amounts: list[Amount]) -> tuple[int, int] | None:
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


def _check_not_states(source: Source) -> None:
    table, column = source.table, source.energy[0]
    at = table.header.columns
    rows = [row for row in table.sheet.head_after(table.header.index)[:_SAMPLED_ROWS] if len(row) >= table.width]
    rows = [row for row in rows if "ppe" not in at or row[at["ppe"]] == rows[0][at["ppe"]]]
    amounts = [amount for row in rows if (amount := unread.figure(row[column.at], table.mark))]
    are_bills = "month" in at or any(
        values.content_of(row[at.get("start", 0)]) == values.Content.DAY for row in rows[:1]
    )
    series.check_not_states(amounts, fewest_rises=5 if are_bills else 6, may_start_at_zero=are_bills)


def collect_spans(source: Source) -> None:
    """The hot loop: a row whose point, labels and times were all seen before is placed without parsing."""
    table, collector, at = source.table, source.parts.collector, source.table.header.columns
    spans, base = _Spans(source), source.base
    is_plain = at.keys() <= _QUICK_FIELDS and table.header.joined.keys() <= set(columns.LABELS)
    is_plain &= table.constants.keys() <= {"ppe"}
    naming = [*table.header.places("ppe"), *table.header.places("estimated"), *source.places]
    names_of, times_of = itemgetter(*naming) if naming else len, itemgetter(at.get("start", 0), at.get("end", 0))
    at_energy, width, gap = at[columns.ENERGY], table.width, blocks.GAP  # Local names are the quickest.
    owners: dict[object, tuple[str, Collector, Callable[[Cell], int]]] = {}
    places: dict[object, tuple[int, int, int, int]] = {}

    @cache
    def packer(unit: str, estimated: bool) -> Callable[[Cell], int]:
        return lru_cache(_MOST_REMEMBERED)(
            lambda cell: blocks.slot(source.scale.amount(cell, unit, table.mark), estimated)
        )

    def parse_and_put(number: int, cells: Sequence[Cell]) -> None:
        if (entry := source.entry(number, cells)) is None:
            return
        row, ppe, label, estimated = entry
        span = spans.take(entry, energies := list(source.amounts(entry)))
        if span and energies and is_plain and label.status != Status.MISSING and not energies[0].is_power:
            unit = source.scale.unit(label.unit, source.energy[0].unit)
            owners[names_of(row.cells)] = (ppe, energies[0].part, packer(unit, bool(estimated)))
            if len(places) > _MOST_REMEMBERED:
                places.clear()
            places[times_of(row.cells)] = (span[1], *blocks.place(*span))

    if not table.options.values and "estimated" not in at:  # This program's own export has that column.
        _check_not_states(source)
    for first, chunk in table.chunks():
        for origin, cells in enumerate(chunk, base + first):
            try:
                ppe, part, packed_of = owners[names_of(cells)]
                step, block_start, index, size = places[times_of(cells)]
                slots, origins = part.gathered.get(key := (ppe, block_start, step)) or part.block(key, size)
                if slots[index] == gap and len(cells) == width:
                    slots[index], origins[index] = packed_of(cells[at_energy]), origin
                    continue
            except (LookupError, Unreadable):
                pass
            parse_and_put(origin - base, cells)
        collector.flush(only_if_full=True)
    spans.finish()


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
    given = row.values
    if given[name] is None:
        raise Unreadable(_("This cannot be empty."))
    moment: times.Written = given[name]
    if name == "date" and name in row.table.header.joined:
        moment = times.written(given[name])._replace(clock=None)
    elif name == "date":  # Read as a day, it has lost any time.
        cell = series.in_usual_epoch(row.cells[row.table.header.columns[name]], row.table.sheet)
        moment = times.written(times.with_year(cell, row.table.year, is_day=True) if isinstance(cell, str) else cell)
    if clock := next(filter(None, map(given.get, ("stamp_clock", "start_clock", "end_clock"))), None):
        moment = clock._replace(day=moment.day)
    return moment._replace(day=given.get("date")) if moment.day is None else moment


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


def _gather(source: Source, name: str) -> dict[_Whose, series.Series]:
    table = source.table
    gathered: dict[_Whose, series.Series] = defaultdict(series.Series)
    titles = enumerate(table.header.titles if table.options.values == "total" else ())
    meters = [at for at, title in titles if _METER.fullmatch(words(title))]
    full = _full_completeness(table)
    for first, chunk in table.chunks():
        for number, cells in enumerate(chunk, first):
            if (entry := source.entry(number, cells)) is None:
                continue
            try:
                moment = _in_zone(_moment(entry.row, name), source.offset)
                stamp = series.stamp_of(moment._replace(clock=timedelta()) if moment.clock is None else moment)
                complete = _completeness(entry.row, full)
            except Unreadable as error:
                if not table.is_filler(number, entry.row.cells):
                    entry.row.refuse(str(error), error.field or name, question=error.question)
                continue
            meter = " ".join(shown(entry.row.cells[at]) for at in meters)
            for part, amount, is_power in source.amounts(entry):
                stamped = gathered[_Whose(entry.ppe, entry.label.flow, is_power, meter)]
                if moment.clock is None:
                    stamped.bare_dates.append(len(stamped.clocks))
                if complete == 200:
                    stamped.doubled.add(len(stamped.clocks))
                stamped.add(
                    stamp, blocks.slot(None if complete < 100 else amount, entry.estimated), source.base + number, part
                )
    return gathered


def _settle_ends(stamped: series.Series) -> None:
    """A bare date that ends a reading is its last day, but among hours it is a midnight that lost its 00:00."""
    if any(clock % DAY for clock in stamped.clocks):
        series.restore_midnights(stamped)
    else:
        for index in stamped.bare_dates:
            stamped.clocks[index] += DAY


def _collect_totals(gathered: Mapping[_Whose, series.Series], collector: Collector) -> None:
    """The register keeps energy, not a meter's states, so a lone state gives nothing."""
    lone = [stamped for stamped in gathered.values() if len(set(stamped.clocks)) == 1]
    message = _("One state of a meter gives no energy. Put its previous state in the same table.")
    record = collector.refuse if len(lone) == len(gathered) else collector.note
    for stamped in lone:
        record(stamped.origins[0], message)
    for whose, stamped in gathered.items():
        for part, rows in stamped.by_part().items():
            series.collect_rises(whose.ppe, stamped, rows, part or collector)


def collect_stamped(source: Source) -> None:
    table, collector, layout = source.table, source.parts.collector, source.table.preview.layout
    options, at = table.options, table.header.columns
    stamps = options.stamps or next((name for name in ("start", "end") if name in at), "")
    if layout:
        stamps = "start" if layout == columns.ENEA else "end"
    has_unit = "unit" in {*at, *options.constants} or all(column.unit for column in source.energy)
    if not (layout or options.values or has_unit or table.stated.unit):
        raise Unreadable(_("Say whether the values are kWh, MWh, mean kW or a running meter total."), "values")
    if not stamps and options.values != "total":
        raise Unreadable(_("Say whether each stamp is the start or the end of its reading."), "stamps")
    name = next(name for name in ("stamp", "start", "end", "date") if name in at)
    gathered = _gather(source, name)
    if options.values == "total":
        if any(whose.is_power for whose in gathered):
            raise Unreadable(_("Say whether the values are kWh, MWh, mean kW or a running meter total."), "values")
        _collect_totals(gathered, collector)
        return
    if layout and not (gathered or source.parts.has_other_energy or table.findings.problems):
        raise Unreadable(_("The file holds no active energy drawn."))
    if layout or any(clock % DAY for stamped in gathered.values() for clock in stamped.clocks):
        series.check_day_first(columns.sample(table.sheet, table.header, at[name]), known_layout=bool(layout))
    for whose, stamped in gathered.items():
        if whose.flow == Flow.BALANCED and whose._replace(flow=Flow.DRAWN) in gathered:
            continue
        if layout and not any(clock % DAY for clock in stamped.clocks):
            repeats = Counter(zip(stamped.clocks, stamped.parts, strict=True))  # Hours would pass for one day.
            if max(repeats.values()) > 2 or (stamped.bare_dates and stamps == "end"):
                raise Unreadable(_("The stamps have lost their time of day. Import the export as it was downloaded."))
        elif not (layout or options.values or whose.is_power):
            series.check_not_states(stamped.amounts(), fewest_rises=2)
        are_ends = stamps == "end"
        if are_ends or layout:
            are_ends |= stamped.round_last_minutes()
        if stamps == "end":
            _settle_ends(stamped)
        periods = series.periods(stamped, ends=are_ends, known_layout=bool(layout), by_row_order=layout == columns.ENEA)
        series.collect(whose.ppe, stamped, periods, collector, power=whose.is_power)
