"""The rows behind a figure of the summary."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import Connection

from models import law_files
from models.errors import Progress, no_progress
from models.rules.calendar import day_of
from models.rules.records import Contract, Point, Scope
from models.store import facts as stored_facts
from models.store import points
from models.summary import Drill, Selection, Summary, parts
from presentation import labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services import listings
from services.register import legal_figures
from services.register.register import Register
from services.settlement import scan
from services.yearly.counting import points_in


def _interruption_rows(
    connection: Connection, selection: Selection, drill: Drill, now: int, progress: Progress
) -> Iterable[Row]:
    scope = (
        Scope(ppe=drill.ppe)
        if drill.ppe
        else selection.scope._replace(station=drill.station or selection.scope.station)
    )
    for group in scan.groups(
        connection,
        selection.year,
        legal_figures.law_in_use(connection),
        now,
        point_ids=points_in(connection, scope),
        progress=progress,
    ):
        for each in group.interruptions:
            name, month = law_files.shipped().law.terms_at(each.start).classify(each.length), day_of(each.start).month
            if (
                name in drill.classes
                and month in selection.months
                and drill.month in (None, month)
                and drill.kind in (None, each.kind)
                and drill.cause in (None, each.cause)
            ):
                cells = (
                    each.start,
                    each.end,
                    each.length,
                    labels.kind(each.planned),
                    labels.name(labels.CLASSES, name),
                    each.cause,
                )
                yield from (Row(cells, point_id) for point_id in group.point_ids)


def behind(register: Register, found: Summary, drill: Drill, progress: Progress = no_progress) -> Listing:
    """The rows that a figure was made from."""
    selection = found.selection._replace(year=found.selection.year - drill.previous)
    if drill.rows == "bonifications":
        wanted = [
            each
            for each in found.bonifications
            if drill.month in (None, each.day.month)
            and drill.basis in (None, each.basis)
            and drill.seller in (None, each.contract.seller)
            and (drill.part or "all") in parts(each)
            and (drill.ppe is None or (drill.ppe == each.point.ppe and each.excess))
        ]
        return listings.bonifications(wanted, register.when().today)
    with register.read() as connection:
        network = {each.id: each for each in stored_facts.load(connection, Point, *points.within(selection.scope))}
        if drill.rows == "customers":
            running = stored_facts.load(connection, Contract, *points.running_on(date(selection.year, 12, 31)))
            rows = [
                Row((network[each.point_id].ppe, each.customer, each.first_day, each.last_day))
                for each in running
                if each.point_id in network
            ]
            columns = [
                Column(_("PPE"), "ppe"),
                Column(_("Customer")),
                Column(_("Contract from"), "day"),
                Column(_("Contract to"), "day"),
            ]
            return Listing(_("Number of customers"), columns, rows)
        rows = [
            Row((network[row.key].ppe, network[row.key].station, *row.cells))
            for row in _interruption_rows(connection, selection, drill, register.clock(), progress)
            if drill.station in (None, network[row.key].station)
        ]
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Station")),
        Column(_("Start"), "time"),
        Column(_("End"), "time"),
        Column(_("Duration"), "duration"),
        Column(_("Kind")),
        Column(_("Class")),
        Column(_("Cause")),
    ]
    return Listing(_("Interruptions"), columns, rows)
