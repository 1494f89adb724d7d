"""The legal figures and settings in use: what is shipped, under what the operator has entered."""

import base64
import dataclasses
import tomllib
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection

from models.errors import Conflict, Refusal
from models.roles import Role
from models.rules.law import Law, Regulation
from models.rules.records import Operator, Price, Setting, Settings, Tariff, Wage
from models.store import facts as stored_facts
from presentation import formats, wording
from resources import ROOT
from resources.i18n import N_, _
from services.register.register import Change, Register

WARNING_DAYS = 30
SWITCHES = tuple(each.name for each in dataclasses.fields(Settings))


class Expiry(NamedTuple):
    kind: str
    day: date
    """The first day that nothing covers."""
    message: str


@cache
def _shipped(name: str) -> dict[str, Any]:
    return tomllib.loads((ROOT / "law" / f"{name}.toml").read_text(encoding="utf-8"))


def price_period(day: date) -> tuple[date, date]:
    """The usual period of the price that is in force on a day."""
    year = day.year if day.month >= 4 else day.year - 1
    return date(year, 4, 1), date(year + 1, 3, 31)


def shipped_prices(confirmed: bool) -> list[Price]:
    return [
        Price(
            *price_period(date(each["year"] + 1, 4, 1)),
            Decimal(each["price"]),
            f"średnia cena URE za {each['year']} r.",
        )
        for each in _shipped("figures")["prices"]
        if each["confirmed"] == confirmed
    ]


def shipped_wages() -> list[Wage]:
    return [Wage(each["year"], Decimal(each["wage"]), each["source"]) for each in _shipped("figures")["wages"]]


def suggested_price(day: date) -> dict[str, Any]:
    """Values to start a price's form with. An unconfirmed price counts only once a user saves it."""
    first, last = price_period(day)
    known = next((each for each in shipped_prices(False) if each.first_day == first), None)
    return {"first_day": first, "last_day": last} | ({"price": known.price, "source": known.source} if known else {})


def defaults() -> dict[str, str]:
    switches = {name: "tak" if getattr(Settings(), name) else "nie" for name in SWITCHES}
    codes = {f"csire.{key}": code for key, code in _shipped("figures")["csire"].items()}
    return switches | wording.DEFAULTS | codes | {"logo": "", "demo": ""}


def stored(connection: Connection) -> dict[str, str]:
    return defaults() | {each.key: each.value for each in stored_facts.load(connection, Setting)}


def law(connection: Connection) -> Law:
    values, acts = stored(connection), _shipped("regulations")
    return Law(
        (*stored_facts.load(connection, Price), *shipped_prices(True)),
        tuple(stored_facts.load(connection, Tariff)),
        {each.year: each for each in (*shipped_wages(), *stored_facts.load(connection, Wage))},
        Settings(**{name: values[name] == "tak" for name in SWITCHES}),
        tuple(Regulation(**each) for each in acts["tariff"]),
        tuple(Regulation(**each) for each in acts["system"]),
    )


def operator(connection: Connection) -> Operator | None:
    return next(iter(stored_facts.load(connection, Operator)), None)


def current(register: Register) -> tuple[Operator | None, dict[str, str]]:
    with register.read() as connection:
        return operator(connection), stored(connection)


def check(key: str, value: str) -> None:
    if key not in defaults():
        raise Refusal(_("There is no such setting."), "key")
    if key in SWITCHES and value not in ("tak", "nie"):
        raise Refusal(_("Expected one of: {choices}.", choices="tak, nie"), key)
    if key in wording.DEFAULTS:
        wording.check(key, value)


def put(change: Change, key: str, value: str) -> None:
    connection = change.connection
    old = next(iter(stored_facts.having(connection, Setting, "key", [key])), None)
    before = old.value if old else defaults()[key]
    if value == before:
        return
    if key in SWITCHES:
        change.touches(change.closed_years)
    if old:
        stored_facts.put(connection, dataclasses.replace(old, value=value))
    setting_id = old.id if old else stored_facts.add(connection, [Setting(key, value)], None)[0]
    shown = [f"JPEG, {len(text) * 3 // 4} B" if key == "logo" and text else text for text in (before, value)]
    change.log("changed", "setting", setting_id, {key: shown[0]}, {key: shown[1]})


def save(register: Register, values: Mapping[str, str], original: Mapping[str, str], reason: str = "") -> None:
    """Store those of `values` that differ from `original`, which is what the user started from."""
    edited = {key: value.replace("\0", "") for key, value in values.items() if value != original.get(key)}
    for key, value in edited.items():
        check(key, value)
    with register.write(Role.ADMINISTRATOR, reason) as change:
        now = stored(change.connection)
        if any(now[key] != original.get(key) for key in edited):
            raise Conflict(_("Someone else has changed this record in the meantime."), now)
        for key, value in edited.items():
            put(change, key, value)


def read_logo(path: Path) -> str:
    from reports import logo

    return base64.b64encode(logo.as_jpeg(path)).decode()


def expiries(register: Register) -> list[Expiry]:
    """A price or tariff that is missing today, or runs out within 30 days."""
    with register.read() as connection:
        figures, today = law(connection), register.when().today
    days, found = [today + timedelta(days=ahead) for ahead in range(WARNING_DAYS + 2)], []
    for kind, on_day, lacking, ending in (
        ("prices", figures.price_on, N_("No price is entered for today."), N_("The price runs out on {day}.")),
        ("tariffs", figures.tariff_on, N_("No tariff is entered for today."), N_("The tariff runs out on {day}.")),
    ):
        if gap := next((day for day in days if on_day(day) is None), None):
            text = _(lacking) if gap == today else _(ending, day=formats.day(gap - timedelta(days=1)))
            found.append(Expiry(kind, gap, text))
    return found
