"""What the outbox has not finished, and sending it in the background. Mail libraries load only once there is work."""

import json
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

from models.errors import Refusal, Unavailable
from models.results.letters import READY, UNFINISHED, Delivery, Message
from models.roles import Role
from models.rules.calendar import MINUTE, day_of
from models.rules.notices import last_notice_day
from models.store import letters, messages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.mail import account
from services.register import continuity, legal_figures
from services.register.background import Refused
from services.register.register import Register

GRACE = 2 * MINUTE
"""A new message waits this long, so that a slip can be withdrawn."""
RETRY = 30 * MINUTE
"""After the server has put a message off, or refused the sender. RFC 5321, section 4.5.4.1."""
RECONNECT = 5 * MINUTE


def unfinished(register: Register) -> int:
    """How many wait, or have an unknown result."""
    with register.read() as connection:
        return len(messages.in_states(connection, *UNFINISHED))


def returned_by_post(register: Register) -> int:
    with register.read() as connection:
        return letters.returned_and_not_repeated(connection)


def back_on_paper(register: Register) -> int:
    with register.read() as connection:
        return letters.back_from_email(connection)


def _in_turn(register: Register, messages_at_hand: Iterable[Message]) -> list[Message]:
    """Notices first, and last what has paused the queue. Only a dispatcher sends notices, which change the log."""
    waiting = (message for message in messages_at_hand if message.state in READY)
    allowed = (message for message in waiting if register.can(Role.DISPATCHER) or not message.to_record)
    return sorted(allowed, key=lambda message: (message.state == Delivery.PAUSED, not message.to_record))


def ready(register: Register) -> list[Message]:
    with register.read() as connection:
        return _in_turn(register, messages.in_states(connection, *READY))


def _pressing_notice(connection: Connection, now: int) -> str:
    """From the day before a notice's last."""
    law, today = legal_figures.law_in_use(connection), day_of(now)
    figures = map(json.loads, messages.figures_of_waiting_notices(connection))
    last_days = (
        (last_notice_day(start, law), notice["outage"])
        for notice in figures
        for start, _end in notice.get("periods", ())
    )
    if pressing := [(day, number) for day, number in last_days if today <= day <= today + timedelta(days=1)]:
        day, number = min(pressing)
        return _("Notices of {number} are not all sent, and are late after {day}.", number=number, day=formats.day(day))
    return ""


class Sender:
    def __init__(self) -> None:
        self._not_before = 0
        self._failure = ""
        self._failed_at: object = None

    def is_on(self, register: Register) -> bool:
        return register.can(Role.DISPATCHER) or register.can(Role.CARE)

    def _send(self, register: Register, due: list[Message]) -> None:
        from services.mail import sending

        try:
            results = sending.send_these(register, due)
            self._failure = ""
            is_shaky = Delivery.UNKNOWN in results or set(results) == {Delivery.DEFERRED, Delivery.WAITING}
            wait = RECONNECT if is_shaky else 0
        except Refusal as refusal:
            self._failure = f"{_('E-mail is not being sent.')} {refusal}"
            wait = RECONNECT if isinstance(refusal, Unavailable) else RETRY
        self._not_before = register.clock() + wait

    def look(self, register: Register) -> list[Refused]:
        now = register.clock()
        with register.read() as connection:
            waiting = messages.in_states(connection, *UNFINISHED)
            if not waiting or not (server := account.configured(connection)):
                self._not_before, self._failure = 0, ""
                return []
            if continuity.block(connection):  # The register that it was copied from may have sent these.
                return []
            has_room = not messages.offered_since(connection, now - MINUTE)
        if self._failure and (server, account.signed_in[server]) != self._failed_at:  # A person has put it right.
            self._not_before, self._failure = 0, ""
        paused = max((row for row in waiting if row.state == Delivery.PAUSED), key=lambda row: row.at, default=None)
        due = [
            row
            for row in _in_turn(register, waiting)
            if row.at <= now - (GRACE if row.state == Delivery.WAITING else RETRY)
        ]
        if due and has_room and now >= self._not_before and not (paused and paused.at > now - RETRY):
            self._send(register, due)
            self._failed_at = server, account.signed_in[server]
        with register.read() as connection:
            pressing = _pressing_notice(connection, now)
        pause = (
            _(
                "E-mail is paused, and is tried again every half hour. The server refused the sender: {words}",
                words=paused.detail,
            )
            if paused
            else ""
        )
        text = " ".join(filter(None, (pressing, self._failure or pause)))
        return [Refused(Path(), text)] if text else []
