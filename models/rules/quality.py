"""Weekly verdicts on supply quality from an analyser's means. What was not measured never passes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from models.rules.calendar import DAY, HOUR, MINUTE, day_end, day_of, day_start
from models.rules.codes import Outcome, Parameter
from models.rules.energy import round_half_up
from models.rules.interruptions import Interruption
from models.rules.pricing import VOLTAGE_BAND, deviation_percent
from models.rules.records import Contract, VoltageDay

STEP = 10 * MINUTE
WEEK = 7 * DAY
REQUIRED_SHARE = Fraction(95, 100)
_ODD = (5, 7, 11, 13, 17, 19, 23, 25)
_ODD_LIMITS = {
    True: ("2", "2", "1.5", "1.5", "1", "1", "0.7", "0.7"),
    False: ("6", "5", "3.5", "3", "2", "1.5", "1.5", "1.5"),
}


class Sample(NamedTuple):
    """The means of the ten minutes from `start`, by quantity and phase.

    Quantities: voltage (V), frequency (Hz), pst, plt, unbalance, thd and h2 to h50 (%).
    """

    start: int
    values: Mapping[tuple[str, str], Decimal]


class Verdict(NamedTuple):
    parameter: Parameter
    outcome: Outcome
    share: Decimal | None = None
    """The percentage of values within the limit, on the worst phase."""
    worst: str = ""


@dataclass(frozen=True, slots=True)
class Week:
    start: int
    samples: int
    expected: int
    verdicts: tuple[Verdict, ...]


@dataclass(frozen=True, slots=True)
class Analysis:
    nominal: Decimal
    weeks: tuple[Week, ...]
    days: tuple[VoltageDay, ...]
    """The days of weeks whose voltage failed."""
    curve: tuple[tuple[int, Decimal, Decimal], ...]
    """Each sample's lowest and highest deviation, in percent."""


def is_strict(contract: Contract) -> bool:
    """Groups I and II have the tighter limits; group VI takes those of its voltage."""
    group = contract.connection_group
    return group in ("I", "II") or (group == "VI" and contract.voltage in ("WN", "NN"))


def harmonic_limit(order: int, strict: bool) -> Decimal | None:
    if order % 2 == 0:
        return Decimal({2: "1.5" if strict else "2", 4: "1"}.get(order, "0.5"))
    if order % 3 == 0:
        return Decimal({3: "2" if strict else "5", 9: "1" if strict else "1.5"}.get(order, "0.5"))
    if order in _ODD:
        return Decimal(_ODD_LIMITS[strict][_ODD.index(order)])
    return Decimal("0.2") + Decimal("12.5") / order if strict else None


