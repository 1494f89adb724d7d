"""A point's place in the network on a day."""

from collections.abc import Iterable
from datetime import date

from models.rules.records import PLACE_FIELDS, FormerPlace, Point


def place_on(point: Point, former: Iterable[FormerPlace], day: date) -> Point:
    """The point as it lay on that day."""
    then = min((each for each in former if each.last_day >= day), key=lambda each: each.last_day, default=None)
    return point if then is None else point._replace(**{name: getattr(then, name) for name in PLACE_FIELDS})
