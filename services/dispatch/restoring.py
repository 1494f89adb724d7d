"""Recording that supply has returned, from the network or a generator set, and taking that back."""

from collections.abc import Collection, Sequence
from functools import partial

from models.errors import Refusal
from models.results.points import Branch
from models.results.shift import Generator, StationState
from models.roles import Role
from models.rules import plans
from models.rules.calendar import day_of
from models.rules.records import Outage, Scope, Stage
from models.store import facts as stored_facts
from models.store import points, shift
from presentation import formats
from resources.i18n import _
from services.dispatch import generators, network
from services.dispatch.open_outages import add_note
from services.recording import stage_points
from services.recording.outages import CLOCK_TOLERANCE, rewrite_parts, stored, unchanged
from services.recording.stage_points import StagePoints
from services.register.change import Change
from services.register.register import Register, When

_MOST_LISTED = 2000
"""With more points off than this, those on a station are not listed one by one."""


def _is_off(stage: Stage, at: int) -> bool:
    return stage.start < at and (stage.end is None or stage.end > at)


def _ended(part: StagePoints, back: set[int], at: int, named: Sequence[tuple[Scope, set[int]]]) -> list[StagePoints]:
    """The points that are `back` get stages of their own, under the names of their areas."""
    ended = part.stage._replace(end=at)
    still_off = [point_id for point_id in part.point_ids if point_id not in back]
    remaining = []
    for scope, there in named if still_off else ():
        remaining.append(StagePoints(ended._replace(scope=scope), sorted(back & there)))
        back = back - there
    return [
        piece
        for piece in (*remaining, StagePoints(ended, sorted(back)), StagePoints(part.stage, still_off))
        if piece.point_ids
    ]


def _refuse_future(change: Change, at: int) -> None:
    if at > change.at + CLOCK_TOLERANCE:
        raise Refusal(_("This time is in the future."), "end")


def _forget_idle_generators(change: Change, outage_id: int) -> None:
    """Or one whose restoration was taken back would seem to run again after the next."""
    connection = change.connection
    running = {generator.id for generator in generators.running(connection, When(change.at, day_of(change.at)))}
    for generator in shift.generators_not_stopped(connection):
        if generator.outage_id == outage_id and generator.id not in running:
            stored_facts.remove(connection, generator)


def _restore(change: Change, old: Outage, at: int, scopes: Sequence[Scope], only: Collection[int] | None) -> None:
    connection = change.connection
    _refuse_future(change, at)
    _forget_idle_generators(change, old.id)
    named = [(scope, set(points.in_scope(connection, scope, day_of(at)))) for scope in scopes]
    parts = []
    for stage, ids in stage_points.parts_of(connection, old):
        back = set()
        if _is_off(stage, at) and (stage.end is None or stage.end > change.at):
            back = set(ids) if only is None else set(ids).intersection(only)
            if named and only is None:
                back &= set().union(*(there for _scope, there in named))
        if back and stage.by_plan:
            stage = plans.started(stage, stage.start)
        parts += _ended(StagePoints(stage, ids), back, at, named)
    if all(part.stage.end != at or part.stage in old.stages for part in parts):
        raise Refusal(_("Nothing chosen was without supply at that time."), "end")
    rewrite_parts(change, old, parts, "restored")


def restore(
    register: Register,
    original: Outage,
    at: int,
    scopes: Sequence[Scope] = (),
    reason: str = "",
    only: Collection[int] | None = None,
) -> None:
    """Supply returned at `at`: to `scopes`, or to everything that was still off.

    With `only` it returned to just those points, and `scopes` merely name them.
    """
    with register.write(Role.DISPATCHER, reason) as change:
        _restore(change, unchanged(change.connection, original), at, scopes, only)


def _reopened(station: StationState, stage: Stage) -> Stage:
    return stage._replace(end=None) if (stage.start, stage.end) == (station.start, station.end) else stage


def take_back(register: Register, original: Outage, stations: Collection[StationState], reason: str = "") -> None:
    """Supply did not return to them after all, so their time without it runs on unbroken."""
    with register.write(Role.DISPATCHER, reason) as change:
        old = unchanged(change.connection, original)
        parts = stage_points.parts_of(change.connection, old)
        for station in stations:
            there = set(station.point_ids)
            if old.cancelled or station.end is None or station.by_plan:
                raise Refusal(_("No return of supply is recorded there."))
            later = (ids for stage, ids in parts if stage.start >= station.end and not stage.by_plan)
            if not all(map(there.isdisjoint, later)):
                raise Refusal(_("It lost supply again later in this outage. Edit the outage instead."))
            parts = [part for part in stage_points.split(parts, there, partial(_reopened, station)) if part.point_ids]
        rewrite_parts(change, old, parts, "unrestored")


def start_generator(register: Register, original: Outage, station: str, at: int, note: str, reason: str = "") -> None:
    """The station has supply again, and stays in view until the generator is stopped."""
    with register.write(Role.DISPATCHER, reason) as change:
        old = unchanged(change.connection, original)
        _restore(change, old, at, [Scope(station=station)], None)
        stored_facts.add(change.connection, [Generator(old.id, station, at, note=note)])
        add_note(change, old, f"Stacja {station} na agregacie od {formats.clock(at)}. {note}".strip())


def stop_generator(register: Register, seen: Generator, at: int, *, is_dark_again: bool, reason: str = "") -> None:
    """The network took the station over, or else those whom the generator fed are off again from then."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        if seen not in generators.running(connection, When(change.at, day_of(change.at))):
            raise Refusal(_("Someone else has changed this record in the meantime."))
        _refuse_future(change, at)
        if at <= seen.start:
            raise Refusal(_("The end must be after the start."), "end")
        stored_facts.put(connection, seen._replace(end=at))
        outage = stored(connection, seen.outage_id)
        if is_dark_again:
            scope = Scope(station=seen.station)
            there = set(points.in_scope(connection, scope, day_of(seen.start)))
            parts = stage_points.parts_of(connection, outage)
            back = [(stage, sorted(there.intersection(ids))) for stage, ids in parts if stage.end and not stage.by_plan]
            last = max((stage.end or 0 for stage, ids in back if ids), default=None)
            again = [
                StagePoints(stage._replace(start=at, end=None, expected_end=None, scope=scope), ids)
                for stage, ids in back
                if stage.end == last
            ]
            rewrite_parts(change, outage, [*parts, *again])
        outcome = "znów bez zasilania" if is_dark_again else "zasilanie z sieci"
        add_note(change, outage, f"Stacja {seen.station}: agregat odłączony o {formats.clock(at)}, {outcome}.")


def still_off(register: Register, outage_id: int) -> Branch:
    """The tree of what can be restored."""
    now, today = register.when()
    with register.read() as connection:
        parts = stage_points.parts_of(connection, stored(connection, outage_id))
        point_ids = set().union(*(ids for stage, ids in parts if _is_off(stage, now + 1)))
        off = points.as_on(connection, point_ids, today)
        dependent = points.dependent_ids(connection, today) & point_ids
        listed = [point.id for point in off if len(off) <= _MOST_LISTED or not point.station or point.id in dependent]
        contracts = {point.id: contract for point, contract in points.named(connection, listed, today).values()}
    return network.tree_of(off, contracts)
