"""What a record must satisfy by itself, typed or imported, and the values that are possible but more often a slip."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from stdnum.eu import eic

from models import law_files
from models.errors import Problem
from models.rules.calendar import FOREVER, HOUR, day_end, day_start
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.law import PER_DAY, standard_fits
from models.rules.records import (
    LOW_VOLTAGE,
    Breach,
    Claim,
    Contract,
    CustomerCount,
    ManualEntry,
    Operator,
    Point,
    Price,
    Request,
    Seller,
    Stage,
    Tariff,
    VoltageDay,
    Wage,
)
from resources.i18n import _, local_day, local_number, n_

# What a record must satisfy by itself, whether it was typed or imported. Every problem is reported at once.


LOW_OR_EXTRA_HIGH = "nn?"
LIKELY_LOW = "nn"


def voltage_level(written: str, group: str) -> str | None:
    """The level that a written voltage means in a connection group; None if they contradict or leave it open."""
    if group in ("IV", "V"):
        return LOW_VOLTAGE if written in (LOW_VOLTAGE, LIKELY_LOW, LOW_OR_EXTRA_HIGH) else None
    if group == "I":
        return "NN" if written in ("NN", LIKELY_LOW, LOW_OR_EXTRA_HIGH) else None
    if group == "VI":
        return {LIKELY_LOW: LOW_VOLTAGE, LOW_OR_EXTRA_HIGH: None}.get(written, written)
    return written if written in ("SN", "WN") else None


def _in_order(first: date | None, last: date | None, field: str) -> Iterator[Problem]:
    if first and last and last < first:
        yield Problem(_("This day is before {day}.", day=local_day(first)), field)


def _contract(contract: Contract) -> Iterator[Problem]:
    yield from _in_order(contract.first_day, contract.last_day, "last_day")
    if contract.by_email and not contract.email:
        yield Problem(_("Letters by e-mail need an e-mail address."), "email")
    if contract.consent_day and contract.by_email is None:
        yield Problem(_("Say whether the customer chose e-mail or paper on that day."), "by_email")
    for basis in OUTAGE_BASES:
        hours = contract.own_limit(basis)
        if hours is None:
            continue
        statutory = _longest_allowed(contract, basis)
        if statutory is not None and hours * HOUR > statutory:
            message = _(
                "In groups IV and V this limit cannot be longer than {hours} h.", hours=Decimal(statutory) / HOUR
            )
            yield Problem(message, basis)
        elif hours > 366 * 24:
            yield Problem(_("A limit cannot be longer than a year."), basis)


def stage_problems(stage: Stage) -> Iterator[Problem]:
    if stage.end is not None and stage.end <= stage.start:
        yield Problem(_("The end must be after the start."), "end")
    if stage.plan_start and stage.plan_end and not stage.by_plan and stage.plan_end <= stage.plan_start:
        yield Problem(_("The end must be after the start."), "plan_end")


def _manual(entry: ManualEntry) -> Iterator[Problem]:
    bases = [basis for basis in Basis if basis != Basis.UNSTATED]
    if entry.basis not in bases:
        yield Problem(_("Expected one of: {choices}.", choices=", ".join(bases)), "basis")
    if (entry.energy_kwh is None) == (entry.amount is None):
        yield Problem(_("Enter either the energy or the amount."), "amount")
    elif entry.energy_kwh is not None and entry.basis not in (*OUTAGE_BASES, Basis.VOLTAGE):
        yield Problem(_("This bonification does not depend on energy; enter the amount."), "energy_kwh")


def _case(case: Claim | Request) -> Iterator[Problem]:
    if case.settled and case.settled < case.received:
        yield Problem(_("The answer is dated before the request ({day}).", day=local_day(case.received)), "settled")
    if case.reached_seller and case.reached_seller > case.received:
        yield Problem(_("This day is after the case came in."), "reached_seller")
    if isinstance(case, Request):
        yield from _in_order(case.received, case.measured, "measured")


def _positive(value: Decimal | int, field: str) -> Iterator[Problem]:
    if value <= 0:
        yield Problem(_("It must be more than zero."), field)


def _year(year: int) -> Iterator[Problem]:
    if not 1990 <= year <= 2100:
        yield Problem(_("Enter a year of four digits."), "year")


def eic_problems(code: str) -> Iterator[Problem]:
    if not re.fullmatch(r"[0-9]{2}[0-9A-Z-]{14}", code):
        message = _("An EIC code has 16 characters: two digits, then capital letters, digits or hyphens.")
        yield Problem(message, "eic")
    elif not eic.is_valid(code):
        yield Problem(_("The EIC code's check character does not match. Look for a typing mistake."), "eic")


def problems(record: object) -> Iterator[Problem]:
    match record:
        case Contract():
            yield from _contract(record)
        case Point() if record.circuit and not record.station:
            yield Problem(_("A circuit needs its station."), "station")
        case Operator() | Seller() if record.eic:
            yield from eic_problems(record.eic)
        case Stage():
            yield from stage_problems(record)
        case Price():
            yield from _in_order(record.first_day, record.last_day, "last_day")
            yield from _positive(record.price, "price")
        case Tariff():
            yield from _in_order(record.first_day, record.last_day, "last_day")
            if record.approved > record.last_day:
                yield Problem(_("A tariff cannot be approved after its last day."), "approved")
        case Wage():
            yield from _year(record.year)
            yield from _positive(record.wage, "wage")
        case CustomerCount():
            yield from _year(record.year)
            yield from _positive(record.customers, "customers")
        case Claim() | Request():
            yield from _case(record)
        case Breach() if record.standard in PER_DAY:
            yield Problem(
                _("Standards 11 and 12 arise by themselves; record the complaint or check instead."), "standard"
            )
        case VoltageDay():
            hours = (day_end(record.day) - day_start(record.day)) // HOUR
            yield from _positive(record.hours, "hours")
            if record.hours > hours:
                yield Problem(n_("That day has only {count} hour.", "That day has only {count} hours.", hours), "hours")
            if abs(record.deviation) > 100:
                yield Problem(_("Give the deviation in percent of nominal, from −100 to 100."), "deviation")
        case ManualEntry():
            yield from _manual(record)


def standard_problems(breach: Breach, contract: Contract) -> Iterator[Problem]:
    if not standard_fits(breach.standard, contract.low):
        message = _(
            "Standard {number} does not apply at this point's voltage ({voltage}).",
            number=breach.standard,
            voltage=contract.voltage,
        )
        yield Problem(message, "standard")


def overlap(first: Contract | Price | Tariff, other: Contract | Price | Tariff) -> bool:
    return max(first.first_day or date.min, other.first_day or date.min) <= min(
        first.last_day or date.max, other.last_day or date.max
    )


def period(record: Contract | Price | Tariff) -> str:
    first, last = record.first_day, record.last_day
    if first and last:
        return f"{local_day(first)} – {local_day(last)}"
    if first:
        return _("from {start}", start=local_day(first))
    return _("until {day}", day=local_day(last)) if last else _("with no dates")


def _longest_allowed(contract: Contract, basis: Basis) -> int | None:
    """The longest statutory limit on any of the contract's days; None if on some day none binds it."""
    start = day_start(contract.first_day) if contract.first_day else -FOREVER
    end = day_start(contract.last_day) if contract.last_day else FOREVER
    during = law_files.shipped().law.terms_between(start, max(start, end))
    return (
        max(terms.system.limits[basis] for terms in during) if all(terms.binds(contract) for terms in during) else None
    )


# Values that are possible, but more often a slip. Each check gives an empty text for a likely one.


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


def unlikely_figure(record: object) -> str:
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


def unlikely_in_form(dataset_name: str, values: Mapping[str, Any], original: Mapping[str, Any] | None) -> list[str]:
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


# The voltage and connection group that usually go with a tariff group, for registers that keep only that.


class Supply(NamedTuple):
    voltage: str
    connection_group: str


_BY_PATTERN = {
    r"G\d\d|C1\d": Supply(LOW_VOLTAGE, "V"),
    r"C2\d": Supply(LOW_VOLTAGE, "IV"),
    r"B\d\d": Supply("SN", "III"),
    r"A\d\d": Supply("WN", "II"),
}


def supply_of(tariff_group: str) -> Supply | None:
    name = re.sub(r"[ -]", "", tariff_group.upper())
    return next((supply for pattern, supply in _BY_PATTERN.items() if re.fullmatch(f"(?:{pattern})[A-Z]*", name)), None)
