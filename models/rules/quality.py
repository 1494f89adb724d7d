"""Weekly verdicts on supply quality from an analyser's means, and the days that earn a bonification."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from models.rules.calendar import DAY, HOUR, MINUTE, day_end, day_of, day_start
from models.rules.codes import Outcome, Parameter
from models.rules.interruptions import Interruption
from models.rules.law import GroupLimits, Law, QualityLimits
from models.rules.pricing import deviation_percent
from models.rules.records import Contract, VoltageDay
from models.rules.rounding import round_half_up

# An analyser's 10-minute means, and which of them show a network running without disturbance.


STEP = 10 * MINUTE
DEAD_PERCENT = 5
"""A row with every phase under this much of nominal had no supply."""
_FLICKER = frozenset({"pst", "plt"})

Key = tuple[str, str]
"""A quantity and its phase: L1, L1-L2 or none."""


class Sample(NamedTuple):
    """The means of the ten minutes from `start`, by quantity and phase.

    Quantities: voltage (V), frequency (Hz), pst, plt, unbalance, thd and h2 to h50 (%).
    """

    start: int
    values: Mapping[Key, Decimal]
    flagged: bool = False
    """The analyser marked it as disturbed."""

    @property
    def volts(self) -> list[Decimal]:
        return [value for (quantity, _phase), value in self.values.items() if quantity == "voltage"]


class Omission(StrEnum):
    """Why a row is left out. The first that applies counts."""

    INTERRUPTION = "interruption"
    NO_SUPPLY = "no_supply"
    FLAGGED = "flagged"


class Blackout(NamedTuple):
    """Rows without supply that no logged interruption covers."""

    start: int
    end: int
    next_row: int | None
    """Later than `end` if the analyser stopped too, and None if the measurement ends here."""


def is_between_phases(key: Key) -> bool:
    return "-" in key[1]


def _is_dead(volts: Decimal, nominal: Decimal) -> bool:
    return volts * 100 < DEAD_PERCENT * nominal


def is_interrupted(start: int, interruptions: Sequence[Interruption]) -> bool:
    return any(interruption.start < start + STEP and start < interruption.end for interruption in interruptions)


def omission(sample: Sample, nominal: Decimal, interruptions: Sequence[Interruption]) -> Omission | None:
    if is_interrupted(sample.start, interruptions):
        return Omission.INTERRUPTION
    if (volts := sample.volts) and _is_dead(max(volts), nominal):
        return Omission.NO_SUPPLY
    return Omission.FLAGGED if sample.flagged else None


def blackouts(samples: Sequence[Sample], omitted: Mapping[int, Omission]) -> Iterator[Blackout]:
    """The samples are in order, and `omitted` is by their start. A gap between dead rows does not end a blackout."""
    start = end = None
    for sample in samples:
        if omitted.get(sample.start) == Omission.NO_SUPPLY:
            start, end = sample.start if start is None else start, sample.start + STEP
        elif start is not None and end is not None:
            yield Blackout(start, end, sample.start)
            start = None
    if start is not None and end is not None:
        yield Blackout(start, end, None)


def typical_volts(samples: Sequence[Sample], nominal: Decimal) -> dict[bool, Decimal]:
    """The median voltage while there was supply, by whether it is between phases."""
    measured: dict[bool, list[Decimal]] = {}
    for sample in samples:
        for key, value in sample.values.items():
            if key[0] == "voltage":
                measured.setdefault(is_between_phases(key), []).append(value)
    return {
        between: median([volt for volt in volts if not _is_dead(volt, nominal)] or volts)
        for between, volts in measured.items()
    }


def on_one_circuit(samples: Sequence[Sample], between_phases: bool) -> list[Sample]:
    """Of a quantity measured both to neutral and between phases, keep only the way that is asked for.

    Plt can be worked out from Pst, so either one measures flicker.
    """
    keys = {key for sample in samples for key in sample.values}
    measured = {key[0] for key in keys if is_between_phases(key) == between_phases}
    if measured & _FLICKER:
        measured |= _FLICKER
    kept = {key for key in keys if is_between_phases(key) == between_phases or key[0] not in measured}
    return [
        sample._replace(values={key: value for key, value in sample.values.items() if key in kept})
        for sample in samples
    ]


# One week's means against the limits. What was not measured never passes.


WEEK = 7 * DAY
_PLT_SPAN = 2 * HOUR
_PST_IN_PLT = _PLT_SPAN // STEP
_ALWAYS = Decimal(100)


class Verdict(NamedTuple):
    parameter: Parameter
    outcome: Outcome
    share: Decimal | None = None
    """The percentage of values within the limit, on the worst phase."""
    worst: str = ""


class Yardstick(NamedTuple):
    """The limits of one point in one week."""

    nominal: Decimal
    band: tuple[Decimal, Decimal]
    """The lowest and the highest deviation allowed, in percent."""
    limits: QualityLimits
    own: GroupLimits

    def allows(self, volts: Decimal) -> bool:
        return self.band[0] * self.nominal <= (volts - self.nominal) * 100 <= self.band[1] * self.nominal


@dataclass
class _Series:
    """How many values of one quantity on one phase are within its limit."""

    required_share: Decimal
    expected: int
    count: int = 0
    good: int = 0


class Checks:
    """The week from `start`. `samples` are those that count, and `omitted` the starts of the periods that do not."""

    def __init__(self, start: int, samples: Sequence[Sample], omitted: set[int], yardstick: Yardstick) -> None:
        self._series: dict[tuple[Parameter, str], _Series] = {}
        self._start = start
        self._omitted = omitted
        self._yardstick = yardstick
        self._limits = yardstick.limits
        self._own = yardstick.own
        self.expected = sum(at not in omitted for at in range(start, start + WEEK, STEP))
        for sample in samples:
            for (quantity, phase), value in sample.values.items():
                self._check(quantity, phase, value)
            self._check_thd(sample)
        self._check_plt(samples)
        self._check_pst(samples)

    def _add(
        self, parameter: Parameter, name: str, within: bool, share: Decimal | None = None, expected: int | None = None
    ) -> None:
        if (series := self._series.get((parameter, name))) is None:
            series = _Series(share or self._limits.required_share, self.expected if expected is None else expected)
            self._series[parameter, name] = series
        series.count += 1
        series.good += within

    def _check(self, quantity: str, phase: str, value: Decimal) -> None:
        limits = self._limits
        if quantity == "voltage":
            self._add(Parameter.VOLTAGE, phase, self._yardstick.allows(value))
        elif quantity == "frequency":
            low, high = limits.frequency
            self._add(Parameter.FREQUENCY, "", low <= value <= high, limits.frequency_share)
            low, high = limits.frequency_always
            self._add(Parameter.FREQUENCY, f"{low}–{high} Hz", low <= value <= high, _ALWAYS)
        elif quantity == "unbalance":
            self._add(Parameter.UNBALANCE, "", value <= self._own.unbalance)
        elif quantity.startswith("h") and (bound := self._own.harmonic(int(quantity[1:]))) is not None:
            self._add(Parameter.HARMONICS, f"{quantity} {phase}".strip(), value <= bound)

    def _check_thd(self, sample: Sample) -> None:
        """Some of the harmonics can prove that THD is too high; only all of them that it is not.

        An analyser's own THD may stop at a lower order than the law's, so a full set is summed beside it too.
        """
        orders = range(2, self._limits.thd_highest_order + 1)
        squares: dict[str, list[Decimal]] = defaultdict(list)
        by_phase = {}
        for (quantity, phase), value in sample.values.items():
            if quantity == "thd":
                by_phase[phase] = value <= self._own.thd
            elif quantity.startswith("h") and int(quantity[1:]) in orders:
                squares[phase].append(value * value)
        for phase, of_phase in squares.items():
            within = sum(of_phase) <= self._own.thd**2
            if len(of_phase) == len(orders) or not (within or phase in by_phase):
                by_phase[phase] = within and by_phase.get(phase, True)
        for phase, within in by_phase.items():
            self._add(Parameter.THD, phase, within, self._limits.thd_share)

    def _is_calm(self, first: int, last: int) -> bool:
        return self._omitted.isdisjoint(range(first, last + STEP, STEP))

    def _check_plt(self, samples: Sequence[Sample]) -> None:
        """A Plt sums up the two hours before it, so a disturbance in them leaves it out."""
        rows = [sample for sample in samples if any(quantity == "plt" for quantity, _phase in sample.values)]
        if not rows:
            return
        # Analysers write Plt on every row, or only once in two hours.
        is_sparse = len(rows) > 1 and all((row.start - rows[0].start) % _PLT_SPAN == 0 for row in rows)
        step = _PLT_SPAN if is_sparse else STEP
        due = range(self._start + (rows[0].start - self._start) % step, self._start + WEEK, step)
        calm = {at for at in due if self._is_calm(at - _PLT_SPAN, at)}
        for sample in rows:
            for (quantity, phase), value in sample.values.items():
                if quantity == "plt" and sample.start in calm:
                    self._add(Parameter.FLICKER, phase, value <= self._own.flicker, expected=len(calm))

    def _check_pst(self, samples: Sequence[Sample]) -> None:
        """Plt is the cube root of the mean of twelve Pst cubed. It serves where the file has no Plt."""
        blocks: dict[tuple[str, int], list[Decimal]] = defaultdict(list)
        for sample in samples:
            for (quantity, phase), value in sample.values.items():
                if quantity == "pst" and (Parameter.FLICKER, phase) not in self._series:
                    blocks[phase, (sample.start - self._start) // _PLT_SPAN].append(value)
        due = range(self._start, self._start + WEEK, _PLT_SPAN)
        expected = sum(self._is_calm(at, at + _PLT_SPAN - STEP) for at in due)
        for (phase, _block), values in blocks.items():
            if len(values) == _PST_IN_PLT:
                within = sum(value**3 for value in values) <= _PST_IN_PLT * self._own.flicker**3
                self._add(Parameter.FLICKER, phase, within, expected=expected)

    def _outcome(self, series: _Series) -> Outcome:
        """A week fails or passes only if it would do so whatever its missing values were."""
        whole = max(series.expected, series.count)
        if (series.count - series.good) * 100 > (100 - series.required_share) * whole:
            return Outcome.FAILED
        # A limit that must always hold would otherwise be left open by a single missing value.
        enough = self._limits.frequency_share if series.required_share == _ALWAYS else series.required_share
        return Outcome.PASSED if series.good * 100 >= enough * whole else Outcome.INCOMPLETE

    def verdicts(self) -> Iterator[Verdict]:
        """For each parameter, that of its worst series."""
        outcomes = list(Outcome)
        for parameter in Parameter:
            ranked = [
                (outcomes.index(self._outcome(series)), Fraction(series.good, series.count), name)
                for (checked, name), series in self._series.items()
                if checked == parameter
            ]
            if ranked:
                rank, share, name = min(ranked)
                yield Verdict(parameter, outcomes[rank], round_half_up(share * 100, 2), name)
            else:
                yield Verdict(parameter, Outcome.NOT_MEASURED)


# Weekly verdicts on supply quality from an analyser's means, and the days that earn a bonification.


_NOMINAL_TOLERANCE = Decimal("0.02")


@dataclass(frozen=True, slots=True)
class Week:
    start: int
    samples: int
    expected: int
    verdicts: tuple[Verdict, ...]
    limits: QualityLimits
    left_out: int
    """Rows that do not count."""

    @property
    def has_failed_voltage(self) -> bool:
        return any(
            (verdict.parameter, verdict.outcome) == (Parameter.VOLTAGE, Outcome.FAILED) for verdict in self.verdicts
        )


@dataclass(frozen=True, slots=True)
class Analysis:
    nominal: Decimal
    limits: QualityLimits
    """Those of the first week."""
    band: tuple[Decimal, Decimal]
    """The lowest and the highest deviation allowed in the first week, in percent."""
    weeks: tuple[Week, ...]
    days: tuple[VoltageDay, ...]
    """The days of weeks whose voltage failed."""
    curve: tuple[tuple[int, Decimal, Decimal], ...]
    """Each sample's lowest and highest deviation, in percent."""
    left_out: Mapping[Omission, int]
    flagged_outside: int
    """Rows left out only for their flag, whose mean voltage was outside the band."""
    blackouts: tuple[Blackout, ...]


