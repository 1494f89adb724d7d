"""The formulas of the tariff regulation: undelivered energy, voltage and service standards."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from models.rules.bonifications import Line
from models.rules.calendar import Period, cut_at_midnights, day_end, day_of, day_start
from models.rules.codes import EnergySource, Formula, Missing
from models.rules.energy import Readings, by_profile, from_annual, metered, move, reference_day
from models.rules.interruptions import Interruption
from models.rules.law import PER_DAY, Law, Terms
from models.rules.profiles import GroupProfile
from models.rules.records import Contract, VoltageDay
from models.rules.rounding import round_half_up


def deviation_percent(volts: Decimal, nominal: Decimal) -> Decimal:
    return round_half_up((Fraction(volts) / Fraction(nominal) - 1) * 100, 4)


def _priced(line: Line, multiplier: int, law: Law) -> Line:
    price = law.price_on(line.day)
    if price is None:
        return line._replace(multiplier=multiplier, missing=Missing.PRICE)
    kwh = line.energy_kwh
    return line._replace(
        multiplier=multiplier,
        price=price.price,
        price_source=price.source,
        amount=None if kwh is None else round_half_up((kwh * multiplier * price.price).scaleb(-3), 2),
        missing=Missing.CONSUMPTION if kwh is None else None,
    )


def _undelivered(
    piece: Period,
    reference: date,
    contract: Contract,
    readings: Readings,
    *,
    terms: Terms,
    profile: GroupProfile | None,
) -> Line:
    start, end = piece
    moved = move(start, end, reference)
    energy = metered(readings, *moved, profile)
    annual_kwh = contract.annual_kwh if energy is None else None
    if annual_kwh is not None:
        shaped = by_profile(annual_kwh, *moved, profile) if profile else None
        energy = shaped or from_annual(annual_kwh, end - start)
    if energy is None:
        return Line(Formula.ENERGY, day_of(start), start=start, end=end, reference_day=reference)
    return Line(
        Formula.ENERGY,
        day_of(start),
        start=start,
        end=end,
        reference_day=reference,
        source=energy.source,
        estimated=energy.estimated,
        annual_kwh=annual_kwh,
        energy_kwh=round_half_up(energy.kwh, 0 if terms.settings.whole_kwh else 3),
        profile=energy.profile,
        portions=energy.portions,
    )


def energy_lines(
    periods: Iterable[Period],
    contract: Contract,
    interruptions: Sequence[Interruption],
    readings: Readings,
    *,
    law: Law,
    terms: Terms,
    profile: GroupProfile | None = None,
) -> list[Line]:
    """One line for each day of an excess. `terms` and `profile` are those of its interruption's first day."""
    lines = []
    for period in periods:
        for piece in cut_at_midnights(*period):
            reference = reference_day(day_of(piece[0]), interruptions, law)
            line = _undelivered(piece, reference, contract, readings, terms=terms, profile=profile)
            lines.append(_priced(line, terms.multiplier(contract), law))
    return lines


def entered_energy_lines(periods: Iterable[Period], kwh: Decimal, multiplier: int, law: Law) -> list[Line]:
    """A clerk's energy, shared out by time where the price changes within the excess."""
    pieces = [piece for period in periods for piece in cut_at_midnights(*period)]
    length = sum(end - start for start, end in pieces)
    lines = []
    elapsed = 0
    shared = Decimal(0)
    for _price, group in groupby(pieces, lambda piece: law.price_on(day_of(piece[0]))):
        run = list(group)
        elapsed += sum(end - start for start, end in run)
        part = round_half_up(Fraction(kwh) * elapsed / length, 3) - shared
        shared += part
        start, end = run[0][0], run[-1][1]
        line = Line(Formula.ENERGY, day_of(start), start=start, end=end, source=EnergySource.ENTERED, energy_kwh=part)
        lines.append(_priced(line, multiplier, law))
    return lines


def _voltage_energy(record: VoltageDay, readings: Readings, line: Line, profile: GroupProfile | None) -> Line:
    if record.energy_kwh is not None:
        return line._replace(energy_kwh=round_half_up(record.energy_kwh, 3), source=EnergySource.ENTERED)
    for day, part in ((record.day, Fraction(1)), (record.day - timedelta(days=7), Fraction(record.hours) / 24)):
        if energy := metered(readings, day_start(day), day_end(day), profile):
            kwh = round_half_up(energy.kwh * part, 3)
            line = line._replace(profile=energy.profile, portions=energy.portions)
            return line._replace(energy_kwh=kwh, source=energy.source, estimated=energy.estimated, reference_day=day)
    return line._replace(reference_day=record.day)


def voltage_formula(delta_u: Decimal, terms: Terms) -> Formula:
    return Formula.VOLTAGE_SMALL if delta_u <= terms.tariff.voltage_threshold else Formula.VOLTAGE_LARGE


def voltage_line(record: VoltageDay, readings: Readings, law: Law, profile: GroupProfile | None = None) -> Line:
    terms = law.terms_on(record.day)
    delta = abs(record.deviation) - terms.voltage_band
    line = Line(
        voltage_formula(delta, terms), record.day, deviation=record.deviation, delta_u=delta, hours=record.hours
    )
    line = _voltage_energy(record, readings, line, profile)
    price = law.price_on(record.day)
    if price is None:
        return line._replace(missing=Missing.PRICE)
    line = line._replace(price=price.price, price_source=price.source)
    if line.energy_kwh is None:
        return line._replace(missing=Missing.CONSUMPTION)
    value = Fraction(line.energy_kwh) * Fraction(price.price) / 1000
    if line.formula == Formula.VOLTAGE_SMALL:
        severity = Fraction(delta) / Fraction(terms.tariff.voltage_threshold)
        return line._replace(amount=round_half_up(severity**2 * value, 2))
    tariff = law.tariff_on(record.day)
    if tariff is None or tariff.voltage_rate is None:
        return line._replace(missing=Missing.TARIFF)
    amount = round_half_up(value + Fraction(tariff.voltage_rate) * Fraction(record.hours), 2)
    return line._replace(rate=tariff.voltage_rate, amount=amount)


def share_line(standard: int, terms: Terms, *, last_day: date, term: date | None, paid_on: date, law: Law) -> Line:
    """A share of the average wage: once, or for each day after `term` up to `last_day`."""
    divisor = terms.tariff.divisors[standard]
    days = None if term is None else (last_day - term).days
    line = Line(Formula.SHARE, last_day, divisor=divisor, days=days, term=term)
    if standard in PER_DAY and terms.settings.wage_before_payment:
        year = paid_on.year - 1
    elif tariff := law.tariff_on(last_day):
        year = tariff.approved.year - 1
    else:
        return line._replace(missing=Missing.TARIFF)
    if year not in law.wages:
        return line._replace(missing=Missing.WAGE, wage_year=year)
    wage = law.wages[year].wage
    share = round_half_up(Fraction(wage) / divisor, 2)
    return line._replace(wage=wage, wage_year=year, share=share, amount=share * (days or 1))
