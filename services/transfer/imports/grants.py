"""Rows of what was granted, and of the letter numbers that were used, outside this register."""

from collections.abc import Iterable, Sequence

from importers.tables.table import Row
from models.errors import Refusal
from models.rules.calendar import day_of
from models.rules.ledger import Entry, standing
from models.rules.records import Contract
from models.store import facts as stored_facts
from models.store import ledger, numbering
from presentation import formats
from resources.i18n import _
from services.recording import outside_grants
from services.transfer.imports.job import Job


def _says_the_same(stored: Entry, new: Entry) -> bool:
    """The day of the event is left out: an export gives the one that the bonification has moved to."""
    return all(getattr(stored, name) == getattr(new, name) for name in ("customer_id", "number", "day", "difference"))


def _rival(stored: Iterable[Entry], new: Entry) -> Entry | None:
    """The stored entry of the same letter that the row gives other figures for."""
    same_letter = [each for each in stored if each.number == new.number != ""]
    return min(same_letter, key=lambda each: day_of(each.anchor.start) != day_of(new.anchor.start), default=None)


def take(job: Job, rows: Sequence[Row]) -> None:
    connection = job.change.connection
    located = [(row, point_id) for row in rows if (point_id := job.point_of(row))]
    point_ids = {point_id for _row, point_id in located}
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    entries = ledger.by_point(connection, point_ids)
    unmatched = {point_id: standing(entries.get(point_id, ())) for point_id in point_ids}
    differing = []
    for row, point_id in located:
        try:
            entry = outside_grants.entry_of(job.change, row.values, contracts[point_id])
        except Refusal as refusal:
            job.refuse(row, refusal.problems)
            continue
        alike = [each for each in unmatched[point_id] if _says_the_same(each, entry)]
        if alike:
            unmatched[point_id].remove(min(alike, key=lambda each: each.anchor != entry.anchor))
            job.unchanged += 1
        else:
            differing.append((row, entry))
    new = []
    for row, entry in differing:
        issued_here = any(each.letter_id and each.number == entry.number for each in entries.get(entry.point_id, ()))
        rival = _rival(unmatched[entry.point_id], entry)
        if issued_here:
            job.findings.refuse(row.problem(_("This register issued that letter, with other amounts."), "number"))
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


def take_numbers(job: Job, rows: Iterable[Row]) -> None:
    change = job.change
    for row in rows:
        year, serial = row.values["year"], row.values["serial"]
        if numbering.parse(numbering.number(year, serial)) is None:
            job.findings.refuse(row.problem(_("This number is too large."), "serial"))
        elif numbering.reserve(change.connection, year, serial, change.who, change.at):
            job.added += 1
        else:
            job.unchanged += 1
