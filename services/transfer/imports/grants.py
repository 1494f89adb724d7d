"""Rows of what was granted, and of the letter numbers that were used, outside this register."""

from collections.abc import Iterable, Mapping, Sequence

from importers.cells import times
from importers.cells.cell import Unreadable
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


def take(job: Job, rows: Sequence[Row]) -> None:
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


def take_numbers(job: Job, rows: Iterable[Row]) -> None:
    change = job.change
    for row in rows:
        year, serial = row.values["year"], row.values["serial"]
        if numbering.parse(numbering.number(year, serial)) is None:
            row.refuse(_("This number is too large."), "serial")
        elif numbering.reserve(change.connection, year, serial, change.who, change.at):
            job.added += 1
        else:
            job.unchanged += 1
