"""Dated legal figures. No figure outlives its period, and a lookup that finds none gives None."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from models.rules.records import Price, Settings, Tariff, Wage

FIRST_DAY_WITH_AMOUNTS = date(2020, 1, 1)
GRANT_TERM_DAYS = 30


@dataclass(frozen=True, slots=True)
class Regulation:
    first_day: date
    last_day: date
    title: str
    journal: str
    sections: Mapping[str, str]

    def cite(self, *topics: str) -> str:
        return f"{' i '.join(self.sections[topic] for topic in topics)} {self.title} ({self.journal})"


@dataclass(frozen=True, slots=True)
class Law:
    """The figures in use. In `prices` the operator's entries come before shipped ones, and win."""

    prices: tuple[Price, ...] = ()
    tariffs: tuple[Tariff, ...] = ()
    wages: Mapping[int, Wage] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    tariff_regulations: tuple[Regulation, ...] = ()
    system_regulations: tuple[Regulation, ...] = ()

    def price_on(self, day: date) -> Price | None:
        for price in self.prices:
            if price.first_day <= day <= price.last_day:
                return price
        return None

    def tariff_on(self, day: date) -> Tariff | None:
        return next((each for each in self.tariffs if each.first_day <= day <= each.last_day), None)


def in_force(regulations: tuple[Regulation, ...], first: date, last: date) -> list[Regulation]:
    return [each for each in regulations if each.first_day <= last and first <= each.last_day]
