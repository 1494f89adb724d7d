"""The hand-over on paper, with the customers' names and phones that the stored one leaves out."""

from collections.abc import Mapping

from models.results.outages import ShiftEnd
from models.rules.calendar import DAY
from models.store import calls, outages, points
from reports import shift_reports
from resources.i18n import in_polish
from services.dispatch import addresses, journal, open_outages
from services.dispatch import calls as call_states
from services.recording import notices
from services.register.register import Register
from services.register.settings import stationery
from services.shift import handover


def hand_over_report(register: Register, texts: Mapping[str, str]) -> bytes:
    when = register.when()
    values = handover.parsed(texts, when.now)
    with register.read() as connection, in_polish():
        current = open_outages.at(connection, when)
        dependent = points.dependent_ids(connection, when.today) & open_outages.points_off(current)
        coming = [
            outage
            for outage in outages.unfinished(connection, when.now)
            if any(when.now < stage.start <= when.now + DAY for stage in outage.stages)
        ]
        shift_end = ShiftEnd(
            journal=journal.between(connection, values["start"], when.now + 1, when),
            open_outages=current,
            dependent=addresses.with_state(connection, dependent, current, when.today),
            open_calls=call_states.states_of(connection, calls.not_closed(connection), when),
            coming=journal.logged(connection, coming),
            notices=notices.due_now(connection, when),
            leaving=values["leaving"],
            arriving=values["arriving"],
            remarks=values["remarks"],
            items=handover.with_notes(connection, handover.items_at(connection, when, values["start"])),
        )
        return shift_reports.hand_over(stationery(connection, needs_operator=False), shift_end, when.now)
