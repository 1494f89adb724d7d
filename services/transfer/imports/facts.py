"""Rows of prices, tariffs, claims and other plain facts, and of what was granted outside this register."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from more_itertools import map_reduce

from importers.cells import times
from importers.cells.cell import Unreadable
from importers.tables.table import Row
from models.errors import Problem, Refusal
from models.inputs import validation
from models.inputs.fields import Dataset
from models.rules.calendar import day_of
from models.rules.ledger import Entry, standing
from models.rules.records import Contract, ManualEntry, Operator, Price, Setting, Tariff
from models.store import facts as stored_facts
from models.store import ledger, numbering
from presentation import field_text, formats
from resources.i18n import _
from services.recording import cases, fact_changes, facts, outside_grants
from services.register import settings
from services.settlement import manual_entries
from services.transfer.imports.job import Job


def contradiction(dataset: Dataset, old: dict[str, Any], new: dict[str, Any]) -> tuple[str, str]:
    """A message on the first field that differs, and that field's name."""
    field = next((spec for spec in dataset.columns if old.get(spec.name) != new.get(spec.name)), None)
    if field is None:  # A case's customer is stored by id.
        return _("The register has this case as another customer's."), "claimant"
    return _("The register holds “{value}” here.", value=field_text.typed(field, old.get(field.name))), field.name


def _distinct(job: Job, dataset: Dataset, rows: Sequence[Row]) -> dict[Any, Row]:
    """The file's valid records, each once."""
    point_ids = {row.values.get("point_id", 0) for row in rows}
    contracts = stored_facts.by_point(job.change.connection, Contract, point_ids) if "ppe" in dataset.by_name else {}
    incoming: dict[Any, Row] = {}
    keys: dict[Any, Row] = {}
    for row in rows:
        try:
            row.values.update(cases.with_claimant(row.values, contracts.get(row.values.get("point_id", 0), ())))
        except Refusal as refusal:
            job.refuse(row, refusal.problems)
            continue
        record = facts.build(dataset, row.values)
        if record in incoming:
            job.unchanged += 1
            row.note(_("It repeats row {row} and was counted once.", row=incoming[record].number))
            continue
        problems = list(facts.problems(record, contracts.get(row.values.get("point_id", 0), ()), day_of(job.change.at)))
        for other in incoming if isinstance(record, Price | Tariff) else ():
            if validation.overlap(record, other):
                problems.append(
                    Problem(_("It overlaps the period {period}.", period=validation.period(other)), "first_day")
                )
        if job.refuse(row, problems):
            continue
        first = keys.setdefault(facts.key_of(dataset, record), row)
        # Two cases may come in on one day; anything else has one record to a key.
        if first is row or "reference" in dataset.key:
            incoming[record] = row
        else:
            row.refuse(_("It contradicts row {row}.", row=first.number), dataset.key[-1] if dataset.key else "")
    return incoming


def _is_counterpart(dataset: Dataset, record: Any, stored: Any) -> bool:
    if facts.is_same_case(record, stored):
        return True
    if "reference" in dataset.key and not (record.reference and stored.reference):  # It gets its number, or lacks it.
        return facts.key_of(dataset, replace(record, reference=stored.reference)) == facts.key_of(dataset, stored)
    return facts.key_of(dataset, record) == facts.key_of(dataset, stored)


def _take_records(job: Job, dataset: Dataset, incoming: dict[Any, Row], known: Sequence[Any]) -> None:
    by_point = map_reduce(known, lambda record: getattr(record, "point_id", 0))
    differing = []
    for record, row in incoming.items():
        stored = by_point.get(getattr(record, "point_id", 0), [])
        counterparts = (old for old in stored if _is_counterpart(dataset, record, old))
        if same := next((old for old in counterparts if facts.build(dataset, row.values, old) == old), None):
            stored.remove(same)
            job.unchanged += 1
        else:
            differing.append((record, row))
    new = []
    for record, row in differing:
        stored = by_point.get(getattr(record, "point_id", 0), [])
        old = next((fact for fact in stored if _is_counterpart(dataset, record, fact)), None)
        if old is None:
            job.change.touches(fact_changes.years_of(record, job.change.closed_years))
            fact_changes.ask_if_unlikely(job.change, None, record)
            new.append(record)
            continue
        changed = facts.build(dataset, row.values, old)
        problem = row.problem(*contradiction(dataset, stored_facts.values_of(old), stored_facts.values_of(changed)))
        # Letters keep the operator's details as they were, so new ones can only hold from now on.
        allowed = job.may_change(problem) if isinstance(old, Operator | Setting) else job.may_replace(problem)
        if allowed and not job.refuse(row, validation.problems(changed)):
            stored.remove(old)
            fact_changes.store(job.change, old, changed)
            job.replaced += 1
    job.added += len(stored_facts.add(job.change.connection, new, job.change.batch_id))


