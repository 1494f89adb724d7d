"""The network's connections, operations and switching sheets, and who loses or regains supply."""

from collections.abc import Iterable, Sequence
from datetime import date

from models.inputs.choice_labels import WORK_STATES
from models.results.network import (
    Cautions,
    Consequence,
    Diagram,
    Reach,
    SheetDetail,
    SheetEntry,
    StepResult,
    Suspect,
    SwitchState,
)
from models.results.outages import NoticeState
from models.results.points import NamedPoint, Place
from models.rules.records import Edge, Operation
from models.searching import Paged
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from presentation.tables import call_tables, outage_tables
from resources.i18n import _, n_


def disclaimer() -> str:
    return _("The program knows connections, not load, protection or earthing. It operates nothing: it only records.")


def order(switch: str, closed: bool) -> str:
    return labels.switch_order(switch, closed)


def off(named: Iterable[NamedPoint]) -> Listing:
    columns: list[Column[NamedPoint]] = [
        Column(_("PPE"), lambda entry: entry.point.ppe, "ppe"),
        Column(_("Customer"), lambda entry: labels.customer(entry.contract)),
        Column(_("Address"), lambda entry: labels.address(entry.contract)),
        Column(_("Station"), lambda entry: entry.point.station),
    ]
    return Listing.of(_("Without supply"), columns, sorted(named, key=lambda entry: not entry.contract.dependence))


def abnormal(switches: Iterable[SwitchState]) -> Listing:
    columns: list[Column[SwitchState]] = [
        Column(_("Switch"), lambda switch: switch.name),
        Column(_("State"), lambda switch: labels.switch_state(switch.closed)),
        Column(_("Since"), lambda switch: switch.since, "time", spare=1),
    ]
    return Listing.of(_("Out of the normal state"), columns, switches)


def reach(title: str, reached: Reach) -> Listing:
    """Those who depend on supply, and then the areas."""
    columns: list[Column[NamedPoint]] = [
        Column(_("Who"), lambda entry: labels.customer(entry.contract), is_wide=True),
        Column(_("Address"), lambda entry: labels.address(entry.contract)),
        Column(_("Phone"), lambda entry: entry.contract.phone),
        Column(_("Points"), lambda _entry: "", "integer"),
    ]
    areas = (Row((labels.scope(place.scope), "", "", place.points)) for place in reached.areas)
    return Listing.of(title, columns, reached.dependent, key=None, tone=lambda _entry: Tone.BAD).followed_by(areas)


def change_of_supply(closed: bool, reached: Reach) -> str:
    count = len(reached.point_ids)
    if not count:
        return _("nobody regains supply") if closed else _("nobody loses supply")
    if closed:
        return n_("{count} point regains supply", "{count} points regain supply", count)
    return n_("{count} point loses supply", "{count} points lose supply", count)


def _cautions(found: Cautions) -> list[str]:
    texts = []
    if last := found.handover:
        texts.append(_("From the last shift ({who}): {remarks}", who=last.leaving, remarks=last.remarks))
    for hazard in found.hazards:
        station = hazard.point.station if hazard.point else ""
        about = ", ".join(filter(None, (station, call_tables.place(hazard), hazard.call.note)))
        texts.append(
            _("A hazard that is not handled may lie on what this feeds or feeds through: {about}.", about=about)
        )
    for entry, notes in found.work:
        areas = formats.first_few(list(dict.fromkeys(labels.scope(stage.scope) for stage in entry.stages)), 3)
        work = (entry.work.element, labels.name(WORK_STATES, entry.work.state), entry.work.crew)
        plan = _("plan only, unconfirmed") if all(stage.by_plan for stage in entry.stages) else ""
        about = ", ".join(filter(None, (entry.outage.number, plan, areas, outage_tables.causes(entry.stages), *work)))
        texts.append(_("An outage is open on what this feeds or feeds through: {about}.", about=about))
        texts += [
            _("Noted {time}: {text}", time=formats.moment(formats.to_minute(note.at)), text=note.text) for note in notes
        ]
    return texts


def remarks(result: Consequence) -> list[str]:
    texts = _cautions(result.cautions)
    if result.is_repeat:
        texts.append(_("At that time it is already {state}.", state=labels.switch_state(result.closed)))
    if result.closes_ring:
        texts.append(_("Both sides have supply, so this closes a ring or joins two sources."))
    for sheet in result.isolated_by:
        text = _("The sheet “{title}” isolated this section, and this makes it live. Is it repaired and clear?")
        texts.append(text.format(title=sheet.title))
    if count := len(result.reach.dependent):
        texts.append(n_("{count} of them depends on supply.", "{count} of them depend on supply.", count))
    return texts


