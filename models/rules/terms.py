"""The law of one day: the two regulations in force on it, and the operator's readings of them."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from models.rules.calendar import HOUR
from models.rules.codes import Basis, DurationClass
from models.rules.records import Contract, Settings
from models.rules.regulations import Act, SystemRegulation, TariffRegulation

CLASSES = tuple(DurationClass)


@dataclass(frozen=True, slots=True)
class Terms:
    """They hold from `first_day` until a regulation is replaced or the operator changes a setting."""

    first_day: date
    system: SystemRegulation
    tariff: TariffRegulation
    settings: Settings

    @property
    def gives_amounts(self) -> bool:
        """Events before the first tariff regulation are counted by its figures, but get no amount."""
        return self.first_day >= self.tariff.first_day

    @property
    def longest_short(self) -> int:
        return self.system.class_bounds[1]

    @property
    def longest_very_long(self) -> int:
        return self.system.class_bounds[3]

    @property
    def voltage_band(self) -> Decimal:
        return self.system.quality.voltage_band

    def classify(self, length: int) -> DurationClass:
        return CLASSES[bisect_left(self.system.class_bounds, length)]

    def multiplier(self, contract: Contract) -> int:
        return self.tariff.low_multiplier if contract.low else self.tariff.higher_multiplier

    def binds(self, contract: Contract) -> bool:
        """Whether the regulation's limits bind, so that the contract can only shorten them."""
        return contract.connection_group in self.system.limited_groups

    def limit(self, contract: Contract, basis: Basis) -> int:
        hours = contract.own_limit(basis)
        if hours is None:
            return self.system.limits[basis]
        own = int(hours * HOUR)
        return min(own, self.system.limits[basis]) if self.binds(contract) else own


def _latest(regulations: Sequence[Act], day: date) -> Act:
    begun = [each for each in regulations if each.first_day <= day]
    return begun[-1] if begun else regulations[0]


def succession(
    system: Sequence[SystemRegulation], tariff: Sequence[TariffRegulation], settings: Mapping[date, Settings]
) -> tuple[Terms, ...]:
    """The terms of all days, in order. The regulations are in order; `settings` are by first day, from date.min."""
    days = sorted({*settings, *(each.first_day for each in (*system, *tariff))})
    return tuple(
        Terms(day, _latest(system, day), _latest(tariff, day), settings[max(each for each in settings if each <= day)])
        for day in days
    )
