"""Dated legal figures. No figure outlives its period, and a lookup that finds none gives None."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from dateutil.relativedelta import relativedelta

from models.rules.calendar import HOUR, day_start, term_end
from models.rules.codes import Basis, DurationClass, RequestType
from models.rules.profiles import Profiles
from models.rules.records import Contract, Price, Settings, Tariff, Wage

# The figures of one regulation, with its days and source. They come from the files in resources/law.


@dataclass(frozen=True, eq=False)
class Regulation:
    first_day: date
    last_day: date
    title: str
    journal: str
    sections: Mapping[str, str]
    provisions: Mapping[str, Mapping[str, str]]
    """By section and rule, its ust. and pkt, in the order of the text."""

    def cite(self, *rules: str) -> str:
        """Each is named as `section.rule`."""
        parts = []
        for section, number in self.sections.items():
            if cited := [text for rule, text in self.provisions[section].items() if f"{section}.{rule}" in rules]:
                parts.append(f"{number} {', '.join(cited)}")
        return f"{' oraz '.join(parts)} {self.title} ({self.journal})"


@dataclass(frozen=True, eq=False)
class TariffRegulation(Regulation):
    """What is owed, and by when."""

    low_multiplier: int
    higher_multiplier: int
    voltage_threshold: Decimal
    """The ΔU up to which the first voltage formula applies."""
    divisors: Mapping[int, int]
    """By service standard, what the average wage is divided by."""
    notice_days: int
    advance_notices: Mapping[int, relativedelta]
    """By service standard, how long before a change it must be announced in writing."""
    request_term_days: int
    grant_term_days: int


@dataclass(frozen=True)
class GroupLimits:
    """The quality limits that differ between connection groups."""

    flicker: Decimal
    unbalance: Decimal
    thd: Decimal
    harmonics: Mapping[int, Decimal]
    other_even: Decimal
    other_multiples_of_three: Decimal
    other_odd: Sequence[Decimal] | None
    """A constant, and a figure to divide by the order. None where those orders have no limit."""

    def harmonic(self, order: int) -> Decimal | None:
        if order in self.harmonics:
            return self.harmonics[order]
        if order % 2 == 0:
            return self.other_even
        if order % 3 == 0:
            return self.other_multiples_of_three
        return self.other_odd[0] + self.other_odd[1] / order if self.other_odd else None


@dataclass(frozen=True)
class QualityLimits:
    """Bands and shares are in percent, frequencies in hertz."""

    voltage_band: Decimal
    top_network: Decimal
    """The voltage between phases, in volts, of the network whose band ends at `top_network_rise`."""
    top_network_rise: Decimal
    required_share: Decimal
    frequency: Sequence[Decimal]
    frequency_share: Decimal
    frequency_always: Sequence[Decimal]
    thd_highest_order: int
    thd_share: Decimal
    strict: GroupLimits
    ordinary: GroupLimits


@dataclass(frozen=True, eq=False)
class SystemRegulation(Regulation):
    """What supply must be like. Lengths are milliseconds."""

    class_bounds: tuple[int, ...]
    """The inclusive upper bound of each class but the last."""
    limits: Mapping[Basis, int]
    limited_groups: Sequence[str]
    """The connection groups that those limits bind."""
    quality: QualityLimits


Act = TypeVar("Act", bound=Regulation)


def regulation_in_force(regulations: Sequence[Act], first: date, last: date) -> list[Act]:
    return [act for act in regulations if act.first_day <= last and first <= act.last_day]


# The law of one day: the two regulations in force on it, and the operator's readings of them.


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
        agreed = int(hours * HOUR)
        return min(agreed, self.system.limits[basis]) if self.binds(contract) else agreed


def _latest(regulations: Sequence[Act], day: date) -> Act:
    begun = [act for act in regulations if act.first_day <= day]
    return begun[-1] if begun else regulations[0]


def succession(
    system: Sequence[SystemRegulation], tariff: Sequence[TariffRegulation], settings: Mapping[date, Settings]
) -> tuple[Terms, ...]:
    """The terms of all days, in order. The regulations are in order; `settings` are by first day, from date.min."""
    days = sorted({*settings, *(regulation.first_day for regulation in (*system, *tariff))})
    return tuple(
        Terms(
            day,
            _latest(system, day),
            _latest(tariff, day),
            settings[max(setting for setting in settings if setting <= day)],
        )
        for day in days
    )


# Dated legal figures.


@dataclass(frozen=True, eq=False)
class Law:
    """The figures in use. In `prices` the operator's entries come before shipped ones, and win."""

    system_regulations: tuple[SystemRegulation, ...]
    tariff_regulations: tuple[TariffRegulation, ...]
    prices: tuple[Price, ...] = ()
    tariffs: tuple[Tariff, ...] = ()
    wages: Mapping[int, Wage] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    later_settings: Mapping[date, Settings] = field(default_factory=dict)
    """By their first day. `settings` hold before them."""
    profiles: Profiles = field(default_factory=Profiles)

    @cached_property
    def all_terms(self) -> tuple[Terms, ...]:
        settings = {date.min: self.settings, **self.later_settings}
        return succession(self.system_regulations, self.tariff_regulations, settings)

    @cached_property
    def changes(self) -> list[int]:
        """The instants at which the terms change."""
        return [day_start(terms.first_day) for terms in self.all_terms[1:]]

    def terms_at(self, at: int) -> Terms:
        return self.all_terms[bisect_right(self.changes, at)]

    def terms_on(self, day: date) -> Terms:
        return self.terms_at(day_start(day))

    def terms_between(self, start: int, end: int) -> tuple[Terms, ...]:
        """All that hold at some time from `start` to `end`, inclusive."""
        return self.all_terms[bisect_right(self.changes, start) : bisect_right(self.changes, end) + 1]

    def price_on(self, day: date) -> Price | None:
        for price in self.prices:
            if price.first_day <= day <= price.last_day:
                return price
        return None

    def tariff_on(self, day: date) -> Tariff | None:
        return next((tariff for tariff in self.tariffs if tariff.first_day <= day <= tariff.last_day), None)

    def request_term(self, received: date, contracts_days: int | None = None) -> date:
        """The last day for answering a complaint or checking a meter."""
        terms = self.terms_on(received)
        days = contracts_days or terms.tariff.request_term_days
        return term_end(received, days, terms.settings.terms_end_on_working_day)

    def grant_term(self, event_day: date, counted_from: date) -> date:
        """The last day for granting what an event earned."""
        terms = self.terms_on(event_day)
        return term_end(counted_from, terms.tariff.grant_term_days, terms.settings.terms_end_on_working_day)


# Which service standards apply where. Their shares of the wage are in the tariff regulation's figures.


LOW_ONLY = (4, 7)
HIGHER_ONLY = (5, 6, 8)
PER_DAY = (11, 12)
REQUEST_STANDARDS = {RequestType.BILLING: 11, RequestType.METER: 12, RequestType.LABORATORY: 12}


def standard_fits(standard: int, low: bool) -> bool:
    return standard not in (HIGHER_ONLY if low else LOW_ONLY)
