"""What the public page says: places and times, and no person."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from models.rules.declaring import DISPATCHER, Holds, Id, Internal, OutageId, Stored
from models.rules.indices import Indices
from models.rules.places import Town


@Stored("publicity", Holds.OUTAGES | Holds.NO_FIGURES, edited_by=DISPATCHER)
class Publicity(NamedTuple):
    outage_id: OutageId
    hidden: bool = False
    sentence: str = ""
    announced: Internal[str] = ""
    """A digest of the plan for which the page last gave notice. A notice that was taken back is not given again."""
    notice_days: Internal[str] = ""
    """The days of the public notices that the page recorded, joined with spaces."""
    id: Id = 0


class PublicPeriod(NamedTuple):
    start: int
    expected_end: int | None
    towns: Sequence[Town]
    slot: int
    """Its place in the outage's plan, which a postponement keeps."""


class PublicOutage(NamedTuple):
    id: int
    number: str
    planned: bool
    cancelled: bool
    periods: Sequence[PublicPeriod]
    """In the order of their starts."""
    sentence: str
    revision: int
    """It grows with each change."""
    revised_at: int

    @property
    def expected_end(self) -> int | None:
        ends = [period.expected_end for period in self.periods]
        return None if None in ends else max(filter(None, ends))


class Bulletin(NamedTuple):
    at: int
    register: str
    """Its identity, from which the identifiers in feeds are derived."""
    emergency_phone: str
    outages: Sequence[PublicOutage]
    indices: Mapping[int, Indices]
    """Of the closed years."""


class Candidate(NamedTuple):
    """An outage that the page shows, or would if it were not hidden."""

    outage: PublicOutage
    publicity: Publicity
