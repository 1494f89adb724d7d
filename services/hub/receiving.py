"""Takes the hub's messages in. Each is stored once and in any order; one that cannot be matched yet waits."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from importers import hub as reader
from models.errors import Problem, Refusal
from models.results.cases import CaseItem
from models.results.hub import HubMessage, HubState
from models.results.suspensions import Step, Suspension, SuspensionEntry
from models.roles import Role
from models.rules import hub
from models.rules.calendar import day_of
from models.rules.codes import RequestType
from models.rules.contracts import contract_on, nearest_contract
from models.rules.records import Claim, Contract, Request, Seller
from models.rules.suspensions import Cause
from models.store import case_items, points
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store.database import Connection
from models.store.faults import of_file
from presentation import formats, hub_words
from resources.i18n import _, in_polish
from services import suspensions
from services.documents import hub_messages
from services.hub import keeping, replies
from services.hub.keeping import Plan
from services.recording import fact_changes
from services.register import settings
from services.register.change import Change
from services.register.register import Register

_CHANNEL = "CSIRE"
_LONGEST_NOTE = 2000
_REPLIES = (hub.RESULT, hub.BATCH_RESULT)
_ABOUT_A_POINT = (hub.CASE, hub.SUSPEND, hub.RESUME)
_LINKS = ("point_id", "customer_id", "claim_id", "request_id", "suspension_id")


class Received(NamedTuple):
    received: int
    """The new ones, those that wait too."""
    repeated: int
    waiting: int
    """Of these files' messages."""
    notes: Sequence[Problem] = ()


def at_point(connection: Connection, message: HubMessage, point_id: int | None) -> HubMessage:
    """It is about whoever held the point on the day that it concerns, or else at its receipt."""
    if point_id is None:
        return message
    contracts = stored_facts.by_point(connection, Contract, [point_id])[point_id]
    concerned = message.more.day if message.number == hub.CASE else ""
    contract = contract_on(contracts, date.fromisoformat(concerned)) if concerned else None
    contract = contract or nearest_contract(contracts, day_of(message.at))
    return message._replace(point_id=point_id, customer_id=contract.customer_id)


def _located(connection: Connection, message: HubMessage) -> HubMessage:
    return at_point(connection, message, message.point_id or points.id_of(connection, message.ppe))


def case_of(connection: Connection, message: HubMessage) -> Claim | Request | None:
    if message.claim_id:
        return stored_facts.get(connection, Claim, message.claim_id)
    return stored_facts.get(connection, Request, message.request_id) if message.request_id else None


def _seller(connection: Connection, message: HubMessage) -> str:
    named = message.more.seller
    return next((seller.name for seller in stored_facts.load(connection, Seller) if seller.eic == named != ""), named)


@in_polish()
def _summary(connection: Connection, message: HubMessage) -> str:
    day, seller = message.more.day, _seller(connection, message)
    parts = (
        hub_words.coded(message.code),
        day and f"dotyczy dnia {formats.day(date.fromisoformat(day))}",
        seller and f"przekazuje {seller}",
    )
    return f"CSIRE: {'; '.join(filter(None, parts))}.\n{message.text}".strip()


def _file(change: Change, case: Claim | Request, text: str) -> None:
    case_items.add(change.connection, case, CaseItem(0, change.at, change.who, text, "", None, None))
    change.log("filed", stored_facts.entity_of(type(case)), case.id, after={"note": text}, point_id=case.point_id)


def _open_case(change: Change, message: HubMessage) -> HubMessage:
    """A register that was filled from an export has the case already, under the same number."""
    connection, received = change.connection, day_of(message.at)
    assert message.point_id is not None
    summary = _summary(connection, message)
    note = summary if len(summary) <= _LONGEST_NOTE else f"{summary[: _LONGEST_NOTE - 1]}…"
    reference = f"CSIRE-{hub_messages.derived_id(message.process).hex[:8].upper()}"
    case: Claim | Request
    if topic := hub.CLAIMS.get(message.code):
        case = Claim(message.point_id, received, topic)
    else:
        case = Request(message.point_id, hub.REQUESTS.get(message.code, RequestType.GENERAL), received)
    case = stored_facts.changed(case, note=note, reference=reference, customer_id=message.customer_id, channel=_CHANNEL)
    there: Sequence[Claim | Request] = stored_facts.having(connection, type(case), "point_id", [message.point_id])
    case_id = next((other.id for other in there if other.reference == reference), 0)
    if not case_id:
        if received.year in change.closed_years and not change.reason:
            change.reason = "zgłoszenie przekazane przez CSIRE"
        case_id = fact_changes.store(change, None, case)
        if note != summary:
            _file(change, stored_facts.changed(case, id=case_id), summary)
    taken = message._replace(state=HubState.TAKEN)
    return taken._replace(claim_id=case_id) if topic else taken._replace(request_id=case_id)


def _join(change: Change, message: HubMessage, first: HubMessage) -> HubMessage:
    """A reminder, or the same case or order under another MessageId."""
    if case := case_of(change.connection, first):
        what = "Ponaglenie" if message.number == hub.REMINDER else "Ponowne zgłoszenie"
        _file(change, case, f"{what} z CSIRE z {day_of(message.at):%d.%m.%Y}. {message.text}".strip())
    return message._replace(state=HubState.TAKEN, **{name: getattr(first, name) for name in _LINKS})


def _order(change: Change, message: HubMessage) -> HubMessage:
    assert message.point_id is not None
    wanted = message.more.day
    order = Suspension(
        token=str(hub_messages.derived_id(message.process, message.number)),
        point_id=message.point_id,
        ordered=day_of(message.at),
        cause=hub.CAUSES[message.code],
        asked_by=f"{_seller(change.connection, message) or 'sprzedawca'} (CSIRE)",
        wanted=date.fromisoformat(wanted) if wanted else None,
    )
    return message._replace(state=HubState.TAKEN, suspension_id=suspensions.store(change, None, order).id)


