"""Several calls with no outage point to their common circuit or station."""

from models.errors import Refusal
from models.results.calls import CallEntry, CallState, Suspicion
from models.roles import Role
from models.rules.records import Outage, Point, Scope, Stage
from models.store import calls, points
from models.store.database import Connection
from resources.i18n import _
from services.dispatch import call_states
from services.recording import outages
from services.register.register import Register, When

FEWEST_POINTS = 2


def _found(connection: Connection, when: When) -> list[Suspicion]:
    waiting = [
        each
        for each in call_states.entries(connection, calls.not_closed(connection), when)
        if each.state == CallState.WAITING and each.point and when.now - each.call.at <= call_states.LOGGED_WITHIN
    ]
    point_ids = {entry.call.point_id or 0 for entry in waiting}
    placed = {point.id: point for point in points.as_on(connection, point_ids, when.today)}
    by_station: dict[str, list[tuple[CallEntry, Point]]] = {}
    for entry in waiting:
        point = placed[entry.call.point_id or 0]
        if point.station:
            by_station.setdefault(point.station, []).append((entry, point))
    found = []
    for station, own in by_station.items():
        if len({point for _entry, point in own}) >= FEWEST_POINTS:
            circuits = {point.circuit for _entry, point in own}
            scope = Scope(station=station, circuit=circuits.pop() if len(circuits) == 1 else "")
            first = min(entry.off_since for entry, _point in own)
            found.append(Suspicion(scope, first, len(own), len(points.in_scope(connection, scope, when.today))))
    return sorted(found, key=lambda each: (-each.calls, each.first_call))


def listed(register: Register) -> list[Suspicion]:
    """The one with the most calls first."""
    with register.read() as connection:
        return _found(connection, register.when())


def log_outage(register: Register, seen: Suspicion) -> int:
    """A fault on that area, from the first call."""
    with register.write(Role.DISPATCHER) as change:
        current = next((each for each in _found(change.connection, register.when()) if each.scope == seen.scope), None)
        if current is None:
            raise Refusal(_("These calls have changed or have an outage by now. Look at them again."))
        return outages.add(change, Outage("", (Stage(current.first_call, None, planned=False, scope=seen.scope),)))
