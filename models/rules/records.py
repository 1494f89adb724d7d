"""The facts that clerks record. Everything else is derived from these; None always means unknown or absent.

Each record is the one declaration of its table: see `declaring`.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, NamedTuple

from models.rules.codes import Basis, Parameter, RequestType, Topic
from models.rules.declaring import (
    CARE,
    DECLARED,
    DESKS,
    DISPATCHER,
    MANAGER,
    Column,
    CustomerId,
    FreeText,
    Holds,
    Id,
    Indexed,
    Instant,
    Is,
    Money,
    OutageId,
    PointId,
    Stored,
)
from models.rules.nip import identifying

NO_NOTICE = date.max
"""The notice day of an outage stated to have had none: it is never in time."""

LOW_VOLTAGE = "nN"


@Stored("operator", Holds.IMPORTS | Holds.NAMES)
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
    id: Id = 0
    eic: str = ""


_SWITCHED = Column(changed_by=DISPATCHER)


@Stored("point", Holds.IMPORTS | Holds.NAMES, edited_by=CARE)
class Point(NamedTuple):
    ppe: Annotated[str, Is.UNIQUE]
    line: Annotated[str, Is.INDEXED, _SWITCHED] = ""
    station: Annotated[str, _SWITCHED] = ""
    circuit: Annotated[str, _SWITCHED] = ""
    place: Indexed[str] = ""
    feed_group: Indexed[str] = ""
    id: Id = 0

    @property
    def areas(self) -> "set[Scope]":
        """Its line, station and circuit; an empty scope stands for any that it lacks."""
        return {Scope(line=self.line), Scope(station=self.station), Scope("", "", self.station, self.circuit)}


@Stored("former_place", Holds.IMPORTS | Holds.NAMES, edited_by=DESKS)
class FormerPlace(NamedTuple):
    """Where a point lay up to and including a day. The point itself holds its latest place."""

    point_id: PointId
    last_day: date
    line: str = ""
    station: str = ""
    circuit: str = ""
    place: str = ""
    feed_group: str = ""
    id: Id = 0


PLACE_FIELDS = tuple(name for name in FormerPlace._fields if name in Point._fields and name != "id")
"""Those of a point's fields that can change from a day."""


@Stored("contract", Holds.IMPORTS | Holds.NAMES, edited_by=CARE)
class Contract(NamedTuple):
    """A customer's terms at a delivery point over some days. Days are inclusive, limits are hours."""

    point_id: PointId
    customer: Annotated[str, Is.UNDATED, Is.NOT_INHERITED, Is.IDENTIFYING]
    voltage: str
    connection_group: str
    address: Annotated[str, Is.ERASED] = ""
    postcode: Annotated[str, Is.ERASED] = ""
    town: Annotated[str, Is.ERASED] = ""
    annual_kwh: Annotated[Decimal | None, Is.NOT_INHERITED] = None
    single_planned: Annotated[Decimal | None, Is.NOT_INHERITED] = None
    single_unplanned: Annotated[Decimal | None, Is.NOT_INHERITED] = None
    yearly_planned: Annotated[Decimal | None, Is.NOT_INHERITED] = None
    yearly_unplanned: Annotated[Decimal | None, Is.NOT_INHERITED] = None
    first_day: Annotated[date | None, Is.NOT_INHERITED] = None
    last_day: Annotated[date | None, Is.NOT_INHERITED] = None
    nip: Annotated[str, Is.PERSONAL, Is.IDENTIFYING] = ""
    email: Annotated[str, Is.PERSONAL, Is.IDENTIFYING] = ""
    seller: Annotated[str, Is.NOT_INHERITED] = ""
    tariff_group: str = ""
    mailing_address: Annotated[str, Is.PERSONAL, Is.IDENTIFYING] = ""
    end_customer: bool = True
    id: Id = 0
    customer_id: CustomerId = 0
    """The same through new terms, a new seller or a corrected name."""
    phone: Annotated[str, Is.PERSONAL, Is.IDENTIFYING] = ""
    dependence: Annotated[str, Is.PERSONAL, Is.INDEXED] = ""
    """Why the customer depends on supply, if they do."""
    consumer: Annotated[bool | None, Is.UNDATED, Is.NOT_INHERITED] = None
    answer_days: Annotated[int | None, Is.NOT_INHERITED] = None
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


