"""What came, went, waits and was rejected, and what a clerk does about it."""

from collections.abc import Iterator, Sequence
from datetime import date

from models.errors import Refusal
from models.results.cases import case_number
from models.results.hub import FOLLOW_UPS, NEEDING_A_CLERK, HubItem, HubMessage, HubState, SentRecord
from models.results.questions import Question
from models.roles import Role
from models.rules import hub
from models.rules.records import Claim, Contract, Request
from models.store import facts as stored_facts
from models.store import handovers
from models.store import hub as stored_hub
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services import forms, suspensions
from services.documents import hub_messages
from services.hub import keeping, receiving, sending
from services.register.register import Register, When
from services.settlement import follow_ups

_MOST_LISTED = 5000
_SHORTEST_ID = 8
_RANKS = {state: rank for rank, state in enumerate(HubState)}


def _advice(record: SentRecord) -> str:
    if record.returned:
        return _("It counts as not handed over. Remove the cause, and it goes with the next hand-over.")
    if record.state == HubState.FAULTY:
        return _("An earlier release wrote it with wrong figures. Send it again, unless the seller has it.")
    return _("Billing may have this amount all the same. Find out, and then send it again or set it aside.")


def _failed_records(connection: Connection, when: When) -> Iterator[HubItem]:
    records = handovers.failed_records(connection)
    messages = stored_facts.having(connection, HubMessage, "token", {record.message for record in records})
    for message, written in hub_messages.of_earlier_releases(connection, when):
        messages.append(message)
        records += (record for record in written if record.state == HubState.FAULTY)
    by_token = {message.token: message for message in messages}
    names = {
        item.entry_id: item.recipient for item in handovers.of_ids(connection, {record.entry_id for record in records})
    }
    for record in records:
        yield HubItem(
            by_token[record.message], record.state, names[record.entry_id], record.number, _advice(record), record
        )


def _unmatched(connection: Connection, today: date) -> Iterator[HubItem]:
    for message in stored_hub.in_states(connection, HubState.UNMATCHED):
        plan = receiving.plan(connection, message, today)
        why = plan if isinstance(plan, str) else _("It can be taken in now.")
        yield HubItem(
            message, message.state, why=why, is_answerable=message.number == hub.CASE and bool(message.process)
        )


def _of_case(case: sending.OpenCase) -> HubItem:
    if case.answer:
        return HubItem(case.answer.message, HubState.READY, why=_("Read the answer, and send it."), is_answerable=True)
    if case.is_settled:
        why = _("The case is closed, but no letter gives its outcome. Write the answer yourself.")
        return HubItem(case.message, HubState.UNANSWERED, why=why, is_answerable=True)
    why = _("The answer will be ready once the case is settled.")
    return HubItem(case.message, HubState.TAKEN, why=why, is_answerable=True)


def _to_do(connection: Connection, when: When) -> list[HubItem]:
    rejected = stored_hub.in_states(connection, HubState.REJECTED)
    why = _("Remove the cause and send it again, or set it aside.")
    items = [
        *_failed_records(connection, when),
        *(HubItem(message, message.state, why=why) for message in rejected if message.number not in hub.BATCHES),
        *_unmatched(connection, when.today),
        *(follow_up.item for follow_up in follow_ups.listed(connection, when.today)),
        *map(_of_case, sending.open_cases(connection, when)),
        *(
            HubItem(draft.message._replace(at=draft.effective or draft.message.at), HubState.READY)
            for draft in sending.notices(connection, when)
        ),
    ]
    return sorted(items, key=lambda item: _RANKS[item.state])


def _named(connection: Connection, items: Sequence[HubItem]) -> list[HubItem]:
    def linked(name: str) -> set[int]:
        return {getattr(item.message, name) for item in items} - {None}

    contracts = stored_facts.having(connection, Contract, "customer_id", linked("customer_id"))
    names: dict[int | None, str] = {contract.customer_id: contract.customer for contract in contracts}
    claims = {claim.id: claim for claim in stored_facts.having(connection, Claim, "id", linked("claim_id"))}
    requests = {case.id: case for case in stored_facts.having(connection, Request, "id", linked("request_id"))}

    tokens = [item.token for item in items if item.message.number in hub.BATCHES and not item.record]
    batches = handovers.batches(connection, tokens) if tokens else {}

    def with_names(item: HubItem) -> HubItem:
        message = item.message
        if batch := batches.get(item.token):
            return item._replace(batch=batch, about=_("Hand-over {number}", number=batch.handover))
        case = claims.get(message.claim_id or 0) or requests.get(message.request_id or 0)
        about = case_number(case) if case else item.about
        return item._replace(customer=item.customer or names.get(message.customer_id, ""), about=about)

    return list(map(with_names, items))


