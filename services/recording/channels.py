"""Whether customers get their letters by e-mail or on paper, recorded for many at once."""

from collections.abc import Collection
from datetime import date

from models.errors import Refusal
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from presentation import formats
from resources.i18n import _, n_
from services.recording import timelines
from services.register.register import Register


def names(register: Register, customer_ids: Collection[int]) -> list[str]:
    with register.read() as connection:
        contracts = stored_facts.having(connection, Contract, "customer_id", customer_ids)
    return list({contract.customer_id: contract.customer for contract in contracts}.values())


def record(register: Register, customer_ids: Collection[int], by_email: bool, day: date | None) -> int:
    """Gives for how many. One who has no address, or has asked for paper since that day, stays on paper."""
    with register.write(Role.CARE) as change:
        connection = change.connection
        if day and day > day_of(change.at):
            raise Refusal(_("This day is in the future."), "consent_day")
        contracts = {
            row.customer_id: row for row in stored_facts.having(connection, Contract, "customer_id", customer_ids)
        }
        staying = [
            contract
            for contract in contracts.values()
            if by_email
            and (
                not contract.email
                or (contract.by_email is False and not (day and day >= (contract.consent_day or day)))
            )
        ]
        if staying:
            text = n_(
                "{count} customer stays on paper, having no e-mail address or having asked for paper: {names}.",
                "{count} customers stay on paper, having no e-mail address or having asked for paper: {names}.",
                len(staying),
                names=formats.first_few([contract.customer for contract in staying]),
            )
            if len(staying) == len(contracts):
                raise Refusal(text)
            change.ask(Question(text))
        chosen = set(contracts.values()) - set(staying)
        points = stored_facts.having(connection, Point, "id", {contract.point_id for contract in chosen})
        stored = timelines.load(connection, points)
        edited = {point_id: timeline.copy() for point_id, timeline in stored.items()}
        for contract in chosen:
            kept_day = contract.consent_day if contract.by_email == by_email else None
            edited[contract.point_id].set_person(
                contract.customer_id, {"by_email": by_email, "consent_day": day or kept_day}
            )
        timelines.update(change, [(stored[point_id], timeline) for point_id, timeline in edited.items()])
    return len(chosen)
