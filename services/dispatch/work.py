"""The crew, the state of work and the expected return, with a timed note of each change."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from models.errors import Refusal
from models.inputs import choice_labels
from models.inputs.datasets import DATASETS
from models.inputs.fields import Choice, Field
from models.results.outages import Note, OutageDetail, Work
from models.roles import Role
from models.rules.records import CauseCode, Outage, Stage
from models.store import facts as stored_facts
from models.store import shift
from models.text import natural_key
from presentation import field_text, formats
from resources.i18n import N_, _, in_polish
from services import forms
from services.recording import stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register.change import Change
from services.register.register import Register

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


def choices(register: Register) -> Choices:
    with register.read() as connection:
        codes = sorted(stored_facts.load(connection, CauseCode), key=lambda each: natural_key(each.code))
        return Choices(
            cause_codes=[f"{each.code} {each.name}" for each in codes],
            crews=shift.used_before(connection, "crew"),
            elements=shift.used_before(connection, "element"),
        )


def _may_return(stage: Stage) -> bool:
    return stage.end is None or stage.by_plan


def form_values(detail: OutageDetail) -> dict[str, Any]:
    times = (each.expected_end for each in detail.outage.stages if each.expected_end and _may_return(each))
    return detail.work._asdict() | {"expected_end": max(times, default=None)}


def _expect(change: Change, outage: Outage, at: int | None) -> None:
    if not any(map(_may_return, outage.stages)):
        raise Refusal(_("Supply has already returned."), "expected_end")
    if at is not None and at <= change.at:
        raise Refusal(_("This time has passed."), "expected_end")
    parts = stage_points.parts_of(change.connection, outage)
    rewrite_parts(
        change,
        outage,
        (StagePoints(stage._replace(expected_end=at) if _may_return(stage) else stage, ids) for stage, ids in parts),
    )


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


def update(register: Register, outage_id: int, texts: Mapping[str, str], seen: Mapping[str, Any]) -> None:
    """Only what differs from `seen` is stored, so two dispatchers do not undo each other's entries."""
    fields = (EXPECTED, *WORK_FIELDS)
    values = forms.parse((*fields, NOTE), texts)
    changed = {each: values[each.name] for each in fields if values[each.name] != seen[each.name]}
    with in_polish():  # The log is printed in Polish.
        lines = [
            f"{field.title}: {field_text.shown(field, value) or formats.UNKNOWN}" for field, value in changed.items()
        ]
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
        (note_id,) = stored_facts.add(connection, [Note(outage_id, change.at, change.who, text)])
        change.log("added", stored_facts.entity_of(Note), note_id, after={"number": outage.number, "note": text})