def operations(page: Paged[Operation]) -> Listing:
    def state(operation: Operation) -> str:
        return labels.switch_state(operation.closed) + (f" ({_('withdrawn')})" if operation.withdrawn else "")

    columns: list[Column[Operation]] = [
        Column(_("Time"), lambda operation: formats.moment(operation.at), order="at"),
        Column(_("Switch"), lambda operation: operation.switch, order="switch"),
        Column(_("State"), state, order="closed"),
        Column(_("Outage"), lambda operation: operation.number, order="number"),
        Column(_("Cause"), lambda operation: operation.cause, order="cause"),
    ]
    return Listing.of(
        _("Operations"),
        columns,
        page.items,
        tone=lambda operation: Tone.MUTED if operation.withdrawn else Tone.PLAIN,
        total=page.total,
    )


def edges(listed: Iterable[Edge], today: date) -> Listing:
    columns: list[Column[Edge]] = [
        Column(_("From the node"), lambda edge: edge.from_node or _("(source)")),
        Column(_("To the node"), lambda edge: edge.to_node),
        Column(_("Switch"), lambda edge: edge.switch),
        Column(_("Normal state"), lambda edge: edge.switch and labels.switch_state(not edge.normally_open)),
        Column(_("Holds from"), lambda edge: edge.first_day or "", "day"),
        Column(_("Holds to"), lambda edge: edge.last_day or "", "day"),
    ]
    in_order = sorted(listed, key=lambda edge: not edge.holds_on(today))
    return Listing.of(
        _("Connections"), columns, in_order, tone=lambda edge: Tone.PLAIN if edge.holds_on(today) else Tone.MUTED
    )


def suspect(found: Suspect) -> str:
    explains = n_(
        "{switch} would explain {calls} of {count} call.",
        "{switch} would explain {calls} of {count} calls.",
        found.of_calls,
        switch=found.switch,
        calls=found.calls,
    )
    return f"{explains} {n_('It cuts off {count} point.', 'It cuts off {count} points.', found.points)}"


def findings(diagram: Diagram, now: int) -> Listing:
    """A row's key is what it is about."""

    def since(switch: SwitchState) -> str:
        state = labels.switch_state(switch.closed)
        return _(
            "{switch} {state} since {time}",
            switch=switch.name,
            state=state,
            time=formats.near(switch.since or now, now),
        )

    def unconnected(place: Place) -> str:
        name = place.scope.station or _("(no station)")
        return n_("Unconnected: {name}, {count} point", "Unconnected: {name}, {count} points", place.points, name=name)

    rows = [
        *(Row((suspect(found),), found, Tone.BAD) for found in diagram.suspects),
        *(Row((since(switch),), switch, Tone.WARN) for switch in diagram.abnormal),
        *(
            Row((f"{labels.outage(entry.outage)}: {_('plan only, unconfirmed')}",), entry, Tone.WARN)
            for entry in diagram.unconfirmed
        ),
        *(
            Row((_("Give the kind and cause: {outage}", outage=labels.outage(outage)),), outage, Tone.INFO)
            for outage in diagram.undescribed
        ),
        *(Row((unconnected(place),), place, Tone.MUTED) for place in diagram.unconnected),
    ]
    return Listing(_("Needs attention"), [Column(_("What"))], rows)


def sheets(entries: Iterable[SheetEntry]) -> Listing:
    columns: list[Column[SheetEntry]] = [
        Column(_("Start"), lambda entry: entry.start, "time"),
        Column(_("Work"), lambda entry: entry.sheet.title, is_wide=True),
        Column(_("Done"), lambda entry: _("{used} of {allowed}", used=entry.done, allowed=entry.steps)),
        Column(_("Outage"), lambda entry: entry.number, spare=1),
    ]
    return Listing.of(
        _("Switching sheets"),
        columns,
        entries,
        key=lambda entry: entry.sheet.id,
        tone=lambda entry: Tone.MUTED if entry.done == entry.steps else Tone.PLAIN,
    )


def _areas(reached: Reach) -> str:
    return formats.first_few([labels.short_scope(place.scope) for place in reached.areas], 4)


def step_effect(result: StepResult) -> str:
    if result.is_repeat:
        return _("(!) it is already {state}", state=labels.switch_state(result.step.closed))
    marks = (
        _("(!) hazard") if result.cautions.hazards else "",
        _("(!) open outage") if result.cautions.work else "",
    )
    parts = (change_of_supply(result.step.closed, result.reach), _areas(result.reach))
    effect = ("(!) " if result.reach.dependent else "") + ": ".join(filter(None, parts))
    if result.closes_ring:
        effect = _("(!) it closes a ring or joins two sources")
    return "; ".join(filter(None, (*marks, effect)))


