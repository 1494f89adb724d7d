"""Imported readings and durations that are far from the register's usual ones, as a wrong unit makes them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median_low

from models import reading_blocks as blocks
from models.inputs import validation
from models.reading_blocks import Block
from models.results.questions import Question
from models.rules.calendar import DAY, HOUR, day_of
from models.rules.contracts import contract_at
from models.rules.records import Contract, Stage
from models.rules.rounding import round_half_up
from models.store import facts as stored_facts
from models.store import outages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _, local_number, n_
from services.register.change import Change

_YEAR = 365 * DAY
_TIMES = 300
"""A wrong unit is a thousand times out. A yearly use on record may itself be far from the truth."""
_ALLOWANCE = 14 * DAY
"""Of usual use, on top, since a short time may well draw many times the average."""
_LEAST_TIME = 3 * HOUR


def _kwh(micro_kwh: int) -> Decimal:
    return Decimal(micro_kwh).scaleb(-6)


def _shown(kwh: Decimal) -> str:
    return local_number(round_half_up(kwh, 6 if kwh < 1 else 3).normalize())


@dataclass
class _Use:
    """Of one point under one yearly consumption."""

    micro_kwh: int = 0
    time: int = 0
    time_drawing: int = 0
    """Without the zeros, which say nothing of a unit."""

    def is_unusual(self, annual_kwh: Decimal) -> bool:
        usual_time = _kwh(self.micro_kwh) / annual_kwh * _YEAR
        is_little = self.time_drawing >= _LEAST_TIME and self.time_drawing >= _TIMES * usual_time
        return is_little or usual_time > _TIMES * self.time + _ALLOWANCE


class UnusualEnergy:
    def __init__(self) -> None:
        self._highest: dict[str, list[str]] = {}
        self._uses: dict[tuple[str, Decimal], _Use] = {}

    def weigh(self, change: Change, written: Sequence[Block], codes: Mapping[int, str]) -> None:
        contracts = stored_facts.by_point(change.connection, Contract, codes)
        for block in written:
            ppe, highest = codes[block.point_id], max(block.slots)
            start = block.start + block.slots.index(highest) * block.step
            contract = contract_at(contracts[block.point_id], start)
            most = validation.most_kwh(block.step, contract, is_typed=not change.is_bulk)
            if most is not None and (energy := _kwh(blocks.micro_kwh(highest))) > most:
                usual = _("a year's use is {kwh} kWh", kwh=local_number(contract.annual_kwh or 0))
                self._highest.setdefault(ppe, []).append(
                    f"{ppe}, {formats.iso_moment(start)} – {formats.iso_moment(start + block.step)}: "
                    f"{local_number(energy)} kWh" + (f" ({usual})" if contract.annual_kwh else "")
                )
            is_from_hub = blocks.version(highest) > 0  # Its schema fixes the unit.
            if contract.annual_kwh and change.is_bulk and not is_from_hub:
                amounts = [blocks.micro_kwh(packed) for packed in block.slots if packed >= 0]
                use = self._uses.setdefault((ppe, contract.annual_kwh), _Use())
                use.micro_kwh += sum(amounts)
                use.time += len(amounts) * block.step
                use.time_drawing += (len(amounts) - amounts.count(0)) * block.step

    def questions(self) -> Iterator[Question]:
        if readings := [text for texts in self._highest.values() for text in texts]:
            text = n_(
                "{count} reading is unlikely at its point: {readings}. A reading is the energy drawn in its period, "
                "not the meter's state, and amounts are worked out from it.",
                "{count} readings are unlikely at their points: {readings}. A reading is the energy drawn in its "
                "period, not the meter's state, and amounts are worked out from it.",
                len(readings),
                readings=formats.first_few(readings, 3),
            )
            yield Question(text)
        points = [
            _(
                "{ppe}: {kwh} kWh in {length}, where its yearly use gives {usual} kWh",
                ppe=ppe,
                kwh=_shown(_kwh(use.micro_kwh)),
                length=formats.duration(use.time),
                usual=_shown(annual_kwh * use.time / _YEAR),
            )
            for (ppe, annual_kwh), use in self._uses.items()
            if ppe not in self._highest and use.is_unusual(annual_kwh)
        ]
        if points:
            text = n_(
                "The readings of {count} point are far from its yearly use: {points}. Check their unit and "
                "multiplier: bonifications worked out from them would be as many times too high or too low.",
                "The readings of {count} points are far from their yearly use: {points}. Check their unit and "
                "multiplier: bonifications worked out from them would be as many times too high or too low.",
                len(points),
                points=formats.first_few(points, 3),
            )
            yield Question(text)


_SAMPLED = 5000
_TIMES_THE_USUAL_LENGTH = 20
_FEWEST_DAYS = 5
_FEWEST_STORED = 10


class UnusualLengths:
    """Make it before the log is written, so that the log is not compared with itself."""

    def __init__(self, connection: Connection) -> None:
        self._stored = outages.latest_lengths(connection, _SAMPLED)
        self._seen: list[Stage] = []

    def see(self, stage: Stage) -> None:
        if len(self._seen) < _SAMPLED and not stage.exclusion:
            self._seen.append(stage)

    def _of_each_day(self, planned: bool) -> list[int]:
        """A day counts once, so the many long outages of one storm do not outweigh the rest."""
        by_day: dict[object, list[int]] = {}
        for stage in self._seen:
            if stage.planned == planned and stage.end is not None:
                by_day.setdefault(day_of(stage.start), []).append(stage.end - stage.start)
        return [median_low(lengths) for lengths in by_day.values()]

    def questions(self) -> Iterator[Question]:
        for planned in (True, False):
            stored = [length for is_planned, length in self._stored if is_planned == planned]
            if len(stored) < _FEWEST_STORED or len(days := self._of_each_day(planned)) < _FEWEST_DAYS:
                continue
            usual, typical = median_low(stored), median_low(days)
            if max(usual, typical) > _TIMES_THE_USUAL_LENGTH * min(usual, typical):
                text = _(
                    "A typical outage of this log lasts {length}, and one of its kind in the register {usual}. Check "
                    "the times and the unit of the durations: limits, bonifications and indices rest on them.",
                    length=formats.duration(typical),
                    usual=formats.duration(usual),
                )
                yield Question(text)
