"""The summary as files. They name nobody unless asked, and the table for the website never does."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

from models.results.summary import Cell, Summary
from models.rules import anonymity
from models.rules.indices import Tally
from models.store import closings, erasing
from models.store.database import Connection
from reports import publication, yearly_report
from services import files
from services.register.register import Register
from services.register.settings import stationery

_SOMEBODY = "(odbiorca)"


def without_names(connection: Connection, summary: Summary) -> Summary:
    sums = summary.sums
    texts = {cell.cause for cell in sums.cells} | {outage.cause for outage in summary.worst_outages}
    everybody = (anonymity.identifiers([dict(contract)]) for contract in erasing.identities(connection))
    named = anonymity.likely_in(texts, (name for names in everybody for name in names))
    pattern = anonymity.pattern(name for name in named if not anonymity.is_one_word(name))

    @cache
    def hidden(text: str) -> str:
        return pattern.sub(_SOMEBODY, text)

    cells: dict[Cell, Tally] = defaultdict(Tally)
    for cell, tally in sums.cells.items():
        key = cell._replace(cause=hidden(cell.cause))
        cells[key] = cells[key].plus(tally)
    by_cause: Counter[str] = Counter()
    for cause, count in sums.outages.by_cause.items():
        by_cause[hidden(cause)] += count
    return replace(
        summary,
        sums=replace(sums, cells=dict(cells), outages=sums.outages._replace(by_cause=by_cause)),
        worst_outages=[outage._replace(cause=hidden(outage.cause)) for outage in summary.worst_outages],
        worst_points=[point._replace(customer="") for point in summary.worst_points],
        names_customers=False,
    )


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
