"""When two records are the same outage, case or customer."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from models.rules.nip import identifying
from models.rules.records import Contract

RESTART_GAP = timedelta(days=60)


def _holds_year(number: str, days: Iterable[date]) -> bool:
    years = [] if number.isdecimal() and len(number) <= 4 else re.findall(r"(?:19|20)\d\d", number)
    return any(abs(int(year) - day.year) <= 1 for year in years for day in days)


def is_same_event(number: str, first: date, other: date) -> bool:
    """Whether one number on these two days is one outage or case. A number that holds no year may restart."""
    return first.year == other.year or abs(first - other) <= RESTART_GAP or _holds_year(number, (first, other))


def _plain(name: str) -> str:
    """Case and spacing do not count."""
    return " ".join(name.casefold().split())


def is_same_customer(contract: Contract, name: str, nip: str) -> bool:
    """At one point, by name or NIP."""
    return identifying(nip) == contract.valid_nip != "" or _plain(name) == _plain(contract.customer)


def is_another_firm(old: Contract, new: Contract) -> bool:
    """Another name with another valid NIP is another customer, never a correction."""
    return bool(old.valid_nip and new.valid_nip) and not is_same_customer(old, new.customer, new.nip)


def firm(contract: Contract) -> tuple[str, str] | None:
    """Points share a letter only when this agrees."""
    return (contract.valid_nip, _plain(contract.customer)) if contract.valid_nip else None
