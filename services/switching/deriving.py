"""Turns operations into outages, from some instant on.

The switching says where and when. A stage's kind, cause, notices and plan stay with its points.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice
from typing import Any

from more_itertools import map_reduce

from models.results.history import outage_image
from models.rules import plans
from models.rules.calendar import day_of, day_start
from models.rules.identity import is_same_event
from models.rules.network import Replay, Spell, key, node_name
from models.rules.notices import has_notice
from models.rules.records import NO_NOTICE, Operation, Outage, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages, switching
from models.store.outages import Members
from services.recording.outages import Rewrite, facts_of, rewrite_all, series, years_of
from services.recording.stage_points import StagePoints, assembled
from services.register.change import Change
from services.switching.state import Hanging, network_of

Details = Mapping[str, Any]


def details_of(operation: Operation) -> Details:
    """What an opening says of its stages. As in a log of outages, its notice is both public and individual."""
    notice = operation.notice if operation.planned else None
    return {"planned": operation.planned, "cause": operation.cause, **dict.fromkeys(plans.NOTICES, notice)}


def restated(old: Operation, new: Operation) -> Details:
    return {name: value for name, value in details_of(new).items() if value != details_of(old)[name]}


def _node(stage: Stage) -> str:
    return key(node_name(stage.scope))


def _gives_way(known: Stage, stage: Stage) -> bool:
    """The switching takes over from a plan, from a typed stage that is still open, and from its own exported copy."""
    if known.opening or known.by_plan:
        return known.by_plan and stage.planned
    return known.end == stage.end and (known.end is None or known.start == stage.start)


class _Draft:
    """An outage while its switched stages are made anew."""

    def __init__(self, old: Outage, parts: Sequence[StagePoints], since: int) -> None:
        self.old, self.before = old, parts
        standing = () if old.cancelled else parts
        self.redone = [part for part in standing if part.stage.opening and (part.stage.end or since) >= since]
        self._kept = [part for part in standing if not part.stage.opening or (part.stage.end or since) < since]
        self._taken: dict[Stage, set[int]] = {}
        self.new: list[StagePoints] = []

    @cached_property
    def _by_point(self) -> dict[int, list[Stage]]:
        pairs = ((point_id, stage) for stage, point_ids in (*self._kept, *self.redone) for point_id in point_ids)
        return map_reduce(pairs, lambda pair: pair[0], lambda pair: pair[1])

    def _model(self, point_id: int, stage: Stage) -> Stage | None:
        """The point's stored stage that a new one takes its details from."""
        fitting = (
            known
            for known in self._by_point.get(point_id, ())
            if (known.opening == stage.opening or _gives_way(known, stage) or (known.planned and stage.planned))
            and point_id not in self._taken.get(known, ())
        )
        return min(
            fitting,
            key=lambda known: (known.opening != stage.opening, bool(known.opening), abs(known.start - stage.start)),
            default=None,
        )

    def _for_newcomers(self, stage: Stage, corrected: Details) -> Stage:
        """They take the kind and cause given to their opening, and have had no notice of announced work."""
        if sibling := next((part.stage for part in self.redone if part.stage.opening == stage.opening), None):
            stage = stage._replace(**{"planned": sibling.planned, "cause": sibling.cause, **corrected})
        if stage.planned and not has_notice(stage) and any(has_notice(part.stage) for part in self.before):
            return stage._replace(public_notice=NO_NOTICE, individual_notice=NO_NOTICE)
        return stage

    def place(self, stage: Stage, point_ids: list[int], corrected: Details) -> None:
        by_model = map_reduce(point_ids, lambda point_id: self._model(point_id, stage)) if self.before else {}
        for model, ids in (by_model or {None: point_ids}).items():
            if model is None:
                self.new.append(StagePoints(self._for_newcomers(stage, corrected), ids))
                continue
            if _gives_way(model, stage):
                self._taken.setdefault(model, set()).update(ids)
                if model.start < stage.start and not model.by_plan:
                    self.new.append(StagePoints(model._replace(end=stage.start), ids))
            like = plans.started(model, stage.start) if model.by_plan else model
            own = {name: getattr(stage, name) for name in ("start", "end", "scope", "opening")}
            unsaid = {name: getattr(like, name) or getattr(stage, name) for name in ("cause", *plans.NOTICES)}
            self.new.append(StagePoints(like._replace(**{**own, **unsaid, **corrected}), ids))

    def parts(self) -> list[StagePoints]:
        """Planned work that has lost all its switching stands by its plan again."""
        kept = [
            StagePoints(stage, [point_id for point_id in point_ids if point_id not in self._taken.get(stage, ())])
            for stage, point_ids in self._kept
        ]
        if not self.new and not any(part.stage.opening for part in kept):
            kept += [
                StagePoints(stage._replace(start=stage.plan_start, end=stage.plan_end, by_plan=True, opening=None), ids)
                for stage, ids in self.redone
                if stage.plan_start
            ]
        return sorted((part for part in (*kept, *self.new) if part.point_ids), key=lambda part: part.stage.start)


