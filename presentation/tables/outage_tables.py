"""The log of outages, the dispatcher's warnings, and the interruptions that follow from them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from models.inputs.choice_labels import WORK_STATES
from models.results.outages import (
    Forecast,
    NoticeDue,
    NoticeTask,
    OpenOutage,
    OutageEntry,
    OutageState,
    PointOver,
    Reaching,
    RunningOutage,
    count_off,
)
from models.results.points import PointInterruption, PointYear, YearInterruption
from models.rules import plans
from models.rules.calendar import FOREVER, HOUR
from models.rules.codes import DurationClass
from models.rules.interruptions import NOTICE_UNRECORDED, UNANNOUNCED, Interruption
from models.rules.limits import NextLimit
from models.rules.records import Stage
from models.searching import Paged
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Worded
from resources.i18n import _, n_

COUNTDOWN_COLUMN = 8
"""Of `running`."""


_TONES = {
    OutageState.CANCELLED: Tone.MUTED,
    OutageState.EXCLUDED: Tone.MUTED,
    OutageState.UNCONFIRMED: Tone.WARN,
    OutageState.OVERRUNNING: Tone.BAD,
    OutageState.ONGOING: Tone.BAD,
    OutageState.SCHEDULED: Tone.INFO,
    OutageState.OVERRAN: Tone.WARN,
    OutageState.NOTICE_UNKNOWN: Tone.WARN,
}


_SOON = 4 * HOUR


def tone_of(state: OutageState) -> Tone:
    return _TONES.get(state, Tone.PLAIN)


def _off_of(off: int, points: int, *, counts: int) -> int:
    """“63 of 126”, which sorts and is exported as `counts`."""
    if off == points:
        return counts
    return Worded(counts, _("{shown} of {total}", shown=formats.number(off), total=formats.number(points)))


def outages(page: Paged[OutageEntry]) -> Listing:
    columns: list[Column[OutageEntry]] = [
        Column(_("Number"), lambda outage: outage.number, order="number"),
        Column(_("Start"), lambda outage: outage.start, "time", order="start"),
        Column(_("Area"), lambda outage: outage.customer or outage.area, order="area"),
        Column(_("Duration"), lambda outage: outage.length, "duration", order="length", spare=1),
        Column(_("State"), lambda outage: _(labels.OUTAGE_STATES[outage.state]), order="state", is_status=True),
        Column(_("Kind"), lambda outage: labels.kind(outage.planned), order="planned", spare=2),
        Column(
            _("Points"),
            lambda outage: _off_of(outage.off or outage.points, outage.points, counts=outage.points),
            "integer",
            order="points",
        ),
        Column(_("Cause"), lambda outage: outage.cause, order="cause", spare=3),
        Column(_("PPE"), lambda outage: outage.area if outage.customer else "", "ppe", order="ppe", spare=4),
    ]
    return Listing.of(
        _("Outages"),
        columns,
        page.items,
        key=lambda outage: outage.id,
        tone=lambda outage: tone_of(outage.state),
        total=page.total,
    )


def countdown(limit: NextLimit | None, now: int) -> str:
    return formats.countdown(limit.at, now) if limit else formats.UNKNOWN


def open_areas(running: OpenOutage) -> str:
    return ", ".join(dict.fromkeys(labels.scope(stage.scope) for stage in running.stages))


def notice_costs(forecast: Forecast) -> list[tuple[str, Tone]]:
    """What a missed notice costs, beside the limits."""
    lines = []
    if count := forecast.unannounced.customers:
        text = n_(
            "{count} customer had no notice in time: it counts as unplanned, and the missed notice costs {cost}.",
            "{count} customers had no notice in time: it counts as unplanned, and the missed notice costs {cost}.",
            count,
            cost=labels.cost(forecast.unannounced.cost),
        )
        lines.append((text, Tone.BAD))
    if count := forecast.unrecorded.customers:
        text = n_(
            "{count} customer has no notice on record. Without one in time, the missed notice costs {cost}.",
            "{count} customers have no notice on record. Without one in time, the missed notice costs {cost}.",
            count,
            cost=labels.cost(forecast.unrecorded.cost),
        )
        lines.append((text, Tone.WARN))
    return lines


def causes(stages: Iterable[Stage]) -> str:
    return "; ".join(dict.fromkeys(stage.cause for stage in stages if stage.cause))


def _is_late(running: OpenOutage, now: int) -> bool:
    return running.expected_return is not None and running.expected_return < now


def open_state(running: OpenOutage, now: int) -> str:
    """What needs attention, and then the state of work and the crew."""
    parts = (
        _(labels.OUTAGE_STATES[OutageState.UNCONFIRMED]) if running.is_unconfirmed else "",
        _(labels.OUTAGE_STATES[OutageState.OVERRUNNING]) if running.is_overrun else "",
        _("expected return has passed")
        if _is_late(running, now) and not (running.is_overrun or running.is_unconfirmed)
        else "",
        labels.name(WORK_STATES, running.work.state),
        running.work.crew,
        n_("(!) {count} customer depends on supply", "(!) {count} customers depend on supply", running.dependent)
        if running.dependent
        else "",
    )
    return ", ".join(filter(None, parts))


def _short_areas(running: OpenOutage) -> str:
    """With a mark if any of its customers depend on supply."""
    names = dict.fromkeys(labels.short_scope(stage.scope) for stage in running.stages)
    is_single = running.contract and any(stage.scope.ppe for stage in running.stages)
    where = labels.single_customer(running.contract) if running.contract and is_single else ", ".join(names)
    return f"(!) {where}" if running.dependent else where


def _returns_past_limit(running: OpenOutage, limits: Mapping[int, NextLimit]) -> bool:
    return any(
        point_id in limits and limits[point_id].at < expected
        for stage, point_ids in zip(running.stages, running.members, strict=True)
        if (expected := plans.expected_return(stage))
        for point_id in point_ids
    )


class _Urgency(NamedTuple):
    rank: int
    text: str
    tone: Tone


def _urgency(running: OpenOutage, forecast: Forecast, has_hazard: bool, now: int) -> _Urgency:
    """The gravest thing about it."""
    limit = min((limit.at for limit in forecast.limits.values()), default=FOREVER)
    concerns = (
        (has_hazard, _Urgency(0, _("HAZARD"), Tone.BAD)),
        (running.dependent, _Urgency(1, _("dependent customer"), Tone.BAD)),
        (limit <= now, _Urgency(2, _("over a limit"), Tone.BAD)),
        (limit <= now + _SOON, _Urgency(2, _("near a limit"), Tone.WARN)),
        (_returns_past_limit(running, forecast.limits), _Urgency(3, _("back after a limit"), Tone.WARN)),
        (running.is_overrun, _Urgency(4, _("past its plan"), Tone.BAD)),
        (running.is_unconfirmed, _Urgency(4, _("to be confirmed"), Tone.WARN)),
        (_is_late(running, now), _Urgency(4, _("return is late"), Tone.WARN)),
    )
    return next((urgency for holds, urgency in concerns if holds), _Urgency(4, _("ongoing"), Tone.INFO))


def running(
    under_way: Sequence[OpenOutage], forecasts: Mapping[int, Forecast], now: int, hazards: Collection[int | None] = ()
) -> Listing:
    """The most urgent first, and of those alike the largest. The forecasts take longer, so some may be missing.

    `hazards` are the ids of the outages that have one.
    """

    def foreseen(value: Callable[[Forecast], object]) -> Callable[[OpenOutage], object]:
        return lambda item: value(forecasts[item.outage.id]) if item.outage.id in forecasts else None

    def key(item: OpenOutage) -> RunningOutage:
        return RunningOutage(item.outage, forecasts.get(item.outage.id) or Forecast())

    def limit(item: OpenOutage) -> NextLimit | None:
        return key(item).forecast.first_limit

    urgencies = {
        item.outage.id: _urgency(item, key(item).forecast, item.outage.id in hazards, now) for item in under_way
    }
    columns: list[Column[OpenOutage]] = [
        Column(_("Urgency"), lambda item: urgencies[item.outage.id].text, is_status=True),
        Column(_("Number"), lambda item: item.outage.number, spare=3),
        Column(_("Area"), _short_areas),
        Column(_("Start"), lambda item: item.start, "time", now=now, spare=5),
        Column(_("Cause"), lambda item: causes(item.stages), spare=6),
        Column(
            _("Off"),
            lambda item: _off_of(len(item.recorded_off), item.points, counts=len(item.recorded_off)),
            "integer",
        ),
        Column(_("Back"), lambda item: item.expected_return, "time", now=now, spare=1),
        Column(_("State"), lambda item: open_state(item, now), spare=2),
        Column(_("First limit"), lambda item: countdown(limit(item), now)),
        Column(_("Next hour"), foreseen(lambda forecast: labels.cost(forecast.hour_now)), "money", spare=4),
        Column(_("Limit"), lambda item: labels.basis(first.basis) if (first := limit(item)) else "", spare=7),
        Column(_("Most an hour can cost"), foreseen(lambda forecast: labels.cost(forecast.hour_all)), "money"),
    ]
    off, by_plan = count_off(under_way)
    footer = n_("{count} point without supply", "{count} points without supply in all", off) if under_way else ""
    return Listing.of(
        _("Outages under way"),
        columns,
        sorted(under_way, key=lambda item: (urgencies[item.outage.id].rank, -len(item.point_ids), item.start)),
        key=key,
        tone=lambda item: urgencies[item.outage.id].tone,
        footer="; ".join(filter(None, (footer, labels.off_by_plan(by_plan)))),
    )


def next_limits(forecasts: Mapping[int, Forecast], now: int) -> Listing:
    """Who reaches a limit next in each outage, the soonest first."""
    upcoming = [(outage_id, forecast.upcoming) for outage_id, forecast in forecasts.items() if forecast.upcoming]
    columns: list[Column[tuple[int, Reaching]]] = [
        Column(_("When"), lambda pair: pair[1].limit.at, "time", now=now),
        Column(_("Who"), lambda pair: labels.reaching(pair[1])),
        Column(_("Limit"), lambda pair: labels.basis(pair[1].limit.basis), spare=1),
    ]
    return Listing.of(
        _("Next limits"),
        columns,
        sorted(upcoming, key=lambda pair: pair[1].limit),
        key=lambda pair: pair[0],
        tone=lambda pair: Tone.WARN if pair[1].limit.at <= now + _SOON else Tone.PLAIN,
    )


def _notice_form(due: NoticeDue) -> str:
    if due.needs_public and due.needs_individual:
        return _("public and individual")
    return _("public") if due.needs_public else _("individual")


def _time_left(last_day: date, today: date) -> str:
    if last_day < today:
        return _("too late")
    return _("today") if last_day == today else n_("{count} day left", "{count} days left", (last_day - today).days)


def _notice_state(due: NoticeDue, today: date) -> str:
    if due.why == NoticeTask.CANCELLED:
        return _("cancelled: tell the customers")
    left = _time_left(due.last_day, today)
    return _("moved: {left}", left=left) if due.why == NoticeTask.MOVED else left


def notices(notices: Iterable[NoticeDue], today: date) -> Listing:
    columns: list[Column[NoticeDue]] = [
        Column(_("Number"), lambda due: due.outage.number),
        Column(_("Notify by"), lambda due: due.last_day, "day"),
        Column(_("State"), lambda due: _notice_state(due, today), is_status=True),
        Column(_("Notice"), _notice_form, spare=1),
        Column(_("Area"), lambda due: labels.scope(due.stage.scope)),
        Column(_("Start"), lambda due: due.stage.start, "time", spare=2),
    ]
    return Listing.of(
        _("Notices to give"),
        columns,
        notices,
        key=lambda due: due.outage.id,
        tone=lambda due: Tone.BAD if due.last_day <= today else Tone.WARN,
    )


def points_over(points: Iterable[PointOver]) -> Listing:
    columns: list[Column[PointOver]] = [
        Column(_("PPE"), lambda over: over.point.ppe, "ppe"),
        Column(_("Customer"), lambda over: over.contract.customer),
        Column(_("Limit"), lambda over: labels.basis(over.excess.basis)),
        Column(_("Excess"), lambda over: over.excess.length, "duration"),
    ]
    return Listing.of(_("Points over a limit"), columns, points, key=lambda over: over.contract.customer_id)


def _remark(cut: Interruption) -> str:
    if cut.ongoing:
        return _("ongoing")
    if cut.marks & UNANNOUNCED:
        return _("no notice in time")
    return _("notice not recorded") if cut.marks & NOTICE_UNRECORDED else ""


def _length(cut: Interruption) -> int:
    return formats.to_minute(cut.length) if cut.ongoing else cut.length


def _notes(item: YearInterruption) -> str:
    return _remark(item.interruption) or ("" if item.in_yearly_sum else _("outside the yearly sum"))


def _tone(item: YearInterruption) -> Tone:
    if item.excess:
        return Tone.BAD
    return Tone.WARN if _remark(item.interruption) else Tone.PLAIN


def interruptions_of_point(year: PointYear) -> Listing:
    """The latest first."""
    columns: list[Column[YearInterruption]] = [
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("Duration"), lambda item: _length(item.interruption), "duration"),
        Column(_("Kind"), lambda item: labels.kind(item.interruption.planned)),
        Column(_("Excess"), lambda item: item.excess or "", "duration"),
        Column(_("Class"), lambda item: labels.name(labels.CLASSES, item.duration_class), spare=2),
        Column(_("Notes"), _notes),
        Column(_("Number"), lambda item: item.outage_number, spare=1),
        Column(_("Cause"), lambda item: item.interruption.cause, spare=3),
    ]
    latest_first = reversed(year.interruptions)
    return Listing.of(
        _("Interruptions"), columns, latest_first, key=lambda item: item.interruption.outage_id, tone=_tone
    )


def interruptions_of_all_points(items: Iterable[PointInterruption]) -> Listing:
    columns: list[Column[PointInterruption]] = [
        Column(_("PPE"), lambda item: item.ppe),
        Column(_("Kind"), lambda item: labels.kind(item.interruption.planned)),
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("End"), lambda item: _("ongoing") if item.interruption.ongoing else item.interruption.end, "time"),
        Column(_("Duration"), lambda item: item.interruption.length, "duration"),
        Column(_("Class"), lambda item: labels.name(labels.CLASSES, item.duration_class)),
    ]
    return Listing.of(_("Interruptions"), columns, items, key=None)


def interruptions_behind_figure(items: Iterable[PointInterruption], footer: str) -> Listing:
    kinds = {planned: labels.kind(planned) for planned in (True, False)}
    classes = {name: labels.name(labels.CLASSES, name) for name in DurationClass}
    columns: list[Column[PointInterruption]] = [
        Column(_("PPE"), lambda item: item.ppe, "ppe"),
        Column(_("Station"), lambda item: item.station),
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("End"), lambda item: item.interruption.end, "time"),
        Column(_("Duration"), lambda item: item.interruption.length, "duration"),
        Column(_("Kind"), lambda item: kinds[item.interruption.planned]),
        Column(_("Class"), lambda item: classes[item.duration_class]),
        Column(_("Cause"), lambda item: item.interruption.cause),
    ]
    return Listing.of(_("Interruptions"), columns, items, key=None, footer=footer)
