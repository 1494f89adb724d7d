"""Recording, correcting and withdrawing operations, and saying first what one would do."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from more_itertools import map_reduce

from models.errors import Problem, Refusal
from models.inputs.datasets.network import OPERATION_FIELDS
from models.results.network import Consequence, Reach
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import DAY, FOREVER, day_of
from models.rules.network import Network
from models.rules.records import NO_NOTICE, Operation, Outage
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import outages, shift, switching
from models.store.database import Connection
from presentation import formats, labels
from resources.i18n import _
from services import forms
from services.recording import fact_changes
from services.recording.outages import CLOCK_TOLERANCE, is_same_outage, unchanged
from services.register.change import Change
from services.register.register import Register
from services.switching import deriving, state

DETAIL_FIELDS = (*OPERATION_FIELDS[4:6], replace(OPERATION_FIELDS[6], required=True))


def _outages_near(connection: Connection, at: int, reach: Reach) -> tuple[list[Outage], Outage | None]:
    """Those under way or planned within a day, and the one that has planned these points or typed just them."""
    lasting = (*outages.unfinished(connection, at), *outages.unconfirmed(connection))
    near = {
        outage.id: outage
        for outage in lasting
        if outage.number
        and not outage.cancelled
        and any(stage.under_way(at) or (stage.by_plan and abs(stage.start - at) < DAY) for stage in outage.stages)
    }
    stages = [stage for outage in near.values() for stage in outage.stages if not (stage.opening or stage.exclusion)]
    pending = [
        stage for stage in stages if stage.under_way(at) or (stage.by_plan and day_of(stage.start) == day_of(at))
    ]
    pairs = zip(pending, outages.members(connection, pending), strict=True)
    by_outage = map_reduce(pairs, lambda pair: (pair[0].outage_id, pair[0].by_plan), lambda pair: pair[1])
    for (outage_id, is_plan), members in by_outage.items():
        there = set().union(*members)
        if there == reach.point_ids or (is_plan and reach.point_ids and reach.point_ids <= there):
            return list(near.values()), near[outage_id]
    return list(near.values()), None


def consequence(register: Register, switch: str, closed: bool, at: int) -> Consequence:
    with register.read() as connection:
        network = state.network_of(connection)
        supply = state.supply_at(connection, network, at)
        edge = state.edge_of(supply.grid, switch)
        is_repeat, closes_ring = closed == (edge in supply.closed), closed and supply.would_close_ring(edge)
        nodes = supply.operate(edge, closed)
        reach = state.reach(connection, network, nodes, day_of(at))
        near, likely = ([], None) if closed else _outages_near(connection, at, reach)
    name, keys = supply.grid.edges[edge].switch, frozenset(supply.grid.keys[node] for node in nodes)
    return Consequence(name, closed, is_repeat, closes_ring, reach, near, likely, keys)


def problems(operation: Operation, now: int) -> Iterator[Problem]:
    if operation.at > now + CLOCK_TOLERANCE:
        yield Problem(_("This time is in the future."), "start")
    if operation.notice and day_of(now) < operation.notice < NO_NOTICE:
        yield Problem(_("This day is in the future."), "notice")


def parsed(texts: Mapping[str, str]) -> Operation:
    values = forms.parse(OPERATION_FIELDS, texts)
    return Operation(at=values.pop("start"), typed=True, **values)


def _checked(change: Change, network: Network, operation: Operation) -> Operation:
    """With its switch as the network spells it, and after the others of its instant."""
    if faults := list(problems(operation, change.at)):
        raise Refusal(faults)
    grid = network.on(day_of(operation.at))
    beside = switching.operations(change.connection, operation.at, operation.at + 1)
    turns = [other.turn + (other.id != operation.id) for other in beside]
    turn = operation.turn if any(other.id == operation.id for other in beside) else max(turns, default=0)
    return operation._replace(switch=grid.edges[state.edge_of(grid, operation.switch)].switch, turn=turn)


def _doubts(connection: Connection, network: Network, operation: Operation) -> Iterator[Question]:
    supply = state.supply_at(connection, network, operation.at)
    named = {"switch": operation.switch, "time": formats.moment(operation.at)}
    if operation.closed == (state.edge_of(supply.grid, operation.switch) in supply.closed):
        text = _("At {time} {switch} is already {state}, so this changes nothing. Is the time right?")
        yield Question(text.format(state=labels.switch_state(operation.closed), **named))
    elif later := switching.first_operated(connection, operation.at + 1, FOREVER).get(operation.switch):
        text = _("{switch} was operated again later, at {later}. Does this one really come before, at {time}?")
        yield Question(text.format(later=formats.moment(later), **named))


def _about_outages(change: Change, derived: Iterable[Outage], own: str = "") -> Iterator[Question]:
    """Those that it has made or left with no stage, but for the one with the number `own`."""
    for outage in (outage for outage in derived if outage.number != own):
        old = outages.get(change.before, outage.id) if outage.id else None
        if outage.cancelled:
            text = _("Outage {outage} then cuts nobody off. It stays in the log as cancelled.")
            yield Question(text.format(outage=labels.outage(outage)))
        elif old is None or old.cancelled:
            yield Question(_("This makes another outage: {outage}.", outage=labels.outage(outage)))


def _about_order(connection: Connection, old: Operation, new: Operation) -> Iterator[Question]:
    first, last = sorted((operation.at, operation.turn, operation.id) for operation in (old, new))
    near = switching.operations(connection, first[0], last[0] + 1)
    if passed := [other for other in near if first < (other.at, other.turn, other.id) < last]:
        text = (
            _("This changes the order of switching: {switch} at {time} now comes before {others}.")
            if new.at < old.at
            else _("This changes the order of switching: {switch} at {time} now comes after {others}.")
        )
        others = formats.first_few([f"{other.switch} ({formats.near(other.at, new.at)})" for other in passed])
        yield Question(text.format(switch=new.switch, time=formats.moment(new.at), others=others))


def _release_numbers(change: Change, derived: Iterable[Outage]) -> None:
    """Typed openings leave an outage that they no longer make, unless its notes should come back with them."""
    connection = change.connection
    for outage in (outage for outage in derived if outage.cancelled and not shift.notes_of(connection, outage.id)):
        for opening in stored_facts.having(connection, Operation, "number", [outage.number]):
            if opening.typed and not opening.withdrawn and is_same_outage(outage, opening.at):
                fact_changes.store(change, opening, opening._replace(number=""))


def add(change: Change, operation: Operation) -> Operation:
    network = state.network_of(change.connection)
    operation = _checked(change, network, operation)
    change.ask(*_doubts(change.connection, network, operation))
    operation_id = fact_changes.store(change, None, operation)
    derived = deriving.derive(change, operation.at)
    operation = fact_changes.existing(change.connection, Operation, operation_id)
    change.ask(*_about_outages(change, derived, operation.number))
    return operation


def record(register: Register, operation: Operation, reason: str = "") -> Operation:
    """Gives it as it is stored, with its outage's number."""
    with register.write(Role.DISPATCHER, reason) as change:
        return add(change, operation)


