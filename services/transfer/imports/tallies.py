"""Sums up what rows and readings say as they stream by, holding no row."""

from collections import Counter, OrderedDict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any, Generic, TypeVar

from importers.meters.collector import Collector, Gathered
from importers.tables.table import Row
from models import reading_blocks as blocks
from models.inputs.fields import Dataset
from models.results.history import (
    Meaning,
    OutageRow,
    OutagesMeaning,
    PointsMeaning,
    ReadingsMeaning,
    RowsMeaning,
    StoredRow,
)
from models.rules.calendar import DAY, FOREVER, day_of
from models.rules.identity import is_same_event
from models.rules.records import Contract, Scope

MOST_RECALLED = 100_000
"""Rows of one outage or point count once, unless this many others stand between them."""
_FIRST_ROWS = 30
_ADDRESS = ("customer", "address", "postcode", "town", "mailing_address")

T = TypeVar("T")


class _Recent(OrderedDict[Hashable, T], Generic[T]):
    def put(self, key: Hashable, value: T) -> None:
        self[key] = value
        if len(self) > MOST_RECALLED:
            self.popitem(last=False)


class _Rows:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._days = [field.name for field in dataset.columns if field.type == "day"]
        self._rows = self._points = 0
        self._ppes: _Recent[None] = _Recent()
        self._span: list[date] = []
        self._amount: Decimal | None = None
        self._first: dict[str, Any] = {}

    def add(self, row: Row) -> None:
        values = row.values
        self._rows += 1
        self._first = self._first or dict(values)
        if (ppe := values.get("ppe")) and ppe not in self._ppes:
            self._ppes.put(ppe, None)
            self._points += 1
        if days := [*self._span, *filter(None, map(values.get, self._days))]:
            self._span = [min(days), max(days)]
        if values.get("amount") is not None:
            self._amount = (self._amount or 0) + values["amount"]

    def meaning(self) -> Meaning | None:
        first, last = self._span or (None, None)
        meaning = RowsMeaning(self._dataset.name, self._rows, self._points, first, last, self._amount, self._first)
        return meaning if self._rows else None


class _Points:
    def __init__(self) -> None:
        self._rows = self._without_address = self._without_use = 0
        self._ppes: _Recent[None] = _Recent()
        self._groups: Counter[str] = Counter()
        self._sample: Contract | None = None

    def add(self, row: Row) -> None:
        values = row.values
        self._rows += 1
        if values["ppe"] in self._ppes:
            return
        self._ppes.put(values["ppe"], None)
        self._groups[values.get("connection_group") or ""] += 1
        self._without_use += values.get("annual_kwh") is None
        if not (values.get("address") or values.get("mailing_address")):
            self._without_address += 1
        elif self._sample is None:
            self._sample = Contract(0, "", "", "")._replace(**{name: values.get(name, "") for name in _ADDRESS})

    def meaning(self) -> Meaning | None:
        groups = {name: count for name, count in sorted(self._groups.items()) if name}
        meaning = PointsMeaning(
            self._rows, self._groups.total(), groups, self._without_address, self._without_use, self._sample
        )
        return meaning if self._rows else None


def _outage_row(row: Row) -> OutageRow:
    values = row.values
    scope = Scope(*(values.get(name) or "" for name in Scope._fields))
    number, area = values.get("number", ""), values.get("area", "")
    return OutageRow(row.table.sheet.label, row.number, number, scope, values["start"], values["end"], area)


@dataclass(slots=True)
class _Outage:
    start: int
    planned: bool = True
    open: bool = False


class _Outages:
    def __init__(self) -> None:
        self._rows = self._outages = self._unplanned = self._open = self._length = 0
        self._start, self._end = FOREVER, -FOREVER
        self._seen: _Recent[list[_Outage]] = _Recent()
        self._longest: OutageRow | None = None
        self._oldest_open: OutageRow | None = None

    def _outage_of(self, values: dict[str, Any]) -> _Outage:
        """Rows with one number are its stages, unless the number has restarted. A row with none stands alone."""
        number, start = values.get("number", ""), values["start"]
        key = number or (start, values["end"], values["planned"], values.get("area"), *map(values.get, Scope._fields))
        known = self._seen.get(key, [])
        for earlier in known:
            if abs(earlier.start - start) < DAY or is_same_event(number, day_of(earlier.start), day_of(start)):
                return earlier
        self._outages += 1
        outage = _Outage(start)
        self._seen.put(key, [*known, outage])
        return outage

    def add(self, row: Row) -> None:
        start, end = row.values["start"], row.values["end"]
        if start == end:
            return
        self._rows += 1
        self._start, self._end = min(self._start, start), max(self._end, end or start)
        outage = self._outage_of(row.values)
        if outage.planned and not row.values["planned"]:
            outage.planned = False
            self._unplanned += 1
        if end is None:
            self._open += not outage.open
            outage.open = True
            if self._oldest_open is None or start < self._oldest_open.start:
                self._oldest_open = _outage_row(row)
        elif end - start > self._length:
            self._length, self._longest = end - start, _outage_row(row)

    def meaning(self) -> Meaning | None:
        planned = self._outages - self._unplanned
        meaning = OutagesMeaning(
            self._rows, self._outages, planned, self._open, self._start, self._end, self._longest, self._oldest_open
        )
        return meaning if self._rows else None


