"""The facts that clerks record. Everything else is derived from these; None always means unknown or absent."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.rules.codes import Basis, Parameter, RequestType, Topic
from models.rules.nip import identifying

NO_NOTICE = date.max
"""The notice day of an outage stated to have had none: it is never in time."""

LOW_VOLTAGE = "nN"


@dataclass(frozen=True, slots=True)
class Operator:
    name: str
    address: str
    postcode: str
    town: str
    nip: str = ""
    phone: str = ""
    email: str = ""
    signatory: str = ""
    signatory_title: str = ""
    id: int = 0
    eic: str = ""


PLACE_FIELDS = ("line", "station", "circuit", "place", "feed_group")


class Point(NamedTuple):
    ppe: str
    line: str = ""
    station: str = ""
    circuit: str = ""
    place: str = ""
    feed_group: str = ""
    id: int = 0

    @property
    def areas(self) -> "set[Scope]":
        """Its line, station and circuit; an empty scope stands for any that it lacks."""
        return {Scope(line=self.line), Scope(station=self.station), Scope("", "", self.station, self.circuit)}


class FormerPlace(NamedTuple):
    """Where a point lay up to and including a day. The point itself holds its latest place."""

    point_id: int
    last_day: date
    line: str = ""
    station: str = ""
    circuit: str = ""
    place: str = ""
    feed_group: str = ""
    id: int = 0


class Contract(NamedTuple):
    """A customer's terms at a delivery point over some days. Days are inclusive, limits are hours."""

    point_id: int
    customer: str
    voltage: str
    connection_group: str
    address: str = ""
    postcode: str = ""
    town: str = ""
    annual_kwh: Decimal | None = None
    single_planned: Decimal | None = None
    single_unplanned: Decimal | None = None
    yearly_planned: Decimal | None = None
    yearly_unplanned: Decimal | None = None
    first_day: date | None = None
    last_day: date | None = None
    nip: str = ""
    email: str = ""
    seller: str = ""
    tariff_group: str = ""
    mailing_address: str = ""
    end_customer: bool = True
    id: int = 0
    customer_id: int = 0
    """The same through new terms, a new seller or a corrected name."""
    phone: str = ""
    dependence: str = ""
    """Why the customer depends on supply, if they do."""
    consumer: bool | None = None
    answer_days: int | None = None
    """The contract's own term for answering a billing complaint."""

    @property
    def valid_nip(self) -> str:
        """Empty if it has none, or a filler."""
        return identifying(self.nip)

    @property
    def is_consumer(self) -> bool:
        """One who is not marked is taken for a consumer at low voltage and without a NIP."""
        return self.low and not self.valid_nip if self.consumer is None else self.consumer

    @property
    def low(self) -> bool:
        return self.voltage == LOW_VOLTAGE

    def own_limit(self, basis: Basis) -> Decimal | None:
        """In hours; None where the contract sets none."""
        hours: Decimal | None = getattr(self, basis)
        return hours

    def has_ended(self, day: date) -> bool:
        return self.last_day is not None and self.last_day < day

    def runs_on(self, day: date) -> bool:
        return (self.first_day is None or self.first_day <= day) and (self.last_day is None or day <= self.last_day)


class Scope(NamedTuple):
    """What a stage switched off: one of a point, a line, a station, or a station's circuit."""

    ppe: str = ""
    line: str = ""
    station: str = ""
    circuit: str = ""


class Stage(NamedTuple):
    """A part of an outage: one scope, off from `start` to `end`."""

    start: int
    end: int | None
    planned: bool
    public_notice: date | None = None
    individual_notice: date | None = None
    cause: str = ""
    outage_id: int = 0
    id: int = 0
    exclusion: str = ""
    scope: Scope = Scope()
    announced_start: int | None = None
    announced_end: int | None = None
    """The times that its notices gave. They stay when the plan moves."""
    plan_start: int | None = None
    plan_end: int | None = None
    expected_end: int | None = None
    """What callers are told. It counts toward nothing."""
    by_plan: bool = False
    """Whether `start` and `end` only repeat the plan, because no one has confirmed them."""

    def under_way(self, now: int) -> bool:
        return self.start <= now and (self.end is None or self.end > now)


