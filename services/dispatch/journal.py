"""What happened on a day or during a shift."""

from collections.abc import Sequence
from datetime import date

from models.errors import Refusal
from models.results.outages import DaysLog, Journal, LoggedOutage, Work
from models.results.shift import Concern, ShiftItem
from models.rules.calendar import day_end, day_of, day_start
from models.rules.records import Outage
from models.store import calls, history, outages, points, shift, switching
from models.store.database import Connection
from presentation import labels
from resources.i18n import _, in_polish
from services.dispatch import calls as call_states
from services.register.register import Register, When
from services.register.settings import stationery
from services.switching import state


def logged(connection: Connection, of_day: Sequence[Outage]) -> list[LoggedOutage]:
    work = shift.work_on(connection, [outage.id for outage in of_day])
    listed = []
    for outage in sorted(of_day, key=lambda outage: outage.start):
        members = outages.members(connection, outage.stages)
        ids = [ids[0] for stage, ids in zip(outage.stages, members, strict=True) if stage.scope.ppe and ids]
        named = points.named(connection, ids, day_of(outage.start)).values() if ids else ()
        singles = {point.ppe: contract for point, contract in named}
        listed.append(LoggedOutage(outage, list(map(len, members)), work.get(outage.id, Work()), singles))
    return listed


def switches_out_of_normal(connection: Connection, at: int) -> list[ShiftItem]:
    return [
        ShiftItem(Concern.SWITCH, switch.name, since=switch.since, remark=labels.switch_state(switch.closed))
        for switch in state.abnormal(connection, at)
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
    from reports import shift_reports  # Loads reportlab, which the window starts without.

    when = register.when()
    if day > when.today:
        raise Refusal(_("This day is in the future."), "day")
    with register.read() as connection, in_polish():
        start, end = day_start(day), day_end(day)
        log = DaysLog(
            between(connection, start, end, when),
            call_states.states_of(connection, calls.open_at(connection, start), when),
            history.changes_between(connection, "operation", start, end),
            switches_out_of_normal(connection, min(end - 1, when.now)),
        )
        return shift_reports.days_log(stationery(connection, needs_operator=False), log, when.now)
