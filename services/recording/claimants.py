"""Whose case it is: the customer named in a form or a file, and a firm's other points."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from models.errors import Refusal
from models.rules import cases
from models.rules.contracts import nearest_contract
from models.rules.identity import is_same_customer
from models.rules.records import Claim, Contract, Request
from models.store import facts as stored_facts
from models.store import points
from models.store.database import Connection
from resources.i18n import _


def named_customer(name: str, contracts: Sequence[Contract], day: date, field: str) -> int:
    """The id of the point's customer with this name or NIP, or with any if none is given, nearest to the day."""
    matching = [each for each in contracts if not name or is_same_customer(each, name, name)]
    if not matching:
        known = "; ".join(dict.fromkeys(each.customer for each in contracts))
        raise Refusal(_("This point has had no such customer. It has had: {names}", names=known), field)
    return nearest_contract(matching, day).customer_id


def customer_id(name: str, contracts: Sequence[Contract], received: date) -> int | None:
    """None if no one is named. `contracts` are the point's."""
    return named_customer(name, contracts, received, "claimant") if name else None


def resolved(values: Mapping[str, Any], contracts: Sequence[Contract]) -> dict[str, Any]:
    """A case's values with its customer's id, if they say whose it is."""
    if "claimant" not in values:
        return dict(values)
    return {**values, "customer_id": customer_id(values["claimant"], contracts, values["received"])}


def names(connection: Connection, records: Sequence[Claim | Request]) -> dict[int, str]:
    """By the id of each case that names its customer."""
    named = [each for each in records if each.customer_id]
    contracts = stored_facts.by_point(connection, Contract, {each.point_id for each in named})
    return {each.id: cases.contract_of(each, contracts[each.point_id]).customer for each in named}


def firms_other_contracts(connection: Connection, claim: Claim) -> list[Contract]:
    """One for each other point that the claimant's NIP held by the day of the claim."""
    own = cases.contract_of(claim, stored_facts.by_point(connection, Contract, [claim.point_id])[claim.point_id])
    if not own.valid_nip:
        raise Refusal(_("This customer has no NIP, so its other points cannot be found."), "whole_firm")
    found = (
        each
        for each in points.contracts_of_nip(connection, own.valid_nip)
        if (each.first_day or date.min) <= claim.received
    )
    return list({each.point_id: each for each in found if each.point_id != claim.point_id}.values())
