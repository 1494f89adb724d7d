"""Calls, callers, and what the calls suggest."""

from collections.abc import Iterable, Sequence

from models.results.calls import CallEntry, Caller, CallState, Suspicion
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _, n_

STATES = {
    CallState.WAITING: N_("no outage yet"),
    CallState.SLIPPED: N_("time has slipped"),
    CallState.CALL_BACK: N_("to call back"),
    CallState.ATTACHED: N_("in an outage"),
    CallState.CLOSED: N_("closed"),
}
_TONES = {
    CallState.WAITING: Tone.WARN,
    CallState.SLIPPED: Tone.WARN,
    CallState.CALL_BACK: Tone.INFO,
    CallState.CLOSED: Tone.MUTED,
}


def state(entry: CallEntry) -> str:
    text = _("supply suspended") if entry.is_suspended and entry.state == CallState.ATTACHED else _(STATES[entry.state])
    if entry.is_by_plan and entry.state == CallState.ATTACHED:
        text = _("plan only, unconfirmed")
    return f"{_('HAZARD')}, {text}" if entry.call.is_alarm else text


def tone_of(entry: CallEntry) -> Tone:
    return Tone.BAD if entry.call.is_alarm else _TONES.get(entry.pressing_state, Tone.PLAIN)


def place(entry: CallEntry) -> str:
    return labels.address(entry.contract) or entry.contract.customer if entry.contract else entry.call.place


def phone(entry: CallEntry) -> str:
    return entry.call.phone or (entry.contract.phone if entry.contract else "")


def after_return(entry: CallEntry) -> str:
    """Empty unless the call came just after one."""
    if entry.returned_at is None:
        return ""
    return _(
        "Outage {number} ended here at {time}, just before this call. Ask whether supply is back.",
        number=entry.outage_number or formats.UNKNOWN,
        time=formats.clock(formats.to_minute(entry.returned_at)),
    )


def _station(entry: CallEntry) -> str:
    return " / ".join(filter(None, (entry.point.station, entry.point.circuit))) if entry.point else ""


def calls(entries: Iterable[CallEntry]) -> Listing:
    columns: list[Column[CallEntry]] = [
        Column(_("State"), state, is_status=True),
        Column(_("When"), lambda entry: formats.to_minute(entry.call.at), "time"),
        Column(_("Address"), lambda entry: f"(!) {place(entry)}" if entry.is_dependent else place(entry)),
        Column(_("Phone"), phone),
        Column(_("Outage"), lambda entry: entry.outage_number, spare=2),
        Column(_("Customer"), lambda entry: labels.customer(entry.contract) if entry.contract else "", spare=1),
        Column(_("Station"), _station, spare=3),
        Column(_("Notes"), lambda entry: "; ".join(filter(None, (entry.call.note, entry.call.outcome))), spare=4),
        Column(_("Was told"), lambda entry: entry.call.promised or "", "time", spare=5),
    ]
    return Listing.of(_("Calls"), columns, entries, tone=tone_of)


def beside_outages(entries: Iterable[CallEntry], now: int) -> Listing:
    columns: list[Column[CallEntry]] = [
        Column(_("State"), lambda entry: _("HAZARD") if entry.call.is_alarm else state(entry), is_status=True),
        Column(_("Address"), lambda entry: f"(!) {place(entry)}" if entry.is_dependent else place(entry)),
        Column(_("When"), lambda entry: entry.call.at, "time", now=now, spare=1),
    ]
    return Listing.of(_("Calls"), columns, entries, key=lambda entry: entry.call.id, tone=tone_of)


def _expected(caller: Caller) -> int | str | None:
    if caller.suspended_since:
        return _("suspended")
    return caller.expected_return if caller.off else ""


def callers(callers: Sequence[Caller]) -> Listing:
    columns: list[Column[Caller]] = [
        Column(_("PPE"), lambda caller: caller.point.ppe, "ppe"),
        Column(_("Customer"), lambda caller: labels.customer(caller.contract)),
        Column(_("Address"), lambda caller: labels.address(caller.contract)),
        Column(_("Without supply since"), lambda caller: caller.off_since if caller.off else "", "time"),
        Column(_("Expected return"), _expected, "time"),
    ]
    if any(caller.is_off_by_plan for caller in callers):
        columns.append(
            Column(_("Notes"), lambda caller: _("No switching-off is recorded.") if caller.is_off_by_plan else "")
        )
    return Listing.of(_("Delivery points"), columns, callers)


def suspicion(suspected: Suspicion) -> str:
    return n_(
        "{area}: {count} call at {first}, and no outage is logged.",
        "{area}: {count} calls since {first}, and no outage is logged.",
        suspected.calls,
        area=labels.scope(suspected.scope),
        first=formats.clock(suspected.first_call),
    )
