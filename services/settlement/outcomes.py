"""A case's outcome, as those outside the office are told it."""

from models.results.cases import Case, CaseOutcome
from models.rules.codes import Verdict
from models.rules.records import Claim, Request
from models.store.database import Connection
from presentation import formats
from resources.i18n import in_polish
from services.recording import cases, fact_changes
from services.register.register import When

LONGEST_REASON = 1000
_OPENINGS = {
    Verdict.UPHELD: "Zgłoszenie uznajemy.",
    Verdict.PARTLY: "Zgłoszenie uznajemy częściowo.",
    Verdict.REFUSED: "Zgłoszenia nie uznajemy.",
    None: "",
}


def of_case(connection: Connection, case: Case | Claim | Request, when: When) -> CaseOutcome:
    """As the register stands now.

    - `verdict` is a `Verdict`: `UPHELD`, `PARTLY` or `REFUSED`. It is None, with `day` None, while the case is open.
    - `verdict` is also None for a case that has its `day` but was closed without a letter, or answered with findings
      only. Nothing says whether such a case was upheld, so a clerk must be asked.
    - `amount` is what the letters that answered a claim granted; 0.00 for a refusal and for any request.
    - `reason` is one line of Polish, of at most 1,000 characters: the verdict, any amount, why, and the letter's
      number. It is empty if no letter settled the case.
    """
    record = case.record if isinstance(case, Case) else case
    stored: Claim | Request = fact_changes.existing(connection, type(record), record.id)
    outcome = cases.as_cases(connection, [stored], when.today)[0].outcome
    if outcome.day is None or outcome.day > when.today:
        return CaseOutcome()
    if not outcome.letter:
        return outcome
    with in_polish():
        amount = f"Bonifikata: {formats.money(outcome.amount)} netto." if outcome.amount else ""
    closing = f" Szczegóły podajemy w piśmie nr {outcome.letter}."
    text = " ".join(f"{_OPENINGS[outcome.verdict]} {amount} {outcome.reason}".split())
    room = LONGEST_REASON - len(closing)
    if len(text) > room:
        text = text[: room - 1].rsplit(" ", 1)[0] + "…"
    return outcome._replace(reason=(text + closing).strip())