def listed(register: Register, view: str = "") -> list[HubItem]:
    """All that is not finished, the most pressing first. The other views are clerk, in, out and all."""
    with register.read() as connection:
        if view in ("", "clerk"):
            items = _to_do(connection, register.when())
            if view:
                return _named(connection, [item for item in items if item.state in NEEDING_A_CLERK])
            tokens = {item.token for item in items}
            sent = (
                message for message in stored_hub.in_states(connection, HubState.SENT) if message.token not in tokens
            )
            return _named(connection, [*items, *(HubItem(message, message.state) for message in sent)])
        messages = stored_hub.latest(connection, _MOST_LISTED)
        shown = (message for message in messages if view in ("all", "out" if message.outgoing else "in"))
        return _named(connection, [HubItem(message, message.state) for message in shown])


def counts(register: Register) -> dict[str, int]:
    """What waits in the exchange, and the orders to carry out. An open case is counted among the cases."""
    with register.read() as connection:
        waiting = sum(item.state != HubState.TAKEN for item in _to_do(connection, register.when()))
    return {"hub": waiting, "suspensions": len(suspensions.listed(register, "waiting"))}


def _find(connection: Connection, token: str, when: When) -> HubItem:
    typed = token.strip().lower()
    items = [item for item in _to_do(connection, when) if len(typed) >= _SHORTEST_ID and item.token.startswith(typed)]
    if len(items) != 1:
        raise Refusal(_("Nothing that waits has this identifier. Someone else may have dealt with it."))
    return items[0]


def find(register: Register, token: str) -> HubItem:
    """Among all that is not finished, by how its identifier begins."""
    with register.read() as connection:
        return _find(connection, token, register.when())


def _not_now() -> Refusal:
    return Refusal(_("This cannot be done with this message in its present state."))


def send_again(register: Register, token: str) -> None:
    """An answer or a notice is ready anew, and a record waits for the next hand-over."""
    with register.write(Role.CARE) as change:
        hub_messages.adopt_earlier(change)
        item = _find(change.connection, token, register.when())
        if not item.can_go_again:
            raise _not_now()
        if record := item.record:
            text = _(
                "{amount} for PPE {ppe} will be handed over again as a new record. If the seller already has it, the "
                "customer is credited twice.",
                amount=formats.money(record.value),
                ppe=record.ppe,
            )
            change.ask(Question(text, action=_("Yes, hand over")))
            keeping.put_records(change, [record._replace(returned=True)])
        else:
            keeping.put(change, item.message._replace(state=HubState.REPLACED))


def dismiss(register: Register, token: str, reason: str) -> None:
    """It was dealt with elsewhere. If it is no known customer's, its text goes: nothing else would erase it."""
    with register.write(Role.CARE, hub.without_pesel(reason)) as change:
        change.need_reason()
        hub_messages.adopt_earlier(change)
        item = _find(change.connection, token, register.when())
        if not item.can_be_dismissed:
            raise _not_now()
        if item.record:
            keeping.put_records(change, [item.record._replace(state=HubState.DISMISSED)])
            return
        if item.state in FOLLOW_UPS:  # The message keeps its state, and a further correction is noticed again.
            waiting = follow_ups.listed(change.connection, register.when().today)
            present = next(follow_up.present for follow_up in waiting if follow_up.item.token == item.token)
            details = present.packed() if item.message.outgoing else item.message.details
            keeping.put(change, item.message._replace(note=change.reason, details=details))
            return
        message = item.message._replace(state=HubState.DISMISSED, note=change.reason)
        keeping.put(change, message if message.point_id else message._replace(text="", details=""))


def assign(register: Register, token: str, ppe: str) -> None:
    """A case or an order is about this point, whatever point or party it names."""
    with register.write(Role.CARE) as change:
        connection = change.connection
        item = _find(connection, token, register.when())
        if not item.can_be_assigned:
            raise _not_now()
        message = item.message._replace(details=item.message.more._replace(recipient="").packed())
        keeping.put(change, receiving.at_point(connection, message, forms.point_id(connection, ppe)))
        receiving.match(change)
