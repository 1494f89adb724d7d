"""Plain facts in lists, and what one search finds in the whole register."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from models.results.calls import Call
from models.results.cases import Case
from models.results.letters import LetterEntry
from models.results.outages import OutageEntry
from models.results.points import PointEntry
from models.rules.records import Profile


class NoteEntry(NamedTuple):
    about: str
    """An outage, call or shift, or the dataset of a case."""
    owner_id: int
    text: str
    at: int | None = None
    owner: Call | Case | None = None


Hit = PointEntry | OutageEntry | Case | LetterEntry | NoteEntry


class Matches(NamedTuple):
    """The best few records of one type."""

    hits: Sequence[Hit]
    total: int
    is_exact: bool
    """Whether the first has the very number that was typed."""


class Origin(Enum):
    ENTERED = auto()
    SHIPPED = auto()
    UNCONFIRMED = auto()
    """Shipped, but not in use until someone saves it."""


class FactEntry(NamedTuple):
    values: Mapping[str, Any]
    """By field name, as its form takes them. A shipped figure has the id 0."""
    origin: Origin
    customer: str = ""


class ProfileEntry(NamedTuple):
    profile: Profile
    points: int
    """How many were in its tariff group during its days."""
