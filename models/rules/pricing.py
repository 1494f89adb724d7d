"""The formulas of the tariff regulation: undelivered energy, voltage and service standards."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from models.rules.bonifications import Line
from models.rules.calendar import Period, cut_at_midnights, day_end, day_of, day_start
from models.rules.codes import EnergySource, Formula, Missing, RequestType
from models.rules.energy import Readings, from_annual, metered, move, reference_day, round_half_up
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.records import Contract, VoltageDay

VOLTAGE_BAND = Decimal(10)
DIVISORS = {1: 50, 2: 15, 3: 50, 4: 50, 5: 10, 6: 15, 7: 15, 8: 10, 9: 15, 10: 50, 11: 250, 12: 250, 13: 15}
LOW_ONLY, HIGHER_ONLY, PER_DAY = (4, 7), (5, 6, 8), (11, 12)
REQUEST_STANDARDS = {RequestType.BILLING: 11, RequestType.METER: 12, RequestType.LABORATORY: 12}
REQUEST_TERM_DAYS = 14


def multiplier(low: bool) -> int:
    return 10 if low else 5


def standard_fits(standard: int, low: bool) -> bool:
    return standard not in (HIGHER_ONLY if low else LOW_ONLY)


def deviation_percent(volts: Decimal, nominal: Decimal) -> Decimal:
    return round_half_up((Fraction(volts) / Fraction(nominal) - 1) * 100, 4)


def _priced(line: Line, kwh: Decimal | None, contract: Contract, law: Law) -> Line:
    price, times = law.price_on(line.day), multiplier(contract.low)
    if price is None:
        return line._replace(energy_kwh=kwh, multiplier=times, missing=Missing.PRICE)
    return line._replace(
        energy_kwh=kwh,
        multiplier=times,
        price=price.price,
        price_source=price.source,
        amount=None if kwh is None else round_half_up((kwh * times * price.price).scaleb(-3), 2),
        missing=Missing.CONSUMPTION if kwh is None else None,
    )


def energy_lines(
    periods: Iterable[Period], contract: Contract, interruptions: Sequence[Interruption], readings: Readings, law: Law
) -> list[Line]:
    """One line for each day of an excess."""
    lines = []
    for period in periods:
        for start, end in cut_at_midnights(*period):
            day = day_of(start)
            reference = reference_day(day, interruptions)
            energy = metered(readings, *move(start, end, reference))
            annual = contract.annual_kwh if energy is None else None
            if annual is not None:
                energy = from_annual(annual, end - start)
            kwh, source, estimated = None, None, False
            if energy is not None:
                kwh = round_half_up(energy.kwh, 0 if law.settings.whole_kwh else 3)
                source, estimated = energy.source, energy.estimated
            line = Line(Formula.ENERGY, day, None, None, start, end, reference, source, estimated, annual)
            lines.append(_priced(line, kwh, contract, law))
    return lines


def entered_energy_lines(periods: Iterable[Period], kwh: Decimal, contract: Contract, law: Law) -> list[Line]:
    """A clerk's energy, shared out by time where the price changes within the excess."""
    pieces = [piece for period in periods for piece in cut_at_midnights(*period)]
    length = sum(end - start for start, end in pieces)
    lines, elapsed, shared = [], 0, Decimal(0)
    for _price, group in groupby(pieces, lambda piece: law.price_on(day_of(piece[0]))):
        run = list(group)
        elapsed += sum(end - start for start, end in run)
        part = round_half_up(Fraction(kwh) * elapsed / length, 3) - shared
        shared += part
        line = Line(Formula.ENERGY, day_of(run[0][0]), start=run[0][0], end=run[-1][1], source=EnergySource.ENTERED)
        lines.append(_priced(line, part, contract, law))
    return lines


def _voltage_energy(record: VoltageDay, readings: Readings, line: Line) -> Line:
    if record.energy_kwh is not None:
        return line._replace(energy_kwh=round_half_up(record.energy_kwh, 3), source=EnergySource.ENTERED)
    for day, part in ((record.day, Fraction(1)), (record.day - timedelta(days=7), Fraction(record.hours) / 24)):
        if energy := metered(readings, day_start(day), day_end(day)):
            kwh = round_half_up(energy.kwh * part, 3)
            return line._replace(energy_kwh=kwh, source=energy.source, estimated=energy.estimated, reference_day=day)
    return line._replace(reference_day=record.day)


def voltage_formula(delta_u: Decimal) -> Formula:
    return Formula.VOLTAGE_SMALL if delta_u <= 10 else Formula.VOLTAGE_LARGE


def voltage_line(record: VoltageDay, readings: Readings, law: Law) -> Line:
    delta = abs(record.deviation) - VOLTAGE_BAND
    line = Line(voltage_formula(delta), record.day, deviation=record.deviation, delta_u=delta, hours=record.hours)
    line = _voltage_energy(record, readings, line)
    price, tariff = law.price_on(record.day), law.tariff_on(record.day)
    if price is None:
        return line._replace(missing=Missing.PRICE)
    line = line._replace(price=price.price, price_source=price.source)
    if line.energy_kwh is None:
        return line._replace(missing=Missing.CONSUMPTION)
    value = Fraction(line.energy_kwh) * Fraction(price.price) / 1000
    if line.formula == Formula.VOLTAGE_SMALL:
        return line._replace(amount=round_half_up((Fraction(delta) / 10) ** 2 * value, 2))
    if tariff is None or tariff.voltage_rate is None:
        return line._replace(missing=Missing.TARIFF)
    amount = round_half_up(value + Fraction(tariff.voltage_rate) * Fraction(record.hours), 2)
    return line._replace(rate=tariff.voltage_rate, amount=amount)


def share_line(standard: int, last_day: date, term: date | None, paid_on: date, law: Law) -> Line:
    """A share of the average wage: once, or for each day after `term` up to `last_day`."""
    days = None if term is None else (last_day - term).days
    line = Line(Formula.SHARE, last_day, divisor=DIVISORS[standard], days=days, term=term)
    if standard in PER_DAY and law.settings.wage_before_payment:
        year = paid_on.year - 1
    elif tariff := law.tariff_on(last_day):
        year = tariff.approved.year - 1
    else:
        return line._replace(missing=Missing.TARIFF)
    if year not in law.wages:
        return line._replace(missing=Missing.WAGE, wage_year=year)
    wage = law.wages[year].wage
    share = round_half_up(Fraction(wage) / DIVISORS[standard], 2)
    return line._replace(wage=wage, wage_year=year, share=share, amount=share * (days or 1))
