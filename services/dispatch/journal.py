"""The day's log and the report with which a shift is handed over."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from models.errors import Refusal
from models.inputs.fields import Field
from models.results.outages import Journal, LoggedOutage, ShiftEnd, Work
from models.rules.calendar import DAY, day_end, day_start
from models.rules.records import Outage
from models.store import calls, outages, points, shift
from models.store.database import Connection
from reports import shift_reports
from resources.i18n import N_, _, in_polish
from services import forms
from services.dispatch import addresses, open_outages
from services.dispatch import calls as call_states
from services.recording import notices
from services.register.register import Register, When
from services.register.settings import stationery

SHIFT_FIELDS = (
    Field("start", "", N_("The shift began"), "time", required=True),
    Field("leaving", "", N_("Handed over by")),
    Field("arriving", "", N_("Taken over by")),
    Field("remarks", "", N_("Remarks"), longest=5000, lines=4),
)


def _logged(connection: Connection, of_day: Sequence[Outage]) -> list[LoggedOutage]:
    work = shift.work_on(connection, [outage.id for outage in of_day])
    return [
        LoggedOutage(outage, list(map(len, outages.members(connection, outage.stages))), work.get(outage.id, Work()))
        for outage in sorted(of_day, key=lambda outage: outage.start)
    ]


def _journal(connection: Connection, start: int, end: int, when: When) -> Journal:
    notes = shift.notes_between(connection, start, end)
    by_id = {outage.id: outage for outage in outages.reaching_into(connection, start, end)}
    by_id |= {
        outage.id: outage for outage in outages.by_ids(connection, {note.outage_id for note in notes} - by_id.keys())
    }
    made = call_states.states_of(connection, calls.between(connection, start, end), when)
    return Journal(
        start, end, _logged(connection, list(by_id.values())), notes, sorted(made, key=lambda entry: entry.call.at)
    )


def days_log(register: Register, day: date) -> bytes:
    when = register.when()
    if day > when.today:
        raise Refusal(_("This day is in the future."), "day")
    with register.read() as connection, in_polish():
        journal = _journal(connection, day_start(day), day_end(day), when)
        return shift_reports.days_log(stationery(connection, needs_operator=False), journal, when.now)


def _shift_end(connection: Connection, values: Mapping[str, Any], when: When) -> ShiftEnd:
    current = open_outages.at(connection, when)
    dependent = points.dependent_ids(connection, when.today) & open_outages.points_off(current)
    coming = [
        outage
        for outage in outages.unfinished(connection, when.now)
        if any(when.now < stage.start <= when.now + DAY for stage in outage.stages)
    ]
    return ShiftEnd(
        journal=_journal(connection, values["start"], when.now + 1, when),
        open_outages=current,
        dependent=addresses.with_state(connection, dependent, current, when.today),
        open_calls=call_states.states_of(connection, calls.not_closed(connection), when),
        coming=_logged(connection, coming),
        notices=notices.due_now(connection, when),
        leaving=values["leaving"],
        arriving=values["arriving"],
        remarks=values["remarks"],
    )


def hand_over_report(register: Register, texts: Mapping[str, str]) -> bytes:
    values = forms.parse(SHIFT_FIELDS, texts)
    when = register.when()
    if not when.now - 7 * DAY < values["start"] <= when.now:
        raise Refusal(_("Give a time within the last week."), "start")
    with register.read() as connection:
        shift_end = _shift_end(connection, values, when)
        paper = stationery(connection, needs_operator=False)
    with in_polish():
        return shift_reports.hand_over(paper, shift_end, when.now)