@dataclass(slots=True)
class _Series:
    """One point's readings of one length, or all its billing periods."""

    start: int
    end: int
    covered: int = 0


def _missing(series: Iterable[_Series]) -> int | None:
    """None if the readings overlap."""
    ordered = sorted(series, key=lambda run: run.start)
    inside = [run.end - run.start - run.covered for run in ordered]
    between = [later.start - earlier.end for earlier, later in pairwise(ordered)]
    return None if min(inside + between) < 0 else sum(inside + between)


class _Readings:
    def __init__(self) -> None:
        self._readings = self._micro_kwh = 0
        self._series: dict[str, dict[int, _Series]] = {}

    def add(self, gathered: Gathered) -> None:
        for (ppe, start, step), (slots, _origins) in gathered.items():
            if filled := [at for at, packed in enumerate(slots) if packed >= 0]:
                self._readings += len(filled)
                self._micro_kwh += sum(blocks.micro_kwh(slots[at]) for at in filled)
                first, last = start + filled[0] * step, start + (filled[-1] + 1) * step
                series = self._series.setdefault(ppe, {}).setdefault(
                    step if len(slots) > 1 else 0, _Series(first, last)
                )
                series.start, series.end = min(series.start, first), max(series.end, last)
                series.covered += len(filled) * step

    def meaning(self) -> Meaning | None:
        if not self._readings:
            return None
        missing = [_missing(by_step.values()) for by_step in self._series.values()]
        series = [run for by_step in self._series.values() for run in by_step.values()]
        return ReadingsMeaning(
            readings=self._readings,
            points=len(self._series),
            start=min(run.start for run in series),
            end=max(run.end for run in series),
            energy_kwh=Decimal(self._micro_kwh).scaleb(-6),
            points_with_gaps=sum(map(bool, missing)),
            missing=sum(filter(None, missing)),
            overlapping=missing.count(None),
        )


class Tallies:
    """One for each kind of file in an import."""

    def __init__(self) -> None:
        self._of_rows: dict[str, _Rows | _Points | _Outages] = {}
        self.readings = _Readings()
        self.profiles: Meaning | None = None
        self.first_rows: dict[str, list[StoredRow]] = {}
        """By the label of their sheet."""

    def passing(self, dataset: Dataset, rows: Iterable[Row]) -> Iterator[Row]:
        """The same rows. If a kind's files are read twice, the later reading counts."""
        tally = _Outages() if dataset.name == "outages" else _Points() if dataset.name == "points" else _Rows(dataset)
        self._of_rows[dataset.name] = tally
        table = None
        first: list[StoredRow] = []
        for row in rows:
            if row.table is not table:
                table, first = row.table, []
                self.first_rows[table.sheet.label] = first
            if len(first) < _FIRST_ROWS:
                first.append(StoredRow(row.number, row.values))
            tally.add(row)
            yield row

    def add_readings(self, collector: Collector) -> None:
        self.readings.add(collector.gathered)
        for (ppe, start, step), (slots, origins) in collector.gathered.items():
            first = self.first_rows.setdefault(collector.problem(max(origins), "").file, [])
            filled = (at for at, packed in enumerate(slots) if packed >= 0)
            for at in islice(filled, _FIRST_ROWS - len(first)):
                span = {"start": start + at * step, "end": start + (at + 1) * step}
                values = {"ppe": ppe, **span, "energy_kwh": Decimal(blocks.micro_kwh(slots[at])).scaleb(-6)}
                first.append(StoredRow(collector.problem(origins[at], "").row, values))

    def meanings(self) -> list[Meaning]:
        meanings = [*(tally.meaning() for tally in self._of_rows.values()), self.readings.meaning(), self.profiles]
        return [meaning for meaning in meanings if meaning]
