"""Letters for what a clerk has picked in the window. They are issued only while it is still what the clerk saw."""

from collections.abc import Collection, Iterable, Sequence

from more_itertools import map_reduce

from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued, Settlement
from models.rules.accounts import Account
from models.rules.bonifications import Anchor, Bonification
from models.rules.codes import Status
from models.store.database import Connection
from presentation import explain
from resources.i18n import _
from services.documents import account_letters, issuing
from services.documents.account_letters import by_letter, draft
from services.register import legal_figures
from services.register.register import Register, When
from services.settlement import settling


def by_customer(bonifications: Iterable[Bonification]) -> list[list[Bonification]]:
    return list(map_reduce(bonifications, lambda bonification: bonification.contract.customer_id).values())


def _changed(ppe: str) -> Refusal:
    return Refusal(
        _("The bonification for PPE {ppe} has changed or was granted in the meantime. Look at it again.", ppe=ppe)
    )


def current(connection: Connection, seen: Sequence[Bonification], when: When) -> list[Bonification]:
    """The same bonifications as they stand now. They must still be what the clerk saw."""
    now = {
        each.key: each
        for each in settling.of_points(
            connection, {each.point.id for each in seen}, legal_figures.law_in_use(connection), when
        )
    }
    for each in seen:
        fresh = now.get(each.key)
        if fresh is None or (fresh.amount, fresh.granted, fresh.status) != (each.amount, each.granted, each.status):
            raise _changed(each.point.ppe)
        if not fresh.grantable:
            raise Refusal(
                _(
                    "The bonification for PPE {ppe} cannot be granted now: {status}.",
                    ppe=each.point.ppe,
                    status=explain.status(fresh),
                )
            )
    return [now[key] for key in dict.fromkeys(each.key for each in seen)]


def _of_choice(account: Account, keys: Collection[tuple[int, int, Anchor]]) -> Settlement:
    account = account.granting(keys)
    if account.stray_entries:
        raise Refusal(f"PPE {account.point.ppe}: {explain.decision(account)}")
    members = account.unsettled if account.balance < 0 else account.routine()
    if not members:
        raise Refusal(_("PPE {ppe} has been granted all that it is owed.", ppe=account.point.ppe))
    return Settlement(account, members)


def for_chosen(register: Register, chosen: Sequence[Bonification]) -> list[Settlement]:
    """Letters that settle the whole accounts of these bonifications, granting those that await a claim too."""
    when = register.when()
    keys = {each.key for each in chosen}
    customer_ids = {each.contract.customer_id for each in chosen}
    with register.read() as connection:
        current(connection, chosen, when)
        law = legal_figures.law_in_use(connection)
        found = settling.accounts_of_points(connection, {each.point.id for each in chosen}, law, when)
    return [_of_choice(account, keys) for account in found if account.customer_id in customer_ids]


def needs_reason(settlements: Iterable[Settlement]) -> bool:
    """Granting without a claim, or lowering an amount, is a clerk's decision."""
    return any(
        each.amount < 0 or any(one.status == Status.AWAITING_CLAIM for one in each.members) for each in settlements
    )


def _outline(account: Account, keys: Collection[tuple[int, int, Anchor]]) -> object:
    changes = [(each.key, each.change) for each in account.unsettled if each.key in keys or each.change < 0]
    return changes, [each.id for each in account.entries], list(account.stray_entries)


def unchanged(connection: Connection, seen: Sequence[Settlement], when: When) -> list[Settlement]:
    """The same settlements as they stand now. They must still be what the clerk saw."""
    law = legal_figures.law_in_use(connection)
    found = settling.accounts_of_points(connection, {each.account.point.id for each in seen}, law, when)
    by_customer_id = {each.customer_id: each for each in found}
    fresh = []
    for old in seen:
        keys = {each.key for each in old.members}
        account = by_customer_id.get(old.account.customer_id)
        account = account and account.granting(keys)
        if (
            account is None
            or _outline(account, keys) != _outline(old.account, keys)
            or (old.amount < 0 and account.balance != old.amount)
        ):
            raise _changed(old.account.point.ppe)
        fresh.append(Settlement(account, [each for each in account.unsettled if each.key in keys]))
    return fresh


def preview(register: Register, seen: Sequence[Settlement], reason: str = "", *, per_firm: bool = False) -> bytes:
    """The first letters as they would be issued, without numbers."""
    when = register.when()
    with register.read() as connection:
        shown = [each for group in by_letter(seen, per_firm)[: issuing.PREVIEWED] for each in group]
        groups = by_letter(unchanged(connection, shown, when), per_firm)
        drafts = [draft(connection, group, when.today, reason) for group in groups]
        return issuing.preview_drafts(connection, drafts, when.today)


def issue(
    register: Register,
    seen: Sequence[Settlement],
    reason: str = "",
    progress: Progress = no_progress,
    *,
    per_firm: bool = False,
) -> list[Issued]:
    """A correction prints the `reason`."""
    when = register.when()

    def find(connection: Connection) -> list[Settlement]:
        fresh = unchanged(connection, seen, when)
        if needs_reason(fresh) and not reason.strip():
            raise Refusal(_("Give the reason for this change."), "reason")
        return fresh

    return account_letters.issue(register, find, when, reason=reason, progress=progress, per_firm=per_firm)
