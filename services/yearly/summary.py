"""The yearly summary, and the points near a yearly limit."""

import heapq
import json
from collections import Counter, defaultdict
from datetime import date
from typing import Any

from sqlalchemy import Connection, select

from models.errors import Progress, no_progress
from models.rules.indices import Indices, Tally, indices
from models.rules.records import Contract, CustomerCount, Point, Scope
from models.store import candidates, points
from models.store import facts as stored_facts
from models.store import tables as t
from models.summary import Selection, Summary
from presentation import labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services import listings
from services.register import settings
from services.register.register import Register, When
from services.settlement import settling
from services.yearly.counting import Survey, points_in, survey_year

WORST = 20


def _indices(connection: Connection, selection: Selection, survey: Survey) -> tuple[Indices, str]:
    counted = (
        None
        if any(selection.scope)
        else next(iter(stored_facts.having(connection, CustomerCount, "year", [selection.year])), None)
    )
    customers = (
        counted.customers
        if counted
        else points.under_contract(connection, date(selection.year, 12, 31), selection.scope)
    )
    return indices(
        survey.tallies(lambda kind, name, *_rest: (kind, name), False), customers
    ), counted.note if counted else ""


def _worst(
    connection: Connection, survey: Survey, day: date
) -> tuple[list[tuple[str, Tally]], list[tuple[str, str, Tally]]]:
    station_of = points.stations(connection) if survey.by_point else {}
    sums: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for length, number, ids in survey.by_point:
        lying_on = [station_of[each] for each in ids]
        for station, size in Counter(lying_on).items() if len(set(lying_on)) > 1 else [(lying_on[0], len(ids))]:
            cell = sums[station]
            cell[0] += number * size
            cell[1] += length * size
    stations = heapq.nsmallest(
        WORST, ((name, Tally(*cell)) for name, cell in sums.items()), key=lambda each: (-each[1].length, each[0])
    )
    groups = heapq.nsmallest(WORST, survey.by_point, key=lambda each: (-each[0], min(each[2])))
    worst = sorted(
        ((point_id, Tally(number, length)) for length, number, ids in groups for point_id in ids),
        key=lambda each: (-each[1].length, each[0]),
    )[:WORST]
    names = listings.names(connection, [point_id for point_id, _tally in worst], day)
    return stations, [(names[point_id][0].ppe, names[point_id][1].customer, tally) for point_id, tally in worst]


def last_closing(connection: Connection, year: int, *columns: Any) -> Any:
    return connection.execute(
        select(*columns).where(t.Closing.year == year).order_by(t.Closing.id.desc()).limit(1)
    ).first()


def within(connection: Connection, selection: Selection, when: When, progress: Progress) -> tuple[Summary, Survey]:
    law, year = settings.law(connection), selection.year
    survey, earlier = (
        survey_year(connection, selection, when, law.settings, progress),
        selection._replace(year=year - 1),
    )
    before = survey_year(connection, earlier, when, None, progress)
    with_facts, chosen = (
        candidates.with_facts(connection, date(year, 1, 1), date(year, 12, 31)),
        points_in(connection, selection.scope),
    )
    owed = survey.owed | (with_facts if chosen is None else with_facts.intersection(chosen))
    figures, note = _indices(connection, selection, survey)
    closed = last_closing(connection, year, t.Closing.figures) if selection.whole else None
    summary = Summary(
        selection,
        figures,
        _indices(connection, earlier, before)[0] if before.cells else None,
        survey.tallies(lambda kind, name, *_rest: (kind, name), False),
        survey.tallies(lambda _kind, _name, _month, cause: cause),
        survey.tallies(lambda kind, _name, month, _cause: (month, kind)),
        *_worst(connection, survey, date(year, 12, 31)),
        [
            each
            for each in settling.of_points(connection, owed, law, when, year, progress)
            if each.day.month in selection.months
        ],
        note,
        json.loads(closed.figures) if closed else None,
    )
    survey.by_point.clear()
    return summary, survey


def _remembered(
    register: Register, selection: Selection, as_of: date | None, progress: Progress
) -> tuple[Summary, Survey]:
    def work() -> tuple[Summary, Survey]:
        with register.read() as connection:
            return within(connection, selection, register.when(as_of), progress)

    return register.remember(("summary", selection, as_of), work, 5)


def summary(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Summary:
    return _remembered(register, selection, as_of, progress)[0]


def near_limits(register: Register, progress: Progress = no_progress) -> Listing:
    """This year's points above 80 % of a yearly limit, those not yet over first."""
    today = register.when().today

    def work() -> list[tuple[Point, Contract, bool, int, int]]:
        near = _remembered(register, Selection(today.year), None, progress)[1].near
        with register.read() as connection:
            names = listings.names(connection, {point_id for ids, *_rest in near for point_id in ids}, today)
        found = [
            (*names[point_id], planned, used, allowed)
            for ids, planned, used, allowed in near
            for point_id in ids
            if point_id in names
        ]
        return sorted(found, key=lambda each: (each[3] > each[4], abs(each[4] - each[3]), each[0].ppe))

    rows = [
        Row(
            (
                contract.customer,
                labels.kind(planned),
                used * 100 // allowed if allowed else None,
                allowed - used if used <= allowed else _("over"),
                point.station,
                point.ppe,
            ),
            contract.id,
            "bad" if used > allowed else "warn",
        )
        for point, contract, planned, used, allowed in register.remember("near", work, 5)
    ]
    columns = [
        Column(_("Customer")),
        Column(_("Kind")),
        Column(_("Used [%]"), "integer"),
        Column(_("Left"), "duration"),
        Column(_("Station")),
        Column(_("PPE"), "ppe"),
    ]
    return Listing(_("Points above 80 % of a yearly limit"), columns, rows)


def choices(register: Register) -> tuple[list[int], list[Scope]]:
    """The years, and the lines and stations, that a summary can be asked for."""
    with register.read() as connection:
        years = settling.years(connection, register.when().today)
        return list(range(years.stop - 1, min(years.start, years.stop - 2) - 1, -1)), [
            scope for scope, _count in points.areas(connection) if not scope.circuit
        ]


def customer_count(register: Register, year: int) -> dict[str, Any] | None:
    with register.read() as connection:
        return next(map(stored_facts.values_of, stored_facts.having(connection, CustomerCount, "year", [year])), None)
