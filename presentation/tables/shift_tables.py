"""An outage station by station, and the hand-overs of shifts."""

from collections.abc import Iterable, Mapping

from models.results.shift import Concern, ShiftHandover, ShiftItem, StationState
from models.rules.limits import NextLimit
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _

_CONCERNS = {
    Concern.HAZARD: (N_("HAZARD"), Tone.BAD),
    Concern.NOTE: (N_("log entry"), Tone.WARN),
    Concern.DARK: (N_("without supply"), Tone.BAD),
    Concern.GENERATOR: (N_("generator"), Tone.WARN),
    Concern.SWITCH: (N_("switch"), Tone.WARN),
    Concern.SHEET: (N_("switching sheet"), Tone.WARN),
    Concern.UNCONFIRMED: (N_("plan only, unconfirmed"), Tone.WARN),
    Concern.UNEXPLAINED: (N_("no outage yet"), Tone.WARN),
    Concern.CALL_BACK: (N_("to call back"), Tone.INFO),
    Concern.PLANNED: (N_("scheduled"), Tone.INFO),
    Concern.ENDED: (N_("ended"), Tone.GOOD),
}


def station_name(station: StationState) -> str:
    name = labels.single_customer(station.contract) if station.contract else labels.short_scope(station.scope)
    if station.contract and not station.scope.ppe:
        name = f"{labels.short_scope(station.scope)}: {name}"
    return f"(!) {name}" if station.dependent else name


def _return(station: StationState, now: int) -> tuple[str, Tone]:
    if station.is_dark and station.by_plan:
        return _("plan {time}", time=formats.near(station.expected or station.end, now)), Tone.WARN
    if station.is_dark and station.expected is None:
        return _("off, no time yet"), Tone.BAD
    if station.is_dark:
        time = formats.near(station.expected, now)
        is_late = (station.expected or now) < now
        return _("was due {time}", time=time) if is_late else _("expected {time}", time=time), Tone.BAD
    time = formats.near(station.end, now)
    if station.generator:
        return _("generator {time}", time=time), Tone.WARN
    if station.by_plan or station.end is None:
        return _("plan {time}", time=time) if station.end else formats.UNKNOWN, Tone.INFO
    return _("back {time}", time=time), Tone.GOOD


def stations(states: Iterable[StationState], limits: Mapping[int, NextLimit], now: int) -> Listing:
    """`limits` are by point. One that the expected return does not keep has a mark."""

    def limit(station: StationState) -> str:
        at = station.first_limit(limits)
        if at is None:
            return ""
        if at < now:
            return _("exceeded")
        return f"(!) {formats.near(at, now)}" if at < (station.expected or at) else formats.near(at, now)

    columns: list[Column[StationState]] = [
        Column(_("Station"), station_name),
        Column(_("Points"), lambda station: len(station.point_ids), "integer", spare=1),
        Column(_("From"), lambda station: station.start, "time", now=now),
        Column(_("Return"), lambda station: _return(station, now)[0], is_status=True),
        Column(_("Tel."), lambda station: station.calls or "", "integer"),
        Column(_("Limit"), limit),
    ]
    return Listing.of(_("Stations"), columns, states, tone=lambda station: _return(station, now)[1])


def items(listed: Iterable[ShiftItem], now: int) -> Listing:
    columns: list[Column[ShiftItem]] = [
        Column(_("What"), lambda item: _(_CONCERNS[item.concern][0]), is_status=True),
        Column(_("Place"), lambda item: item.place or formats.UNKNOWN),
        Column(_("Number"), lambda item: item.number, spare=2),
        Column(_("Points"), lambda item: item.points or "", "integer", spare=3),
        Column(_("From"), lambda item: item.since or "", "time", now=now),
        Column(_("Return"), lambda item: item.until or "", "time", now=now),
        Column(_("Limit"), lambda item: item.limit or "", "time", now=now),
        Column(_("Remarks"), lambda item: item.remark, is_wide=True),
    ]
    return Listing.of(_("Shift hand-over"), columns, listed, tone=lambda item: _CONCERNS[item.concern][1])


def handovers(past: Iterable[ShiftHandover]) -> Listing:
    columns: list[Column[ShiftHandover]] = [
        Column(_("When"), lambda handover: formats.to_minute(handover.at), "time"),
        Column(_("Handed over by"), lambda handover: handover.leaving),
        Column(_("Taken over by"), lambda handover: handover.arriving if handover.accepted_at else _("not accepted")),
        Column(
            _("Accepted"), lambda handover: handover.accepted_at and formats.to_minute(handover.accepted_at), "time"
        ),
        Column(_("Remarks"), lambda handover: handover.remarks),
    ]
    return Listing.of(_("Earlier shifts"), columns, past, key=lambda handover: handover.id)
