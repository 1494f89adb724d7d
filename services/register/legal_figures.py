"""The legal figures in use: what is shipped, under what the operator has entered."""

import dataclasses
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from models import law_files
from models.rules.calendar import ONE_DAY
from models.rules.law import Law
from models.rules.records import Price, Setting, Settings, Tariff, Wage
from models.store import facts as stored_facts
from models.store import profiles
from models.store.database import Connection
from presentation import explain, formats
from resources.i18n import N_, _
from services.register.register import Register

SWITCHES = tuple(field.name for field in dataclasses.fields(Settings))
"""The keys of the settings that choose a reading of the law."""

WARNING_DAYS = 30


class Expiry(NamedTuple):
    dataset_name: str
    day: date
    """The first day that nothing covers."""
    message: str


def suggested_price(day: date) -> dict[str, Any]:
    """Values to start a price's form with. An unconfirmed price counts only once a user saves it."""
    first, last = law_files.price_period(day)
    values: dict[str, Any] = {"first_day": first, "last_day": last}
    for known in law_files.shipped().unconfirmed_prices:
        if known.first_day == first:
            values |= {"price": known.price, "source": known.source}
    return values


def _settings_by_day(connection: Connection) -> dict[date, Settings]:
    by_day = {date.min: Settings()}
    for setting in sorted(
        stored_facts.having(connection, Setting, "key", SWITCHES), key=lambda setting: setting.first_day or date.min
    ):
        by_day[setting.first_day or date.min] = replace(by_day[max(by_day)], **{setting.key: setting.value == "tak"})
    return by_day


def law_in_use(connection: Connection) -> Law:
    shipped = law_files.shipped().law
    by_day = _settings_by_day(connection)
    return replace(
        shipped,
        prices=(*stored_facts.load(connection, Price), *shipped.prices),
        tariffs=tuple(stored_facts.load(connection, Tariff)),
        wages={**shipped.wages, **{wage.year: wage for wage in stored_facts.load(connection, Wage)}},
        settings=by_day.pop(date.min),
        later_settings=by_day,
        profiles=profiles.in_use(connection),
    )


def expiries(register: Register) -> list[Expiry]:
    """A price or tariff that is missing today, or runs out within 30 days."""
    with register.read() as connection:
        law = law_in_use(connection)
    today = register.when().today
    days = [today + timedelta(days=ahead) for ahead in range(WARNING_DAYS + 2)]
    expiring = []
    for dataset_name, on_day, lacking, ending in (
        ("prices", law.price_on, N_("No price is entered for today."), N_("The price runs out on {day}.")),
        ("tariffs", law.tariff_on, N_("No tariff is entered for today."), N_("The tariff runs out on {day}.")),
    ):
        if gap := next((day for day in days if on_day(day) is None), None):
            text = _(lacking) if gap == today else _(ending, day=formats.day(gap - ONE_DAY))
            if dataset_name == "prices":
                text += f" {explain.price_notice_for(gap)}"
            expiring.append(Expiry(dataset_name, gap, text))
    return expiring
