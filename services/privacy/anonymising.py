"""Anonymising a former customer. It cannot be undone."""

from models.errors import Refusal
from models.results.privacy import Anonymised, Holdings, Prospect
from models.roles import Role
from models.rules import anonymity
from models.store import copying, erasing
from models.store.database import Database
from resources.i18n import _
from services.privacy import customers, obstacles
from services.recording import stored_timelines
from services.register.change import Change
from services.register.register import Register


def prospect(register: Register, customer_id: int) -> Prospect:
    with register.read() as connection:
        return obstacles.prospect(connection, customers.held_on(connection, customer_id), register.when())


def require_free(found: Prospect) -> None:
    if found.obstacles:
        heading = _("{customer} cannot be anonymised yet.", customer=found.contract.customer)
        raise Refusal("\n".join((heading, *(f"• {each}" for each in found.obstacles))))


def _record(change: Change, held: Holdings, name: str) -> None:
    """The contracts' entries keep their import from being undone. They have no reason, since a correction letter to
    the next customer would quote it."""
    change.log("anonymised", "customer", held.contract.customer_id, after={"name": name}, point_id=held.point.id)
    change.flush()
    unexplained = Change(change.connection, change.who, change.at)
    for each in held.contracts:
        unexplained.log("anonymised", "contract", each.id, point_id=held.point.id)
    unexplained.flush()


def erase(change: Change, customer_id: int) -> tuple[str, list[str]]:
    """Gives the customer's new name, and the numbers of others' letters that quoted them.

    It asks nothing, and needs `copying.unprotected`.
    """
    change.flush()
    held = customers.held_on(change.connection, customer_id)
    at_point = stored_timelines.of_point_id(change.connection, held.point.id).contracts
    name = anonymity.anonymous_name(held.contract, at_point)
    if not anonymity.is_anonymous(held.contract):
        _record(change, held, name)  # First, so that the name is taken out of its reason too.
    return name, erasing.erase(change.connection, held, name)


def _compact(database: Database) -> bool:
    """The erasure is committed by now, so a busy or full disk is no refusal."""
    try:
        return erasing.compact(database)
    except Refusal:
        return False


def anonymise(register: Register, customer_id: int, reason: str) -> Anonymised:
    """Doing it again removes what was entered since, and compacts the database again."""
    with register.write(Role.ADMINISTRATOR, reason) as change:
        change.need_reason()
        connection = change.connection
        held = customers.held_on(connection, customer_id)
        found = obstacles.prospect(connection, held, register.when())
        require_free(found)
        with copying.unprotected(connection):
            name, quoting = erase(change, customer_id)
        if anonymity.is_anonymous(held.contract):
            _record(change, held, name)
    register.forget()  # The cache holds outages' causes.
    return Anonymised(name, found.kept_letters, _compact(register.database), quoting)
