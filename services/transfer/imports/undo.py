"""Taking an import back, while no letter and no later work rests on it."""

import json
from typing import Any

from sqlalchemy import Connection, insert, select
from sqlalchemy.exc import IntegrityError

from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.rules.records import Contract, Outage, Point
from models.store import batches, outages, points
from models.store import facts as stored_facts
from models.store import tables as t
from resources.i18n import _
from services.recording.outages import stage_from
from services.register import legal_figures, settings
from services.register.register import Change, Register, When
from services.settlement import dossiers, settling

_RECORDS = {table.name: record for record, table in stored_facts.TABLES.items()}


def _grounds(connection: Connection, last_letter_id: int, when: When) -> dict[str, Any]:
    """For each later letter, all that it was worked out from."""
    letter = t.Letter
    later = connection.execute(
        select(letter.number, letter.kind, letter.point_id, letter.at).where(letter.id > last_letter_id)
    ).all()
    point_ids, law = {row.point_id for row in later if row.point_id}, legal_figures.law_in_use(connection)
    known = {each.point.id: each for each in dossiers.load(connection, point_ids, law, when.now)}
    granted: dict[str, list[Any]] = {}
    for each in settling.of_dossiers(connection, known.values(), law, when):
        for number in (number for grant in each.grants for number in grant.letters):
            granted.setdefault(number, []).append((each.lines, each.claim_day, each.contract, each.excess))
    grounds, operator = {}, settings.operator(connection)
    for row in later:
        facts: Any = granted.get(row.number)
        if facts is None and row.point_id in known:
            facts = (
                [each for each in known[row.point_id].interruptions if each.start < row.at],
                known[row.point_id].claims,
            )
        grounds[row.number] = (operator, facts)
    return grounds


def _put_back(change: Change, entry: Any) -> None:
    connection, before = change.connection, json.loads(entry.before)
    if entry.entity == "outage":
        outage = Outage(
            before["number"], tuple(map(stage_from, before["stages"])), before["cancelled"], entry.entity_id
        )
        outages.put(connection, outage, [stage["point_ids"] for stage in before["stages"]])
    else:
        record: Any = stored_facts.from_json(_RECORDS[entry.entity], before)
        if entry.action == "removed":
            connection.execute(insert(stored_facts.TABLES[type(record)]).values(stored_facts.values_of(record)))
        else:
            stored_facts.put(connection, record)
        if isinstance(record, Point | Contract):
            points.renew_search(connection, [entry.point_id])
    change.log("undone", entry.entity, entry.entity_id, json.loads(entry.after or "{}"), before, entry.point_id)


def undo(register: Register, batch_id: int, reason: str = "") -> None:
    with register.write(None, reason) as change:
        connection, when = change.connection, register.when()
        batch = batches.get(connection, batch_id)
        if batch is None or batch.undone:
            raise Refusal(_("There is no such import, or it was already undone."))
        register.require(*(DATASETS[dataset].role for dataset in batch.kinds.split(",")))
        change.touches(change.closed_years)
        if batches.changed_since(connection, batch_id):
            raise Refusal(
                _("Later work changed what this import brought. Undo later imports first, or correct the records.")
            )
        change.batch_id, before = batch_id, _grounds(connection, batch.last_letter_id, when)
        try:
            for entry in batches.changes(connection, batch_id):
                _put_back(change, entry)
            batches.remove_added(connection, batch_id)
        except IntegrityError:
            raise Refusal(_("Letters or later records rest on this import, so it cannot be undone.")) from None
        if points.without_contract(connection):
            raise Refusal(_("Letters or later records rest on this import, so it cannot be undone."))
        after = _grounds(connection, batch.last_letter_id, when)
        if resting := [number for number in before if before[number] != after[number]]:
            raise Refusal(_("Letter {number} rests on this import, so it cannot be undone.", number=resting[0]))
        change.log("undone", "batch", batch_id, {"files": batch.files})
