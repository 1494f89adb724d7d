"""The history's entries, and the imports on record."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from models.rules.records import Outage, Scope, Stage

Image = Mapping[str, Any]
"""A record as JSON keeps it. An old one may lack fields that were added since."""


class HistoryEntry(NamedTuple):
    id: int
    who: str
    at: int
    action: str
    entity: str
    """The name of the record's table."""
    entity_id: int
    point_id: int | None
    batch_id: int | None
    reason: str
    before: Image
    after: Image


class Batch(NamedTuple):
    """One import."""

    id: int
    who: str
    at: int
    datasets: tuple[str, ...]
    files: str
    added: int
    replaced: int
    last_letter_id: int
    undone: bool


def outage_image(outage: Outage, members: Sequence[Sequence[int]], with_points: bool = False) -> Image:
    """`members` are the point ids of each stage."""
    stages = []
    for stage, point_ids in zip(outage.stages, members, strict=True):
        image = {name: value for name, value in stage._asdict().items() if name not in ("id", "outage_id")}
        image["points"] = len(point_ids)
        if with_points:
            image["point_ids"] = list(point_ids)
        stages.append(image)
    return {"number": outage.number, "cancelled": outage.cancelled, "stages": stages}


def stage_from_image(image: Image) -> Stage:
    """A field that the image lacks takes its default."""
    values = {name: image[name] for name in Stage._fields if name in image}
    for name in ("public_notice", "individual_notice"):
        if values.get(name):
            values[name] = date.fromisoformat(values[name])
    values["scope"] = Scope(*image["scope"])
    return Stage(**values)
