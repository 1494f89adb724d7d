"""Delivery points and the network in lists, and one point's year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.codes import Basis, DurationClass
from models.rules.declaring import DESKS, Holds, Id, Stored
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
    since: date | None = None
    """If it shows the last twelve months, their first day. The yearly sums are then those of this `year`."""


class PointInterruption(NamedTuple):
    ppe: str
    interruption: Interruption
    duration_class: DurationClass
    station: str = ""


class Level(StrEnum):
    LINE = "line"
    STATION = "station"
    CIRCUIT = "circuit"

    @staticmethod
    def of(scope: Scope) -> "Level":
        if scope.circuit:
            return Level.CIRCUIT
        return Level.STATION if scope.station else Level.LINE


@Stored("area", Holds.IMPORTS | Holds.NAMES, edited_by=DESKS)
class Area(NamedTuple):
    """The record of a line, station or circuit. Points and stages refer to it by its name."""

    level: Level
    name: str
    parent: str = ""
    """A circuit's station, or the line of a station that has no points."""
    former_names: str = ""
    """One to a line. Files that still use them are understood."""
    id: Id = 0

    @property
    def scope(self) -> Scope:
        if self.level == Level.CIRCUIT:
            return Scope(station=self.parent, circuit=self.name)
        return Scope(station=self.name) if self.level == Level.STATION else Scope(line=self.name)


@dataclass
class Branch:
    """A node of the network's tree. The root has an empty scope."""

    scope: Scope
    points: int = 0
    off: int = 0
    dependent: int = 0
    """Of those that are off, how many depend on supply."""
    children: list["Branch"] = field(default_factory=list)
    point_ids: list[int] = field(default_factory=list)
    """Given only in the tree of what an outage still has off."""
    contract: Contract | None = None
    """Of a single point."""

    def walk(self) -> Iterator["Branch"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Supplied(NamedTuple):
    """A point with its customer, in a list of addresses."""

    point: Point
    contract: Contract
    off_since: int | None = None
    back_at: int | None = None


class Customers(NamedTuple):
    """Those selected in a list."""

    ids: Sequence[int]
