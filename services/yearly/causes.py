"""Causes are free text, so a report may show them under other names than those typed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from models.results.review import Charge, Review
from models.results.summary import Cell, YearSums
from models.rules.indices import Tally
from models.text import name_key


def of(review: Review) -> set[str]:
    last = review.last_year
    cells = (*review.sums.cells, *(last.supply.sums.cells if last.supply else ()))
    reasons = (charge.reason for charge in (*review.charges, *(last.charges or ())))
    return {
        caused.cause for group in (cells, reasons, review.worst_outages, review.headings.values()) for caused in group
    }


def renamed_sums(sums: YearSums, name: Callable[[str], str]) -> YearSums:
    cells: dict[Cell, Tally] = defaultdict(Tally)
    for cell, tally in sums.cells.items():
        key = cell._replace(cause=name(cell.cause))
        cells[key] = cells[key].plus(tally)
    by_cause: Counter[str] = Counter()
    for cause, count in sums.outages.by_cause.items():
        by_cause[name(cause)] += count
    return replace(sums, cells=dict(cells), outages=sums.outages._replace(by_cause=by_cause))


def _renamed_charges(charges: Sequence[Charge], name: Callable[[str], str]) -> list[Charge]:
    return [charge._replace(reason=charge.reason._replace(cause=name(charge.reason.cause))) for charge in charges]


def renamed(review: Review, name: Callable[[str], str]) -> Review:
    """Causes that get the same name are added up."""
    last = review.last_year
    return replace(
        review,
        sums=renamed_sums(review.sums, name),
        worst_outages=[outage._replace(cause=name(outage.cause)) for outage in review.worst_outages],
        charges=_renamed_charges(review.charges, name),
        headings={key: heading._replace(cause=name(heading.cause)) for key, heading in review.headings.items()},
        last_year=last._replace(
            supply=last.supply and last.supply._replace(sums=renamed_sums(last.supply.sums, name)),
            charges=last.charges and _renamed_charges(last.charges, name),
        ),
    )


def one_spelling(causes: Iterable[str]) -> Callable[[str], str]:
    """For those that differ only in case or spacing. Lower case wins."""
    keys = {cause: name_key(cause) for cause in sorted(set(causes))}
    chosen = {key: cause for cause, key in keys.items()}
    return lambda cause: chosen[keys[cause]] if cause in keys else cause
