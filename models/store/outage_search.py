"""The log of outages as a list."""

from typing import Any

from sqlalchemy import Connection, Row, case, func, or_, select

from models.paging import Paged, Query
from models.results.outages import OutageEntry, OutageState
from models.rules.calendar import MINUTE
from models.store import pages
from models.store import tables as t
from models.store.sql import matching


def _state(row: Row[*tuple[Any, ...]], now: int) -> OutageState:
    if row.cancelled:
        return OutageState.CANCELLED
    if row.excluded:
        return OutageState.EXCLUDED
    if row.start <= now and (row.end is None or row.end > now):
        return OutageState.ONGOING
    if row.unrecorded_notice:
        return OutageState.NOTICE_UNKNOWN
    return OutageState.SCHEDULED if row.start > now else OutageState.ENDED


def _entry(row: Row[*tuple[Any, ...]], now: int) -> OutageEntry:
    length = row.end - row.start if row.end else (now - row.start) // MINUTE * MINUTE
    return OutageEntry(
        id=row.id,
        number=row.number or "",
        start=row.start,
        length=length if length >= 0 else None,
        area=row.area,
        state=_state(row, now),
        planned=row.planned,
        points=row.points,
        cause=row.cause,
    )


def search(connection: Connection, query: Query, now: int) -> Paged[OutageEntry]:
    """The views are open, coming, planned, unplanned and unrecorded."""
    outage = t.Outage
    running = or_(outage.end.is_(None), outage.end > now)
    orders = {
        "number": outage.number,
        "start": outage.start,
        "area": outage.area,
        "length": func.coalesce(outage.end, now) - outage.start,
        "state": case(
            (outage.cancelled, 4), (outage.excluded, 3), (running, 0), (outage.unrecorded_notice, 1), else_=2
        ),
        "planned": outage.planned,
        "points": outage.points,
        "cause": outage.cause,
    }
    views: dict[str, list[Any]] = {
        "open": [running, outage.start <= now, ~outage.cancelled],
        "coming": [outage.start > now, ~outage.cancelled],
        "planned": [outage.planned],
        "unplanned": [~outage.planned],
        "unrecorded": [outage.unrecorded_notice, ~outage.cancelled],
    }
    statement = select(t.table(outage)).where(*matching(outage.search, query.text), *views.get(query.view, ()))
    found = pages.page(connection, statement, query, orders=orders, usual=[outage.start.desc(), outage.id.desc()])
    return Paged([_entry(row, now) for row in found.items], found.total)
