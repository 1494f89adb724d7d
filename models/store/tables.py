"""The schema. Instants are integer milliseconds and decimals are scaled integers, so nothing passes through float.

Only facts, the ledger and notes of where they changed are stored. `batch_id` names the import that added a row.
"""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, ClassVar, cast

from sqlalchemy import (
    BigInteger,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from models.document_types import DocumentType
from models.results.messages import Delivery
from models.results.network import Level
from models.rules.codes import Basis, EntryType, Parameter, RequestType, Topic
from models.store.column_types import Coded, Scaled

FLAGGED_NOTICE_DAYS = 5
"""Part of the format, not of the law: where the law asks for longer notice, the flag is not relied on."""

Id = Annotated[int, mapped_column(Integer, primary_key=True, autoincrement=False)]
Instant = Annotated[int, mapped_column(BigInteger)]
Money = Annotated[Decimal, mapped_column(Scaled(2))]
PointId = Annotated[int, mapped_column(ForeignKey("point.id"), index=True)]


CustomerId = Annotated[int, mapped_column(ForeignKey("customer.id"), index=True)]


class Base(DeclarativeBase):
    type_annotation_map: ClassVar[dict[Any, Any]] = {str: Text, Decimal: Scaled(6)}
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(column_0_label)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )


class Importable(Base):
    __abstract__ = True
    id: Mapped[Id] = mapped_column(sort_order=-1)
    batch_id: Mapped[int | None]


class Operator(Importable):
    __tablename__ = "operator"
    name: Mapped[str]
    address: Mapped[str]
    postcode: Mapped[str]
    town: Mapped[str]
    nip: Mapped[str]
    phone: Mapped[str]
    email: Mapped[str]
    signatory: Mapped[str]
    signatory_title: Mapped[str]
    eic: Mapped[str] = mapped_column(server_default="")


class Setting(Importable):
    __tablename__ = "setting"
    key: Mapped[str]
    value: Mapped[str]
    first_day: Mapped[date | None]


class SavedMapping(Base):
    """How the user mapped the columns of files with this header."""

    __tablename__ = "saved_mapping"
    signature: Mapped[str] = mapped_column(primary_key=True)
    options: Mapped[str]


class Point(Importable):
    __tablename__ = "point"
    __table_args__ = (Index("ix_point_station", "station", "circuit"),)
    ppe: Mapped[str] = mapped_column(unique=True)
    line: Mapped[str] = mapped_column(index=True)
    station: Mapped[str]
    circuit: Mapped[str]
    place: Mapped[str] = mapped_column(index=True)
    feed_group: Mapped[str] = mapped_column(index=True)


class FormerPlace(Importable):
    __tablename__ = "former_place"
    point_id: Mapped[PointId]
    last_day: Mapped[date]
    line: Mapped[str]
    station: Mapped[str]
    circuit: Mapped[str]
    place: Mapped[str]
    feed_group: Mapped[str]


class Customer(Base):
    """Only the identity, which is never given again. Name and address stand in the customer's contracts."""

    __tablename__ = "customer"
    id: Mapped[Id]


class Contract(Importable):
    __tablename__ = "contract"
    point_id: Mapped[PointId]
    search: Mapped[str]
    customer: Mapped[str]
    voltage: Mapped[str]
    connection_group: Mapped[str]
    address: Mapped[str]
    postcode: Mapped[str]
    town: Mapped[str]
    annual_kwh: Mapped[Decimal | None]
    single_planned: Mapped[Decimal | None]
    single_unplanned: Mapped[Decimal | None]
    yearly_planned: Mapped[Decimal | None]
    yearly_unplanned: Mapped[Decimal | None]
    first_day: Mapped[date | None]
    last_day: Mapped[date | None]
    nip: Mapped[str]
    email: Mapped[str]
    seller: Mapped[str]
    tariff_group: Mapped[str]
    mailing_address: Mapped[str]
    end_customer: Mapped[bool]
    customer_id: Mapped[CustomerId]
    superseded: Mapped[bool]
    """Whether the same customer has a later contract. Lists show only the last."""
    phone: Mapped[str] = mapped_column(server_default="")
    dependence: Mapped[str] = mapped_column(server_default="", index=True)
    consumer: Mapped[bool | None]
    answer_days: Mapped[int | None]


