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
    N_,
    Asked,
    Column,
    CustomerId,
    FreeText,
    Holds,
    Id,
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

_ADDRESS = Asked("Adres", N_("Address"))
_POSTCODE = Asked("Kod pocztowy", N_("Postcode"), longest=20)
_TOWN = Asked("Miejscowość", N_("Town"), longest=100)
_NIP = Asked("NIP", N_("NIP"), type="nip", longest=30)
_EMAIL = Asked("E-mail", N_("E-mail"), type="email")
_EIC = Asked("Kod EIC", N_("EIC code"), longest=16)
_FIRST_DAY = Asked("Od", N_("From"))
_LAST_DAY = Asked("Do", N_("To"))
_SOURCE = Asked("Źródło", N_("Source"))
_YEAR = Asked("Rok", N_("Year"))
_REASON = Asked("Uzasadnienie", N_("Justification"), longest=2000, lines=3)
_RECEIVED = Asked("Data wpływu", N_("Received"))
_SETTLED = Asked("Data załatwienia", N_("Settled"))
_NOTE = Asked("Uwagi", N_("Notes"), longest=2000, lines=3)
_REFERENCE = Asked("Numer", N_("Case number"))
_CHANNEL = Asked("Kanał", N_("Channel"), hint=N_("letter, e-mail, phone, in person"))
_REACHED_SELLER = Asked("U sprzedawcy od", N_("Reached the seller"))
_DAY = Asked("Data", N_("Date"))
_AMOUNT = Asked("Kwota [zł]", N_("Amount"))
_SWITCHED = Column(changed_by=DISPATCHER)
_Agreed = Annotated[Decimal | None, Is.NOT_INHERITED]


def _limit(header: str, label: str) -> Asked:
    return Asked(header, label, hint=N_("empty: the statutory limit"))


@Stored("operator", Holds.IMPORTS | Holds.NAMES)
@dataclass(frozen=True, slots=True)
class Operator:
    name: Annotated[str, Asked("Nazwa", N_("Name"))]
    address: Annotated[str, _ADDRESS]
    postcode: Annotated[str, _POSTCODE]
    town: Annotated[str, _TOWN]
    nip: Annotated[str, _NIP] = ""
    phone: Annotated[str, Asked("Telefon", N_("Phone"), longest=60, aliases="tel, nr telefonu")] = ""
    email: Annotated[str, _EMAIL] = ""
    signatory: Annotated[str, Asked("Podpisujący", N_("Signatory"), longest=100)] = ""
    signatory_title: Annotated[str, Asked("Stanowisko", N_("Signatory's position"), longest=100)] = ""
    id: Id = 0
    eic: Annotated[str, _EIC] = ""
    hub_since: Annotated[date | None, Asked("W CSIRE od", N_("In CSIRE from"))] = None