@dataclass(frozen=True, slots=True)
class Outage:
    number: str
    stages: tuple[Stage, ...]
    cancelled: bool = False
    id: int = 0

    @property
    def start(self) -> int:
        return min(stage.start for stage in self.stages)


class Reading(NamedTuple):
    start: int
    end: int
    micro_kwh: int
    estimated: bool = False


@dataclass(frozen=True, slots=True)
class Price:
    first_day: date
    last_day: date
    price: Decimal
    source: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class Profile:
    """A tariff group's standard profile for days of one year, without its values."""

    tariff_group: str
    first_day: date
    last_day: date
    day_count: int
    since: date | None = None
    """It holds for events that began on this day or later. None is always."""
    source: str = ""
    checksum: str = ""
    """Of its values."""
    retired: bool = False
    id: int = 0

    @property
    def year(self) -> int:
        return self.first_day.year

    @property
    def holds_from(self) -> date:
        return self.since or date.min

    @property
    def is_whole_year(self) -> bool:
        return self.day_count == date(self.year, 12, 31).timetuple().tm_yday


@dataclass(frozen=True, slots=True)
class Tariff:
    first_day: date
    last_day: date
    approved: date
    voltage_rate: Decimal | None = None
    id: int = 0


@dataclass(frozen=True, slots=True)
class Wage:
    year: int
    wage: Decimal
    source: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class CustomerCount:
    """A manager's figure for the number of customers in a year's indices."""

    year: int
    customers: int
    note: str
    id: int = 0


@dataclass(frozen=True, slots=True)
class Setting:
    key: str
    value: str = ""
    id: int = 0
    first_day: date | None = None
    """Only a reading of the law can have one. It holds until the key's next setting."""


@dataclass(frozen=True, slots=True)
class CauseCode:
    code: str
    name: str
    id: int = 0


@dataclass(frozen=True, slots=True)
class Claim:
    point_id: int
    received: date
    topic: Topic
    settled: date | None = None
    note: str = ""
    id: int = 0
    reference: str = ""
    customer_id: int | None = None
    """None for the one whose contract ran on the day of receipt, or else the last before it."""
    channel: str = ""
    reached_seller: date | None = None


@dataclass(frozen=True, slots=True)
class Request:
    point_id: int
    kind: RequestType
    received: date
    settled: date | None = None
    reference: str = ""
    note: str = ""
    id: int = 0
    customer_id: int | None = None
    channel: str = ""
    reached_seller: date | None = None
    measured: date | None = None
    """The last day of a quality check's measurements."""
    disputed: str = ""
    """The number of the letter that a dispute is about."""


@dataclass(frozen=True, slots=True)
class Breach:
    point_id: int
    standard: int
    day: date
    reference: str = ""
    note: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class VoltageDay:
    point_id: int
    day: date
    deviation: Decimal
    hours: Decimal
    energy_kwh: Decimal | None = None
    id: int = 0


@dataclass(frozen=True, slots=True)
class QualityAmount:
    """A contract's amount for a quality parameter for which the law has no formula."""

    point_id: int
    day: date
    parameter: Parameter
    amount: Decimal
    note: str
    id: int = 0


@dataclass(frozen=True, slots=True)
class ManualEntry:
    """An energy or amount that a clerk put in place of the calculated one."""

    point_id: int
    basis: str
    start: int
    end: int
    note: str
    energy_kwh: Decimal | None = None
    amount: Decimal | None = None
    detail: str = ""
    id: int = 0
    sources: str = ""
    """The ids of the outages or the case that it was entered for, joined with commas."""


@dataclass(frozen=True, slots=True)
class Settings:
    """The readings of the law on which operators differ."""

    catastrophic_in_yearly_sum: bool = False
    whole_kwh: bool = False
    terms_end_on_working_day: bool = True
    wage_before_payment: bool = False
    individual_notice_at_low_voltage: bool = False
