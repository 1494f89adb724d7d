"""Which contract and which place in the network a day belongs to."""

from collections.abc import Iterable, Sequence
from datetime import date

from models.rules.calendar import day_of
from models.rules.records import PLACE_FIELDS, Contract, FormerPlace, Point


def contract_on(contracts: Sequence[Contract], day: date) -> Contract | None:
    for contract in contracts:
        if contract.runs_on(day):
            return contract
    return None


def nearest_contract(contracts: Sequence[Contract], day: date) -> Contract:
    """The contract of that day, else the last one before it, else the first. `contracts` are in time order."""
    begun = [contract for contract in contracts if contract.first_day is None or contract.first_day <= day]
    return begun[-1] if begun else contracts[0]


def contract_at(contracts: Sequence[Contract], at: int) -> Contract:
    """`nearest_contract` for an instant."""
    return contracts[0] if len(contracts) == 1 else nearest_contract(contracts, day_of(at))


def of_customer(contracts: Sequence[Contract], customer_id: int) -> list[Contract]:
    return [contract for contract in contracts if contract.customer_id == customer_id]


def serves(contracts: Sequence[Contract], customer_id: int, day: date) -> bool:
    """Whether the point was that customer's on the day."""
    return any(contract.customer_id == customer_id and contract.runs_on(day) for contract in contracts)


def place_on(point: Point, former: Iterable[FormerPlace], day: date) -> Point:
    """The point as it lay on that day."""
    then = min((place for place in former if place.last_day >= day), key=lambda place: place.last_day, default=None)
    return point if then is None else point._replace(**{name: getattr(then, name) for name in PLACE_FIELDS})
