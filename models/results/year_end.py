"""What a manager must see to between New Year and spring."""

from datetime import date
from enum import StrEnum, auto
from typing import NamedTuple


class Duty(StrEnum):
    """In the order in which they are done."""

    OUTAGES = auto()
    NOTICES = auto()
    CUSTOMERS = auto()
    CLOSING = auto()
    PUBLISHING = auto()
    PRICE = auto()


class YearEnd(NamedTuple):
    """Of the year that ended last."""

    year: int
    today: date
    open_outages: tuple[int, ...]
    """The ids of those with no end or not confirmed, the oldest first."""
    unrecorded_notices: int
    customers: int
    customers_by_hand: bool
    closed_on: date | None
    published_on: date | None
    price_day: date
    """The first day of the new price's usual period."""
    has_price: bool

    @property
    def deadline(self) -> date:
        """For publishing the indices (system regulation, section on indices, ust. 3)."""
        return date(self.year + 1, 3, 31)

    def is_done(self, duty: Duty) -> bool:
        done = {
            Duty.OUTAGES: not self.open_outages,
            Duty.NOTICES: not self.unrecorded_notices,
            Duty.CUSTOMERS: self.customers > 0,
            Duty.CLOSING: self.closed_on is not None,
            Duty.PUBLISHING: self.published_on is not None,
            Duty.PRICE: self.has_price,
        }
        return done[duty]

    @property
    def is_finished(self) -> bool:
        """Closing a year accepts what it still lacked."""
        return bool(self.closed_on and self.published_on and self.has_price)
