"""Reads the shipped law from resources/law. Regulations of one sort follow each other with no gap or overlap."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from dateutil.relativedelta import relativedelta

from models.rules.calendar import HOUR, ONE_DAY, SECOND
from models.rules.codes import OUTAGE_BASES
from models.rules.law import CLASSES, Act, GroupLimits, Law, QualityLimits, SystemRegulation, TariffRegulation
from models.rules.records import Price, Wage
from resources import ROOT

FOLDER = ROOT / "law"
Toml = Mapping[str, Any]


@dataclass(frozen=True)
class Shipped:
    law: Law
    """With the confirmed prices and the wages, and no tariff."""
    unconfirmed_prices: tuple[Price, ...]
    csire_codes: Mapping[str, str]


def price_period(day: date) -> tuple[date, date]:
    """The usual period of the price that is in force on a day: from 1 April to 31 March."""
    first = day + relativedelta(years=-1 if day.month < 4 else 0, month=4, day=1)
    return first, first + relativedelta(years=1, days=-1)


def _read(path: Path) -> Toml:
    return tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)


def _heading(act: Toml) -> dict[str, Any]:
    return {name: act[name] for name in ("first_day", "last_day", "title", "journal", "sections", "provisions")}


def _tariff_regulation(act: Toml) -> TariffRegulation:
    service = act["service"]
    return TariffRegulation(
        **_heading(act),
        low_multiplier=act["outage"]["low_multiplier"],
        higher_multiplier=act["outage"]["higher_multiplier"],
        voltage_threshold=Decimal(act["voltage"]["threshold"]),
        divisors={int(standard): divisor for standard, divisor in service["divisors"].items()},
        notice_days=service["notice_days"],
        advance_notices={
            int(standard): relativedelta(**ahead) for standard, ahead in service["advance_notices"].items()
        },
        request_term_days=service["request_term_days"],
        grant_term_days=act["deadlines"]["grant_term_days"],
    )


def _decimals(figures: Sequence[Decimal | int]) -> tuple[Decimal, ...]:
    return tuple(map(Decimal, figures))


def _group_limits(limits: Toml) -> GroupLimits:
    return GroupLimits(
        flicker=Decimal(limits["flicker"]),
        unbalance=Decimal(limits["unbalance"]),
        thd=Decimal(limits["thd"]),
        harmonics={int(order): Decimal(limit) for order, limit in limits["harmonics"].items()},
        other_even=Decimal(limits["other_even"]),
        other_multiples_of_three=Decimal(limits["other_multiples_of_three"]),
        other_odd=_decimals(limits["other_odd"]) if "other_odd" in limits else None,
    )


def _system_regulation(act: Toml) -> SystemRegulation:
    quality = act["quality"]
    return SystemRegulation(
        **_heading(act),
        class_bounds=tuple(int(act["class_bounds"][name] * SECOND) for name in CLASSES[:-1]),
        limits={basis: int(act["limits"][basis] * HOUR) for basis in OUTAGE_BASES},
        limited_groups=tuple(act["limits"]["groups"]),
        quality=QualityLimits(
            voltage_band=Decimal(quality["voltage_band"]),
            top_network=Decimal(quality["top_network"]),
            top_network_rise=Decimal(quality["top_network_rise"]),
            required_share=Decimal(quality["required_share"]),
            frequency=_decimals(quality["frequency"]),
            frequency_share=Decimal(quality["frequency_share"]),
            frequency_always=_decimals(quality["frequency_always"]),
            thd_highest_order=quality["thd_highest_order"],
            thd_share=Decimal(quality["thd_share"]),
            strict=_group_limits(quality["strict"]),
            ordinary=_group_limits(quality["ordinary"]),
        ),
    )


def _in_succession(acts: Sequence[Act]) -> tuple[Act, ...]:
    ordered = sorted(acts, key=lambda act: act.first_day)
    for earlier, later in pairwise(ordered):
        if earlier.last_day != later.first_day - ONE_DAY:
            raise ValueError(f"{earlier.journal} must end on the day before {later.journal} begins")
    if ordered[-1].last_day != date.max:
        raise ValueError(f"{ordered[-1].journal} ends, and nothing follows it")
    return tuple(ordered)


def _prices(figures: Toml, confirmed: bool) -> tuple[Price, ...]:
    return tuple(
        Price(
            *price_period(date(notice["year"] + 1, 4, 1)),
            price=Decimal(notice["price"]),
            source=f"średnia cena URE za {notice['year']} r.",
        )
        for notice in figures["prices"]
        if notice["confirmed"] == confirmed
    )


@cache
def _load(folder: Path) -> Shipped:
    figures = _read(folder / "figures.toml")
    law = Law(
        system_regulations=_in_succession([_system_regulation(_read(path)) for path in folder.glob("system/*.toml")]),
        tariff_regulations=_in_succession([_tariff_regulation(_read(path)) for path in folder.glob("tariff/*.toml")]),
        prices=_prices(figures, confirmed=True),
        wages={
            notice["year"]: Wage(notice["year"], Decimal(notice["wage"]), notice["source"])
            for notice in figures["wages"]
        },
    )
    return Shipped(law, _prices(figures, confirmed=False), figures["csire"])


def shipped() -> Shipped:
    return _load(FOLDER)
