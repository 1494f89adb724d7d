"""Logging, restoring, correcting and cancelling outages."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from sqlalchemy import Connection

from models.errors import Conflict, Problem, Refusal
from models.inputs import validation
from models.roles import Role
from models.rules.calendar import MINUTE, day_of
from models.rules.records import NO_NOTICE, Outage, Point, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages, points
from models.store.outages import Members
from models.text import sort_key
from presentation import labels
from resources.i18n import _
from services import listings
from services.register.register import Change, Register

CLOCK_TOLERANCE = 5 * MINUTE
_MOST_LISTED = 300


def image(outage: Outage, members: Members, with_points: bool = False) -> dict[str, Any]:
    """An outage as the history keeps it."""
    stages = [
        {name: value for name, value in stage._asdict().items() if name not in ("id", "outage_id")}
        | {"points": len(ids)}
        | ({"point_ids": list(ids)} if with_points else {})
        for stage, ids in zip(outage.stages, members, strict=True)
    ]
    return {"number": outage.number, "cancelled": outage.cancelled, "stages": stages}


def stage_from(kept: Mapping[str, Any]) -> Stage:
    notices = (kept[name] and date.fromisoformat(kept[name]) for name in ("public_notice", "individual_notice"))
    return Stage._make(
        (
            kept["start"],
            kept["end"],
            kept["planned"],
            *notices,
            kept["cause"],
            0,
            0,
            kept["exclusion"],
            Scope(*kept["scope"]),
        )
    )


def facts_of(stage: Stage) -> Stage:
    return stage._replace(id=0, outage_id=0)


def years_of(stages: Collection[Stage]) -> set[int]:
    return {day_of(at).year for stage in stages for at in (stage.start, (stage.end or stage.start + 1) - 1)}


def rewrite(change: Change, old: Outage, new: Outage, members: Members, action: str = "changed") -> None:
    old_members = outages.members(change.connection, old.stages)
    differing = set(map(facts_of, old.stages)) ^ set(map(facts_of, new.stages))
    change.touches(years_of(new.stages if old.cancelled != new.cancelled else differing))
    keep_points = change.batch_id is not None or set().union(*old_members) != set().union(*members)
    outages.put(change.connection, new, members)
    change.log(action, "outage", old.id, image(old, old_members, keep_points), image(new, members))


def members_of(connection: Connection, stages: Sequence[Stage], old: Outage | None) -> list[list[int]]:
    """A stage keeps the points that it was saved with, unless its scope changes."""
    kept = (
        dict(zip(((each.id, each.scope) for each in old.stages), outages.members(connection, old.stages), strict=True))
        if old
        else {}
    )
    found = [
        kept.get((stage.id, stage.scope)) or (points.in_scope(connection, stage.scope) if any(stage.scope) else [])
        for stage in stages
    ]
    if not stages or not all(found):
        raise Refusal(_("Choose a line, station, circuit or delivery point from the list."), "scope")
    return found


def stored(connection: Connection, outage_id: int) -> Outage:
    if (found := outages.get(connection, outage_id)) is None:
        raise Refusal(_("Someone else has removed this record in the meantime."))
    return found


def _current(connection: Connection, original: Outage) -> Outage:
    found = stored(connection, original.id)
    if found != original:
        raise Conflict(_("Someone else has changed this record in the meantime."), {"outage": found})
    return found


def opened(register: Register, outage_id: int) -> tuple[Outage, list[int]]:
    """The outage, and the number of points in each stage."""
    with register.read() as connection:
        outage = stored(connection, outage_id)
        return outage, [len(each) for each in outages.members(connection, outage.stages)]


def _corrects(old: Outage, new: Outage) -> bool:
    """Filling in what was not yet known is no correction."""
    stages = {stage.id: stage for stage in new.stages}
    return old.number != new.number or any(
        before.id not in stages
        or any(
            was != now and (was not in (None, "") or name == "exclusion")
            for name, was, now in zip(Stage._fields, before, stages[before.id], strict=True)
        )
        for before in old.stages
    )


def problems(stage: Stage, now: int) -> list[Problem]:
    found = list(validation.problems(stage))
    if not stage.planned:
        late = (name for name in ("start", "end") if (getattr(stage, name) or 0) > now + CLOCK_TOLERANCE)
        found += [
            Problem(_("An unplanned outage cannot lie in the future. Leave the end empty until supply returns."), name)
            for name in late
        ]
    for name in ("public_notice", "individual_notice"):
        if day_of(now) < (getattr(stage, name) or date.min) < NO_NOTICE:
            found.append(Problem(_("This day is in the future."), name))
    return found


def save(register: Register, draft: Outage, original: Outage | None = None, reason: str = "") -> int:
    with register.write(Role.DISPATCHER, reason) as change:
        connection = change.connection
        old = _current(connection, original) if original else None
        members = members_of(connection, draft.stages, old)
        found = [
            each for stage in draft.stages if not old or stage not in old.stages for each in problems(stage, change.at)
        ]
        if (namesake := outages.numbered(connection, [draft.number]).get(draft.number)) and namesake != old:
            found.append(Problem(_("Another outage has this number."), "number"))
        if found:
            raise Refusal(found)
        if old:
            if _corrects(old, draft):
                change.need_reason()
            if draft != old:
                rewrite(change, old, replace(draft, id=old.id), members)
            return old.id
        change.touches(years_of(draft.stages))
        first = draft.stages[0]
        draft = replace(
            draft,
            number=draft.number
            or outages.next_number(connection, f"{'PL' if first.planned else 'AW'}/{day_of(first.start).year}/"),
        )
        outage_id = outages.add(connection, [(draft, members)], None)[0]
        change.log("added", "outage", outage_id, None, image(draft, members))
        return outage_id


def _is_off(stage: Stage, at: int) -> bool:
    return stage.start < at and (stage.end is None or stage.end > at)


def still_off(register: Register, outage_id: int) -> list[tuple[Scope, str]]:
    """The parts that can be restored apart, with their labels."""
    now, today = register.when()
    with register.read() as connection:
        stages = [each for each in stored(connection, outage_id).stages if _is_off(each, now + 1)]
        off = stored_facts.having(connection, Point, "id", set().union(*outages.members(connection, stages)))
        singly = listings.names(
            connection, [each.id for each in off if len(off) <= _MOST_LISTED or not each.station], today
        )
    counts = Counter(scope for point in off for scope in point.areas)
    areas = sorted(
        (each for each in counts if any(each) and counts[each] < len(off)),
        key=lambda each: (not each.line, sort_key(" ".join(each))),
    )
    return [
        *((each, f"{labels.scope(each)} · {_('points: {count}', count=counts[each])}") for each in areas),
        *(
            (Scope(point.ppe), f"{contract.customer} · {contract.address} · {point.ppe}")
            for point, contract in singly.values()
        ),
    ]


def restore(register: Register, original: Outage, at: int, scopes: Sequence[Scope] = (), reason: str = "") -> None:
    """Supply returned at `at`: to `scopes`, or to everything that was still off."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection, old = change.connection, _current(change.connection, original)
        if at > change.at + CLOCK_TOLERANCE:
            raise Refusal(_("This time is in the future."), "end")
        parts = [(scope, set(points.in_scope(connection, scope))) for scope in scopes]
        stages: list[tuple[Stage, list[int]]] = []
        for stage, ids in zip(old.stages, outages.members(connection, old.stages), strict=True):
            if _is_off(stage, at) and (stage.end is None or stage.end > change.at):
                for scope, within in parts or [(stage.scope, set(ids))]:
                    if back := [each for each in ids if each in within]:
                        stages.append((stage._replace(end=at, scope=scope), back))
                        ids = [each for each in ids if each not in within]
            if ids:
                stages.append((stage, ids))
        new = replace(old, stages=tuple(stage for stage, _ids in stages))
        if new == old:
            raise Refusal(_("Nothing chosen was without supply at that time."), "end")
        rewrite(change, old, new, [ids for _stage, ids in stages], "restored")


def set_cancelled(register: Register, original: Outage, cancelled: bool, reason: str) -> None:
    """A cancelled outage stays in the log and counts toward nothing."""
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        old = _current(change.connection, original)
        members = outages.members(change.connection, old.stages)
        rewrite(change, old, replace(old, cancelled=cancelled), members, "cancelled" if cancelled else "changed")


def recent_causes(register: Register) -> list[str]:
    with register.read() as connection:
        return outages.causes(connection)
