"""Rows of delivery points. A further row for a PPE, with other contract days, is its next customer or next terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from importers.tables.table import Row
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.rules.records import Point, Scope
from models.store import facts as stored_facts
from models.store import outages, points
from models.store.areas import Names
from presentation import field_text, formats
from resources.i18n import _, n_
from services.gate import money
from services.recording import joining, planning
from services.recording import points as recording_points
from services.recording import timelines as stored_timelines
from services.recording.joining import Joining
from services.recording.timelines import PointTimeline
from services.transfer.imports.job import Job, Sources, Spool, chunks
from services.transfer.imports.point_rows import Overlay

_LOCATION = ("line", "station", "circuit")


class PointFile:
    """A PPE's position is that of its first row among the other PPEs'."""

    def __init__(self, spool: Spool, rows: Iterable[Row], names: Names) -> None:
        self._spool = spool
        self._sources = Sources()
        for row in rows:
            values = row.values
            seen = len(names.new)
            spelt = names.spell(Scope("", *(values.get(name, "") for name in _LOCATION)))
            for area in names.new[seen:]:
                if (twin := names.twin_of(area)) and not row.table.options.is_harmless(area.name):
                    message = _(
                        "This is nearly the same as “{name}”. Correct it, unless it is another place.", name=twin
                    )
                    row.refuse(message, area.level.value, "harmless")
            values.update({name: getattr(spelt, name) for name in _LOCATION if name in values})
            spool.add(values["ppe"], (self._sources.number_of(row), row.number, row.cells, tuple(values.values())))
        spool.finish()

    def __len__(self) -> int:
        return len(self._spool)

    def rows(self, position: int) -> list[Row]:
        rows = []
        for source, number, cells, values in self._spool.group(position):
            table, fields = self._sources.listed[source]
            rows.append(Row(table, number, cells, dict(zip(fields, values, strict=True))))
        return rows


def _missed(job: Job, positions: Mapping[int, int]) -> Iterator[Joining]:
    """An outage may come several times. Neighbours are taken together, so that few do."""
    connection = job.change.connection
    for point_ids in chunks([point_id for point_id in points.ids_by_place(connection) if point_id in positions]):
        job.progress(0, 0)
        timelines = stored_timelines.load(connection, stored_facts.having(connection, Point, "id", point_ids))
        yield from joining.missed(connection, timelines.values())


def _merge(whole: Joining, part: Joining) -> None:
    whole.point_ids.update(part.point_ids)
    for members, more in zip(whole.members, part.members, strict=True):
        members += [point_id for point_id in more if point_id in part.point_ids]


def _offer_joining(job: Job, file: PointFile, positions: Mapping[int, int]) -> None:
    """`positions` are those in the file, by point id. The note names the first of these points that it concerns."""
    point_ids: set[int] = set()
    outage_ids: set[int] = set()
    to_join: dict[int, Joining] = {}
    for missed in _missed(job, positions):
        point_ids |= missed.point_ids
        outage_ids.add(missed.outage.id)
        if job.intent.join_outages and to_join.setdefault(missed.outage.id, missed) is not missed:
            _merge(to_join[missed.outage.id], missed)
    in_order = sorted(to_join.values(), key=lambda missed: missed.outage.stages[0].id)
    for chunk in chunks(in_order, lambda missed: sum(map(len, missed.members))):
        joining.join(job.change, chunk)
        job.change.flush()
    job.replaced += len(to_join)
    if point_ids:
        row = file.rows(next(position for point_id, position in positions.items() if point_id in point_ids))[0]
        past = n_("{count} past outage", "{count} past outages", len(outage_ids))
        if job.intent.join_outages:
            message = n_(
                "{count} point joins its area's outages: {outages}.",
                "{count} points join their area's outages: {outages}.",
                len(point_ids),
                outages=past,
            )
        else:
            message = n_(
                "{count} point is missing from its area's outages: {outages}. If it was without supply too, let it "
                "join.",
                "{count} points are missing from their area's outages: {outages}. If they were without supply too, "
                "let them join.",
                len(point_ids),
                outages=past,
            )
        job.findings.note(row.problem(message)._replace(question="join_outages"))


_FIELDS = DATASETS["points"].by_name


def _distinct(job: Job, rows: Sequence[Row]) -> list[Row]:
    distinct: list[Row] = []
    for row in sorted(rows, key=lambda row: row.values.get("first_day") or date.min):
        if any(row.values == earlier.values for earlier in distinct):
            job.unchanged += 1
        else:
            distinct.append(row)
    return distinct


def _is_allowed(job: Job, overlay: Overlay) -> bool:
    if not overlay.differences:
        return True
    first = min(overlay.differences, key=lambda difference: not difference.is_correction)
    value = field_text.typed(_FIELDS[first.field], first.stored)
    message = f"PPE {overlay.timeline.point.ppe}: {_('The register holds “{value}” here.', value=value)}"
    problem = first.row.problem(message, first.field)
    return job.may_replace(problem) if first.is_correction and job.intent.since else job.may_change(problem)


def _overlaid(job: Job, rows: Sequence[Row], stored: PointTimeline) -> Overlay | None:
    overlay = Overlay(stored.copy(), rows, job.intent.since)
    overlay.apply()
    for row, problems in overlay.problems:
        job.refuse(row, problems)
    if overlay.problems or not _is_allowed(job, overlay):
        return None
    if (
        stored.contracts
        and not overlay.timeline.same_as(stored)
        and job.refuse(rows[-1], recording_points.timeline_problems(overlay.timeline))
    ):
        return None
    changed = [] if overlay.timeline.same_as(stored) else [difference.row for difference in overlay.differences]
    for row in rows:
        if row in overlay.additions:
            job.added += 1
        elif row in changed:
            job.replaced += 1
        else:
            job.unchanged += 1
    for row in overlay.next_customers:
        row.note(_("It is the next customer, and ends the contract before it."), "customer")
    return overlay


class _Importer:
    """New points are stored as they come. Changes wait on disk, since their effects are judged all together."""

    def __init__(self, job: Job, file: PointFile, changes: Spool) -> None:
        self.job = job
        self.file = file
        self.connection = job.change.connection
        self.names = Names(self.connection)
        self.has_outages = bool(outages.highest_id(self.connection))
        self.has_added = False
        self.changes = changes
        self.changed_ids: list[int] = []
        self.new_to_join: dict[int, int] = {}
        self.same_to_join: dict[int, int] = {}
        self.changed_to_join: dict[int, int] = {}
        """The points that may have missed past outages: their positions in the file, by their ids."""

    def _groups(self) -> Iterator[tuple[int, list[Row]]]:
        for position in range(len(self.file)):
            if position % 2000 == 0:
                self.job.progress(position, len(self.file))
            yield position, self.file.rows(position)

    def _compare(self, chunk: Sequence[tuple[int, Sequence[Row]]]) -> dict[int, PointTimeline]:
        """Gives the new points, by position."""
        job = self.job
        registered = stored_facts.having(self.connection, Point, "ppe", (rows[0].values["ppe"] for _at, rows in chunk))
        known = {
            timeline.point.ppe: timeline for timeline in stored_timelines.load(self.connection, registered).values()
        }
        new = {}
        for position, rows in chunk:
            ppe = rows[0].values["ppe"]
            stored = known.get(ppe) or PointTimeline(Point(ppe))
            overlay = _overlaid(job, _distinct(job, rows), stored)
            if overlay is None:
                continue
            if ppe not in known:
                new[position] = overlay.timeline
                continue
            is_same = overlay.timeline.same_as(stored)
            if not is_same:
                added_at = rows.index(overlay.additions[0]) if overlay.additions else None
                self.changes.add(position, (stored, overlay.timeline, position, added_at))
                self.changed_ids.append(stored.point.id)
            if self.has_outages and (job.intent.join_outages or overlay.timeline.point != stored.point):
                (self.same_to_join if is_same else self.changed_to_join)[stored.point.id] = position
        return new

    def add_the_new(self) -> None:
        refusal = None
        for chunk in chunks(self._groups(), lambda group: len(group[1])):
            new = self._compare(chunk)
            if refusal or not new:
                continue
            try:
                stored_timelines.add(self.job.change, list(new.values()), self.names)
            except Refusal as error:
                refusal = error  # The remaining rows are still checked.
            self.has_added = True
            if self.has_outages:
                self.new_to_join |= {timeline.point.id: position for position, timeline in new.items()}
        self.changes.finish()
        if refusal:
            raise refusal

    def store_changes(self) -> None:
        """The next customer needs no word from the user, unless it takes over what the last one was granted."""
        job = self.job
        additions: dict[str, tuple[int, int]] = {}
        for chunk in chunks(self.changes, lambda record: len(record[1].contracts)):
            job.progress(0, 0)
            stored_timelines.update(job.change, [(stored, timeline) for stored, timeline, *_row in chunk], self.names)
            job.change.flush()
            if not job.reaches_back:
                additions |= {
                    stored.point.ppe: (position, at) for stored, _new, position, at in chunk if at is not None
                }
        for effect in money.effects(job.change, self.changed_ids) if additions else ():
            if effect.ppe in additions:
                position, at = additions[effect.ppe]
                message = _(
                    "It changes what {customer} is owed, from {before} to {after}.",
                    customer=effect.customer,
                    before=formats.money(effect.before),
                    after=formats.money(effect.after),
                )
                job.may_replace(self.file.rows(position)[at].problem(message, "first_day"))


def take(job: Job, rows: Iterable[Row]) -> None:
    with Spool() as by_ppe, Spool() as changes:
        file = PointFile(by_ppe, rows, Names(job.change.connection))
        importer = _Importer(job, file, changes)
        importer.add_the_new()
        if changes:
            importer.store_changes()
        job.forget_points()
        if job.findings.problems:
            return
        if importer.has_added or changes:
            planning.follow_network(job.change)
        if positions := importer.new_to_join | importer.same_to_join | importer.changed_to_join:
            _offer_joining(job, file, positions)
