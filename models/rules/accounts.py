"""An account is one customer at one point, over all years: what is owed less what was granted.

Money is settled on the account's sums. Which bonification an old letter was about only explains them.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from models.rules import waivers
from models.rules.bonifications import Anchor, Bonification, total
from models.rules.codes import EntryType, Status
from models.rules.ledger import Entry, standing
from models.rules.records import Contract, ManualEntry, Point


@dataclass(frozen=True)
class Account:
    point: Point
    contract: Contract
    """The customer's present one, or else the nearest: letters go to its address and seller."""
    bonifications: Sequence[Bonification]
    entries: Sequence[Entry] = ()
    stray_entries: Sequence[ManualEntry] = ()
    """Entered by hand for something that is gone, merged or split. The account waits until a clerk has seen to them."""
    chosen: Collection[tuple[int, int, Anchor]] = ()
    """The bonifications that a clerk picked, which go into a letter even if they have lapsed."""

    @property
    def customer_id(self) -> int:
        return self.contract.customer_id

    @cached_property
    def owed(self) -> Decimal:
        return total(bonification.owed for bonification in self.bonifications)

    @cached_property
    def paid(self) -> Decimal:
        """What the letters said. Screens, reports and letters call this granted."""
        return total(entry.difference for entry in self.entries if entry.entry_type != EntryType.WAIVER)

    @cached_property
    def waived(self) -> Decimal:
        return total(bonification.waived for bonification in self.bonifications)

    @property
    def granted(self) -> Decimal:
        """Less what stands waived."""
        return self.paid - self.waived

    @property
    def to_waive(self) -> Decimal:
        """What a waiver would leave the customer. Increases for other events do not lower it."""
        return total(part for _grant, part in waivers.to_waive(self.bonifications, self.entries))

    @property
    def last_waiver(self) -> list[Entry]:
        return waivers.latest(self.entries)

    @property
    def handed_over(self) -> Decimal:
        return total(entry.difference for entry in self._billed())

    def _billed(self) -> list[Entry]:
        """A mistaken entry counts only if its reversal is for billing, and so has gone there or is yet to."""
        kept = {entry.id for entry in standing(self.entries)}
        kept |= {entry.reverses_id or 0 for entry in self.entries if entry.for_billing}
        return [entry for entry in self.entries if entry.handover_id or (entry.is_handed_over and entry.id in kept)]

    @property
    def balance(self) -> Decimal:
        return self.owed - self.granted

    @property
    def is_empty(self) -> bool:
        return not (self.owed or self.entries or self.stray_entries)

    @property
    def needs_decision(self) -> bool:
        return self.balance < 0 or bool(self.stray_entries)

    @property
    def doubtful_entries(self) -> list[Entry]:
        """The amounts entered as granted outside this register that are above what their events earn."""
        roots = {grant.id for owed in self.bonifications if owed.change < 0 for grant in owed.grants}
        outside = (entry for entry in standing(self.entries) if entry.entry_type == EntryType.OUTSIDE)
        return [entry for entry in outside if entry.root_id in roots] if self.balance < 0 else []

    @property
    def awaiting_claim(self) -> list[Bonification]:
        """Without those that have lapsed."""
        return [owed for owed in self.bonifications if owed.status == Status.AWAITING_CLAIM and not owed.time_barred]

    @property
    def last_letter_day(self) -> date | None:
        return max((entry.day for entry in standing(self.entries) if entry.number), default=None)

    @property
    def unsettled(self) -> list[Bonification]:
        """What a letter that brings the balance to zero is about."""
        return [
            bonification
            for bonification in self.bonifications
            if bonification.change or bonification.status == Status.DUE
        ]

    def _is_left_to_clerk(self, bonification: Bonification, year: int | None) -> bool:
        return (
            bonification.time_barred
            and bonification.change >= 0
            and bonification.day.year != year
            and bonification.key not in self.chosen
        )

    def routine(self, year: int | None = None) -> list[Bonification]:
        """What a letter carries without a clerk's decision: the increases, or that year's, with every decrease.

        A lapsed increase goes only if its year is named.
        """
        members = [bonification for bonification in self.unsettled if not self._is_left_to_clerk(bonification, year)]
        if self.needs_decision or total(bonification.change for bonification in members) < 0:
            return []
        if self.balance == 0:  # A due bonification of 0.00 still gets its answer.
            members = [bonification for bonification in members if bonification.status == Status.DUE]
        bonifications = [
            bonification
            for bonification in members
            if bonification.change >= 0 and year in (None, bonification.day.year)
        ]
        narrowed = [
            bonification for bonification in members if bonification.change < 0 or year in (None, bonification.day.year)
        ]
        if not bonifications:
            return []
        return narrowed if total(bonification.change for bonification in narrowed) > 0 else members

    def granting(self, keys: Collection[tuple[int, int, Anchor]]) -> "Account":
        """As it would be if the operator granted these bonifications without a claim."""
        members = [
            replace(bonification, in_account=True)
            if bonification.key in keys and bonification.grantable
            else bonification
            for bonification in self.bonifications
        ]
        return replace(self, bonifications=waivers.applied(members, self.entries), chosen=keys)


def _moved(members: Sequence[Bonification]) -> list[Bonification]:
    """A granted amount that left one event and is due, to the grosz, at another has only moved."""
    bonifications = list(members)
    for gone in (
        member for member in members if not member.lines and member.granted and member.change == -member.granted
    ):
        for index, bonification in enumerate(bonifications):
            if bonification.status == Status.DUE and (bonification.basis, bonification.amount) == (
                gone.basis,
                gone.granted,
            ):
                bonifications[index] = replace(bonification, grants=gone.grants, status=Status.GRANTED)
                bonifications.remove(gone)
                break
    return bonifications


def balanced(account: Account) -> Account:
    """Where increases and decreases cancel out, nothing is left waiting."""
    if not account.entries:
        return account
    account = replace(account, bonifications=waivers.applied(account.bonifications, account.entries))
    members = account.bonifications if account.balance < 0 else _moved(account.bonifications)
    if account.balance == 0:
        members = [
            replace(bonification, status=Status.GRANTED) if bonification.change else bonification
            for bonification in members
        ]
    return replace(account, bonifications=members)
