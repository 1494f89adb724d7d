"""The plain facts of one dataset, with the shipped figures that they do not replace."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from models import law_files
from models.inputs.datasets import DATASETS
from models.results.facts import FactEntry, Origin
from models.rules.records import Price, Wage
from models.store import facts as stored_facts
from models.store import points
from services.register.register import Register

_DATED_BY = ("first_day", "year", "day", "start")


def _shipped_wages(stored: Sequence[Wage]) -> list[FactEntry]:
    own_years = {each.year for each in stored}
    wages = law_files.shipped().law.wages.values()
    return [FactEntry(asdict(each), Origin.SHIPPED) for each in wages if each.year not in own_years]


def _shipped_prices(stored: Sequence[Price]) -> Iterator[FactEntry]:
    shipped = law_files.shipped()
    for prices, origin in ((shipped.law.prices, Origin.SHIPPED), (shipped.unconfirmed_prices, Origin.UNCONFIRMED)):
        for each in prices:
            if not any(own.first_day <= each.first_day and each.last_day <= own.last_day for own in stored):
                yield FactEntry(asdict(each), origin)


def entries(register: Register, dataset_name: str) -> list[FactEntry]:
    """The latest first."""
    dataset = DATASETS[dataset_name]
    assert dataset.record is not None
    with register.read() as connection:
        stored: list[Any] = stored_facts.load(connection, dataset.record)
        point_ids = {each.point_id for each in stored} if "ppe" in dataset.by_name else set()
        named = points.named(connection, point_ids, register.when().today)
    found = []
    for record in stored:
        values = stored_facts.values_of(record)
        if named:
            point, contract = named[record.point_id]
            found.append(FactEntry(values | {"ppe": point.ppe}, Origin.ENTERED, contract.customer))
        else:
            found.append(FactEntry(values, Origin.ENTERED))
    if dataset.record is Wage:
        found += _shipped_wages(stored)
    elif dataset.record is Price:
        found += _shipped_prices(stored)
    dated_by = next((name for name in _DATED_BY if name in dataset.by_name), "id")
    return sorted(found, key=lambda each: each.values[dated_by], reverse=True)
