"""Orders to suspend and resume supply. The program warns where a ban may apply, asks for a reason, and decides nothing.

Either desk records orders and complaints. The times are an outage's, so a dispatcher records those.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from uuid import uuid4

from models.errors import Problem, Refusal
from models.inputs.fields import Choice, Field
from models.inputs.shared_fields import PPE
from models.results.hub import HubMessage, HubState
from models.results.questions import Question
from models.results.suspensions import Step, Suspension, SuspensionEntry
from models.roles import Role
from models.rules import hub
from models.rules import suspensions as rules
from models.rules.calendar import day_of
from models.rules.codes import RequestType
from models.rules.contracts import nearest_contract
from models.rules.records import Contract, Outage, Point, Request, Scope, Stage
from models.rules.suspensions import Cause
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store import outages as stored_outages
from models.store.database import Connection
from presentation import formats, hub_words
from resources.i18n import N_, _
from services import forms
from services.recording import outages
from services.register.change import Change
from services.register.register import Register

_CAUSES = tuple(Choice(cause, cause.value, label) for cause, label in hub_words.CAUSES.items())
_PROTECTIONS = tuple(Choice(str(kind), str(kind), label) for kind, label in hub_words.PROTECTIONS.items())
PROTECTION = Field(
    "protection",
    "",
    N_("Protection from suspension"),
    "choice",
    choices=(Choice("", "", N_("not checked")), *_PROTECTIONS),
    default="",
)
ORDER_FIELDS = (
    PPE,
    Field("cause", "", N_("Cause"), "choice", required=True, choices=_CAUSES),
    Field("asked_by", "", N_("Ordered by"), required=True, hint=N_("the seller, or the operator's department")),
    Field("ordered", "", N_("Day of the order"), "day", required=True),
    Field("wanted", "", N_("Day asked for"), "day"),
    PROTECTION,
    Field("note", "", N_("Notes"), longest=2000, lines=3),
)
TIME = Field("at", "", N_("Time"), "time", required=True)
DAY = Field("day", "", N_("Date"), "day", required=True)
COMPLAINT_FIELDS = (
    Field("complained", "", N_("The complaint came in on"), "day"),
    Field("decided", "", N_("It was decided on"), "day"),
)
EXCUSE_FIELDS = (
    Field(
        "code",
        "",
        N_("Cause"),
        "choice",
        required=True,
        choices=(
            Choice("unable", "unable", N_("the operator cannot do it")),
            Choice("debts", "debts", N_("both parties are collecting debts")),
            Choice("other", "other", N_("another cause")),
        ),
    ),
    Field("text", "", N_("Justification"), required=True, longest=hub.LONGEST_EXCUSE, lines=3),
)
_RANKS = {step: rank for rank, step in enumerate(Step)}
_COMPLAINTS = (RequestType.BILLING, RequestType.GENERAL, RequestType.DISPUTE)
_SHOWN = ("ordered", "wanted", "note", "despite", "dropped", "resume_ordered", "complained", "decided")
"""In the history."""
WAITING = (Step.TO_RESUME, Step.TO_SUSPEND, Step.HELD)


def entries_of(connection: Connection, orders: Sequence[Suspension]) -> list[SuspensionEntry]:
    point_ids = {order.point_id for order in orders}
    points = {point.id: point for point in stored_facts.having(connection, Point, "id", point_ids)}
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    logged = stored_outages.by_ids(connection, {order.outage_id for order in orders if order.outage_id})
    standing = {outage.id: outage for outage in logged if not outage.cancelled}
    return [
        SuspensionEntry(
            order,
            points[order.point_id],
            nearest_contract(contracts[order.point_id], order.ordered),
            standing.get(order.outage_id or 0),
        )
        for order in orders
    ]


def at_point(connection: Connection, point_id: int) -> list[SuspensionEntry]:
    return entries_of(connection, stored_facts.having(connection, Suspension, "point_id", [point_id]))


def _entry(connection: Connection, order_id: int) -> SuspensionEntry:
    if (order := stored_facts.get(connection, Suspension, order_id)) is None:
        raise Refusal(_("There is no such order."))
    return entries_of(connection, [order])[0]


def _has_open_case(connection: Connection, entry: SuspensionEntry, since: date) -> bool:
    requests = stored_facts.having(connection, Request, "point_id", [entry.point.id])
    return rules.is_household(entry.contract) and any(
        request.kind in _COMPLAINTS and not request.settled and request.received >= since for request in requests
    )


def _bans(connection: Connection, entry: SuspensionEntry, day: date) -> list[str]:
    order = entry.order
    has_complaint = _has_open_case(connection, entry, entry.contract.first_day or date.min) or any(
        other.order.has_open_complaint for other in at_point(connection, order.point_id)
    )
    warnings = [
        _(hub_words.BANS[ban]) for ban in rules.bans(order.cause, entry.contract, order.protection, day, has_complaint)
    ]
    if entry.contract.dependence and order.cause != Cause.DANGER:
        warnings.append(_("This customer is marked as depending on supply."))
    if order.resume_ordered:
        warnings.append(_("An order to resume has already come."))
    if order.wanted and day < order.wanted:
        warnings.append(_("The order asks for {day}.", day=formats.day(order.wanted)))
    return warnings


def _with_warnings(connection: Connection, entry: SuspensionEntry, today: date) -> SuspensionEntry:
    if entry.step in (Step.TO_SUSPEND, Step.HELD):
        return entry._replace(warnings=_bans(connection, entry, today))
    is_unrecorded = entry.step == Step.SUSPENDED and entry.order.cause != Cause.DANGER and not entry.order.complained
    if is_unrecorded and entry.start and _has_open_case(connection, entry, day_of(entry.start)):
        text = _(
            "This household has complained since. If that is about the suspension, record it here: supply must "
            "return within 3 days (art. 6d)."
        )
        return entry._replace(warnings=[text])
    unreported = stored_hub.without_resumption(connection, entry.order.id) if entry.step == Step.RESUMED else []
    if unreported and not unreported[0].note:
        return entry._replace(warnings=[_("CSIRE has not been told: the seller has sent no order to resume.")])
    return entry


def listed(register: Register, view: str = "") -> list[SuspensionEntry]:
    """The most pressing first. `view` is a step, `waiting`, or empty for all."""
    today = register.when().today
    with register.read() as connection:
        entries = entries_of(connection, stored_facts.load(connection, Suspension))
        shown = [
            _with_warnings(connection, entry, today)
            for entry in entries
            if view in ("", entry.step) or (view == "waiting" and entry.step in WAITING)
        ]
    return sorted(shown, key=lambda entry: (_RANKS[entry.step], entry.resume_by or date.max, -entry.order.id))


def store(change: Change, old: Suspension | None, new: Suspension) -> Suspension:
    if old is None:
        new = new._replace(id=stored_facts.add(change.connection, [new])[0])
    else:
        stored_facts.put(change.connection, new)
    before, after = (order and {name: getattr(order, name) for name in _SHOWN} for order in (old, new))
    change.log(
        "changed" if old else "added", "suspension", new.id, before=before or {}, after=after, point_id=new.point_id
    )
    return new


@contextmanager
def _writing(register: Register) -> Iterator[Change]:
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        yield change


def _require_past(change: Change, day: date | None, field: str) -> None:
    if day and day > day_of(change.at):
        raise Refusal(_("This day is in the future."), field)


def _require_step(entry: SuspensionEntry, *steps: Step) -> None:
    if entry.step not in steps:
        raise Refusal(_("This cannot be done now. The order's state: {state}.", state=_(hub_words.STEPS[entry.step])))


def order(register: Register, texts: Mapping[str, str]) -> int:
    values = forms.parse(ORDER_FIELDS, texts)
    with _writing(register) as change:
        point_id = forms.point_id(change.connection, values.pop("ppe"))
        _require_past(change, values["ordered"], "ordered")
        if any(entry.step not in (Step.RESUMED, Step.DROPPED) for entry in at_point(change.connection, point_id)):
            change.ask(Question(_("This point already has an order or a suspension that is not over.")))
        return store(change, None, Suspension(str(uuid4()), point_id, **values)).id


def suspend(register: Register, order_id: int, at: int, reason: str = "", protection: str | None = None) -> None:
    """Logs its excluded outage. `protection` is what has been learnt since the order."""
    with register.write(Role.DISPATCHER, reason) as change:
        entry = _entry(change.connection, order_id)
        _require_step(entry, Step.TO_SUSPEND, Step.HELD)
        old = entry.order
        if at > change.at:
            raise Refusal(_("This time is in the future. Record it once it is done."), "at")
        if day_of(at) < old.ordered:
            raise Refusal(_("This day is before {day}.", day=formats.day(old.ordered)), "at")
        new = old._replace(protection=old.protection if protection is None else protection)
        warnings = _bans(change.connection, entry._replace(order=new), day_of(at))
        if warnings and not change.reason:
            advice = Problem(_("If supply was suspended all the same, give the reason."), "reason")
            raise Refusal([*map(Problem, warnings), advice])
        stage = Stage(at, None, planned=False, exclusion=rules.EXCLUSION, scope=Scope(entry.point.ppe))
        number = stored_outages.next_number(change.connection, f"WS/{day_of(at).year}/")
        outage_id = outages.add(change, Outage(number, (stage,)))
        store(change, old, new._replace(outage_id=outage_id, despite=change.reason if warnings else ""))


def resume(register: Register, order_id: int, at: int, reason: str = "") -> None:
    with register.write(Role.DISPATCHER, reason) as change:
        entry = _entry(change.connection, order_id)
        _require_step(entry, Step.SUSPENDED, Step.TO_RESUME)
        assert entry.outage is not None
        if at > change.at:
            raise Refusal(_("This time is in the future. Record it once it is done."), "at")
        if at <= (start := max(stage.start for stage in entry.outage.stages)):
            text = _(
                "Supply was suspended on {time}, so give a time at least a minute later. If it was never suspended, "
                "cancel its outage: More, “Go to its outage”.",
                time=formats.moment(start),
            )
            raise Refusal(text, "at")
        if stored_hub.without_resumption(change.connection, order_id):
            text = _(
                "The seller ordered this suspension through CSIRE, and has sent no order to resume. CSIRE can be told "
                "only under such an order, so no notice goes now. A reminder stays on the work list, and the notice "
                "is ready as soon as the order comes."
            )
            change.ask(Question(text))
        others = (other for other in at_point(change.connection, entry.point.id) if other.order.id != order_id)
        if any(other.step == Step.SUSPENDED for other in others):
            change.ask(Question(_("This point is also suspended under another order, whose cause has not ended.")))
        stages = tuple(stage._replace(end=stage.end or at) for stage in entry.outage.stages)
        outages.amend(change, replace(entry.outage, stages=stages), entry.outage)


def order_resumption(register: Register, order_id: int, day: date) -> None:
    """The cause has ended."""
    with _writing(register) as change:
        entry = _entry(change.connection, order_id)
        _require_step(entry, Step.SUSPENDED)
        _require_past(change, day, "day")
        store(change, entry.order, entry.order._replace(resume_ordered=day))


def record_complaint(register: Register, order_id: int, complained: date | None, decided: date | None) -> None:
    """With neither day, it takes a mistaken one back."""
    with _writing(register) as change:
        old = _entry(change.connection, order_id).order
        _require_past(change, complained, "complained")
        _require_past(change, decided, "decided")
        if decided and not complained:
            raise Refusal(_("This cannot be empty."), "complained")
        if decided and complained and decided < complained:
            raise Refusal(_("This day is before {day}.", day=formats.day(complained)), "decided")
        store(change, old, old._replace(complained=complained, decided=decided))


def _excuse(number: str, code: str) -> str:
    if code == "unable":
        return hub.UNABLE[number]
    return hub.BOTH_COLLECTING if code == "debts" and number == hub.RESUME else hub.OTHER_EXCUSE


def decline(register: Register, order_id: int, texts: Mapping[str, str]) -> None:
    """The order to suspend, or else the one to resume, will not be carried out. The hub is told if it sent it."""
    values = forms.parse(EXCUSE_FIELDS, texts)
    text = hub.without_pesel(values["text"])
    with _writing(register) as change:
        entry = _entry(change.connection, order_id)
        old = entry.order
        _require_step(entry, *((Step.TO_RESUME,) if entry.outage and old.resume_ordered else WAITING[1:]))
        for message in stored_facts.having(change.connection, HubMessage, "suspension_id", [order_id]):
            is_declined = message.number == hub.RESUME or (message.number == hub.SUSPEND and not entry.outage)
            if is_declined and message.state == HubState.TAKEN and not message.reply_code:
                code = _excuse(message.number, values["code"])
                stored_facts.put(change.connection, message._replace(reply_code=code, reply_text=text))
        if entry.outage:
            store(change, old, old._replace(resume_ordered=None, note=f"{old.note}\nNie wznowiono: {text}".strip()))
        else:
            store(change, old, old._replace(dropped=text))
