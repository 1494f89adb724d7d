"""Gathered readings, merged into the stored blocks."""

from array import array
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from importers.meters.collector import Collector, describe, kwh
from models import reading_blocks as blocks
from models.chunks import chunks
from models.inputs import unlikely
from models.inputs.shared_fields import ENERGY
from models.reading_blocks import Block
from models.results.questions import Question
from models.rules.calendar import day_of
from models.rules.contracts import contract_at
from models.rules.records import Contract
from models.store import facts as stored_facts
from models.store import readings
from presentation import formats
from resources.i18n import _, local_number, n_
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

    def is_lone(block: Block) -> bool:
        return len(block.slots) == 1 and block.slots[0] >= 0

    lone = [_Lone(block, ppe, origins[0]) for ppe, block, origins in fresh if is_lone(block)]
    lone += [_Lone(block) for found in stored.values() for block in found if is_lone(block)]
    lone.sort(key=lambda each: (each.block.point_id, each.block.step, each.block.start))
    for earlier, later in pairwise(lone):
        alike = (earlier.block.point_id, earlier.block.step) == (later.block.point_id, later.block.step)
        new, rival = (later, earlier.block) if later.ppe else (earlier, later.block)
        if alike and new.ppe and earlier.block.start < later.block.start < earlier.block.end:
            reading = describe(new.ppe, rival.start, rival.step)
            message = _("It overlaps the equally long reading {reading}.", reading=reading)
            job.findings.refuse(collector.problem(new.origin, message))


def _note_unlikely(job: Job, written: list[Block], codes: dict[int, str]) -> None:
    """Of each block, its highest reading."""
    contracts = stored_facts.by_point(job.change.connection, Contract, codes)
    for block in written:
        highest = max(block.slots)
        start = block.start + block.slots.index(highest) * block.step
        contract = contract_at(contracts[block.point_id], start)
        most = unlikely.most_kwh(block.step, contract, is_typed=not job.change.is_bulk)
        if most is not None and (energy := Decimal(blocks.micro_kwh(highest)).scaleb(-6)) > most:
            usual = _("a year's use is {kwh} kWh", kwh=local_number(contract.annual_kwh or 0))
            job.unlikely_readings.append(
                f"{describe(codes[block.point_id], start, block.step)}: {local_number(energy)} kWh"
                + (f" ({usual})" if contract.annual_kwh else "")
            )


def questions(job: Job) -> Iterator[Question]:
    if found := job.unlikely_readings:
        text = n_(
            "{count} reading is unlikely at its point: {readings}. A reading is the energy drawn in its period, not "
            "the meter's state, and amounts are worked out from it.",
            "{count} readings are unlikely at their points: {readings}. A reading is the energy drawn in its period, "
            "not the meter's state, and amounts are worked out from it.",
            len(found),
            readings=formats.first_few(found, 3),
        )
        yield Question(text)


def _store_chunk(job: Job, collector: Collector, chunk: list[Incoming]) -> None:
    connection = job.change.connection
    spans: dict[int, tuple[int, int]] = {}
    for _ppe, block, _origins in chunk:
        first, last = spans.get(block.point_id, (block.start, block.end))
        spans[block.point_id] = (min(first, block.start), max(last, block.end))
    stored = readings.in_windows(connection, [(point_id, *span) for point_id, span in spans.items()])
    known = {each.key: each for found in stored.values() for each in found}
    _shifted(job, collector, [each for each in chunk if each.block.key not in known], stored)
    outdated = []
    written = []
    for incoming in chunk:
        block = incoming.block
        if old := known.get(block.key):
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
    _note_unlikely(job, written, {each.block.point_id: each.ppe for each in chunk})
    assert job.change.batch_id is not None
    readings.set_aside(connection, outdated, job.change.batch_id)
    readings.add(connection, written)


def store(job: Job, collector: Collector) -> None:
    point_ids = job.point_ids()
    unknown: dict[str, int] = {}
    incoming = []
    for (ppe, start, step), (slots, origins) in collector.gathered.items():
        if ppe in point_ids:
            incoming.append(Incoming(ppe, Block(point_ids[ppe], start, step, slots, job.change.batch_id), origins))
        elif ppe not in unknown:
            unknown[ppe] = min(filter(None, origins), default=0)
    for ppe, origin in unknown.items():
        job.findings.refuse(
            collector.problem(origin, _("There is no such delivery point in the register."), "PPE", ppe)
        )
    incoming.sort(key=lambda each: each.block.key)
    for done, chunk in enumerate(chunks(incoming, 5000)):
        job.progress(done * 5000, len(incoming))
        _store_chunk(job, collector, chunk)