class Outage(Importable):
    """All columns after `cancelled` repeat its stages, for the list."""

    __tablename__ = "outage"
    number: Mapped[str | None] = mapped_column(index=True)
    cancelled: Mapped[bool]
    start: Mapped[Instant] = mapped_column(index=True)
    end: Mapped[Instant | None] = mapped_column(index=True)
    planned: Mapped[bool]
    excluded: Mapped[bool]
    unrecorded_notice: Mapped[bool]
    points: Mapped[int]
    area: Mapped[str]
    cause: Mapped[str]
    search: Mapped[str]
    by_plan: Mapped[bool] = mapped_column(server_default=false(), index=True)
    plan_end: Mapped[Instant | None]


class Stage(Base):
    __tablename__ = "stage"
    id: Mapped[Id]
    outage_id: Mapped[int] = mapped_column(ForeignKey("outage.id"), index=True)
    start: Mapped[Instant]
    end: Mapped[Instant | None]
    counts: Mapped[bool]
    """False when it is excluded or its outage is cancelled."""
    unannounced: Mapped[bool]
    """Whether its notice, at either voltage, was shorter than FLAGGED_NOTICE_DAYS. It lets SQL rule points out."""
    planned: Mapped[bool]
    public_notice: Mapped[date | None]
    individual_notice: Mapped[date | None]
    cause: Mapped[str]
    exclusion: Mapped[str]
    ppe: Mapped[str]
    line: Mapped[str]
    station: Mapped[str]
    circuit: Mapped[str]
    announced_start: Mapped[Instant | None]
    announced_end: Mapped[Instant | None]
    plan_start: Mapped[Instant | None]
    plan_end: Mapped[Instant | None]
    expected_end: Mapped[Instant | None]
    by_plan: Mapped[bool] = mapped_column(server_default=false())


class StagePoint(Base):
    """The points that a stage's scope stood for when it was saved."""

    __tablename__ = "stage_point"
    __table_args__ = ({"sqlite_with_rowid": False},)
    point_id: Mapped[int] = mapped_column(ForeignKey("point.id"), primary_key=True)
    stage_id: Mapped[int] = mapped_column(ForeignKey("stage.id"), primary_key=True, index=True)


class Area(Importable):
    __tablename__ = "area"
    level: Mapped[Level] = mapped_column(Coded(Level))
    name: Mapped[str]
    parent: Mapped[str]
    former_names: Mapped[str]


class CauseCode(Importable):
    __tablename__ = "cause_code"
    code: Mapped[str]
    name: Mapped[str]


class OutageWork(Base):
    __tablename__ = "outage_work"
    outage_id: Mapped[int] = mapped_column(ForeignKey("outage.id"), primary_key=True, autoincrement=False)
    state: Mapped[str]
    crew: Mapped[str]
    cause_code: Mapped[str]
    element: Mapped[str]


class OutageNote(Base):
    __tablename__ = "outage_note"
    id: Mapped[Id]
    outage_id: Mapped[int] = mapped_column(ForeignKey("outage.id"), index=True)
    at: Mapped[Instant]
    who: Mapped[str]
    text: Mapped[str]


class Call(Base):
    __tablename__ = "phone_call"
    id: Mapped[Id]
    at: Mapped[Instant] = mapped_column(index=True)
    who: Mapped[str]
    point_id: Mapped[int | None] = mapped_column(ForeignKey("point.id"), index=True)
    place: Mapped[str]
    phone: Mapped[str]
    digits: Mapped[str] = mapped_column(index=True)
    """The phone number as it is searched for."""
    note: Mapped[str]
    hazard: Mapped[bool]
    handled_at: Mapped[Instant | None]
    outage_id: Mapped[int | None] = mapped_column(ForeignKey("outage.id"), index=True)
    closed_at: Mapped[Instant | None] = mapped_column(index=True)
    outcome: Mapped[str]


class Message(Base):
    __tablename__ = "message"
    id: Mapped[Id]
    letter_id: Mapped[int] = mapped_column(ForeignKey("letter.id"), index=True)
    recipient: Mapped[str]
    token: Mapped[str]
    state: Mapped[Delivery] = mapped_column(Coded(Delivery))
    at: Mapped[Instant]
    who: Mapped[str]
    detail: Mapped[str]
    to_record: Mapped[bool]


class ReadingBlock(Base):
    """Equally long readings from `start`: a UTC day of interval readings, or one other reading."""

    __tablename__ = "reading_block"
    point_id: Mapped[int] = mapped_column(ForeignKey("point.id"), primary_key=True)
    is_period: Mapped[bool] = mapped_column(primary_key=True)
    start: Mapped[Instant] = mapped_column(primary_key=True)
    step: Mapped[Instant] = mapped_column(primary_key=True)
    batch_id: Mapped[int | None]
    data: Mapped[bytes]
    zones: Mapped[str | None]
    """JSON: each tariff zone's shares by index, where the readings came by zone. `data` holds their sums."""


