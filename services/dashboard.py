"""The dispatcher's early warnings."""

from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import select

from models import law_files
from models.errors import Progress, no_progress
from models.rules.notices import is_unannounced, last_notice_day, notice_day
from models.rules.records import LOW_VOLTAGE, Outage, Stage
from models.store import outages
from models.store import tables as t
from presentation import labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services.register.register import Register
from services.settlement import forecast

NOTICE_WARNING = timedelta(days=7)


class Running(NamedTuple):
    outage: Outage
    forecast: forecast.Forecast


def running(register: Register, progress: Progress = no_progress) -> list[Running]:
    """Outages under way, the nearest limit first."""
    now = register.clock()
    with register.read() as connection:
        found = outages.unfinished(connection, now)
    under_way = [each for each in found if any(stage.under_way(now) for stage in each.stages)]
    listed = [Running(each, forecast.of_outage(register, each.id, progress)) for each in under_way]
    return sorted(listed, key=lambda each: (each.forecast.first_limit is None, each.forecast.first_limit))


def notices(register: Register) -> Listing:
    """Planned outages with points that have had no notice in time, from a week before its last day."""
    now, today = register.when()
    rows = []
    with register.read() as connection:
        for outage in outages.unfinished(connection, now):
            lacking: list[tuple[date, Stage, bool]] = []
            for stage in outage.stages:
                if (
                    stage.planned
                    and stage.start > now
                    and not stage.exclusion
                    and last_notice_day(stage.start, law_files.shipped().law) <= today + NOTICE_WARNING
                ):
                    query = (
                        select(t.Contract.voltage)
                        .distinct()
                        .join(t.StagePoint, t.StagePoint.point_id == t.Contract.point_id)
                    )
                    for low in {
                        each == LOW_VOLTAGE
                        for each in connection.scalars(query.where(t.StagePoint.stage_id == stage.id))
                    }:
                        if notice_day(stage, low) is None or is_unannounced(stage, low, law_files.shipped().law):
                            lacking.append((last_notice_day(stage.start, law_files.shipped().law), stage, low))
            if lacking:
                last, stage, _low = min(lacking, key=lambda each: each[0])
                form = (
                    _("public")
                    if all(each[2] for each in lacking)
                    else _("individual")
                    if not any(each[2] for each in lacking)
                    else _("public and individual")
                )
                state = (
                    _("too late")
                    if last < today
                    else _("today")
                    if last == today
                    else _("days left: {count}", count=(last - today).days)
                )
                rows.append(
                    Row(
                        (outage.number, last, state, form, labels.scope(stage.scope), stage.start),
                        outage.id,
                        "bad" if last <= today else "warn",
                    )
                )
    columns = [
        Column(_("Number")),
        Column(_("Notify by"), "day"),
        Column(_("State")),
        Column(_("Notice")),
        Column(_("Area")),
        Column(_("Start"), "time"),
    ]
    return Listing(_("Notices to give"), columns, sorted(rows, key=lambda row: row.cells[1]))