def amend(change: Change, old: Operation, new: Operation) -> list[Outage]:
    """Gives the outages that it added or changed."""
    if fact_changes.existing(change.connection, Operation, old.id) != old:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    if not new.withdrawn:
        new = _checked(change, state.network_of(change.connection), new)
    fact_changes.store(change, old, new)
    if old[:3] != new[:3] and not old.typed:  # The next overlapping file would bring it back as it was.
        stored_facts.add(change.connection, [old._replace(withdrawn=True, number="")])
    return deriving.derive(change, min(old.at, new.at), {old.id: deriving.restated(old, new)})


def _correct(register: Register, old: Operation, new: Operation, reason: str) -> None:
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        derived = amend(change, old, new)
        stored = fact_changes.existing(change.connection, Operation, old.id)
        change.ask(*_about_order(change.connection, old, stored), *_about_outages(change, derived))
        _release_numbers(change, derived)


def correct(register: Register, old: Operation, new: Operation, reason: str) -> None:
    _correct(register, old, new._replace(id=old.id, turn=old.turn, typed=old.typed, withdrawn=old.withdrawn), reason)


def set_withdrawn(register: Register, old: Operation, withdrawn: bool, reason: str) -> None:
    _correct(register, old, old._replace(withdrawn=withdrawn), reason)


def search(register: Register, query: Query) -> Paged[Operation]:
    with register.read() as connection:
        return switching.search(connection, query)


def outage_in(connection: Connection, operation: Operation) -> Outage | None:
    namesakes = outages.numbered(connection, [operation.number]).get(operation.number, ())
    return next((outage for outage in namesakes if is_same_outage(outage, operation.at)), None)


def outage_of(register: Register, operation: Operation) -> Outage | None:
    with register.read() as connection:
        return outage_in(connection, operation)


def describe(register: Register, seen: Outage, texts: Mapping[str, str]) -> None:
    """Gives all its openings a kind, notice and cause, which a control system's list lacks."""
    values = forms.parse(DETAIL_FIELDS, texts)
    with register.write(Role.DISPATCHER) as change:
        opening_ids = {stage.opening for stage in unchanged(change.connection, seen).stages if stage.opening}
        openings = stored_facts.having(change.connection, Operation, "id", opening_ids)
        described = [opening._replace(**values) for opening in openings]
        if faults := list(problems(described[0], change.at)):
            raise Refusal(faults)
        for old, new in zip(openings, described, strict=True):
            fact_changes.store(change, old, new)
        corrected = {old.id: deriving.restated(old, new) for old, new in zip(openings, described, strict=True)}
        deriving.derive(change, min(opening.at for opening in openings), corrected)