class ReplacedBlock(Base):
    """A reading block as it was before `batch_id` changed it."""

    __tablename__ = "replaced_block"
    batch_id: Mapped[int] = mapped_column(primary_key=True)
    point_id: Mapped[int] = mapped_column(primary_key=True)
    start: Mapped[Instant] = mapped_column(primary_key=True)
    step: Mapped[Instant] = mapped_column(primary_key=True)
    old_batch_id: Mapped[int | None]
    data: Mapped[bytes]
    zones: Mapped[str | None]


class Profile(Importable):
    __tablename__ = "profile"
    tariff_group: Mapped[str]
    first_day: Mapped[date]
    last_day: Mapped[date]
    day_count: Mapped[int]
    since: Mapped[date | None]
    source: Mapped[str]
    checksum: Mapped[str]
    retired: Mapped[bool]
    data: Mapped[bytes]


class Price(Importable):
    __tablename__ = "price"
    first_day: Mapped[date]
    last_day: Mapped[date]
    price: Mapped[Decimal]
    source: Mapped[str]


class Tariff(Importable):
    __tablename__ = "tariff"
    first_day: Mapped[date]
    last_day: Mapped[date]
    approved: Mapped[date]
    voltage_rate: Mapped[Decimal | None]


class Wage(Importable):
    __tablename__ = "wage"
    year: Mapped[int] = mapped_column(unique=True)
    wage: Mapped[Money]
    source: Mapped[str]


class CustomerCount(Importable):
    __tablename__ = "customer_count"
    year: Mapped[int] = mapped_column(unique=True)
    customers: Mapped[int]
    note: Mapped[str]


class Claim(Importable):
    __tablename__ = "claim"
    point_id: Mapped[PointId]
    received: Mapped[date]
    topic: Mapped[Topic] = mapped_column(Coded(Topic))
    settled: Mapped[date | None]
    note: Mapped[str]
    reference: Mapped[str]
    customer_id: Mapped[int | None]
    channel: Mapped[str] = mapped_column(server_default="")
    reached_seller: Mapped[date | None]


class Request(Importable):
    __tablename__ = "request"
    point_id: Mapped[PointId]
    kind: Mapped[RequestType] = mapped_column(Coded(RequestType))
    received: Mapped[date]
    settled: Mapped[date | None]
    reference: Mapped[str]
    note: Mapped[str]
    customer_id: Mapped[int | None]
    channel: Mapped[str] = mapped_column(server_default="")
    reached_seller: Mapped[date | None]
    measured: Mapped[date | None]
    disputed: Mapped[str] = mapped_column(server_default="")


class CaseItem(Base):
    """A note, a scan or a letter in the file of a claim or a request."""

    __tablename__ = "case_item"
    id: Mapped[Id]
    claim_id: Mapped[int | None] = mapped_column(ForeignKey("claim.id"), index=True)
    request_id: Mapped[int | None] = mapped_column(ForeignKey("request.id"), index=True)
    letter_id: Mapped[int | None] = mapped_column(ForeignKey("letter.id"), index=True)
    at: Mapped[Instant]
    who: Mapped[str]
    text: Mapped[str]
    file_name: Mapped[str]
    data: Mapped[bytes]


class Breach(Importable):
    __tablename__ = "breach"
    point_id: Mapped[PointId]
    standard: Mapped[int]
    day: Mapped[date]
    reference: Mapped[str]
    note: Mapped[str]


class VoltageDay(Importable):
    __tablename__ = "voltage_day"
    point_id: Mapped[PointId]
    day: Mapped[date]
    deviation: Mapped[Decimal]
    hours: Mapped[Decimal]
    energy_kwh: Mapped[Decimal | None]


class QualityAmount(Importable):
    __tablename__ = "quality_amount"
    point_id: Mapped[PointId]
    day: Mapped[date]
    parameter: Mapped[Parameter] = mapped_column(Coded(Parameter))
    amount: Mapped[Money]
    note: Mapped[str]


class ManualEntry(Importable):
    __tablename__ = "manual_entry"
    point_id: Mapped[PointId]
    basis: Mapped[str]
    start: Mapped[Instant]
    end: Mapped[Instant]
    note: Mapped[str]
    energy_kwh: Mapped[Decimal | None]
    amount: Mapped[Money | None]
    detail: Mapped[str]
    sources: Mapped[str]


