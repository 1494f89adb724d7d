"""Claims, complaints and checks: their terms, whose they are, and what may change in them once answered."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from importers.cells import times
from importers.cells.cell import Unreadable
from models.errors import Refusal, no_progress
from models.results.cases import Case
from models.results.questions import Question
from models.rules import cases as rules
from models.rules.calendar import day_of
from models.rules.codes import Topic
from models.rules.contracts import nearest_contract, of_customer
from models.rules.identity import is_same_customer
from models.rules.records import Claim, Contract, Request
from models.store import case_items, letters, outages, points
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _, local_day, n_
from services.recording import answered
from services.register import legal_figures
from services.register.cache import When
from services.register.change import Change
from services.register.register import Register

_LIKELY_DAYS = 90


def as_cases(connection: Connection, records: Sequence[Claim | Request], today: date) -> list[Case]:
    law = legal_figures.law_in_use(connection)
    point_ids = {record.point_id for record in records}
    named = points.named(connection, point_ids, today)
    contracts = stored_facts.by_point(connection, Contract, point_ids)
    listed = []
    for record in records:
        then = rules.contract_of(record, contracts[record.point_id])
        case = Case(
            record=record,
            point=named[record.point_id].point,
            contract=nearest_contract(of_customer(contracts[record.point_id], then.customer_id), today),
            term=None,
            settled=record.settled,
            accepted_after=rules.accepted_after(record, then, law),
        )
        if isinstance(record, Request):
            listed.append(case._replace(term=rules.answer_term(record, then, law)))
        else:
            listed.append(case._replace(term=law.grant_term(record.received, counted_from=record.received)))
    return answered.with_outcomes(connection, listed)


def at_points(connection: Connection, point_ids: Collection[int], today: date) -> list[Case]:
    records: list[Claim | Request] = [
        *stored_facts.having(connection, Request, "point_id", point_ids),
        *stored_facts.having(connection, Claim, "point_id", point_ids),
    ]
    return as_cases(connection, records, today)


def everywhere(connection: Connection, today: date) -> list[Case]:
    records: list[Claim | Request] = [*stored_facts.load(connection, Request), *stored_facts.load(connection, Claim)]
    return as_cases(connection, records, today)


def cached(register: Register, connection: Connection, when: When) -> list[Case]:
    """All of them. Only those of the points that have changed are worked out again."""

    def load(point_ids: Collection[int] | None) -> list[Case]:
        return everywhere(connection, when.today) if point_ids is None else at_points(connection, point_ids, when.today)

    return register.cache.by_point("cases", connection, when, load, no_progress)


def _load(register: Register, only_open: bool) -> list[Case]:
    with register.read() as connection:
        cases = [case for case in cached(register, connection, register.when()) if not (only_open and case.settled)]
    cases.sort(key=lambda case: (isinstance(case.record, Claim), case.record.id))
    waiting = sorted((case for case in cases if not case.settled), key=lambda case: case.first_term or date.max)
    return waiting + sorted(
        (case for case in cases if case.settled), key=lambda case: case.term or date.max, reverse=True
    )


def listed(register: Register, view: str = "") -> list[Case]:
    """Open ones first, by their terms. The views are open, settled, no_letter, claims and requests."""
    cases = register.remember(("cases", view == "open"), lambda: _load(register, view == "open"), 60)
    if view == "no_letter":
        return [case for case in cases if case.settled and not case.outcome.letter]
    return [case for case in cases if view in ("", case.dataset_name, "settled" if case.settled else "open")]


def at_customer(register: Register, contract: Contract) -> list[Case]:
    with register.read() as connection:
        return of_contract(connection, contract, register.when().today)


def of_letter(register: Register, letter_id: int) -> Case:
    """The first that it settled."""
    with register.read() as connection:
        filed = as_cases(connection, case_items.answered_by(connection, letter_id), register.when().today)
        number = letters.load(connection, [letter_id])[0].number
    cases = filed or [case for case in listed(register) if case.outcome.letter == number]
    if not cases:
        raise Refusal(_("This letter answers no case."))
    return cases[0]


def of_contract(connection: Connection, contract: Contract, today: date) -> list[Case]:
    """All cases of its customer."""
    cases = at_points(connection, [contract.point_id], today)
    return [case for case in cases if case.contract.customer_id == contract.customer_id]


def with_ids(register: Register, dataset_name: str, record_ids: Sequence[int]) -> list[Case]:
    with register.read() as connection:
        records: Sequence[Claim | Request] = (
            stored_facts.having(connection, Claim, "id", record_ids)
            if dataset_name == "claims"
            else stored_facts.having(connection, Request, "id", record_ids)
        )
        return as_cases(connection, records, register.when().today)


def check_change(change: Change, old: Claim | Request, new: Claim | Request) -> None:
    """A case that a letter answered stays with that letter's addressee."""
    was, now = as_cases(change.connection, [old, new], day_of(change.at))
    if was.contract.customer_id != now.contract.customer_id:
        if was.outcome.letter:
            raise Refusal(
                _(
                    "Letter {number} answered this case. Void it before giving the case to another customer.",
                    number=was.outcome.letter,
                ),
                "ppe",
            )
        change.need_reason()
    if isinstance(old, Claim) and isinstance(new, Claim) and was.settled and old.outages != new.outages:
        raise Refusal(_("This claim is settled. Record a new one for other interruptions."), "outages")


