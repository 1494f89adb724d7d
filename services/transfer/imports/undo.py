"""Past imports, and taking one back while no letter and no later work rests on it."""

from typing import Any

from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.results.history import Batch, HistoryEntry, stage_from_image
from models.rules.calendar import day_of
from models.rules.declaring import DECLARED
from models.rules.ledger import standing
from models.rules.records import Contract, FormerPlace, Operation, Outage, Point
from models.store import areas, history, ledger, letters, outages, points, switching
from models.store import facts as stored_facts
from models.store.database import Connection
from models.store.faults import refusing_if_referenced
from resources.i18n import _
from services.recording import outside_grants
from services.register import legal_figures, settings
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import dossiers, settling
from services.switching import deriving, editing
from services.transfer.imports import remembering

_RECORD_TYPES = {stored.name: record_type for record_type, stored in DECLARED.items()}


def past(register: Register) -> list[Batch]:
    with register.read() as connection:
        return stored_facts.load(connection, Batch)[::-1]


def _grounds(connection: Connection, last_letter_id: int, when: When) -> dict[str, object]:
    """By the number of each later letter, all that it was worked out from."""
    later = letters.issued_after(connection, last_letter_id)
    law = legal_figures.law_in_use(connection)
    credited = letters.points_credited_after(connection, last_letter_id)
    loaded = dossiers.load(
        connection, credited | {letter.point_id for letter in later if letter.point_id}, law, when.now
    )
    known = {dossier.point.id: dossier for dossier in loaded}
    granted: dict[str, list[object]] = {}
    for settled in settling.of_dossiers(connection, loaded, law, when):
        for number in (number for grant in settled.grants for number in grant.letters):
            granted.setdefault(number, []).append(
                (settled.lines, settled.claim_day, settled.contract, settled.excess, settled.granted)
            )
    operator = settings.operator(connection)
    grounds: dict[str, object] = {}
    for letter in later:
        facts: object = granted.get(letter.number)
        if facts is None and letter.point_id in known:
            dossier = known[letter.point_id]
            facts = ([outage for outage in dossier.interruptions if outage.start < letter.at], dossier.claims)
        grounds[letter.number] = (operator, facts)
    return grounds


def _put_back_outage(connection: Connection, entry: HistoryEntry, names: areas.Names) -> None:
    before = entry.before
    stages = tuple(stage._replace(scope=names.spell(stage.scope)) for stage in map(stage_from_image, before["stages"]))
    outage = Outage(before["number"], stages, cancelled=before["cancelled"], id=entry.entity_id)
    outages.put(connection, [(outage, [stage["point_ids"] for stage in before["stages"]])])


def _put_back_fact(connection: Connection, entry: HistoryEntry, names: areas.Names) -> None:
    record_type = _RECORD_TYPES[entry.entity]
    stored: object = stored_facts.get(connection, record_type, entry.entity_id)
    record: Any = stored_facts.from_image(record_type, entry.before, stored)
    if record_type in (Point, FormerPlace):
        record = names.spell(record)
    if stored:
        stored_facts.put(connection, record)
    elif record_type is FormerPlace:  # It must go with its point, if that import is undone too.
        stored_facts.add_as_it_is(connection, record, batch_id=history.batches_of_point(connection, record.point_id))
    else:
        stored_facts.add_as_it_is(connection, record)


def _reverse_grants(change: Change, batch_id: int) -> None:
    """Ledger entries stay: those that the import added are reversed, and those that it reversed are added again."""
    imported = ledger.of_batch(change.connection, batch_id)
    if not imported:
        return
    by_point = ledger.by_point(change.connection, {entry.point_id for entry in imported})
    entries = [entry for of_point in by_point.values() for entry in of_point]
    reversed_ids = {entry.reverses_id for entry in imported}
    for entry in standing(entries):
        if entry.batch_id == batch_id:
            outside_grants.reverse(change, entry)
    again = [
        entry._replace(root_id=None, who=change.who, at=change.at, batch_id=None)
        for entry in entries
        if entry.id in reversed_ids
    ]
    outside_grants.add(change, again)


def _follow_switching(change: Change, batch: Batch, times: list[int]) -> None:
    """Later operations may do something else without it. `times` are those of the operations that it had touched."""
    change.batch_id = None
    if "network" in batch.datasets:
        edges = switching.edges(change.connection)
        if faults := [fault.problem for fault in editing.faults(change.connection, edges, None, day_of(change.at))]:
            raise Refusal(faults)
        editing.store(change, edges, edges, None)
    if times:
        deriving.derive(change, min(times))
    change.batch_id = batch.id


def undo(register: Register, batch_id: int, reason: str = "") -> None:
    with register.write(None, reason) as change:
        connection = change.connection
        when = register.when()
        batch = stored_facts.get(connection, Batch, batch_id)
        if batch is None or batch.undone:
            raise Refusal(_("There is no such import, or it was already undone."))
        register.require(*(DATASETS[name].role for name in batch.datasets))
        change.touches(change.closed_years)
        if history.changed_since_batch(connection, batch_id):
            raise Refusal(
                _("Later work changed what this import brought. Undo later imports first, or correct the records.")
            )
        change.batch_id = batch_id
        change.is_bulk = True
        before = _grounds(connection, batch.last_letter_id, when)
        relied_on = _("Letters or later records rest on this import, so it cannot be undone.")
        with refusing_if_referenced(relied_on):
            changes = [entry for entry in history.of_batch(connection, batch_id) if entry.entity != "ledger_entry"]
            touched = {
                contract.point_id for contract in stored_facts.having(connection, Contract, "batch_id", [batch_id])
            }
            names = areas.Names(connection)  # An area may have been renamed since.
            times = [operation.at for operation in stored_facts.having(connection, Operation, "batch_id", [batch_id])]
            times += [image["at"] for entry in changes if entry.entity == "operation" for image in entry[-2:]]
            for entry in changes:
                put_back = _put_back_outage if entry.entity == "outage" else _put_back_fact
                put_back(connection, entry, names)
                change.log(
                    "undone",
                    entry.entity,
                    entry.entity_id,
                    before=entry.after,
                    after=entry.before,
                    point_id=entry.point_id,
                )
            _reverse_grants(change, batch_id)
            history.remove_added_by_batch(connection, batch_id)
        remembering.take_back(connection, batch_id)
        _follow_switching(change, batch, times)
        touched.update(entry.point_id for entry in changes if entry.entity in ("point", "contract") and entry.point_id)
        points.renew_search(connection, touched)
        if "points" in batch.datasets:
            areas.record_all(connection)
        if points.without_contract(connection):
            raise Refusal(relied_on)
        after = _grounds(connection, batch.last_letter_id, when)
        if resting := [number for number in before if before[number] != after[number]]:
            raise Refusal(_("Letter {number} rests on this import, so it cannot be undone.", number=resting[0]))
        change.log("undone", "batch", batch_id, before={"files": batch.files})
