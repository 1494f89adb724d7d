"""The refusal of a claim, with the interruptions or voltages that were looked at."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

from dateutil.relativedelta import relativedelta

from models.document_types import DocumentType
from models.errors import Refusal
from models.inputs.fields import Field
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.results.cases import Case
from models.results.letters import Issued
from models.results.questions import Question
from models.rules import cases
from models.rules.calendar import day_of
from models.rules.codes import Basis, Status, Topic
from models.rules.contracts import contract_on, nearest_contract, of_customer
from models.rules.interruptions import Interruption
from models.rules.law import Law, regulation_in_force
from models.rules.limits import yearly_use
from models.rules.records import Claim, Contract, VoltageDay
from models.store.database import Connection
from presentation import labels
from presentation.formats import day, duration, moment, number
from reports import polish
from reports.layout import Pages
from reports.letter import Letter
from reports.plain_words import choice_statement
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _, n_
from services.documents.definition import Draft, Offer, Plan
from services.recording import case_files, fact_changes
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import dossiers, settling


@dataclass(frozen=True)
class _Grounds:
    claim: Claim
    contracts: Sequence[Contract]
    """The customer's, in time order."""
    first: date
    last: date
    """With `first`, the days that were examined. The letter speaks of no others."""
    history: Sequence[Interruption]
    """The point's, up to the claim."""
    voltage_days: Sequence[VoltageDay]
    earlier_letters: Sequence[str]
    note: str


def _beyond(length: int, allowed: int) -> str:
    return duration(length - allowed) if length > allowed else "brak"


def _single_limits(pages: Pages, grounds: _Grounds, law: Law) -> None:
    rows = []
    for interruption in grounds.history:
        if day_of(interruption.start) >= grounds.first and (
            contract := contract_on(grounds.contracts, day_of(interruption.start))
        ):
            allowed = law.terms_at(interruption.start).limit(contract, Basis.single(interruption.planned))
            rows.append(
                [
                    moment(interruption.start),
                    moment(interruption.end),
                    labels.kind(interruption.planned),
                    duration(interruption.length, allowed),
                    duration(allowed),
                    _beyond(interruption.length, allowed),
                    "tak" if interruption.in_yearly_sum else "nie",
                ]
            )
    if rows:
        header = ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie", "W sumie rocznej")
        pages.table(header, rows, shares=(19, 19, 14, 16, 8, 15, 10), right=(3, 4, 5))
    else:
        pages.paragraph("W tym okresie nie odnotowaliśmy przerw wliczanych do limitów.")


def _yearly_limits(pages: Pages, grounds: _Grounds, law: Law) -> None:
    until = grounds.last
    rows = []
    for year in range(grounds.first.year, until.year + 1):
        last_day = min(until, date(year, 12, 31))
        terms = law.terms_on(last_day)
        for planned, used in yearly_use(grounds.history, year).items():
            allowed = terms.limit(nearest_contract(grounds.contracts, last_day), Basis.yearly(planned))
            kind = "planowane" if planned else "nieplanowane"
            rows.append([str(year), kind, duration(used, allowed), duration(allowed), _beyond(used, allowed)])
    header = ("Rok", "Przerwy", "Suma roczna", "Limit roczny", "Przekroczenie")
    pages.table(header, rows, shares=(10, 20, 20, 20, 20), right=(2, 3, 4))
    terms = law.terms_on(until)
    choice = "catastrophic_in_sum" if terms.settings.catastrophic_in_yearly_sum else "catastrophic_outside_sum"
    pages.paragraph(
        "Bonifikata przysługuje za czas ponad limit. Do sumy rocznej nie wchodzą przerwy trwające do "
        f"{polish.up_to(terms.longest_short)}. {choice_statement(choice, terms)}",
        size=9,
    )


def _band(law: Law, on: date) -> str:
    return f"±{number(law.terms_on(on).voltage_band, 0)} %"


def _finding(grounds: _Grounds, law: Law) -> str:
    period = f"od {day(grounds.first)} do {day(grounds.last)} r."
    if grounds.earlier_letters:
        return (
            f"Całą bonifikatę należną za okres {period} już przyznaliśmy (pisma: {', '.join(grounds.earlier_letters)})."
        )
    if grounds.claim.topic == Topic.VOLTAGE:
        band = _band(law, grounds.last)
        return f"W okresie {period} mierzyliśmy napięcie i nie stwierdziliśmy odchyleń większych niż {band}."
    if not any(contract.end_customer for contract in grounds.contracts):
        return f"W okresie {period} punkt nie zasilał odbiorcy końcowego, a tylko takiemu przysługuje ta bonifikata."
    return f"W okresie {period} nie stwierdziliśmy przekroczenia dopuszczalnego czasu przerw."


def _render(paper: Stationery, envelope: Envelope, grounds: _Grounds) -> Pages:
    law = paper.law
    first, last = grounds.first, grounds.last
    letter = Letter(paper, envelope, f"wniosku o bonifikatę z dnia {day(grounds.claim.received)} r.")
    pages = letter.pages
    pages.callout("Odmawiamy udzielenia bonifikaty", _finding(grounds, law))
    pages.paragraph(grounds.note)
    letter.dispute()
    letter.sign(enclosure="ustalenia i podstawa prawna")
    letter.annex("Ustalenia i podstawa prawna")
    citations = [act.cite(grounds.claim.topic) for act in regulation_in_force(law.tariff_regulations, first, last)]
    if grounds.claim.topic == Topic.OUTAGE:
        pages.heading("Przerwy a dopuszczalny czas ich trwania")
        _single_limits(pages, grounds, law)
        _yearly_limits(pages, grounds, law)
        citations += [act.cite("limits") for act in regulation_in_force(law.system_regulations, first, last)]
    else:
        rows = [
            [day(voltage_day.day), f"{number(voltage_day.deviation, 0)} %", _band(law, voltage_day.day)]
            for voltage_day in grounds.voltage_days
        ]
        if rows:
            header = ("Doba", "Odchylenie od napięcia znamionowego", "Dopuszczalne")
            pages.table(header, rows, shares=(1, 2, 1), right=(1, 2))
    letter.legal_basis(citations)
    return pages


