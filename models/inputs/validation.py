"""What a record must satisfy by itself, whether it was typed or imported. Every problem is reported at once."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from stdnum.eu import eic

from models import law_files
from models.errors import Problem
from models.rules.calendar import FOREVER, HOUR, day_end, day_start
from models.rules.codes import OUTAGE_BASES, Basis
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
    Stage,
    Tariff,
    VoltageDay,
    Wage,
)
from models.rules.standards import PER_DAY, standard_fits
from resources.i18n import _, local_day, n_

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
    bases = [each for each in Basis if each != Basis.UNSTATED]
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
        case Operator() if record.eic:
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


def overlap(one: Contract | Price | Tariff, other: Contract | Price | Tariff) -> bool:
    return max(one.first_day or date.min, other.first_day or date.min) <= min(
        one.last_day or date.max, other.last_day or date.max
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
    return max(each.system.limits[basis] for each in during) if all(each.binds(contract) for each in during) else None
