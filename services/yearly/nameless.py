"""A summary that names no customer, not even in a cause that a dispatcher typed."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

from models.results.summary import Summary
from models.results.year_sums import Cell
from models.rules import anonymity
from models.rules.indices import Tally
from models.store import mentions
from models.store.database import Connection

_SOMEBODY = "(odbiorca)"


def without_names(connection: Connection, summary: Summary) -> Summary:
    sums = summary.sums
    texts = {cell.cause for cell in sums.cells} | {outage.cause for outage in summary.worst_outages}
    everybody = (anonymity.identifiers([dict(contract)]) for contract in mentions.identities(connection))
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