def _usual_first_day(received: date) -> date:
    return received + relativedelta(years=-1, month=1, day=1)


def _examined(
    claim: Claim, contracts: Sequence[Contract], first: date | None, last: date | None, today: date
) -> tuple[date, date]:
    """Interruptions are always on record. Voltage is known only for the days that the clerk says were measured."""
    begun = contracts[0].first_day or date.min
    if claim.topic == Topic.OUTAGE:
        since = max(first or _usual_first_day(claim.received), begun)
        until = min(claim.received, contracts[-1].last_day or date.max)
        if since > until:
            raise Refusal(_("This day is after the claim's receipt, or after the contract's end."), "first_day")
        return since, until
    if first is None or last is None:
        raise Refusal(_("Give the days on which the voltage was measured."), "last_day" if first else "first_day")
    if last > today:
        raise Refusal(_("This day is in the future."), "last_day")
    if last < max(first, begun):
        raise Refusal(_("This day is before {day}.", day=day(max(first, begun))), "last_day")
    return max(first, begun), last


def plan(claim_id: int, first: date | None = None, note: str = "", last: date | None = None) -> Plan:
    """It speaks of the interruptions from `first`, by default the start of the year before the claim, or of the
    voltage measured from `first` to `last`."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        claim = fact_changes.existing(connection, Claim, claim_id)
        if claim.settled:
            raise Refusal(_("This claim is already settled."))
        law = legal_figures.law_in_use(connection)
        dossier = dossiers.load(connection, [claim.point_id], law, when.now)[0]
        contracts = of_customer(dossier.contracts, cases.contract_of(claim, dossier.contracts).customer_id)
        contract = nearest_contract(contracts, when.today)
        since, until = _examined(claim, contracts, first, last, when.today)
        last_covered = max(until, cases.last_covered_day(claim))
        history = [interruption for interruption in dossier.interruptions if day_of(interruption.start) <= until]
        covered = [
            bonification
            for bonification in settling.of_dossiers(connection, [dossier], law, when)
            if bonification.day <= last_covered
            and bonification.contract in contracts
            and bonification.topic == claim.topic
        ]
        still_running = claim.topic == Topic.OUTAGE and any(interruption.ongoing for interruption in history)
        if still_running or any(
            bonification.status != Status.GRANTED and bonification.lines for bonification in covered
        ):
            raise Refusal(
                _(
                    "This claim covers a bonification that is not yet granted, or an interruption that is "
                    "still running, so it cannot be refused."
                )
            )
        grants = [
            grant
            for bonification in covered
            if since <= bonification.day <= until and bonification.amount
            for grant in bonification.grants
        ]
        grounds = _Grounds(
            claim=claim,
            contracts=contracts,
            first=since,
            last=until,
            history=history,
            voltage_days=[voltage_day for voltage_day in dossier.voltage_days if since <= voltage_day.day <= until],
            earlier_letters=list(dict.fromkeys(letter for grant in grants for letter in grant.letters)),
            note=note,
        )
        figures = {"claim": str(claim.received), "from": str(since)}
        return [
            Draft(DocumentType.REFUSAL, partial(_render, grounds=grounds), dossier.point, contract, figures=figures)
        ]

    def record(change: Change, issued_on: date, _drafts: Sequence[Draft], issued: Sequence[Issued]) -> None:
        claim = fact_changes.existing(change.connection, Claim, claim_id)
        days = (claim.received - first).days if first and claim.topic == Topic.VOLTAGE else 0
        if days > cases.MEASURING_DAYS:
            text = n_(
                "The measurement began {count} day before the claim. Is the year right?",
                "The measurement began {count} days before the claim. Is the year right?",
                days,
            )
            change.ask(Question(text, action=_("Issue")))
        case_files.close_by_letter(change, claim, issued_on, issued[0].id)

    return Plan(DocumentType.REFUSAL, drafts, record_drafts=record)


def _is_open_claim(topic: Topic, case: Case) -> bool:
    return isinstance(case.record, Claim) and case.record.topic == topic and not case.settled


_NOTE = Field("note", "", N_("Further explanation"), longest=2000, lines=5)
OFFERS: Sequence[Offer[Any]] = [
    Offer(
        Case,
        N_("Refuse"),
        plan=lambda case, values: plan(case.record.id, values["first_day"], values["note"]),
        fields=(replace(FIRST_DAY, label=N_("Interruptions examined from")), _NOTE),
        check=lambda connection, when, case: plan(case.record.id).drafts(connection, when),
        intro=labels.case_heading,
        initial=lambda case, _today: {"first_day": _usual_first_day(case.record.received)},
        applies=partial(_is_open_claim, Topic.OUTAGE),
    ),
    Offer(
        Case,
        N_("Refuse"),
        plan=lambda case, values: plan(case.record.id, values["first_day"], values["note"], values["last_day"]),
        fields=(replace(FIRST_DAY, label=N_("Measured from")), replace(LAST_DAY, label=N_("Measured to")), _NOTE),
        intro=labels.case_heading,
        applies=partial(_is_open_claim, Topic.VOLTAGE),
    ),
]
