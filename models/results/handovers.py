"""What billing is handed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from models.rules.codes import Basis


class BillingItem(NamedTuple):
    """What one letter added to one bonification."""

    entry_id: int
    seller: str
    ppe: str
    recipient: str
    letter_number: str
    letter_day: date
    csire_code: str
    basis: Basis
    event_day: date
    amount: Decimal


class HandoverEntry(NamedTuple):
    id: int
    at: int
    who: str
    items: int
    amount: Decimal


class Handed(NamedTuple):
    """A hand-over that was written to a file."""

    number: int
    items: Sequence[BillingItem]
    file: Path
    kept: Sequence[Path]
    """The dated name of the file that was there before, if there was one."""
