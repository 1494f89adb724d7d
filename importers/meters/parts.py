"""One file's readings by tariff zone and by balancing, until they can be added up."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from importers.cells.cell import Unreadable
from importers.meters.collector import TOO_MUCH_ENERGY, Collector, describe, kwh
from importers.meters.wording import WHOLE, Flow, is_lasting
from models import reading_blocks as blocks
from models.errors import Problem
from models.rules.calendar import HOUR
from resources.i18n import _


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

    def _counted(self) -> dict[str, dict[tuple[int, int], dict[str, Collector]]]:
        """By point, then by a block's start and step: the zones that have it."""
        found: dict[str, dict[tuple[int, int], dict[str, Collector]]] = defaultdict(lambda: defaultdict(dict))
        for (flow, zone), part in self._held.items():
            for (ppe, start, step), (slots, _origins) in part.gathered.items():
                if flow == Flow.DRAWN or ppe not in self._drawing:
                    found[ppe][start, step][zone] = part
                    if max(slots) >= 0:
                        self._unfilled.discard((ppe, zone))
        return found

    def _readings(
        self, ppe: str, start: int, step: int, zones: Mapping[str, Collector]
    ) -> dict[int, dict[str, _Share]]:
        used = {zone: part for zone, part in zones.items() if (ppe, zone) not in self._unfilled}
        found: dict[int, dict[str, _Share]] = defaultdict(dict)
        for zone, part in (used or zones).items():
            for index, (packed, origin) in enumerate(zip(*part.gathered[ppe, start, step], strict=True)):
                if origin:
                    found[start + index * step][zone] = _Share(packed, origin)
        return found

    def _add_up(self, ppe: str, start: int, step: int, shares: dict[str, _Share]) -> None:
        collector = self.collector
        origin = min(each.origin for each in shares.values())
        whole = shares.pop(WHOLE, _Share(blocks.GAP, origin))
        packed = blocks.total([share.packed for share in shares.values()])
        if blocks.micro_kwh(packed) >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        # An hour lies in one zone, so the others may be empty. A longer reading needs them all.
        lacking = [each for each in shares.values() if each.packed < 0] if step > HOUR else []
        stated, added = blocks.micro_kwh(whole.packed), blocks.micro_kwh(packed)
        if stated > 0 or (stated == 0 and packed < 0):
            if packed >= 0 and not lacking and abs(stated - added) > max(stated // 200, 2000):  # Beyond rounding.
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
        for ppe, found in self._counted().items():
            for (first, step), zones in found.items():
                for start, shares in self._readings(ppe, first, step, zones).items():
                    self._add_up(ppe, start, step, shares)
                for part in zones.values():
                    del part.gathered[ppe, first, step]
            self.collector.flush(only_if_full=True)
        if self._held:
            self.collector.flush()
