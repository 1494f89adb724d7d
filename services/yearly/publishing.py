"""The summary as files. They name nobody unless asked, and the table for the website never does."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from models.results.review import Review
from models.rules import anonymity
from models.store import closings, erasing
from models.store.database import Connection
from reports import publication, yearly_report
from services import files
from services.register.register import Register
from services.register.settings import stationery
from services.yearly import causes

_SOMEBODY = "(odbiorca)"


def without_names(connection: Connection, review: Review) -> Review:
    everybody = (anonymity.identifiers([dict(contract)]) for contract in erasing.identities(connection))
    named = anonymity.likely_in(causes.of(review), (name for names in everybody for name in names))
    pattern = anonymity.pattern(name for name in named if not anonymity.is_one_word(name))

    @cache
    def hidden(text: str) -> str:
        return pattern.sub(_SOMEBODY, text)

    nameless = [point._replace(customer="") for point in review.worst_points]
    return replace(causes.renamed(review, hidden), worst_points=nameless, names_customers=False)


_REPORTS = {".pdf": yearly_report.as_pdf, ".xlsx": yearly_report.as_xlsx, ".csv": yearly_report.as_csv}


def _is_for_website(suffix: str, for_website: bool) -> bool:
    return suffix == ".html" or (for_website and suffix == ".pdf")


def rendered(
    register: Register, summary: Review, suffix: str, for_website: bool = False, *, with_names: bool = False
) -> bytes:
    """HTML is always the table for the website; with `for_website`, so is the PDF. A closed year's is as stored."""
    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
        if not _is_for_website(suffix, for_website):
            shown = summary if with_names else without_names(connection, summary)
            return _REPORTS[suffix](paper, shown, register.when().today)
        closing = closings.latest(connection, summary.selection.year) if summary.selection.whole else None
    if suffix == ".pdf":
        return closing.pdf if closing else publication.as_pdf(paper, summary)
    if closing:
        summary = replace(summary, current=summary.current._replace(indices=closing.indices))
    return publication.as_html(paper, summary)


def export(
    register: Register, summary: Review, path: Path, for_website: bool = False, *, with_names: bool = False
) -> Path:
    suffix = files.format_of(path, *_REPORTS, ".html")
    data = rendered(register, summary, suffix, for_website, with_names=with_names)
    return files.write(path, data, public=_is_for_website(suffix, for_website))
