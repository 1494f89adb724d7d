"""What else the register knows that speaks against a change to an outage."""

from collections.abc import Collection, Iterator

from models.results.questions import Question
from models.rules.calendar import day_of
from models.rules.records import Scope
from models.store import calls, outages, points
from presentation import formats, labels
from resources.i18n import _
from services.dispatch import call_states
from services.gate.comparison import Comparison, Stages
from services.recording.outages import CLOCK_TOLERANCE
from services.register.register import When


def doubled(compared: Comparison) -> Iterator[Question]:
    """A part that is restored gets a stage of its own, and is no new place."""
    newcomers = {point_id for part in compared.parts if not part.old for point_id in part.point_ids}
    for stage, point_ids in zip(compared.new.outage.stages, compared.new.members, strict=True):
        if newcomers.isdisjoint(point_ids):
            continue
        first, end = point_ids[0], stage.end or max(compared.now, stage.start) + 1
        for number, other in outages.of_points(compared.connection, [first], stage.start + 1).get(first, ()):
            if other.outage_id == stage.outage_id or other.start >= end:
                continue
            if set(point_ids) <= set(outages.members(compared.connection, [other])[0]):
                text = _(
                    "Outage {number} already has this place off, from {start}. Is this really another one?",
                    number=number or labels.scope(other.scope),
                    start=formats.moment(other.start),
                )
                yield Question(text)


def _is_near(compared: Comparison, point_id: int, others: Collection[int]) -> bool:
    today = day_of(compared.now)
    (point,) = points.as_on(compared.connection, [point_id], today)
    nearby = points.in_scope(compared.connection, Scope(station=point.station), today) if point.station else [point_id]
    return not set(nearby).isdisjoint(others)


def hazards(compared: Comparison) -> Iterator[Question]:
    """A hazard with no point may be anywhere, and one at a point may be anywhere on its station."""

    def is_off(stages: Stages) -> bool:
        return any(stage.under_way(compared.now + CLOCK_TOLERANCE) for stage in stages)

    live = [each for part in compared.parts if is_off(part.old) and not is_off(part.new) for each in part.point_ids]
    for call in calls.alarms(compared.connection) if live else ():
        place = call.place
        if call.point_id:
            if call.outage_id != compared.new.outage.id and not _is_near(compared, call.point_id, live):
                continue
            named = points.named(compared.connection, [call.point_id], day_of(compared.now))
            place = labels.address(named[call.point_id].contract)
        text = _(
            "A hazard reported at {time} is not handled: {place}. Is it safe to have supply back?",
            time=formats.moment(formats.to_minute(call.at)),
            place=", ".join(filter(None, (place, call.note))),
        )
        yield Question(text)


def never_back(compared: Comparison) -> Iterator[Question]:
    """A gap in the log restarts the single limit."""
    starts = {point_id: part.new[0].start for part in compared.parts if not part.old for point_id in part.point_ids}
    waiting = [call for call in calls.not_closed(compared.connection) if call.point_id in starts] if starts else []
    for entry in call_states.entries(compared.connection, waiting, When(compared.now, day_of(compared.now))):
        start = starts[entry.call.point_id or 0]
        if entry.contract and entry.never_back_since and entry.never_back_since < start:
            text = _(
                "{customer} says that supply did not come back at {back}. Starting at {start} records {length} of "
                "supply, and their limit starts anew.",
                customer=entry.contract.customer,
                back=formats.moment(entry.never_back_since),
                start=formats.moment(start),
                length=formats.duration(start - entry.never_back_since),
            )
            yield Question(text)


def renumbered(compared: Comparison) -> Iterator[Question]:
    old, new = compared.old.outage.number, compared.new.outage.number
    if old and old != new:
        yield Question(_("Its number changes from “{old}” to “{new}”. Files find it by its number.", old=old, new=new))
