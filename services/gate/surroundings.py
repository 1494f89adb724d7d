"""What else the register knows that speaks against a change to an outage."""

from collections.abc import Collection, Iterator, Sequence

from models.results.calls import Call, CallEntry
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

_MOST_FITTING = 500


def _entries(compared: Comparison, found: Sequence[Call]) -> list[CallEntry]:
    return call_states.entries(compared.connection, found, When(compared.now, day_of(compared.now))) if found else []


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
                break


def _may_be_at(compared: Comparison, call: Call, point_ids: Collection[int]) -> bool:
    """A hazard may be anywhere on the stations of its point, or of the addresses that fit its place. Else anywhere."""
    connection, today = compared.connection, day_of(compared.now)
    if call.outage_id == compared.new.outage.id:
        return True
    fitting = (
        [call.point_id]
        if call.point_id
        else [each.point.id for each in points.find(connection, call.place, _MOST_FITTING, today)]
    )
    stations = {point.station for point in points.as_on(connection, fitting, today)} - {""}
    nearby = set(fitting).union(*(points.in_scope(connection, Scope(station=name), today) for name in stations))
    return len(fitting) in (0, _MOST_FITTING) or not nearby.isdisjoint(point_ids)


def hazards(compared: Comparison) -> Iterator[Question]:
    def is_off(stages: Stages) -> bool:
        return any(stage.under_way(compared.now + CLOCK_TOLERANCE) for stage in stages)

    live = [each for part in compared.parts if is_off(part.old) and not is_off(part.new) for each in part.point_ids]
    alarms = [call for call in calls.alarms(compared.connection) if _may_be_at(compared, call, live)] if live else []
    for entry in _entries(compared, alarms):
        text = _(
            "A hazard reported at {time} is not handled: {place}. Is it safe to have supply back?",
            time=formats.moment(formats.to_minute(entry.call.at)),
            place=", ".join(
                filter(None, (labels.address(entry.contract) if entry.contract else entry.call.place, entry.call.note))
            ),
        )
        yield Question(text)


def never_back(compared: Comparison) -> Iterator[Question]:
    """A gap in the log restarts the single limit."""
    starts = {point_id: part.new[0].start for part in compared.parts if not part.old for point_id in part.point_ids}
    waiting = [call for call in calls.not_closed(compared.connection) if call.point_id in starts] if starts else []
    for entry in _entries(compared, waiting):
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