@Stored("seller", Holds.IMPORTS | Holds.NAMES | Holds.NO_FIGURES, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Seller:
    """Contracts name it."""

    name: Annotated[str, Asked("Nazwa", N_("Name"), aliases="sprzedawca, nazwa sprzedawcy, seller, supplier")]
    eic: Annotated[str, _EIC] = ""
    email: Annotated[str, _EMAIL] = ""
    id: Id = 0


@Stored("point", Holds.IMPORTS | Holds.NAMES, edited_by=CARE)
class Point(NamedTuple):
    ppe: Annotated[str, Is.UNIQUE, Asked("PPE", N_("PPE"), type="ppe")]
    line: Annotated[str, Is.INDEXED, _SWITCHED, Asked("Linia", N_("Line"))] = ""
    station: Annotated[str, _SWITCHED, Asked("Stacja", N_("Station"))] = ""
    circuit: Annotated[str, _SWITCHED, Asked("Obwód", N_("Circuit"))] = ""
    place: Annotated[
        str,
        Is.INDEXED,
        Asked("Miejsce dostarczania", N_("Delivery place"), hint=N_("the same for all flats of a block")),
    ] = ""
    feed_group: Annotated[
        str, Is.INDEXED, Asked("Zasilanie wspólne", N_("Feed group"), hint=N_("the same for all feeds of an object"))
    ] = ""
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
    customer: Annotated[str, Is.UNDATED, Is.NOT_INHERITED, Is.IDENTIFYING, Asked("Odbiorca", N_("Customer"))]
    voltage: Annotated[str, Asked("Napięcie", N_("Voltage"), type="voltage")]
    connection_group: Annotated[str, Asked("Grupa przyłączeniowa", N_("Connection group"))]
    address: Annotated[str, Is.ERASED, _ADDRESS] = ""
    postcode: Annotated[str, Is.ERASED, _POSTCODE] = ""
    town: Annotated[str, Is.ERASED, _TOWN] = ""
    annual_kwh: Annotated[_Agreed, Asked("Zużycie roczne [kWh]", N_("Yearly consumption"))] = None
    single_planned: Annotated[_Agreed, _limit("Limit jednorazowy planowany [h]", N_("Single limit, planned"))] = None
    single_unplanned: Annotated[
        _Agreed, _limit("Limit jednorazowy nieplanowany [h]", N_("Single limit, unplanned"))
    ] = None
    yearly_planned: Annotated[_Agreed, _limit("Limit roczny planowany [h]", N_("Yearly limit, planned"))] = None
    yearly_unplanned: Annotated[_Agreed, _limit("Limit roczny nieplanowany [h]", N_("Yearly limit, unplanned"))] = None
    first_day: Annotated[date | None, Is.NOT_INHERITED, Asked("Umowa od", N_("Contract from"))] = None
    last_day: Annotated[date | None, Is.NOT_INHERITED, Asked("Umowa do", N_("Contract to"))] = None
    nip: Annotated[str, Is.PERSONAL, Is.IDENTIFYING, _NIP] = ""
    email: Annotated[str, Is.PERSONAL, Is.IDENTIFYING, _EMAIL] = ""
    seller: Annotated[
        str, Is.NOT_INHERITED, Asked("Sprzedawca", N_("Seller"), hint=N_("under a comprehensive contract"))
    ] = ""
    tariff_group: Annotated[str, Asked("Grupa taryfowa", N_("Tariff group"))] = ""
    mailing_address: Annotated[
        str,
        Is.PERSONAL,
        Is.IDENTIFYING,
        Asked("Adres korespondencyjny", N_("Mailing address"), hint=N_("street, postcode town")),
    ] = ""
    end_customer: Annotated[bool, Asked("Odbiorca końcowy", N_("End customer"))] = True
    id: Id = 0
    customer_id: CustomerId = 0
    """The same through new terms, a new seller or a corrected name."""
    phone: Annotated[str, Is.PERSONAL, Is.IDENTIFYING, Asked("Telefon", N_("Phone"), longest=60)] = ""
    dependence: Annotated[str, Is.PERSONAL, Is.INDEXED, Asked("Zależność od zasilania", N_("Depends on supply"))] = ""
    """Why the customer depends on supply, if they do."""
    consumer: Annotated[bool | None, Is.UNDATED, Is.NOT_INHERITED, Asked("Konsument", N_("Consumer"))] = None
    answer_days: Annotated[
        int | None,
        Is.NOT_INHERITED,
        Asked("Termin odpowiedzi [dni]", N_("Days to answer a complaint"), hint=N_("if the contract sets its own")),
    ] = None
    """The contract's own term for answering a billing complaint."""
    by_email: Annotated[bool | None, Is.PERSONAL, Asked("Pisma e-mailem", N_("Letters by e-mail"))] = None
    """With none recorded, they go on paper."""
    consent_day: Annotated[
        date | None, Is.PERSONAL, Asked("Data zgody lub żądania", N_("Day of consent or request"))
    ] = None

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
    opening: int | None = None
    """The id of the operation that cut it off. Its place and times then follow from the switching."""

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

    @property
    def switched(self) -> bool:
        return any(stage.opening for stage in self.stages)


@Stored("edge", Holds.IMPORTS | Holds.NAMES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Edge(NamedTuple):
    """A connection of two nodes, in either direction. With no `from_node` it feeds the other from a source."""

    from_node: str
    to_node: str
    switch: str = ""
    normally_open: bool = False
    first_day: date | None = None
    last_day: date | None = None
    id: Id = 0

    def holds_on(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)


@Stored("operation", Holds.IMPORTS | Holds.OUTAGES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Operation(NamedTuple):
    """One opening or closing. It counts only through the stages that are derived from it."""

    at: Annotated[Instant, Is.INDEXED]
    switch: str
    closed: bool
    number: str = ""
    """Its outage's. An opening that cuts someone off is given one."""
    planned: bool = False
    notice: date | None = None
    cause: str = ""
    turn: int = 0
    """Its place among those of the same instant."""
    typed: bool = False
    """Whether its time is a dispatcher's, which a control system's list may make exact."""
    withdrawn: bool = False
    """It is kept, so that the next overlapping file does not bring it back."""
    id: Id = 0


class Reading(NamedTuple):
    start: int
    end: int
    micro_kwh: int
    estimated: bool = False


@Stored("price", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Price:
    first_day: Annotated[date, _FIRST_DAY]
    last_day: Annotated[date, _LAST_DAY]
    price: Annotated[Decimal, Asked("Cena [zł/MWh]", N_("Price"))]
    source: Annotated[str, _SOURCE] = ""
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
    first_day: Annotated[date, _FIRST_DAY]
    last_day: Annotated[date, _LAST_DAY]
    approved: Annotated[date, Asked("Data zatwierdzenia", N_("Approved on"))]
    voltage_rate: Annotated[Decimal | None, Asked("Stawka napięciowa [zł/h]", N_("Voltage rate"))] = None
    id: Id = 0


@Stored("wage", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Wage:
    year: Annotated[int, Is.UNIQUE, _YEAR]
    wage: Annotated[Money, Asked("Wynagrodzenie [zł]", N_("Average wage"))]
    source: Annotated[str, _SOURCE] = ""
    id: Id = 0


@Stored("customer_count", Holds.IMPORTS, edited_by=MANAGER)
@dataclass(frozen=True, slots=True)
class CustomerCount:
    """A manager's figure for the number of customers in a year's indices."""

    year: Annotated[int, Is.UNIQUE, _YEAR]
    customers: Annotated[int, Asked("Liczba odbiorców", N_("Number of customers"))]
    note: Annotated[str, _REASON]
    id: Id = 0


@Stored("setting", Holds.IMPORTS)
@dataclass(frozen=True, slots=True)
class Setting:
    key: Annotated[str, Asked("Ustawienie", N_("Setting"))]
    value: Annotated[str, Asked("Wartość", N_("Value"), longest=2000)] = ""
    id: Id = 0
    first_day: Annotated[date | None, _FIRST_DAY] = None
    """Only a reading of the law can have one. It holds until the key's next setting."""


@Stored("cause_code", Holds.IMPORTS | Holds.OUTAGES, edited_by=DISPATCHER)
@dataclass(frozen=True, slots=True)
class CauseCode:
    code: Annotated[str, Asked("Kod przyczyny", N_("Cause code"), longest=20)]
    name: Annotated[str, Asked("Nazwa przyczyny", N_("Name"))]
    id: Id = 0


@Stored("claim", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Claim:
    point_id: PointId
    received: Annotated[date, Is.RECORD_DAY, Is.PAST, _RECEIVED]
    topic: Annotated[Topic, Asked("Dotyczy", N_("Concerns"))]
    settled: Annotated[date | None, Is.PAST, _SETTLED] = None
    note: Annotated[FreeText, _NOTE] = ""
    id: Id = 0
    reference: Annotated[str, _REFERENCE] = ""
    customer_id: int | None = None
    """None for the one whose contract ran on the day of receipt, or else the last before it."""
    channel: Annotated[str, _CHANNEL] = ""
    reached_seller: Annotated[date | None, Is.PAST, _REACHED_SELLER] = None
    outages: Annotated[str, Asked("Wskazane przerwy", N_("Interruptions claimed"), longest=4000)] = ""
    """Their starts (2025-06-10 08:00) or days, joined with commas. They change no amount, only what the answer says."""
    sources: str = ""
    """The same starts, each with "=" and the id of its outage, which it follows through corrections."""


@Stored("request", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Request:
    point_id: PointId
    kind: Annotated[RequestType, Asked("Rodzaj", N_("Kind"))]
    received: Annotated[date, Is.RECORD_DAY, Is.PAST, _RECEIVED]
    settled: Annotated[date | None, Is.PAST, _SETTLED] = None
    reference: Annotated[str, _REFERENCE] = ""
    note: Annotated[FreeText, _NOTE] = ""
    id: Id = 0
    customer_id: int | None = None
    channel: Annotated[str, _CHANNEL] = ""
    reached_seller: Annotated[date | None, Is.PAST, _REACHED_SELLER] = None
    measured: Annotated[date | None, Is.PAST, Asked("Pomiary zakończono", N_("Measurements ended"))] = None
    """The last day of a quality check's measurements."""
    disputed: Annotated[str, Asked("Kwestionowane pismo", N_("Disputed letter"), hint="BON/2026/00001")] = ""
    """The number of the letter that a dispute is about."""


@Stored("breach", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Breach:
    point_id: PointId
    standard: Annotated[int, Asked("Punkt", N_("Standard"))]
    day: Annotated[date, Is.RECORD_DAY, Is.PAST, _DAY]
    reference: Annotated[str, _REFERENCE] = ""
    note: Annotated[FreeText, _NOTE] = ""
    id: Id = 0


@Stored("voltage_day", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class VoltageDay:
    point_id: PointId
    day: Annotated[date, Is.RECORD_DAY, Is.PAST, _DAY]
    deviation: Annotated[Decimal, Asked("Odchylenie od znamionowego [%]", N_("Deviation from nominal"), signed=True)]
    hours: Annotated[Decimal, Asked("Czas [h]", N_("Time outside the band"))]
    energy_kwh: Annotated[
        Decimal | None,
        Asked("Energia [kWh]", N_("Energy"), hint=N_("empty: from the readings")),
    ] = None
    id: Id = 0


@Stored("quality_amount", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class QualityAmount:
    """A contract's amount for a quality parameter for which the law has no formula."""

    point_id: PointId
    day: Annotated[date, Is.RECORD_DAY, Is.PAST, _DAY]
    parameter: Annotated[Parameter, Asked("Parametr", N_("Parameter"))]
    amount: Annotated[Money, _AMOUNT]
    note: Annotated[FreeText, _REASON]
    id: Id = 0


@Stored("manual_entry", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class ManualEntry:
    """An energy or amount that a clerk put in place of the calculated one."""

    point_id: PointId
    basis: Annotated[str, Asked("Podstawa", N_("Basis"))]
    start: Annotated[Instant, Is.RECORD_DAY, Asked("Początek", N_("Start"), aliases="")]
    end: Annotated[Instant, Asked("Koniec", N_("End"), aliases="")]
    note: Annotated[FreeText, _REASON]
    energy_kwh: Annotated[Decimal | None, Asked("Energia [kWh]", N_("Energy"), places=3)] = None
    amount: Annotated[Money | None, _AMOUNT] = None
    detail: Annotated[str, Asked("Szczegół", N_("Detail"), longest=400)] = ""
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
