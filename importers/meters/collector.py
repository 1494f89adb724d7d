"""Gathers readings into blocks, adding up their zones and remembering the row that each came from."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping
from copy import copy
from decimal import Decimal
from typing import NamedTuple

from importers.cells import numbers, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.meters.wording import WHOLE, Flow, is_lasting
from importers.tables.findings import Findings
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs.shared_fields import ENERGY
from models.rules.calendar import HOUR
from models.rules.rounding import round_half_up
from models.text import fold
from presentation import formats
from resources.i18n import _

Key = tuple[str, int, int]
"""PPE, block start and step."""
Gathered = dict[Key, tuple["array[int]", "array[int]"]]
"""Each block's slots, and the origin of each slot."""

MOST_BLOCKS_HELD = 150_000
TOO_MUCH_ENERGY = 10**15
"""Millionths of a kWh in one reading."""
_ROWS_PER_SOURCE = 2**32
_ERROR_CODE = re.compile(r"(4294967295|2147483647)0*|0xf{4,}|brak( danych)?|missing|nan|null|err(or)?|blad")
"""What a meter writes for no value: a word, or the highest number that its register holds."""
_PLAIN = re.compile(r"(?!.{11})([0-9]{1,9})(?:([,.])([0-9]{1,6}))?")
"""Most readings look like this, and need none of the slower care."""


def millionths(cell: Cell, header_unit: str, mark: str, unit: str = "kWh") -> int | None:
    """A reading in millionths of the unit, or None for a gap."""
    if isinstance(cell, str) and header_unit in ("", unit.lower()) and (plain := _PLAIN.fullmatch(cell)):
        whole, separator, part = plain.groups("")
        if len(part) != 3 or whole == "0" or mark.endswith("comma" if separator == "," else "point"):
            return int(whole + part.ljust(6, "0"))
    cell = unwrapped(cell)
    if values.is_blank(cell) or _ERROR_CODE.fullmatch(re.sub(r"(?<=\d)[,. ]", "", fold(shown(cell)))):
        return None
    value = numbers.number(cell, unit, header_unit, mark, signed=False)
    return int(round_half_up(value, 6).scaleb(6))


