"""The yearly summary, the rows behind its figures, and closing a year."""

import heapq
import json
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, insert, select

from models import labels
from models.errors import Progress, Refusal, no_progress
from models.listing import Column, Listing, Row
from models.rules import records as r
from models.rules.calendar import day_of, day_start
from models.rules.indices import Indices, Tally, indices
from models.rules.interruptions import classify, nearest_contract
from models.rules.limits import SHORTEST_YEARLY, limit, yearly_use
from models.store import candidates, points, records, twins
from models.store import tables as t
from models.store.sql import next_id
from models.summary import ALL_MONTHS, LASTING, Drill, Selection, Summary, parts
from resources.i18n import _, in_polish
from services import files, listings, scan, settings, settlement
from services.register import Register, When

WORST = 20
NEAR_PERCENT = 80


@dataclass
class Survey:
    """What one pass over a year gives."""

    cells: dict[tuple[bool, str, int, str], list[int]] = field(default_factory=lambda: defaultdict(lambda: [0, 0]))
    """Count and length by planned, class, month and cause."""
    by_point: list[tuple[int, int, Collection[int]]] = field(default_factory=list)
    """Length and count of lasting interruptions, for groups of points."""
    owed: set[int] = field(default_factory=set)
    near: list[tuple[Collection[int], bool, int, int]] = field(default_factory=list)
    """Points near or over a yearly limit: planned or not, used, allowed."""

    def tallies(self, key: Any, lasting_only: bool = True) -> dict[Any, Tally]:
        sums: dict[Any, Tally] = defaultdict(Tally)
        for (planned, name, month, cause), (number, length) in self.cells.items():
            if name in LASTING or not lasting_only:
                found = key("planned" if planned else "unplanned", name, month, cause)
                sums[found] = sums[found].plus(Tally(number, length))
        return dict(sums)


def _chosen(connection: Connection, scope: r.Scope) -> list[int] | None:
    if not any(scope):
        return None
    if not (found := points.in_scope(connection, scope)):
        raise Refusal(f"{labels.scope(scope)}: {_('No delivery point in the register lies on it.')}")
    return found


def _survey(
    connection: Connection, selection: Selection, when: When, rules: r.Settings | None, progress: Progress
) -> Survey:
    """Without `rules` it only counts."""
    found, months = Survey(), frozenset(selection.months)
    cells, month_starts = found.cells, [day_start(date(selection.year, month, 1)) for month in ALL_MONTHS]
    for group in scan.groups(connection, selection.year, when.now, _chosen(connection, selection.scope), progress):
        size, number, lasting = len(group.point_ids), 0, 0
        for start, end, planned, _marks, _outage, cause in group.interruptions:
            if (month := bisect_right(month_starts, start)) in months:
                name = classify(end - start)
                cell = cells[planned, name, month, cause]
                cell[0] += size
                cell[1] += size * (end - start)
                if name in LASTING:
                    number, lasting = number + 1, lasting + end - start
        if rules is None:
            continue
        if number:
            found.by_point.append((lasting, number, group.point_ids))
        if group.may_be_owed(rules):
            found.owed.update(group.point_ids)
        if lasting * 100 > SHORTEST_YEARLY * NEAR_PERCENT or group.contracts is not twins.ORDINARY:
            contract = nearest_contract(group.contracts, min(when.today, date(selection.year, 12, 31)))
            for planned, used in yearly_use(group.history, selection.year, rules).items():
                allowed = limit(contract, "yearly_planned" if planned else "yearly_unplanned")
                if used * 100 > allowed * NEAR_PERCENT:
                    found.near.append((group.point_ids, planned, used, allowed))
    return found


