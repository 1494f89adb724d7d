"""Dated legal figures. No figure outlives its period, and a lookup that finds none gives None."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from models.rules.calendar import day_start, term_end
from models.rules.profiles import Profiles
from models.rules.records import Price, Settings, Tariff, Wage
from models.rules.regulations import SystemRegulation, TariffRegulation
from models.rules.terms import Terms, succession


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
        return [day_start(each.first_day) for each in self.all_terms[1:]]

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
        return next((each for each in self.tariffs if each.first_day <= day <= each.last_day), None)

    def request_term(self, received: date, contracts_days: int | None = None) -> date:
        """The last day for answering a complaint or checking a meter."""
        terms = self.terms_on(received)
        days = contracts_days or terms.tariff.request_term_days
        return term_end(received, days, terms.settings.terms_end_on_working_day)

    def grant_term(self, event_day: date, counted_from: date) -> date:
        """The last day for granting what an event earned."""
        terms = self.terms_on(event_day)
        return term_end(counted_from, terms.tariff.grant_term_days, terms.settings.terms_end_on_working_day)
