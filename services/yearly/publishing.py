"""The summary as files. They name nobody unless asked, and the table for the website never does."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from models.results.review import Charge, Review
from models.results.summary import Cell, YearSums
from models.rules import anonymity
from models.rules.indices import Tally
from models.store import closings, erasing
from models.store.database import Connection
from reports import publication, yearly_report
from services import files
from services.register.register import Register
from services.register.settings import stationery

_SOMEBODY = "(odbiorca)"


def _causes(review: Review) -> set[str]:
    last = review.last_year
    cells = (*review.sums.cells, *(last.supply.sums.cells if last.supply else ()))
    reasons = (charge.reason for charge in (*review.charges, *(last.charges or ())))
    return {
        caused.cause for group in (cells, reasons, review.worst_outages, review.headings.values()) for caused in group
    }


def _renamed_sums(sums: YearSums, hidden: Callable[[str], str]) -> YearSums:
    cells: dict[Cell, Tally] = defaultdict(Tally)
    for cell, tally in sums.cells.items():
        key = cell._replace(cause=hidden(cell.cause))
        cells[key] = cells[key].plus(tally)
    by_cause: Counter[str] = Counter()
    for cause, count in sums.outages.by_cause.items():
        by_cause[hidden(cause)] += count
    return replace(sums, cells=dict(cells), outages=sums.outages._replace(by_cause=by_cause))


def _renamed_charges(charges: Sequence[Charge], hidden: Callable[[str], str]) -> list[Charge]:
    return [charge._replace(reason=charge.reason._replace(cause=hidden(charge.reason.cause))) for charge in charges]


def without_names(connection: Connection, review: Review) -> Review:
    everybody = (anonymity.identifiers([dict(contract)]) for contract in erasing.identities(connection))
    named = anonymity.likely_in(_causes(review), (name for names in everybody for name in names))
    pattern = anonymity.pattern(name for name in named if not anonymity.is_one_word(name))

    @cache
    def hidden(text: str) -> str:
        return pattern.sub(_SOMEBODY, text)

    last = review.last_year
    return replace(
        review,
        sums=_renamed_sums(review.sums, hidden),
        worst_outages=[outage._replace(cause=hidden(outage.cause)) for outage in review.worst_outages],
        worst_points=[point._replace(customer="") for point in review.worst_points],
        charges=_renamed_charges(review.charges, hidden),
        headings={key: heading._replace(cause=hidden(heading.cause)) for key, heading in review.headings.items()},
        last_year=last._replace(
            supply=last.supply and last.supply._replace(sums=_renamed_sums(last.supply.sums, hidden)),
            charges=last.charges and _renamed_charges(last.charges, hidden),
        ),
        names_customers=False,
    )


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
