"""Who changed what, when and why."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import Connection, and_, or_, select

from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.paging import Query
from models.rules.codes import Basis
from models.rules.records import Stage
from models.store import facts as stored_facts
from models.store import pages
from models.store import tables as t
from presentation import field_text, formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import N_, _
from services.recording.outages import stage_from
from services.register.register import Register

_ACTIONS = {
    "added": N_("added"),
    "changed": N_("changed"),
    "removed": N_("removed"),
    "restored": N_("supply restored"),
    "cancelled": N_("cancelled"),
    "notified": N_("notice given"),
    "issued": N_("issued"),
    "imported": N_("imported"),
    "undone": N_("undone"),
    "closed": N_("year closed"),
    "recovered": N_("backup restored"),
}
ENTITY_OF = {name: stored_facts.TABLES[dataset.record].name for name, dataset in DATASETS.items() if dataset.record}
"""What the history calls each kind's records."""
_DATASETS = {entity: DATASETS[name] for name, entity in ENTITY_OF.items()} | {
    "point": DATASETS["points"],
    "contract": DATASETS["points"],
    "outage": DATASETS["outages"],
}
_ENTITIES = {name: dataset.label for name, dataset in _DATASETS.items()} | {
    "letter": N_("Letters"),
    "batch": N_("Imports"),
    "handover": N_("Hand-overs"),
    "closing": N_("Reports"),
    "account": N_("Accounts"),
    "register": N_("Data"),
}
_NAMES = {
    "files": N_("File"),
    "added": N_("Added"),
    "replaced": N_("Replaced"),
    "number": N_("Number"),
    "amount": N_("Amount"),
    "year": N_("Year"),
    "name": N_("Name"),
    "roles": N_("Roles"),
    "active": N_("Active"),
    "cancelled": N_("cancelled"),
}


def stage_text(stage: Stage, points: int | None = None) -> str:
    fields = DATASETS["outages"].by_name
    parts = [
        labels.scope(stage.scope) + ("" if points is None else f" ({points})"),
        labels.kind(stage.planned),
        f"{formats.moment(stage.start)} – {formats.moment(stage.end)}",
    ]
    parts += [
        f"{fields[name].title}: {field_text.shown(fields[name], value)}"
        for name in ("public_notice", "individual_notice", "exclusion", "cause")
        if (value := getattr(stage, name))
    ]
    return ", ".join(parts)


def _value(field: Field | None, value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if field and isinstance(value, str):
        with suppress(ValueError, ArithmeticError):
            value = (
                date.fromisoformat(value)
                if field.type == "day"
                else Decimal(value)
                if field.type == "number"
                else value
            )
    return (field_text.shown(field, value) if field else str(value)) if value not in (None, "") else formats.UNKNOWN


def _side(entity: str, image: Mapping[str, Any], other: Mapping[str, Any]) -> str:
    """What an image holds that the other does not."""
    fields, parts = _DATASETS[entity].by_name if entity in _DATASETS else {}, []
    for name, value in image.items():
        if name == "stages":
            theirs = [stage_from(each) for each in other.get(name, ())]
            parts += [stage_text(stage_from(each), each["points"]) for each in value if stage_from(each) not in theirs]
        elif name not in ("id", "point_id") and value != other.get(name) and (other or value):
            title = fields[name].title if name in fields else labels.name(_NAMES, name)
            shown = (
                formats.money(Decimal(value))
                if entity == "letter" and name == "amount"
                else _value(fields.get(name), value)
            )
            parts.append(f"{title}: {labels.basis(Basis(value)) if name == 'basis' else shown}")
    return "; ".join(parts)


def _listing(connection: Connection, query: Query, *conditions: Any) -> Listing:
    entry = t.History
    words = [
        or_(
            *(
                column.icontains(word, autoescape=True)
                for column in (entry.who, entry.reason, entry.before, entry.after)
            )
        )
        for word in query.text.split()
    ]
    sortable = [entry.at, entry.who, entry.action, entry.reason, entry.before, entry.after]
    found, count = pages.page(
        connection, select(t.table(entry)).where(*conditions, *words), sortable, [entry.id.desc()], query
    )
    rows = []
    for row in found:
        before, after = (json.loads(each or "{}") for each in (row.before, row.after))
        what = f"{labels.name(_ENTITIES, row.entity)}: {labels.name(_ACTIONS, row.action)}"
        rows.append(
            Row(
                (
                    row.at - row.at % 1000,
                    row.who,
                    what,
                    row.reason,
                    _side(row.entity, before, after),
                    _side(row.entity, after, before),
                ),
                row.id,
            )
        )
    columns = [
        Column(_("When"), "time"),
        Column(_("Who")),
        Column(_("What")),
        Column(_("Reason")),
        Column(_("Before")),
        Column(_("After")),
    ]
    return Listing(_("History"), columns, rows, count)


def listing(register: Register, query: Query, entity: str = "", entity_id: int = 0) -> Listing:
    """Everything, or one record's history with the import that brought it. A point's includes all that is its."""
    entry, conditions = t.History, []
    if entity:
        table = t.Base.metadata.tables[entity]
        own = [
            entry.point_id == entity_id
            if entity == "point"
            else and_(entry.entity == entity, entry.entity_id == entity_id)
        ]
        if "batch_id" in table.c:
            own.append(
                and_(
                    entry.entity == "batch",
                    entry.entity_id.in_(select(table.c.batch_id).where(table.c.id == entity_id)),
                )
            )
        if entity == "point":
            for model in (t.Contract, t.ReadingBlock):
                own.append(
                    and_(
                        entry.entity == "batch",
                        entry.entity_id.in_(select(model.batch_id).where(model.point_id == entity_id)),
                    )
                )
        if entity == "letter":
            handed = (
                select(t.HandedGrant.handover_id)
                .join(t.LetterGrant, t.LetterGrant.id == t.HandedGrant.grant_id)
                .where(t.LetterGrant.letter_id == entity_id)
            )
            own.append(and_(entry.entity == "handover", entry.entity_id.in_(handed)))
        conditions.append(or_(*own))
    with register.read() as connection:
        return _listing(connection, query, *conditions)
