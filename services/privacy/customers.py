"""Which customer is meant, what is held on them, and writing it all into a folder."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path, PurePath

from models.errors import Progress, Refusal, no_progress
from models.results.administration import Holdings, Record
from models.rules.calendar import day_end, day_of, day_start
from models.rules.contracts import serves
from models.rules.records import Contract
from models.store import case_items, customers, letters, readings
from models.store.database import Connection
from models.store.faults import of_file
from reports import personal_data
from resources.i18n import _
from services import files, forms
from services.recording import timelines
from services.register import legal_figures, settings
from services.register.register import Register, When
from services.settlement import dossiers


def held_on(connection: Connection, customer_id: int) -> Holdings:
    timeline, _last = timelines.of_customer_id(connection, customer_id)
    return customers.holdings_at(connection, timeline.point, timeline.contracts, customer_id)


def at_point(register: Register, ppe: str) -> list[Contract]:
    """Each customer's last contract, with the first day of their first."""
    with register.read() as connection:
        contracts = timelines.of_point_id(connection, forms.point_id(connection, ppe)).contracts
    first_days = {contract.customer_id: contract.first_day for contract in reversed(contracts)}
    return list(
        {
            contract.customer_id: contract._replace(first_day=first_days[contract.customer_id])
            for contract in contracts
        }.values()
    )


def chosen(register: Register, ppe: str, customer_id: int | None) -> int:
    """The id may be left out where the point has had one customer."""
    contracts = [contract for contract in at_point(register, ppe) if customer_id in (None, contract.customer_id)]
    if len(contracts) != 1:
        raise Refusal(_("Name one of this point's customers with --customer. “privacy list” gives their numbers."))
    return contracts[0].customer_id


def _interruptions(connection: Connection, held: Holdings, when: When) -> list[Record]:
    law = legal_figures.law_in_use(connection)
    timeline = dossiers.timelines(connection, [held.point.id], law, when.now)[held.point.id]
    return [
        {
            "start": interruption.start,
            "end": None if interruption.ongoing else interruption.end,
            "planned": interruption.planned,
        }
        for interruption in timeline.interruptions
        if serves(held.contracts, held.contract.customer_id, day_of(interruption.start))
    ]


def _readings(connection: Connection, held: Holdings, when: When) -> list[Record]:
    """One that reaches into another customer's days tells of them too, and is left out."""
    spans: list[tuple[int, int]] = []
    for contract in held.contracts:
        start = day_start(contract.first_day) if contract.first_day else 0
        end = day_end(min(contract.last_day or when.today, when.today))
        if spans and spans[-1][1] == start:
            start = spans.pop()[0]
        spans.append((start, end))
    return [
        {
            "start": reading.start,
            "end": reading.end,
            "energy_kwh": Decimal(reading.micro_kwh).scaleb(-6),
            "estimated": reading.estimated,
        }
        for start, end in spans
        for reading in sorted(readings.between(connection, held.point.id, start, end))
        if start <= reading.start and reading.end <= end
    ]


def _scan_name(item: Record) -> str:
    name = PurePath(files.safe_name(item["file_name"][-60:], ""))
    return files.safe_name(f"skan {item['id']} {name.stem}", name.suffix)


def _attachments(connection: Connection, held: Holdings) -> Iterator[tuple[str, int, str, bytes]]:
    """One at a time, each with its table, id and file name."""
    for letter_id in held.ids("letter"):
        (letter,) = letters.load(connection, [letter_id])
        yield "letter", letter_id, files.safe_name(f"pismo {letter.number}", ".pdf"), letter.pdf
    for item in held.records["case_item"]:
        yield "case_item", item["id"], _scan_name(item), case_items.data(connection, item["id"]) or b""


def _require_empty(folder: Path) -> None:
    try:
        if any(folder.iterdir()):
            raise Refusal(
                _(
                    "{path} is not empty. Choose an empty folder, so that nobody else's files go with these.",
                    path=folder,
                )
            )
    except OSError as error:
        raise of_file(error, folder) from None


def export(register: Register, customer_id: int, folder: Path, progress: Progress = no_progress) -> list[Path]:
    """The readable file comes first."""
    when = register.when()
    written = [folder / "dane.html", folder / "dane.json"]
    with register.read() as connection, files.staged() as stage:
        held = held_on(connection, customer_id)
        _require_empty(files.folder(folder))
        names = {}
        for table, row_id, name, data in _attachments(connection, held):
            progress(0, 0)
            if data:
                names[table, row_id] = name
                written.append(folder / name)
                stage(folder / name).write_bytes(data)
        records = dict(held.records)
        for table in ("letter", "case_item"):
            records[table] = [{**record, "file": names.get((table, record["id"]))} for record in records[table]]
        records["interruption"] = _interruptions(connection, held, when)
        records["reading"] = _readings(connection, held, when)
        held = held._replace(records=records)
        operator = settings.operator(connection)
        stage(written[0]).write_bytes(personal_data.as_html(held, operator.name if operator else "", when.today))
        stage(written[1]).write_bytes(personal_data.as_json(held, when.today))
    return written


def folder_name(register: Register, customer_id: int) -> str:
    with register.read() as connection:
        held = held_on(connection, customer_id)
    return files.safe_name(f"{register.when().today} {held.point.ppe} {held.contract.customer}", "")
