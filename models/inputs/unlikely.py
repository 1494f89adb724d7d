"""Values that are possible, but more often a slip. Each check gives an empty text for a likely one."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from models.rules.calendar import HOUR
from models.rules.records import Contract, Price, Tariff, Wage
from resources.i18n import _, local_number, n_

_LIKELY_PRICES = (50, 3000)
"""In zł/MWh. A price per kWh falls far below, and a lost decimal mark far above."""
_LIKELY_WAGES = (2000, 30_000)
_HIGHEST_LIKELY_RATE = 200
_PPE_DIGITS = 18
_YEARS_IN_ONE_READING = Decimal("1.5")
_TIMES_USUAL = 10
_HOURS_IN_YEAR = 8760
_SMALL_CONNECTION_KW = 40
_SMALL_LASTING_KW = 10
_LOW_VOLTAGE_KW = 1000
_LARGE_AT_SMALL_CONNECTION = 1000
_LARGE_AT_LOW_VOLTAGE = 10_000
_LARGE_AT_HIGHER_VOLTAGE = 50_000


def figure(record: object) -> str:
    """One that amounts are worked out from. Typed or imported, it is asked about."""
    match record:
        case Price(price=price) if not _LIKELY_PRICES[0] <= price <= _LIKELY_PRICES[1]:
            return _(
                "{price} zł/MWh is an unlikely price. It is per megawatt-hour: 0.45 zł/kWh is 450 zł/MWh.",
                price=local_number(price),
            )
        case Wage(wage=wage) if not _LIKELY_WAGES[0] <= wage <= _LIKELY_WAGES[1]:
            return _("{wage} zł is an unlikely average wage for a month.", wage=local_number(wage))
        case Tariff(voltage_rate=rate) if rate and rate > _HIGHEST_LIKELY_RATE:
            return _("{rate} zł for each hour of wrong voltage is an unlikely rate.", rate=local_number(rate))
    return ""


def _postcode(code: str) -> str:
    return (
        ""
        if not code or re.fullmatch(r"\d\d-\d{3}", code)
        else _("“{code}” is not a Polish postcode, such as 00-950.", code=code)
    )


def _mailing_address(text: str) -> str:
    if not text or re.search(r"\b\d\d-\d{3}\b", text):
        return ""
    return _("The address “{address}” has no Polish postcode, such as 00-950.", address=text)


def _ppe(code: str) -> str:
    """Older codes have letters and any length."""
    if not code.isdigit() or len(code) == _PPE_DIGITS:
        return ""
    return n_(
        "This PPE has {count} digit; they usually have 18.",
        "This PPE has {count} digits; they usually have 18.",
        len(code),
    )


QUESTIONS: Mapping[str, Mapping[str, Callable[[Any], str]]] = {
    "points": {"ppe": _ppe, "postcode": _postcode, "mailing_address": _mailing_address},
    "operator": {"postcode": _postcode},
}
"""By dataset and field. No amount rests on these, so a form asks about them and a file only gets a note."""


def in_form(dataset_name: str, values: Mapping[str, Any], original: Mapping[str, Any] | None) -> list[str]:
    """A value that is stored already is not asked about again."""
    checks = QUESTIONS.get(dataset_name, {})
    typed = (name for name in checks if name in values and values[name] != (original or {}).get(name))
    return [doubt for name in typed if (doubt := checks[name](values[name]))]


def most_kwh(length: int, contract: Contract, *, is_typed: bool) -> Decimal | None:
    """Above this, a reading is more often a meter's state or a wrong unit. Typing slips more easily than a meter."""
    hours = Decimal(length) / HOUR
    if contract.annual_kwh:
        years = _YEARS_IN_ONE_READING * max(Decimal(1), hours / _HOURS_IN_YEAR)
        if is_typed:  # A short reading may well be many times the average, so it must also exceed a week's use.
            years = min(years, max(_TIMES_USUAL * hours, Decimal(7 * 24)) / _HOURS_IN_YEAR)
        return contract.annual_kwh * years
    if is_typed and contract.connection_group == "V":
        return hours * (_SMALL_CONNECTION_KW if hours <= 25 else _SMALL_LASTING_KW)
    return hours * _LOW_VOLTAGE_KW if contract.low else None


def is_large(amount: Decimal, contract: Contract) -> bool:
    """Whether a letter's amount deserves a second look at its energy and price."""
    if not contract.low:
        return amount > _LARGE_AT_HIGHER_VOLTAGE
    return amount > (_LARGE_AT_SMALL_CONNECTION if contract.connection_group == "V" else _LARGE_AT_LOW_VOLTAGE)
