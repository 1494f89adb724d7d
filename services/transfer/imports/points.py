"""Rows of delivery points. A further row for a PPE, with other contract days, is its next customer or next terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from datetime import date

from importers.tables.table import Row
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
from services.transfer.imports.job import Job, Spool, chunks
from services.transfer.imports.point_rows import Overlay

_LOCATION = ("line", "station", "circuit")


def _spell(row: Row, names: Names) -> None:
    """Gives the row's places the register's spelling, and asks about a new one that is nearly another."""
    values, seen = row.values, len(names.new)
    spelt = names.spell(Scope("", *(values.get(name, "") for name in _LOCATION)))
    for area in names.new[seen:]:
        if (twin := names.twin_of(area)) and not row.table.options.is_harmless(area.name):
            message = _("This is nearly the same as “{name}”. Correct it, unless it is another place.", name=twin)
            row.refuse(message, area.level.value, "harmless")
    values.update({name: getattr(spelt, name) for name in _LOCATION if name in values})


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


def _offer_joining(job: Job, file: Spool, positions: Mapping[int, int]) -> None:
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
        row = file.group(min(positions[point_id] for point_id in point_ids))[0]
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
    def __init__(self, job: Job, file: Spool) -> None:
        self.job = job
        self.file = file
        self.connection = job.change.connection
        self.names = Names(self.connection)
        self.has_outages = bool(outages.highest_id(self.connection))
        self.to_join: dict[int, int] = {}
        """The points that may have missed past outages: their groups in the file, by their ids."""
        self._additions: dict[str, tuple[int, int, int]] = {}
        """By PPE, where a stored point gains a contract: its id, its group, and the row's place in that."""

    def take(self, groups: Sequence[int]) -> None:
        job = self.job
        chunk = {group: self.file.group(group) for group in groups}
        registered = stored_facts.having(
            self.connection, Point, "ppe", (rows[0].values["ppe"] for rows in chunk.values())
        )
        known = {stored.point.ppe: stored for stored in stored_timelines.load(self.connection, registered).values()}
        new, changed = {}, []
        for group, rows in chunk.items():
            job.tally(rows)
            ppe = rows[0].values["ppe"]
            stored = known.get(ppe) or PointTimeline(Point(ppe))
            if (overlay := _overlaid(job, _distinct(job, rows), stored)) is None:
                continue
            if ppe not in known:
                new[group] = overlay.timeline
                continue
            if not overlay.timeline.same_as(stored):
                changed.append((stored, overlay.timeline))
            if overlay.additions:
                self._additions[ppe] = (stored.point.id, group, rows.index(overlay.additions[0]))
            if self.has_outages and (job.intent.join_outages or overlay.timeline.point != stored.point):
                self.to_join[stored.point.id] = group
        if new:
            stored_timelines.add(job.change, list(new.values()), self.names)
            self.to_join |= {timeline.point.id: group for group, timeline in new.items() if self.has_outages}
        if changed:
            stored_timelines.update(job.change, changed, self.names)
        job.change.flush()

    def check_additions(self) -> None:
        """The next customer needs no word from the user, unless it takes over what the last one was granted."""
        point_ids = [point_id for point_id, _group, _at in self._additions.values()]
        for effect in money.effects(self.job.change, point_ids) if point_ids and not self.job.reaches_back else ():
            if effect.ppe in self._additions:
                _point_id, group, at = self._additions[effect.ppe]
                message = _(
                    "It changes what {customer} is owed, from {before} to {after}.",
                    customer=effect.customer,
                    before=formats.money(effect.before),
                    after=formats.money(effect.after),
                )
                self.job.may_replace(self.file.group(group)[at].problem(message, "first_day"))


def take(job: Job, rows: Iterable[Row]) -> None:
    with closing(Spool(job.progress)) as file:
        names, before = Names(job.change.connection), job.added + job.replaced
        for row in rows:
            _spell(row, names)
            file.add(row.values["ppe"], row)
        importer = _Importer(job, file)
        for groups in chunks(file.finish()):
            importer.take(groups)
        importer.check_additions()
        if job.added + job.replaced > before and not job.findings.problems:
            planning.follow_network(job.change)
        if importer.to_join and not job.findings.problems:
            _offer_joining(job, file, importer.to_join)
