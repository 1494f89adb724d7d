"""The register of delivery points and their customers.

A form that meets a stored value either changes it from a day, which moves nothing earlier, or corrects it.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from models.errors import Problem, Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.results.hub import HubMessage
from models.results.points import PointEntry
from models.results.questions import Question
from models.results.suspensions import Suspension
from models.roles import Role
from models.rules.calendar import ONE_DAY, day_of
from models.rules.contracts import contract_on, nearest_contract, of_customer
from models.rules.declaring import DECLARED, Is
from models.rules.identity import is_same_customer
from models.rules.records import PLACE_FIELDS, POINT_RECORDS, Contract, Point
from models.searching import Paged, Query
from models.store import areas, calls, customers, outages, points, readings
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import formats
from resources.i18n import _, n_
from services import forms
from services.recording import fact_changes, planning, timelines
from services.recording.fact_changes import Values
from services.recording.outages import Rewrite, rewrite_all, years_of
from services.recording.timelines import (
    PERSON_FIELDS,
    POINT_FIELDS,
    TERM_FIELDS,
    PointTimeline,
    differing,
    first_of,
    last_of,
)
from services.register.change import Change
from services.register.register import Register

# The register of delivery points and their customers.


_POINT_FIELDS = (*POINT_FIELDS, *PLACE_FIELDS)
_CONTRACT_FIELDS = (*PERSON_FIELDS, *TERM_FIELDS, "first_day", "last_day")
NOT_INHERITED = DECLARED[Contract].marked(Is.NOT_INHERITED)
"""By the next customer."""


def point_and_contract(
    values: Values, point: Point | None, contract: Contract | None
) -> tuple[Point, Contract, list[Problem]]:
    """One row of fields as a point and a contract; what it lacks comes from those given."""
    point = (point or Point(""))._replace(**{name: values[name] for name in _POINT_FIELDS if name in values})
    contract = contract or Contract(point.id, customer="", voltage="", connection_group="")
    contract = contract._replace(**{name: values[name] for name in _CONTRACT_FIELDS if name in values})
    problems = [*validation.problems(point), *validation.problems(contract)]
    level = validation.voltage_level(contract.voltage, contract.connection_group)
    if level is None:
        message = _(
            "This voltage does not fit connection group {group}, or leaves it open. Write it as a figure, such "
            "as 0,4 kV.",
            group=contract.connection_group,
        )
        problems.append(Problem(message, "voltage"))
    return point, contract._replace(voltage=level or ""), problems


def overlaps(contract: Contract, others: Iterable[Contract]) -> Iterator[Problem]:
    for other in others:
        if validation.overlap(contract, other):
            message = _(
                "It overlaps the contract of {customer} ({period}).",
                customer=other.customer,
                period=validation.period(other),
            )
            yield Problem(message, "first_day")


def timeline_problems(timeline: PointTimeline) -> list[Problem]:
    """A value that is right for one period may not fit another that it has spread to."""
    faults = []
    for at, (point, contract) in enumerate(periods := timeline.periods()):
        faults += point_and_contract({}, point, contract)[2]
        faults += overlaps(contract, [named.contract for named in periods[:at]])
    return list(dict.fromkeys(faults))


def _shown(timeline: PointTimeline, contract: Contract) -> dict[str, Any]:
    """The place is that of the contract's last day."""
    return timeline.place_on(last_of(contract))._asdict() | contract._asdict()


def form_values(register: Register, customer_id: int, contract_id: int | None = None) -> dict[str, Any]:
    """Of the customer's last contract, or of the one named. Saving needs them back, to notice others' changes."""
    with register.read() as connection:
        timeline, last = timelines.of_customer_id(connection, customer_id)
    return _shown(timeline, next((contract for contract in timeline.contracts if contract.id == contract_id), last))


def for_next_customer(original: Values, today: date) -> dict[str, Any]:
    """The place and its terms stay; the person goes."""
    first_day = original["last_day"] + ONE_DAY if original["last_day"] else today
    return {name: value for name, value in original.items() if name not in NOT_INHERITED} | {"first_day": first_day}


def as_seen(connection: Connection, original: Values) -> tuple[PointTimeline, Contract]:
    """The timeline and contract behind a form's values, provided that no one has changed them."""
    contract = fact_changes.existing(connection, Contract, original["id"])
    timeline, last = timelines.of_customer_id(connection, contract.customer_id)
    if contract.last_day != original["last_day"] and last != contract:  # Someone has cut it; theirs is the one to edit.
        fact_changes.unchanged(_shown(timeline, last), original)
    fact_changes.unchanged(_shown(timeline, contract), original)
    return timeline, contract