class _Drafts:
    """By number. One that restarts each year has several."""

    def __init__(self, change: Change, since: int) -> None:
        self._connection, self._since = change.connection, since
        self.by_number: dict[str, list[_Draft]] = {}
        self._starts: dict[_Draft, int] = {}
        self._loaded: set[int] = set()

    def load(self, stored: Sequence[Outage]) -> None:
        fresh = [outage for outage in stored if outage.id not in self._loaded]
        members = iter(outages.members(self._connection, [stage for outage in fresh for stage in outage.stages]))
        for outage in fresh:
            parts = list(map(StagePoints, outage.stages, islice(members, len(outage.stages))))
            self._add(_Draft(outage, parts, self._since), outage.start)
            self._loaded.add(outage.id)

    def _add(self, draft: _Draft, start: int) -> _Draft:
        self.by_number.setdefault(draft.old.number, []).append(draft)
        self._starts[draft] = start
        return draft

    def of(self, opening: Operation) -> _Draft:
        for draft in self.by_number.get(opening.number, ()):
            if is_same_event(opening.number, day_of(self._starts[draft]), day_of(opening.at)):
                return draft
        return self._add(_Draft(Outage(opening.number, ()), (), self._since), opening.at)

    def __iter__(self) -> Iterator[_Draft]:
        return iter(self._starts)


def _numbered(change: Change, openings: Sequence[Operation], in_use: set[str]) -> dict[int, Operation]:
    free: dict[str, Iterator[str]] = {}
    given = []
    for opening in openings:
        if not opening.number:
            if (prefix := series(opening.planned, opening.at)) not in free:
                first = int(outages.next_number(change.connection, prefix).removeprefix(prefix))
                free[prefix] = (
                    number for number in map(f"{prefix}{{:04}}".format, count(first)) if number not in in_use
                )
            given.append(opening._replace(number=next(free[prefix])))
    switching.put_numbers(change.connection, given)
    return {opening.id: opening for opening in (*openings, *given)}


def _write(change: Change, drafts: _Drafts) -> list[Outage]:
    """An outage that has no stage left is cancelled, and keeps its calls and notes."""
    added: list[tuple[Outage, Members]] = []
    rewrites = []
    for draft in drafts:
        old, parts = draft.old, draft.parts()
        if not old.id:
            stages, point_ids = zip(*parts, strict=True)
            added.append((Outage(old.number, stages), point_ids))
        elif parts:
            new, members = assembled(replace(old, cancelled=False), parts)
            was = {(facts_of(stage), *ids) for stage, ids in draft.before}
            if old.cancelled or was != {
                (facts_of(stage), *ids) for stage, ids in zip(new.stages, members, strict=True)
            }:
                rewrites.append(Rewrite(old, new, members, "switched"))
        elif not old.cancelled:
            stages = tuple(stage._replace(opening=None) for stage in old.stages)
            rewrites.append(Rewrite(old, replace(old, stages=stages, cancelled=True), None, "cancelled"))
    if rewrites:
        rewrite_all(change, rewrites, moves_switching=True)
    if change.closed_years:
        change.touches(years_of([stage for outage, _members in added for stage in outage.stages]))
    for outage_id, new_one in zip(outages.add(change.connection, added, change.batch_id), added, strict=True):
        if not change.batch_id:
            change.log("added", "outage", outage_id, after=outage_image(*new_one))
    return [*(rewrite.new for rewrite in rewrites), *(outage for outage, _members in added)]


def derive(change: Change, since: int, corrected: Mapping[int, Details] = {}, *, rehang: bool = False) -> list[Outage]:
    """Gives the outages that it added or changed. `corrected` is what openings now say otherwise, by their ids.

    A stage that stays on its day keeps its points, unless the network has changed and they must `rehang`.
    """
    connection, network = change.connection, network_of(change.connection)
    latest = switching.latest_before(connection, since)
    if latest:  # A change of the network that was dated ahead has since come into force.
        since = min([since, *(at for at in map(day_start, network.days) if at > latest[-1].at)])
    drafts = _Drafts(change, since)
    drafts.load(switching.outages_lasting_to(connection, since))
    known = map_reduce(
        (part for draft in drafts for part in draft.redone), lambda part: (part.stage.opening, _node(part.stage))
    )
    begun = (
        Spell(node, opening, part.stage.start)
        for (opening, node), parts in known.items()
        for part in parts
        if opening and part.stage.start < since
    )
    operations = {operation.id: operation for operation in switching.operations(connection, since)}
    until = max([change.at, *(operation.at for operation in operations.values())])
    spells = list(Replay(network, since, latest, begun).spells(operations.values(), until))

    hanging = Hanging(connection, network, {spell.node for spell in spells})
    placed: list[tuple[Spell, Scope, list[int]]] = []
    for spell in spells:
        day = day_of(spell.start)
        same = [part for part in known.get((spell.opening, spell.node), ()) if day_of(part.stage.start) == day]
        if same and not (rehang and spell.start >= since):
            placed += [(spell, stage.scope, point_ids) for stage, point_ids in same]
        else:
            placed += [(spell, scope, point_ids) for scope, point_ids in hanging.on(spell.node, day).items()]

    cutting = {spell.opening for spell, _scope, _point_ids in placed}
    earlier = stored_facts.having(connection, Operation, "id", cutting - operations.keys())
    in_order = [*earlier, *(operation for operation in operations.values() if operation.id in cutting)]
    numbers = {opening.number for opening in in_order}
    openings = _numbered(change, in_order, {operation.number for operation in operations.values()})
    drafts.load([outage for same in outages.numbered(connection, numbers - {""}).values() for outage in same])
    for spell, scope, point_ids in sorted(placed, key=lambda entry: entry[0].start):
        opening = openings[spell.opening]
        stage = Stage(spell.start, spell.end, scope=scope, opening=opening.id, **details_of(opening))
        drafts.of(opening).place(stage, point_ids, corrected.get(opening.id, {}))
    return _write(change, drafts)