def steps(results: Sequence[StepResult]) -> Listing:
    """A row's key is its position."""
    columns: list[Column[int]] = [
        Column(_("No."), lambda at: at + 1, "integer"),
        Column(_("Time"), lambda at: results[at].step.at, "time"),
        Column(_("Operation"), lambda at: order(results[at].step.switch, results[at].step.closed)),
        Column(_("Effect"), lambda at: step_effect(results[at]), is_wide=True),
        Column(_("Off after it"), lambda at: results[at].off, "integer"),
        Column(_("Done"), lambda at: f"✓ {formats.clock(done.at)}" if (done := results[at].done) else ""),
        Column(_("Notes"), lambda at: results[at].step.note, spare=1),
    ]
    return Listing.of(
        _("Steps"), columns, range(len(results)), tone=lambda at: Tone.GOOD if results[at].done else Tone.PLAIN
    )


def sheet_findings(detail: SheetDetail) -> list[tuple[str, Tone]]:
    """What stands open on its way, who is off, the limits, the cost and the notices."""
    forecast = detail.forecast
    notice_costs = outage_tables.notice_costs(forecast)
    count = len(frozenset().union(*(result.reach.point_ids for result in detail.steps if not result.step.closed)))
    left = len(detail.left_off.point_ids)
    lines = [(n_("{count} point goes off.", "{count} points go off.", count), Tone.PLAIN)] if count or not left else []
    if left:
        text = n_(
            "{count} point stays off after the last step: {areas}.",
            "{count} points stay off after the last step: {areas}.",
            left,
            areas=_areas(detail.left_off),
        )
        lines.append((text, Tone.BAD))
    if forecast.over:
        text = n_(
            "{count} passes a limit: about {cost}.",
            "{count} pass a limit: about {cost}.",
            len(forecast.over),
            cost=labels.cost(forecast.cost),
        )
        lines.append((text, Tone.BAD))
    elif forecast.first_limit and (left or (forecast.still_off and not detail.sheet.planned)):
        of_left = (limit for point_id, limit in forecast.limits.items() if point_id in detail.left_off.point_ids)
        time = formats.moment(min(of_left, default=forecast.first_limit).at)
        lines.append((_("Unless supply returns sooner, the first limit falls on {time}.", time=time), Tone.WARN))
    elif forecast.first_limit:
        text = _(
            "Nobody passes a limit. The first would be reached on {time}.", time=formats.moment(forecast.first_limit.at)
        )
        lines.append((text, Tone.PLAIN if notice_costs else Tone.GOOD))
    if detail.notices:
        untold = [verdict for verdict in detail.notices if verdict.notice != NoticeState.IN_TIME]
        if not untold:
            lines.append((_("Notice was given in time."), Tone.GOOD))
        else:
            last_day = formats.day(min(verdict.last_notice_day for verdict in untold))
            is_public = all(verdict.notice == NoticeState.PUBLIC_ONLY for verdict in untold)
            text = (
                _("Only a public notice is recorded. Above 1 kV, customers need their own by {day}.")
                if is_public
                else _("No notice in time is recorded. The last day for it is {day}.")
            )
            lines.append((text.format(day=last_day), Tone.WARN))
    if detail.is_too_late and notice_costs:
        lines.append((_("It is too late to give notice. Unless it was given by that day, move the work."), Tone.BAD))
    lines += notice_costs
    if rings := [result.step.switch for result in detail.steps if result.closes_ring and not result.done]:
        text = _("Closing {switches} makes a ring or joins two sources.", switches=", ".join(dict.fromkeys(rings)))
        lines.append((text, Tone.WARN))
    if detail.differs:
        lines.append(
            (_("Its outage is cancelled, or planned otherwise. Edit and save the sheet to plan it anew."), Tone.BAD)
        )
    if detail.left_abnormal:
        text = _("It leaves out of the normal state: {switches}.", switches=formats.first_few(detail.left_abnormal, 10))
        lines.append((text, Tone.WARN))
    first_met: dict[str, str] = {}
    for result in detail.steps:
        for text in _cautions(result.cautions):
            first_met.setdefault(text, order(result.step.switch, result.step.closed))
    return [*((f"{step}: {text}", Tone.BAD) for text, step in first_met.items()), *lines]
