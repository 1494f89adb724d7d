"""The refusal of a claim, with the interruptions or voltages that were looked at."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

from dateutil.relativedelta import relativedelta
from more_itertools import map_reduce

from models.document_types import DocumentType
from models.errors import Refusal
from models.inputs.fields import Field
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.results.cases import Case
from models.results.letters import Issued
from models.results.questions import Question
from models.rules import cases
from models.rules.answers import Answer, Decision, Examination, Finding
from models.rules.calendar import day_of
from models.rules.codes import Basis, Status, Topic
from models.rules.contracts import nearest_contract, of_customer
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.limits import yearly_use
from models.rules.records import Claim, Contract, VoltageDay
from models.store.database import Connection
from presentation import labels
from presentation.formats import day, duration, moment, number
from reports import answer_words, citations, grant_annex, polish
from reports.layout import Pages
from reports.letter import Letter
from reports.plain_words import choice_statement
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _, in_polish, n_
from services.documents import answering
from services.documents.definition import Draft, Offer, Plan
from services.recording import case_files, fact_changes
from services.recording.cases import as_cases
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import dossiers, settling


@dataclass(frozen=True)
class _Grounds:
    answer: Answer
    contracts: Sequence[Contract]
    """The customer's, in time order."""
    first: date
    last: date
    """With `first`, the days that were examined. The letter speaks of no others."""
    history: Sequence[Interruption]
    """The point's, up to the claim."""
    voltage_days: Sequence[VoltageDay]
    examined: Sequence[Finding]
    """On the customer's interruptions of those days."""
    earlier_letters: Sequence[str] | None
    """Those that granted what the days earn; None if they earn nothing."""
    replaces: Sequence[str]
    note: str

    @property
    def claim(self) -> Claim:
        return self.answer.claim


def _beyond(length: int, allowed: int) -> str:
    return duration(length - allowed) if length > allowed else "brak"


def _single_limits(pages: Pages, grounds: _Grounds, law: Law) -> None:
    """Short interruptions count toward no limit, so those that the claim does not name share one sentence."""
    named = {finding.interruption for finding in grounds.answer.findings}
    rows = []
    folded = 0
    for interruption in filter(None, (finding.interruption for finding in grounds.examined)):
        terms = law.terms_at(interruption.start)
        contract = nearest_contract(grounds.contracts, day_of(interruption.start))
        allowed = terms.limit(contract, Basis.single(interruption.planned))
        if interruption.length <= min(terms.longest_short, allowed) and interruption not in named:
            folded += 1
            continue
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
    header = ("Początek", "Koniec", "Rodzaj", "Czas trwania", "Limit", "Przekroczenie", "W sumie rocznej")
    if rows:
        pages.table(header, rows, shares=(19, 19, 14, 16, 8, 15, 10), right=(3, 4, 5))
    if folded:
        which = polish.form(folded, "przerwę trwającą", "przerwy trwające", "przerw trwających")
        short = polish.up_to(law.terms_on(grounds.last).longest_short)
        pages.paragraph(f"Pomijamy {folded} {which} do {short}.", size=9)
    if not rows:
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
            if used:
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


def _within_limits(grounds: _Grounds) -> list[str]:
    """The longest interruption and the highest yearly sum of each kind, against their limits."""
    sentences = []
    by_kind = map_reduce(grounds.examined, lambda finding: bool(finding.interruption and finding.interruption.planned))
    for planned, findings in sorted(by_kind.items()):
        kind = f" {labels.kind(planned)}" if len(by_kind) > 1 else ""
        longest = max(findings, key=lambda finding: finding.interruption.length if finding.interruption else 0)
        sentences.append(f"Najdłuższa przerwa{kind} {answer_words.against_limit(longest)}.")
        if (fullest := max(findings, key=lambda finding: finding.yearly_sum)).yearly_sum:
            sentences.append(
                f"W {fullest.day.year} r. przerwy {'planowane' if planned else 'nieplanowane'} trwały łącznie "
                f"{duration(fullest.yearly_sum, fullest.yearly_limit)}; limit to {duration(fullest.yearly_limit)}."
            )
    return sentences


def _reasons(grounds: _Grounds, law: Law) -> list[str]:
    """The first stands under the decision."""
    period = f"od {day(grounds.first)} do {day(grounds.last)} r."
    findings = answer_words.sentences([grounds.answer])
    if grounds.claim.outages:
        return findings if len(findings) == 1 else ["O każdej wskazanej przerwie piszemy osobno.", *findings]
    if grounds.earlier_letters is not None:
        letters = answer_words.earlier_letters(grounds.earlier_letters)
        return [f"Całą bonifikatę należną za okres {period} już przyznaliśmy ({letters}).", *findings]
    if grounds.claim.topic == Topic.VOLTAGE:
        band = _band(law, grounds.last)
        return [f"W okresie {period} mierzyliśmy napięcie i nie stwierdziliśmy odchyleń większych niż {band}."]
    if not any(contract.end_customer for contract in grounds.contracts):
        return [f"W okresie {period} {answer_words.NOT_END_CUSTOMER}."]
    if not grounds.examined:
        return [f"W okresie {period} nie odnotowaliśmy przerw wliczanych do limitów."]
    return [f"W okresie {period} przerwy nie przekroczyły dopuszczalnego czasu.", *_within_limits(grounds)]


