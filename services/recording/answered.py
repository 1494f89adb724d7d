"""Which letter settled a case, and how.

A refusal or an answer is filed in its case. A letter that grants lists the claims that it answers among its figures,
so a claim is open again when that letter is void, and stays answered through a restore.
"""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from models.document_types import DocumentType
from models.results.cases import Case, CaseOutcome
from models.rules.answers import Answer
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.rules.cases import named_days
from models.rules.codes import Verdict
from models.rules.ledger import Entry
from models.rules.records import Claim
from models.store import case_items, history, ledger, letters
from models.store.case_items import FiledLetter
from models.store.database import Connection

ANSWERS = "answers"
_VERDICTS = {verdict.value: verdict for verdict in Verdict}
Figures = Mapping[str, Any]


def _mark(claim: Claim) -> dict[str, object]:
    """An answer is to the claim as it stood. One that names other days now has had none."""
    return {"id": claim.id, "days": [str(day) for day in named_days(claim)]}


def as_figures(answer: Answer, reason: str) -> dict[str, object]:
    return {"claim": _mark(answer.claim), "verdict": answer.verdict, "amount": str(answer.amount), "reason": reason}


def _by_grants(claim: Claim, entries: Sequence[Entry], kept: Mapping[int, Figures], entered: int) -> CaseOutcome:
    """`entries` are those on its topic from its receipt on.

    A letter of an earlier release, or from outside, lists no claims. It answers one that was entered before it, and
    names no other days than its own.
    """
    outcome = CaseOutcome()
    days = named_days(claim)
    for number in dict.fromkeys(entry.number for entry in sorted(entries, key=lambda entry: entry.day)):
        of_letter = [entry for entry in entries if entry.number == number]
        first = of_letter[0]
        answers = kept.get(first.letter_id or 0, {}).get(ANSWERS)
        if answers is None and first.at >= entered and {day_of(entry.anchor.start) for entry in of_letter} >= set(days):
            amount = outcome.amount + total(entry.difference for entry in of_letter)
            return CaseOutcome(Verdict.UPHELD, amount, letter=number, day=first.day)
        for answer in (answer for answer in answers or () if answer["claim"] == _mark(claim)):
            outcome = CaseOutcome(amount=outcome.amount + Decimal(answer["amount"]))
            if answer["verdict"]:
                verdict = Verdict(answer["verdict"])
                if verdict == Verdict.REFUSED and outcome.amount:  # An earlier letter granted a part.
                    verdict = Verdict.PARTLY
                return CaseOutcome(verdict, outcome.amount, answer["reason"], number, first.day)
    return outcome


def _by_filed_letter(letter: FiledLetter, so_far: CaseOutcome) -> CaseOutcome:
    verdict = _VERDICTS.get(json.loads(letter.figures).get("outcome", ""))
    if letter.document_type == DocumentType.REFUSAL:
        verdict = Verdict.PARTLY if so_far.amount else Verdict.REFUSED
    return CaseOutcome(verdict, so_far.amount, letter.text, letter.number)


def with_outcomes(connection: Connection, cases: Sequence[Case]) -> list[Case]:
    claims = {case.record: case.contract.customer_id for case in cases if isinstance(case.record, Claim)}
    granting = ledger.granting_entries(connection, {claim.point_id for claim in claims})
    later = {
        claim: [entry for entry in granting.get((customer_id, claim.topic), ()) if entry.day >= claim.received]
        for claim, customer_id in claims.items()
    }
    kept = letters.figures(connection, {entry.letter_id or 0 for entries in later.values() for entry in entries})
    entered = history.added_at(connection, "claim", [claim.id for claim, entries in later.items() if entries])
    filed = case_items.letters_of(connection, [case.record for case in cases if case.record.settled])

    def outcome_of(case: Case) -> CaseOutcome:
        record, outcome = case.record, CaseOutcome()
        if isinstance(record, Claim):
            outcome = _by_grants(record, later[record], kept, entered.get(record.id, 0))
        if not record.settled:
            return outcome
        if standing := [letter for letter in filed.get(record, ()) if not letter.is_void]:
            outcome = _by_filed_letter(standing[-1], outcome)
        elif outcome.day and outcome.day > record.settled:
            outcome = CaseOutcome()
        return outcome._replace(day=record.settled)

    return [case._replace(settled=outcome.day, outcome=outcome) for case in cases for outcome in [outcome_of(case)]]
