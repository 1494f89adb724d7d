"""What accounting is given: a period's movements between two balances, and the reserve at a day."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from more_itertools import map_reduce

from models.rules.bonifications import ZERO, Bonification, total
from models.rules.books import Movement as Movement
from models.rules.codes import Move, Status
from models.text import sort_key


def month_of(day: date) -> tuple[date, date]:
    """Its first and last day."""
    return day.replace(day=1), day + relativedelta(day=31)


def _merged(movements: Sequence[Movement], amount: Decimal) -> Movement:
    return movements[0]._replace(amount=amount, event_day=min(movement.event_day for movement in movements))


def _in_order(sellers: Iterable[str]) -> list[str]:
    return sorted(set(sellers), key=lambda seller: (not seller, sort_key(seller), seller))


@dataclass(frozen=True)
class Books:
    """Both days belong to the period."""

    first: date
    last: date
    today: date
    movements: Sequence[Movement]
    """Of all time, by day."""
    ppes: Mapping[int, str]
    """By point."""

    @cached_property
    def within(self) -> list[Movement]:
        return [movement for movement in self.movements if self.first <= movement.day <= self.last]

    @cached_property
    def opening(self) -> Decimal:
        return total(movement.effect for movement in self.movements if movement.day < self.first)

    @cached_property
    def closing(self) -> Decimal:
        return self.opening + total(movement.effect for movement in self.within)

    def sum(self, move: Move) -> Decimal:
        return total(movement.amount for movement in self.within if movement.move == move)

    def has(self, move: Move) -> bool:
        return any(movement.move == move for movement in self.within)

    def of_year(self) -> "Books":
        """The one in which the period lies. A period across New Year stays as it is."""
        if self.first.year != self.last.year:
            return self
        return replace(self, first=date(self.first.year, 1, 1), last=date(self.first.year, 12, 31))

    def of_seller(self, seller: str) -> "Books":
        return replace(self, movements=[movement for movement in self.movements if movement.seller == seller])

    @cached_property
    def by_seller(self) -> dict[str, "Books"]:
        """Those with a movement or a letter that waits."""
        sellers = _in_order(movement.seller for movement in (*self.within, *self.waiting()))
        return {seller: self.of_seller(seller) for seller in sellers}

    @cached_property
    def by_month(self) -> list["Books"]:
        """Without the years before the first movement, and the months after the last one that are still to come."""
        days = [self.today, *(movement.day for movement in (*self.movements[:1], *self.movements[-1:]))]
        months, first = [], max(self.first, date(min(days).year, 1, 1))
        while first <= min(self.last, max(days)):
            months.append(replace(self, first=first, last=min(self.last, month_of(first)[1])))
            first = months[-1].last + timedelta(days=1)
        return months

    def by_letter(self, move: Move | None = None) -> list[Movement]:
        """The period's movements, with a letter's amounts at one point together."""
        chosen = (movement for movement in self.within if move in (None, movement.move))
        groups = map_reduce(chosen, lambda movement: movement._replace(amount=ZERO, event_day=date.min))
        return [_merged(group, total(movement.amount for movement in group)) for group in groups.values()]

    def waiting(self, *, at_opening: bool = False) -> list[Movement]:
        """What each letter adds to the closing balance, or to the opening one."""
        earlier = (
            movement
            for movement in self.movements
            if (movement.day < self.first if at_opening else movement.day <= self.last)
        )
        groups = map_reduce(earlier, lambda movement: (movement.number, movement.point_id, movement.seller))
        left = (_merged(group, total(movement.effect for movement in group)) for group in groups.values())
        return [movement for movement in left if movement.amount]

    @property
    def recorded_later(self) -> list[Movement]:
        """Letters of the period that a statement made at its end would have lacked."""
        return [movement for movement in self.within if movement.recorded > self.last]

    @property
    def dated_earlier(self) -> list[Movement]:
        """Letters in the opening balance that a statement made on its day would have lacked."""
        return [movement for movement in self.movements if movement.day < self.first <= movement.recorded]


class Part(StrEnum):
    """Of the reserve, or what stands beside it."""

    DUE = "due"
    AWAITING_CLAIM = "awaiting_claim"
    ONGOING = "ongoing"
    UNKNOWN = "unknown"
    TIME_BARRED = "time_barred"
    OVERPAID = "overpaid"


RESERVED = (Part.DUE, Part.AWAITING_CLAIM, Part.ONGOING)


class Provision(NamedTuple):
    """What one bonification had not yet been granted."""

    bonification: Bonification
    seller: str
    """The customer's on the reserve's day."""

    @property
    def amount(self) -> Decimal | None:
        difference = self.bonification.difference
        return -difference if difference and self.part == Part.OVERPAID else difference

    @property
    def part(self) -> Part:
        owed = self.bonification
        if owed.difference is None:
            return Part.UNKNOWN
        if owed.difference < 0:
            return Part.OVERPAID
        if owed.time_barred:
            return Part.TIME_BARRED
        if owed.ongoing:
            return Part.ONGOING
        return Part.AWAITING_CLAIM if owed.status == Status.AWAITING_CLAIM else Part.DUE


@dataclass(frozen=True)
class Reserve:
    """For the events up to the end of `day`, as the facts now give them, less the letters up to that day."""

    day: date
    provisions: Sequence[Provision]

    def of(self, *parts: Part) -> list[Provision]:
        return [provision for provision in self.provisions if provision.part in parts]

    def sum(self, *parts: Part) -> Decimal:
        return total(provision.amount for provision in self.of(*parts))

    @property
    def unknown(self) -> int:
        return len(self.of(Part.UNKNOWN))

    @property
    def total(self) -> Decimal | None:
        """Of the known amounts; None if there are only unknown ones."""
        return None if self.unknown and not self.of(*RESERVED) else self.sum(*RESERVED)

    @property
    def by_seller(self) -> dict[str, "Reserve"]:
        groups = map_reduce(self.provisions, lambda provision: provision.seller)
        return {seller: Reserve(self.day, groups[seller]) for seller in _in_order(groups)}


class Reconciliation(NamedTuple):
    books: Books
    reserve: Reserve


class Lettered(NamedTuple):
    """What the letters of the present month said, by the days that they bear."""

    day: date
    today: Decimal
    month: Decimal
    voided: Decimal
    """The part of `month` whose letters are void by now."""
