"""Rows of prices, tariffs, claims and the other plain facts."""

from collections.abc import Sequence
from typing import Any

from importers.tables.table import Row
from models.inputs import validation
from models.inputs.fields import Dataset
from models.rules.records import Breach, Claim, Contract, Price, Tariff
from models.store import facts as stored_facts
from presentation import field_text
from resources.i18n import _
from services.recording import facts
from services.transfer.imports.job import Job


def contradiction(dataset: Dataset, old: dict[str, Any], new: dict[str, Any]) -> tuple[str, str]:
    """A message on the first field that differs, and that field's name."""
    field = next(each for each in dataset.columns if old.get(each.name) != new.get(each.name))
    return _("The register holds “{value}” here.", value=field_text.typed(field, old.get(field.name))), field.name


def _counterparts(dataset: Dataset, record: Any, by_key: dict[Any, list[Any]]) -> list[Any]:
    if isinstance(record, Price | Tariff):
        return [each for same in by_key.values() for each in same if validation.overlap(record, each)]
    return list(by_key.get(facts.key_of(dataset, record), ()))


def take(job: Job, dataset: Dataset, rows: Sequence[Row]) -> None:
    connection = job.change.connection
    if "ppe" in dataset.by_name:
        for row in rows:
            row.values["point_id"] = job.point_of(row)
        rows = [row for row in rows if row.values["point_id"]]
    if dataset.name == "settings":
        for row in rows:
            row.values["value"] = row.values.get("value", "").replace("¶", "\n")
    point_ids = {row.values.get("point_id", 0) for row in rows}
    contracts = stored_facts.by_point(connection, Contract, point_ids) if dataset.record is Breach else {}
    stored: dict[Any, list[Any]] = {}
    for each in facts.related(connection, dataset, point_ids):
        stored.setdefault(facts.key_of(dataset, each), []).append(each)

    incoming: dict[Any, Row] = {}
    keys: dict[Any, Row] = {}
    for row in rows:
        record = facts.build(dataset, row.values)
        if record in incoming:
            job.unchanged += 1
            job.findings.note(row.problem(_("It repeats row {row} and was counted once.", row=incoming[record].number)))
        elif not job.refuse(row, facts.problems(record, incoming, contracts.get(row.values.get("point_id", 0), ()))):
            first = keys.setdefault(facts.key_of(dataset, record), row)
            # Two cases may come in on one day; anything else has one record to a key.
            if first is row or "reference" in dataset.key or dataset.record is Claim:
                incoming[record] = row
            else:
                job.findings.refuse(
                    row.problem(
                        _("It contradicts row {row}.", row=first.number), dataset.key[-1] if dataset.key else ""
                    )
                )

    new = []
    differing = []
    for record, row in incoming.items():
        same = next(
            (each for each in _counterparts(dataset, record, stored) if facts.build(dataset, row.values, each) == each),
            None,
        )
        if same:
            stored[facts.key_of(dataset, same)].remove(same)
            job.unchanged += 1
        else:
            differing.append((record, row))
    for record, row in differing:
        rivals = _counterparts(dataset, record, stored)
        if not rivals:
            job.change.touches(facts.years_of(record, job.change.closed_years))
            new.append(record)
            continue
        old = rivals[0]
        changed = facts.build(dataset, row.values, old)
        message, name = contradiction(dataset, stored_facts.values_of(old), stored_facts.values_of(changed))
        if isinstance(old, Price | Tariff):
            message = f"{_('It overlaps the period {period}.', period=validation.period(old))} {message}"
        if job.may_replace(row.problem(message, name)) and not job.refuse(row, validation.problems(changed)):
            for rival in rivals if isinstance(old, Price | Tariff) else [old]:
                stored[facts.key_of(dataset, rival)].remove(rival)
                facts.store(job.change, rival, changed if rival is old else None)
            job.replaced += 1
    job.added += len(stored_facts.add(connection, new, job.change.batch_id))
