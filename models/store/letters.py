"""Issued documents and what they granted. These rows are only ever added."""

import hashlib
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, select

from models.document_types import DocumentType
from models.paging import Paged, Query
from models.results.letters import LetterEntry
from models.rules.bonifications import Anchor, Grant
from models.rules.codes import Basis, Topic
from models.store import pages
from models.store import tables as t
from models.store.sql import among, insert_rows, matching, next_id
from models.text import fold


class Letter(NamedTuple):
    id: int
    year: int
    serial: int
    number: str
    document_type: DocumentType
    day: date
    point_id: int | None
    contract_id: int | None
    outage_id: int | None
    ppe: str
    recipient: str
    amount: Decimal | None
    who: str
    at: int
    figures: str
    pdf: bytes


class GrantRow(NamedTuple):
    letter_id: int
    root_id: int | None
    """None starts a new bonification."""
    point_id: int
    contract_id: int
    basis: Basis
    start: int
    end: int
    detail: str
    source_id: int
    amount: Decimal
    difference: Decimal
    seller: str
    code_key: str


def _column(field: str) -> str:
    return "kind" if field == "document_type" else field


def checksum(number: str, figures: str, pdf: bytes) -> str:
    return hashlib.sha256(f"{number}\n{figures}\n".encode() + pdf).hexdigest()


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Letter.id))) or 0


def last_serial(connection: Connection, year: int) -> int:
    return connection.scalar(select(func.max(t.Letter.serial)).where(t.Letter.year == year)) or 0


def add(connection: Connection, letters: Iterable[Letter], grants: Iterable[GrantRow]) -> None:
    rows = [
        {_column(name): value for name, value in each._asdict().items()}
        | {
            "search": fold(f"{each.number} {each.ppe} {each.recipient}"),
            "checksum": checksum(each.number, each.figures, each.pdf),
        }
        for each in letters
    ]
    if rows:
        connection.execute(insert(t.table(t.Letter)), rows)
    first = next_id(connection, t.table(t.LetterGrant))
    numbered = ((number, *each._replace(root_id=each.root_id or number)) for number, each in enumerate(grants, first))
    insert_rows(connection, t.table(t.LetterGrant), ("id", *GrantRow._fields), numbered)


def load(connection: Connection, letter_ids: Iterable[int]) -> list[Letter]:
    query = select(*(t.table(t.Letter).c[_column(name)] for name in Letter._fields))
    rows = connection.execute(query.where(among(connection, t.Letter.id, letter_ids)).order_by(t.Letter.id))
    return [Letter(*row) for row in rows]


def search(connection: Connection, query: Query) -> Paged[LetterEntry]:
    """A view is a document type."""
    columns = {name: t.table(t.Letter).c[_column(name)] for name in LetterEntry._fields}
    statement = select(*columns.values()).where(*matching(t.Letter.search, query.text))
    if query.view:
        statement = statement.where(t.Letter.kind == query.view)
    found = pages.page(connection, statement, query, orders=columns, usual=[t.Letter.id.desc()])
    return Paged([LetterEntry(*row) for row in found.items], found.total)


class LaterLetter(NamedTuple):
    number: str
    point_id: int | None
    at: int


def issued_after(connection: Connection, letter_id: int) -> list[LaterLetter]:
    query = select(t.Letter.number, t.Letter.point_id, t.Letter.at).where(t.Letter.id > letter_id)
    return [LaterLetter(*row) for row in connection.execute(query)]


def grants(connection: Connection, point_ids: Iterable[int]) -> dict[int, list[Grant]]:
    """By point. A bonification's anchor is that of its latest letter."""
    row = t.LetterGrant
    query = (
        select(row.point_id, row.root_id, row.contract_id, row.difference, t.Letter.day, t.Letter.number)
        .add_columns(row.basis, row.start, row.end, row.detail, row.source_id)
        .join(t.Letter, t.Letter.id == row.letter_id)
        .where(among(connection, row.point_id, point_ids))
        .order_by(row.id)
    )
    found: dict[int, dict[int, Grant]] = {}
    for point_id, root, contract_id, difference, day, number, *anchor in connection.execute(query).all():
        grant = Grant(root, contract_id, Anchor(*anchor), difference, day, (number,))
        if earlier := found.setdefault(point_id, {}).get(root):
            grant = grant._replace(
                amount=earlier.amount + difference, first_day=earlier.first_day, letters=(*earlier.letters, number)
            )
        found[point_id][root] = grant
    return {point_id: list(each.values()) for point_id, each in found.items()}


def code_key(connection: Connection, grant_id: int | None) -> str:
    return connection.scalar(select(t.LetterGrant.code_key).where(t.LetterGrant.id == grant_id)) or ""


def grant_days(connection: Connection, point_ids: Iterable[int]) -> dict[tuple[int, Topic], list[date]]:
    """By point and topic, the days of the letters that granted something."""
    row = t.LetterGrant
    found: dict[tuple[int, Topic], list[date]] = {}
    query = select(row.point_id, row.basis, t.Letter.day).join(t.Letter, t.Letter.id == row.letter_id)
    for point_id, basis, day in connection.execute(query.where(among(connection, row.point_id, point_ids))):
        found.setdefault((point_id, basis.topic), []).append(day)
    return found
