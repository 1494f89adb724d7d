"""Facts back out as the clean files, blank templates, and any table as a spreadsheet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from more_itertools import chunked

from importers.cells.values import NOT_RECORDED
from models.errors import Progress, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.datasets.energy import PROFILES
from models.inputs.datasets.network import STATE
from models.inputs.fields import Dataset, Field
from models.reading_blocks import micro_kwh
from models.rules import notices, plans, waivers
from models.rules.accounts import Account
from models.rules.calendar import FOREVER, HOUR, day_end, day_of, day_start
from models.rules.codes import OUTAGE_BASES, EntryType
from models.rules.ledger import standing, unbilled_mistakes
from models.rules.records import NO_NOTICE, FormerPlace, ManualEntry, Point, Scope
from models.store import facts as stored_facts
from models.store import ledger, numbering, outages, profiles, readings, switching
from models.store.database import Connection
from presentation import formats
from presentation.listing import Column, Listing, Row
from reports import spreadsheets
from services import files
from services.recording import cases, timelines
from services.register import legal_figures
from services.register.register import Register, When
from services.register.settings import OF_THIS_PLACE
from services.settlement import manual_entries, settling
from services.transfer.areas import Areas
from services.transfer.imports.points import NOWHERE


def profile_header(per_hour: int = 1) -> list[str]:
    """Values are numbered from 1, and those of autumn's repeated hour follow 2, the hour that ends at 02:00."""
    usual = map(str, range(1, 24 * per_hour + 1))
    repeated = (f"{number}a" for number in range(per_hour + 1, 2 * per_hour + 1))
    return [*(field.header for field in PROFILES.columns), *usual, *repeated]


def _hours(day: date) -> int:
    return (day_end(day) - day_start(day)) // HOUR


def _cells(day: date, values: Sequence[Decimal]) -> list[str]:
    cells = [f"{share:f}".replace(".", ",") for share in values]
    per_hour = len(cells) // _hours(day)
    before, after = cells[: 2 * per_hour], cells[2 * per_hour :]
    if _hours(day) > 24:
        return before + after[per_hour:] + after[:per_hour]
    return before + [""] * ((24 - _hours(day)) * per_hour) + after + [""] * per_hour


