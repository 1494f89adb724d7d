"""Issued letters in lists, and what billing is handed."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from models.document_types import DocumentType
from models.rules.codes import Basis


class LetterEntry(NamedTuple):
    id: int
    number: str
    day: date
    document_type: DocumentType
    recipient: str
    amount: Decimal | None
    ppe: str
    who: str


class Issued(NamedTuple):
    id: int
    number: str
    document_type: DocumentType
    ppe: str
    recipient: str
    amount: Decimal | None
    file: Path | None = None


class BillingItem(NamedTuple):
    """What one letter added to one bonification."""

    grant_id: int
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
