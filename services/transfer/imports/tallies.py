"""Sums up what rows and readings say as they stream by."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any

from importers.meters.collector import Collector
from importers.tables.table import Row
from models import reading_blocks as blocks
from models.results.history import (
    Meaning,
    OutageRow,
    OutagesMeaning,
    PointsMeaning,
    ReadingsMeaning,
    RowsMeaning,
    StoredRow,
)
from models.rules.calendar import FOREVER
from models.rules.records import Contract, Scope

_FIRST_ROWS = 30
_ADDRESS = ("customer", "address", "postcode", "town", "mailing_address")


def _of_records(rows: Sequence[Row]) -> RowsMeaning:
    dataset = rows[0].table.dataset
    days = [
        day for field in dataset.columns if field.type == "day" for row in rows if (day := row.values.get(field.name))
    ]
    amounts = [amount for row in rows if (amount := row.values.get("amount")) is not None]
    points = {row.values.get("ppe") for row in rows} - {None, ""}
    total = sum(amounts, Decimal(0)) if amounts else None
    span = (min(days, default=None), max(days, default=None))
    return RowsMeaning(dataset.name, len(rows), len(points), *span, total, rows[0].values)


def _with_point(sums: PointsMeaning, rows: Sequence[Row]) -> PointsMeaning:
    values = rows[0].values
    has_address = bool(values.get("address") or values.get("mailing_address"))
    if has_address and not sums.sample:
        address = {name: values.get(name, "") for name in _ADDRESS}
        sums = sums._replace(sample=Contract(0, "", "", "")._replace(**address))
    group = values["connection_group"]
    return sums._replace(
        rows=sums.rows + len(rows),
        points=sums.points + 1,
        groups=dict(sorted({**sums.groups, group: sums.groups.get(group, 0) + 1}.items())),
        without_address=sums.without_address + (not has_address),
        without_annual_use=sums.without_annual_use + (values.get("annual_kwh") is None),
    )


def _outage_row(row: Row) -> OutageRow:
    values = row.values
    scope = Scope(*(values.get(name) or "" for name in Scope._fields))
    number, area = values.get("number", ""), values.get("area", "")
    return OutageRow(row.table.sheet.label, row.number, number, scope, values["start"], values["end"], area)


def _with_outage(sums: OutagesMeaning, rows: Sequence[Row]) -> OutagesMeaning:
    count, outages, planned, still_open, first, last, longest, oldest = sums
    for row in rows:
        start, end = row.values["start"], row.values["end"]
        first, last = min(first, start), max(last, end or start)
        if end is None and not (oldest and oldest.start <= start):
            oldest = _outage_row(row)
        elif end and not (longest and (longest.end or 0) - longest.start >= end - start):
            longest = _outage_row(row)
    planned += all(row.values["planned"] for row in rows)
    still_open += any(row.values["end"] is None for row in rows)
    return OutagesMeaning(count, outages + 1, planned, still_open, first, last, longest, oldest)


@dataclass(slots=True)
class _Series:
    """One point's readings of one length, or all its billing periods."""

    start: int = FOREVER
    end: int = -FOREVER
    covered: int = 0


def _missing(series: Iterable[_Series]) -> int | None:
    """None if the readings overlap."""
    ordered = sorted(series, key=lambda run: run.start)
    inside = [run.end - run.start - run.covered for run in ordered]
    between = [later.start - earlier.end for earlier, later in pairwise(ordered)]
    return None if min(inside + between) < 0 else sum(inside + between)


class Tallies:
    def __init__(self) -> None:
        self.meanings: dict[str, Any] = {}
        """By the kind of file. Readings join them in `finish`."""
        self.first_rows: dict[str, list[StoredRow]] = {}
        """By the label of their sheet."""
        self._log_rows = self._readings = self._micro_kwh = 0
        self._series: dict[str, dict[int, _Series]] = {}

    def see(self, row: Row) -> None:
        self._log_rows += row.table.dataset.name == "outages"
        if len(first := self.first_rows.setdefault(row.table.sheet.label, [])) < _FIRST_ROWS:
            first.append(StoredRow(row.number, row.values))

    def place(self, row: Row, points: int) -> None:
        """How many points a row of outages reaches."""
        first = self.first_rows[row.table.sheet.label]
        for at, stored in enumerate(first if row.number <= (first[-1].number or 0) else ()):
            if stored.number == row.number:
                first[at] = stored._replace(points=points)

    def add(self, rows: Sequence[Row]) -> None:
        """Those of one outage or one point, or all of another kind."""
        kind = rows[0].table.dataset.name
        if kind == "outages":
            nothing = OutagesMeaning(self._log_rows, 0, 0, 0, FOREVER, -FOREVER, None, None)
            self.meanings[kind] = _with_outage(self.meanings.get(kind, nothing), rows)
        elif kind == "points":
            self.meanings[kind] = _with_point(self.meanings.get(kind, PointsMeaning(0, 0, {}, 0, 0, None)), rows)
        else:
            self.meanings[kind] = _of_records(rows)

    def add_readings(self, collector: Collector) -> None:
        for (ppe, start, step), (slots, origins) in collector.gathered.items():
            filled = {start + at * step: at for at, packed in enumerate(slots) if packed >= 0}
            if not filled:
                continue
            self._readings += len(filled)
            self._micro_kwh += sum(blocks.micro_kwh(slots[at]) for at in filled.values())
            series = self._series.setdefault(ppe, {}).setdefault(step if len(slots) > 1 else 0, _Series())
            series.start, series.end = min(series.start, *filled), max(series.end, max(filled) + step)
            series.covered += len(filled) * step
            first = self.first_rows.setdefault(collector.problem(max(origins), "").file, [])
            for since, at in islice(filled.items(), _FIRST_ROWS - len(first)):
                energy = Decimal(blocks.micro_kwh(slots[at])).scaleb(-6)
                values = {"ppe": ppe, "start": since, "end": since + step, "energy_kwh": energy}
                first.append(StoredRow(collector.problem(origins[at], "").row, values))

    def finish(self) -> list[Meaning]:
        missing = [_missing(by_step.values()) for by_step in self._series.values()]
        if series := [run for by_step in self._series.values() for run in by_step.values()]:
            self.meanings["consumption"] = ReadingsMeaning(
                readings=self._readings,
                points=len(self._series),
                start=min(run.start for run in series),
                end=max(run.end for run in series),
                energy_kwh=Decimal(self._micro_kwh).scaleb(-6),
                points_with_gaps=sum(map(bool, missing)),
                missing=sum(filter(None, missing)),
                overlapping=missing.count(None),
            )
        return list(self.meanings.values())
