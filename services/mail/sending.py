"""Sends what waits in the outbox.

A message is marked unknown, and that is committed, before it is offered to the server. So whatever breaks, and however
many are sending, only a person's decision can send it a second time.
"""

import smtplib
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from email.utils import formatdate
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.letters import Delivery, Message
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Operator
from models.store import facts as stored_facts
from models.store import letters, messages
from services.dispatch import announcing
from services.mail import outbox, server
from services.register import settings
from services.register.register import Register

_READY = (Delivery.WAITING, Delivery.DEFERRED)
_ACCEPTED = 250


class _Outcome(NamedTuple):
    state: Delivery
    detail: str
    is_connected: bool = True


def _of_answer(code: int, answer: bytes | str) -> _Outcome:
    text = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    detail = " ".join(f"{code} {text}".replace("\0", "").split())[:300]
    return _Outcome(Delivery.REFUSED if code >= 500 else Delivery.DEFERRED, detail)


def _offer(session: smtplib.SMTP, sender: str, recipient: str, data: bytes) -> _Outcome:
    try:
        code, answer = session.mail(sender)
        if code == _ACCEPTED:
            code, answer = session.rcpt(recipient)
    except UnicodeError as error:
        return _Outcome(Delivery.REFUSED, str(error))
    except OSError as error:
        return _Outcome(Delivery.DEFERRED, str(error), is_connected=False)
    if code not in (_ACCEPTED, 251):
        return _of_answer(code, answer)
    try:
        code, answer = session.data(data)
    except smtplib.SMTPDataError as error:
        return _of_answer(error.smtp_code, error.smtp_error)
    except OSError as error:
        return _Outcome(Delivery.UNKNOWN, str(error), is_connected=False)
    if code == _ACCEPTED:
        return _of_answer(code, answer)._replace(state=Delivery.ACCEPTED)
    return _of_answer(code, answer) if 400 <= code < 600 else _Outcome(Delivery.UNKNOWN, str(code), is_connected=False)


def _claim(register: Register, message_id: int, sender: str) -> tuple[Message, bytes]:
    """With no bytes if there is nothing to send."""
    with outbox.writing(register) as change:
        connection = change.connection
        (message,) = stored_facts.having(connection, Message, "id", [message_id])
        if message.state not in _READY:
            return message, b""
        (letter,) = letters.load(connection, [message.letter_id])
        if letters.voided(connection, [letter.id]):
            return outbox.set_state(change, message, Delivery.WITHDRAWN), b""
        if not announcing.is_current(connection, letter):
            return outbox.set_state(change, message, Delivery.OUTDATED), b""
        operator = settings.operator(connection) or Operator("", "", "", "")
        made = outbox.as_email(letter, operator, sender, message.recipient)
        made["Message-ID"] = message.token
        made["Date"] = formatdate(change.at // 1000, usegmt=True)
        return outbox.set_state(change, message, Delivery.UNKNOWN), made.as_bytes()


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


def ready(register: Register, letter_ids: Collection[int] | None = None) -> list[Message]:
    """Of these letters, or of all. Only a dispatcher sends notices, since their acceptance changes the log."""
    with register.read() as connection:
        waiting = messages.in_states(connection, *_READY)
    allowed = (message for message in waiting if register.can(Role.DISPATCHER) or not message.to_record)
    return [message for message in allowed if letter_ids is None or message.letter_id in letter_ids]


def _send_each(
    register: Register, waiting: Sequence[Message], password: str | None, progress: Progress
) -> Counter[Delivery]:
    with register.read() as connection:
        mail_server = server.required(connection)
    results: Counter[Delivery] = Counter()
    with server.connected(mail_server, password) as session:
        for done, queued in enumerate(waiting):
            progress(done, len(waiting))
            message, data = _claim(register, queued.id, mail_server.sender)
            if not data:
                results[Delivery.OUTDATED] += message.state == Delivery.OUTDATED
                continue
            outcome = _offer(session, mail_server.sender, message.recipient, data)
            with outbox.writing(register) as change:
                outbox.set_state(change, message, outcome.state, outcome.detail)
            results[outcome.state] += 1
            if not outcome.is_connected:
                results[Delivery.WAITING] += len(waiting) - done - 1
                break
            if outcome.state != Delivery.ACCEPTED:
                with suppress(OSError):  # The next message then finds the connection gone.
                    session.rset()
    return +results


def send(
    register: Register,
    letter_ids: Collection[int] | None = None,
    password: str | None = None,
    progress: Progress = no_progress,
) -> Counter[Delivery]:
    """Gives how many came to each state. It stops if the connection breaks."""
    try:
        waiting = ready(register, letter_ids)
        return _send_each(register, waiting, password, progress) if waiting else Counter()
    finally:
        if register.can(Role.DISPATCHER):
            record_accepted_notices(register)
