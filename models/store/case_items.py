"""The files of claims and requests: their notes, scans and letters."""

from sqlalchemy import ColumnElement, Connection, insert, select

from models.results.cases import CaseItem
from models.rules.records import Claim, Request
from models.store import facts
from models.store import tables as t
from models.store.sql import next_id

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


def answered_by(connection: Connection, letter_id: int) -> list[Claim | Request]:
    rows = connection.execute(
        select(t.CaseItem.claim_id, t.CaseItem.request_id).where(t.CaseItem.letter_id == letter_id)
    ).all()
    return [
        *facts.having(connection, Claim, "id", [row.claim_id for row in rows if row.claim_id]),
        *facts.having(connection, Request, "id", [row.request_id for row in rows if row.request_id]),
    ]
