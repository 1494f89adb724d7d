"""The files of claims and requests: their notes, scans and letters."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce
from sqlalchemy import ColumnElement, Connection, insert, select

from models.document_types import DocumentType
from models.results.cases import CaseItem
from models.rules.codes import Fate
from models.rules.records import Claim, Request
from models.store import facts
from models.store import tables as t
from models.store.sql import among, next_id

_TABLE = t.table(t.CaseItem)


def _owner(record: Claim | Request) -> str:
    return "claim_id" if isinstance(record, Claim) else "request_id"


def _of(record: Claim | Request) -> ColumnElement[bool]:
    return _TABLE.c[_owner(record)] == record.id


def add(connection: Connection, record: Claim | Request, item: CaseItem, data: bytes = b"") -> None:
    values = {name: getattr(item, name) for name in ("at", "who", "text", "file_name", "letter_id")}
    connection.execute(
        insert(_TABLE).values(id=next_id(connection, _TABLE), data=data, **values, **{_owner(record): record.id})
    )


def of_case(connection: Connection, record: Claim | Request) -> list[CaseItem]:
    item = t.CaseItem
    query = select(item.id, item.at, item.who, item.text, item.file_name, item.letter_id, t.Letter.number)
    query = query.outerjoin(t.Letter, t.Letter.id == item.letter_id).where(_of(record)).order_by(item.id)
    return [CaseItem(*row) for row in connection.execute(query)]


def data(connection: Connection, item_id: int) -> bytes | None:
    scan: bytes | None = connection.scalar(select(t.CaseItem.data).where(t.CaseItem.id == item_id))
    return scan


def carry(
    source: Connection, target: Connection, case: Claim | Request, there: Claim | Request, letter_ids: Mapping[int, int]
) -> None:
    """Add to a case in `target` the items that it lacks. `letter_ids` gives each letter's id there."""
    held = {(item.at, item.who, item.file_name, item.letter_number) for item in of_case(target, there)}
    for item in of_case(source, case):
        if (item.at, item.who, item.file_name, item.letter_number) not in held:
            add(
                target,
                there,
                item._replace(letter_id=letter_ids.get(item.letter_id or 0)),
                data(source, item.id) or b"",
            )


def answered_by(connection: Connection, letter_id: int) -> list[Claim | Request]:
    rows = connection.execute(
        select(t.CaseItem.claim_id, t.CaseItem.request_id).where(t.CaseItem.letter_id == letter_id)
    ).all()
    return [
        *facts.having(connection, Claim, "id", [row.claim_id for row in rows if row.claim_id]),
        *facts.having(connection, Request, "id", [row.request_id for row in rows if row.request_id]),
    ]


class FiledLetter(NamedTuple):
    number: str
    document_type: DocumentType
    figures: str
    text: str
    is_void: bool


def letters_of(connection: Connection, records: Sequence[Claim | Request]) -> dict[Claim | Request, list[FiledLetter]]:
    """In the order of filing."""
    item, letter, event = t.CaseItem, t.Letter, t.LetterEvent
    is_void = select(event.id).where(event.letter_id == letter.id, event.event == Fate.VOIDED.value).exists()
    filed: dict[Claim | Request, list[FiledLetter]] = {}
    for owner, owned in map_reduce(records, _owner).items():
        by_id = map_reduce(owned, lambda record: record.id)
        query = select(_TABLE.c[owner], letter.number, letter.kind, letter.figures, item.text, is_void)
        query = query.join(letter, letter.id == item.letter_id).where(among(connection, _TABLE.c[owner], by_id))
        for record_id, number, kind, figures, text, void in connection.execute(query.order_by(item.id)):
            for record in by_id[record_id]:
                filed.setdefault(record, []).append(FiledLetter(number, kind, figures, text, void))
    return filed
