"""Years as they were published. Rows are only ever added, and a year's last row says whether it is closed.

A row with no PDF is a reopening; its `figures` hold the reason.
"""

import json

from sqlalchemy import Connection, func, insert, select

from models.results.summary import Closing, indices_as_json, indices_from_json
from models.store import tables as t
from models.store.sql import next_id


def closed_years(connection: Connection) -> frozenset[int]:
    last_rows = select(func.max(t.Closing.id)).group_by(t.Closing.year)
    query = select(t.Closing.year).where(t.Closing.id.in_(last_rows), func.length(t.Closing.pdf) > 0)
    return frozenset(connection.scalars(query))


def _add_row(connection: Connection, **values: object) -> int:
    table = t.table(t.Closing)
    row_id = next_id(connection, table)
    connection.execute(insert(table).values(values | {"id": row_id}))
    return row_id


def add(connection: Connection, year: int, closing: Closing) -> int:
    figures = json.dumps(indices_as_json(closing.indices))
    return _add_row(connection, year=year, who=closing.who, at=closing.at, figures=figures, pdf=closing.pdf)


def reopen(connection: Connection, year: int, who: str, at: int, reason: str) -> int:
    figures = json.dumps({"reopened": reason}, ensure_ascii=False)
    return _add_row(connection, year=year, who=who, at=at, figures=figures, pdf=b"")


def latest(connection: Connection, year: int) -> Closing | None:
    """None while the year is open."""
    query = select(t.table(t.Closing)).where(t.Closing.year == year).order_by(t.Closing.id.desc()).limit(1)
    row = connection.execute(query).first()
    return Closing(row.who, row.at, indices_from_json(json.loads(row.figures)), row.pdf) if row and row.pdf else None
