"""Logging calls, and what is done about them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager

from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from models.results.calls import STILL_OFF, Call, CallEntry
from models.roles import Role
from models.rules.records import Point
from models.store import calls
from presentation import formats
from resources.i18n import N_, _
from services import forms
from services.dispatch.call_states import entries
from services.recording import fact_changes
from services.recording.outages import stored
from services.register.change import Change
from services.register.register import Register

CALL_FIELDS = (
    Field("phone", "", N_("Phone"), longest=60),
    Field("note", "", N_("What the caller says"), longest=2000, lines=2),
    Field("hazard", "", N_("Hazard: a fallen line, fire, sparks or a shock"), "choice", choices=YES_NO, default=False),
)
PLACE = Field("place", "", N_("Place"))
OUTCOME = Field("outcome", "", N_("What was done"), longest=2000, lines=3)


_SHOWN = ("phone", "note", "hazard", "place", "outcome")
"""In the history."""


@contextmanager
def _writing(register: Register) -> Iterator[Change]:
    """Whoever answers the phone may: a dispatcher or customer care."""
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        yield change


def _add(change: Change, call: Call) -> int:
    call = calls.add(change.connection, call)
    image = {"phone": call.phone, "note": call.note, "hazard": call.hazard}
    change.log("added", calls.ENTITY, call.id, after=image, point_id=call.point_id)
    return call.id


def log(register: Register, point_id: int | None, texts: Mapping[str, str]) -> int:
    """With no point, `texts` must give the place."""
    values = forms.parse((*CALL_FIELDS, PLACE), texts)
    if point_id is None and not values["place"]:
        raise Refusal(_("Find the caller, or type where they are."), "place")
    if point_id:
        values["place"] = ""
    with _writing(register) as change:
        if point_id:
            fact_changes.existing(change.connection, Point, point_id)
        return _add(change, Call(change.at, change.who, point_id, **values))


def _alter(register: Register, call_ids: Collection[int], alter: Callable[[Change, CallEntry], Call]) -> None:
    with _writing(register) as change:
        for entry in entries(change.connection, calls.by_ids(change.connection, call_ids), register.when()):
            old = entry.call
            if old.closed_at:
                raise Refusal(_("Someone else has closed this call in the meantime."))
            new = alter(change, entry)
            calls.put(change.connection, new)
            before, after = ({name: getattr(each, name) for name in _SHOWN} for each in (old, new))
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
