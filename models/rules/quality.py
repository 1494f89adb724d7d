"""Weekly verdicts on supply quality from an analyser's means. What was not measured never passes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from models.rules.calendar import DAY, HOUR, MINUTE, day_end, day_of, day_start
from models.rules.codes import Outcome, Parameter
from models.rules.interruptions import Interruption
from models.rules.law import Law
from models.rules.pricing import deviation_percent
from models.rules.records import Contract, VoltageDay
from models.rules.regulations import QualityLimits
from models.rules.rounding import round_half_up

STEP = 10 * MINUTE
WEEK = 7 * DAY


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
    limits: QualityLimits
    """Those of the first week."""
    weeks: tuple[Week, ...]
    days: tuple[VoltageDay, ...]
    """The days of weeks whose voltage failed."""
    curve: tuple[tuple[int, Decimal, Decimal], ...]
    """Each sample's lowest and highest deviation, in percent."""


def is_strict(contract: Contract) -> bool:
    """Groups I and II have the tighter limits; group VI takes those of its voltage."""
    group = contract.connection_group
    return group in ("I", "II") or (group == "VI" and contract.voltage in ("WN", "NN"))


@dataclass
class _Series:
    """Whether each value of one quantity on one phase is within its limit."""

    required_share: Decimal
    within: list[bool] = field(default_factory=list)


