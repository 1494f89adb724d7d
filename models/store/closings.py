"""Years as they were published. These rows are only ever added."""

import json

from sqlalchemy import Connection, insert, select

from models.results.summary import Closing, indices_as_json, indices_from_json
from models.store import tables as t
from models.store.sql import next_id


def closed_years(connection: Connection) -> frozenset[int]:
    return frozenset(connection.scalars(select(t.Closing.year)))


def add(connection: Connection, year: int, closing: Closing) -> int:
    table = t.table(t.Closing)
    closing_id = next_id(connection, table)
    figures = json.dumps(indices_as_json(closing.indices))
    connection.execute(
        insert(table).values(id=closing_id, year=year, who=closing.who, at=closing.at, figures=figures, pdf=closing.pdf)
    )
    return closing_id


def latest(connection: Connection, year: int) -> Closing | None:
    query = select(t.table(t.Closing)).where(t.Closing.year == year).order_by(t.Closing.id.desc()).limit(1)
    row = connection.execute(query).first()
    return Closing(row.who, row.at, indices_from_json(json.loads(row.figures)), row.pdf) if row else None