def _indices(connection: Connection, selection: Selection, survey: Survey) -> tuple[Indices, str]:
    counted = (
        None
        if any(selection.scope)
        else next(iter(records.having(connection, r.CustomerCount, "year", [selection.year])), None)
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
        for station, size in (
            Counter(map(station_of.__getitem__, ids)).items() if len(ids) > 1 else [(station_of[min(ids)], 1)]
        ):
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


def _closing(connection: Connection, year: int, *columns: Any) -> Any:
    return connection.execute(
        select(*columns).where(t.Closing.year == year).order_by(t.Closing.id.desc()).limit(1)
    ).first()


def _within(connection: Connection, selection: Selection, when: When, progress: Progress) -> tuple[Summary, Survey]:
    law, year = settings.law(connection), selection.year
    survey, earlier = _survey(connection, selection, when, law.settings, progress), selection._replace(year=year - 1)
    before = _survey(connection, earlier, when, None, progress)
    with_facts, chosen = (
        candidates.with_facts(connection, date(year, 1, 1), date(year, 12, 31)),
        _chosen(connection, selection.scope),
    )
    owed = survey.owed | (with_facts if chosen is None else with_facts.intersection(chosen))
    figures, note = _indices(connection, selection, survey)
    closed = _closing(connection, year, t.Closing.figures) if selection.whole else None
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
            for each in settlement.of_points(connection, owed, law, when, year, progress)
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
            return _within(connection, selection, register.when(as_of), progress)

    return register.remember(("summary", selection, as_of), work, 5)


def summary(
    register: Register, selection: Selection, as_of: date | None = None, progress: Progress = no_progress
) -> Summary:
    return _remembered(register, selection, as_of, progress)[0]


def near_limits(register: Register, progress: Progress = no_progress) -> Listing:
    """This year's points above 80 % of a yearly limit, those not yet over first."""
    today = register.when().today

    def work() -> list[tuple[r.Point, r.Contract, bool, int, int]]:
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


def _interruption_rows(
    connection: Connection, selection: Selection, drill: Drill, now: int, progress: Progress
) -> Iterable[Row]:
    scope = (
        r.Scope(ppe=drill.ppe)
        if drill.ppe
        else selection.scope._replace(station=drill.station or selection.scope.station)
    )
    for group in scan.groups(connection, selection.year, now, _chosen(connection, scope), progress):
        for each in group.interruptions:
            name, month = classify(each.length), day_of(each.start).month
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
        network = {each.id: each for each in records.load(connection, r.Point, *points.within(selection.scope))}
        if drill.rows == "customers":
            running = records.load(connection, r.Contract, *points.running_on(date(selection.year, 12, 31)))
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


def rendered(register: Register, found: Summary, suffix: str, publication: bool = False) -> bytes:
    """HTML is always the table for the website; with `publication`, so is the PDF."""
    from reports import spreadsheets, yearly
    from services.issuing import stationery

    with register.read() as connection:
        paper = stationery(connection, needs_operator=False)
    if suffix == ".html":
        return yearly.publication_html(paper, found)
    if suffix == ".pdf":
        return (yearly.publication_pdf if publication else yearly.report_pdf)(paper, found)
    with in_polish():
        notes = [
            paper.operator.name,
            found.period,
            found.notice,
            found.customers_note,
            _("Blocked bonifications have no amount yet and are in no total."),
        ]
        about, sections = (
            Listing(_("About this report"), [Column(_("About this report"))], [Row((each,)) for each in notes if each]),
            found.tables(),
        )
        tables = [about, *sections.values()] if found.notice else [*sections.values(), about]
        if suffix == ".csv":
            return spreadsheets.csv_bytes(tables)
        months = tables.index(sections["months"])
        return spreadsheets.xlsx_bytes(
            tables,
            [spreadsheets.Chart(months, _("Minutes"), (2, 4)), spreadsheets.Chart(months, _("Bonifications"), (5,))],
        )


def export(register: Register, found: Summary, path: Path, publication: bool = False) -> Path:
    return files.write(
        path, rendered(register, found, files.format_of(path, ".pdf", ".xlsx", ".csv", ".html"), publication)
    )


def close_year(register: Register, year: int, reason: str = "", progress: Progress = no_progress) -> None:
    """Keep the figures and the table as published. Closing again needs a reason, and the earlier closing stays."""
    from reports import yearly
    from services.issuing import stationery

    with register.write("manager", reason) as change:
        connection, when = change.connection, register.when()
        if year >= when.today.year:
            raise Refusal(_("A year can be closed only after it has ended."))
        change.touches([year])
        found = _within(connection, Selection(year), when, progress)[0]
        if not found.indices.customers:
            raise Refusal(found.notice)
        closing_id, pdf = next_id(connection, t.table(t.Closing)), yearly.publication_pdf(stationery(connection), found)
        connection.execute(
            insert(t.table(t.Closing)).values(
                id=closing_id, year=year, who=change.who, at=change.at, figures=json.dumps(found.figures()), pdf=pdf
            )
        )
        change.log("closed", "closing", closing_id, None, {"year": year})


def closing(register: Register, year: int) -> tuple[str, int, bytes] | None:
    """Who last closed the year, when, and the table as it was published."""
    with register.read() as connection:
        found = _closing(connection, year, t.Closing.who, t.Closing.at, t.Closing.pdf)
    return (found.who, found.at, found.pdf) if found else None


def choices(register: Register) -> tuple[list[int], list[r.Scope]]:
    """The years, and the lines and stations, that a summary can be asked for."""
    with register.read() as connection:
        years = settlement.years(connection, register.when().today)
        return list(range(years.stop - 1, min(years.start, years.stop - 2) - 1, -1)), [
            scope for scope, _count in points.areas(connection) if not scope.circuit
        ]


def customer_count(register: Register, year: int) -> dict[str, Any] | None:
    with register.read() as connection:
        return next(map(records.values_of, records.having(connection, r.CustomerCount, "year", [year])), None)
