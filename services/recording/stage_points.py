"""Which points belong to which stage of an outage."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from models.rules import plans
from models.rules.calendar import day_of
from models.rules.records import NO_NOTICE, Outage, Scope, Stage
from models.store import outages, points
from models.store.database import Connection


class StagePoints(NamedTuple):
    stage: Stage
    point_ids: list[int]


def parts_of(connection: Connection, outage: Outage) -> list[StagePoints]:
    return list(map(StagePoints, outage.stages, outages.members(connection, outage.stages)))


def assembled(outage: Outage, parts: Iterable[StagePoints]) -> tuple[Outage, list[list[int]]]:
    """Stages that have become alike are joined."""
    joined: dict[Stage, StagePoints] = {}
    for stage, point_ids in parts:
        facts = stage._replace(id=0, outage_id=0)
        known = joined.get(facts, StagePoints(stage, []))
        joined[facts] = StagePoints(known.stage, sorted({*known.point_ids, *point_ids}))
    kept = [part for part in joined.values() if part.point_ids] or list(joined.values())[:1]
    return replace(outage, stages=tuple(part.stage for part in kept)), [part.point_ids for part in kept]


def on_their_areas(
    connection: Connection, parts: Iterable[StagePoints], chosen: Callable[[Stage], bool]
) -> list[StagePoints]:
    """The chosen stages take the points that lie on their areas on their day. A newcomer has had no notice."""
    placed = []
    twins: dict[tuple[Scope, int, int | None], list[StagePoints]] = {}
    for part in parts:
        if chosen(part.stage) and not part.stage.scope.ppe:
            twins.setdefault((part.stage.scope, part.stage.start, part.stage.end), []).append(part)
        else:
            placed.append(part)
    for (scope, start, _end), alike in twins.items():
        there = set(points.in_scope(connection, scope, day_of(start)))
        placed += [
            StagePoints(stage, [point_id for point_id in point_ids if point_id in there]) for stage, point_ids in alike
        ]
        if newcomers := there.difference(*(twin.point_ids for twin in alike)):
            placed.append(StagePoints(plans.without_notices(alike[0].stage), sorted(newcomers)))
    return placed


def split(
    parts: Iterable[StagePoints], point_ids: Collection[int], alter: Callable[[Stage], Stage]
) -> list[StagePoints]:
    """These points get the altered stage, and the others keep theirs."""
    pieces = []
    for stage, members in parts:
        pieces.append(StagePoints(stage, [member for member in members if member not in point_ids]))
        pieces.append(StagePoints(alter(stage), [member for member in members if member in point_ids]))
    return pieces


def with_newcomers_untold(old: Sequence[StagePoints], new: Iterable[StagePoints]) -> list[StagePoints]:
    """A notice holds for the points that it announced. Only a day that is new to the outage speaks for others."""
    announced = set().union(*(part.point_ids for part in old))
    given = {(form, getattr(part.stage, form)) for part in old for form in plans.NOTICES}

    def untold(stage: Stage) -> Stage:
        for form in plans.NOTICES:
            if getattr(stage, form) and (form, getattr(stage, form)) in given:
                stage = plans.with_day(stage, form, NO_NOTICE)
        return stage

    parts = list(new)
    return split(parts, set().union(*(part.point_ids for part in parts)) - announced, untold)