@Stored("stage", Holds.OUTAGES, edited_by=DISPATCHER)
class Stage(NamedTuple):
    """A part of an outage: one scope, off from `start` to `end`."""

    start: Instant
    end: Instant | None
    planned: bool
    public_notice: date | None = None
    individual_notice: date | None = None
    cause: str = ""
    outage_id: OutageId = 0
    id: Id = 0
    exclusion: str = ""
    scope: Scope = Scope()
    announced_start: Instant | None = None
    announced_end: Instant | None = None
    """The times that its notices gave. They stay when the plan moves."""
    plan_start: Instant | None = None
    plan_end: Instant | None = None
    expected_end: Instant | None = None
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


@Stored("price", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Price:
    first_day: date
    last_day: date
    price: Decimal
    source: str = ""
    id: Id = 0


@Stored("profile", Holds.IMPORTS, edited_by=CARE)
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
    id: Id = 0

    @property
    def year(self) -> int:
        return self.first_day.year

    @property
    def holds_from(self) -> date:
        return self.since or date.min

    @property
    def is_whole_year(self) -> bool:
        return self.day_count == date(self.year, 12, 31).timetuple().tm_yday


@Stored("tariff", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Tariff:
    first_day: date
    last_day: date
    approved: date
    voltage_rate: Decimal | None = None
    id: Id = 0


@Stored("wage", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Wage:
    year: Annotated[int, Is.UNIQUE]
    wage: Money
    source: str = ""
    id: Id = 0


@Stored("customer_count", Holds.IMPORTS, edited_by=MANAGER)
@dataclass(frozen=True, slots=True)
class CustomerCount:
    """A manager's figure for the number of customers in a year's indices."""

    year: Annotated[int, Is.UNIQUE]
    customers: int
    note: str
    id: Id = 0


@Stored("setting", Holds.IMPORTS)
@dataclass(frozen=True, slots=True)
class Setting:
    key: str
    value: str = ""
    id: Id = 0
    first_day: date | None = None
    """Only a reading of the law can have one. It holds until the key's next setting."""


@Stored("cause_code", Holds.IMPORTS | Holds.OUTAGES, edited_by=DISPATCHER)
@dataclass(frozen=True, slots=True)
class CauseCode:
    code: str
    name: str
    id: Id = 0


@Stored("claim", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Claim:
    point_id: PointId
    received: Annotated[date, Is.RECORD_DAY, Is.PAST]
    topic: Topic
    settled: Annotated[date | None, Is.PAST] = None
    note: FreeText = ""
    id: Id = 0
    reference: str = ""
    customer_id: int | None = None
    """None for the one whose contract ran on the day of receipt, or else the last before it."""
    channel: str = ""
    reached_seller: Annotated[date | None, Is.PAST] = None


@Stored("request", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Request:
    point_id: PointId
    kind: RequestType
    received: Annotated[date, Is.RECORD_DAY, Is.PAST]
    settled: Annotated[date | None, Is.PAST] = None
    reference: str = ""
    note: FreeText = ""
    id: Id = 0
    customer_id: int | None = None
    channel: str = ""
    reached_seller: Annotated[date | None, Is.PAST] = None
    measured: Annotated[date | None, Is.PAST] = None
    """The last day of a quality check's measurements."""
    disputed: str = ""
    """The number of the letter that a dispute is about."""


@Stored("breach", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Breach:
    point_id: PointId
    standard: int
    day: Annotated[date, Is.RECORD_DAY, Is.PAST]
    reference: str = ""
    note: FreeText = ""
    id: Id = 0


@Stored("voltage_day", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class VoltageDay:
    point_id: PointId
    day: Annotated[date, Is.RECORD_DAY, Is.PAST]
    deviation: Decimal
    hours: Decimal
    energy_kwh: Decimal | None = None
    id: Id = 0


@Stored("quality_amount", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class QualityAmount:
    """A contract's amount for a quality parameter for which the law has no formula."""

    point_id: PointId
    day: Annotated[date, Is.RECORD_DAY, Is.PAST]
    parameter: Parameter
    amount: Money
    note: FreeText
    id: Id = 0


@Stored("manual_entry", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class ManualEntry:
    """An energy or amount that a clerk put in place of the calculated one."""

    point_id: PointId
    basis: str
    start: Annotated[Instant, Is.RECORD_DAY]
    end: Instant
    note: FreeText
    energy_kwh: Decimal | None = None
    amount: Money | None = None
    detail: str = ""
    id: Id = 0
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


POINT_RECORDS = tuple(
    record for record, stored in DECLARED.items() if record.__module__ == __name__ and stored.day_field
)
"""The dated records that clerks keep at a point."""
