"""Claims, complaints and checks with their terms."""

from collections.abc import Collection, Sequence
from datetime import date

from models.errors import Refusal, no_progress
from models.results.cases import Case
from models.rules import cases as rules
from models.rules.contracts import nearest_contract, of_customer
from models.rules.records import Claim, Contract, Request
from models.store import case_items, ledger, letters, points
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.register import legal_figures
from services.register.cache import When
from services.register.register import Register


def as_cases(connection: Connection, records: Sequence[Claim | Request], today: date) -> list[Case]:
    law = legal_figures.law_in_use(connection)
    point_ids = {each.point_id for each in records}
    named = points.named(connection, point_ids, today)
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    granting = ledger.granting_entries(connection, point_ids)
    found = []
    for record in records:
        then = rules.contract_of(record, contracts[record.point_id])
        case = Case(
            record=record,
            point=named[record.point_id].point,
            contract=nearest_contract(of_customer(contracts[record.point_id], then.customer_id), today),
            term=None,
            settled=record.settled,
            accepted_after=rules.accepted_after(record, then),
        )
        if isinstance(record, Request):
            found.append(case._replace(term=rules.answer_term(record, then, law)))
            continue
        # A claim is also settled by the first letter that grants its customer something on its topic after it came in.
        answers = [each for each in granting.get((then.customer_id, record.topic), ()) if each.day >= record.received]
        if answers and not record.settled:
            first = min(answers, key=lambda each: each.day)
            case = case._replace(settled=first.day, granting_letter=first.number)
        found.append(case._replace(term=law.grant_term(record.received, counted_from=record.received)))
    return found


def at_points(connection: Connection, point_ids: Collection[int], today: date) -> list[Case]:
    records: list[Claim | Request] = [
        *stored_facts.having(connection, Request, "point_id", point_ids),
        *stored_facts.having(connection, Claim, "point_id", point_ids),
    ]
    return as_cases(connection, records, today)


def cached(register: Register, connection: Connection, when: When) -> list[Case]:
    """All of them. Only those of the points that have changed are worked out again."""

    def load(point_ids: Collection[int] | None) -> list[Case]:
        if point_ids is not None:
            return at_points(connection, point_ids, when.today)
        records: list[Claim | Request] = [
            *stored_facts.load(connection, Request),
            *stored_facts.load(connection, Claim),
        ]
        return as_cases(connection, records, when.today)

    return register.cache.by_point("cases", connection, when, load, no_progress)


def _load(register: Register, only_open: bool) -> list[Case]:
    with register.read() as connection:
        found = [case for case in cached(register, connection, register.when()) if not (only_open and case.settled)]
    found.sort(key=lambda each: (isinstance(each.record, Claim), each.record.id))
    waiting = sorted((each for each in found if not each.settled), key=lambda each: each.first_term or date.max)
    return waiting + sorted(
        (each for each in found if each.settled), key=lambda each: each.term or date.max, reverse=True
    )


def listed(register: Register, view: str = "") -> list[Case]:
    """Open ones first, by their terms. The views are open, settled, claims and requests."""
    found = register.remember(("cases", view == "open"), lambda: _load(register, view == "open"), 60)
    return [each for each in found if view in ("", each.dataset_name, "settled" if each.settled else "open")]


def at_customer(register: Register, contract: Contract) -> list[Case]:
    with register.read() as connection:
        return of_contract(connection, contract, register.when().today)


def of_letter(register: Register, letter_id: int) -> Case:
    """The case that a letter answered, or the claim that it settled by granting."""
    with register.read() as connection:
        answered = as_cases(connection, case_items.answered_by(connection, letter_id), register.when().today)
        number = letters.load(connection, [letter_id])[0].number
    found = answered or [each for each in listed(register) if each.granting_letter == number]
    if not found:
        raise Refusal(_("This letter answers no case."))
    return found[0]


def of_contract(connection: Connection, contract: Contract, today: date) -> list[Case]:
    """All cases of its customer."""
    found = at_points(connection, [contract.point_id], today)
    return [each for each in found if each.contract.customer_id == contract.customer_id]


def with_ids(register: Register, dataset_name: str, record_ids: Sequence[int]) -> list[Case]:
    with register.read() as connection:
        records: Sequence[Claim | Request] = (
            stored_facts.having(connection, Claim, "id", record_ids)
            if dataset_name == "claims"
            else stored_facts.having(connection, Request, "id", record_ids)
        )
        return as_cases(connection, records, register.when().today)
