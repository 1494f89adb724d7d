"""Callers and their calls: finding one, logging it, where it stands, and what several calls point to."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

from models import searching
from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from models.results.calls import STILL_OFF, Call, CallEntry, Caller, CallState, NumberedStage, Suspicion
from models.results.points import NamedPoint
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import DAY, HOUR, MINUTE
from models.rules.records import Outage, Point, Scope, Stage
from models.rules.suspensions import EXCLUSION
from models.store import calls, outages, points
from models.store.database import Connection
from models.text import fold
from presentation import formats
from resources.i18n import N_, _, in_polish
from services import forms
from services.dispatch import generators
from services.dispatch.open_outages import expected_return, is_open
from services.recording import fact_changes
from services.recording import outages as recording_outages
from services.recording.outages import stored
from services.register.change import Change
from services.register.register import Register, When

# Finding a caller, with all that there is to tell them.


LATELY = DAY
"""For this long after its planned end, unconfirmed work may be why a caller has no supply."""
_PHONE_DIGITS = 7
_JUST_AFTER = 15 * MINUTE


def _just_ended(stages: Sequence[NumberedStage], at: int) -> NumberedStage | None:
    ended = (one for one in stages if not one.stage.by_plan and at - _JUST_AFTER <= (one.stage.end or 0) <= at)
    return max(ended, key=lambda one: one.stage.end or 0, default=None)


def _off_since(stages: Sequence[NumberedStage], now: int) -> int | None:
    """Outages that follow on each other with no break are one interruption."""
    since = min((stage.start for _number, stage in stages if stage.under_way(now)), default=None)
    for _number, stage in reversed(stages):
        if since is not None and stage.start < since <= (stage.end or now):
            since = stage.start
    return since


def _caller(named: NamedPoint, stages: Sequence[NumberedStage], own_calls: Sequence[Call], now: int) -> Caller:
    off = sorted((one for one in stages if one.stage.under_way(now)), key=lambda one: one.stage.by_plan)
    lapsed = (
        numbered
        for numbered in stages
        if numbered.stage.by_plan and numbered.stage.start <= now and numbered not in off
    )
    last = max((call for call in own_calls if call.closed_at is None), key=lambda call: call.id, default=None)
    return Caller(
        point=named.point,
        contract=named.contract,
        off=off,
        unconfirmed=next(lapsed, None),
        next_planned=next(
            (numbered for numbered in stages if numbered.stage.planned and numbered.stage.start > now), None
        ),
        last_call=last.at if last else None,
        promised=last.promised if last else None,
        off_since=_off_since([one for one in stages if not one.stage.by_plan], now) or _off_since(stages, now),
        just_back=_just_ended(stages, now),
        expected_return=expected_return(numbered.stage for numbered in off),
    )


def is_phone(text: str) -> bool:
    return _PHONE_DIGITS <= len(searching.phone_digits(text)) <= 11 and not any(map(str.isalpha, text))


def find_callers(register: Register, text: str, most: int = 12) -> list[Caller]:
    """By name, address, PPE or phone, the best match first. A phone that has called before finds its point too."""
    now, today = register.when()
    with register.read() as connection:
        by_point = {named.point.id: named for named in points.find(connection, text, most, today)}
        if is_phone(text):
            known = {call.point_id for call in calls.from_phone(connection, text) if call.point_id}
            by_point |= points.named(connection, known - by_point.keys(), today)
        stages = outages.of_points(connection, by_point, now - LATELY)
        made = calls.of_points(connection, by_point)
        fed = {generator.station for generator in generators.running(connection, When(now, today))}
    return [
        _caller(named, stages.get(point_id, ()), [call for call in made if call.point_id == point_id], now)._replace(
            is_on_generator=named.point.station in fed
        )
        for point_id, named in by_point.items()
    ]


def identified_caller(text: str, callers: Sequence[Caller]) -> Caller | None:
    """The one caller whom the text names. A street or a town alone names no one, even if only one point lies there."""
    house = searching.house_number(text)
    if len(callers) == 1:
        contract = callers[0].contract
        place = searching.index((contract.address, contract.town), (callers[0].point.station,))
        return callers[0] if house or not searching.matches(place, searching.terms(text)) else None
    exact = [caller for caller in callers if house and house == searching.house_number(caller.contract.address)]
    return exact[0] if len(exact) == 1 else None


# Where each call stands. Its outage follows from its point and time, so a corrected outage corrects its calls.


LOGGED_WITHIN = 6 * HOUR
"""An outage whose start was logged this long after a call still explains it."""


_RANKS = {state: rank for rank, state in enumerate(CallState)}
_MOST_CLOSED = 1000


def _explains(stage: Stage, call: Call, now: int) -> bool:
    """Work that no one confirmed explains nothing after its planned end: the call may be about a new fault."""
    latest_start = call.at if stage.planned else min(now, call.at + LOGGED_WITHIN)
    earliest_end = call.at + 1 if call.note.startswith(STILL_OFF) else formats.to_minute(call.at)  # Ends are minutes.
    return stage.start <= latest_start and (stage.end is None or stage.end >= earliest_end)


def _state(call: Call, numbered: Sequence[NumberedStage], off: Sequence[NumberedStage], has_slipped: bool) -> CallState:
    if call.closed_at:
        return CallState.CLOSED
    if not numbered:
        return CallState.WAITING
    if not off:
        return CallState.CALL_BACK
    return CallState.SLIPPED if has_slipped else CallState.ATTACHED


def _order(entry: CallEntry) -> tuple[int, ...]:
    if entry.state == CallState.CLOSED:
        return 2, -entry.call.at
    return not entry.call.is_alarm, not entry.is_dependent, _RANKS[entry.pressing_state], entry.call.at


def states_of(connection: Connection, logged: Sequence[Call], when: When) -> list[CallEntry]:
    """Hazards first, then those who depend on supply, and then the most pressing and oldest."""
    named = points.named(connection, {call.point_id for call in logged if call.point_id}, when.today)
    still_open = [call for call in logged if call.closed_at is None]
    since = min((call.at for call in still_open), default=0) - LATELY
    stages = outages.of_points(connection, {call.point_id for call in still_open if call.point_id}, since)
    given = {
        outage.id: outage
        for outage in outages.by_ids(connection, {call.outage_id for call in logged if call.outage_id})
    }
    last_calls = {call.point_id: call.id for call in sorted(still_open, key=lambda call: call.id)}
    listed = []
    for call in logged:
        outage, returned_at = given.get(call.outage_id or 0), None
        if outage and (call.closed_at or not outage.cancelled):
            numbered = [NumberedStage(outage.number, stage) for stage in outage.stages]
        elif call.closed_at:
            numbered = []
        else:
            numbered = [
                candidate
                for candidate in stages.get(call.point_id or 0, ())
                if _explains(candidate.stage, call, when.now)
            ]
            just_ended = _just_ended(stages.get(call.point_id or 0, ()), call.at)
            if just_ended and not numbered and not call.note.startswith(STILL_OFF):
                numbered, returned_at = [just_ended], just_ended.stage.end
        off = [candidate for candidate in numbered if is_open(candidate.stage, when.now)]
        expected = expected_return(candidate.stage for candidate in off)
        expected = expected if expected and expected > when.now else None
        promised = call.promised if last_calls.get(call.point_id) == call.id else None  # A later call tells anew.
        has_slipped = promised is not None and (expected is None or expected > promised)
        entry = CallEntry(call, _state(call, numbered, off, has_slipped), *named.get(call.point_id or 0, ()))
        is_suspended = any(candidate.stage.exclusion == EXCLUSION for candidate in off)
        entry = entry._replace(expected_return=expected, returned_at=returned_at, is_suspended=is_suspended)
        entry = entry._replace(is_by_plan=bool(off) and all(candidate.stage.by_plan for candidate in off))
        for number, stage in (off or numbered)[:1]:
            entry = entry._replace(outage_id=stage.outage_id, outage_number=number)
        ended = [stage for _number, stage in stages.get(call.point_id or 0, ()) if stage.end and stage.end <= call.at]
        if call.note.startswith(STILL_OFF):
            entry = entry._replace(never_back_since=max((stage.end or 0 for stage in ended), default=None))
        listed.append(entry)
    return sorted(listed, key=_order)


def listed(register: Register, view: str = "") -> list[CallEntry]:
    """`view` is a state, or empty for all that are not closed. A hazard that is not handled is in every view."""
    with register.read() as connection:
        open_calls = calls.not_closed(connection)
        if view == CallState.CLOSED:
            open_calls += [call for call in calls.latest(connection, _MOST_CLOSED) if call.closed_at]
        return [
            entry
            for entry in states_of(connection, open_calls, register.when())
            if view in ("", entry.state) or entry.call.is_alarm
        ]


def alarms(register: Register) -> list[CallEntry]:
    with register.read() as connection:
        urgent = calls.alarms(connection)
        return states_of(connection, urgent, register.when()) if urgent else []


# Logging calls, and what is done about them.


CALL_FIELDS = (
    Field("phone", "", N_("Phone"), longest=60),
    Field("note", "", N_("What the caller says"), longest=2000, lines=2),
    Field("hazard", "", N_("Hazard: a fallen line, fire, sparks or a shock"), "choice", choices=YES_NO, default=False),
)
PLACE = Field("place", "", N_("Place"))
OUTCOME = Field("outcome", "", N_("What was done"), longest=2000, lines=3)


_SHOWN = ("phone", "note", "hazard", "place", "outcome")
"""In the history."""
_DANGER = re.compile(
    r"\b(zerwan|urwan|zwisa|przewod(y|u|ow|ach|em)?\b|slup|iskr|pozar|plon|ogien|ognia|dym|poraz|wybuch|pali sie"
    r"|wires?\b|pole\b|spark|fire\b|smok|shock)"
)


@contextmanager
def _writing(register: Register) -> Iterator[Change]:
    """Whoever answers the phone may: a dispatcher or customer care."""
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        yield change


def _add(change: Change, call: Call) -> int:
    call = calls.add(change.connection, call)
    image = {"phone": call.phone, "note": call.note, "hazard": call.hazard}
    change.log("added", calls.ENTITY, call.id, after=image, point_id=call.point_id)
    if not call.hazard and _DANGER.search(fold(call.note)):
        text = _("The note may speak of a hazard, but the call is not marked as one. It will raise no alarm.")
        change.ask(Question(text))
    return call.id


def log(register: Register, point_id: int | None, texts: Mapping[str, str], told: int | None = None) -> int:
    """With no point, `texts` must give the place. `told` is the expected return that was read out."""
    values = forms.parse((*CALL_FIELDS, PLACE), texts)
    if point_id is None and not values["place"]:
        raise Refusal(_("Find the caller, or type where they are."), "place")
    if point_id:
        values["place"] = ""
    with _writing(register) as change:
        if point_id:
            fact_changes.existing(change.connection, Point, point_id)
        promised = told if told and told > change.at else None
        return _add(change, Call(change.at, change.who, point_id, promised=promised, **values))


def _alter(register: Register, call_ids: Collection[int], alter: Callable[[Change, CallEntry], Call]) -> None:
    with _writing(register) as change:
        for entry in states_of(change.connection, calls.by_ids(change.connection, call_ids), register.when()):
            old = entry.call
            if old.closed_at:
                raise Refusal(_("Someone else has closed this call in the meantime."))
            new = alter(change, entry)
            calls.put(change.connection, new)
            before, after = ({name: getattr(call, name) for name in _SHOWN} for call in (old, new))
            change.log(
                "closed_call" if new.closed_at else "changed",
                calls.ENTITY,
                old.id,
                before=before,
                after=after,
                point_id=new.point_id,
            )


def _with_outcome(change: Change, call: Call, outcome: str) -> Call:
    line = f"{formats.clock(formats.to_minute(change.at))} {forms.value(OUTCOME, outcome)}"
    return call._replace(outcome="; ".join(filter(None, (call.outcome, line))))


def _closed(change: Change, entry: CallEntry, outcome: str) -> Call:
    if entry.call.is_alarm:
        raise Refusal(_("This call reports a hazard. Record first what was done about it."))
    return _with_outcome(change, entry.call, outcome)._replace(closed_at=change.at, outage_id=entry.outage_id)


def handle_hazard(register: Register, call_id: int, outcome: str) -> None:
    if not outcome.strip():
        raise Refusal(_("This cannot be empty."), "outcome")
    _alter(
        register,
        [call_id],
        lambda change, entry: _with_outcome(change, entry.call, outcome)._replace(handled_at=change.at),
    )


def close(register: Register, call_ids: Collection[int], outcome: str) -> None:
    if not outcome.strip():
        raise Refusal(_("This cannot be empty."), "outcome")
    _alter(register, call_ids, lambda change, entry: _closed(change, entry, outcome))


def confirm_supply(register: Register, call_ids: Collection[int]) -> None:
    close(register, call_ids, "zasilanie potwierdzone")


def note_no_answer(register: Register, call_id: int) -> None:
    _alter(register, [call_id], lambda change, entry: _with_outcome(change, entry.call, "nie odbiera"))


def tell_new_time(register: Register, call_id: int, told: int | None) -> None:
    """The caller was rung back with this time, or heard that there is none yet."""
    with in_polish():
        outcome = f"podano nowy termin: {formats.moment(told)}" if told else "podano, że termin nie jest znany"
    _alter(
        register, [call_id], lambda change, entry: _with_outcome(change, entry.call, outcome)._replace(promised=told)
    )


def still_no_supply(register: Register, call_id: int) -> None:
    """The call back becomes a new call, which waits for an outage of its own."""

    def again(change: Change, entry: CallEntry) -> Call:
        call = entry.call
        _add(change, Call(change.at, change.who, call.point_id, call.place, call.phone, STILL_OFF))
        return _closed(change, entry, STILL_OFF)

    _alter(register, [call_id], again)


def attach(register: Register, call_ids: Collection[int], outage_id: int) -> None:
    _alter(
        register, call_ids, lambda change, entry: entry.call._replace(outage_id=stored(change.connection, outage_id).id)
    )


def correct(register: Register, call_id: int, texts: Mapping[str, str]) -> None:
    """`texts` may give a PPE; with none the call has only its place."""
    values = forms.parse((*CALL_FIELDS, PLACE), texts)

    def corrected(change: Change, entry: CallEntry) -> Call:
        point_id = forms.point_id(change.connection, texts["ppe"]) if texts.get("ppe", "").strip() else None
        if point_id is None and not values["place"]:
            raise Refusal(_("Find the caller, or type where they are."), "place")
        outage_id = entry.call.outage_id if point_id == entry.call.point_id else None
        return entry.call._replace(point_id=point_id, outage_id=outage_id, **values)

    _alter(register, [call_id], corrected)


def reopen(register: Register, call_id: int) -> None:
    """For one that was closed by mistake. Its outage follows from its point and time again."""
    with _writing(register) as change:
        (old,) = calls.by_ids(change.connection, [call_id])
        if old.closed_at is None:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        new = _with_outcome(change, old, "otwarte ponownie")._replace(closed_at=None)
        calls.put(change.connection, new._replace(outage_id=None) if old.point_id else new)
        before, after = {"outcome": old.outcome}, {"outcome": new.outcome}
        change.log("changed", calls.ENTITY, old.id, before=before, after=after, point_id=old.point_id)


# Several calls with no outage point to their common circuit or station.


FEWEST_POINTS = 2


def is_evidence(entry: CallEntry, now: int) -> bool:
    """Of a fault that is not logged yet."""
    return entry.state == CallState.WAITING and now - entry.call.at <= LOGGED_WITHIN


def _found(connection: Connection, when: When) -> list[Suspicion]:
    entries = states_of(connection, calls.not_closed(connection), when)
    waiting = [entry for entry in entries if entry.point and is_evidence(entry, when.now)]
    point_ids = {entry.call.point_id or 0 for entry in waiting}
    placed = {point.id: point for point in points.as_on(connection, point_ids, when.today)}
    by_station: dict[str, list[tuple[CallEntry, Point]]] = {}
    for entry in waiting:
        point = placed[entry.call.point_id or 0]
        if point.station:
            by_station.setdefault(point.station, []).append((entry, point))
    suspected = []
    for station, at_station in by_station.items():
        if len({point for _entry, point in at_station}) >= FEWEST_POINTS:
            circuits = {point.circuit for _entry, point in at_station}
            scope = Scope(station=station, circuit=circuits.pop() if len(circuits) == 1 else "")
            first = min(entry.off_since for entry, _point in at_station)
            suspected.append(
                Suspicion(scope, first, len(at_station), len(points.in_scope(connection, scope, when.today)))
            )
    return sorted(suspected, key=lambda suspicion: (-suspicion.calls, suspicion.first_call))


def suspected_faults(register: Register) -> list[Suspicion]:
    """The one with the most calls first."""
    with register.read() as connection:
        return _found(connection, register.when())


def log_suspected_outage(register: Register, seen: Suspicion) -> int:
    """A fault on that area, from the first call."""
    with register.write(Role.DISPATCHER) as change:
        current = next(
            (suspicion for suspicion in _found(change.connection, register.when()) if suspicion.scope == seen.scope),
            None,
        )
        if current is None:
            raise Refusal(_("These calls have changed or have an outage by now. Look at them again."))
        return recording_outages.add(
            change, Outage("", (Stage(current.first_call, None, planned=False, scope=seen.scope),))
        )