def _page_one(paper: Stationery, envelope: Envelope, grounds: _Grounds, reasons: Sequence[str]) -> Letter:
    letter = Letter(paper, envelope, "wniosku o bonifikatę")
    pages = letter.pages
    pages.paragraph(answer_words.introduction([grounds.answer]))
    letter.replacing(grounds.replaces)
    is_repeated = grounds.earlier_letters is not None
    if grounds.claim.outages:
        is_repeated = any(finding.decision == Decision.GRANTED_EARLIER for finding in grounds.answer.findings)
    pages.callout(f"Odmawiamy udzielenia {'dalszej ' * is_repeated}bonifikaty", reasons[0])
    for sentence in reasons[1:]:
        pages.paragraph(sentence, bullet="•")
    pages.y += 3
    pages.paragraph(grounds.note)
    letter.dispute()
    letter.sign(enclosure="ustalenia i podstawa prawna")
    return letter


def _render(paper: Stationery, envelope: Envelope, grounds: _Grounds) -> Pages:
    law = paper.law
    reasons = _reasons(grounds, law)
    letter = _page_one(paper, envelope, grounds, reasons)
    in_annex = len(letter.pages.blocks) > 1 and len(grounds.answer.findings) > 1
    if in_annex:
        letter = _page_one(paper, envelope, grounds, [answer_words.in_short([grounds.answer])])
    pages = letter.pages
    letter.annex("Ustalenia i podstawa prawna")
    grant_annex.findings_section(pages, [grounds.answer] * in_annex)
    if grounds.claim.topic == Topic.OUTAGE:
        pages.heading(f"Przerwy od {day(grounds.first)} do {day(grounds.last)} r. a dopuszczalny czas ich trwania")
        _single_limits(pages, grounds, law)
        _yearly_limits(pages, grounds, law)
    else:
        rows = [
            [day(voltage_day.day), f"{number(voltage_day.deviation, 0)} %", _band(law, voltage_day.day)]
            for voltage_day in grounds.voltage_days
        ]
        if rows:
            header = ("Doba", "Odchylenie od napięcia znamionowego", "Dopuszczalne")
            pages.table(header, rows, shares=(1, 2, 1), right=(1, 2))
    contract = nearest_contract(grounds.contracts, grounds.last)
    letter.legal_basis(citations.of_refusal(grounds.claim.topic, contract, grounds.first, grounds.last, law))
    return pages


def _usual_first_day(received: date) -> date:
    return received + relativedelta(years=-1, month=1, day=1)


def _examined(
    claim: Claim, contracts: Sequence[Contract], first: date | None, last: date | None, today: date
) -> tuple[date, date]:
    """Interruptions are always on record. Voltage is known only for the days that the clerk says were measured."""
    begun = contracts[0].first_day or date.min
    if claim.topic == Topic.OUTAGE:
        since = max(min([first or _usual_first_day(claim.received), *cases.named_days(claim)]), begun)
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
        [case] = as_cases(connection, [claim], when.today)
        if case.settled:
            raise Refusal(_("This claim is already settled."))
        law = legal_figures.law_in_use(connection)
        dossier = dossiers.load(connection, [claim.point_id], law, when.now)[0]
        contracts = of_customer(dossier.contracts, cases.contract_of(claim, dossier.contracts).customer_id)
        contract = nearest_contract(contracts, when.today)
        since, until = _examined(claim, contracts, first, last, when.today)
        last_covered = max(until, cases.last_covered_day(claim))
        history = [interruption for interruption in dossier.interruptions if day_of(interruption.start) <= until]
        accounts = settling.accounts_of_dossiers(connection, [dossier], law, when)
        theirs = [account for account in accounts if account.customer_id == contract.customer_id]
        covered = [
            bonification
            for bonification in settling.bonifications(theirs, when.today)
            if bonification.day <= last_covered and bonification.topic == claim.topic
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
        earned = [owed for owed in covered if since <= owed.day <= until and (owed.amount or owed.excess)]
        numbers = dict.fromkeys(number for owed in earned for grant in owed.grants for number in grant.letters)
        examination = Examination(claim, dossier.contracts, dossier.interruptions, covered, law)
        answer = examination.answer()
        if not claim.outages:
            answer = answer._replace(findings=[finding for finding in answer.findings if finding.day >= since])
        void_grants = (
            void.number
            for account in theirs
            for void in answering.unreplaced(account.entries)
            if void.anchor.basis.topic == claim.topic and void.day >= claim.received
        )
        grounds = _Grounds(
            answer=answer._replace(is_late=case.is_late_on(when.today)),
            contracts=contracts,
            first=since,
            last=until,
            history=history,
            voltage_days=[voltage_day for voltage_day in dossier.voltage_days if since <= voltage_day.day <= until],
            examined=[examination.finding(cut) for cut in examination.interruptions if day_of(cut.start) >= since],
            earlier_letters=list(numbers) if earned else None,
            replaces=[*void_grants, *answering.void_answers(connection, [claim])[claim]],
            note=note,
        )
        with in_polish():
            reason = " ".join(answer_words.sentences([answer]) if claim.outages else _reasons(grounds, law))
        figures = {"claim": str(claim.received), "from": str(since), "reason": reason}
        return [
            Draft(DocumentType.REFUSAL, partial(_render, grounds=grounds), dossier.point, contract, figures=figures)
        ]

    def record(change: Change, issued_on: date, written: Sequence[Draft], issued: Sequence[Issued]) -> None:
        claim = fact_changes.existing(change.connection, Claim, claim_id)
        days = (claim.received - first).days if first and claim.topic == Topic.VOLTAGE else 0
        if days > cases.MEASURING_DAYS:
            text = n_(
                "The measurement began {count} day before the claim. Is the year right?",
                "The measurement began {count} days before the claim. Is the year right?",
                days,
            )
            change.ask(Question(text, action=_("Issue")))
        case_files.close_by_letter(change, claim, issued_on, issued[0].id, f"{written[0].figures['reason']} {note}")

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
