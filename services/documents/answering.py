"""Ties a letter that grants to the claims that it answers, and any letter to the void ones that it replaces."""

from collections.abc import Iterator, Sequence

from more_itertools import map_reduce

from models.results.cases import Case
from models.results.letters import Settlement
from models.rules.answers import Answer, Examination
from models.rules.bonifications import Anchor
from models.rules.ledger import Entry, standing
from models.rules.records import Claim, Request
from models.store import case_items
from models.store import facts as stored_facts
from models.store.database import Connection
from services.recording import cases
from services.register import legal_figures
from services.register.register import When
from services.settlement import dossiers


def _is_same_event(first: Anchor, other: Anchor) -> bool:
    overlap = first.start < other.end and other.start < first.end
    return first.basis.topic == other.basis.topic and (overlap or first.source_id == other.source_id != 0)


def unreplaced(entries: Sequence[Entry]) -> Iterator[Entry]:
    """The reversals of void letters, unless a later letter has dealt with the same event."""
    kept = [entry for entry in standing(entries) if entry.letter_id]
    for void in (entry for entry in entries if entry.reverses_id and entry.letter_id):
        if not any(entry.id > void.id and _is_same_event(entry.anchor, void.anchor) for entry in kept):
            yield void


def _void_grants(settlement: Settlement) -> list[str]:
    return [
        void.number
        for void in unreplaced(settlement.account.entries)
        if any(_is_same_event(void.anchor, member.anchor) for member in settlement.members)
    ]


def void_answers(connection: Connection, records: Sequence[Claim | Request]) -> dict[Claim | Request, list[str]]:
    """The numbers of the void letters in each case's file."""
    filed = case_items.letters_of(connection, records)
    return {record: [letter.number for letter in filed.get(record, ()) if letter.is_void] for record in records}


def _open_claims(connection: Connection, settlements: Sequence[Settlement], when: When) -> list[Case]:
    point_ids = {settlement.account.point.id for settlement in settlements}
    claims = stored_facts.having(connection, Claim, "point_id", point_ids)
    received = [claim for claim in claims if claim.received <= when.today and not claim.settled]
    return [case for case in cases.as_cases(connection, received, when.today) if not case.settled] if received else []


def with_answers(connection: Connection, settlements: Sequence[Settlement], when: When) -> list[Settlement]:
    """A letter speaks to each open claim that covers something that it grants."""
    waiting = _open_claims(connection, settlements, when)
    law = legal_figures.law_in_use(connection)
    timelines = dossiers.timelines(connection, {case.point.id for case in waiting}, law, when.now)
    by_customer = map_reduce(waiting, lambda case: case.contract.customer_id)
    void = void_answers(connection, [case.record for case in waiting])

    def answers_of(settlement: Settlement) -> Iterator[Answer]:
        for case in by_customer.get(settlement.account.customer_id, ()):
            assert isinstance(case.record, Claim)
            timeline, bonifications = timelines[case.point.id], settlement.account.bonifications
            examined = Examination(case.record, timeline.contracts, timeline.interruptions, bonifications, law)
            if (answer := examined.answer(settlement.members)).granted:
                yield answer._replace(is_late=case.is_late_on(when.today))

    def completed(settlement: Settlement) -> Settlement:
        answers = list(answers_of(settlement))
        refusals = [number for answer in answers for number in void[answer.claim]]
        return settlement._replace(answers=answers, replaces=[*_void_grants(settlement), *refusals])

    return list(map(completed, settlements))
