"""Anonymising a former customer. It cannot be undone."""

from collections.abc import Iterator
from datetime import date

from models.errors import Refusal
from models.results.administration import Anonymised, Holdings, Prospect
from models.results.letters import UNFINISHED
from models.roles import Role
from models.rules import anonymity
from models.rules.accounts import Account
from models.rules.calendar import ONE_DAY
from models.rules.cases import last_day_to_claim
from models.store import copying, erasing, handovers
from models.store.database import Connection, Database
from presentation import formats
from resources.i18n import _, n_
from services.privacy import customers
from services.recording import cases, timelines
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import settling


def _account(connection: Connection, held: Holdings, when: When) -> Account:
    accounts = settling.accounts_of_points(connection, [held.point.id], legal_figures.law_in_use(connection), when)
    theirs = (account for account in accounts if account.customer_id == held.contract.customer_id)
    return next(theirs, Account(held.point, held.contract, ()))


def _last_day_of_claims(held: Holdings, account: Account) -> date:
    """Something not yet recorded may have happened on any day of a contract, so its end counts too."""
    ends = [(contract.last_day, contract) for contract in held.contracts if contract.last_day]
    events = [(bonification.last_day, bonification.contract) for bonification in account.bonifications]
    return max(last_day_to_claim(day, contract) for day, contract in (*ends, *events))


def _open_matters(connection: Connection, held: Holdings, account: Account, today: date) -> Iterator[str]:
    records = held.records
    if account.balance:
        yield _("The account is not settled: its balance is {amount}.", amount=formats.money(account.balance))
    elif account.needs_decision:
        yield _("The account waits for a clerk's decision.")
    for case in cases.of_contract(connection, held.contract, today):
        if not case.settled:
            yield _("The case received on {day} is not closed.", day=formats.day(case.record.received))
    waiting = {
        item.entry_id
        for item in handovers.waiting(connection, {}, seller=None, point_id=held.point.id, first=None, last=None)
    }
    if count := len(waiting.intersection(held.ids("ledger_entry"))):
        yield n_(
            "{count} amount is not yet handed over to billing.",
            "{count} amounts are not yet handed over to billing.",
            count,
        )
    if count := sum(call["closed_at"] is None for call in records["phone_call"]):
        yield n_("{count} call is not yet closed.", "{count} calls are not yet closed.", count)
    if count := sum(message["state"] in UNFINISHED for message in records["message"]):
        yield n_(
            "{count} message is unfinished in the outbox.", "{count} messages are unfinished in the outbox.", count
        )


def prospect_of(connection: Connection, held: Holdings, when: When) -> Prospect:
    account = _account(connection, held, when)
    obstacles = []
    not_before = None
    ended = held.contract.last_day
    if ended is None or ended >= when.today:
        obstacles.append(_("The contract has not ended."))
    if ended and (last := _last_day_of_claims(held, account)) >= when.today:
        not_before = min(last, date.max - ONE_DAY) + ONE_DAY
        obstacles.append(_("The customer's claims do not lapse until the end of {day}.", day=formats.day(last)))
    kept = [letter["number"] for letter in held.records["letter"] if letter["id"] in held.shared_letter_ids]
    return Prospect(
        contract=held.contract,
        obstacles=[*obstacles, *_open_matters(connection, held, account, when.today)],
        not_before=not_before,
        letters=len(held.records["letter"]) - len(kept),
        scans=sum(bool(item["file_name"]) for item in held.records["case_item"]),
        calls=len(held.records["phone_call"]),
        kept_letters=kept,
    )


def prospect(register: Register, customer_id: int) -> Prospect:
    with register.read() as connection:
        return prospect_of(connection, customers.held_on(connection, customer_id), register.when())


def require_free(prospect: Prospect) -> None:
    if prospect.obstacles:
        heading = _("{customer} cannot be anonymised yet.", customer=prospect.contract.customer)
        raise Refusal("\n".join((heading, *(f"• {obstacle}" for obstacle in prospect.obstacles))))


def _record(change: Change, held: Holdings, name: str) -> None:
    """The contracts' entries keep their import from being undone. They have no reason, since a correction letter to
    the next customer would quote it."""
    change.log("anonymised", "customer", held.contract.customer_id, after={"name": name}, point_id=held.point.id)
    change.flush()
    unexplained = Change(change.connection, change.who, change.at)
    for contract in held.contracts:
        unexplained.log("anonymised", "contract", contract.id, point_id=held.point.id)
    unexplained.flush()


def erase(change: Change, customer_id: int) -> tuple[str, list[str]]:
    """Gives the customer's new name, and the numbers of others' letters that quoted them.

    It asks nothing, and needs `copying.unprotected`.
    """
    change.flush()
    held = customers.held_on(change.connection, customer_id)
    at_point = timelines.of_point_id(change.connection, held.point.id).contracts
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
        prospect = prospect_of(connection, held, register.when())
        require_free(prospect)
        with copying.unprotected(connection):
            name, quoting = erase(change, customer_id)
        if anonymity.is_anonymous(held.contract):
            _record(change, held, name)
    register.forget()  # The cache holds outages' causes.
    return Anonymised(name, prospect.kept_letters, _compact(register.database), quoting)
