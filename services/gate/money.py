"""Whose amounts a change moves: the accounts that it bears on are settled before and after it."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from models.inputs import validation
from models.results.questions import Effect, Question
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, total
from models.rules.calendar import FOREVER, day_of
from models.rules.law import Law
from models.store import changes, ledger
from presentation import explain, formats
from resources.i18n import _, n_
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import settling

MOST_SETTLED = 200
"""Of a change that reaches more points, only those with a letter are settled. The rest are held back at issuing."""
_NAMED = 3
_LEDGER = {"letter", "handover", "ledger_entry"}
"""Entries of the ledger follow from accounts, and have guards of their own."""

_NAMES_AND_LAW = {"area", "customer", "price", "profile", "setting", "tariff", "wage"}
"""The history names no point for these. They move an amount only through the legal figures."""
Move = tuple[Account | None, Account]
"""A customer's account before and after."""


def _figures(law: Law) -> object:
    return law.prices, law.tariffs, law.wages, law.settings, law.later_settings, law.profiles.records


def _moves(change: Change, among: Collection[int] | None = None) -> list[Move]:
    """An import's rows have no entries of their own in the history, so it may bear on any account."""
    connection = change.connection
    change.flush()
    changed = changes.Changes() if change.is_bulk else changes.since(connection, change.revision_before)
    point_ids = set(changed.point_ids)
    if not point_ids and ledger.is_empty(connection):
        return []
    old_law, new_law = map(legal_figures.law_in_use, (change.before, connection))
    if change.is_bulk or changed.untraced - _NAMES_AND_LAW or _figures(old_law) != _figures(new_law):
        point_ids = ledger.point_ids(connection)
    elif len(point_ids) > MOST_SETTLED:  # Outages move nothing that ended before they began.
        is_of_outages = change.entities <= {"outage", "operation"}
        point_ids &= ledger.point_ids(connection, changed.supply_since if is_of_outages else -FOREVER)
    if among is not None:
        point_ids = point_ids.intersection(among)
    when = When(change.at, day_of(change.at))
    before = {old.customer_id: old for old in settling.accounts_of_points(change.before, point_ids, old_law, when)}
    after = settling.accounts_of_points(connection, point_ids, new_law, when)
    return [(before.get(new.customer_id), new) for new in after]


def _effects(moves: Sequence[Move]) -> list[Effect]:
    return [
        Effect(new.point.ppe, new.contract.customer, old.owed, new.owed, new.paid, new.waived)
        for old, new in moves
        if old and old.entries and old.owed != new.owed
    ]


def effects(change: Change, among: Collection[int] | None = None) -> list[Effect]:
    """On accounts that have a letter, so far. `among` are points."""
    return _effects(_moves(change, among))


def about_effects(moved: Sequence[Effect]) -> Question:
    text = _("The letters stay as they are; each difference goes to the work list.")
    action = n_("Save and change {count} balance", "Save and change {count} balances", len(moved))
    return Question(f"{explain.effects(moved)} {text}", effects=tuple(moved), action=action)


def _difference_from_letters(account: Account) -> Decimal:
    return total(bonification.change for bonification in account.bonifications if bonification.grants)


def _on_letters(moves: Sequence[Move]) -> list[Effect]:
    """A new event at a point that has an older letter is ordinary work; a move in what a letter said is not."""
    is_moved = any(old and _difference_from_letters(old) != _difference_from_letters(new) for old, new in moves)
    return _effects(moves) if is_moved else []


def effects_of_adding(change: Change, since: int) -> list[Effect]:
    """Of an import that only adds, and bears on nothing that ended before `since`."""
    among = ledger.point_ids(change.connection, since)
    return _on_letters(_moves(change, among)) if among else []


def _earned(account: Account | None) -> Decimal:
    """Claimed or not."""
    return total(bonification.amount for bonification in account.bonifications) if account else ZERO


def _about_large(moves: Sequence[Move]) -> Iterator[Question]:
    large = [(old, new) for old, new in moves if validation.is_large(abs(_earned(new) - _earned(old)), new.contract)]
    if large:
        named = [
            f"{new.contract.customer}: {formats.money(_earned(old))} → {formats.money(_earned(new))}"
            for old, new in large
        ]
        text = n_(
            "This moves what {count} customer earns by an unusually large amount. {amounts}",
            "This moves what {count} customers earn by unusually large amounts. {amounts}",
            len(large),
            amounts=formats.first_few(named, _NAMED),
        )
        rounded = tuple((new.customer_id, f"{_earned(new) - _earned(old):.1e}") for old, new in large)
        yield Question(text, subject=("large", rounded))  # An open outage's amount grows while the user reads.


def _about_overpaid(moves: Sequence[Move]) -> Iterator[Question]:
    for old, new in moves:
        if new.paid > max(old.paid if old else ZERO, _earned(new)):
            text = _(
                "{customer} will have been granted {paid} in all, but has earned {earned} by this register.",
                customer=new.contract.customer,
                paid=formats.money(new.paid),
                earned=formats.money(_earned(new)),
            )
            yield Question(text, subject=("overpaid", new.customer_id, new.paid))


def questions(change: Change) -> Iterator[Question]:
    if change.entities == {"ledger_entry"}:
        yield from _about_overpaid(_moves(change))
    if change.entities & _LEDGER or not change.entities:
        return
    moves = _moves(change)
    yield from _about_large(moves)
    if moved := _on_letters(moves):
        yield about_effects(moved)