class Letter(Base):
    """An issued document. `checksum` covers its figures and its PDF."""

    __tablename__ = "letter"
    __table_args__ = (UniqueConstraint("year", "serial"),)
    id: Mapped[Id]
    year: Mapped[int]
    serial: Mapped[int]
    number: Mapped[str]
    kind: Mapped[DocumentType] = mapped_column(Coded(DocumentType))
    day: Mapped[date]
    point_id: Mapped[int | None] = mapped_column(ForeignKey("point.id"), index=True)
    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customer.id"), index=True)
    outage_id: Mapped[int | None] = mapped_column(ForeignKey("outage.id"), index=True)
    ppe: Mapped[str]
    recipient: Mapped[str]
    amount: Mapped[Money | None]
    who: Mapped[str]
    at: Mapped[Instant]
    search: Mapped[str]
    checksum: Mapped[str]
    figures: Mapped[str]
    pdf: Mapped[bytes]


class LetterEvent(Base):
    """What became of a letter after it was issued. These rows are only ever added."""

    __tablename__ = "letter_event"
    id: Mapped[Id]
    letter_id: Mapped[int] = mapped_column(ForeignKey("letter.id"), index=True)
    event: Mapped[str]
    day: Mapped[date]
    text: Mapped[str]
    who: Mapped[str]
    at: Mapped[Instant]


class LedgerEntry(Base):
    """See `models.rules.ledger.Entry`."""

    __tablename__ = "ledger_entry"
    id: Mapped[Id]
    entry_type: Mapped[EntryType] = mapped_column(Coded(EntryType))
    point_id: Mapped[PointId]
    customer_id: Mapped[CustomerId]
    basis: Mapped[Basis] = mapped_column(Coded(Basis))
    start: Mapped[Instant]
    end: Mapped[Instant]
    detail: Mapped[str]
    source_id: Mapped[int]
    difference: Mapped[Money]
    day: Mapped[date]
    number: Mapped[str]
    reason: Mapped[str]
    seller: Mapped[str]
    code_key: Mapped[str]
    for_billing: Mapped[bool]
    letter_id: Mapped[int | None] = mapped_column(ForeignKey("letter.id"), index=True)
    root_id: Mapped[int]
    reverses_id: Mapped[int | None]
    who: Mapped[str]
    at: Mapped[Instant]
    batch_id: Mapped[int | None]


class NumberMark(Base):
    """What is known of letter numbers apart from the stored letters. See `models.store.numbering`."""

    __tablename__ = "number_mark"
    id: Mapped[Id]
    event: Mapped[str]
    year: Mapped[int]
    serial: Mapped[int]
    who: Mapped[str]
    at: Mapped[Instant]


class Handover(Base):
    __tablename__ = "handover"
    id: Mapped[Id]
    who: Mapped[str]
    at: Mapped[Instant]


class HandedEntry(Base):
    __tablename__ = "handed_entry"
    entry_id: Mapped[int] = mapped_column(ForeignKey("ledger_entry.id"), primary_key=True)
    handover_id: Mapped[int] = mapped_column(ForeignKey("handover.id"), index=True)
    code: Mapped[str]
    seller: Mapped[str | None]
    """None is the entry's own."""


class Closing(Base):
    __tablename__ = "closing"
    id: Mapped[Id]
    year: Mapped[int]
    who: Mapped[str]
    at: Mapped[Instant]
    figures: Mapped[str]
    pdf: Mapped[bytes]


class Batch(Base):
    __tablename__ = "batch"
    id: Mapped[Id]
    who: Mapped[str]
    at: Mapped[Instant]
    kinds: Mapped[str]
    files: Mapped[str]
    added: Mapped[int]
    replaced: Mapped[int]
    last_letter_id: Mapped[int]
    undone: Mapped[bool]


class History(Base):
    """Every write adds a row, so the highest id is the register's revision."""

    __tablename__ = "history"
    __table_args__ = (Index("ix_history_entity", "entity", "entity_id"),)
    id: Mapped[Id]
    who: Mapped[str]
    at: Mapped[Instant]
    action: Mapped[str]
    entity: Mapped[str]
    entity_id: Mapped[int]
    point_id: Mapped[int | None] = mapped_column(index=True)
    batch_id: Mapped[int | None] = mapped_column(index=True)
    reason: Mapped[str]
    before: Mapped[str]
    after: Mapped[str]


class ChangedPoint(Base):
    """The revision at which a fact of each point last changed; point 0 is every point. Triggers write it."""

    __tablename__ = "changed_point"
    point_id: Mapped[Id]
    revision: Mapped[int] = mapped_column(index=True)


class ChangedSupply(Base):
    """For each revision that can have changed interruptions, the time from which it can. Triggers write it."""

    __tablename__ = "changed_supply"
    revision: Mapped[Id]
    since: Mapped[Instant]


def table(model: type[Base]) -> Table:
    return cast(Table, model.__table__)
