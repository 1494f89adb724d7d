"""What the outbox has not finished. It loads no mail library, so the dashboard can ask at start-up."""

from models.results.letters import Delivery
from models.store import letters, messages
from services.register.register import Register

UNFINISHED = (Delivery.WAITING, Delivery.DEFERRED, Delivery.UNKNOWN)


def unfinished(register: Register) -> int:
    """How many wait, or have an unknown result."""
    with register.read() as connection:
        return len(messages.in_states(connection, *UNFINISHED))


def returned_by_post(register: Register) -> int:
    with register.read() as connection:
        return letters.returned_and_not_repeated(connection)
