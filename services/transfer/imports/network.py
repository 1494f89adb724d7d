"""Rows of the network's connections, and of its switching."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from itertools import groupby, pairwise

from more_itertools import map_reduce

from importers.cells import values
from importers.cells.cell import or_none
from importers.tables.table import Row
from models.errors import Problem
from models.inputs.datasets.network import STATE
from models.rules.calendar import DAY, day_end, day_of, day_start
from models.rules.network import Network, key
from models.rules.records import Edge, Operation
from models.store import areas, switching
from models.store import facts as stored_facts
from presentation import formats
from resources.i18n import _, n_
from services.recording.outages import CLOCK_TOLERANCE
from services.switching import deriving, editing, operating, state
from services.transfer.imports.job import Job

_NAMED = 20
_DETAILS = ("number", "planned", "notice", "cause")


def _with_own_days(stored: Sequence[Edge], whole: Iterable[Edge]) -> list[Edge]:
    known = map_reduce(stored, lambda edge: (editing.connection_of(edge), edge.first_day, edge.last_day))
    return [(known.get((editing.connection_of(edge), edge.first_day, edge.last_day)) or [edge]).pop() for edge in whole]


def take_network(job: Job, rows: Sequence[Row]) -> None:
    """The file is the whole network: from a day, in place of its latest state, or with the days of its own columns."""
    connection, today = job.change.connection, day_of(job.change.at)
    names, stored = areas.Names(connection), switching.edges(connection)
    given = (
        Edge("", "")._replace(**{name: row.values[name] for name in Edge._fields if name in row.values}) for row in rows
    )
    whole = [editing.spelt(edge, names) for edge in given]
    for edge, row in zip(whole, rows, strict=True):
        if (edge.first_day or date.min) > (edge.last_day or date.max):
            row.refuse(_("This day is before {day}.", day=formats.day(edge.first_day)), "last_day")
    if Network(whole).days:
        since, edges = None, _with_own_days(stored, whole)
    else:
        since = job.intent.since or max(Network(stored).days, default=None)
        edges = editing.laid_over(stored, whole, since)
    row_of = {editing.connection_of(edge): row for edge, row in zip(whole, rows, strict=True)}
    for faulty, problem in editing.faults(connection, edges, since, today):
        if faulty and (its_row := row_of.get(editing.connection_of(faulty))):
            its_row.refuse(problem.message, problem.field)
        else:
            job.findings.refuse(problem._replace(file=rows[0].table.sheet.label))
    added, gone = sum(not edge.id for edge in edges), set(stored).difference(edges)
    job.unchanged += len(rows) - added
    if job.findings.problems or not (added or gone):
        return
    differs = Problem(_("The register holds another network."), file=rows[0].table.sheet.label)
    if stored and not (job.may_change(differs) if since or not Network(whole).days else job.may_replace(differs)):
        return
    job.added, job.replaced = job.added + added, job.replaced + len(gone)
    editing.store(job.change, stored, edges, since)
    day = max(today, since or today)
    unconnected = editing.lacking(Network(edges).on(day), areas.point_counts(connection, day))
    if lacking := [area.station for area in unconnected if area.station]:
        message = _("The network lacks these stations, so switching never reaches them: {names}.")
        job.findings.note(Problem(message.format(names=formats.first_few(sorted(lacking), _NAMED))))


def _is_closed(row: Row) -> bool | None:
    """None if the row is left out, or its state is asked about."""
    text, options = row.values["state"], row.table.options
    if (is_one := {"1": True, "true": True, "0": False, "false": False}.get(text.lower())) is not None:
        if options.one_is:
            return is_one == (options.one_is == "closed")
        row.refuse(_("Say whether 1 means closed or open."), "state", "one_is")
    elif (closed := or_none(partial(values.parse, STATE), text)) is not None:
        return bool(closed)
    elif options.does_count((problem := row.problem("", "state")).column, text) is False:
        row.note(_("This row was left out, as you said."), "state")
    else:
        message = _("This is neither open nor closed. Correct it, or leave such rows out.")
        row.table.findings.refuse(problem._replace(message=message, question="counts", choices=(text,)))
    return None


def _about_unknown(job: Job, unknown: Sequence[Row]) -> None:
    firsts = {row.values["switch"]: row for row in reversed(unknown)}
    if unknown[0].table.options.skip_unknown:
        text = n_(
            "{count} row names no known switch, and was left out: {names}.",
            "{count} rows name no known switch, and were left out: {names}.",
            len(unknown),
            names=formats.first_few(sorted(firsts), 10 * _NAMED),
        )
        job.findings.note(Problem(text, file=unknown[0].table.sheet.label))
        return
    for row in sorted(firsts.values(), key=lambda row: row.number)[:_NAMED]:
        row.refuse(_("The network has no such switch on that day."), "switch", "skip_unknown")


def _operations(job: Job, network: Network, rows: Sequence[Row]) -> list[tuple[Operation, Row]]:
    """Those of one sheet, in the order in which they happened."""
    times = pairwise(row.values["start"] for row in rows)
    rises = Counter(later > earlier for earlier, later in times if later != earlier)
    turns: Counter[int] = Counter()
    asked: set[str] = set()
    read, unknown = [], []
    for row in reversed(rows) if rises[False] > rises[True] else rows:
        at, grid = row.values["start"], network.on(day_of(row.values["start"]))
        if (edge := grid.switches.get(key(row.values["switch"]))) is None:
            unknown.append(row)
        elif row.values["state"] in asked:
            continue
        elif (closed := _is_closed(row)) is None:
            asked.add(row.values["state"])
        else:
            details = {
                name: row.values[name] for name in _DETAILS if row.values.get(name) not in (None, values.NOT_RECORDED)
            }
            operation = Operation(at, grid.edges[edge].switch, closed, turn=turns[at], **details)
            turns[at] += 1
            if not job.refuse(row, operating.problems(operation, job.change.at)):
                read.append((operation, row))
    if unknown:
        _about_unknown(job, unknown)
    return read


def _as_filed(old: Operation, new: Operation, row: Row) -> Operation:
    """An empty cell contradicts nothing."""
    columns = row.table.header.columns
    filled = (
        name for name in _DETAILS if name in row.table.constants or (name in columns and row.cells[columns[name]])
    )
    return old._replace(**{name: getattr(new, name) for name in filled})


class _Log:
    """The stored operations as a file's rows meet them."""

    def __init__(self, job: Job, start: int, end: int) -> None:
        self._job = job
        stored = switching.operations(job.change.connection, start, end, withdrawn=True)
        self._before = {operation.id: operation for operation in stored}
        self._after = dict(self._before)
        self._new: list[Operation] = []
        self._in_file: set[int] = set()

    def _keep(self, old: Operation, new: Operation, row: Row) -> None:
        job, filed = self._job, _as_filed(old, new, row)
        if job.intent.covers:
            filed = filed._replace(turn=new.turn, withdrawn=False)
        if filed != old and not job.may_replace(
            row.problem(_("This operation is stored with other details."), "start")
        ):
            return
        self._in_file.add(old.id)
        if old.typed and old.at != new.at:
            text = _("{switch}: the typed time {old} gives way to the list's, {new}.")
            times = {"old": formats.near(old.at, new.at), "new": formats.moment(new.at)}
            job.findings.note(Problem(text.format(switch=old.switch, **times)))
        self._after[old.id] = filed._replace(at=new.at, turn=new.turn, typed=False) if old.at != new.at else filed
        job.unchanged += self._after[old.id] == old

    def _is_replaceable(self, old: Operation, at: int) -> bool:
        first, last = self._job.intent.covers or (date.max, date.min)
        reach = DAY if first <= day_of(old.at) <= last else CLOCK_TOLERANCE if old.typed else 0
        return abs(old.at - at) < reach

    def meet(self, read: Sequence[tuple[Operation, Row]]) -> None:
        """A row with no exact twin may give the right time of a typed operation, or of one in the days it covers."""
        twins = map_reduce(
            sorted([*self._after.values(), *self._new], key=lambda old: old.withdrawn), lambda old: old[:3]
        )
        fresh = []
        for new, row in read:
            if not (same := twins.get(new[:3])):
                fresh.append((new, row))
            elif (old := same.pop(0)).id:
                self._keep(old, new, row)
            else:
                self._job.unchanged += 1
        unmet = (old for old in self._after.values() if old.id not in self._in_file and not old.withdrawn)
        alike = map_reduce(fresh, lambda pair: pair[0][1:3])
        for old in list(unmet):
            near = [pair for pair in alike.get(old[1:3], ()) if self._is_replaceable(old, pair[0].at)]
            if pair := min(near, key=lambda pair: abs(pair[0].at - old.at), default=None):
                alike[old[1:3]].remove(pair)
                self._keep(old, *pair)
        self._new += [new for pairs in alike.values() for new, _row in pairs]

    def store(self) -> None:
        job, change = self._job, self._job.change
        first, last = job.intent.covers or (date.max, date.min)
        changed = []
        for old, new in zip(self._before.values(), self._after.values(), strict=True):
            if old.id not in self._in_file and first <= day_of(old.at) <= last:
                new = old._replace(withdrawn=True)
            if new != old:
                changed.append((old, new))
                change.log_record(old, new)
        stored_facts.put_all(change.connection, [new for _old, new in changed])
        stored_facts.add(change.connection, sorted(self._new, key=lambda new: (new.at, new.turn)), change.batch_id)
        job.added, job.replaced = job.added + len(self._new), job.replaced + len(changed)
        if times := [operation.at for operation in (*self._new, *(version for pair in changed for version in pair))]:
            job.has_own_days = True
            deriving.derive(change, min(times), {old.id: deriving.restated(old, new) for old, new in changed})


def take_switching(job: Job, rows: Sequence[Row]) -> None:
    network = state.network_of(job.change.connection)
    if not network.edges:
        job.findings.refuse(Problem(_("Import the network first."), file=rows[0].table.sheet.label))
        return
    times = [row.values["start"] for row in rows]
    if covers := job.intent.covers:
        times += [day_start(covers[0]), day_end(covers[1])]
    log = _Log(job, min(times) - CLOCK_TOLERANCE, max(times) + CLOCK_TOLERANCE + 1)
    for _table, of_sheet in groupby(rows, lambda row: row.table):
        log.meet(_operations(job, network, list(of_sheet)))
    if not job.findings.problems:
        log.store()


TAKERS = {"network": take_network, "switching": take_switching}
