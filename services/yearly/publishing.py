"""The summary as files, and closing a year as published."""

import json
from pathlib import Path

from sqlalchemy import insert

from models.errors import Progress, Refusal, no_progress
from models.store import tables as t
from models.store.sql import next_id
from models.summary import Selection, Summary
from presentation.listing import Column, Listing, Row
from reports import spreadsheets, yearly
from resources.i18n import _, in_polish
from services import files
from services.documents.issuing import stationery
from services.register.register import Register
from services.yearly.summary import last_closing, within


def rendered(register: Register, found: Summary, suffix: str, publication: bool = False) -> bytes:
    """HTML is always the table for the website; with `publication`, so is the PDF."""

    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    if suffix == ".html":
        return yearly.publication_html(paper, found)
    if suffix == ".pdf":
        return (yearly.publication_pdf if publication else yearly.report_pdf)(paper, found)
    with in_polish():
        notes = [
            paper.operator.name,
            found.period,
            found.notice,
            found.customers_note,
            _("Blocked bonifications have no amount yet and are in no total."),
        ]
        about, sections = (
            Listing(_("About this report"), [Column(_("About this report"))], [Row((each,)) for each in notes if each]),
            found.tables(),
        )
        tables = [about, *sections.values()] if found.notice else [*sections.values(), about]
        if suffix == ".csv":
            return spreadsheets.csv_bytes(tables)
        months = tables.index(sections["months"])
        return spreadsheets.xlsx_bytes(
            tables,
            [spreadsheets.Chart(months, _("Minutes"), (2, 4)), spreadsheets.Chart(months, _("Bonifications"), (5,))],
        )


def export(register: Register, found: Summary, path: Path, publication: bool = False) -> Path:
    return files.write(
        path, rendered(register, found, files.format_of(path, ".pdf", ".xlsx", ".csv", ".html"), publication)
    )


def close_year(register: Register, year: int, reason: str = "", progress: Progress = no_progress) -> None:
    """Keep the figures and the table as published. Closing again needs a reason, and the earlier closing stays."""

    with register.write("manager", reason) as change:
        connection, when = change.connection, register.when()
        if year >= when.today.year:
            raise Refusal(_("A year can be closed only after it has ended."))
        change.touches([year])
        found = within(connection, Selection(year), when, progress)[0]
        if not found.indices.customers:
            raise Refusal(found.notice)
        closing_id, pdf = next_id(connection, t.table(t.Closing)), yearly.publication_pdf(stationery(connection), found)
        connection.execute(
            insert(t.table(t.Closing)).values(
                id=closing_id, year=year, who=change.who, at=change.at, figures=json.dumps(found.figures()), pdf=pdf
            )
        )
        change.log("closed", "closing", closing_id, None, {"year": year})


def closing(register: Register, year: int) -> tuple[str, int, bytes] | None:
    """Who last closed the year, when, and the table as it was published."""
    with register.read() as connection:
        found = last_closing(connection, year, t.Closing.who, t.Closing.at, t.Closing.pdf)
    return (found.who, found.at, found.pdf) if found else None
