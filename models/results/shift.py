"""What dispatchers keep beside an outage's times, and the outages of a shift."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from models.results.calls import CallEntry
from models.results.network import Supplied
from models.results.outages import Note, NoticeDue, Work
from models.rules.records import Outage, Stage


class OpenOutage(NamedTuple):
    """Under way, or past its plan with nothing confirmed."""

    outage: Outage
    stages: Sequence[Stage]
    """Those that make it so."""
    point_ids: frozenset[int]
    """Without supply now."""
    dependent: int
    expected_return: int | None
    is_unconfirmed: bool
    is_overrun: bool
    work: Work

    @property
    def start(self) -> int:
        return min(each.start for each in self.stages)


class OutageFilter(NamedTuple):
    first_day: date | None = None
    last_day: date | None = None
    place: str = ""
    planned: bool | None = None


class LoggedOutage(NamedTuple):
    outage: Outage
    points: Sequence[int]
    """How many each stage has."""
    work: Work


class Journal(NamedTuple):
    """All that happened between two instants."""

    start: int
    end: int
    outages: Sequence[LoggedOutage]
    notes: Sequence[Note]
    calls: Sequence[CallEntry]


class ShiftEnd(NamedTuple):
    """What the next dispatcher takes over."""

    journal: Journal
    open_outages: Sequence[OpenOutage]
    dependent: Sequence[Supplied]
    open_calls: Sequence[CallEntry]
    coming: Sequence[LoggedOutage]
    notices: Sequence[NoticeDue]
    leaving: str
    arriving: str
    remarks: str