def is_strict(contract: Contract) -> bool:
    """Groups I and II have the tighter limits; group VI takes those of its voltage."""
    group = contract.connection_group
    return group in ("I", "II") or (group == "VI" and contract.voltage in ("WN", "NN"))


def _yardstick(nominal: Decimal, contract: Contract, limits: QualityLimits) -> Yardstick:
    """A contract holds only the level, so the 400 kV network is told by its line or phase voltage."""
    strict = is_strict(contract)
    is_top = strict and any(
        abs(volts / limits.top_network - 1) <= _NOMINAL_TOLERANCE for volts in (nominal, nominal * Decimal(3).sqrt())
    )
    band = (-limits.voltage_band, limits.top_network_rise if is_top else limits.voltage_band)
    return Yardstick(nominal, band, limits, limits.strict if strict else limits.ordinary)


def _curve(samples: Sequence[Sample], nominal: Decimal) -> Iterator[tuple[int, Decimal, Decimal]]:
    for sample in samples:
        if volts := sample.volts:
            yield sample.start, deviation_percent(min(volts), nominal), deviation_percent(max(volts), nominal)


def _voltage_days(
    point_id: int, curve: Sequence[tuple[int, Decimal, Decimal]], weeks: Sequence[Week]
) -> Iterator[VoltageDay]:
    """The formula's band is the same at every voltage. A day that a failed week touches is offered whole."""
    outside: dict[date, list[Decimal]] = defaultdict(list)
    failed = set()
    by_start = {week.start: week for week in weeks}
    for at, low, high in curve:
        week = by_start[at - (at - weeks[0].start) % WEEK]
        if abs(worst := max(low, high, key=abs)) > week.limits.voltage_band:
            outside[day_of(at)].append(worst)
            if week.has_failed_voltage:
                failed.add(day_of(at))
    for day in sorted(failed):
        length = min(len(outside[day]) * STEP, day_end(day) - day_start(day))
        yield VoltageDay(point_id, day, max(outside[day], key=abs), round_half_up(Fraction(length, HOUR), 4))


