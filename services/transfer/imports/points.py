"""Rows of delivery points. A further row for a PPE, with other contract days, is its next customer or next terms."""

from collections.abc import Mapping, Sequence
from datetime import date

from importers.tables.table import Row
from models.inputs.datasets import DATASETS
from models.rules.records import Point, Scope
from models.store import facts as stored_facts
from models.store import outages
from models.store.areas import Names
from presentation import field_text, formats
from resources.i18n import _
from services.dispatch import planning
from services.recording import joining, points, stored_timelines
from services.recording.point_timeline import PointTimeline
from services.settlement.effects import Watch
from services.transfer.imports.job import Job
from services.transfer.imports.point_rows import Overlay

_FIELDS = DATASETS["points"].by_name
_LOCATION = ("line", "station", "circuit")


def _distinct(job: Job, rows: Sequence[Row]) -> list[Row]:
    found: list[Row] = []
    for row in sorted(rows, key=lambda row: row.values.get("first_day") or date.min):
        if any(row.values == earlier.values for earlier in found):
            job.unchanged += 1
        else:
            found.append(row)
    return found


def _is_allowed(job: Job, overlay: Overlay) -> bool:
    if not overlay.differences:
        return True
    first = min(overlay.differences, key=lambda each: not each.is_correction)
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
        and job.refuse(rows[-1], points.timeline_problems(overlay.timeline))
    ):
        return None
    changed = [] if overlay.timeline.same_as(stored) else [each.row for each in overlay.differences]
    for row in rows:
        if row in overlay.additions:
            job.added += 1
        elif row in changed:
            job.replaced += 1
        else:
            job.unchanged += 1
    for row in overlay.next_customers:
        job.findings.note(row.problem(_("It is the next customer, and ends the contract before it."), "customer"))
    return overlay


def _store_changes(job: Job, changed: Sequence[tuple[PointTimeline, Overlay]]) -> None:
    """The next customer needs no word from the user, unless it takes over what the last one was granted."""
    watch = Watch(job.change, [stored.point.id for stored, _overlay in changed]) if job.watch is None else None
    stored_timelines.update(job.change, [(stored, overlay.timeline) for stored, overlay in changed])
    rows = {stored.point.ppe: overlay.additions for stored, overlay in changed}
    for effect in watch.effects() if watch else ():
        for row in rows.get(effect.ppe, ())[:1]:
            message = _(
                "It changes what {customer} is owed, from {before} to {after}.",
                customer=effect.customer,
                before=formats.money(effect.before),
                after=formats.money(effect.after),
            )
            job.may_replace(row.problem(message, "first_day"))


def _join_outages(job: Job, timelines: Sequence[PointTimeline], first_rows: Mapping[str, Row]) -> None:
    connection = job.change.connection
    found = joining.missed(connection, timelines) if outages.highest_id(connection) else []
    point_ids = set().union(*(each.point_ids for each in found))
    if job.intent.join_outages:
        joining.join(job.change, found)
        job.replaced += len(found)
    if found:
        row = first_rows[next(each.point.ppe for each in timelines if each.point.id in point_ids)]
        counts = {"points": len(point_ids), "outages": len(found)}
        if job.intent.join_outages:
            message = _("Points that join past outages of their area: {points}; outages: {outages}.", **counts)
        else:
            message = _(
                "Points that are not part of past outages of their area: {points}; outages: {outages}. If they "
                "were without supply too, let them join (--join-outages).",
                **counts,
            )
        job.findings.note(row.problem(message)._replace(question="join_outages"))


def take(job: Job, rows: Sequence[Row]) -> None:
    connection = job.change.connection
    by_ppe: dict[str, list[Row]] = {}
    names = Names(connection)
    for row in rows:
        spelt = names.spell(Scope("", *(row.values.get(name, "") for name in _LOCATION)))
        row.values.update({name: getattr(spelt, name) for name in _LOCATION if name in row.values})
        by_ppe.setdefault(row.values["ppe"], []).append(row)
    loaded = stored_timelines.load(connection, stored_facts.having(connection, Point, "ppe", by_ppe))
    known = {each.point.ppe: each for each in loaded.values()}
    new = []
    changed = []
    same = []
    for done, (ppe, own) in enumerate(by_ppe.items()):
        if done % 2000 == 0:
            job.progress(done, len(by_ppe))
        stored = known.get(ppe) or PointTimeline(Point(ppe))
        if overlay := _overlaid(job, _distinct(job, own), stored):
            if ppe not in known:
                new.append(overlay.timeline)
            elif overlay.timeline.same_as(stored):
                same.append(stored)
            else:
                changed.append((stored, overlay))
    stored_timelines.add(job.change, new)
    if changed:
        _store_changes(job, changed)
    job.forget_points()
    if (new or changed) and not job.findings.problems:
        planning.follow_network(job.change)
    if job.intent.join_outages:
        concerned = [*new, *same, *(overlay.timeline for _stored, overlay in changed)]
    else:
        concerned = [*new, *(overlay.timeline for stored, overlay in changed if overlay.timeline.point != stored.point)]
    if concerned and not job.findings.problems:
        _join_outages(job, concerned, {ppe: own[0] for ppe, own in by_ppe.items()})
