"""Closing a year as published."""

import json

from sqlalchemy import insert

from models.errors import Progress, Refusal, no_progress
from models.roles import Role
from models.store import tables as t
from models.store.sql import next_id
from models.summary import Selection
from reports import yearly
from resources.i18n import _
from services.documents.issuing import stationery
from services.register.register import Register
from services.yearly.summary import calculate, last_closing


def close_year(register: Register, year: int, reason: str = "", progress: Progress = no_progress) -> None:
    """Keep the figures and the table as published. Closing again needs a reason, and the earlier closing stays."""

    with register.write(Role.MANAGER, reason) as change:
        connection, when = change.connection, register.when()
        if year >= when.today.year:
            raise Refusal(_("A year can be closed only after it has ended."))
        change.touches([year])
        found = calculate(connection, Selection(year), when, progress)[0]
        if not found.indices.customers:
            raise Refusal(found.notice)
        closing_id, pdf = next_id(connection, t.table(t.Closing)), yearly.publication_pdf(stationery(connection), found)
        connection.execute(
            insert(t.table(t.Closing)).values(
                id=closing_id, year=year, who=change.who, at=change.at, figures=json.dumps(found.figures()), pdf=pdf
            )
        )
        change.log("closed", "closing", closing_id, None, {"year": year})


def last_closing_of(register: Register, year: int) -> tuple[str, int, bytes] | None:
    """Who last closed the year, when, and the table as it was published."""
    with register.read() as connection:
        found = last_closing(connection, year, t.Closing.who, t.Closing.at, t.Closing.pdf)
    return (found.who, found.at, found.pdf) if found else None
