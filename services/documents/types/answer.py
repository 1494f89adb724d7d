"""The answer that closes a complaint, a dispute or a check."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from models.document_types import DocumentType
from models.errors import Problem, Refusal
from models.inputs.fields import Choice, Field
from models.results.cases import Case
from models.results.letters import Issued
from models.rules.bonifications import Bonification
from models.rules.codes import Basis, RequestType
from models.rules.law import REQUEST_STANDARDS
from models.rules.records import Request
from models.store import case_items
from models.store.database import Connection
from presentation import labels
from presentation.formats import day, money
from reports import answer_words, polish
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _
from services.documents import answering
from services.documents.definition import Draft, Offer, Plan
from services.recording import case_files, cases, fact_changes
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import dossiers, settling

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
_CHECKED = Field("checked", "", N_("Day of the check or test"), "day", required=True)
_CHECKS = (RequestType.METER, RequestType.LABORATORY)


class _Reply(NamedTuple):
    case: Case
    outcome: str
    text: str
    settled: date
    delay: Bonification | None
    replaces: Sequence[str]


def _apology(reply: _Reply) -> str:
    delay = reply.delay
    if delay is None:
        return answer_words.APOLOGY if reply.case.is_late_on(reply.settled) else ""
    line = delay.lines[0]
    days = (delay.last_day - (reply.case.term or delay.last_day)).days
    late = f"Przepraszamy za opóźnienie: termin upłynął {day(reply.case.term)} r."
    length = f"{days} {polish.form(days, 'dzień', 'dni', 'dni')} zwłoki"
    if delay.amount is None:
        earned = f"w wysokości 1/{line.divisor} przeciętnego wynagrodzenia za każdy dzień"
    else:
        earned = f"w kwocie {money(delay.amount)} netto"
    return f"{late} Za {length} przysługuje Państwu bonifikata {earned}. Udzielamy jej osobnym pismem, bez wniosku."


def _render(paper: Stationery, envelope: Envelope, reply: _Reply) -> Pages:
    case, request = reply.case, reply.case.record
    assert isinstance(request, Request)
    disputed = f" od pisma nr {request.disputed}" if request.kind == RequestType.DISPUTE and request.disputed else ""
    letter = Letter(paper, envelope, f"{_SUBJECTS[request.kind]}{disputed}")
    letter.replacing(reply.replaces)
    letter.pages.callout(_HEADLINES[reply.outcome], f"Sprawa nr {case.number}, otrzymana {day(request.received)} r.")
    for paragraph in reply.text.splitlines():
        letter.pages.paragraph(paragraph)
    measured = request.measured if request.kind == RequestType.QUALITY else None
    if measured:
        letter.pages.paragraph(f"Pomiary zakończyliśmy {day(measured)} r. Ich protokół dołączamy do pisma.")
    letter.pages.paragraph(_apology(reply))
    letter.dispute()
    letter.sign(enclosure="protokół pomiarów" if measured else "")
    return letter.pages


def _delay(connection: Connection, settled: Request, when: When) -> Bonification | None:
    """What the request earns once it is stored as settled."""
    if settled.kind not in REQUEST_STANDARDS:
        return None
    law = legal_figures.law_in_use(connection)
    dossier = dossiers.load(connection, [settled.point_id], law, when.now)[0]
    requests = [settled if request.id == settled.id else request for request in dossier.requests]
    wanted = (Basis.service(REQUEST_STANDARDS[settled.kind]), settled.id)
    owed = settling.of_dossiers(connection, [replace(dossier, requests=requests)], law, when)
    return next((delay for delay in owed if delay.lines and (delay.basis, delay.anchor.source_id) == wanted), None)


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


def plan(request_id: int, outcome: str, text: str, checked: date | None = None) -> Plan:
    """A meter's check or test is settled on the day on which it was done, `checked`, and not on the letter's."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        request = _answerable(connection, request_id)
        if checked and not request.received <= checked <= when.today:
            raise Refusal(_("Give a day from the case's receipt to today."), "checked")
        [case] = cases.as_cases(connection, [request], when.today)
        settled = checked or when.today
        delay = _delay(connection, replace(request, settled=settled), when)
        reply = _Reply(case, outcome, text, settled, delay, answering.void_answers(connection, [request])[request])
        figures = {"case": case.number, "outcome": outcome}
        if delay and delay.amount:
            figures["delay"] = str(delay.amount)
        return [Draft(DocumentType.ANSWER, partial(_render, reply=reply), case.point, case.contract, figures=figures)]

    def record(change: Change, issued_on: date, _drafts: Sequence[Draft], issued: Sequence[Issued]) -> None:
        request = fact_changes.existing(change.connection, Request, request_id)
        case_files.close_by_letter(change, request, checked or issued_on, issued[0].id, text)

    return Plan(DocumentType.ANSWER, drafts, record_drafts=record)


def _offer(*, of_checks: bool) -> Offer[Case]:
    def applies(case: Case) -> bool:
        return isinstance(case.record, Request) and not case.settled and (case.record.kind in _CHECKS) == of_checks

    return Offer(
        Case,
        N_("Write the answer"),
        plan=lambda case, values: plan(case.record.id, values["outcome"], values["text"], values.get("checked")),
        fields=(_OUTCOME, _CHECKED, _TEXT) if of_checks else (_OUTCOME, _TEXT),
        check=lambda connection, _when, case: _answerable(connection, case.record.id),
        intro=labels.case_heading,
        applies=applies,
    )


OFFERS: Sequence[Offer[Any]] = [_offer(of_checks=False), _offer(of_checks=True)]
