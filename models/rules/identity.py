"""When two records are the same outage, case or customer."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from models.rules.records import Contract

RESTART_GAP = timedelta(days=60)


def _holds_year(number: str, days: Iterable[date]) -> bool:
    years = [] if number.isdecimal() and len(number) <= 4 else re.findall(r"(?:19|20)\d\d", number)
    return any(abs(int(year) - day.year) <= 1 for year in years for day in days)


def is_same_event(number: str, one: date, other: date) -> bool:
    """Whether one number on these two days is one outage or case. A number that holds no year may restart."""
    return one.year == other.year or abs(one - other) <= RESTART_GAP or _holds_year(number, (one, other))


def is_same_customer(contract: Contract, name: str, nip: str) -> bool:
    """At one point, by name or NIP. Case and spacing do not count."""
    digits = re.sub(r"\D", "", nip)
    if digits and digits == re.sub(r"\D", "", contract.nip):
        return True
    return name.casefold().split() == contract.customer.casefold().split()
