"""Which customer is meant, and what is held on them."""

from models.errors import Refusal
from models.results.privacy import Holdings
from models.rules.records import Contract
from models.store import holdings
from models.store.database import Connection
from resources.i18n import _
from services import forms
from services.recording import stored_timelines
from services.register.register import Register


def held_on(connection: Connection, customer_id: int) -> Holdings:
    timeline, _last = stored_timelines.of_customer_id(connection, customer_id)
    return holdings.of_customer_at(connection, timeline.point, timeline.contracts, customer_id)


def at_point(register: Register, ppe: str) -> list[Contract]:
    """Each customer's last contract, with the first day of their first."""
    with register.read() as connection:
        contracts = stored_timelines.of_point_id(connection, forms.point_id(connection, ppe)).contracts
    first_days = {each.customer_id: each.first_day for each in reversed(contracts)}
    return list(
        {each.customer_id: each._replace(first_day=first_days[each.customer_id]) for each in contracts}.values()
    )


def chosen(register: Register, ppe: str, customer_id: int | None) -> int:
    """The id may be left out where the point has had one customer."""
    found = [each for each in at_point(register, ppe) if customer_id in (None, each.customer_id)]
    if len(found) != 1:
        raise Refusal(_("Name one of this point's customers with --customer. “privacy list” gives their numbers."))
    return found[0].customer_id
