"""The summary as files, and closing a year as published."""

from pathlib import Path

from models.summary import Summary
from presentation.listing import Column, Listing, Row
from reports import spreadsheets, yearly
from resources.i18n import _, in_polish
from services import files
from services.documents.issuing import stationery
from services.register.register import Register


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
