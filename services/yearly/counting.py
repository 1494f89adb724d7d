"""Sums of a year's interruptions, over columns: by day, cause, station, point and outage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from operator import mul
from typing import NamedTuple

from models.errors import Refusal
from models.results.summary import (
    WORST,
    Cell,
    Cells,
    NamedOutage,
    OutageCounts,
    OutageSums,
    Selection,
    Undelivered,
    YearSums,
)
from models.rules.calendar import FOREVER
from models.rules.codes import Kind
from models.rules.columns import (
    ABSENT,
    Columns,
    Ints,
    Log,
    Mask,
    by_point,
    distinct,
    mapped,
    np,
    numbered,
    run_starts,
    sums_by,
)
from models.rules.indices import Tally
from models.rules.interruptions import ONGOING, Interruptions
from models.rules.law import CLASSES
from models.rules.records import Scope
from models.store import outages, points, supply
from models.store.database import Connection
from presentation import labels
from resources.i18n import _
from services.settlement.years import Years, YearTally, tallies, tally_of


class YearCount(NamedTuple):
    tally: YearTally
    sums: YearSums

    @property
    def until(self) -> int:
        return self.tally.until


@dataclass(frozen=True, eq=False)
class ByOutage(Columns):
    """Interruptions summed by the outage with which each began, in the order of ids."""

    outage_id: Ints
    start: Ints
    end: Ints
    ongoing: Mask
    number: Ints
    length: Ints

    @classmethod
    def of(cls, cuts: Interruptions, log: Log) -> "ByOutage":
        outage_id = log.stages.outage_id[cuts.stage]
        key = outage_id - (lowest := outage_id.min(initial=FOREVER))
        number = np.bincount(key)
        start, end = np.full(len(number), FOREVER), np.full(len(number), -FOREVER)
        np.minimum.at(start, key, cuts.start)
        np.maximum.at(end, key, cuts.end)
        ongoing = np.bincount(key[cuts.marked(ONGOING)], minlength=len(number)) > 0
        return cls(lowest + np.arange(len(number)), start, end, ongoing, number, sums_by(key, cuts.length))[number > 0]

    def worst(self, most: int | None = None) -> list[OutageSums]:
        """The longest in all first."""
        top = self[_longest(self.length, most)]
        columns = top.outage_id, top.start, top.end, top.ongoing, top.number, top.length
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [OutageSums(key, start, end, ongoing, Tally(*sums)) for key, start, end, ongoing, *sums in rows]

    def repairs(self) -> Tally:
        """Those that have ended, each from the first loss of supply to the last return."""
        lengths = (self.end - self.start)[~self.ongoing]
        return Tally(len(lengths), int(lengths.sum()))


def _longest(lengths: Ints, most: int | None) -> Ints:
    """The rows of the longest that are above zero. A tie goes to the earlier row."""
    shortest = np.partition(lengths, -most)[-most] if most and most < len(lengths) else 0
    rows = np.flatnonzero(lengths >= max(1, shortest))
    return rows[np.argsort(-lengths[rows], kind="stable")][:most]


def named(connection: Connection, sums: Sequence[OutageSums]) -> list[NamedOutage]:
    headings = outages.headings(connection, (outage.outage_id for outage in sums))
    pairs = ((headings[outage.outage_id], outage) for outage in sums)
    return [NamedOutage(head.number, head.area, head.cause, outage, head.station) for head, outage in pairs]


def points_in(connection: Connection, scope: Scope, year: int) -> list[int] | None:
    """As they lay at the year's end; None for the whole network."""
    if not any(scope):
        return None
    if not (point_ids := points.in_scope(connection, scope, date(year, 12, 31))):
        raise Refusal(f"{labels.scope(scope)}: {_('No delivery point in the register lies on it.')}")
    return point_ids


def months_of(cuts: Interruptions) -> Ints:
    return mapped(cuts.day, lambda day: date.fromordinal(day).month)


def _use_by_time(cuts: Interruptions, log: Log) -> tuple[Ints, Iterator[int], Ints]:
    """The point of each contract that gives a yearly consumption, with that × its time off; and those of the rest.

    An interruption is under the contract of its first day. The product overflows 64 bits, so Python multiplies.
    """
    contracts, lengths = log.contracts, sums_by(cuts.contract, cuts.length, len(log.contracts))
    known, unknown = (lengths > 0) & (contracts.annual_use != ABSENT), (lengths > 0) & (contracts.annual_use == ABSENT)
    products = map(mul, contracts.annual_use[known].tolist(), lengths[known].tolist())
    return contracts.point[known], products, contracts.point[unknown]