def analyse(
    samples: Sequence[Sample], nominal: Decimal, contract: Contract, interruptions: Sequence[Interruption], law: Law
) -> Analysis:
    """Judge each seven days from the first sample by the law of their first day, leaving out disturbed time."""
    samples = sorted(samples, key=lambda sample: sample.start)
    first = samples[0].start
    cuts = [
        interruption
        for interruption in interruptions
        if interruption.end > first and interruption.start < samples[-1].start + WEEK
    ]
    omitted = {sample.start: cause for sample in samples if (cause := omission(sample, nominal, cuts))}
    by_week: dict[int, list[Sample]] = defaultdict(list)
    for sample in samples:
        by_week[sample.start - (sample.start - first) % WEEK].append(sample)
    disturbed = set(omitted)
    weeks = []
    flagged_outside = 0
    for start, rows in by_week.items():
        yardstick = _yardstick(nominal, contract, law.terms_at(start).system.quality)
        disturbed.update(at for at in range(start, start + WEEK, STEP) if is_interrupted(at, cuts))
        flagged = [row for row in rows if omitted.get(row.start) == Omission.FLAGGED]
        flagged_outside += sum(not all(map(yardstick.allows, sample.volts)) for sample in flagged)
        if counted := [row for row in rows if row.start not in omitted]:
            checks = Checks(start, counted, disturbed, yardstick)
            verdicts = tuple(checks.verdicts())
            weeks.append(
                Week(start, len(counted), checks.expected, verdicts, yardstick.limits, len(rows) - len(counted))
            )
    curve = tuple(_curve([sample for sample in samples if sample.start not in omitted], nominal))
    yardstick = _yardstick(nominal, contract, law.terms_at(first).system.quality)
    return Analysis(
        nominal=nominal,
        limits=yardstick.limits,
        band=yardstick.band,
        weeks=tuple(weeks),
        days=tuple(_voltage_days(contract.point_id, curve, weeks)),
        curve=curve,
        left_out=Counter(omitted.values()),
        flagged_outside=flagged_outside,
        blackouts=tuple(blackouts(samples, omitted)),
    )