def profile_rows(connection: Connection, guard: bool) -> Iterator[list[str]]:
    """The finest come first, and each resolution has its own header."""
    by_resolution: dict[int, list[list[str]]] = {}
    for profile in profiles.standing(connection):
        group, source = (
            spreadsheets.as_text(text) if guard or text.startswith("'") else text
            for text in (profile.tariff_group, profile.source)
        )
        since = profile.since.isoformat() if profile.since else ""
        for day, values in profiles.shape_of(connection, profile).days.items():
            row = [group, day.isoformat(), since, source, *_cells(day, values)]
            by_resolution.setdefault(len(values) // _hours(day), []).append(row)
    width = len(profile_header(max(by_resolution, default=1)))
    for per_hour in sorted(by_resolution, reverse=True) or [1]:
        for row in (profile_header(per_hour), *by_resolution.get(per_hour, ())):
            yield row + [""] * (width - len(row))


_moment = lru_cache(maxsize=100_000)(formats.iso_moment)


def _cell(field: Field, value: Any) -> str:
    if value is None:
        return ""
    if field.choices:
        return next(choice.word for choice in field.choices if choice.value == value)
    if isinstance(value, date):
        return "brak" if value == NO_NOTICE else value.isoformat()
    if isinstance(value, Decimal):
        return f"{value.normalize():f}".replace(".", ",")
    return _moment(value) if field.type == "time" else str(value).replace("\n", "¶")


def _readings(connection: Connection, network: Mapping[int, Point]) -> Iterator[dict[str, Any]]:
    """One that came by zone is written by zone, so that another zone can still be added to it."""
    for block in readings.everything(connection):
        for index, whole in enumerate(block.slots):
            start = block.start + index * block.step
            for zone, packed in (block.shares(index) or {"": whole}).items() if whole >= 0 else ():
                yield {
                    "ppe": network[block.point_id].ppe,
                    "start": start,
                    "end": start + block.step,
                    "energy_kwh": Decimal(micro_kwh(packed)).scaleb(-6),
                    "estimated": bool(packed & 1),
                    "zone": zone,
                }


def _as_exported(connection: Connection, dataset: Dataset) -> Dataset:
    """A file with a column of zones is held in memory when imported, so it has one only if it must."""
    if dataset.name != "consumption" or not readings.has_zones(connection):
        return dataset
    fields = (replace(field, helper=False) if field.name == "zone" else field for field in dataset.fields)
    return replace(dataset, fields=tuple(fields))


def _outages(connection: Connection, network: Mapping[int, Point]) -> Iterator[dict[str, Any]]:
    """A stage whose area has since changed is written point by point."""
    areas = Areas(network.values(), stored_facts.load(connection, FormerPlace))
    for some_outages in outages.all_standing(connection):
        for chunk in chunked(((outage.number, stage) for outage in some_outages for stage in outage.stages), 500):
            for (number, stage), ids in zip(
                chunk, outages.members(connection, [stage for _number, stage in chunk]), strict=True
            ):
                if notices.is_moved(stage) and stage.announced_start != stage.plan_start:
                    stage = plans.without_notices(stage)  # A file's notices are for the plan that it gives.
                individual = (
                    None if stage.individual_notice == stage.public_notice else stage.individual_notice or NOT_RECORDED
                )
                values = stage._asdict() | {"number": number, "individual_notice": individual}
                for scope in (
                    [stage.scope]
                    if areas.members(stage.scope, day_of(stage.start)) == ids
                    or (ids and stage.scope == Scope(network[ids[0]].ppe))
                    else [Scope(network[point_id].ppe) for point_id in ids]
                ):
                    yield values | scope._asdict()


def _points(connection: Connection, network: Mapping[int, Point]) -> Iterator[dict[str, Any]]:
    """A row for each stretch of days with the same terms and place."""
    for part in chunked(network.values(), 10_000):
        for timeline in timelines.load(connection, part).values():
            periods = timeline.periods()
            for point, contract in periods:
                values = point._asdict() | contract._asdict()
                for name in ("line", "station", "circuit", "place"):
                    if not values[name] and any(getattr(named.point, name) for named in periods):
                        values[name] = NOWHERE
                yield values


def _event_times(account: Account) -> dict[int, tuple[date, int | None]]:
    """By a grant's id, the day that its event has now, and the end that was paid for if it still began on that day."""
    times = {}
    for event in waivers.by_event(account.bonifications, ()):
        present = next((member for member in event if member.lines), None)
        for member in event:
            for grant in member.grants:
                paid_days = (day_of(grant.anchor.start), day_of(grant.anchor.end - 1))
                has_moved = present and not paid_days[0] <= present.day <= paid_days[1]
                day = present.day if present and has_moved and not member.lines else member.day
                is_span = grant.anchor.basis in OUTAGE_BASES and day == paid_days[0]
                times[grant.id] = (day, grant.anchor.end if is_span else None)
    return times


def _grants(connection: Connection, when: When) -> Iterator[dict[str, Any]]:
    """Each amount under the day that its event has now, so that another register finds it.

    A void letter is left out, unless billing is still to get its reversal.
    """
    law = legal_figures.law_in_use(connection)
    for account in settling.accounts_of_points(connection, ledger.point_ids(connection), law, when):
        times = _event_times(account)
        for entry in (*unbilled_mistakes(account.entries), *standing(account.entries)):
            is_waiver = entry.entry_type == EntryType.WAIVER
            event_day, event_end = times.get(entry.root_id or entry.id, (day_of(entry.anchor.start), None))
            yield {
                "ppe": account.point.ppe,
                "event_day": event_day,
                "amount": entry.difference,
                "number": "umorzenie" if is_waiver else entry.number,
                "day": entry.day,
                "customer": account.contract.customer,
                "basis": entry.anchor.basis,
                "handed_over": entry.is_handed_over,
                "waiver": is_waiver,
                "note": entry.reason,
                "reversal": entry.reverses_id is not None,
                "event_end": event_end,
            }


def _values(
    connection: Connection, dataset: Dataset, network: Mapping[int, Point], when: When
) -> Iterator[Mapping[str, Any]]:
    if dataset.name == "points":
        yield from _points(connection, network)
    elif dataset.name == "outages":
        yield from _outages(connection, network)
    elif dataset.name == "network":
        yield from (edge._asdict() for edge in switching.edges(connection))
    elif dataset.name == "switching":
        for operation in switching.operations(connection, -FOREVER):
            yield operation._asdict() | {"start": operation.at, "state": _cell(STATE, operation.closed)}
    elif dataset.name == "consumption":
        yield from _readings(connection, network)
    elif dataset.name == "grants":
        yield from _grants(connection, when)
    elif dataset.name == "letter-numbers":
        yield from (
            {"year": year, "serial": serial} for year, serial in sorted(numbering.last_serials(connection).items())
        )
    elif dataset.record:
        records: list[Any] = stored_facts.load(connection, dataset.record)
        if dataset.record is ManualEntry:
            records = list(manual_entries.as_they_stand(connection, {record.point_id for record in records}, when))
        named = cases.claimants_names(connection, records) if "claimant" in dataset.by_name else {}
        for values in map(stored_facts.values_of, records):
            values["claimant"] = named.get(values.get("id", 0), "")
            if values.get("key") not in ("logo", *OF_THIS_PLACE):
                yield values | ({"ppe": network[values["point_id"]].ppe} if "point_id" in values else {})


def clean_rows(
    dataset: Dataset, records: Iterable[Mapping[str, Any]], guard: bool, progress: Progress
) -> Iterator[list[str]]:
    columns = [(field, guard and field.type in ("text", "nip", "email")) for field in dataset.columns]
    yield [field.header for field in dataset.columns]
    for done, values in enumerate(records):
        if done % 5000 == 0:
            progress(0, 0)
        cells = ((_cell(field, values.get(field.name)), guarded) for field, guarded in columns)
        yield [spreadsheets.as_text(cell) if guarded or cell.startswith("'") else cell for cell, guarded in cells]


def _text_workbook(dataset: Dataset, rows: Iterator[list[str]]) -> bytes:
    columns: list[Column[str]] = [Column(title) for title in next(rows)]
    return spreadsheets.xlsx_bytes([Listing(dataset.name, columns, [Row(tuple(row)) for row in rows])])


def export_all(register: Register, folder: Path, suffix: str = ".csv", progress: Progress = no_progress) -> list[Path]:
    """Importing the folder into an empty register gives the same interruptions, amounts and accounts."""
    written = []
    with register.read() as connection, files.staged() as stage:
        network = {point.id: point for point in stored_facts.load(connection, Point)}
        for dataset in DATASETS.values():
            written.append(files.folder(folder) / f"{dataset.name}{suffix}")
            rows = clean_rows(
                _as_exported(connection, dataset),
                _values(connection, dataset, network, register.when()),
                suffix == ".csv",
                progress,
            )
            if dataset.name == "profiles":
                rows = profile_rows(connection, guard=suffix == ".csv")
            with stage(written[-1]).open("wb") as file:
                if suffix == ".csv":
                    spreadsheets.write_csv(file, rows, mark=False)
                else:
                    file.write(_text_workbook(dataset, rows))
    return written


def template(dataset_name: str, path: Path) -> Path:
    """In XLSX every column is text, so that a PPE keeps its digits."""
    columns: list[Column[str]] = [Column(field.header) for field in DATASETS[dataset_name].columns]
    if dataset_name == "profiles":
        columns = [Column(title) for title in profile_header()]
    return table(Listing(dataset_name, columns, []), path, public=True)


def table(listing: Listing, path: Path, *, public: bool = False) -> Path:
    as_csv = files.format_of(path, ".xlsx", ".csv") == ".csv"
    data = spreadsheets.csv_bytes([listing]) if as_csv else spreadsheets.xlsx_bytes([listing])
    return files.write(path, data, public=public)
