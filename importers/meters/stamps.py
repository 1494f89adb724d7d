"""Readings of any table whose rows have one time each."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta

from importers.cells import times
from importers.cells.cell import Unreadable
from importers.meters import columns, resaved, series
from importers.meters.any_table import AnyTable
from importers.meters.collector import Collector
from importers.meters.wording import Flow
from importers.tables.table import Row
from models import reading_blocks as blocks
from models.rules.calendar import DAY
from resources.i18n import _


def _moment(row: Row, name: str) -> times.Written:
    found = row.values
    if found[name] is None:
        raise Unreadable(_("This cannot be empty."))
    moment: times.Written = found[name]
    if name == "date" and name in row.table.header.joined:
        moment = times.written(found[name])._replace(clock=None)
    elif name == "date":  # Read as a day, it has lost any time.
        moment = times.written(resaved.in_usual_epoch(row.cells[row.table.header.columns[name]], row.table.sheet))
    if clock := next(filter(None, map(found.get, ("stamp_clock", "start_clock", "end_clock"))), None):
        moment = clock._replace(day=moment.day)
    return moment._replace(day=found.get("date")) if moment.day is None else moment


def _settle_ends(stamped: series.Series, bare_dates: list[int]) -> None:
    """A bare date that ends a reading is its last day, but among hours it is a midnight that lost its 00:00."""
    if any(clock % DAY for clock in stamped.clocks):
        resaved.restore_midnights(stamped)
    else:
        for index in bare_dates:
            stamped.clocks[index] += DAY


def _check_totals(found: Mapping[tuple[str, Flow], series.Series], collector: Collector) -> None:
    """The register keeps energy, not a meter's states, so a lone state gives nothing."""
    lone = [each for each in found.values() if len(set(each.clocks)) == 1]
    message = _("One state of a meter gives no energy. Put its previous state in the same table.")
    for each in lone:
        problem = collector.problem(each.origins[0], message)
        if len(lone) == len(found):
            collector.findings.refuse(problem)
        else:
            collector.findings.note(problem)


def collect(source: AnyTable) -> None:
    table, collector = source.table, source.parts.collector
    options = table.options
    at = table.header.columns
    stamps = options.stamps or next((each for each in ("start", "end") if each in at), "")
    if (
        not options.values
        and "unit" not in {*at, *options.constants}
        and not all(each.unit for each in source.labels.energy)
    ):
        raise Unreadable(_("Say whether the values are kWh, MWh, mean kW or a running meter total."), "values")
    if not stamps and options.values != "total":
        raise Unreadable(_("Say whether each stamp is the start or the end of its reading."), "stamps")
    found: dict[tuple[str, Flow], series.Series] = defaultdict(series.Series)
    bare_dates: dict[tuple[str, Flow], list[int]] = defaultdict(list)
    base = collector.source(table.sheet.label)
    name = next(each for each in ("stamp", "start", "end", "date") if each in at)
    for first, chunk in table.chunks():
        for number, cells in enumerate(chunk, first):
            if (entry := source.entry(number, cells)) is None:
                continue
            try:
                moment = _moment(entry.row, name)
                stamp = series.stamp_of(moment._replace(clock=timedelta()) if moment.clock is None else moment)
            except Unreadable as error:
                if not table.is_filler(number, entry.row.cells):
                    table.findings.refuse(entry.row.problem(str(error), name, question=error.question))
                continue
            key = (entry.ppe, entry.label.flow)
            for part, amount in source.amounts(entry):
                if moment.clock is None:
                    bare_dates[key].append(len(found[key].clocks))
                found[key].add(stamp, blocks.slot(amount, entry.estimated), base + number, part)
    if options.values != "total" and any(clock % DAY for each in found.values() for clock in each.clocks):
        resaved.check_day_first(columns.sample(table.sheet, table.header, at[name]))
    if options.values == "total":
        _check_totals(found, collector)
    for (ppe, flow), stamped in found.items():
        if options.values == "total":
            series.collect_totals(ppe, stamped, collector)
            continue
        if stamps == "end":
            _settle_ends(stamped, bare_dates[ppe, flow])
        periods = series.periods(stamped, ends=stamps == "end", known_layout=False)
        series.collect(ppe, stamped, periods, collector, power=source.is_power)
