"""Readings packed for speed: equally long slots, a UTC day to a block.

A slot holds millionths of a kWh, the sender's version number (0 if none) and the estimated flag.
A negative slot is a gap.
"""

from array import array
from collections.abc import Collection, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from models.rules.calendar import DAY, HOUR, MINUTE
from models.rules.records import Reading

GAP = -1
HIGHEST_VERSION = 2047
Zones = Mapping[str, Mapping[int, int]]
"""By tariff zone and then by index, the shares of those slots that came by zone."""


def slot(micro_kwh: int | None, estimated: bool = False, version: int = 0) -> int:
    return GAP - version if micro_kwh is None else micro_kwh << 12 | version << 1 | estimated


def micro_kwh(packed: int) -> int:
    return packed >> 12


def is_estimated(packed: int) -> bool:
    return bool(packed & 1)


def version(packed: int) -> int:
    return GAP - packed if packed < 0 else packed >> 1 & HIGHEST_VERSION


def reconcile(old: int, new: int) -> int | None:
    """The slot to keep, or None if the two contradict each other. A higher version corrects a lower."""
    if version(old) and version(new) and version(old) != version(new):
        return max(old, new, key=version)
    if new < 0:
        return min(old, new) if old < 0 else old
    if old < 0:
        return new
    return max(old, new, key=version) if micro_kwh(old) == micro_kwh(new) else None


def total(shares: Collection[int]) -> int:
    """Of a reading's zones. It is an estimate if any of them is."""
    known = [packed for packed in shares if packed >= 0]
    return slot(sum(map(micro_kwh, known)), any(map(is_estimated, known))) if known else GAP


def place(start: int, step: int) -> tuple[int, int, int]:
    """A reading's block start, its index there, and the block's number of slots."""
    if MINUTE <= step <= HOUR and HOUR % step == 0 and start % step == 0:
        return start - start % DAY, start % DAY // step, DAY // step
    return start, 0, 1


class Block(NamedTuple):
    point_id: int
    start: int
    step: int
    slots: "array[int]"
    batch_id: int | None = None
    zones: Zones = MappingProxyType({})

    @property
    def key(self) -> tuple[int, int, int]:
        return self.point_id, self.start, self.step

    @property
    def end(self) -> int:
        return self.start + self.step * len(self.slots)

    def shares(self, index: int) -> dict[str, int]:
        """Empty for a reading that came whole."""
        return {zone: slots[index] for zone, slots in self.zones.items() if index in slots}

    def with_slot(self, index: int, packed: int, shares: Mapping[str, int]) -> "Block":
        slots = array("q", self.slots)
        slots[index] = packed
        zones = {zone: {at: old for at, old in parts.items() if at != index} for zone, parts in self.zones.items()}
        for zone, share in shares.items():
            zones.setdefault(zone, {})[index] = share
        return self._replace(slots=slots, zones={zone: parts for zone, parts in zones.items() if parts})

    def readings(self, start: int, end: int) -> Iterator[Reading]:
        first = max(0, (start - self.start) // self.step)
        last = min(len(self.slots), -((self.start - end) // self.step))
        for index in range(first, last):
            if (packed := self.slots[index]) >= 0:
                at = self.start + index * self.step
                yield Reading(at, at + self.step, micro_kwh(packed), is_estimated(packed))
