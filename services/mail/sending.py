"""Sends what waits in the outbox.

A message is marked unknown, and that is committed, before it is offered to the server. So whatever breaks, and however
many are sending, only a person's decision can send it a second time.
"""

import smtplib
from collections import Counter, deque
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from email.utils import formatdate
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.letters import Delivery, Message
from models.roles import Role
from models.rules.calendar import MINUTE, day_of
from models.store import facts as stored_facts
from models.store import letters, messages
from services.dispatch import announcing
from services.mail import account, backlog, outbox, replies, server
from services.mail.account import Server
from services.mail.replies import Step
from services.register.register import Register

_ACCEPTED = 250


class _Outcome(NamedTuple):
    state: Delivery
    detail: str
    is_connected: bool = True


def _refused(step: Step, code: int, answer: bytes | str) -> _Outcome:
    words = replies.in_words(code, answer)
    return _Outcome(replies.meaning(step, code, words), words, code != replies.CLOSING)


def _offer(session: smtplib.SMTP, sender: str, recipient: str, data: bytes) -> _Outcome:
    step = Step.SENDER
    try:
        server.wait_for_replies(session, server.COMMAND_SECONDS)
        code, answer = session.mail(sender)
        if code == _ACCEPTED:
            step = Step.RECIPIENT
            code, answer = session.rcpt(recipient)
    except UnicodeError as error:
        return _Outcome(Delivery.PAUSED if step == Step.SENDER else Delivery.REFUSED, str(error))
    except OSError as error:
        return _Outcome(Delivery.DEFERRED, str(error), is_connected=False)
    if code not in (_ACCEPTED, 251):
        return _refused(step, code, answer)
    try:
        server.wait_for_replies(session, server.MESSAGE_SECONDS)
        code, answer = session.data(data)
    except smtplib.SMTPDataError as error:
        return _refused(Step.CONTENT, error.smtp_code, error.smtp_error)
    except OSError as error:
        return _Outcome(Delivery.UNKNOWN, str(error), is_connected=False)
    if code == _ACCEPTED:
        return _Outcome(Delivery.ACCEPTED, replies.in_words(code, answer))
    if 400 <= code < 600:
        return _refused(Step.CONTENT, code, answer)
    return _Outcome(Delivery.UNKNOWN, str(code), is_connected=False)


def _claim(register: Register, seen: Message, mail_server: Server) -> tuple[Message, bytes]:
    """With no bytes if there is nothing to send. It goes to the address that the customer has now.

    The pace is counted under the lock, so that it holds for all windows together.
    """
    with outbox.writing(register) as change:
        connection = change.connection
        others = stored_facts.having(connection, Message, "letter_id", [seen.letter_id])
        message = others.pop([other.id for other in others].index(seen.id))
        if message != seen or messages.offered_since(connection, change.at - MINUTE) >= mail_server.per_minute:
            return message, b""
        (letter,) = letters.load(connection, [message.letter_id])
        if not announcing.is_current(connection, letter) and not letters.voided(connection, [letter.id]):
            return outbox.set_state(change, message, Delivery.OUTDATED), b""
        address = outbox.recipients(connection, [letter.id]).get(letter.id)
        is_double = address != message.recipient and address in {other.recipient for other in others}
        if not address or is_double or (message.instead_of_post and outbox.wants_paper(connection, letter)):
            return outbox.set_state(change, message, Delivery.WITHDRAWN), b""
        made = outbox.as_email(connection, letter, mail_server.sender, address)
        made["Message-ID"] = message.token
        made["Date"] = formatdate(change.at // 1000, usegmt=True)
        return outbox.set_state(change, message._replace(recipient=address), Delivery.UNKNOWN), made.as_bytes()


def record_accepted_notices(register: Register) -> None:
    """Each counts from the day on which the server accepted it."""
    with register.write(Role.DISPATCHER) as change:
        connection = change.connection
        accepted: dict[date, list[int]] = {}
        for message in messages.notices_to_record(connection):
            accepted.setdefault(day_of(message.at), []).append(message.letter_id)
            stored_facts.put(connection, message._replace(to_record=False))
        for day, letter_ids in accepted.items():
            announcing.record_sent(change, letters.load(connection, letter_ids), day)


def _send_over(
    session: smtplib.SMTP,
    register: Register,
    mail_server: Server,
    pending: deque[Message],
    results: Counter[Delivery],
    progress: Progress,
) -> bool:
    """Gives whether to connect again. A server may end a connection that has served some messages."""
    has_served = False
    while pending:
        progress(results.total(), results.total() + len(pending))
        message, data = _claim(register, pending[0], mail_server)
        if not data and message == pending[0]:
            return False  # This minute's share is spent.
        pending.popleft()
        if not data:
            results[Delivery.OUTDATED] += message.state == Delivery.OUTDATED
            continue
        outcome = _offer(session, mail_server.sender, message.recipient, data)
        with outbox.writing(register) as change:
            message = outbox.set_state(change, message, outcome.state, outcome.detail)
        if has_served and not outcome.is_connected and outcome.state == Delivery.DEFERRED:
            pending.appendleft(message)
            return True
        results[outcome.state] += 1
        if outcome.state == Delivery.PAUSED or not outcome.is_connected:
            return has_served and outcome.state != Delivery.PAUSED
        has_served = True
        if outcome.state != Delivery.ACCEPTED:
            with suppress(OSError):  # The next message then finds the connection gone.
                session.rset()
    return False


def send_these(
    register: Register, waiting: Sequence[Message], password: str | None = None, progress: Progress = no_progress
) -> Counter[Delivery]:
    """Gives how many came to each state. What the pace, a pause or a broken connection leaves over still waits."""
    pending, results = deque(waiting), Counter[Delivery]()
    try:
        while pending:
            with register.read() as connection:
                mail_server = account.required(connection)
            with server.connected(mail_server, password) as session:
                if not _send_over(session, register, mail_server, pending, results, progress):
                    break
    finally:
        if register.can(Role.DISPATCHER):
            record_accepted_notices(register)
    return +results + Counter({Delivery.WAITING: len(pending)})


def send(
    register: Register,
    letter_ids: Collection[int] | None = None,
    password: str | None = None,
    progress: Progress = no_progress,
) -> Counter[Delivery]:
    """Those letters' messages, or all, whether or not the queue is paused."""
    chosen = [message for message in backlog.ready(register) if letter_ids is None or message.letter_id in letter_ids]
    return send_these(register, chosen, password, progress)