def _checks(samples: Sequence[Sample], nominal: Decimal, strict: bool) -> dict[tuple[str, str], list[bool]]:
    """For each parameter and series, whether each sample's value is within the limit."""
    checks: dict[tuple[str, str], list[bool]] = defaultdict(list)
    flicker_limit, thd_limit = (Decimal("0.8"), 3) if strict else (Decimal(1), 8)
    pst: dict[tuple[str, int], list[Decimal]] = defaultdict(list)
    for sample in samples:
        squares: dict[str, Decimal] = defaultdict(Decimal)
        for (quantity, phase), value in sample.values.items():
            if quantity == "voltage":
                checks["voltage", phase].append(abs(value - nominal) * 100 <= VOLTAGE_BAND * nominal)
            elif quantity == "frequency":
                checks["frequency", ""].append(Decimal("49.5") <= value <= Decimal("50.5"))
                checks["frequency", "47–52 Hz"].append(47 <= value <= 52)
            elif quantity == "plt":
                checks["flicker", phase].append(value <= flicker_limit)
            elif quantity == "pst":
                pst[phase, (sample.start - samples[0].start) // (2 * HOUR)].append(value)
            elif quantity == "unbalance":
                checks["unbalance", ""].append(value <= (1 if strict else 2))
            elif quantity == "thd":
                checks["thd", phase].append(value <= thd_limit)
            else:
                order = int(quantity[1:])
                if order <= 40:
                    squares[phase] += value * value
                if (bound := harmonic_limit(order, strict)) is not None:
                    checks["harmonics", f"{quantity} {phase}".strip()].append(value <= bound)
        for phase, square in squares.items():
            if ("thd", phase) in sample.values:
                continue
            # Some of the harmonics can prove that THD is too high; only all of them that it is not.
            if square > thd_limit**2 or all((f"h{order}", phase) in sample.values for order in range(2, 41)):
                checks["thd", phase].append(square <= thd_limit**2)
    from_pst = {phase for phase, _block in pst if ("flicker", phase) not in checks}
    for (phase, _block), values in pst.items():
        if phase in from_pst and len(values) == 12:
            checks["flicker", phase] += [sum(value**3 for value in values) <= 12 * flicker_limit**3] * 12
    return checks


def _verdict(parameter: Parameter, series: Mapping[str, list[bool]], expected: int, sparse: bool) -> Verdict:
    """A week fails or passes only if it would do so whatever its missing values were."""
    ranked = []
    for name, within in series.items():
        required = REQUIRED_SHARE
        if parameter == "frequency":
            required = Fraction(1) if name else Fraction(995, 1000)
        good, whole = sum(within), max(expected // 12 if sparse else expected, len(within))
        if len(within) - good > (1 - required) * whole:
            rank = 0
        else:
            rank = 2 if good >= min(required, Fraction(995, 1000)) * whole else 1
        ranked.append((rank, Fraction(good, len(within)), name))
    if not ranked:
        return Verdict(parameter, Outcome.NOT_MEASURED)
    rank, share, name = min(ranked)
    return Verdict(parameter, list(Outcome)[rank], round_half_up(share * 100, 2), name)


def _week(start: int, samples: Sequence[Sample], expected: int, nominal: Decimal, strict: bool) -> Week:
    checks = _checks(samples, nominal, strict)
    # Analysers write Plt on every row, or only once in two hours.
    stamps = [each.start for each in samples if any(quantity == "plt" for quantity, _phase in each.values)]
    two_hourly = len(stamps) > 1 and all((at - stamps[0]) % (2 * HOUR) == 0 for at in stamps)
    verdicts = []
    for parameter in Parameter:
        series = {name: within for (of, name), within in checks.items() if of == parameter}
        verdicts.append(_verdict(parameter, series, expected, two_hourly and parameter == "flicker"))
    return Week(start, len(samples), expected, tuple(verdicts))


def analyse(
    samples: Sequence[Sample], nominal: Decimal, contract: Contract, interruptions: Sequence[Interruption]
) -> Analysis:
    """Judge each seven days from the first sample, leaving out time in interruptions."""
    samples = sorted(samples, key=lambda each: each.start)
    cuts = [each for each in interruptions if each.end > samples[0].start and each.start < samples[-1].start + WEEK]

    def supplied(start: int) -> bool:
        return not any(each.start < start + STEP and start < each.end for each in cuts)

    by_week: dict[int, list[Sample]] = defaultdict(list)
    curve, outside = [], defaultdict[date, list[Decimal]](list)
    failed_days = set()
    for sample in samples:
        if supplied(sample.start):
            by_week[sample.start - (sample.start - samples[0].start) % WEEK].append(sample)
    weeks = []
    for start, members in by_week.items():
        expected = sum(supplied(at) for at in range(start, start + WEEK, STEP))
        weeks.append(week := _week(start, members, expected, nominal, is_strict(contract)))
        for sample in members:
            volts = [value for (quantity, _phase), value in sample.values.items() if quantity == "voltage"]
            if volts:
                low, high = deviation_percent(min(volts), nominal), deviation_percent(max(volts), nominal)
                curve.append((sample.start, low, high))
                if abs(worst := max(low, high, key=abs)) > VOLTAGE_BAND:
                    outside[day_of(sample.start)].append(worst)
                    if week.verdicts[0].outcome == Outcome.FAILED:
                        failed_days.add(day_of(sample.start))
    days = []
    for day in sorted(failed_days):
        length = min(len(outside[day]) * STEP, day_end(day) - day_start(day))
        days.append(
            VoltageDay(contract.point_id, day, max(outside[day], key=abs), round_half_up(Fraction(length, HOUR), 4))
        )
    return Analysis(nominal, tuple(weeks), tuple(days), tuple(curve))
