"""What happened on a day or during a shift."""

from collections.abc import Sequence
from datetime import date

from models.errors import Refusal
from models.results.outages import Journal, LoggedOutage, Work
from models.rules.calendar import day_end, day_start
from models.rules.records import Outage
from models.store import calls, outages, shift, switching
from models.store.database import Connection
from reports import shift_reports
from resources.i18n import _, in_polish
from services.dispatch import calls as call_states
from services.register.register import Register, When
from services.register.settings import stationery


def logged(connection: Connection, of_day: Sequence[Outage]) -> list[LoggedOutage]:
    work = shift.work_on(connection, [outage.id for outage in of_day])
    return [
        LoggedOutage(outage, list(map(len, outages.members(connection, outage.stages))), work.get(outage.id, Work()))
        for outage in sorted(of_day, key=lambda outage: outage.start)
    ]


def between(connection: Connection, start: int, end: int, when: When) -> Journal:
    notes = shift.notes_between(connection, start, end)
    by_id = {outage.id: outage for outage in outages.reaching_into(connection, start, end)}
    by_id |= {
        outage.id: outage for outage in outages.by_ids(connection, {note.outage_id for note in notes} - by_id.keys())
    }
    made = call_states.states_of(connection, calls.between(connection, start, end), when)
    return Journal(
        start,
        end,
        logged(connection, list(by_id.values())),
        notes,
        sorted(made, key=lambda entry: entry.call.at),
        switching.operations(connection, start, end),
        shift.handovers_between(connection, start, end),
    )


def days_log(register: Register, day: date) -> bytes:
    when = register.when()
    if day > when.today:
        raise Refusal(_("This day is in the future."), "day")
    with register.read() as connection, in_polish():
        journal = between(connection, day_start(day), day_end(day), when)
        return shift_reports.days_log(stationery(connection, needs_operator=False), journal, when.now)