def _follow(timeline: PointTimeline, old: Contract, point: Point, contract: Contract) -> None:
    """With the next customer."""
    first_day = contract.first_day
    if first_day is None or first_day <= first_of(timeline.stay_of(old)[0]):
        raise Refusal(
            _("Give the day on which the new contract begins, after the start of the previous one."), "first_day"
        )
    if timeline.stay_of(old)[-1].last_day is None:
        timeline.end_stay(old, first_day - ONE_DAY)
    if problems := list(overlaps(contract, timeline.contracts)):
        raise Refusal(problems)
    timeline.occupy(contract._replace(customer_id=timeline.new_customer_id()))
    timeline.set_place(
        differing(timeline.place_on(first_day), point._asdict(), PLACE_FIELDS), first_day, since=first_day
    )


def _set_days(timeline: PointTimeline, old: Contract, contract: Contract) -> None:
    """Where the customer's own terms follow on, the day between them moves."""
    stay = timeline.stay_of(old)
    at = stay.index(old)
    timeline.replace(old, old._replace(first_day=contract.first_day, last_day=contract.last_day))
    if at > 0 and contract.first_day:
        timeline.replace(stay[at - 1], stay[at - 1]._replace(last_day=contract.first_day - ONE_DAY))
    if at < len(stay) - 1 and contract.last_day:
        timeline.replace(stay[at + 1], stay[at + 1]._replace(first_day=contract.last_day + ONE_DAY))


def _change_from(timeline: PointTimeline, old: Contract, terms: Values, place: Values, since: date) -> None:
    stay = timeline.stay_of(old)
    if terms and not first_of(stay[0]) <= since <= last_of(old):
        period = validation.period(old._replace(first_day=stay[0].first_day))
        raise Refusal(_("This day is outside the contract ({period}).", period=period), "since")
    # The values were typed over those of `old`, so they hold at least through it.
    for day in sorted(
        {since, *(first_of(contract) for contract in stay if since < first_of(contract) <= first_of(old))}
    ):
        timeline.change_terms(old.customer_id, day, terms)
    for day in sorted(
        {since, *(former.last_day + ONE_DAY for former in timeline.former if since <= former.last_day < last_of(old))}
    ):
        timeline.set_place(differing(timeline.place_on(day), place, PLACE_FIELDS), day, since=day)


def _about_vacancy(timeline: PointTimeline, old: Contract, new: Contract) -> Iterator[Question]:
    if old.first_day and new.first_day and new.first_day > old.first_day:
        previous = contract_on(timeline.contracts, old.first_day - ONE_DAY)
        if previous and previous.customer_id != old.customer_id:
            text = _(
                "From {first} to {last} the point has no customer. If {customer} stayed, correct that period too.",
                first=formats.day(old.first_day),
                last=formats.day(new.first_day - ONE_DAY),
                customer=previous.customer,
            )
            yield Question(text)


def _edit(
    change: Change, timeline: PointTimeline, old: Contract, point: Point, contract: Contract, since: date | None
) -> None:
    shown = timeline.place_on(last_of(old))
    person = differing(old, contract._asdict(), PERSON_FIELDS)
    terms = differing(old, contract._asdict(), TERM_FIELDS)
    place = differing(shown, point._asdict(), PLACE_FIELDS)
    days = differing(old, contract._asdict(), ("first_day", "last_day"))
    if since and not is_same_customer(old, contract.customer, ""):
        advice = _(
            "A name has no first day. For a new tenant use “Next customer”; to correct it choose “It was wrong”."
        )
        raise Refusal(advice, "customer")
    rewrites_past = point.ppe != shown.ppe or "first_day" in days or (days and old.last_day)
    if rewrites_past or (since is None and (terms or place or "customer" in person)):
        change.need_reason()
    change.ask(*_about_vacancy(timeline, old, contract))
    _set_days(timeline, old, contract)
    old = old._replace(**days)
    if since:
        _change_from(timeline, old, terms, place, since)
    else:
        timeline.correct_terms(old, terms, among=timeline.stay_of(old))
        timeline.set_place(place, on=last_of(old))
    timeline.set_person(old.customer_id, person)


def _store(change: Change, stored: PointTimeline, timeline: PointTimeline) -> None:
    if problems := timeline_problems(timeline):
        raise Refusal(problems)
    timelines.update(change, [(stored, timeline)])
    if (stored.point, stored.former) != (timeline.point, timeline.former):
        planning.follow_network(change)


