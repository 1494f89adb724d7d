"""The stored outbox: a message for each letter and recipient, with what became of it."""

import json
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from email.message import EmailMessage

from importers.cells.values import is_email
from models.errors import Refusal
from models.results.letters import READY, UNFINISHED, Delivery, Letter, Mailable, Message, MessageEntry
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.records import Contract, Operator
from models.searching import Paged, Query
from models.store import facts as stored_facts
from models.store import letters, messages
from models.store.database import Connection
from presentation import formats, labels, wording
from reports import email_draft
from resources.i18n import _, in_polish
from services.dispatch import announcing
from services.files import document_name
from services.mail import account
from services.register import settings
from services.register.change import Change
from services.register.register import Register


def addresses_in(connection: Connection, customer_ids: Iterable[int | None]) -> dict[int | None, str]:
    """Of those who have a valid one."""
    contracts = stored_facts.having(
        connection, Contract, "customer_id", [customer_id or 0 for customer_id in customer_ids]
    )
    return {contract.customer_id: contract.email for contract in contracts if is_email(contract.email)}


def _place(connection: Connection, letter: Letter) -> str:
    contracts = stored_facts.having(connection, Contract, "customer_id", [letter.customer_id or 0])
    return labels.address(nearest_contract(contracts, letter.day)) if contracts else ""


def wants_paper(connection: Connection, letter: Letter) -> bool:
    contracts = stored_facts.having(connection, Contract, "customer_id", [letter.customer_id or 0])
    return any(contract.by_email is False for contract in contracts)


def as_email(connection: Connection, letter: Letter, sender: str, recipient: str) -> EmailMessage:
    """A notice has its day in the subject, and its times and place in the text."""
    operator = settings.operator(connection) or Operator("", "", "", "")
    with in_polish():
        figures = json.loads(letter.figures)
        title, periods, changes = (
            _(wording.TITLES[letter.document_type]),
            figures.get("periods", ()),
            figures.get("changes", ()),
        )
        subject, lines = f"{title} – pismo {letter.number}" + (f", PPE {letter.ppe}" if letter.ppe else ""), []
        if letter.outage_id:
            place = _place(connection, letter)
            days = ", ".join(dict.fromkeys(formats.day(day_of(start)) for start, _end in periods))
            what = f"{'Zmiana terminu: planowane' if changes else 'Planowane'} wyłączenie prądu {days}"
            subject = " – ".join(filter(None, (what if days else title, place)))
            lines = [f"Planowana przerwa w dostarczaniu energii: {announcing.span(*period)}." for period in periods]
            lines += changes
            lines.append(", ".join(filter(None, (place and f"Adres: {place}", f"PPE {letter.ppe}"))) + ".")
    paragraphs = (
        "Szanowni Państwo,",
        *lines,
        f"{'W' if lines else 'w'} załączeniu przesyłamy pismo nr {letter.number}.",
    )
    return email_draft.message(
        sender=sender,
        recipient=recipient,
        subject=subject,
        body="\n\n".join((*paragraphs, f"Z poważaniem\n{operator.name}\n")),
        file_name=document_name(letter.number, ""),
        pdf=letter.pdf,
    )


REPEATABLE = (Delivery.UNKNOWN, Delivery.REFUSED, Delivery.WITHDRAWN)


@contextmanager
def writing(register: Register) -> Iterator[Change]:
    """Dispatchers and customer care both send."""
    with register.write(Role.CARE if register.can(Role.CARE) else Role.DISPATCHER) as change:
        yield change


def set_state(change: Change, message: Message, state: Delivery, detail: str = "") -> Message:
    message = message._replace(state=state, detail=detail, at=change.at, who=change.who)
    stored_facts.put(change.connection, message)
    change.log("changed", "message", message.id, after={"email": message.recipient, "delivery": state})
    return message


def recipients(connection: Connection, letter_ids: Collection[int]) -> dict[int, str]:
    customer_ids = letters.customer_ids(connection, set(letter_ids) - letters.voided(connection, letter_ids))
    addresses = addresses_in(connection, customer_ids.values())
    return {
        letter_id: addresses[customer_id] for letter_id, customer_id in customer_ids.items() if customer_id in addresses
    }


def mailable(register: Register, letter_ids: Collection[int]) -> Mailable:
    with register.read() as connection:
        account.required(connection)
        wanted = recipients(connection, letter_ids)
        earlier = stored_facts.having(connection, Message, "letter_id", letter_ids)
    done = {(message.letter_id, message.recipient) for message in earlier if message.state not in READY}
    sent_before = len(done & wanted.items())
    return Mailable(len(wanted) - sent_before, len(letter_ids) - len(wanted), sent_before)


def add(change: Change, letter_ids: Collection[int], *, instead_of_post: bool = False) -> set[int]:
    """A letter goes to an address through one message only, whatever became of that. Gives those that were added.

    An address that was refused replaces no post until it takes a message again.
    """
    connection = change.connection
    domain = account.required(connection).sender.rpartition("@")[2]
    earlier = stored_facts.having(connection, Message, "letter_id", letter_ids)
    known = {(message.letter_id, message.recipient) for message in earlier}
    notices = letters.about_outages(connection, letter_ids)
    addresses = recipients(connection, letter_ids)
    refused = messages.refused_addresses(connection, addresses.values()) if instead_of_post else set()
    new = [
        Message(
            letter_id=letter_id,
            recipient=address,
            token=f"<{secrets.token_hex(16)}@{domain}>",
            state=Delivery.WAITING,
            at=change.at,
            who=change.who,
            to_record=letter_id in notices,
            instead_of_post=instead_of_post or letter_id in notices,
        )
        for letter_id, address in addresses.items()
        if (letter_id, address) not in known and address not in refused
    ]
    for message in messages.add(connection, new):
        change.log("added", "message", message.id, after={"email": message.recipient})
    return {message.letter_id for message in new}


def queue(register: Register, letter_ids: Collection[int]) -> None:
    with writing(register) as change:
        add(change, letter_ids)


def notices_on_the_way(connection: Connection, outage_id: int) -> set[int]:
    """The points to which this outage's notice is still to be sent, or may have been."""
    pending = messages.in_states(connection, *UNFINISHED)
    loaded = letters.load(connection, [message.letter_id for message in pending if message.to_record])
    return {
        letter.point_id or 0
        for letter in loaded
        if letter.outage_id == outage_id and announcing.is_current(connection, letter)
    }


def _decide(register: Register, seen: Collection[Message], allowed: Collection[Delivery], state: Delivery) -> None:
    with writing(register) as change:
        for message in stored_facts.having(change.connection, Message, "id", [message.id for message in seen]):
            if message not in seen:
                raise Refusal(_("Someone else has changed this record in the meantime."))
            if state == Delivery.WAITING and letters.voided(change.connection, [message.letter_id]):
                raise Refusal(_("A void letter cannot be sent."))
            if message.state in allowed:
                set_state(change, message, state)


def send_again(register: Register, seen: Collection[Message]) -> None:
    """A person's decision. The message keeps its Message-ID, by which a mail program can tell a double."""
    _decide(register, seen, REPEATABLE, Delivery.WAITING)


def withdraw(register: Register, seen: Collection[Message]) -> None:
    _decide(register, seen, UNFINISHED, Delivery.WITHDRAWN)


def search(register: Register, query: Query) -> Paged[MessageEntry]:
    with register.read() as connection:
        return messages.search(connection, query)
