"""Claims, complaints and checks with their terms."""

from models.results.cases import Case
from models.rules.records import Claim, Request
from models.store import facts as stored_facts
from models.store import ledger, points
from services.register import legal_figures
from services.register.register import Register


def _load(register: Register) -> list[Case]:
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        claims = stored_facts.load(connection, Claim)
        requests = stored_facts.load(connection, Request)
        point_ids = {each.point_id for each in claims} | {each.point_id for each in requests}
        named = points.named(connection, point_ids, register.when().today)
        grant_days = ledger.grant_days(connection, point_ids)
    found = [Case(each, *named[each.point_id], law.request_term(each.received), each.settled) for each in requests]
    for claim in claims:
        # A claim is also settled by the first letter that grants on its topic after it came in.
        answers = [day for day in grant_days.get((claim.point_id, claim.topic), ()) if day >= claim.received]
        term = law.grant_term(claim.received, counted_from=claim.received)
        found.append(Case(claim, *named[claim.point_id], term, claim.settled or min(answers, default=None)))
    waiting = sorted((each for each in found if not each.settled), key=lambda each: each.term)
    return waiting + sorted((each for each in found if each.settled), key=lambda each: each.term, reverse=True)


def listed(register: Register, view: str = "") -> list[Case]:
    """Open ones first, by their terms. The views are open, settled, claims and requests."""
    found = register.remember("cases", lambda: _load(register), 60)
    return [each for each in found if view in ("", each.dataset_name, "settled" if each.settled else "open")]