def _order_resumption(change: Change, message: HubMessage, old: Suspension) -> HubMessage:
    day = day_of(message.at)
    new = old._replace(resume_ordered=old.resume_ordered or day)
    if message.code == hub.HOUSEHOLD_COMPLAINED and not old.has_open_complaint:
        new = new._replace(complained=day, decided=None)
    suspensions.store(change, old, new)
    return message._replace(state=HubState.TAKEN, suspension_id=old.id)


def _to_resume(connection: Connection, message: HubMessage) -> Plan:
    """A seller cannot end a suspension for danger. One that the hub ordered takes its order even after its end."""

    def fits(entry: SuspensionEntry) -> bool:
        has_ended = entry.end is not None and entry.end < message.at
        is_over = entry.step == Step.DROPPED or (
            has_ended and not stored_hub.without_resumption(connection, entry.order.id)
        )
        return entry.order.cause != Cause.DANGER and entry.order.ordered <= day_of(message.at) and not is_over

    def rank(entry: SuspensionEntry) -> tuple[bool, ...]:
        order = entry.order
        return (
            bool(entry.end and entry.end < message.at),
            bool(order.resume_ordered),
            bool(entry.end),
            order.cause == Cause.ILLEGAL,
            not entry.outage,
        )

    entry = min(filter(fits, suspensions.at_point(connection, message.point_id or 0)), key=rank, default=None)
    if entry is None:
        return _("No suspension that a seller can end is on record at this point. Record it under Suspensions.")
    return partial(_order_resumption, message=message, old=entry.order)


def plan(connection: Connection, message: HubMessage, today: date) -> Plan:
    operator, recipient = settings.operator(connection), message.more.recipient
    if message.number not in (*_ABOUT_A_POINT, hub.REMINDER, *_REPLIES):
        return _("This program does not handle messages of this kind.")
    if message.number in _REPLIES:
        return replies.plan(connection, message)
    if not message.process:
        return _("It has no valid ProcessInstanceId, so it cannot be answered from here.")
    if operator and operator.eic and recipient and recipient != operator.eic:
        return _("It is addressed to another party, {eic}.", eic=recipient)
    if day_of(message.at) > today:
        return _("It is dated in the future.")
    opening = hub.CASE if message.number == hub.REMINDER else message.number
    for first in stored_hub.of_process(connection, message.process, opening):
        if first.state == HubState.TAKEN and (first.ppe == message.ppe or message.number == hub.REMINDER):
            return partial(_join, message=message, first=first)
        if first.state == HubState.TAKEN:
            return _("Its ProcessInstanceId is that of a message about another point.")
    if message.number == hub.REMINDER:
        return _("Its case has not been taken in.")
    message = _located(connection, message)
    if message.point_id is None:
        return _("There is no such delivery point in the register.") if message.ppe else _("It names no point.")
    if message.number == hub.CASE:
        return partial(_open_case, message=message)
    if message.number == hub.RESUME:
        return _to_resume(connection, message)
    if message.code not in hub.CAUSES:
        return _("It gives no cause that this program understands.")
    return partial(_order, message=message)


def match(change: Change) -> None:
    """Takes in all that waits and now can be. One may clear the way for another."""
    connection = change.connection
    has_moved = True
    while has_moved:
        has_moved = False
        for message in stored_hub.in_states(connection, HubState.UNMATCHED):
            if not isinstance(take := plan(connection, message, day_of(change.at)), str):
                keeping.put(change, take(change))
                has_moved = True


def match_waiting(register: Register) -> None:
    """For after a point or a suspension was recorded. It writes only if there is something to take in."""
    today = register.when().today
    with register.read() as connection:
        waiting = stored_hub.in_states(connection, HubState.UNMATCHED) if register.can(Role.CARE) else []
        if all(isinstance(plan(connection, message, today), str) for message in waiting):
            return
    with register.write(Role.CARE) as change:
        match(change)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        try:
            if path.is_dir():
                inside = (file for file in sorted(path.iterdir()) if file.name[0] not in ".~" and file.is_file())
                yield from (file for file in inside if file.suffix.lower() == ".xml")
            else:
                yield path
        except OSError as error:
            raise of_file(error, path) from None


def _says(message: HubMessage) -> tuple[str, ...]:
    return message.number, message.process, message.ppe, message.code


def receive(register: Register, paths: Sequence[Path], *, skip_unreadable: bool = False) -> Received:
    """All or none, unless told to skip the files that are no messages. A folder stands for its XML files."""
    messages: list[tuple[Path, HubMessage]] = []
    notes: list[Problem] = []
    for path in _files(paths):
        try:
            messages.append((path, reader.read(path)))
        except Refusal as refusal:
            notes += refusal.problems
    if notes and not skip_unreadable:
        raise Refusal(notes)
    new = 0
    with register.write(Role.CARE) as change:
        connection = change.connection
        if any(message.number in _REPLIES for _path, message in messages):
            hub_messages.adopt_earlier(change)
        for path, message in messages:
            if (known := stored_hub.message(connection, message.token)) is None:
                keeping.add(change, _located(connection, message))
                new += 1
            elif _says(known) != _says(message):
                text = _("Another message already has its MessageId, so it was not taken in. Ask the sender.")
                notes.append(Problem(text, file=path.name))
        match(change)
        tokens = {message.token for _path, message in messages}
        waiting = sum(message.token in tokens for message in stored_hub.in_states(connection, HubState.UNMATCHED))
    return Received(new, len(messages) - new, waiting, notes)
