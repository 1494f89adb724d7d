"""What one pass over a year's interruptions gives. The summary derives every figure on supply from this."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from models.rules.codes import DurationClass, Kind
from models.rules.indices import LASTING, Tally
from models.rules.reliability import undelivered_kwh

WORST = 20
Key = TypeVar("Key", bound=Hashable)


class Cell(NamedTuple):
    """What interruptions are counted by. One belongs to the day on which it began."""

    day: date
    kind: Kind
    duration_class: DurationClass
    cause: str


Cells = Mapping[Cell, Tally]


class OutageSums(NamedTuple):
    """Interruptions that began with one outage, from the first one's start to the last one's end."""

    outage_id: int
    start: int
    end: int
    ongoing: bool
    tally: Tally


class OutageCounts(NamedTuple):
    """Outages that began a lasting interruption. One counts under each key that it touched, so these do not add up."""

    total: int
    by_kind: Mapping[Kind, int]
    by_month: Mapping[tuple[int, Kind], int]
    by_cause: Mapping[str, int]
    by_station: Mapping[str, int]


class Undelivered(NamedTuple):
    """Energy not delivered in lasting interruptions, as estimated from yearly consumption."""

    use_by_time: int = 0
    """The sum of yearly consumption, in millionths of a kWh, × length."""
    known_points: int = 0
    unknown_points: int = 0
    """Those with an interruption under a contract that gives no yearly consumption. They add nothing."""

    @property
    def kwh(self) -> Decimal | None:
        return None if self.unknown_points and not self.known_points else undelivered_kwh(self.use_by_time)


@dataclass(frozen=True)
class YearSums:
    """All but `cells` count only lasting interruptions. Its size does not grow with the points or the outages."""

    cells: Cells
    by_station: Mapping[str, Tally]
    """As the points lay at the year's end."""
    worst_points: Sequence[tuple[int, Tally]]
    """The `WORST` longest without supply, by id; a tie goes to the lower id."""
    worst_outages: Sequence[OutageSums]
    """Likewise, by their unplanned interruptions."""
    outages: OutageCounts
    repairs: Tally
    """Outages whose unplanned interruptions have all ended, each from its `start` to its `end`."""
    undelivered: Undelivered


def _grouped(cells: Cells, key: Callable[[Cell], Key], counts: Callable[[Cell], bool]) -> dict[Key, Tally]:
    sums: dict[Key, Tally] = defaultdict(Tally)
    for cell, tally in cells.items():
        if counts(cell):
            sums[key(cell)] = sums[key(cell)].plus(tally)
    return dict(sums)


def by_class(cells: Cells) -> dict[tuple[Kind, DurationClass], Tally]:
    return _grouped(cells, lambda cell: (cell.kind, cell.duration_class), lambda _cell: True)


def lasting(cells: Cells, key: Callable[[Cell], Key]) -> dict[Key, Tally]:
    return _grouped(cells, key, lambda cell: cell.duration_class in LASTING)