def save(
    register: Register,
    texts: Mapping[str, str],
    original: Values | None = None,
    reason: str = "",
    *,
    next_customer: bool = False,
    since: date | None = None,
) -> int:
    """Add a point, follow a contract with the next customer's, change it from the day `since`, or else correct it.

    Gives the customer's id.
    """
    values = forms.parse(DATASETS["points"].columns, texts)
    with register.write(Role.CARE, reason) as change:
        connection = change.connection
        stored, old = as_seen(connection, original) if original else (None, None)
        point, contract, problems = point_and_contract(
            values, stored.point if stored else None, None if next_customer else old
        )
        names = areas.Names(connection)
        point = names.spell(point)
        if point.station and not point.line and not (stored and stored.point.station == point.station):
            point = point._replace(line=areas.line_of(connection, names, point.station, day_of(change.at)))
        if points.id_of(connection, point.ppe) not in (None, point.id):
            problems.append(
                Problem(_("This PPE is already in the register. Open it and record its next customer."), "ppe")
            )
        if problems:
            raise Refusal(problems)
        change.ask(*map(Question, validation.unlikely_in_form("points", values, original)))
        if stored is None or old is None:
            timeline = PointTimeline(point, contracts=[contract._replace(customer_id=-1)])
            timelines.add(change, [timeline])
            planning.follow_network(change)
            return timeline.contracts[0].customer_id
        timeline = stored.copy()
        if next_customer:
            _follow(timeline, old, point, contract)
        else:
            _edit(change, timeline, old, point, contract, since)
        timeline.point = timeline.point._replace(**{name: getattr(point, name) for name in POINT_FIELDS})
        _store(change, stored, timeline)
        return (
            nearest_contract(timeline.contracts, first_of(contract)).customer_id if next_customer else old.customer_id
        )


def end_contract(
    register: Register,
    original: Values,
    last_day: date,
    reason: str = "",
    *,
    forwarding: str | None = None,
) -> None:
    """`forwarding` is the address that the customer's letters go to from now on."""
    with register.write(Role.CARE, reason) as change:
        stored, old = as_seen(change.connection, original)
        if stored.stay_of(old)[-1].last_day not in (None, last_day):
            change.need_reason()
        timeline = stored.copy()
        timeline.end_stay(old, last_day)
        if forwarding is not None:
            change.ask(*map(Question, validation.unlikely_in_form("points", {"mailing_address": forwarding}, original)))
            timeline.set_person(old.customer_id, {"mailing_address": forwarding})
        _store(change, stored, timeline)


def search(register: Register, query: Query) -> Paged[PointEntry]:
    with register.read() as connection:
        return points.search(connection, query, register.when().today)


# Removing a customer or a point that was entered by mistake. No letter may rest on it.


def _own_facts(connection: Connection, point_id: int) -> Iterator[object]:
    for record_type in POINT_RECORDS:
        yield from stored_facts.having(connection, record_type, "point_id", [point_id])


def what_goes_with_removal(register: Register, original: Values) -> str:
    """Empty if the point stays, for its other customers."""
    point_id = original["point_id"]
    with register.read() as connection:
        contracts = timelines.of_point_id(connection, point_id).contracts
        if any(contract.customer_id != original["customer_id"] for contract in contracts):
            return ""
        return _(
            "The point goes, with its readings, {cases} and its part in {outages}.",
            cases=n_("its {count} case", "its {count} cases", len(list(_own_facts(connection, point_id)))),
            outages=n_(
                "{count} logged outage", "{count} logged outages", len(outages.with_point(connection, point_id))
            ),
        )


def _leave_outages(change: Change, point_id: int) -> None:
    """An outage that had no other point is cancelled."""
    for old in outages.with_point(change.connection, point_id):
        if Role.DISPATCHER not in change.roles:
            raise Refusal(_("This point is part of outages, so removing it needs the dispatcher's role too."))
        change.touches(years_of(old.stages))
        members = [
            [member for member in ids if member != point_id] for ids in outages.members(change.connection, old.stages)
        ]
        if any(members):
            stages = tuple(stage for stage, ids in zip(old.stages, members, strict=True) if ids)
            rewrite = Rewrite(old, replace(old, stages=stages), list(filter(None, members)))
        else:
            rewrite = Rewrite(old, replace(old, cancelled=True), members, "cancelled")
        rewrite_all(change, [rewrite], moves_switching=True)


def _remove_point(change: Change, point: Point, contract: Contract) -> None:
    if any(stored_facts.having(change.connection, kind, "point_id", [point.id]) for kind in (HubMessage, Suspension)):
        raise Refusal(_("Messages of CSIRE or suspensions rest on this point. End the contract instead."))
    _leave_outages(change, point.id)
    for record in list(_own_facts(change.connection, point.id)):
        fact_changes.store(change, record, None)
    for call in calls.of_points(change.connection, [point.id]):
        calls.put(change.connection, call._replace(point_id=None, place=f"{contract.address} {contract.town}".strip()))
    readings.remove_of_point(change.connection, point.id)
    fact_changes.store(change, point, None)


def remove(register: Register, original: Values, reason: str) -> None:
    """The point goes too if it had no other customer."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        stored, contract = as_seen(change.connection, original)
        if customers.written_to(change.connection, [contract.customer_id]):
            raise Refusal(_("Letters rest on this record. End the contract instead."))
        timeline = stored.copy()
        timeline.remove(of_customer(stored.contracts, contract.customer_id))
        if not timeline.contracts:
            timeline.former = []
        timelines.update(change, [(stored, timeline)])
        if not timeline.contracts:
            _remove_point(change, stored.point, contract)
