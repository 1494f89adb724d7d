"""The outages that are under way or stand by their plan, with their crews, expected returns and notes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from models.errors import Refusal
from models.inputs import choice_labels
from models.inputs.datasets import DATASETS
from models.inputs.fields import Choice, Field
from models.results.outages import Note, OpenOutage, OutageDetail, Work
from models.results.shift import StationState
from models.roles import Role
from models.rules import plans
from models.rules.records import CauseCode, Outage, Scope, Stage
from models.store import facts as stored_facts
from models.store import outages, points, shift
from models.store.database import Connection
from models.text import natural_key
from presentation import field_text, formats, labels
from resources.i18n import N_, _, in_polish
from services import forms
from services.recording import stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register.change import Change
from services.register.register import Register, When


def expected_return(stages: Iterable[Stage]) -> int | None:
    """Of all of them; unknown if any one's is."""
    times = [plans.expected_return(stage) for stage in stages]
    return None if None in times else max(filter(None, times), default=None)


def is_open(stage: Stage, now: int) -> bool:
    return stage.under_way(now) or (stage.by_plan and stage.start <= now)


def at(connection: Connection, when: When) -> list[OpenOutage]:
    """Those that have customers who depend on supply come first, and then the oldest."""
    now = when.now
    candidates = {
        outage.id: outage for outage in (*outages.unfinished(connection, now), *outages.unconfirmed(connection))
    }
    stages = [
        stage
        for outage in candidates.values()
        if not outage.cancelled
        for stage in outage.stages
        if is_open(stage, now)
    ]
    members = dict(zip(stages, outages.members(connection, stages), strict=True))
    dependent = points.dependent_ids(connection, when.today) if stages else set()
    work = shift.work_on(connection, candidates)
    counts = shift.point_counts(connection, candidates)
    listed = []
    for outage in candidates.values():
        if its_stages := [stage for stage in outage.stages if stage in members]:
            off = frozenset().union(*(members[stage] for stage in its_stages if stage.under_way(now)))
            single = points.named(connection, off, when.today)[min(off)] if len(off) == 1 else None
            entry = OpenOutage(
                outage=outage,
                stages=its_stages,
                point_ids=off,
                dependent=len(off & dependent),
                expected_return=expected_return(its_stages),
                is_unconfirmed=any(stage.by_plan for stage in its_stages),
                is_overrun=any(plans.overrun(stage, now) for stage in its_stages),
                work=work.get(outage.id, Work()),
                members=[members[stage] for stage in its_stages],
                points=counts[outage.id],
                contract=single.contract if single else None,
                by_plan=off.difference(*(members[stage] for stage in its_stages if not stage.by_plan)),
            )
            listed.append(entry)
    return sorted(listed, key=lambda open_outage: (not open_outage.dependent, open_outage.start))


def listed(register: Register) -> list[OpenOutage]:
    with register.read() as connection:
        return at(connection, register.when())


def points_surely_off(running: Iterable[OpenOutage]) -> frozenset[int]:
    """Without those that only a plan has switched off, which no drawing may show as dead."""
    return frozenset().union(*(open_outage.point_ids - open_outage.by_plan for open_outage in running))


def points_off(running: Iterable[OpenOutage]) -> frozenset[int]:
    """Each once, though it be in several outages."""
    return frozenset().union(*(open_outage.point_ids for open_outage in running))


EXPECTED = DATASETS["outages"].by_name["expected_end"]
STATE = Field(
    "state",
    "",
    N_("State of work"),
    "choice",
    default="",
    choices=(
        Choice("", "", N_("not started")),
        *(Choice(code, code, label) for code, label in choice_labels.WORK_STATES.items()),
    ),
)
WORK_FIELDS = (
    STATE,
    Field("crew", "", N_("Crew")),
    Field("cause_code", "", N_("Cause code"), longest=330),
    Field("element", "", N_("Damaged element")),
)
NOTE = Field("note", "", N_("Note"), longest=2000, lines=3)


class Choices(NamedTuple):
    """What the form offers."""

    cause_codes: Sequence[str]
    crews: Sequence[str]
    elements: Sequence[str]


def work_choices(register: Register) -> Choices:
    with register.read() as connection:
        codes = sorted(stored_facts.load(connection, CauseCode), key=lambda cause_code: natural_key(cause_code.code))
        return Choices(
            cause_codes=[f"{cause_code.code} {cause_code.name}" for cause_code in codes],
            crews=shift.used_before(connection, "crew"),
            elements=shift.used_before(connection, "element"),
        )


def _may_return(stage: Stage) -> bool:
    return stage.end is None or stage.by_plan


