"""A year's figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import Basis, DurationClass, Kind, Status
from models.rules.indices import Indices, Tally
from models.rules.records import Scope

ALL_MONTHS = tuple(range(1, 13))


class Selection(NamedTuple):
    year: int
    months: tuple[int, ...] = ALL_MONTHS
    scope: Scope = Scope()

    @property
    def whole(self) -> bool:
        return self.months == ALL_MONTHS and not any(self.scope)


class Breakdown(NamedTuple):
    """Which rows stand behind a figure. None is no restriction."""

    rows: Literal["interruptions", "bonifications", "customers"]
    previous: bool = False
    kind: Kind | None = None
    classes: tuple[DurationClass, ...] = tuple(DurationClass)
    cause: str | None = None
    month: int | None = None
    station: str | None = None
    ppe: str | None = None
    basis: Basis | None = None
    seller: str | None = None
    part: str = "all"
    """A field of `Totals`."""


@dataclass
class Totals:
    """Sums and counts of bonifications."""

    granted: Decimal = ZERO
    due: Decimal = ZERO
    awaiting_claim: Decimal = ZERO
    ongoing: Decimal = ZERO
    all: int = 0
    blocked: int = 0
    lettered: int = 0
    in_time: int = 0

    @classmethod
    def of(cls, bonifications: Iterable[Bonification]) -> "Totals":
        totals = cls()
        for each in bonifications:
            for name, value in parts(each).items():
                setattr(totals, name, getattr(totals, name) + value)
        return totals


def parts(each: Bonification) -> dict[str, Decimal | int]:
    """What a bonification adds to each field of `Totals` that it counts in."""
    found: dict[str, Decimal | int] = {"all": 1}
    if each.grants:
        found |= {"granted": each.granted, "lettered": 1}
        if each.deadline is None or min(grant.first_day for grant in each.grants) <= each.deadline:
            found["in_time"] = 1
    if each.difference is None:
        found["blocked"] = 1
    elif each.status in (Status.AWAITING_CLAIM, Status.ONGOING):
        found[each.status] = each.difference
    elif each.status != Status.GRANTED:
        found["due"] = each.difference
    return found


class WorstPoint(NamedTuple):
    ppe: str
    customer: str
    tally: Tally


class Closing(NamedTuple):
    """A year as it was published."""

    who: str
    at: int
    indices: Indices
    pdf: bytes


@dataclass(frozen=True)
class Summary:
    selection: Selection
    indices: Indices
    previous: Indices | None
    """None where the previous year has no data."""
    by_class: Mapping[tuple[Kind, DurationClass], Tally]
    by_cause: Mapping[str, Tally]
    by_month: Mapping[tuple[int, Kind], Tally]
    """Like the rankings, it counts only interruptions above short."""
    worst_stations: Sequence[tuple[str, Tally]]
    worst_points: Sequence[WorstPoint]
    bonifications: Sequence[Bonification]
    customers_note: str = ""
    published: Indices | None = None
    """As they were when the year was closed."""

    @property
    def is_empty(self) -> bool:
        return not (self.by_class or self.bonifications)

    @property
    def differs_from_published(self) -> bool:
        return self.published is not None and self.published != self.indices

    def cost_by_month(self) -> dict[int, Decimal]:
        costs = dict.fromkeys(self.selection.months, ZERO)
        for each in self.bonifications:
            costs[each.day.month] += each.amount or ZERO
        return costs


def _text(value: Decimal | None) -> str | None:
    return None if value is None else str(value)


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


_BY_VARIANT = ("saidi", "saifi", "caidi")


def indices_as_json(indices: Indices) -> dict[str, Any]:
    """As `summary` prints them and a closing keeps them."""
    nested = {name: {key: _text(value) for key, value in getattr(indices, name).items()} for name in _BY_VARIANT}
    return {"customers": indices.customers, **nested, "maifi": _text(indices.maifi)}


def indices_from_json(kept: Mapping[str, Any]) -> Indices:
    nested = {name: {key: _decimal(text) for key, text in kept[name].items()} for name in _BY_VARIANT}
    return Indices(customers=kept["customers"], maifi=_decimal(kept["maifi"]), **nested)
