"""The summary as files."""

from pathlib import Path

from models.results.summary import Summary
from reports import publication, yearly_report
from services import files
from services.documents.issuing import stationery
from services.register.register import Register

_WRITERS = {
    ".pdf": yearly_report.as_pdf,
    ".xlsx": yearly_report.as_xlsx,
    ".csv": yearly_report.as_csv,
    ".html": publication.as_html,
}


def rendered(register: Register, found: Summary, suffix: str, for_website: bool = False) -> bytes:
    """HTML is always the table for the website; with `for_website`, so is the PDF."""
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    write = publication.as_pdf if for_website and suffix == ".pdf" else _WRITERS[suffix]
    return write(paper, found)


def export(register: Register, found: Summary, path: Path, for_website: bool = False) -> Path:
    return files.write(path, rendered(register, found, files.format_of(path, *_WRITERS), for_website))
