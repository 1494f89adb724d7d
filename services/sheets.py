"""Switching sheets: operations planned in order, the outage that they plan, and ticking them off."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from models.errors import Refusal
from models.inputs.datasets.network import OPERATION_FIELDS
from models.inputs.fields import Field
from models.results.network import Consequence, Reach, Sheet, SheetDetail, SheetEntry, Step, StepResult
from models.results.outages import Forecast, NoticeState
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import FOREVER, HOUR, day_of
from models.rules.network import Network, Replay, key
from models.rules.records import Operation, Outage, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages as stored_outages
from models.store import switching
from models.store.database import Connection
from presentation import formats
from resources.i18n import N_, _, in_polish
from services import forms
from services.dispatch import cautions
from services.recording import fact_changes, notices, outages, stage_points
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.register.settings import stationery
from services.settlement import forecast
from services.switching import operating, state

TITLE = Field("title", "", N_("Work"), required=True, hint=N_("it becomes the outage's cause"))
STEP_FIELDS = (*OPERATION_FIELDS[:3], Field("note", "", N_("Notes")))
_SHIFT = 12 * HOUR


def parsed_step(texts: Mapping[str, str]) -> Step:
    values = forms.parse(STEP_FIELDS, texts)
    return Step(at=values.pop("start"), **values)


def way_back(steps: Sequence[Step], at: int) -> list[Step]:
    """The same operations undone, the last first."""
    return [Step(at, step.switch, not step.closed) for step in reversed(steps)]


class _Run(NamedTuple):
    results: list[StepResult]
    stages: list[Stage]
    """Those that the steps still to do would cut off."""
    left_abnormal: list[str]
    found_off: Reach
    left_off: Reach
    isolated: set[str]
    """The keys of the nodes that are dark when its way back begins, or else at its end."""
    routes: dict[int, frozenset[int]]
    """By the position of each closing that is due within a shift, the points on what it feeds or feeds through."""


def _done(connection: Connection, steps: Iterable[Step]) -> dict[int, Operation]:
    ticked = stored_facts.having(connection, Operation, "id", filter(None, (step.operation_id for step in steps)))
    return {operation.id: operation for operation in ticked if not operation.withdrawn}


def _starting_state(connection: Connection, network: Network, start: int, now: int) -> list[Operation]:
    """As the switches stand. Work of a later shift expects that whatever is dark now will be back."""
    latest = switching.latest_before(connection, start)
    if start <= now + _SHIFT:
        return latest
    supply = network.supply(latest, start)
    in_force = network.in_force(latest, start).items()
    return [operation for edge, operation in in_force if supply.dark.isdisjoint(supply.grid.ends[edge])]


def _run(connection: Connection, sheet: Sheet, steps: Sequence[Step], now: int) -> _Run:
    network, done = state.network_of(connection), _done(connection, steps)
    first = min(done.values(), key=lambda operation: (operation.at, operation.turn), default=None)
    latest = _starting_state(connection, network, first.at if first else max(steps[0].at, now) + 1, now)
    if first:  # The fault may be of the same minute.
        latest += [
            other for other in switching.operations(connection, first.at, first.at + 1) if other.turn < first.turn
        ]
    supply, day = network.supply(latest, steps[0].at), day_of(steps[0].at)
    closed_before = set(supply.closed)
    edges = [state.edge_of(supply.grid, step.switch) for step in steps]
    beside = supply.dark.intersection(node for edge in edges for node in supply.grid.ends[edge])
    dark: set[int] = set().union(*map(supply.joined_to, beside))
    found_off = state.reach(connection, network, dark, day)
    results = []
    off, opened = found_off.point_ids, set()
    isolated: set[int] | None = None
    routes: dict[int, set[int]] = {}
    for position, (step, edge) in enumerate(zip(steps, edges, strict=True)):
        if step.closed and step.operation_id not in done and step.at <= now + _SHIFT:
            routes[position] = supply.route(edge)
        if not step.closed:
            opened.add(edge)
        elif edge in opened and isolated is None:
            isolated = dark
        is_repeat, closes_ring = step.closed == (edge in supply.closed), step.closed and supply.would_close_ring(edge)
        nodes = supply.operate(edge, step.closed)
        for closing, route in routes.items():  # A ring takes its load only when the other side is opened.
            route.update(supply.fed_by(edges[closing]))
        reach = state.reach(connection, network, nodes, day)
        dark, off = (dark - nodes, off - reach.point_ids) if step.closed else (dark | nodes, off | reach.point_ids)
        spelt = step._replace(switch=supply.grid.edges[edge].switch)
        results.append(StepResult(spelt, done.get(step.operation_id or 0), reach, len(off), is_repeat, closes_ring))
        state.edge_of(network.on(day_of(step.at)), step.switch)  # The network may change meanwhile.
    planned = [Operation(step.at, step.switch, step.closed, id=-at) for at, step in enumerate(steps, 1)]
    spells = Replay(network, steps[0].at, latest).spells(planned, steps[-1].at)
    coming = [spell for spell in spells if spell.opening < 0 and not results[-spell.opening - 1].done]
    hanging = state.Hanging(connection, network, {spell.node for spell in coming})
    cuts = [(area, spell.start, spell.end) for spell in coming for area in hanging.on(spell.node, day_of(spell.start))]
    stages = [
        Stage(since, until, sheet.planned, cause=sheet.title, scope=area, by_plan=sheet.planned)
        for area, since, until in sorted(cuts, key=lambda cut: cut[1])
        if not (area.circuit and (Scope(station=area.station), since, until) in cuts)
    ]
    moved = closed_before.symmetric_difference(supply.closed)
    return _Run(
        results,
        stages,
        [supply.grid.edges[edge].switch for edge in sorted(supply.abnormal(), key=lambda edge: edge not in moved)],
        found_off,
        state.reach(connection, network, dark, day),
        {supply.grid.keys[node] for node in (dark if isolated is None else isolated)},
        {closing: state.reach(connection, network, route, day).point_ids for closing, route in routes.items()},
    )


def _replanned(outage: Outage | None, stages: Sequence[Stage]) -> Outage:
    """A stage that stays on its area keeps its notices, which then count only if its day stays."""
    old = [stage for stage in outage.stages if stage.by_plan] if outage else []
    planned = []
    for stage in stages:
        there = [known for known in old if known.scope == stage.scope]
        twins = [known for known in there if known.start == min(other.start for other in there)]
        old = [known for known in old if known not in twins]
        planned += [known._replace(start=stage.start, end=stage.end, cause=stage.cause) for known in twins] or [stage]
    if outage is None:
        return Outage("", tuple(planned))
    return replace(outage, stages=(*(stage for stage in outage.stages if not stage.by_plan), *planned))


def _standing_outage(connection: Connection, sheet: Sheet) -> Outage | None:
    outage = stored_outages.get(connection, sheet.outage_id) if sheet.outage_id else None
    return None if outage is None or outage.cancelled else outage


def _with_cautions(connection: Connection, sheet: Sheet, run: _Run, now: int) -> list[StepResult]:
    """Bringing supply back to its own outage is what a sheet is for, so that one counts only if it has notes."""
    results, own = list(run.results), sheet.outage_id or _fault_behind(connection, run.found_off, now)
    for position, point_ids in run.routes.items():
        found = cautions.at(connection, results[position].step.switch, point_ids, When(now, day_of(now)))
        work = [work for work in found.work if work.notes or work.entry.outage.id != own]
        results[position] = results[position]._replace(cautions=found._replace(work=work))
    return results


def _detail(connection: Connection, sheet: Sheet, steps: Sequence[Step], now: int) -> SheetDetail:
    run, outage = _run(connection, sheet, steps, now), _standing_outage(connection, sheet)
    draft = outages.prepared(_replanned(outage, run.stages), outage, now) if sheet.planned else outage
    effects, verdicts = Forecast(), []
    if draft and draft.stages:
        effects = forecast.of_stages(connection, draft, outages.members_of(connection, draft.stages, outage), now)
        law = legal_figures.law_in_use(connection)
        verdicts = [notices.verdict(stage, now, law) for stage in draft.stages if stage.planned]
    spans = [
        {(stage.scope, stage.start, stage.end) for stage in plan.stages} if plan else set() for plan in (draft, outage)
    ]
    differs = not any(result.done for result in run.results) and spans[0] != spans[1]
    is_too_late = all(verdict.stage.by_plan for verdict in verdicts) and any(
        verdict.last_notice_day < day_of(now) for verdict in verdicts if verdict.notice != NoticeState.IN_TIME
    )
    results = _with_cautions(connection, sheet, run, now)
    return SheetDetail(sheet, results, outage, effects, verdicts, run.left_abnormal, differs, is_too_late, run.left_off)


def preview(register: Register, sheet: Sheet, steps: Sequence[Step]) -> SheetDetail:
    """Of a sheet that is being written."""
    with register.read() as connection:
        return _detail(connection, sheet, steps, register.clock())._replace(differs=False)


def detail(register: Register, sheet_id: int) -> SheetDetail:
    with register.read() as connection:
        sheet = fact_changes.existing(connection, Sheet, sheet_id)
        return _detail(connection, sheet, switching.steps_of(connection, sheet_id), register.clock())


def consequence(register: Register, switch: str, closed: bool, at: int) -> Consequence:
    """Of an operation beside the sheets: with those whose isolated section it would make live, and its cautions."""
    result = operating.consequence(register, switch, closed, at)
    if not closed:
        return result
    isolating = []
    with register.read() as connection:
        network = state.network_of(connection)
        supply = state.supply_at(connection, network, at)
        route = state.reach(connection, network, supply.route(state.edge_of(supply.grid, switch)), day_of(at))
        result = result._replace(cautions=cautions.at(connection, switch, route.point_ids, register.when()))
        openings = [operation.id for operation in switching.latest_before(connection, at + 1) if not operation.closed]
        sheet_ids = {step.sheet_id for step in stored_facts.having(connection, Step, "operation_id", openings)}
        for sheet in stored_facts.having(connection, Sheet, "id", sheet_ids) if result.nodes else ():
            with suppress(Refusal):  # The network has since lost one of its switches.
                if _run(connection, sheet, switching.steps_of(connection, sheet.id), at).isolated & result.nodes:
                    isolating.append(sheet)
    return result._replace(isolated_by=isolating)


def listed(register: Register) -> list[SheetEntry]:
    with register.read() as connection:
        return switching.sheets(connection)


def _unchanged(connection: Connection, seen: SheetDetail) -> list[Step]:
    steps = switching.steps_of(connection, seen.sheet.id)
    if stored_facts.get(connection, Sheet, seen.sheet.id) != seen.sheet or steps != [
        result.step for result in seen.steps
    ]:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    return steps


def _drop_plan(change: Change, outage: Outage) -> None:
    """What the sheet did not switch off did not happen."""
    parts = stage_points.parts_of(change.connection, outage)
    if happened := [part for part in parts if not part.stage.by_plan]:
        outages.rewrite_parts(change, outage, happened, "finished")
    else:
        outages.rewrite(change, outage, replace(outage, cancelled=True), [ids for _stage, ids in parts], "cancelled")


def _plan(change: Change, sheet: Sheet, stages: Sequence[Stage]) -> int | None:
    """Gives the id of its outage."""
    outage = _standing_outage(change.connection, sheet)
    if any(stage.end is None for stage in stages):
        raise Refusal(_("After the last step some points are still off. Add the steps that bring supply back."))
    if stages:
        draft = _replanned(outage, stages)
        return outages.amend(change, draft, outage) if outage else outages.add(change, draft)
    if outage:
        _drop_plan(change, outage)
    return sheet.outage_id


def _fault_behind(connection: Connection, off: Reach, now: int) -> int | None:
    """The id of the one unplanned outage by which switching keeps these points off."""
    by_point = stored_outages.of_points(connection, off.point_ids, now)
    stages = (stage for numbered in by_point.values() for _number, stage in numbered)
    outage_ids = {stage.outage_id for stage in stages if stage.opening and not stage.planned and stage.end is None}
    return outage_ids.pop() if len(outage_ids) == 1 else None


def _image(sheet: Sheet, steps: Iterable[Step]) -> dict[str, str]:
    lines = (f"{formats.iso_moment(step.at)} {step.switch} {'ZAŁ' if step.closed else 'WYŁ'}" for step in steps)
    return {"title": sheet.title, "steps": ", ".join(lines)}


def save(register: Register, sheet: Sheet, steps: Sequence[Step], seen: SheetDetail | None = None) -> int:
    """A planned sheet plans its outage, and moves it when the steps change. Steps that are done stay as they are."""
    sheet = sheet._replace(title=forms.value(TITLE, sheet.title))
    if not steps:
        raise Refusal(_("Add the first step."))
    if any(later.at < earlier.at for earlier, later in pairwise(steps)):
        raise Refusal(_("A step cannot be earlier than the one before it."))
    with register.write(Role.DISPATCHER, "zmiana karty przełączeń" if seen else "") as change:
        connection = change.connection
        old = _unchanged(connection, seen) if seen else []
        done = [step for step in old if step.operation_id in _done(connection, old)]
        if list(steps[: len(done)]) != done:
            raise Refusal(_("Steps that are done cannot be changed. Correct or withdraw their operations instead."))
        run = _run(connection, sheet, steps, change.at)
        if sheet.planned:
            sheet = sheet._replace(outage_id=_plan(change, sheet, run.stages))
        elif sheet.outage_id is None:
            sheet = sheet._replace(outage_id=_fault_behind(connection, run.found_off, change.at))
        if seen:
            stored_facts.put(connection, sheet)
        else:
            sheet = sheet._replace(id=stored_facts.add(connection, [sheet])[0])
        for step in old:
            stored_facts.remove(connection, step)
        stored_facts.add(connection, [result.step._replace(sheet_id=sheet.id) for result in run.results])
        before = _image(seen.sheet, old) if seen else None
        change.log(
            "changed" if seen else "added", "switching_sheet", sheet.id, before=before, after=_image(sheet, steps)
        )
    return sheet.id


def remove(register: Register, seen: SheetDetail, reason: str) -> None:
    """What it still plans is cancelled. Operations that were done stay."""
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        steps = _unchanged(change.connection, seen)
        if seen.sheet.planned and (outage := _standing_outage(change.connection, seen.sheet)):
            _drop_plan(change, outage)
        for record in (*steps, seen.sheet):
            stored_facts.remove(change.connection, record)
        change.log("removed", "switching_sheet", seen.sheet.id, before=_image(seen.sheet, steps))


def _recorded_already(connection: Connection, step: Step, at: int) -> Operation | None:
    """From a control system's list, or from the diagram."""
    latest = switching.latest_before(connection, FOREVER)
    last = next((operation for operation in reversed(latest) if key(operation.switch) == key(step.switch)), None)
    is_same = last and last.closed == step.closed and abs(last.at - at) < _SHIFT
    return last if last and is_same and not switching.is_ticked(connection, last.id) else None


