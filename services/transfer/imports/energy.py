"""Readings and standard profiles, merged with those on record. A file takes only the times that it names."""

from array import array
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from more_itertools import chunked

from importers.containers import sheets
from importers.meters.collector import Collector, describe, kwh
from importers.meters.profiles import Incoming, Key, read
from importers.meters.wording import naming
from importers.tables import reader
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs.datasets.energy import PROFILES
from models.inputs.file_questions import Options
from models.inputs.shared_fields import ENERGY
from models.reading_blocks import Block
from models.results.history import ProfilesMeaning
from models.rules.calendar import FOREVER, HOUR, day_of, year_start
from models.rules.profiles import Days, group_key, in_force
from models.rules.records import Profile
from models.store import ledger, profiles, readings
from presentation import formats
from resources.i18n import _
from services.recording import energy as recording
from services.transfer.imports.job import Job

# Gathered readings, merged into the stored blocks.


class _Gathered(NamedTuple):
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


def _merged(job: Job, collector: Collector, incoming: _Gathered, old: Block) -> Block:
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


def _shifted(collector: Collector, fresh: list[_Gathered], stored: dict[int, list[Block]]) -> None:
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


def _store_chunk(job: Job, collector: Collector, chunk: list[_Gathered]) -> None:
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


def store_readings(job: Job, collector: Collector) -> None:
    job.reaches(min((start for _ppe, start, _step in collector.gathered), default=FOREVER))
    if job.tallies:
        job.tallies.add_readings(collector)
    point_ids = job.point_ids
    unknown: dict[str, int] = {}
    incoming = []
    for (ppe, start, step), (slots, origins) in collector.gathered.items():
        if ppe in point_ids:
            zones = collector.zones.get((ppe, start, step), {})
            incoming.append(
                _Gathered(ppe, Block(point_ids[ppe], start, step, slots, job.change.batch_id, zones), origins)
            )
        elif ppe not in unknown:
            unknown[ppe] = min(filter(None, origins), default=0)
    for ppe, origin in unknown.items():
        collector.refuse(origin, _("There is no such delivery point in the register."), "PPE", ppe)
    incoming.sort(key=lambda gathered: gathered.block.key)
    for done, chunk in enumerate(chunked(incoming, 5000)):
        job.progress(done * 5000, len(incoming))
        _store_chunk(job, collector, chunk)


# Standard profiles, merged with those on record. A file takes only the days that it names.


_SCALES_DIFFER = Fraction(3, 2)


def _place(incoming: Incoming, message: str, day: date | None = None) -> Problem:
    """A day's row, or else the sheet."""
    place = incoming.places[day or min(incoming.places)]._replace(message=message)
    return place if day else place._replace(row=None)


def _days(job: Job, profile: Profile | None) -> Days:
    return profiles.shape_of(job.change.connection, profile).days if profile else {}


def _holds(job: Job, profile: Profile | None, incoming: Incoming) -> bool:
    return incoming.days.items() <= _days(job, profile).items()


def _notes(job: Job, incoming: Incoming, profile: Profile, stored: Sequence[Profile]) -> None:
    days = _days(job, profile)
    if not profile.is_whole_year:
        every_day = (date(profile.year, 1, 1) + timedelta(days=count) for count in range(366))
        message = _(
            "The profile {group} does not cover all of {year}; the first day that it lacks is {day}. It can share "
            "a period's reading, but yearly consumption is still spread evenly.",
            group=profile.tariff_group,
            year=profile.year,
            day=formats.day(next(day for day in every_day if day not in days)),
        )
        job.findings.note(_place(incoming, message))
        return
    total = _sum(job, profile)
    if not total:
        job.findings.refuse(_place(incoming, _("All of this profile's values are 0.")))
    for other in (near for near in stored if abs(near.year - profile.year) == 1 and near.is_whole_year):
        low, high = sorted((total, _sum(job, other)))
        if high > low * _SCALES_DIFFER:
            message = _(
                "The profiles {group} for {one} and {other} have very different sums. A reading that spans both "
                "years is shared by their values as they are.",
                group=profile.tariff_group,
                one=other.year,
                other=profile.year,
            )
            job.findings.note(_place(incoming, message))


def _sum(job: Job, profile: Profile) -> Fraction:
    shape = profiles.shape_of(job.change.connection, profile)
    return shape.over(year_start(profile.year), year_start(profile.year + 1)) or Fraction(0)


class _Merge:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._stored = profiles.standing(job.change.connection)
        self._must_ask = not ledger.is_empty(job.change.connection)

    def _is_allowed(self, incoming: Incoming, old: Profile | None, since: date | None) -> bool:
        job = self._job
        held = _days(job, old)
        differing = [day for day, values in incoming.days.items() if held.get(day, values) != values]
        if old and differing and (since is None or since == old.since):
            message = _("The register holds other values of the profile {group} for this day.", group=old.tariff_group)
            problem = _place(incoming, message, min(differing))
            return job.may_replace(problem) if since else job.may_change(problem)
        if self._must_ask and since is None:
            message = _("Bonifications were already granted, and a profile changes how energy is estimated.")
            self._must_ask = False  # Once is enough.
            return job.may_change(_place(incoming, message))
        return True

    def take(self, key: Key, incoming: Incoming, has_dated_ones: bool) -> None:
        """With `has_dated_ones`, the file also says what holds later, so its undated rows are what held before."""
        job = self._job
        of_group = [profile for profile in self._stored if group_key(profile.tariff_group) == key.group]
        versions = [profile for profile in of_group if profile.year == key.year]
        since = key.since or job.intent.since
        old = in_force(versions, since or (date.min if has_dated_ones else date.max))
        is_known = not since and not job.replace and any(_holds(job, version, incoming) for version in versions)
        if is_known or _holds(job, old, incoming):
            job.unchanged += 1
            return
        if not self._is_allowed(incoming, old, since):
            return
        days = {**_days(job, old), **incoming.days}
        if old and since in (None, old.since):
            since = old.since  # A correction holds for as long as the wrong values did.
            recording.retire_profile(job.change, old)
            self._stored.remove(old)
            job.replaced += 1
        else:
            job.added += 1
        profile = recording.add_profile(job.change, incoming.tariff_group, days, since=since, source=incoming.source)
        self._stored.append(profile)
        _notes(job, incoming, profile, of_group)


def take_profiles(job: Job, paths: Sequence[Path], options: Options, saved: Mapping[str, str]) -> None:
    """What is counted as added, replaced or unchanged is one group's year."""
    read_in: dict[Key, Incoming] = {}
    for path in paths:
        with sheets.naming(path):
            for table in reader.tables(path, PROFILES, options, saved, job.findings, job.progress):
                read(table, path, read_in)
    if job.findings.problems or not read_in:
        return
    merge = _Merge(job)
    dated = {key._replace(since=None) for key in read_in if key.since}
    job.has_own_days = bool(dated)
    for key in sorted(read_in, key=lambda key: (key.group, key.year, key.since or date.min)):
        merge.take(key, read_in[key], has_dated_ones=key in dated)
    days = {day for incoming in read_in.values() for day in incoming.days}
    groups = {key.group: incoming.tariff_group for key, incoming in read_in.items()}
    if job.tallies:
        job.tallies.meanings["profiles"] = ProfilesMeaning(list(groups.values()), min(days), max(days))
