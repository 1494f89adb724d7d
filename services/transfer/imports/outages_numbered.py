"""Rows with one number are the stages of one outage, which is new, already stored, or corrected."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from models.rules.calendar import day_of
from models.rules.identity import is_same_event
from models.rules.records import Outage, Stage
from models.store import outages as stored_outages
from presentation import formats
from resources.i18n import _
from services.recording import outages
from services.transfer.imports.outage_log import Log
from services.transfer.imports.outage_rows import Entries, Entry, weight
from services.transfer.imports.spool import chunks


def _by_year(entries: Sequence[Entry]) -> list[Sequence[Entry]]:
    """A number that restarts each year stands for several outages."""
    groups: list[list[int]] = []
    days = [day_of(each.stage.start) for each in entries]
    for at in sorted(range(len(entries)), key=days.__getitem__):
        if groups and is_same_event(entries[0].number, days[groups[-1][0]], days[at]):
            groups[-1].append(at)
        else:
            groups.append([at])
    return [[entries[at] for at in sorted(group)] for group in groups]


def _holding(log: Log, old: Outage, entries: Sequence[Entry]) -> list[list[Stage]]:
    """For each row, the stored stages that already say what it says."""
    by_start: dict[tuple[int, str], list[Stage]] = {}
    for known in old.stages:
        by_start.setdefault((known.start, known.scope.ppe), []).append(known)
    return [
        [
            known
            for ppe in dict.fromkeys(("", entry.stage.scope.ppe))
            for known in by_start.get((entry.stage.start, ppe), ())
            if log.holds(known, entry)
        ]
        for entry in entries
    ]


def _replace(log: Log, old: Outage, entries: Sequence[Entry], held: Sequence[Sequence[Stage]]) -> None:
    job = log.job
    first_of_scope = {known.scope: known for known in reversed(old.stages)}
    stages = []
    members: list[Sequence[int]] = []
    for entry, holding in zip(entries, held, strict=True):
        known = holding[0] if holding else first_of_scope.get(entry.stage.scope)
        stages.append(log.as_stored(entry, known) if known else entry.stage)
        members.append(log.points_of(entry, known))
    if len(stages) < len(old.stages):
        message = _("The stored outage had more stages; it now has only those in the file.")
        entries[-1].row.note(message, "number")
    new = replace(old, stages=tuple(stages), cancelled=old.cancelled and not job.intent.covers)
    log.correct(old, new, members)
    job.replaced += len(entries)


def _meet(log: Log, old: Outage, entries: Sequence[Entry]) -> None:
    held = _holding(log, old, entries)
    fresh = [entry for entry, holding in zip(entries, held, strict=True) if not holding]
    if not fresh and not (log.job.replace and set(old.stages).difference(*held)):
        if log.keep(old, entries):
            log.restore(old)
        return
    log.in_file.add(old.id)
    first = old.stages[0]
    message = _(
        "Outage {number} is already stored with other data (from {start} to {end}).",
        number=old.number,
        start=formats.moment(first.start),
        end=formats.moment(first.end),
    )
    if log.job.may_replace((fresh or entries)[0].row.problem(message, "number")):
        _replace(log, old, entries, held)


def _take_outage(log: Log, entries: Sequence[Entry], stored: Mapping[str, Sequence[Outage]]) -> None:
    if namesakes := stored.get(entries[0].number):
        start = min(each.stage.start for each in entries)
        if same := [each for each in namesakes if each.id not in log.in_file and outages.is_same_outage(each, start)]:
            _meet(log, min(same, key=lambda each: abs(each.start - start)), entries)
            return
    log.add(entries)


def take(log: Log, numbered: Entries) -> None:
    for chunk in chunks(numbered.groups(log.job), weight):
        stored = stored_outages.numbered(log.connection, [each[0].number for each in chunk])
        for entries in chunk:
            for of_year in _by_year(entries) if len(entries) > 1 else (entries,):
                _take_outage(log, of_year, stored)
        log.end_chunk()
    log.job.unchanged += numbered.repeats