def _undelivered(cuts: Interruptions, log: Log) -> Undelivered:
    known, products, unknown = _use_by_time(cuts, log)
    return Undelivered(sum(products), int(run_starts(known).sum()), int(run_starts(unknown).sum()))


def undelivered_by_point(cuts: Interruptions, log: Log) -> dict[int, Undelivered]:
    known, products, unknown = _use_by_time(cuts, log)
    sums, lacking = by_point(known, list(products)), set(unknown.tolist())
    return {at: Undelivered(sum(sums.get(at, ())), int(at in sums), int(at in lacking)) for at in {*sums, *lacking}}


def _cells(parts: Sequence[Interruptions], log: Log, year: int) -> Cells:
    first_day, shape = date(year, 1, 1).toordinal(), (len(log.causes) or 1, 366, 2, len(CLASSES))
    places = ((log.stages.cause[cuts.stage], cuts.day - first_day, cuts.planned, cuts.duration_class) for cuts in parts)
    used, cell = numbered(np.concatenate([np.ravel_multi_index(place, shape) for place in places]))
    lengths = np.concatenate([cuts.length for cuts in parts])
    days, kinds = [date.fromordinal(first_day + offset) for offset in range(366)], (Kind.of(False), Kind.of(True))
    cells = (
        Cell(days[offset], kinds[planned], CLASSES[position], log.causes[cause])
        for cause, offset, planned, position in zip(
            *(part.tolist() for part in np.unravel_index(used, shape)), strict=True
        )
    )
    return dict(zip(cells, tallies(cell, lengths).values(), strict=True))


def _outages_by(keys: Ints, outage_id: Ints) -> dict[int, int]:
    """How many different outages each key has."""
    counts = np.bincount(distinct(keys << 32 | outage_id) >> 32)
    return {key: int(counts[key]) for key in np.flatnonzero(counts).tolist()}


def _outage_counts(lasting: Interruptions, log: Log, stations: supply.Texts) -> OutageCounts:
    outage_id, cause = log.stages.outage_id[lasting.stage], log.stages.cause[lasting.stage]
    by_month = _outages_by(months_of(lasting) * 2 + lasting.planned, outage_id)
    by_station = _outages_by(stations.positions[lasting.point], outage_id)

    def count(rows: Mask | slice) -> int:
        return int(np.count_nonzero(np.bincount(outage_id[rows])))

    by_kind = {Kind.of(planned): count(lasting.planned == planned) for planned in (False, True)}
    return OutageCounts(
        total=count(slice(None)),
        by_kind={kind: number for kind, number in by_kind.items() if number},
        by_month={(key // 2, Kind.of(bool(key % 2))): number for key, number in by_month.items()},
        by_cause={log.causes[key]: number for key, number in _outages_by(cause, outage_id).items()},
        by_station={stations.names[key]: number for key, number in by_station.items()},
    )


def _sums(lasting: Interruptions, cells: Cells, log: Log, stations: supply.Texts) -> YearSums:
    numbers, lengths = np.bincount(lasting.point), sums_by(lasting.point, lasting.length)
    by_station: Mapping[int, Tally] = tallies(stations.positions[lasting.point], lasting.length)
    by_outage = ByOutage.of(lasting[~lasting.planned], log)
    return YearSums(
        cells=cells,
        by_station={stations.names[key]: tally for key, tally in by_station.items()},
        worst_points=[(at, Tally(int(numbers[at]), int(lengths[at]))) for at in _longest(lengths, WORST).tolist()],
        worst_outages=by_outage.worst(WORST),
        outages=_outage_counts(lasting, log, stations),
        repairs=by_outage.repairs(),
        undelivered=_undelivered(lasting, log),
    )


def count_year(years: Years, selection: Selection, until: date | None = None) -> YearCount:
    """`years` are of the selection's points. The sums stop at `until`; the tally is of the whole year."""

    def count() -> YearCount:
        year = selection.year
        parts = list(years.parts(year, with_causes=True))
        chosen = [part.begun[np.isin(months_of(part.begun), selection.months, kind="table")] for part in parts]
        if until:
            chosen = [cuts[cuts.day <= until.toordinal()] for cuts in chosen]
        log, tally = parts[0].log, tally_of(parts, year)
        cells, lasting = _cells(chosen, log, year), [cuts[cuts.is_lasting] for cuts in chosen]
        del parts, chosen  # They hold most of the memory.
        stations = supply.stations(years.connection, date(year, 12, 31), years.point_ids)
        return YearCount(tally, _sums(Interruptions.joined(lasting), cells, log, stations))

    if years.cache is None or not selection.whole:
        return count()
    return years.cache.of_year(("count", selection.year, until), years.connection, years.when, count, years.progress)
