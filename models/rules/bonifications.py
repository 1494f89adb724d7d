"""What the rules give. A result carries its own calculation lines, and they add up to its amount."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.rules.codes import Basis, EnergySource, Formula, Missing, Status, Topic
from models.rules.declaring import Instant
from models.rules.interruptions import Interruption
from models.rules.law import Terms
from models.rules.limits import Excess
from models.rules.profiles import Portion
from models.rules.records import Contract, Point

ZERO = Decimal("0.00")


class Line(NamedTuple):
    """One step of a calculation. `formula` says which of the other fields it uses."""

    formula: Formula
    day: date
    amount: Decimal | None = None
    missing: Missing | None = None
    start: int | None = None
    end: int | None = None
    reference_day: date | None = None
    source: EnergySource | None = None
    estimated: bool = False
    annual_kwh: Decimal | None = None
    energy_kwh: Decimal | None = None
    multiplier: int | None = None
    price: Decimal | None = None
    price_source: str | None = None
    deviation: Decimal | None = None
    delta_u: Decimal | None = None
    hours: Decimal | None = None
    rate: Decimal | None = None
    wage: Decimal | None = None
    wage_year: int | None = None
    divisor: int | None = None
    share: Decimal | None = None
    days: int | None = None
    term: date | None = None
    note: str | None = None
    profile: str | None = None
    """The tariff group whose standard profile gave `portions`, which add up to the energy."""
    portions: tuple[Portion, ...] | None = None


class Anchor(NamedTuple):
    """What a bonification is for, in a form that a letter or a manual entry can keep."""

    basis: Basis
    start: Instant
    end: Instant
    detail: str = ""
    source_id: int = 0


class Grant(NamedTuple):
    """All that the ledger holds for one bonification. `id` is that of its first entry."""

    id: int
    customer_id: int
    anchor: Anchor
    amount: Decimal
    """What its letters said."""
    first_day: date
    letters: tuple[str, ...]
    code_key: str = ""
    held_letter: str = ""
    """The number of its last letter that this register holds."""
    last_day: date = date.min
    """Of its latest entry."""


@dataclass(frozen=True, slots=True)
class Bonification:
    point: Point
    contract: Contract
    anchor: Anchor
    day: date
    last_day: date
    lines: tuple[Line, ...]
    amount: Decimal | None
    energy_kwh: Decimal | None
    missing: Missing | None
    status: Status
    terms: Terms
    """The law of its day."""
    deadline: date | None = None
    ongoing: bool = False
    claim_day: date | None = None
    needs_claim: bool = False
    by_neighbours_claim: bool = False
    excess: Excess | None = None
    counted: tuple[Interruption, ...] = ()
    """For a yearly excess, the earlier interruptions in the sum."""
    grants: tuple[Grant, ...] = ()
    choices: tuple[str, ...] = ()
    """Our readings of the law that bore on the amount."""
    manual_note: str = ""
    in_account: bool = False
    """Whether it is due or was granted, and so counts as owed."""
    time_barred: bool = False
    """Whether the claim to what is not yet granted has lapsed."""
    waived: Decimal = ZERO
    """What the customer keeps above its amount. Below zero, it is set against what was kept for the same event."""
    origins: frozenset[Hashable] = frozenset()
    """The outages or days that it and its grants come from. Known only in an account that has entries."""

    @property
    def basis(self) -> Basis:
        return self.anchor.basis

    @property
    def claim_key(self) -> tuple[int, Topic | None, date | None]:
        """Equal to that of the claim that made it due."""
        return self.contract.customer_id, self.topic, self.claim_day

    @property
    def topic(self) -> Topic:
        return self.basis.topic

    @property
    def key(self) -> tuple[int, int, Anchor]:
        return self.point.id, self.contract.customer_id, self.anchor

    @property
    def granted(self) -> Decimal:
        """What its letters said."""
        return total(grant.amount for grant in self.grants)

    @property
    def difference(self) -> Decimal | None:
        """What a letter would grant now."""
        return None if self.amount is None else self.amount + self.waived - self.granted

    @property
    def is_known(self) -> bool:
        """Whether its amount is final."""
        return self.amount is not None and not self.ongoing

    @property
    def owed(self) -> Decimal:
        """What it adds to its account. While a granted one's amount is not known, it counts as it was granted."""
        if not self.in_account:
            return ZERO
        return self.amount if self.amount is not None and not self.ongoing else self.granted

    @property
    def change(self) -> Decimal:
        """What settling its account would add to it, or take away."""
        return self.owed + self.waived - self.granted

    @property
    def grantable(self) -> bool:
        return self.is_known and self.status != Status.GRANTED


def total(amounts: Iterable[Decimal | None]) -> Decimal:
    """The sum of the amounts that are known."""
    return sum((amount for amount in amounts if amount is not None), ZERO)
