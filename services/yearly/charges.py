"""What each bonification is put down to: one cause, one station, and at most one outage."""

from collections.abc import Mapping, Sequence
from datetime import date

from models.results.review import Charge, Heading, Reason
from models.rules.bonifications import Bonification
from models.rules.calendar import FOREVER
from models.rules.codes import Topic
from models.rules.matching import is_of_outage
from models.store import outages, points
from models.store.database import Connection


def _outage_id(bonification: Bonification, headings: Mapping[int, Heading]) -> int | None:
    """One that the facts no longer give may name an outage that is gone, or whose id another has taken."""
    anchor = bonification.anchor
    heading = headings.get(anchor.source_id) if is_of_outage(anchor) else None
    if heading and (bonification.lines or (heading.start < anchor.end and anchor.start < (heading.end or FOREVER))):
        return anchor.source_id
    return None


def _reason(bonification: Bonification, outage: Heading | None) -> Reason:
    """A yearly excess goes to the interruption in which it fell, not to those that filled the sum before it."""
    if bonification.excess:
        return Reason(bonification.excess.interruption.cause)
    return Reason(outage.cause) if outage and bonification.topic == Topic.OUTAGE else Reason(basis=bonification.basis)


def of(connection: Connection, owed: Sequence[Bonification], year: int) -> tuple[list[Charge], dict[int, Heading]]:
    """With the headings of their outages."""
    anchors = (bonification.anchor for bonification in owed)
    headings = outages.headings(connection, {anchor.source_id for anchor in anchors if is_of_outage(anchor)})
    moved = points.moved_since(connection, date(year, 12, 31))
    charges, named = [], {}
    for bonification in owed:
        if outage_id := _outage_id(bonification, headings):
            named[outage_id] = headings[outage_id]
        reason = _reason(bonification, headings[outage_id] if outage_id else None)
        charges.append(
            Charge(bonification, reason, outage_id, moved.get(bonification.point.id, bonification.point).station)
        )
    return charges, named
