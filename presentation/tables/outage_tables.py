"""The log of outages, and the dispatcher's warnings."""

from collections.abc import Iterable
from datetime import date

from models.paging import Paged
from models.results.outages import NoticeDue, OutageEntry, OutageState, PointOver, RunningOutage
from models.rules.calendar import HOUR
from models.rules.limits import NextLimit
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import N_, _

COUNTDOWN_COLUMN = 3
"""Of `running`."""
_SOON = 4 * HOUR
_STATES = {
    OutageState.CANCELLED: (N_("cancelled"), Tone.MUTED),
    OutageState.EXCLUDED: (N_("not counted"), Tone.MUTED),
    OutageState.ONGOING: (N_("ongoing"), Tone.BAD),
    OutageState.NOTICE_UNKNOWN: (N_("notice unknown"), Tone.WARN),
    OutageState.SCHEDULED: (N_("scheduled"), Tone.PLAIN),
    OutageState.ENDED: (N_("ended"), Tone.PLAIN),
}


def outages(page: Paged[OutageEntry]) -> Listing:
    columns = [
        Column(_("Number"), order="number"),
        Column(_("Start"), "time", order="start"),
        Column(_("Area"), order="area"),
        Column(_("Duration"), "duration", order="length"),
        Column(_("State"), order="state"),
        Column(_("Kind"), order="planned"),
        Column(_("Points"), "integer", order="points"),
        Column(_("Cause"), order="cause"),
    ]
    rows = []
    for each in page.items:
        state, tone = _STATES[each.state]
        cells = (
            each.number,
            each.start,
            each.area,
            each.length,
            _(state),
            labels.kind(each.planned),
            each.points,
            each.cause,
        )
        rows.append(Row(cells, each.id, tone))
    return Listing(_("Outages"), columns, rows, page.total)


def countdown(limit: NextLimit | None, now: int) -> str:
    return formats.countdown(limit.at, now) if limit else formats.UNKNOWN


def _limit_tone(limit: NextLimit | None, now: int) -> Tone:
    if limit is None or limit.at > now + _SOON:
        return Tone.PLAIN
    return Tone.BAD if limit.at <= now else Tone.WARN


def running(found: Iterable[RunningOutage], now: int) -> Listing:
    columns = [
        Column(_("Number")),
        Column(_("Area")),
        Column(_("Points"), "integer"),
        Column(_("First limit")),
        Column(_("Limit")),
        Column(_("Cost of the next hour"), "money"),
        Column(_("An hour, once all are over"), "money"),
    ]
    rows = []
    for each in found:
        limit = each.forecast.first_limit
        areas = (labels.scope(stage.scope) for stage in each.outage.stages if stage.end is None or stage.end > now)
        cells = (
            each.outage.number,
            ", ".join(dict.fromkeys(areas)),
            each.forecast.still_off,
            countdown(limit, now),
            labels.basis(limit.basis) if limit else _("not counted"),
            labels.cost(each.forecast.hour_now),
            labels.cost(each.forecast.hour_all),
        )
        rows.append(Row(cells, each, _limit_tone(limit, now)))
    return Listing(_("Outages under way"), columns, rows)


def _notice_form(due: NoticeDue) -> str:
    if due.needs_public and due.needs_individual:
        return _("public and individual")
    return _("public") if due.needs_public else _("individual")


def _time_left(last_day: date, today: date) -> str:
    if last_day < today:
        return _("too late")
    return _("today") if last_day == today else _("days left: {count}", count=(last_day - today).days)


def notices(found: Iterable[NoticeDue], today: date) -> Listing:
    columns = [
        Column(_("Number")),
        Column(_("Notify by"), "day"),
        Column(_("State")),
        Column(_("Notice")),
        Column(_("Area")),
        Column(_("Start"), "time"),
    ]
    rows = []
    for each in found:
        cells = (
            each.outage.number,
            each.last_day,
            _time_left(each.last_day, today),
            _notice_form(each),
            labels.scope(each.stage.scope),
            each.stage.start,
        )
        rows.append(Row(cells, each.outage.id, Tone.BAD if each.last_day <= today else Tone.WARN))
    return Listing(_("Notices to give"), columns, rows)


def points_over(found: Iterable[PointOver]) -> Listing:
    columns = [Column(_("PPE"), "ppe"), Column(_("Customer")), Column(_("Limit")), Column(_("Excess"), "duration")]
    rows = [
        Row((point.ppe, contract.customer, labels.basis(excess.basis), excess.length), contract.customer_id)
        for point, contract, excess in found
    ]
    return Listing(_("Points over a limit"), columns, rows)