def is_near(stated: int, added: int) -> bool:
    """Whether a total and a sum, in millionths, differ only by rounding."""
    return abs(stated - added) <= max(stated // 200, 2000)


def describe(ppe: str, start: int, step: int) -> str:
    return f"{ppe}, {formats.iso_moment(start)} – {formats.iso_moment(start + step)}"


def kwh(packed: int) -> str:
    return formats.number(Decimal(blocks.micro_kwh(packed)).scaleb(-6), 0)


class Collector:
    """`store` takes the blocks whenever many have gathered, so that memory stays bounded."""

    def __init__(self, findings: Findings, store: Callable[["Collector"], None]) -> None:
        self.findings = findings
        self._store = store
        self.gathered: Gathered = {}
        self.zones: dict[Key, dict[str, dict[int, int]]] = {}
        """The shares of those readings that came by zone."""
        self._sources: list[tuple[str, Callable[[int, int], None]]] = []
        self._is_held = False

    def apart(self) -> "Collector":
        """An empty one for the same sources, which stores nothing."""
        other = copy(self)
        other.gathered = {}
        other._is_held = True
        return other

    def source(self, label: str, on_repeat: Callable[[int, int], None] = lambda _earlier, _later: None) -> int:
        """A number to add to a row number, to make its origin. `on_repeat` hears of two rows with one reading."""
        self._sources.append((label, on_repeat))
        return (len(self._sources) - 1) * _ROWS_PER_SOURCE

    def problem(self, origin: int, message: str, column: str = "", value: str = "") -> Problem:
        source, row = divmod(origin, _ROWS_PER_SOURCE)
        return Problem(message, file=self._sources[source][0], row=row or None, column=column, value=value)

    def refuse(self, origin: int, message: str, column: str = "", value: str = "") -> None:
        self.findings.refuse(self.problem(origin, message, column, value))

    def note(self, origin: int, message: str, value: str = "") -> None:
        self.findings.note(self.problem(origin, message, value=value))

    def block(self, key: Key, size: int) -> tuple["array[int]", "array[int]"]:
        if key not in self.gathered:
            self.gathered[key] = array("q", [blocks.GAP]) * size, array("q", [0]) * size
        return self.gathered[key]

    def put(self, ppe: str, start: int, step: int, packed: int, origin: int) -> None:
        first, index, size = blocks.place(start, step)
        slots, origins = self.block((ppe, first, step), size)
        source, earlier = divmod(origins[index], _ROWS_PER_SOURCE)
        if earlier and source == origin // _ROWS_PER_SOURCE:
            self._sources[source][1](earlier, origin % _ROWS_PER_SOURCE)
        kept = packed if slots[index] == blocks.GAP else blocks.reconcile(slots[index], packed)
        if kept is None:
            other = self.problem(origins[index], f"{kwh(slots[index])} kWh")
            message = _(
                "The reading {reading} is given twice with different values ({other}).",
                reading=describe(ppe, start, step),
                other=other,
            )
            self.refuse(origin, message, ENERGY.header, kwh(packed))
        elif kept == packed:
            slots[index], origins[index] = packed, origin

    def flush(self, only_if_full: bool = False) -> None:
        if not self._is_held and len(self.gathered) > (MOST_BLOCKS_HELD if only_if_full else 0):
            self._store(self)
            self.gathered.clear()
            self.zones.clear()


class _Share(NamedTuple):
    packed: int
    origin: int


class Parts:
    """Within a zone, a reading given twice is a duplicate. Across zones, readings add up."""

    def __init__(self, collector: Collector) -> None:
        self.collector = collector
        self.has_other_energy = False
        """Whether something was left out as fed in or reactive."""
        self._held: dict[tuple[Flow, str], Collector] = {}
        self._drawing: set[str] = set()
        self._balanced: set[str] = set()
        self._unfilled: set[tuple[str, str]] = set()

    def of(self, ppe: str, flow: Flow, zone: str | None) -> Collector:
        """Where such readings go. `zone` is None in a table that has no zones, which needs no holding back."""
        (self._drawing if flow == Flow.DRAWN else self._balanced).add(ppe)
        if flow == Flow.DRAWN and zone is None:
            return self.collector
        key = (flow, zone or WHOLE)
        if key not in self._held:
            self._held[key] = self.collector.apart()
        return self._held[key]

    def may_be_unused(self, ppe: str, zone: str) -> None:
        """A table with zones as columns has each of them for every point, whatever its tariff."""
        self._unfilled.add((ppe, zone))

    def _counted(self) -> dict[Key, dict[str, Collector]]:
        """By block, the zones that have it."""
        by_block: dict[Key, dict[str, Collector]] = defaultdict(dict)
        for (flow, zone), part in self._held.items():
            for key, (slots, _origins) in part.gathered.items():
                if flow == Flow.DRAWN or key[0] not in self._drawing:
                    by_block[key][zone] = part
                    if max(slots) >= 0:
                        self._unfilled.discard((key[0], zone))
        return by_block

    def _add_up_block(self, key: Key, zones: Mapping[str, Collector]) -> None:
        ppe, first, step = key
        by_index: dict[int, dict[str, _Share]] = defaultdict(dict)
        for zone in [zone for zone in zones if (ppe, zone) not in self._unfilled] or zones:
            for index, (packed, origin) in enumerate(zip(*zones[zone].gathered.pop(key), strict=True)):
                if origin:
                    by_index[index][zone] = _Share(packed, origin)
        for index, shares in by_index.items():
            self._add_up(ppe, first + index * step, step, shares)
        self.collector.flush(only_if_full=True)

    def _add_up(self, ppe: str, start: int, step: int, shares: dict[str, _Share]) -> None:
        collector = self.collector
        origin = min(share.origin for share in shares.values())
        whole = shares.pop(WHOLE, _Share(blocks.GAP, origin))
        packed = blocks.total([share.packed for share in shares.values()])
        if blocks.micro_kwh(packed) >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        # An hour lies in one zone, so the others may be empty. A longer reading needs them all.
        lacking = [share for share in shares.values() if share.packed < 0] if step > HOUR else []
        stated, added = blocks.micro_kwh(whole.packed), blocks.micro_kwh(packed)
        if stated > 0 or (stated == 0 and packed < 0):
            if packed >= 0 and not lacking and not is_near(stated, added):
                message = _(
                    "The zones add up to {sum} kWh, but the total is {total} kWh.",
                    sum=kwh(packed),
                    total=kwh(whole.packed),
                )
                collector.refuse(whole.origin, message)
            packed = whole.packed
        elif lacking and packed >= 0:
            message = _(
                "A zone has no value, so the reading {reading} was taken as a gap.", reading=describe(ppe, start, step)
            )
            collector.note(lacking[0].origin, message)
            packed = blocks.GAP
        elif all(map(is_lasting, shares)):
            first, index, _size = blocks.place(start, step)
            for zone, share in shares.items():
                if share.packed >= 0:
                    collector.zones.setdefault((ppe, first, step), {}).setdefault(zone, {})[index] = share.packed
        collector.put(ppe, start, step, packed, origin)

    def finish(self, file: str) -> None:
        findings = self.collector.findings
        if self.has_other_energy and not (self._drawing or self._balanced or findings.problems):
            raise Unreadable(
                _("The file holds no active energy drawn: only energy fed in, reactive energy or a balance.")
            )
        if self._balanced - self._drawing:
            findings.note(Problem(_("The file has only energy after balancing, so that was taken."), file=file))
        if self._held:
            self.collector.flush()  # Zones meet other files' readings in the register, as another import's would.
            for key, zones in sorted(self._counted().items()):
                self._add_up_block(key, zones)
            self.collector.flush()
