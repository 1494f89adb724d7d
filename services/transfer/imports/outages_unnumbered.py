"""A row with no number is an outage by itself, which is known again by its place and time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from models.rules.records import Outage, Stage
from models.store import outages as stored_outages
from resources.i18n import _
from services.transfer.imports.outage_log import Log
from services.transfer.imports.outage_rows import Entries, Entry, weight
from services.transfer.imports.spool import chunks
from services.transfer.imports.stage_index import StageIndex


class _Meeting(NamedTuple):
    entry: Entry
    overlapped: Sequence[int]
    """The ids of the stored outages of the same place that it overlaps."""


def _adds_nothing(stored: Outage, stage: Stage) -> bool:
    """Beside a stored row that is still open, or differs only in its details, a new row would change nothing."""
    known, *others = stored.stages
    return (
        not others and (known.start, known.planned) == (stage.start, stage.planned) and known.end in (None, stage.end)
    )


def _meetings(index: StageIndex, entries: Iterable[Entry]) -> Iterator[Sequence[_Meeting]]:
    meetings = (_Meeting(entry, index.overlapped(entry.stage)) for entry in entries)
    return chunks(meetings, lambda each: weight([each.entry]) + len(each.overlapped))


def _holder(log: Log, entry: Entry, near: Iterable[Outage]) -> Outage | None:
    """The stored outage that already says what the row says; one that stands comes before a cancelled one."""
    holders = (outage for outage in near if any(log.holds(known, entry) for known in outage.stages))
    return min(holders, key=lambda outage: outage.cancelled, default=None)


def _keep_the_known(log: Log, loose: Entries, index: StageIndex) -> bytearray:
    """Gives, for each row, whether it is stored already."""
    is_known = bytearray()
    to_restore: dict[int, None] = {}
    for chunk in _meetings(index, chain.from_iterable(loose.groups(log.job))):
        starts = {each.entry.stage.start for each in chunk if each.entry.stage.scope.ppe}
        wanted = set().union(*(each.overlapped for each in chunk), *map(index.on_areas_from, starts))
        stored = {each.id: each for each in stored_outages.by_ids(log.connection, wanted)}
        by_start: dict[tuple[int, str], list[Outage]] = {}
        for outage in stored.values():
            for key in {(known.start, known.scope.ppe) for known in outage.stages}:
                by_start.setdefault(key, []).append(outage)
        for entry, overlapped in chunk:
            start, ppe = entry.stage.start, entry.stage.scope.ppe
            near = (each for own in dict.fromkeys(("", ppe)) for each in by_start.get((start, own), ()))
            same = _holder(log, entry, near)
            if same and same.cancelled and log.job.replace and not all(stored[each].cancelled for each in overlapped):
                same = None  # The row corrects the one that stands.
            is_known.append(same is not None)
            if same and log.keep(same, [entry]):
                to_restore[same.id] = None
        log.end_chunk()
    for outage_ids in chunks(to_restore):
        stored = {each.id: each for each in stored_outages.by_ids(log.connection, outage_ids)}
        for outage_id in outage_ids:
            log.restore(stored[outage_id])
        log.end_chunk()
    return is_known


def _take_fresh(log: Log, entry: Entry, rivals: Sequence[Outage]) -> None:
    """`rivals` are the stored rows of the same place that it overlaps and that the file does not hold."""
    job = log.job
    if not rivals:
        log.add([entry])
    elif job.replace:
        first, *others = rivals
        known = next(each for each in first.stages if each.scope == entry.stage.scope)
        stages = (log.as_stored(entry, known),)
        log.correct(first, replace(first, stages=stages), [log.points_of(entry, known)])
        job.replaced += 1
        for other in others:
            log.cancel(other)
        log.in_file.update(each.id for each in rivals)
    elif any(_adds_nothing(each, entry.stage) for each in rivals):
        job.may_replace(
            entry.row.problem(_("This outage is already stored, still open or with other details."), "start")
        )
    else:
        message = _(
            "It overlaps a stored outage of the same place, and both count. If it corrects that one, give a reason."
        )
        entry.row.note(message, "start", "replace")
        log.add([entry])


def _take_among_stored(log: Log, loose: Entries, index: StageIndex) -> None:
    """All that the file holds must be known first, since no other row may correct it."""
    is_known = _keep_the_known(log, loose, index)
    log.job.unchanged += loose.repeats
    if all(is_known):
        return
    fresh = (
        entry for entry, known in zip(chain.from_iterable(loose.groups(log.job)), is_known, strict=True) if not known
    )
    for chunk in _meetings(index, fresh):
        wanted = set().union(*(each.overlapped for each in chunk)) - log.in_file
        standing = {each.id: each for each in stored_outages.by_ids(log.connection, wanted) if not each.cancelled}
        for entry, overlapped in chunk:
            rivals = [standing[each] for each in set(overlapped) if each in standing and each not in log.in_file]
            _take_fresh(log, entry, sorted(rivals, key=lambda each: each.stages[0].id))
        log.end_chunk()


def take(log: Log, loose: Entries, start: int, end: int) -> None:
    """The rows lie between `start` and `end`."""
    if index := StageIndex(log.connection, start, end):
        _take_among_stored(log, loose, index)
        return
    for chunk in chunks(loose.groups(log.job), weight):
        for entry in chain.from_iterable(chunk):
            log.add([entry])
        log.end_chunk()
    log.job.unchanged += loose.repeats
