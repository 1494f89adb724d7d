"""Which outages are public, and what is said of them. Causes and notes never are."""

from collections.abc import Iterator, Sequence

from more_itertools import map_reduce

from models.results.public import Bulletin, Candidate, Publicity, PublicOutage, PublicPeriod
from models.rules import places
from models.rules.records import Contract, Outage, Stage
from models.store import closings, identity, outages, public
from models.store import facts as stored_facts
from models.store.database import Connection
from services.dispatch import announcing
from services.recording import stage_points
from services.recording.stage_points import StagePoints
from services.register import settings
from services.register.register import Register


def _plan(stage: Stage) -> tuple[int, int]:
    return stage.plan_start or stage.start, stage.plan_end or stage.end or 0


def _times(stage: Stage, now: int) -> tuple[int, int | None]:
    """As they were known at `now`, which may have passed: a fault's real end was not."""
    if not stage.planned:
        return stage.start, stage.expected_end
    start, end = _plan(stage)
    return stage.start if stage.start <= now else start, stage.expected_end or end or None


def _is_public(outage: Outage, stage: Stage, now: int) -> bool:
    if stage.exclusion or (outage.cancelled and not (stage.by_plan and (stage.end or stage.start) > now)):
        return False
    return stage.under_way(now) or (stage.planned and stage.start > now)


def current_parts(connection: Connection, outage: Outage, now: int) -> list[StagePoints]:
    parts = stage_points.parts_of(connection, outage)
    return stage_points.on_their_areas(connection, parts, lambda stage: stage.start > now and not stage.opening)


def _periods(outage: Outage, customers: dict[Stage, list[Contract]], now: int) -> Iterator[PublicPeriod]:
    plans = sorted({_plan(stage) for stage in outage.stages})
    for (start, end), stages in map_reduce(customers, lambda stage: _times(stage, now)).items():
        if contracts := [contract for stage in stages for contract in customers[stage]]:
            yield PublicPeriod(start, end, places.towns_of(contracts), plans.index(_plan(stages[0])))


def candidates(connection: Connection, now: int) -> list[Candidate]:
    """Those under way, then those to come. One that would point at a single customer is left out."""
    cancelled = (outage for outage in outages.unconfirmed(connection) if outage.cancelled)
    found = [
        outage
        for outage in (*outages.unfinished(connection, now), *cancelled)
        if any(_is_public(outage, stage, now) for stage in outage.stages)
        and (len(outage.stages) > 1 or not outage.stages[0].scope.ppe)
    ]
    chosen = public.of_outages(connection, [outage.id for outage in found])
    changes = public.last_changes(connection, "outage", [outage.id for outage in found])
    edits = public.last_changes(connection, stored_facts.entity_of(Publicity), [row.id for row in chosen.values()])
    listed = []
    for outage in found:
        parts = [part for part in current_parts(connection, outage, now) if _is_public(outage, part.stage, now)]
        customers = announcing.with_customers(connection, parts)
        contracts: Sequence[Contract] = [contract for theirs in customers.values() for contract in theirs]
        if len({contract.point_id for contract in contracts}) < 2:
            continue
        publicity = chosen.get(outage.id, Publicity(outage.id))
        scrubbed = places.scrubber((outage.number, publicity.sentence), {contract.customer for contract in contracts})
        periods = sorted(_periods(outage, customers, now), key=lambda period: (period.start, period.expected_end or 0))
        revision, revised_at = max(changes.get(outage.id, (0, 0)), edits.get(publicity.id, (0, 0)))
        shown = PublicOutage(
            id=outage.id,
            number=scrubbed(outage.number),
            planned=all(stage.planned for stage in customers),
            cancelled=outage.cancelled,
            periods=periods,
            sentence=scrubbed(publicity.sentence),
            revision=revision,
            revised_at=min(now, revised_at or periods[0].start),
        )
        listed.append(Candidate(shown, publicity))
    return sorted(listed, key=lambda candidate: (candidate.outage.periods[0].start, candidate.outage.id))


def listed(register: Register) -> list[Candidate]:
    with register.read() as connection:
        return candidates(connection, register.clock())


def at(connection: Connection, now: int) -> Bulletin:
    operator = settings.operator(connection)
    closed = ((year, closings.latest(connection, year)) for year in sorted(closings.closed_years(connection))[::-1])
    return Bulletin(
        at=now,
        register=identity.of(connection),
        emergency_phone=settings.stored(connection)[settings.EMERGENCY_PHONE] or (operator.phone if operator else ""),
        outages=[outage for outage, publicity in candidates(connection, now) if not publicity.hidden],
        indices={year: closing.indices for year, closing in closed if closing},
    )
