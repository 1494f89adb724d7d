"""The answer that closes a complaint, a dispute or a check."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from models.document_types import DocumentType
from models.errors import Problem, Refusal
from models.inputs.fields import Choice, Field
from models.results.cases import Case
from models.results.letters import Issued
from models.rules.codes import RequestType
from models.rules.records import Request
from models.store import case_items
from models.store.database import Connection
from presentation import labels
from presentation.formats import day
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _
from services.documents.definition import Draft, Offer, Plan
from services.recording import case_files, cases, fact_changes
from services.register.change import Change
from services.register.register import When

_SUBJECTS = {
    RequestType.BILLING: "reklamacji rozliczeń",
    RequestType.METER: "wniosku o sprawdzenie licznika",
    RequestType.LABORATORY: "wniosku o badanie laboratoryjne licznika",
    RequestType.GENERAL: "reklamacji",
    RequestType.DISPUTE: "odwołania",
    RequestType.QUALITY: "wniosku o sprawdzenie jakości energii",
}
_HEADLINES = {
    "upheld": "Uznajemy Państwa zgłoszenie za zasadne",
    "partly": "Uznajemy Państwa zgłoszenie za częściowo zasadne",
    "rejected": "Nie uznajemy Państwa zgłoszenia za zasadne",
    "result": "Przekazujemy nasze ustalenia",
}
_OUTCOME = Field(
    "outcome",
    "",
    N_("Outcome"),
    "choice",
    required=True,
    choices=(
        Choice("upheld", "upheld", N_("upheld")),
        Choice("partly", "partly", N_("partly upheld")),
        Choice("rejected", "rejected", N_("not upheld")),
        Choice("result", "result", N_("findings only")),
    ),
)
_TEXT = Field("text", "", N_("What was examined and found"), required=True, longest=6000, lines=8)


def _render(paper: Stationery, envelope: Envelope, case: Case, outcome: str, text: str) -> Pages:
    request = case.record
    assert isinstance(request, Request)
    disputed = f" od pisma nr {request.disputed}" if request.kind == RequestType.DISPUTE and request.disputed else ""
    letter = Letter(paper, envelope, f"{_SUBJECTS[request.kind]}{disputed}")
    letter.pages.callout(_HEADLINES[outcome], f"Sprawa nr {case.number}, otrzymana {day(request.received)} r.")
    for paragraph in text.splitlines():
        letter.pages.paragraph(paragraph)
    measured = request.measured if request.kind == RequestType.QUALITY else None
    if measured:
        letter.pages.paragraph(f"Pomiary zakończyliśmy {day(measured)} r. Ich protokół dołączamy do pisma.")
    letter.dispute()
    letter.sign(enclosure="protokół pomiarów" if measured else "")
    return letter.pages


def _answerable(connection: Connection, request_id: int) -> Request:
    request = fact_changes.existing(connection, Request, request_id)
    if request.settled:
        raise Refusal(_("This case is already settled."))
    lacking = []
    if request.kind == RequestType.QUALITY:
        if not request.measured:
            lacking.append(_("Edit the case first, and enter the day on which the measurements ended."))
        if not any(item.file_name for item in case_items.of_case(connection, request)):
            lacking.append(_("Attach the measurements' protocol to the case first. It goes out with the answer."))
    if lacking:
        raise Refusal([Problem(text) for text in lacking])
    return request


def plan(request_id: int, outcome: str, text: str) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        request = _answerable(connection, request_id)
        [case] = cases.as_cases(connection, [request], when.today)
        render = partial(_render, case=case, outcome=outcome, text=text)
        figures = {"case": case.number, "outcome": outcome}
        return [Draft(DocumentType.ANSWER, render, case.point, case.contract, figures=figures)]

    def record(change: Change, issued_on: date, _drafts: Sequence[Draft], issued: Sequence[Issued]) -> None:
        request = fact_changes.existing(change.connection, Request, request_id)
        case_files.close_by_letter(change, request, issued_on, issued[0].id)

    return Plan(DocumentType.ANSWER, drafts, record_drafts=record)


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        Case,
        N_("Write the answer"),
        plan=lambda case, values: plan(case.record.id, values["outcome"], values["text"]),
        fields=(_OUTCOME, _TEXT),
        check=lambda connection, _when, case: _answerable(connection, case.record.id),
        intro=labels.case_heading,
        applies=lambda case: isinstance(case.record, Request) and not case.settled,
    )
]
