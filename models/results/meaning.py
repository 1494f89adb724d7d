"""What the files of an import say, and what they do to the amounts."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from models.rules.records import Contract, Scope


class StoredRow(NamedTuple):
    """One of a sheet's first rows, as it was read."""

    number: int | None
    values: Mapping[str, Any]


class OutageRow(NamedTuple):
    file: str
    row: int
    number: str
    scope: Scope
    start: int
    end: int | None
    area: str = ""
    """A place as the file words it, where it does not say of what kind."""


class OutagesMeaning(NamedTuple):
    """An outage with any unplanned stage is unplanned, and one with any stage that has no end is open."""

    rows: int
    outages: int
    planned: int
    open: int
    start: int
    end: int
    """The latest time that the rows name."""
    longest: OutageRow | None
    """Of the rows that have an end."""
    oldest_open: OutageRow | None


class PointsMeaning(NamedTuple):
    rows: int
    points: int
    groups: Mapping[str, int]
    """Points by connection group."""
    without_address: int
    without_annual_use: int
    sample: Contract | None
    """The first customer who has an address."""


class ReadingsMeaning(NamedTuple):
    readings: int
    points: int
    start: int
    end: int
    energy_kwh: Decimal
    points_with_gaps: int
    missing: int
    """The time without readings between each point's first and last, added up."""
    overlapping: int
    """Points whose readings overlap. Their energy is counted more than once, and their gaps are not looked for."""


class ProfilesMeaning(NamedTuple):
    groups: list[str]
    first_day: date
    last_day: date


class RowsMeaning(NamedTuple):
    """Of any other kind of file."""

    dataset: str
    rows: int
    points: int
    first_day: date | None
    last_day: date | None
    amount: Decimal | None
    sample: Mapping[str, Any]
    """The first row's values."""


Meaning = OutagesMeaning | PointsMeaning | ReadingsMeaning | ProfilesMeaning | RowsMeaning


class Worth(NamedTuple):
    """All bonifications in the register, of all years."""

    owed: Decimal
    """Due or granted."""
    to_grant: Decimal
    """The part of it that is not yet granted."""
    awaiting_claim: Decimal
    ongoing: Decimal
    """So far, for interruptions that have not ended."""
    unpriced: int
    """How many have no amount, and so are in none of the sums."""


class Money(NamedTuple):
    before: Worth
    after: Worth
