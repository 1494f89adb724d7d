"""Delivery points in lists, and one point's year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.codes import Basis, DurationClass
from models.rules.interruptions import Interruption
from models.rules.records import Contract, Point, Scope


class NamedPoint(NamedTuple):
    """A point with the contract by which people know it."""

    point: Point
    contract: Contract


class PointEntry(NamedTuple):
    customer_id: int
    ppe: str
    customer: str
    address: str
    town: str
    station: str
    voltage: str
    connection_group: str
    last_day: date | None
    dependence: str = ""
    phone: str = ""


class Place(NamedTuple):
    """A line, station, circuit or point that can be chosen. A single point comes with its contract."""

    scope: Scope
    points: int
    contract: Contract | None = None


class NearLimit(NamedTuple):
    point: Point
    contract: Contract
    planned: bool
    used: int
    allowed: int


class YearInterruption(NamedTuple):
    interruption: Interruption
    duration_class: DurationClass
    excess: int
    outage_number: str
    in_yearly_sum: bool


class LimitUse(NamedTuple):
    used: int
    """For a single limit, the longest interruption."""
    allowed: int


@dataclass(frozen=True)
class PointYear:
    point: Point
    contract: Contract
    year: int
    interruptions: Sequence[YearInterruption]
    limits: Mapping[Basis, LimitUse]
    bonifications: Sequence[Bonification]
    account: Account
    periods: Sequence[NamedPoint]
    """The point's whole past, cut wherever its terms or its place changed."""


class PointInterruption(NamedTuple):
    ppe: str
    interruption: Interruption
    duration_class: DurationClass
    station: str = ""
