"""Whose a claim or a request is, what it covers, by when it is answered, and when it lapses."""

from collections.abc import Sequence
from datetime import date, timedelta

from models.rules.calendar import local, term_end
from models.rules.codes import RequestType, Topic
from models.rules.contracts import nearest_contract, of_customer
from models.rules.law import Law
from models.rules.records import Claim, Contract, Request

# Whose a claim or a request is, what it covers, and by when it is to be answered.


MEASURING_DAYS = 60
"""Measuring follows a voltage complaint, so the claim covers this many days after it."""
CONSUMER_DAYS = 14
"""A consumer's complaint unanswered for so long counts as accepted (art. 7a ustawy o prawach konsumenta)."""
_COMPLAINTS = (RequestType.BILLING, RequestType.GENERAL, RequestType.DISPUTE)


def contract_of(case: Claim | Request, contracts: Sequence[Contract]) -> Contract:
    """Its customer's, at its receipt. `contracts` are the point's."""
    named = of_customer(contracts, case.customer_id) if case.customer_id else ()
    return nearest_contract(named or contracts, case.received)


def name_of(start: int) -> str:
    """How a claim names the interruption that began then."""
    return f"{local(start):%Y-%m-%d %H:%M}"


def named_outages(claim: Claim) -> list[str]:
    """Each is a start or a day."""
    return [name.strip() for name in claim.outages.split(",") if name]


def named_day(name: str) -> date:
    return date.fromisoformat(name.partition(" ")[0])


def named_days(claim: Claim) -> list[date]:
    return [named_day(name) for name in named_outages(claim)]


def last_covered_day(claim: Claim) -> date:
    if claim.topic == Topic.OUTAGE:
        return claim.received
    return min(claim.received + timedelta(days=MEASURING_DAYS), claim.settled or date.max)


def covers(claim: Claim, contracts: Sequence[Contract], customer_id: int, day: date) -> bool:
    """Whether it covers what happened to that customer on the day."""
    return day <= last_covered_day(claim) and contract_of(claim, contracts).customer_id == customer_id


def answer_term(request: Request, contract: Contract, law: Law) -> date | None:
    """A quality check has none until its measurements end."""
    if request.kind == RequestType.QUALITY:
        return law.request_term(request.measured) if request.measured else None
    return law.request_term(request.received, contract.answer_days if request.kind == RequestType.BILLING else None)


def accepted_after(case: Claim | Request, contract: Contract, law: Law) -> date | None:
    """The last day before silence may count as acceptance. It ends as any term does (art. 115 k.c.)."""
    if not contract.is_consumer or (isinstance(case, Request) and case.kind not in _COMPLAINTS):
        return None
    since = min(case.received, case.reached_seller or case.received)
    return term_end(since, CONSUMER_DAYS, law.terms_on(case.received).settings.terms_end_on_working_day)


# When a claim lapses (art. 118 k.c.).


CONSUMER_YEARS = 6
BUSINESS_YEARS = 3


def last_day_to_claim(last_day: date, contract: Contract) -> date:
    """The term runs from `last_day`, that of the excess or the breach, and on to the end of its calendar year."""
    years = CONSUMER_YEARS if contract.is_consumer else BUSINESS_YEARS
    return date(min(last_day.year + years, date.max.year), 12, 31)