def tick(register: Register, seen: SheetDetail, at: int, reason: str = "") -> None:
    """Its next step was done at that time."""
    with register.write(Role.DISPATCHER, reason) as change:
        connection, sheet = change.connection, seen.sheet
        steps = _unchanged(connection, seen)
        done = _done(connection, steps)
        step, *later = [step for step in steps if step.operation_id not in done]
        outage = _standing_outage(connection, sheet)
        details: dict[str, Any] = {
            "number": outage.number if outage else "",
            "planned": sheet.planned,
            "cause": sheet.title,
        }
        if operation := _recorded_already(connection, step, at):
            text = _("{switch} is recorded as operated at {time}. That operation becomes this step.")
            change.ask(Question(text.format(switch=step.switch, time=formats.moment(operation.at))))
            if sheet.planned:
                operating.amend(change, operation, operation._replace(**details))
        elif at < max((earlier.at for earlier in done.values()), default=at):
            raise Refusal(_("A step cannot be earlier than the one before it."), "start")
        else:
            operation = operating.add(change, Operation(at, step.switch, step.closed, typed=True)._replace(**details))
        stored_facts.put(connection, step._replace(operation_id=operation.id))
        if outage is None and (begun := operating.outage_in(connection, operation)):
            stored_facts.put(connection, sheet._replace(outage_id=begun.id))
        if not later and sheet.planned and (outage := _standing_outage(connection, sheet)):
            _drop_plan(change, outage)
        change.log("changed", "switching_sheet", sheet.id, after=_image(sheet, [step._replace(at=operation.at)]))


def printed(register: Register, sheet_id: int) -> bytes:
    from reports import switching_sheet  # Loads reportlab.

    shown = detail(register, sheet_id)
    with register.read() as connection, in_polish():
        return switching_sheet.pdf(stationery(connection, needs_operator=False), shown, register.clock())


def sheet_or_switch(register: Register, outage: Outage) -> Sheet | str | None:
    """Where an outage that switching keeps off is dealt with: its unfinished sheet, or else its first opening."""
    opening_ids = [stage.opening for stage in outage.stages if stage.opening and stage.end is None]
    if not opening_ids:
        return None
    with register.read() as connection:
        unfinished = (entry.sheet for entry in switching.sheets(connection) if entry.done < entry.steps)
        sheet = next((sheet for sheet in unfinished if sheet.outage_id == outage.id), None)
        return sheet or fact_changes.existing(connection, Operation, opening_ids[0]).switch
