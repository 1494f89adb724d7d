"""Removing a customer or a point that was entered by mistake. No letter may rest on it."""

from collections.abc import Iterator
from dataclasses import replace

from models.errors import Refusal
from models.roles import Role
from models.rules.contracts import of_customer
from models.rules.records import (
    POINT_RECORDS,
    Contract,
    Point,
)
from models.store import calls, customers, outages, readings
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _, n_
from services.recording import fact_changes, points, stored_timelines
from services.recording.fact_changes import Values
from services.recording.outages import rewrite, years_of
from services.register.change import Change
from services.register.register import Register


def _own_facts(connection: Connection, point_id: int) -> Iterator[object]:
    for record_type in POINT_RECORDS:
        yield from stored_facts.having(connection, record_type, "point_id", [point_id])


def what_goes(register: Register, original: Values) -> str:
    """Empty if the point stays, for its other customers."""
    point_id = original["point_id"]
    with register.read() as connection:
        contracts = stored_timelines.of_point_id(connection, point_id).contracts
        if any(each.customer_id != original["customer_id"] for each in contracts):
            return ""
        return _(
            "The point goes, with its readings, {cases} and its part in {outages}.",
            cases=n_("its {count} case", "its {count} cases", len(list(_own_facts(connection, point_id)))),
            outages=n_(
                "{count} logged outage", "{count} logged outages", len(outages.with_point(connection, point_id))
            ),
        )


def _leave_outages(change: Change, point_id: int) -> None:
    """An outage that had no other point is cancelled."""
    for old in outages.with_point(change.connection, point_id):
        if Role.DISPATCHER not in change.roles:
            raise Refusal(_("This point is part of outages, so removing it needs the dispatcher's role too."))
        change.touches(years_of(old.stages))
        members = [[each for each in ids if each != point_id] for ids in outages.members(change.connection, old.stages)]
        if any(members):
            stages = tuple(stage for stage, ids in zip(old.stages, members, strict=True) if ids)
            rewrite(change, old, replace(old, stages=stages), list(filter(None, members)))
        else:
            rewrite(change, old, replace(old, cancelled=True), members, "cancelled")


def _remove_point(change: Change, point: Point, contract: Contract) -> None:
    _leave_outages(change, point.id)
    for record in list(_own_facts(change.connection, point.id)):
        fact_changes.store(change, record, None)
    for call in calls.of_points(change.connection, [point.id]):
        calls.put(change.connection, call._replace(point_id=None, place=f"{contract.address} {contract.town}".strip()))
    readings.remove_of_point(change.connection, point.id)
    fact_changes.store(change, point, None)


def remove(register: Register, original: Values, reason: str) -> None:
    """The point goes too if it had no other customer."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        stored, contract = points.as_seen(change.connection, original)
        if customers.written_to(change.connection, [contract.customer_id]):
            raise Refusal(_("Letters rest on this record. End the contract instead."))
        timeline = stored.copy()
        timeline.remove(of_customer(stored.contracts, contract.customer_id))
        if not timeline.contracts:
            timeline.former = []
        stored_timelines.update(change, [(stored, timeline)])
        if not timeline.contracts:
            _remove_point(change, stored.point, contract)