def about_old_receipt(values: Mapping[str, Any], original: Mapping[str, Any] | None, today: date) -> list[Question]:
    """An open case that is typed long after its receipt more often has the wrong year."""
    received = values["received"]
    days = (today - received).days
    if days <= _LIKELY_DAYS or values["settled"] or received == (original or {}).get("received"):
        return []
    text = n_(
        "This case is dated {day}, {count} day ago. Is the year right?",
        "This case is dated {day}, {count} days ago. Is the year right?",
        days,
        day=local_day(received),
    )
    if "topic" in values:
        return [Question(f"{text} {_('The claim would be overdue at once, and cover no later interruption.')}")]
    return [Question(f"{text} {_('It would be overdue at once, and each day of delay may earn a bonification.')}")]


def _named_outage(typed: str, received: date) -> str:
    try:
        written = times.written(typed)
        name = str(written.day) if written.clock is None else f"{written.naive():%Y-%m-%d %H:%M}"
    except Unreadable as error:
        raise Refusal(f"{typed}: {error}", "outages") from None
    if rules.named_day(name) > received:
        raise Refusal(f"{typed}: {_('This day is after the case came in.')}", "outages")
    return name


def _named_outages(values: Mapping[str, Any]) -> str:
    typed = [part.strip() for part in re.split("[,;]", values["outages"]) if part.strip()]
    if typed and values["topic"] != Topic.OUTAGE:
        raise Refusal(_("Only a claim about interruptions can name them."), "outages")
    return ", ".join(sorted({_named_outage(part, values["received"]) for part in typed}))


def with_sources(connection: Connection, claim: Claim) -> Claim:
    """Each start that it names is tied to the outage that began then, unless it is tied already."""
    names = rules.named_outages(claim)
    stages = outages.stages_of_points(connection, [claim.point_id]).get(claim.point_id, ()) if names else ()
    present = [f"{rules.name_of(stage.start)}={stage.outage_id}" for stage in stages]
    sources = (source for source in (*claim.sources.split(","), *present) if source.partition("=")[0] in names)
    return replace(claim, sources=",".join(dict.fromkeys(sources)))


def named_customer(name: str, contracts: Sequence[Contract], day: date, field: str) -> int:
    """The id of the point's customer with this name or NIP, or with any if none is given, nearest to the day."""
    matching = [contract for contract in contracts if not name or is_same_customer(contract, name, name)]
    if not matching:
        known = "; ".join(dict.fromkeys(contract.customer for contract in contracts))
        raise Refusal(_("This point has had no such customer. It has had: {names}", names=known), field)
    return nearest_contract(matching, day).customer_id


def claimant_id(name: str, contracts: Sequence[Contract], received: date) -> int | None:
    """None if no one is named. `contracts` are the point's."""
    return named_customer(name, contracts, received, "claimant") if name else None


def with_claimant(values: Mapping[str, Any], contracts: Sequence[Contract]) -> dict[str, Any]:
    """A case's values with its customer's id, if they say whose it is, and with the outages named in their one form."""
    completed = dict(values)
    if "claimant" in values:
        completed["customer_id"] = claimant_id(values["claimant"], contracts, values["received"])
    if values.get("outages"):
        completed["outages"] = _named_outages(values)
    return completed


def claimants_names(connection: Connection, records: Sequence[Claim | Request]) -> dict[int, str]:
    """By the id of each case that names its customer."""
    named = [record for record in records if record.customer_id]
    contracts = stored_facts.by_point(connection, Contract, {record.point_id for record in named})
    return {record.id: rules.contract_of(record, contracts[record.point_id]).customer for record in named}


def firms_other_contracts(connection: Connection, claim: Claim) -> list[Contract]:
    """One for each other point that the claimant's NIP held by the day of the claim."""
    contract = rules.contract_of(claim, stored_facts.by_point(connection, Contract, [claim.point_id])[claim.point_id])
    if not contract.valid_nip:
        raise Refusal(_("This customer has no NIP, so its other points cannot be found."), "whole_firm")
    contracts = (
        other
        for other in points.contracts_of_nip(connection, contract.valid_nip)
        if (other.first_day or date.min) <= claim.received
    )
    return list({other.point_id: other for other in contracts if other.point_id != claim.point_id}.values())
