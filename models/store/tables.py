"""The schema: each record's table, with the columns that only the store knows, and the tables that have no record."""

from typing import Annotated

from sqlalchemy import Index, Table, UniqueConstraint

from models.results import calls, cases, history, hub, letters, network, outages, points, public, shift, suspensions
from models.rules import ledger, records
from models.rules.declaring import (
    CARE,
    DESKS,
    DISPATCHER,
    MANAGER,
    Column,
    Holds,
    Id,
    Instant,
    Internal,
    Is,
    Pdf,
    Stored,
)
from models.store.mapping import METADATA, SCHEMA, Model, model

__all__ = ["METADATA", "SCHEMA"]  # They are whole only once this module has run.


_PointKey = Annotated[Id, Column(refers_to="point")]
_InstantKey = Annotated[Instant, Is.KEY]

Operator = model(records.Operator)
Seller = model(records.Seller)
Setting = model(records.Setting)
SavedMapping = model(Stored("saved_mapping", edited_by=DESKS), signature=Annotated[str, Is.KEY], options=str)
"""How the user mapped the columns of files with this header."""

Area = model(points.Area)
Point = model(records.Point, Index("ix_point_station", "station", "circuit"))
FormerPlace = model(records.FormerPlace)
Customer = model(Stored("customer", added_by=CARE), id=Id)
"""Only the identity, which is never given again. Name and address stand in the customer's contracts."""
Contract = model(
    records.Contract,
    search=Annotated[str, Is.INTERNAL, Column(changed_by=DISPATCHER)],
    superseded=Annotated[bool, Column(changed_by=DISPATCHER)],  # The customer has a later one. Lists show the last.
)

Outage = model(
    Stored("outage", Holds.IMPORTS | Holds.OUTAGES, edited_by=DISPATCHER),
    id=Id,
    number=Annotated[str | None, Is.INDEXED],
    cancelled=bool,
    # The rest repeat its stages, for the list.
    start=Annotated[Instant, Is.INDEXED],
    end=Annotated[Instant | None, Is.INDEXED],
    planned=bool,
    excluded=bool,
    unrecorded_notice=bool,
    points=int,
    area=str,
    cause=str,
    search=str,
    by_plan=Annotated[bool, Is.INDEXED],
    plan_end=Instant | None,
)
Stage = model(
    records.Stage,
    counts=bool,  # False when it is excluded or its outage is cancelled.
)
StagePoint = model(
    Stored("stage_point", edited_by=DISPATCHER),
    rowid=False,
    point_id=_PointKey,
    stage_id=Annotated[Id, Is.INDEXED, Column(refers_to="stage")],
)
"""The points that a stage's scope stood for when it was saved."""
CauseCode = model(records.CauseCode)
OutageWork = model(outages.Work, outage_id=Annotated[Id, Column(refers_to="outage")])
OutageNote = model(outages.Note)
Publicity = model(public.Publicity)
OutageGenerator = model(shift.Generator)
ShiftHandover = model(shift.ShiftHandover)

Edge = model(records.Edge)
Operation = model(records.Operation, Index("ix_operation_switch", "switch", "at"))
SwitchingSheet = model(network.Sheet)
SwitchingStep = model(network.Step)

ReadingBlock = model(
    Stored("reading_block", Holds.IMPORTS, edited_by=CARE),
    point_id=_PointKey,
    is_period=Annotated[bool, Is.KEY],
    start=_InstantKey,
    step=_InstantKey,
    data=bytes,
    zones=str | None,  # JSON: each tariff zone's shares by index, where readings came by zone. `data` holds their sums.
)
"""Equally long readings from `start`: a UTC day of interval readings, or one other reading."""
ReplacedBlock = model(
    Stored("replaced_block", added_by=CARE),
    batch_id=Id,
    point_id=Id,
    start=_InstantKey,
    step=_InstantKey,
    old_batch_id=int | None,
    data=bytes,
    zones=str | None,
)
"""A reading block as it was before `batch_id` changed it."""
Profile = model(records.Profile, data=bytes)
Price = model(records.Price)
Tariff = model(records.Tariff)
Wage = model(records.Wage)
CustomerCount = model(records.CustomerCount)

Claim = model(records.Claim)
Request = model(records.Request)
Breach = model(records.Breach)
VoltageDay = model(records.VoltageDay)
QualityAmount = model(records.QualityAmount)
ManualEntry = model(records.ManualEntry)
Call = model(calls.Call, digits=Annotated[str, Is.INDEXED, Is.INTERNAL, Is.ERASED])
"""`digits` is the phone number as it is searched for."""
CaseItem = model(
    cases.CaseItem,
    claim_id=Annotated[int | None, Is.INDEXED, Column(refers_to="claim")],
    request_id=Annotated[int | None, Is.INDEXED, Column(refers_to="request")],
    data=Annotated[bytes, Is.INTERNAL, Is.ERASED, Column(documents_at_once=4)],
)

Letter = model(letters.Letter, UniqueConstraint("year", "serial"), search=Internal[str], checksum=Internal[str])
"""`checksum` covers its figures and its PDF."""
LetterEvent = model(letters.LetterEvent, id=Id)
Message = model(letters.Message)
NumberMark = model(letters.NumberMark, id=Id)
LedgerEntry = model(ledger.Entry, root_id=int)
Handover = model(Stored("handover", added_by=CARE), id=Id, who=str, at=Instant)
HandedEntry = model(
    Stored("handed_entry", added_by=CARE),
    entry_id=Annotated[Id, Column(refers_to="ledger_entry")],
    handover_id=Annotated[Id, Is.INDEXED, Column(refers_to="handover")],
    code=str,
    seller=str | None,  # None is the entry's own.
)
"""An entry has a further row only after the hub returned it."""
HubMessage = model(hub.HubMessage)
HubRecord = model(hub.SentRecord)
Suspension = model(suspensions.Suspension)
Closing = model(
    Stored("closing", added_by=MANAGER, carried_by=("year", "at", "pdf")),
    id=Id,
    year=int,
    who=str,
    at=Instant,
    figures=str,
    pdf=Pdf,
)

Batch = model(history.Batch)
History = model(history.HistoryEntry, Index("ix_history_entity", "entity", "entity_id"), before=str, after=str)


def table(mapped: Model) -> Table:
    return mapped.__table__


def holding(rows: Holds) -> list[str]:
    """The names of the tables."""
    return [name for name, stored in SCHEMA.items() if rows in stored.holds]
