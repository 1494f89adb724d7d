"""What a document is written on, and to whom."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from models.document_types import DocumentType
from models.rules.law import Law
from models.rules.records import Contract, Operator, Point


@dataclass(frozen=True)
class Stationery:
    operator: Operator
    law: Law
    wording: Mapping[str, str]
    logo: bytes = b""
    demo: bool = False
    out_of_court: bool | None = None
    """Whether the operator agrees to resolve consumers' disputes out of court; None until it has chosen."""


@dataclass(frozen=True)
class Envelope:
    """A document's type, number (none for a preview), date and addressee."""

    document_type: DocumentType
    number: str
    day: date
    point: Point | None = None
    contract: Contract | None = None
    point_count: int = 1
    """Above one in a firm's joint letter, where `point` is only the first."""
    rewording: Mapping[str, str] = field(default_factory=dict)

    def worded(self, quote: str) -> str:
        """What someone else wrote, as the clerk wants it printed."""
        return self.rewording.get(quote, quote)


def site(contract: Contract) -> str:
    return ", ".join(filter(None, (contract.address, f"{contract.postcode} {contract.town}".strip())))
