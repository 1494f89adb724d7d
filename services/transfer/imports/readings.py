"""Gathered readings, merged into the stored blocks."""

from array import array
from itertools import pairwise

from importers.meters.collector import Collector, describe, kwh
from models import reading_blocks as blocks
from models.chunks import chunks
from models.inputs.shared_fields import ENERGY
from models.reading_blocks import Block
from models.rules.calendar import day_of
from models.store import readings
from resources.i18n import _
from services.transfer.imports.job import Job

Incoming = tuple[str, Block, "array[int]"]
"""A block with its PPE and the origin of each slot."""


def _merged(job: Job, collector: Collector, incoming: Incoming, old: Block) -> Block:
    ppe, new, origins = incoming
    slots = array("q", old.slots)
    for index, packed in enumerate(new.slots):
        if packed == blocks.GAP:
            continue
        was = slots[index]
        kept = blocks.reconcile(was, packed)
        if kept is None:
            reading = describe(ppe, new.start + index * new.step, new.step)
            problem = collector.problem(
                origins[index],
                _("The reading {reading} is already stored as {value} kWh.", reading=reading, value=kwh(was)),
                ENERGY.header,
                kwh(packed),
            )
            if old.batch_id == new.batch_id and len(slots) == 1:
                job.findings.refuse(problem)
            elif job.may_replace(problem):
                kept = packed
        if kept is None or kept == was:
            job.unchanged += packed >= 0
        else:
            slots[index] = kept
            job.added += was < 0 <= kept
            job.replaced += was >= 0
    return new._replace(slots=slots)


def _shifted(job: Job, collector: Collector, fresh: list[Incoming], stored: dict[int, list[Block]]) -> None:
    """Readings of one length that overlap without being the same reading leave it open which counts."""
    lone = [(block, ppe, origins[0]) for ppe, block, origins in fresh if len(block.slots) == 1 and block.slots[0] >= 0]
    lone += [
        (block, "", 0) for found in stored.values() for block in found if len(block.slots) == 1 and block.slots[0] >= 0
    ]
    for (one, one_ppe, one_origin), (other, ppe, origin) in pairwise(
        sorted(lone, key=lambda each: (each[0].point_id, each[0].step, each[0].start))
    ):
        if (
            (one.point_id, one.step) == (other.point_id, other.step)
            and one.start < other.start < one.end
            and (ppe or one_ppe)
        ):
            rival = one if ppe else other
            message = _(
                "It overlaps the equally long reading {reading}.",
                reading=describe(ppe or one_ppe, rival.start, rival.step),
            )
            job.findings.refuse(collector.problem(origin if ppe else one_origin, message))


def _store_chunk(job: Job, collector: Collector, chunk: list[Incoming]) -> None:
    connection, spans = job.change.connection, dict[int, tuple[int, int]]()
    for _ppe, block, _origins in chunk:
        first, last = spans.get(block.point_id, (block.start, block.end))
        spans[block.point_id] = (min(first, block.start), max(last, block.end))
    stored = readings.in_windows(connection, [(point_id, *span) for point_id, span in spans.items()])
    known = {each[:3]: each for found in stored.values() for each in found}
    _shifted(job, collector, [each for each in chunk if each[1][:3] not in known], stored)
    outdated, written = [], []
    for incoming in chunk:
        block = incoming[1]
        if old := known.get(block[:3]):
            block = _merged(job, collector, incoming, old)
            if block.slots == old.slots:
                continue
            outdated.append(old)
        elif (gaps := block.slots.count(blocks.GAP)) == len(block.slots):
            continue
        else:
            job.added += (
                len(block.slots) - gaps if min(block.slots) >= blocks.GAP else sum(each >= 0 for each in block.slots)
            )
        if job.change.closed_years:
            job.change.touches(
                {
                    day_of(each.start).year
                    for each in block.readings(block.start, block.end)
                    if not old or each not in old.readings(each.start, each.end)
                }
            )
        written.append(block)
    assert job.change.batch_id is not None
    readings.set_aside(connection, outdated, job.change.batch_id)
    readings.add(connection, written)


def store(job: Job, collector: Collector) -> None:
    point_ids, unknown, incoming = job.point_ids(), dict[str, int](), []
    for (ppe, start, step), (slots, origins) in collector.gathered.items():
        if ppe in point_ids:
            incoming.append((ppe, Block(point_ids[ppe], start, step, slots, job.change.batch_id), origins))
        elif ppe not in unknown:
            unknown[ppe] = min(filter(None, origins), default=0)
    for ppe, origin in unknown.items():
        job.findings.refuse(
            collector.problem(origin, _("There is no such delivery point in the register."), "PPE", ppe)
        )
    incoming.sort(key=lambda each: each[1][:3])
    for done, chunk in enumerate(chunks(incoming, 5000)):
        job.progress(done * 5000, len(incoming))
        _store_chunk(job, collector, chunk)
