"""The network's edges, its operations, and the points and outages that they bear on."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, func, or_, select, union, update

from models.results.network import Sheet, SheetEntry, Step
from models.rules.calendar import FOREVER
from models.rules.records import Edge, Operation, Outage, Scope
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import outages, sql
from models.store import tables as t
from models.store.sql import among, raw_rows
from models.text import name_key

_IN_ORDER = (t.Operation.at, t.Operation.turn, t.Operation.id)
_STANDS = ~t.Operation.withdrawn


def edges(connection: Connection) -> list[Edge]:
    """Most have no days, and need no conversion."""
    undated = t.Edge.first_day.is_(None) & t.Edge.last_day.is_(None)
    plain = raw_rows(connection, select(*stored_facts.columns(Edge).values()).where(undated).order_by(t.Edge.id))
    made = [tuple.__new__(Edge, (*row[:3], bool(row[3]), *row[4:])) for row in plain]
    return [*made, *stored_facts.load(connection, Edge, ~undated)]


def has_network(connection: Connection) -> bool:
    return connection.scalar(select(t.Edge.id).limit(1)) is not None


def rename_nodes(connection: Connection, scope: Scope, name: str) -> bool:
    """Those of a station or circuit. False, with nothing changed, if that would make two nodes one."""
    stored = edges(connection) if scope.station else []
    renamed = {(scope.station, scope.circuit): (scope.station, name) if scope.circuit else (name, "")}
    if not scope.circuit:
        circuits = select(t.Area.name).where(t.Area.level == "circuit", t.Area.parent.in_((scope.station, name)))
        renamed |= {(scope.station, circuit): (name, circuit) for circuit in connection.scalars(circuits)}
    names = {name_key("/".join(filter(None, old))): "/".join(filter(None, new)) for old, new in renamed.items()}
    nodes = {name_key(node) for edge in stored for node in edge[:2]}
    if any(old in nodes and name_key(new) in nodes - {old} for old, new in names.items()):
        return False
    ends = {edge: [names.get(name_key(node), node) for node in edge[:2]] for edge in stored}
    changed = [edge._replace(from_node=one, to_node=other) for edge, (one, other) in ends.items()]
    stored_facts.put_all(connection, [edge for edge in changed if edge not in ends])
    return True


def operations(connection: Connection, start: int, end: int = FOREVER, *, withdrawn: bool = False) -> list[Operation]:
    """In the order in which they apply."""
    conditions = [t.Operation.at >= start, t.Operation.at < end, *([] if withdrawn else [_STANDS])]
    return stored_facts.load(connection, Operation, *conditions, order=_IN_ORDER)


def latest_before(connection: Connection, at: int) -> list[Operation]:
    """Each switch's last operation, in order."""
    switches = select(t.Operation.switch).distinct().subquery()
    other = t.table(t.Operation).alias()
    last = (
        select(other.c.id)
        .where(other.c.switch == switches.c.switch, other.c.at < at, ~other.c.withdrawn)
        .order_by(other.c.at.desc(), other.c.turn.desc(), other.c.id.desc())
        .limit(1)
    )
    ids = select(last.scalar_subquery()).select_from(switches)
    return stored_facts.load(connection, Operation, t.Operation.id.in_(ids), order=_IN_ORDER)


def put_numbers(connection: Connection, numbered: Sequence[Operation]) -> None:
    table = t.table(t.Operation)
    if rows := [{"key": operation.id, "number": operation.number} for operation in numbered]:
        connection.execute(update(table).where(table.c.id == bindparam("key")), rows)


def first_operated(connection: Connection, start: int, end: int) -> dict[str, int]:
    """By switch, the time of its first operation in that span."""
    query = select(t.Operation.switch, func.min(t.Operation.at)).group_by(t.Operation.switch)
    return dict(raw_rows(connection, query.where(t.Operation.at >= start, t.Operation.at < end, _STANDS)))


def search(connection: Connection, query: Query) -> Paged[Operation]:
    """The latest first."""
    columns = stored_facts.columns(Operation)
    searched = (t.Operation.switch, t.Operation.number, t.Operation.cause)
    conditions = [or_(*(column.icontains(word, autoescape=True) for column in searched)) for word in query.text.split()]
    statement = select(*columns.values()).where(*conditions)
    paged = sql.page(connection, statement, query, orders=columns, usual=[column.desc() for column in _IN_ORDER])
    return Paged([Operation(*row) for row in paged.items], paged.total)


def _switched() -> sql.AnySelect:
    has_opening = select(t.Stage.id).where(t.Stage.outage_id == t.Outage.id, t.Stage.opening.is_not(None)).exists()
    return select(t.Outage.id).where(~t.Outage.cancelled, has_opening)


def outages_lasting_to(connection: Connection, at: int) -> list[Outage]:
    """The switched outages that had not ended before then."""
    lasting = union(_switched().where(t.Outage.end.is_(None)), _switched().where(t.Outage.end >= at))
    return outages.by_ids(connection, connection.scalars(lasting).all())


def outages_without_cause(connection: Connection, since: int, most: int) -> list[Outage]:
    """The latest switched ones."""
    query = _switched().where(t.Outage.start >= since, t.Outage.cause == "").order_by(t.Outage.start.desc())
    return outages.by_ids(connection, connection.scalars(query.limit(most)).all())


def stations(connection: Connection) -> list[str]:
    return [name for (name,) in raw_rows(connection, select(t.Point.station).distinct())]


def places_on(connection: Connection, station_names: Iterable[str]) -> list[Any]:
    """The id, station and circuit of their points."""
    query = select(t.Point.id, t.Point.station, t.Point.circuit).order_by(t.Point.id)
    return raw_rows(connection, query.where(among(connection, t.Point.station, station_names)))


def steps_of(connection: Connection, sheet_id: int) -> list[Step]:
    return stored_facts.having(connection, Step, "sheet_id", [sheet_id])


def is_ticked(connection: Connection, operation_id: int) -> bool:
    return bool(stored_facts.having(connection, Step, "operation_id", [operation_id]))


def sheets(connection: Connection) -> list[SheetEntry]:
    """Those still to be done first, the soonest on top."""
    step = t.SwitchingStep
    query = select(step.sheet_id, func.min(step.at), func.count(), func.count(t.Operation.id)).group_by(step.sheet_id)
    done = query.outerjoin(t.Operation, (t.Operation.id == step.operation_id) & _STANDS)
    sums = {sheet_id: figures for sheet_id, *figures in connection.execute(done)}
    stored = stored_facts.load(connection, Sheet)
    numbers = outages.numbers(connection, filter(None, (sheet.outage_id for sheet in stored)))
    entries = (SheetEntry._make((sheet, *sums[sheet.id], numbers.get(sheet.outage_id or 0, ""))) for sheet in stored)
    return sorted(entries, key=lambda entry: (1, -entry.start) if entry.done == entry.steps else (0, entry.start))
