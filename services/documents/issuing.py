"""Numbering and keeping documents. Numbers are given inside the write transaction, so none repeats or is skipped."""

import base64
import json
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.letters import Issued
from models.rules.records import Contract, Operator, Point
from models.store import letters
from models.store.database import Connection
from reports.stationery import Envelope, Stationery
from resources.i18n import _
from services import files
from services.register import legal_figures, settings
from services.register.change import Change


class Draft(NamedTuple):
    """A document before it has a number."""

    kind: DocumentType
    render: Callable[[Stationery, Envelope], bytes]
    point: Point | None = None
    contract: Contract | None = None
    amount: Decimal | None = None
    figures: Mapping[str, Any] = {}
    outage_id: int | None = None


def stationery(connection: Connection, needs_operator: bool = True) -> Stationery:
    operator, values = settings.operator(connection), settings.stored(connection)
    if operator is None and needs_operator:
        raise Refusal(_("Enter the operator's name and address first: in Settings, or from operator.csv."))
    return Stationery(
        operator or Operator("", "", "", ""),
        legal_figures.law_in_use(connection),
        values,
        base64.b64decode(values["logo"]),
        bool(values["demo"]),
    )


def file_name(number: str, recipient: str, suffix: str = ".pdf") -> str:
    return files.safe_name(f"{number} {recipient}", suffix)


def preview(connection: Connection, drafts: Iterable[Draft], day: date) -> list[bytes]:
    paper = stationery(connection)
    return [each.render(paper, Envelope("", day, each.point, each.contract)) for each in drafts]


class Issuer:
    """`keep` is told each document's file name and bytes, and gives the path under which it will appear."""

    def __init__(self, change: Change, day: date, keep: Callable[[str, bytes], Path] | None = None) -> None:
        self.change, self.day, self._keep = change, day, keep
        self.paper = stationery(change.connection)
        self._id, self._serial = letters.last_id(change.connection), letters.last_serial(change.connection, day.year)
        self._letters: list[letters.Letter] = []
        self.grants: list[letters.GrantRow] = []

    def issue(self, draft: Draft) -> Issued:
        if len(self._letters) >= 200:
            self.flush()
        self._id, self._serial = self._id + 1, self._serial + 1
        number, point, contract = f"BON/{self.day.year}/{self._serial:05}", draft.point, draft.contract
        pdf = draft.render(self.paper, Envelope(number, self.day, point, contract))
        ppe, recipient = point.ppe if point else "", contract.customer if contract else ""
        self._letters.append(
            letters.Letter(
                self._id,
                self.day.year,
                self._serial,
                number,
                draft.kind,
                self.day,
                point.id if point else None,
                contract.id if contract else None,
                draft.outage_id,
                ppe,
                recipient,
                draft.amount,
                self.change.who,
                self.change.at,
                json.dumps(draft.figures, ensure_ascii=False),
                pdf,
            )
        )
        self.change.log(
            "issued",
            "letter",
            self._id,
            after={"number": number, "amount": draft.amount},
            point_id=point.id if point else None,
        )
        file = self._keep(file_name(number, recipient), pdf) if self._keep else None
        return Issued(self._id, number, draft.kind, ppe, recipient, draft.amount, file)

    def flush(self) -> None:
        letters.add(self.change.connection, self._letters, self.grants)
        self._letters, self.grants = [], []
