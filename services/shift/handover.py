"""The state of things at a shift's end: stored by one dispatcher, and accepted by the next."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from more_itertools import map_reduce

from models.errors import Refusal
from models.inputs.choice_labels import WORK_STATES
from models.inputs.fields import Field
from models.results.calls import CallState
from models.results.outages import Work
from models.results.shift import Concern, ShiftHandover, ShiftItem
from models.roles import Role
from models.rules.calendar import DAY, FOREVER, HOUR
from models.rules.records import Operation
from models.store import calls, outages, shift, switching
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import formats, labels
from resources.i18n import N_, _, in_polish
from services import forms
from services.dispatch import calls as call_states
from services.dispatch import generators, journal, open_outages, stations
from services.recording import fact_changes
from services.register.register import Register, When
from services.settlement import forecast

_ARRIVING = Field("arriving", "", N_("Taken over by"))
FIELDS = (
    Field("start", "", N_("The shift began"), "time", required=True),
    Field("leaving", "", N_("Handed over by")),
    _ARRIVING,
    Field("remarks", "", N_("Remarks"), longest=5000, lines=3),
)
ACCEPTING = replace(_ARRIVING, required=True)
_USUAL_SHIFT = 12 * HOUR
_LONGEST_SHIFT = 7 * DAY
_MOST_LISTED = 1000
_ENTITY = stored_facts.entity_of(ShiftHandover)
_CALLS = {
    CallState.WAITING: Concern.UNEXPLAINED,
    CallState.SLIPPED: Concern.CALL_BACK,
    CallState.CALL_BACK: Concern.CALL_BACK,
}


def _about(work: Work) -> str:
    return ", ".join(filter(None, (work.element, labels.name(WORK_STATES, work.state), work.crew)))


def _of_outages(connection: Connection, when: When) -> Iterator[ShiftItem]:
    current = open_outages.at(connection, when)
    states = stations.of_outages(connection, [entry.outage for entry in current], when)
    for entry in current:
        outage = entry.outage
        limits = forecast.limits_ahead(connection, outage, outages.members(connection, outage.stages), when.now)
        for station in states[outage.id]:
            if station.is_dark or (station.by_plan and station.start <= when.now):
                yield ShiftItem(
                    Concern.UNCONFIRMED if station.by_plan else Concern.DARK,
                    f"{'(!) ' if station.is_dark and station.dependent else ''}{labels.short_scope(station.scope)}",
                    outage.id,
                    outage.number,
                    points=len(station.point_ids),
                    since=station.start,
                    until=station.expected or station.end,
                    limit=station.first_limit(limits),
                    remark=_about(entry.work),
                )
    for outage in outages.unfinished(connection, when.now):
        coming = (stage for stage in outage.stages if when.now < stage.start <= when.now + DAY)
        for scope, start, end in dict.fromkeys((stage.scope, stage.start, stage.end) for stage in coming):
            yield ShiftItem(Concern.PLANNED, labels.short_scope(scope), outage.id, outage.number, None, start, end)


def _ended(connection: Connection, since: int, now: int) -> Iterator[ShiftItem]:
    over = {
        outage.id: outage
        for outage in outages.reaching_into(connection, since, now)
        if not outage.cancelled and all(stage.end and stage.end <= now and not stage.by_plan for stage in outage.stages)
    }
    work, counts = shift.work_on(connection, over), shift.point_counts(connection, over)
    for outage in sorted(over.values(), key=lambda outage: outage.start):
        place = formats.first_few(list(dict.fromkeys(labels.short_scope(stage.scope) for stage in outage.stages)), 3)
        end, remark = (
            max(stage.end or now for stage in outage.stages),
            _about(work.get(outage.id, Work())._replace(state="")),
        )
        yield ShiftItem(
            Concern.ENDED, place, outage.id, outage.number, counts[outage.id], outage.start, end, remark=remark
        )


def _of_calls(connection: Connection, when: When) -> Iterator[ShiftItem]:
    for entry in call_states.states_of(connection, calls.not_closed(connection), when):
        call, station = entry.call, entry.point.station if entry.point else ""
        if concern := Concern.HAZARD if call.is_alarm else _CALLS.get(entry.pressing_state):
            yield ShiftItem(concern, station, entry.outage_id, entry.outage_number, since=call.at, call_id=call.id)


def _with_callers(connection: Connection, items: Sequence[ShiftItem], when: When) -> list[ShiftItem]:
    logged = calls.by_ids(connection, filter(None, (item.call_id for item in items)))
    entries = {(entry.call.id, entry.call.at): entry for entry in call_states.states_of(connection, logged, when)}

    def shown(item: ShiftItem) -> ShiftItem:
        if (entry := entries.get((item.call_id or 0, item.since or 0))) is None:
            return item
        call, contract = entry.call, entry.contract
        place = " · ".join(filter(None, (labels.address(contract) if contract else call.place, item.place)))
        phone = call.phone or (contract.phone if contract else "")
        back = (
            _("supply returned at {time}", time=formats.near(entry.returned_at, call.at)) if entry.returned_at else ""
        )
        plan = _("plan only, unconfirmed") if entry.is_by_plan else ""
        return item._replace(place=place, remark=", ".join(filter(None, (plan, call.note, back, phone))))

    return list(map(shown, items))


def with_notes(connection: Connection, items: Sequence[ShiftItem], until: int = FOREVER) -> list[ShiftItem]:
    """With what was noted by then on the outages that are open among them."""
    still_open = (item for item in items if item.concern in (Concern.DARK, Concern.UNCONFIRMED, Concern.GENERATOR))
    notes = []
    for (outage_id, number), places in map_reduce(
        still_open, lambda item: (item.outage_id or 0, item.number), lambda item: item.place
    ).items():
        place = formats.first_few(list(dict.fromkeys(places)), 1)
        notes += [
            ShiftItem(Concern.NOTE, place, outage_id, number, since=note.at, remark=" ".join(note.text.split()))
            for note in open_outages.notes_to_heed(connection, outage_id)
            if note.at <= until
        ]
    return sorted((*items, *notes), key=lambda item: list(Concern).index(item.concern))


def _out_of_normal(connection: Connection, when: When) -> Iterator[ShiftItem]:
    running = generators.running(connection, when)
    numbers = outages.numbers(connection, [generator.outage_id for generator in running])
    for outage_id, station, start, _end, note, _id in running:
        yield ShiftItem(Concern.GENERATOR, station, outage_id, numbers[outage_id], since=start, remark=note)
    yield from journal.switches_out_of_normal(connection, when.now)


def _of_sheets(connection: Connection, now: int) -> Iterator[ShiftItem]:
    """The unfinished ones that are begun or due within a day, each at the time of its next step."""
    for sheet, start, count, done, number in switching.sheets(connection):
        if done < count and (done or start <= now + DAY):
            steps = switching.steps_of(connection, sheet.id)
            ticked = stored_facts.having(
                connection, Operation, "id", filter(None, (step.operation_id for step in steps))
            )
            standing = {operation.id for operation in ticked if not operation.withdrawn}
            for step in [step for step in steps if step.operation_id not in standing][:1]:
                order = labels.switch_order(step.switch, step.closed)
                remark = _("Next: {step}. Steps done: {done} of {total}.", step=order, done=done, total=count)
                yield ShiftItem(Concern.SHEET, sheet.title, sheet.outage_id, number, since=step.at, remark=remark)


def items_at(connection: Connection, when: When, since: int) -> list[ShiftItem]:
    """The gravest kind first, and within a kind the nearest limit. The shift began at `since`."""
    items = [*_of_outages(connection, when), *_of_calls(connection, when), *_out_of_normal(connection, when)]
    items += _of_sheets(connection, when.now)
    items += _ended(connection, since, when.now)
    return sorted(items, key=lambda item: (list(Concern).index(item.concern), item.limit or FOREVER))


def present_items(register: Register, since: int) -> list[ShiftItem]:
    """For the screen."""
    when = register.when()
    with register.read() as connection:
        return _with_callers(connection, with_notes(connection, items_at(connection, when, since)), when)


def out_of_normal(register: Register) -> list[ShiftItem]:
    """Generator sets that run, and switches out of their normal state."""
    with register.read() as connection:
        return list(_out_of_normal(connection, register.when()))


def stored_items(handover: ShiftHandover) -> list[ShiftItem]:
    return [ShiftItem(**item | {"concern": Concern(item["concern"])}) for item in json.loads(handover.state)]


def shown_items(register: Register, handover: ShiftHandover) -> list[ShiftItem]:
    """The stored ones, for the screen."""
    with register.read() as connection:
        items = with_notes(connection, stored_items(handover), handover.accepted_at or FOREVER)
        return _with_callers(connection, items, register.when())


def past(register: Register, most: int = _MOST_LISTED) -> list[ShiftHandover]:
    """The latest first."""
    with register.read() as connection:
        return shift.handovers(connection, most)


def latest(register: Register) -> ShiftHandover | None:
    return next(iter(past(register, 1)), None)


def get(register: Register, handover_id: int) -> ShiftHandover:
    with register.read() as connection:
        return fact_changes.existing(connection, ShiftHandover, handover_id)


def form_values(register: Register, last: ShiftHandover | None) -> dict[str, Any]:
    """A shift begins where the last one was handed over, with its remarks. One not accepted yet is filled in again."""
    if last and last.accepted_at is None:
        return last._asdict()
    now = register.clock()
    remarks = last.remarks if last else ""
    if last and last.at > now - _LONGEST_SHIFT:
        return {"start": formats.to_minute(last.at), "leaving": last.arriving, "remarks": remarks}
    return {"start": now - _USUAL_SHIFT - now % HOUR, "leaving": register.user, "remarks": remarks}


def parsed(texts: Mapping[str, str], now: int) -> dict[str, Any]:
    values = forms.parse(FIELDS, texts)
    if not now - _LONGEST_SHIFT < values["start"] <= now:
        raise Refusal(_("Give a time within the last week."), "start")
    return values


def hand_over(register: Register, texts: Mapping[str, str]) -> None:
    """It replaces one that is not accepted yet, which stays on record."""
    when = register.when()
    values = parsed(texts, when.now)
    with register.read() as connection, in_polish():  # Limits take a while, and nobody should wait for the lock.
        items = json.dumps([item._asdict() for item in items_at(connection, when, values["start"])], ensure_ascii=False)
    with register.write(Role.DISPATCHER) as change:
        values["leaving"] = values["leaving"] or change.who
        (handover_id,) = stored_facts.add(change.connection, [ShiftHandover(at=when.now, state=items, **values)])
        change.log("added", _ENTITY, handover_id, after={"leaving": values["leaving"]})


def accept(register: Register, handover_id: int, name: str) -> None:
    arriving = forms.value(ACCEPTING, name)
    with register.write(Role.DISPATCHER) as change:
        (last,) = shift.handovers(change.connection, 1)
        if last.id != handover_id or last.accepted_at:
            raise Refusal(_("This hand-over has been accepted or replaced in the meantime."))
        stored_facts.put(change.connection, last._replace(arriving=arriving, accepted_at=change.at))
        change.log("accepted", _ENTITY, last.id, after={"arriving": arriving})
