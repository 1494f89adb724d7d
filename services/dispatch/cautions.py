"""What stands open where switching sends supply: outages with their notes, and hazards."""

import re
from collections.abc import Collection
from datetime import date

from models.results.calls import Call
from models.results.network import Cautions, OpenWork
from models.results.shift import ShiftHandover
from models.rules.records import Scope
from models.rules.suspensions import EXCLUSION
from models.store import calls as stored_calls
from models.store import points, shift
from models.store.database import Connection
from models.text import fold
from services.dispatch import calls, open_outages
from services.register.register import When

_MOST_FITTING = 500


def may_be_at(connection: Connection, call: Call, point_ids: Collection[int], today: date) -> bool:
    """A hazard may be anywhere on the stations of its point, or of the addresses that fit its place. Else anywhere."""
    fitting = (
        [call.point_id]
        if call.point_id
        else [named.point.id for named in points.find(connection, call.place, _MOST_FITTING, today)]
    )
    stations = {point.station for point in points.as_on(connection, fitting, today)} - {""}
    nearby = set(fitting).union(*(points.in_scope(connection, Scope(station=name), today) for name in stations))
    return len(fitting) in (0, _MOST_FITTING) or not nearby.isdisjoint(point_ids)


def _handover_naming(connection: Connection, switch: str) -> ShiftHandover | None:
    """Whatever the case and the separators: "r2 4" names R2-4, and "R2-41" does not."""
    name = r"\W*".join(re.findall(r"[^\W\d]+|\d+", fold(switch)))
    last = shift.handovers(connection, 1)
    return next((one for one in last if re.search(rf"(?<!\w){name}(?!\w)", fold(one.remarks))), None)


def at(connection: Connection, switch: str, point_ids: frozenset[int], when: When) -> Cautions:
    work = [
        OpenWork(entry, open_outages.notes_to_heed(connection, entry.outage.id))
        for entry in open_outages.at(connection, when)
        if any(
            not (stage.exclusion == EXCLUSION or point_ids.isdisjoint(members))
            for stage, members in zip(entry.stages, entry.members, strict=True)
        )
    ]
    outage_ids = {entry.outage.id for entry, _notes in work}
    alarms = [
        call
        for call in stored_calls.alarms(connection)
        if call.outage_id in outage_ids or may_be_at(connection, call, point_ids, when.today)
    ]
    return Cautions(
        calls.states_of(connection, alarms, when) if alarms else (), work, _handover_naming(connection, switch)
    )