def work_form_values(detail: OutageDetail) -> dict[str, Any]:
    times = (stage.expected_end for stage in detail.outage.stages if stage.expected_end and _may_return(stage))
    return detail.work._asdict() | {"expected_end": max(times, default=None)}


def add_note(change: Change, outage: Outage, text: str) -> None:
    """In Polish, as the log is printed."""
    (note_id,) = stored_facts.add(change.connection, [Note(outage.id, change.at, change.who, text)])
    change.log("added", stored_facts.entity_of(Note), note_id, after={"number": outage.number, "note": text})


def notes_to_heed(connection: Connection, outage_id: int) -> list[Note]:
    """The latest first. Left out is only what logs the expected return, or the work as it stands."""
    work = shift.work_on(connection, [outage_id]).get(outage_id, Work())
    logged = [(field, getattr(work, field.name)) for field in WORK_FIELDS]
    logged += [(field, "") for field in WORK_FIELDS]
    logged += [(STATE, choice.value) for choice in STATE.choices]
    with in_polish():
        lines, expected = {_log_line(field, value) for field, value in logged}, f"{EXPECTED.title}: "
    notes = []
    for note in reversed(shift.notes_of(connection, outage_id)):
        if parts := [part for part in note.text.split("; ") if not (part in lines or part.startswith(expected))]:
            notes.append(note._replace(text="; ".join(parts)))
    return notes


def _log_line(field: Field, value: object) -> str:
    return f"{field.title}: {field_text.shown(field, value) or formats.UNKNOWN}"


def _expect(change: Change, outage: Outage, at: int | None, only: Collection[StationState] = ()) -> None:
    """A part of a line that gets a time of its own is named by its station."""

    def expecting(scope: Scope, stage: Stage) -> Stage:
        if not _may_return(stage):
            return stage
        is_named = scope.station and stage.scope.line and not stage.by_plan
        return stage._replace(expected_end=at, scope=scope if is_named else stage.scope)

    parts = stage_points.parts_of(change.connection, outage)
    chosen = [(station.scope, set(station.point_ids)) for station in only]
    chosen = chosen or [(Scope(), set().union(*(part.point_ids for part in parts)))]
    if not any(_may_return(stage) and not there.isdisjoint(ids) for stage, ids in parts for _scope, there in chosen):
        raise Refusal(_("Supply has already returned."), "expected_end")
    if at is not None and at <= change.at:
        raise Refusal(_("This time has passed."), "expected_end")
    for scope, there in chosen:
        parts = [part for part in stage_points.split(parts, there, partial(expecting, scope)) if part.point_ids]
    rewrite_parts(change, outage, parts)


def expect_at(register: Register, outage_id: int, stations: Collection[StationState], at: int | None) -> None:
    """The expected return of some stations. The others keep theirs."""
    with in_polish():
        places = ", ".join(dict.fromkeys(labels.scope(station.scope) for station in stations))
        text = f"{EXPECTED.title}: {formats.moment(at)} ({places})"
    with register.write(Role.DISPATCHER) as change:
        outage = stored(change.connection, outage_id)
        _expect(change, outage, at, stations)
        add_note(change, outage, text)


def _name_cause(change: Change, outage: Outage, cause_code: str) -> None:
    """A stage with no cause of its own takes the code's name."""
    for code in stored_facts.load(change.connection, CauseCode):
        if f"{code.code} {code.name}" == cause_code:
            parts = stage_points.parts_of(change.connection, outage)
            rewrite_parts(
                change,
                outage,
                (StagePoints(stage._replace(cause=stage.cause or code.name), ids) for stage, ids in parts),
            )


def update_work(register: Register, outage_id: int, texts: Mapping[str, str], seen: Mapping[str, Any]) -> None:
    """Only what differs from `seen` is stored, so two dispatchers do not undo each other's entries."""
    fields = (EXPECTED, *WORK_FIELDS)
    values = forms.parse((*fields, NOTE), texts)
    changed = {field: values[field.name] for field in fields if values[field.name] != seen[field.name]}
    with in_polish():  # The log is printed in Polish.
        lines = [_log_line(field, value) for field, value in changed.items()]
    text = "; ".join(filter(None, (values["note"], *lines)))
    if not text:
        return
    with register.write(Role.DISPATCHER) as change:
        connection = change.connection
        outage = stored(connection, outage_id)
        if EXPECTED in changed:
            _expect(change, outage, changed.pop(EXPECTED))
        if changed:
            work = shift.work_on(connection, [outage_id]).get(outage_id, Work())
            work = work._replace(**{field.name: value for field, value in changed.items()})
            shift.put_work(connection, outage_id, work)
            _name_cause(change, stored(connection, outage_id), work.cause_code)
        add_note(change, outage, text)
