"""A case's file: notes and scans, and closing the case."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from models.errors import Refusal
from models.results.cases import Case, CaseItem
from models.roles import Role
from models.rules.calendar import day_of, day_start
from models.rules.records import Claim, Request
from models.store import case_items
from models.store import facts as stored_facts
from resources.i18n import _
from services import files
from services.recording import fact_changes
from services.register.change import Change
from services.register.register import Register

LARGEST_SCAN_MB = 25
Record = Claim | Request


def items(register: Register, record: Record) -> list[CaseItem]:
    with register.read() as connection:
        return case_items.of_case(connection, record)


def whole_file(register: Register, case: Case) -> list[CaseItem]:
    """With the letter that settled a claim by granting, which is not filed."""
    filed, outcome = items(register, case.record), case.outcome
    if not (outcome.letter and outcome.day) or any(item.letter_number == outcome.letter for item in filed):
        return filed
    return [*filed, CaseItem(0, day_start(outcome.day), "", "", "", None, outcome.letter)]


def _stored(change: Change, record: Record) -> Record:
    case: Record = fact_changes.existing(change.connection, type(record), record.id)
    return case


def _add(change: Change, record: Record, *, text: str = "", file_name: str = "", data: bytes = b"") -> None:
    record = _stored(change, record)
    case_items.add(change.connection, record, CaseItem(0, change.at, change.who, text, file_name, None, None), data)
    entity = stored_facts.entity_of(type(record))
    change.log("filed", entity, record.id, after={"note": text or file_name}, point_id=record.point_id)


def add_note(register: Register, record: Record, text: str) -> None:
    if not text.strip():
        raise Refusal(_("Type the note."), "text")
    with register.write(Role.CARE) as change:
        _add(change, record, text=text.strip())


def _read(path: Path) -> bytes:
    most = LARGEST_SCAN_MB * 1024 * 1024
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise Refusal(_("{name} cannot be read: {error}", name=path.name, error=error.strerror)) from None
    if not data:
        raise Refusal(_("{name} is empty.", name=path.name))
    if len(data) > most:
        raise Refusal(
            _(
                "{name} is larger than {most} MB. Scan it at a lower resolution, or in parts.",
                name=path.name,
                most=LARGEST_SCAN_MB,
            )
        )
    return data


def attach(register: Register, record: Record, *paths: Path) -> None:
    """All or none."""
    with register.write(Role.CARE) as change:
        for path in paths:
            _add(change, record, file_name=path.name.encode(errors="replace").decode(), data=_read(path))


def scan(register: Register, item: CaseItem) -> bytes:
    with register.read() as connection:
        data = case_items.data(connection, item.id)
    if data is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return data


def save_scan(register: Register, item: CaseItem, path: Path) -> Path:
    return files.write(path, scan(register, item))


def remove(register: Register, record: Record, item: CaseItem, reason: str) -> None:
    """For a note or a scan put into the wrong case. The history keeps its text or its file's name."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        if item.letter_number:
            raise Refusal(_("A letter stays in its case. If it was a mistake, void it."))
        if item not in case_items.of_case(change.connection, record):
            raise Refusal(_("Someone else has removed this record in the meantime."))
        stored_facts.remove(change.connection, item)
        entity = stored_facts.entity_of(type(record))
        change.log("unfiled", entity, record.id, before={"note": item.text or item.file_name}, point_id=record.point_id)


def _closed(record: Record, day: date) -> Record:
    if record.settled:
        raise Refusal(_("This case is already settled."))
    return replace(record, settled=day)


def store_typed(change: Change, old: Record | None, new: Record) -> int:
    """Whoever settles a case by hand says how the customer was answered. That is the change's reason, and is filed."""
    is_closing = new.settled and not (old and old.settled)
    if is_closing and not change.reason:
        text = _(
            "A day under “Settled” closes the case without a letter. Say here how the customer was answered, or "
            "leave that day empty."
        )
        raise Refusal(text, "reason")
    record_id = fact_changes.store(change, old, new)
    if is_closing:
        _add(change, replace(new, id=record_id), text=change.reason)
    return record_id


def close_by_letter(change: Change, record: Record, day: date, letter_id: int, reason: str) -> None:
    """`reason` is the letter's, in short."""
    record = _stored(change, record)
    fact_changes.store(change, record, _closed(record, max(day, record.received)))
    case_items.add(change.connection, record, CaseItem(0, change.at, change.who, reason, "", letter_id, None))


def close_without_letter(register: Register, record: Record, day: date, how: str) -> None:
    """`how` says what answer the customer was given, or why none is needed."""
    if not how.strip():
        raise Refusal(_("Say how the customer was answered."), "text")
    with register.write(Role.CARE, how) as change:
        record = _stored(change, record)
        if not record.received <= day <= day_of(change.at):
            raise Refusal(_("Give a day from the case's receipt to today."), "settled")
        store_typed(change, record, _closed(record, day))
