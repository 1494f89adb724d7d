"""Where each call stands. Its outage follows from its point and time, so a corrected outage corrects its calls."""

from collections.abc import Sequence

from models.results.calls import STILL_OFF, Call, CallEntry, CallState, NumberedStage
from models.rules.calendar import HOUR
from models.rules.records import Stage
from models.store import calls, outages, points
from models.store.database import Connection
from presentation import formats
from services.dispatch.callers import LATELY
from services.dispatch.open_outages import is_open
from services.register.register import Register, When

LOGGED_WITHIN = 6 * HOUR
"""An outage whose start was logged this long after a call still explains it."""


_RANKS = {state: rank for rank, state in enumerate(CallState)}
_MOST_CLOSED = 1000


def _explains(stage: Stage, call: Call, now: int) -> bool:
    """Work that no one confirmed explains nothing after its planned end: the call may be about a new fault."""
    latest_start = call.at if stage.planned else min(now, call.at + LOGGED_WITHIN)
    earliest_end = call.at + 1 if call.note.startswith(STILL_OFF) else formats.to_minute(call.at)  # Ends are minutes.
    return stage.start <= latest_start and (stage.end is None or stage.end >= earliest_end)


def _state(call: Call, own: Sequence[NumberedStage], off: Sequence[NumberedStage]) -> CallState:
    if call.closed_at:
        return CallState.CLOSED
    if not own:
        return CallState.WAITING
    return CallState.ATTACHED if off else CallState.CALL_BACK


def _order(entry: CallEntry) -> tuple[int, ...]:
    if entry.state == CallState.CLOSED:
        return 2, -entry.call.at
    return not entry.call.is_alarm, not entry.is_dependent, _RANKS[entry.state], entry.call.at


def entries(connection: Connection, found: Sequence[Call], when: When) -> list[CallEntry]:
    """Hazards first, then those who depend on supply, and then the most pressing and oldest."""
    named = points.named(connection, {each.point_id for each in found if each.point_id}, when.today)
    still_open = [each for each in found if each.closed_at is None]
    since = min((each.at for each in still_open), default=0) - LATELY
    stages = outages.of_points(connection, {each.point_id for each in still_open if each.point_id}, since)
    given = {each.id: each for each in outages.by_ids(connection, {each.outage_id for each in found if each.outage_id})}
    listed = []
    for call in found:
        outage = given.get(call.outage_id or 0)
        if outage and (call.closed_at or not outage.cancelled):
            own = [NumberedStage(outage.number, each) for each in outage.stages]
        elif call.closed_at:
            own = []
        else:
            own = [each for each in stages.get(call.point_id or 0, ()) if _explains(each.stage, call, when.now)]
        off = [each for each in own if is_open(each.stage, when.now)]
        entry = CallEntry(call, _state(call, own, off), *named.get(call.point_id or 0, ()))
        for number, stage in (off or own)[:1]:
            entry = entry._replace(outage_id=stage.outage_id, outage_number=number)
        if call.note.startswith(STILL_OFF):
            ends = (each.stage.end for each in stages.get(call.point_id or 0, ()))
            entry = entry._replace(never_back_since=max((end for end in ends if end and end <= call.at), default=None))
        listed.append(entry)
    return sorted(listed, key=_order)


def listed(register: Register, view: str = "") -> list[CallEntry]:
    """`view` is a state, or empty for all that are not closed. A hazard that is not handled is in every view."""
    with register.read() as connection:
        found = calls.not_closed(connection)
        if view == CallState.CLOSED:
            found += [each for each in calls.latest(connection, _MOST_CLOSED) if each.closed_at]
        return [
            each
            for each in entries(connection, found, register.when())
            if view in ("", each.state) or each.call.is_alarm
        ]


def alarms(register: Register) -> list[CallEntry]:
    with register.read() as connection:
        found = calls.alarms(connection)
        return entries(connection, found, register.when()) if found else []
