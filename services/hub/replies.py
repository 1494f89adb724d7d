"""The hub's replies give the state of what was sent. One that contradicts what is known waits for a clerk."""

from functools import partial

from models.results.hub import HubMessage, HubState, SentRecord
from models.rules import hub
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store.database import Connection
from presentation import hub_words
from resources.i18n import _
from services.hub import keeping
from services.hub.keeping import FAILED, Plan
from services.register.change import Change

_OK, _PARTLY, _FAILED = "OK", "PARTIAL_OK", "ERROR"


def _answered(connection: Connection, reply: HubMessage) -> HubMessage | None:
    """By the message that it names, else by the records that it lists, and if it names none by its process."""
    more = reply.more
    named = stored_hub.message(connection, more.answers)
    if named and named.outgoing:
        return named
    tokens = {record.message for record in stored_facts.having(connection, SentRecord, "token", more.failed)}
    if len(tokens) == 1:
        return stored_hub.message(connection, tokens.pop())
    if more.answers or not reply.process or reply.number != hub.RESULT:
        return None
    of_process = stored_hub.of_process(connection, reply.process, *hub_words.KINDS)
    sent = [message for message in of_process if message.outgoing and message.number.startswith(more.family)]
    return max(sent, key=lambda message: (message.state == HubState.SENT, message.id), default=None)


def _taken(reply: HubMessage, sent: HubMessage) -> HubMessage:
    return reply._replace(state=HubState.TAKEN, point_id=sent.point_id, customer_id=sent.customer_id)


def _contradiction() -> str:
    return _("It accepts what was taken for rejected. Ask the hub before sending that again.")


def _of_one(reply: HubMessage, sent: HubMessage) -> Plan:
    is_accepted = hub.is_acceptance(reply.code)
    if is_accepted and sent.state in FAILED:
        return _contradiction()

    def take(change: Change) -> HubMessage:
        if sent.state not in FAILED:
            state = HubState.ACCEPTED if is_accepted else HubState.REJECTED
            keeping.put(change, sent._replace(state=state, reply_code=reply.code, reply_text=reply.text))
        return _taken(reply, sent)

    return take


def _whole_failure(reply: HubMessage) -> str:
    if reply.number == hub.RESULT:
        return "" if hub.is_acceptance(reply.code) else reply.code
    error = "" if hub.is_acceptance(reply.more.error) else reply.more.error
    return error or (hub.OTHER_ERROR if reply.code == _FAILED else "")


def _rejected(record: SentRecord, code: str, text: str) -> SentRecord:
    """It waits for the next hand-over, unless billing may have it all the same."""
    if record.state in FAILED or (code in hub.ALREADY_HELD and record.state == HubState.ACCEPTED):
        return record
    returned = record.returned or not (record.is_copy or code in hub.ALREADY_HELD)
    return record._replace(state=HubState.REJECTED, reply_code=code, reply_text=text, returned=returned)


def _keep(change: Change, reply: HubMessage, sent: HubMessage, changed: list[SentRecord], doubt: str) -> HubMessage:
    keeping.put_records(change, changed)
    if doubt:
        return reply
    failure = _whole_failure(reply)
    if sent.state == HubState.SENT:
        state = HubState.REJECTED if failure else HubState.ACCEPTED
        keeping.put(change, sent._replace(state=state, reply_code=failure, reply_text=reply.text))
    return _taken(reply, sent)


def _of_batch(connection: Connection, reply: HubMessage, sent: HubMessage) -> Plan:
    records = stored_facts.having(connection, SentRecord, "message", [sent.token])
    failed = {token: fault for token, fault in reply.more.failed.items() if not hub.is_acceptance(fault[0])}
    failure, doubt = _whole_failure(reply), ""
    if failed.keys() - {record.token for record in records}:
        doubt = _("It lists a record that its message did not hold.")
    elif reply.code == _PARTLY and not (reply.more.failed or failure):
        doubt = _("It says that some records failed, but lists none.")
    is_clear = not doubt
    changed = []
    for record in records:
        new = record
        if record.token in failed or failure:
            new = _rejected(record, *failed.get(record.token, (failure, reply.text)))
        elif record.returned or record.state == HubState.REJECTED:
            doubt = doubt or _contradiction()
        elif is_clear:
            new = record._replace(state=HubState.ACCEPTED, reply_code="")
        if new != record:
            changed.append(new)
    if doubt and not changed:
        return doubt
    return partial(_keep, reply=reply, sent=sent, changed=changed, doubt=doubt)


def plan(connection: Connection, reply: HubMessage) -> Plan:
    is_of_batch = reply.number == hub.BATCH_RESULT
    if not (reply.code in (_OK, _PARTLY, _FAILED) if is_of_batch else reply.code.startswith(("CA", "CE"))):
        return _("It gives no result that this program understands.")
    sent = _answered(connection, reply)
    if sent is None or (is_of_batch and sent.number not in hub.BATCHES):
        return _("It replies to a message that this register has not sent.")
    return _of_batch(connection, reply, sent) if sent.number in hub.BATCHES else _of_one(reply, sent)
