"""The summary as files. They name nobody unless asked, and the table for the website never does."""

from dataclasses import replace
from pathlib import Path

from models.results.summary import Summary
from models.store import closings
from reports import publication, yearly_report
from services import files
from services.register.register import Register
from services.register.settings import stationery
from services.yearly.nameless import without_names

_WRITERS = {
    ".pdf": yearly_report.as_pdf,
    ".xlsx": yearly_report.as_xlsx,
    ".csv": yearly_report.as_csv,
    ".html": publication.as_html,
}


def _is_for_website(suffix: str, for_website: bool) -> bool:
    return suffix == ".html" or (for_website and suffix == ".pdf")


def rendered(
    register: Register, summary: Summary, suffix: str, for_website: bool = False, *, with_names: bool = False
) -> bytes:
    """HTML is always the table for the website; with `for_website`, so is the PDF. A closed year's is as stored."""
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
        if not _is_for_website(suffix, for_website):
            return _WRITERS[suffix](paper, summary if with_names else without_names(connection, summary))
        closing = closings.latest(connection, summary.selection.year) if summary.selection.whole else None
    if suffix == ".pdf":
        return closing.pdf if closing else publication.as_pdf(paper, summary)
    if closing:
        summary = replace(summary, current=summary.current._replace(indices=closing.indices))
    return publication.as_html(paper, summary)


def export(
    register: Register, summary: Summary, path: Path, for_website: bool = False, *, with_names: bool = False
) -> Path:
    suffix = files.format_of(path, *_WRITERS)
    data = rendered(register, summary, suffix, for_website, with_names=with_names)
    return files.write(path, data, public=_is_for_website(suffix, for_website))
