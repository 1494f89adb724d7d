"""Tells of the past outages that imported points are not part of, or lets them join."""

from collections.abc import Iterator, Mapping

from models.rules.records import Point
from models.store import facts as stored_facts
from models.store import points
from resources.i18n import n_
from services.recording import joining, stored_timelines
from services.recording.joining import Joining
from services.transfer.imports.job import Job
from services.transfer.imports.point_file import PointFile
from services.transfer.imports.spool import chunks


def _missed(job: Job, positions: Mapping[int, int]) -> Iterator[Joining]:
    """An outage may come several times. Neighbours are taken together, so that few do."""
    connection = job.change.connection
    for point_ids in chunks([each for each in points.ids_by_place(connection) if each in positions]):
        job.progress(0, 0)
        timelines = stored_timelines.load(connection, stored_facts.having(connection, Point, "id", point_ids))
        yield from joining.missed(connection, timelines.values())


def _merge(whole: Joining, part: Joining) -> None:
    whole.point_ids.update(part.point_ids)
    for members, more in zip(whole.members, part.members, strict=True):
        members += [each for each in more if each in part.point_ids]


def offer(job: Job, file: PointFile, positions: Mapping[int, int]) -> None:
    """`positions` are those in the file, by point id. The note names the first of these points that it concerns."""
    point_ids: set[int] = set()
    outage_ids: set[int] = set()
    to_join: dict[int, Joining] = {}
    for each in _missed(job, positions):
        point_ids |= each.point_ids
        outage_ids.add(each.outage.id)
        if job.intent.join_outages and to_join.setdefault(each.outage.id, each) is not each:
            _merge(to_join[each.outage.id], each)
    in_order = sorted(to_join.values(), key=lambda each: each.outage.stages[0].id)
    for chunk in chunks(in_order, lambda each: sum(map(len, each.members))):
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
