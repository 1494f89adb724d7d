"""Gathered readings, merged into the stored blocks."""

from array import array
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from more_itertools import chunked

from importers.meters.collector import Collector, describe, kwh
from importers.meters.wording import naming
from models import reading_blocks as blocks
from models.inputs.shared_fields import ENERGY
from models.reading_blocks import Block
from models.rules.calendar import HOUR, day_of
from models.store import readings
from resources.i18n import _
from services.transfer.imports.job import Job


class Incoming(NamedTuple):
    ppe: str
    block: Block
    origins: "array[int]"
    """The row that each slot came from."""


class _Lone(NamedTuple):
    """A reading that fills a block by itself. A stored one has no PPE or origin."""

    block: Block
    ppe: str = ""
    origin: int = 0


def _by_zone(stored: Mapping[str, int], given: Mapping[str, int]) -> tuple[dict[str, int], str]:
    """The zones of both, and the first in which the given value contradicts the stored one."""
    kept = {zone: blocks.reconcile(stored.get(zone, blocks.GAP), share) for zone, share in given.items()}
    disputed = next((zone for zone, share in kept.items() if share is None), "")
    return {**stored, **{zone: given[zone] if share is None else share for zone, share in kept.items()}}, disputed


def _merged(job: Job, collector: Collector, incoming: Incoming, old: Block) -> Block:
    """A zone meets only its own stored value. Any other reading meets the whole."""
    ppe, new, origins = incoming
    block = old._replace(batch_id=new.batch_id)
    for index, packed in enumerate(new.slots):
        if packed == blocks.GAP:
            continue
        was, stored, shares = old.slots[index], old.shares(index), new.shares(index)
        kept, zone = blocks.reconcile(was, packed), ""
        if stored and naming(stored) == naming(shares):
            shares, zone = _by_zone(stored, shares)
            packed = blocks.total(shares.values())
            kept = None if zone else packed
        elif stored and len(shares) == 1 and new.step > HOUR:
            kept = None  # It may be another zone that happens to be equal.
        elif kept == was:
            shares = stored
        if kept is None:
            zones = f" ({zone or ', '.join(stored)})" if stored else ""
            message = _(
                "The reading {reading} is already stored as {value} kWh.",
                reading=describe(ppe, new.start + index * new.step, new.step) + zones,
                value=kwh(stored.get(zone, was)),
            )
            problem = collector.problem(origins[index], message, ENERGY.header, kwh(shares.get(zone, packed)))
            if old.batch_id == new.batch_id and (len(old.slots) == 1 or stored):
                job.findings.refuse(problem)
            elif job.may_replace(problem):
                job.replaced += 1
                block = block.with_slot(index, packed, shares)
        elif (kept, shares) == (was, stored):
            job.unchanged += packed >= 0
        else:
            is_addition = was < 0 or len(shares) > len(stored)
            job.added += is_addition and kept >= 0
            job.replaced += not is_addition
            block = block.with_slot(index, kept, shares)
    return block


def _check_periods(collector: Collector, lone: list[_Lone]) -> None:
    """Zones that were read on different days would each pass for the whole."""
    message = _("The zones cover different periods, so they cannot be added up. Give each the same start and end.")
    longest: dict[int, _Lone] = {}
    for reading in sorted(lone, key=lambda reading: reading.block.key):
        block = reading.block
        if block.zones and block.step > HOUR:
            earlier = longest.setdefault(block.point_id, reading)
            origin = reading.origin or earlier.origin
            if origin and block.start < earlier.block.end and block.zones.keys() != earlier.block.zones.keys():
                collector.refuse(origin, message)
            if block.end > earlier.block.end:
                longest[block.point_id] = reading


def _shifted(collector: Collector, fresh: list[Incoming], stored: dict[int, list[Block]]) -> None:
    """Readings of one length that overlap without being the same reading leave it open which counts."""

    def is_lone(block: Block) -> bool:
        return len(block.slots) == 1 and block.slots[0] >= 0

    lone = [_Lone(block, ppe, origins[0]) for ppe, block, origins in fresh if is_lone(block)]
    lone += [_Lone(block) for of_point in stored.values() for block in of_point if is_lone(block)]
    _check_periods(collector, lone)
    lone.sort(key=lambda reading: (reading.block.point_id, reading.block.step, reading.block.start))
    for earlier, later in pairwise(lone):
        alike = (earlier.block.point_id, earlier.block.step) == (later.block.point_id, later.block.step)
        new, rival = (later, earlier.block) if later.ppe else (earlier, later.block)
        if alike and new.ppe and earlier.block.start < later.block.start < earlier.block.end:
            reading = describe(new.ppe, rival.start, rival.step)
            message = _("It overlaps the equally long reading {reading}.", reading=reading)
            collector.refuse(new.origin, message)


def _store_chunk(job: Job, collector: Collector, chunk: list[Incoming]) -> None:
    connection = job.change.connection
    spans: dict[int, tuple[int, int]] = {}
    for _ppe, block, _origins in chunk:
        first, last = spans.get(block.point_id, (block.start, block.end))
        spans[block.point_id] = (min(first, block.start), max(last, block.end))
    stored = readings.in_windows(connection, [(point_id, *span) for point_id, span in spans.items()])
    known = {block.key: block for of_point in stored.values() for block in of_point}
    _shifted(collector, [incoming for incoming in chunk if incoming.block.key not in known], stored)
    outdated = []
    written = []
    for incoming in chunk:
        block = incoming.block
        if old := known.get(block.key):
            block = _merged(job, collector, incoming, old)
            if (block.slots, block.zones) == (old.slots, old.zones):
                continue
            outdated.append(old)
        elif (gaps := block.slots.count(blocks.GAP)) == len(block.slots):
            continue
        else:
            job.added += (
                len(block.slots) - gaps
                if min(block.slots) >= blocks.GAP
                else sum(packed >= 0 for packed in block.slots)
            )
        if job.change.closed_years:
            job.change.touches(
                {
                    day_of(reading.start).year
                    for reading in block.readings(block.start, block.end)
                    if not old or reading not in old.readings(reading.start, reading.end)
                }
            )
        written.append(block)
    job.energy.weigh(job.change, written, {incoming.block.point_id: incoming.ppe for incoming in chunk})
    assert job.change.batch_id is not None
    readings.set_aside(connection, outdated, job.change.batch_id)
    readings.add(connection, written)


def store(job: Job, collector: Collector) -> None:
    if job.tallies:
        job.tallies.add_readings(collector)
    point_ids = job.point_ids
    unknown: dict[str, int] = {}
    incoming = []
    for (ppe, start, step), (slots, origins) in collector.gathered.items():
        if ppe in point_ids:
            zones = collector.zones.get((ppe, start, step), {})
            incoming.append(
                Incoming(ppe, Block(point_ids[ppe], start, step, slots, job.change.batch_id, zones), origins)
            )
        elif ppe not in unknown:
            unknown[ppe] = min(filter(None, origins), default=0)
    for ppe, origin in unknown.items():
        collector.refuse(origin, _("There is no such delivery point in the register."), "PPE", ppe)
    incoming.sort(key=lambda gathered: gathered.block.key)
    for done, chunk in enumerate(chunked(incoming, 5000)):
        job.progress(done * 5000, len(incoming))
        _store_chunk(job, collector, chunk)