class _Checks:
    """One week's values against the limits, by parameter and the name of the series."""

    def __init__(self, samples: Sequence[Sample], nominal: Decimal, limits: QualityLimits, strict: bool) -> None:
        self.series: dict[tuple[Parameter, str], _Series] = {}
        self._nominal = nominal
        self._limits = limits
        self._own = limits.strict if strict else limits.ordinary
        for sample in samples:
            for (quantity, phase), value in sample.values.items():
                self._check(quantity, phase, value)
            self._thd_from_harmonics(sample)
        self._flicker_from_pst(samples)

    def _add(self, parameter: Parameter, name: str, within: bool, share: Decimal | None = None) -> None:
        if (parameter, name) not in self.series:
            self.series[parameter, name] = _Series(share or self._limits.required_share)
        self.series[parameter, name].within.append(within)

    def _check(self, quantity: str, phase: str, value: Decimal) -> None:
        limits = self._limits
        if quantity == "voltage":
            self._add(Parameter.VOLTAGE, phase, abs(value - self._nominal) * 100 <= limits.voltage_band * self._nominal)
        elif quantity == "frequency":
            low, high = limits.frequency
            self._add(Parameter.FREQUENCY, "", low <= value <= high, limits.frequency_share)
            low, high = limits.frequency_always
            self._add(Parameter.FREQUENCY, f"{low}–{high} Hz", low <= value <= high, Decimal(100))
        elif quantity == "plt":
            self._add(Parameter.FLICKER, phase, value <= self._own.flicker)
        elif quantity == "unbalance":
            self._add(Parameter.UNBALANCE, "", value <= self._own.unbalance)
        elif quantity == "thd":
            self._add(Parameter.THD, phase, value <= self._own.thd)
        elif quantity.startswith("h") and (bound := self._own.harmonic(int(quantity[1:]))) is not None:
            self._add(Parameter.HARMONICS, f"{quantity} {phase}".strip(), value <= bound)

    def _thd_from_harmonics(self, sample: Sample) -> None:
        """Some of the harmonics can prove that THD is too high; only all of them that it is not."""
        orders = range(2, self._limits.thd_highest_order + 1)
        squares: dict[str, list[Decimal]] = defaultdict(list)
        for (quantity, phase), value in sample.values.items():
            if quantity.startswith("h") and int(quantity[1:]) in orders and ("thd", phase) not in sample.values:
                squares[phase].append(value * value)
        for phase, found in squares.items():
            within = sum(found) <= self._own.thd**2
            if not within or len(found) == len(orders):
                self._add(Parameter.THD, phase, within)

    def _flicker_from_pst(self, samples: Sequence[Sample]) -> None:
        """Plt is the cube root of the mean of twelve Pst cubed. It serves where the file has no Plt."""
        blocks: dict[tuple[str, int], list[Decimal]] = defaultdict(list)
        for sample in samples:
            for (quantity, phase), value in sample.values.items():
                if quantity == "pst" and (Parameter.FLICKER, phase) not in self.series:
                    blocks[phase, (sample.start - samples[0].start) // (2 * HOUR)].append(value)
        for (phase, _block), values in blocks.items():
            if len(values) == 12:
                within = sum(value**3 for value in values) <= 12 * self._own.flicker**3
                for _value in values:
                    self._add(Parameter.FLICKER, phase, within)


def _outcome(series: _Series, expected: int, limits: QualityLimits) -> Outcome:
    """A week fails or passes only if it would do so whatever its missing values were."""
    good = sum(series.within)
    whole = max(expected, len(series.within))
    if (len(series.within) - good) * 100 > (100 - series.required_share) * whole:
        return Outcome.FAILED
    # A limit that must always hold would otherwise be left open by a single missing value.
    enough = limits.frequency_share if series.required_share == 100 else series.required_share
    return Outcome.PASSED if good * 100 >= enough * whole else Outcome.INCOMPLETE


def _verdict(parameter: Parameter, checks: _Checks, expected: int, limits: QualityLimits) -> Verdict:
    """That of the parameter's worst series."""
    outcomes = list(Outcome)
    ranked = [
        (outcomes.index(_outcome(series, expected, limits)), Fraction(sum(series.within), len(series.within)), name)
        for (checked, name), series in checks.series.items()
        if checked == parameter
    ]
    if not ranked:
        return Verdict(parameter, Outcome.NOT_MEASURED)
    rank, share, name = min(ranked)
    return Verdict(parameter, outcomes[rank], round_half_up(share * 100, 2), name)


def _verdicts(samples: Sequence[Sample], expected: int, checks: _Checks, limits: QualityLimits) -> Iterator[Verdict]:
    # Analysers write Plt on every row, or only once in two hours.
    stamps = [each.start for each in samples if any(quantity == "plt" for quantity, _phase in each.values)]
    two_hourly = len(stamps) > 1 and all((at - stamps[0]) % (2 * HOUR) == 0 for at in stamps)
    for parameter in Parameter:
        sparse = two_hourly and parameter == Parameter.FLICKER
        yield _verdict(parameter, checks, expected // 12 if sparse else expected, limits)


def _curve(samples: Sequence[Sample], nominal: Decimal) -> Iterator[tuple[int, Decimal, Decimal]]:
    for sample in samples:
        volts = [value for (quantity, _phase), value in sample.values.items() if quantity == "voltage"]
        if volts:
            yield sample.start, deviation_percent(min(volts), nominal), deviation_percent(max(volts), nominal)


def _voltage_day(point_id: int, day: date, deviations: Sequence[Decimal]) -> VoltageDay:
    length = min(len(deviations) * STEP, day_end(day) - day_start(day))
    return VoltageDay(point_id, day, max(deviations, key=abs), round_half_up(Fraction(length, HOUR), 4))


def analyse(
    samples: Sequence[Sample], nominal: Decimal, contract: Contract, interruptions: Sequence[Interruption], law: Law
) -> Analysis:
    """Judge each seven days from the first sample by the law of their first day, leaving out time in interruptions."""
    samples = sorted(samples, key=lambda each: each.start)
    first = samples[0].start
    cuts = [each for each in interruptions if each.end > first and each.start < samples[-1].start + WEEK]

    def supplied(start: int) -> bool:
        return not any(each.start < start + STEP and start < each.end for each in cuts)

    by_week: dict[int, list[Sample]] = defaultdict(list)
    for sample in samples:
        if supplied(sample.start):
            by_week[sample.start - (sample.start - first) % WEEK].append(sample)
    weeks = []
    curve = []
    outside: dict[date, list[Decimal]] = defaultdict(list)
    failed_days = set()
    for start, members in by_week.items():
        limits = law.terms_at(start).system.quality
        expected = sum(supplied(at) for at in range(start, start + WEEK, STEP))
        verdicts = tuple(_verdicts(members, expected, _Checks(members, nominal, limits, is_strict(contract)), limits))
        weeks.append(Week(start, len(members), expected, verdicts))
        failed = any((each.parameter, each.outcome) == (Parameter.VOLTAGE, Outcome.FAILED) for each in verdicts)
        for at, low, high in _curve(members, nominal):
            curve.append((at, low, high))
            if abs(worst := max(low, high, key=abs)) > limits.voltage_band:
                outside[day_of(at)].append(worst)
                if failed:
                    failed_days.add(day_of(at))
    days = tuple(_voltage_day(contract.point_id, day, outside[day]) for day in sorted(failed_days))
    return Analysis(nominal, law.terms_at(first).system.quality, tuple(weeks), days, tuple(curve))
