"""The register of delivery points and their customers."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from models.errors import Problem, Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.paging import Paged, Query
from models.results.points import PointEntry
from models.roles import Role
from models.rules.calendar import ONE_DAY
from models.rules.codes import OUTAGE_BASES
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from models.store import points
from models.store.database import Connection
from models.store.faults import refusing_if_referenced
from resources.i18n import _
from services import forms
from services.recording import facts
from services.recording.facts import Values
from services.register.change import Change
from services.register.register import Register

POINT_FIELDS = tuple(name for name in Point._fields if name != "id")
CONTRACT_FIELDS = tuple(name for name in Contract._fields if name not in ("id", "point_id"))
_PERSONAL = (
    "customer",
    "nip",
    "email",
    "seller",
    "mailing_address",
    "annual_kwh",
    "first_day",
    "last_day",
    *OUTAGE_BASES,
)


def point_and_contract(
    values: Values, point: Point | None, contract: Contract | None
) -> tuple[Point, Contract, list[Problem]]:
    """One row of fields as a point and a contract; what it lacks comes from the stored ones."""
    point = (point or Point(""))._replace(**{name: values[name] for name in POINT_FIELDS if name in values})
    contract = (contract or Contract(point.id, "", "", ""))._replace(
        **{name: values[name] for name in CONTRACT_FIELDS if name in values}
    )
    found = [*validation.problems(point), *validation.problems(contract)]
    level = validation.voltage_level(contract.voltage, contract.connection_group)
    if level is None:
        message = _(
            "This voltage does not fit connection group {group}, or leaves it open. Write it as a figure, such "
            "as 0,4 kV.",
            group=contract.connection_group,
        )
        found.append(Problem(message, "voltage"))
    return point, contract._replace(voltage=level or ""), found


def overlaps(contract: Contract, others: Iterable[Contract]) -> Iterator[Problem]:
    for other in others:
        if validation.overlap(contract, other):
            yield Problem(
                _(
                    "It overlaps the contract of {customer} ({period}).",
                    customer=other.customer,
                    period=validation.period(other),
                ),
                "first_day",
            )


def years_changed(closed: Iterable[int], old: Contract | None, new: Contract | None) -> Iterator[int]:
    """The closed years in which the two differ in anything that figures depend on."""

    def seen(contract: Contract | None, year: int) -> tuple[object, ...] | None:
        if contract is None:
            return None
        first = max(contract.first_day or date.min, date(year, 1, 1))
        last = min(contract.last_day or date.max, date(year, 12, 31))
        terms = (
            contract.voltage,
            contract.annual_kwh,
            contract.end_customer,
            *(contract.own_limit(basis) for basis in OUTAGE_BASES),
        )
        return (first, last, *terms) if first <= last else None

    return (year for year in closed if seen(old, year) != seen(new, year))


def update(change: Change, old_point: Point, point: Point, old: Contract | None, contract: Contract | None) -> None:
    change.touches(years_changed(change.closed_years, old, contract))
    if point != old_point:
        if point.feed_group != old_point.feed_group:
            change.touches(change.closed_years)
        facts.store(change, old_point, point)
    if old and contract != old:
        facts.store(change, old, contract)
    points.renew_search(change.connection, [point.id])


def _add_contract(change: Change, point: Point, contract: Contract) -> int:
    change.touches(years_changed(change.closed_years, None, contract))
    contract = contract._replace(point_id=point.id)
    contract_id = stored_facts.add(change.connection, [contract], None, search=[points.search_text(point, contract)])[0]
    change.log("added", "contract", contract_id, after=stored_facts.values_of(contract), point_id=point.id)
    return contract_id


def stored(connection: Connection, contract_id: int) -> tuple[Point, Contract]:
    contract = facts.existing(connection, Contract, contract_id)
    return facts.existing(connection, Point, contract.point_id), contract


def _flat(point: Point, contract: Contract) -> dict[str, Any]:
    return point._asdict() | contract._asdict()


def form_values(register: Register, contract_id: int) -> dict[str, Any]:
    with register.read() as connection:
        return _flat(*stored(connection, contract_id))


def for_next_customer(original: Values, today: date) -> dict[str, Any]:
    """The place and its terms stay; the person goes."""
    first_day = original["last_day"] + ONE_DAY if original["last_day"] else today
    return {name: value for name, value in original.items() if name not in _PERSONAL} | {"first_day": first_day}


def save(
    register: Register,
    texts: Mapping[str, str],
    original: Values | None = None,
    reason: str = "",
    next_customer: bool = False,
) -> int:
    """Add a point, change a contract, or follow it with the next customer's. Gives the contract's id."""
    values = forms.parse(DATASETS["points"].fields, texts)
    with register.write(Role.CARE, reason) as change:
        connection = change.connection
        old_point, old = stored(connection, original["id"]) if original else (None, None)
        if original and old_point and old:
            facts.unchanged(_flat(old_point, old), original)
        point, contract, found = point_and_contract(values, old_point, None if next_customer else old)
        others = [
            each
            for each in stored_facts.having(connection, Contract, "point_id", [point.id])
            if not old or each.id != old.id
        ]
        previous = old
        if next_customer and old:
            if contract.first_day is None or contract.first_day <= (old.first_day or date.min):
                found.append(
                    Problem(
                        _("Give the day on which the new contract begins, after the start of the previous one."),
                        "first_day",
                    )
                )
            else:
                previous = old._replace(last_day=old.last_day or contract.first_day - ONE_DAY)
                others.append(previous)
        found += overlaps(contract, others)
        if points.id_of(connection, point.ppe) not in (None, point.id):
            found.append(
                Problem(_("This PPE is already in the register. Open it and record its next customer."), "ppe")
            )
        if found:
            raise Refusal(found)
        if old_point is None:
            return _add_contract(change, point._replace(id=facts.store(change, None, point)), contract)
        update(change, old_point, point, old, previous if next_customer else contract)
        return _add_contract(change, point, contract) if next_customer else contract.id


def remove(register: Register, original: Values, reason: str) -> None:
    """Remove a contract entered by mistake, and its point if it had no other."""
    with register.write(Role.CARE, reason) as change:
        change.need_reason()
        point, contract = stored(change.connection, original["id"])
        facts.unchanged(_flat(point, contract), original)
        with refusing_if_referenced(
            _("Outages, readings, cases or letters rest on this record. End the contract instead.")
        ):
            update(change, point, point, contract, None)
            if not stored_facts.having(change.connection, Contract, "point_id", [point.id]):
                facts.store(change, point, None)


def search(register: Register, query: Query) -> Paged[PointEntry]:
    with register.read() as connection:
        return points.search(connection, query, register.when().today)


def count(register: Register) -> int:
    return search(register, Query(limit=1)).total