def _covers_alike(dataset: Dataset, row: Row, record: Price | Tariff, rivals: Sequence[Price | Tariff]) -> bool:
    """Whether the stored periods already say, for each of the record's days, what its row says."""
    values = {name: value for name, value in row.values.items() if name not in ("first_day", "last_day")}
    days = sum(
        (min(rival.last_day, record.last_day) - max(rival.first_day, record.first_day)).days + 1 for rival in rivals
    )
    is_whole = days == (record.last_day - record.first_day).days + 1
    return is_whole and all(facts.build(dataset, values, rival) == rival for rival in rivals)


def _take_periods(job: Job, dataset: Dataset, incoming: dict[Any, Row], stored: list[Price | Tariff]) -> None:
    """A price or tariff takes only the days that it names."""
    since = job.intent.since
    for record, row in incoming.items():
        if since and any(validation.overlap(record, period) and period.first_day < since for period in stored):
            record = replace(record, first_day=max(since, record.first_day))
        rivals = [period for period in stored if validation.overlap(record, period)]
        if record.first_day > record.last_day or _covers_alike(dataset, row, record, rivals):
            job.unchanged += 1
            continue
        if rivals:
            days = {"first_day": record.first_day, "id": 0}
            record = facts.build(dataset, row.values | days, rivals[0])
            message, name = contradiction(dataset, stored_facts.values_of(rivals[0]), stored_facts.values_of(record))
            overlap = _("It overlaps the period {period}.", period=validation.period(rivals[0]))
            if not job.may_change(row.problem(f"{overlap} {message}", name)):
                continue
        covered = (
            rival for rival in rivals if record.first_day <= rival.first_day and rival.last_day <= record.last_day
        )
        corrected = next(covered, None)
        for rival in rivals:
            stored.remove(rival)
            if rival != corrected:
                stored += fact_changes.give_way(job.change, rival, record)
        fact_changes.store(job.change, corrected, replace(record, id=corrected.id) if corrected else record)
        job.replaced += bool(rivals)
        job.added += not rivals


def _dated_settings(job: Job, rows: Sequence[Row]) -> Iterator[Row]:
    """A reading of the law that differs from the one in use meets a stored value, even if that is the default."""
    connection = job.change.connection
    stored = {(setting.key, setting.first_day) for setting in stored_facts.load(connection, Setting)}
    for row in rows:
        values = row.values
        values["value"] = values.get("value", "").replace("¶", "\n")
        key = values["key"]
        if key in settings.SWITCHES and not values.get("first_day"):
            in_use = settings.switch_on(connection, key, job.intent.since or date.min)
            if job.intent.since:
                if in_use == values["value"]:
                    job.unchanged += 1
                    continue
                values["first_day"] = job.intent.since
            elif (key, None) not in stored and in_use != values["value"] and not ledger.is_empty(connection):
                job.may_change(row.problem(_("The register holds “{value}” here.", value=in_use), "value"))
        yield row


def take(job: Job, rows: Sequence[Row]) -> None:
    dataset = rows[0].table.dataset
    if "ppe" in dataset.by_name:
        for row in rows:
            row.values["point_id"] = job.point_of(row)
        rows = [row for row in rows if row.values["point_id"]]
    if dataset.record is Setting:
        rows = list(_dated_settings(job, rows))
    point_ids = {row.values.get("point_id", 0) for row in rows}
    incoming = _distinct(job, dataset, rows)
    stored = facts.related(job.change.connection, dataset, point_ids)
    if dataset.record in (Price, Tariff):
        _take_periods(job, dataset, incoming, stored)
    else:
        _take_records(job, dataset, incoming, stored)
    if dataset.record is ManualEntry and not job.findings.problems:
        manual_entries.learn_sources(job.change, point_ids)


