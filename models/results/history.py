"""The history's entries, the imports on record, and what an import's files say."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from models.rules.declaring import EVERYONE, Column, Id, Indexed, Instant, Stored
from models.rules.records import Contract, Outage, Scope, Stage

Members = Sequence[Sequence[int]]
Image = Mapping[str, Any]
"""A record as JSON keeps it. An old one may lack fields that were added since."""


@Stored("history", added_by=EVERYONE)
class HistoryEntry(NamedTuple):
    """Every write adds one, so the highest id is the register's revision."""

    id: Id
    who: str
    at: Instant
    action: str
    entity: str
    """The name of the record's table."""
    entity_id: int
    point_id: Indexed[int | None]
    batch_id: Indexed[int | None]
    reason: str
    before: Image
    after: Image


@Stored("batch", added_by=EVERYONE)
class Batch(NamedTuple):
    """One import."""

    id: Id
    who: str
    at: Instant
    datasets: Annotated[tuple[str, ...], Column("kinds")]
    files: str
    added: int
    replaced: int
    last_letter_id: int
    undone: Annotated[bool, Column(changed_by=EVERYONE)]


def outage_image(outage: Outage, members: Members, later: Members | None = None) -> Image:
    """`members` are the point ids of each stage. An image that may be put back gets those of the `later` stages.

    A storm's stage has thousands of points, so where later stages make it up, it only gives their positions.
    """
    later_sets = [set(point_ids) for point_ids in later or ()]
    stages = []
    for stage, point_ids in zip(outage.stages, members, strict=True):
        image = {name: value for name, value in stage._asdict().items() if name not in ("id", "outage_id")}
        image["points"] = len(point_ids)
        if later is not None:
            rest = set(point_ids)
            parts = [position for position, part in enumerate(later_sets) if part <= rest]
            image["parts"] = parts
            image["point_ids"] = sorted(rest.difference(*(later_sets[position] for position in parts)))
        stages.append(image)
    return {"number": outage.number, "cancelled": outage.cancelled, "stages": stages}


def members_from_image(image: Image, later: Members) -> list[list[int]]:
    return [
        sorted(set(stage["point_ids"]).union(*(later[position] for position in stage.get("parts", ()))))
        for stage in image["stages"]
    ]


def stage_from_image(image: Image) -> Stage:
    """A field that the image lacks takes its default."""
    values = {name: image[name] for name in Stage._fields if name in image}
    for name in ("public_notice", "individual_notice"):
        if values.get(name):
            values[name] = date.fromisoformat(values[name])
    values["scope"] = Scope(*image["scope"])
    return Stage(**values)


class StoredRow(NamedTuple):
    """One of a sheet's first rows, as it was read."""

    number: int | None
    values: Mapping[str, Any]
    points: int | None = None
    """How many a row of outages reaches."""


class OutageRow(NamedTuple):
    file: str
    row: int
    number: str
    scope: Scope
    start: int
    end: int | None
    area: str = ""
    """A place as the file words it, where it does not say of what kind."""


class OutagesMeaning(NamedTuple):
    """An outage with any unplanned stage is unplanned, and one with any stage that has no end is open."""

    rows: int
    outages: int
    planned: int
    open: int
    start: int
    end: int
    """The latest time that the rows name."""
    longest: OutageRow | None
    """Of the rows that have an end."""
    oldest_open: OutageRow | None


class PointsMeaning(NamedTuple):
    rows: int
    points: int
    groups: Mapping[str, int]
    """Points by connection group."""
    without_address: int
    without_annual_use: int
    sample: Contract | None
    """The first customer who has an address."""


class ReadingsMeaning(NamedTuple):
    readings: int
    points: int
    start: int
    end: int
    energy_kwh: Decimal
    points_with_gaps: int
    missing: int
    """The time without readings between each point's first and last, added up."""
    overlapping: int
    """Points whose readings overlap. Their energy is counted more than once, and their gaps are not looked for."""


class ProfilesMeaning(NamedTuple):
    groups: list[str]
    first_day: date
    last_day: date


class RowsMeaning(NamedTuple):
    """Of any other kind of file."""

    dataset: str
    rows: int
    points: int
    first_day: date | None
    last_day: date | None
    amount: Decimal | None
    sample: Mapping[str, Any]
    """The first row's values."""


Meaning = OutagesMeaning | PointsMeaning | ReadingsMeaning | ProfilesMeaning | RowsMeaning


class Worth(NamedTuple):
    """All bonifications in the register, of all years."""

    owed: Decimal
    """Due or granted."""
    to_grant: Decimal
    """The part of it that is not yet granted."""
    awaiting_claim: Decimal
    ongoing: Decimal
    """So far, for interruptions that have not ended."""
    unpriced: int
    """How many have no amount, and so are in none of the sums."""


class Money(NamedTuple):
    before: Worth
    after: Worth