def _says_the_same(stored: Entry, new: Entry) -> bool:
    """The day of the event is left out: an export gives the one that the bonification has moved to."""
    return all(getattr(stored, name) == getattr(new, name) for name in ("customer_id", "number", "day", "difference"))


def _rival(stored: Iterable[Entry], new: Entry) -> Entry | None:
    """The stored entry of the same letter that the row gives other figures for."""
    same_letter = [entry for entry in stored if entry.number == new.number != ""]
    return min(same_letter, key=lambda entry: day_of(entry.anchor.start) != day_of(new.anchor.start), default=None)


def _take_reversals(
    job: Job, parsed: Sequence[tuple[Row, Entry]], stored: Mapping[int, Sequence[Entry]]
) -> list[tuple[Row, Entry]]:
    """Stores each reversal with the row that it reverses, and gives the other rows."""
    others = [(row, entry) for row, entry in parsed if not row.values.get("reversal")]
    for row, reversal in (pair for pair in parsed if pair[0].values.get("reversal")):
        wanted = (reversal.customer_id, reversal.number, -reversal.difference)
        pair = next(
            (pair for pair in others if (pair[1].customer_id, pair[1].number, pair[1].difference) == wanted), None
        )
        if pair is None:
            row.refuse(_("The file has no row with the amount that this one reverses."), "reversal")
            continue
        others.remove(pair)
        known = stored.get(reversal.point_id, ())
        if any(entry.reverses_id and _says_the_same(entry, reversal) for entry in known):
            job.unchanged += 2
        elif any(entry.number == reversal.number for entry in standing(known)):
            row.refuse(_("That letter stands in this register. Void or remove it here."), "number")
        else:
            (original,) = outside_grants.add(job.change, [pair[1]])
            outside_grants.add(job.change, [reversal._replace(reverses_id=original.id, root_id=original.id)])
            job.added += 2
    return others


def _take_grants(job: Job, rows: Sequence[Row]) -> None:
    connection = job.change.connection
    located = [(row, point_id) for row in rows if (point_id := job.point_of(row))]
    point_ids = {point_id for _row, point_id in located}
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    entries = ledger.by_point(connection, point_ids)
    unmatched = {point_id: standing(entries.get(point_id, ())) for point_id in point_ids}
    parsed = []
    for row, point_id in located:
        try:
            values = row.values | {"event_end": (end := row.values.get("event_end")) and times.resolve(end)}
            parsed.append((row, outside_grants.entry_of(job.change, values, contracts[point_id])))
        except Unreadable as error:
            row.refuse(str(error), "event_end")
        except Refusal as refusal:
            job.refuse(row, refusal.problems)
    differing = []
    for row, entry in _take_reversals(job, parsed, entries):
        point_id = entry.point_id
        alike = [grant for grant in unmatched[point_id] if _says_the_same(grant, entry)]
        if alike:
            unmatched[point_id].remove(min(alike, key=lambda grant: grant.anchor != entry.anchor))
            job.unchanged += 1
        else:
            differing.append((row, entry))
    new = []
    for row, entry in differing:
        issued_here = any(grant.letter_id and grant.number == entry.number for grant in entries.get(entry.point_id, ()))
        rival = _rival(unmatched[entry.point_id], entry)
        if issued_here:
            row.refuse(_("This register issued that letter, with other amounts."), "number")
        elif rival is None:
            new.append(entry)
            job.added += 1
        elif job.may_replace(
            row.problem(_("The register holds “{value}” here.", value=formats.money(rival.difference)), "amount")
        ):
            unmatched[entry.point_id].remove(rival)
            outside_grants.reverse(job.change, rival)
            new.append(entry)
            job.replaced += 1
    outside_grants.add(job.change, new)


def _take_letter_numbers(job: Job, rows: Iterable[Row]) -> None:
    change = job.change
    for row in rows:
        year, serial = row.values["year"], row.values["serial"]
        if numbering.parse(numbering.number(year, serial)) is None:
            row.refuse(_("This number is too large."), "serial")
        elif numbering.reserve(change.connection, year, serial, change.who, change.at):
            job.added += 1
        else:
            job.unchanged += 1


OF_LEDGER = {"grants": _take_grants, "letter-numbers": _take_letter_numbers}
