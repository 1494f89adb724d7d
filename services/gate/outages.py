"""What speaks against a change to one outage: the hours and notice that it moves, and what else the register knows."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from models.results.calls import Call, CallEntry
from models.results.questions import Question
from models.rules import plans
from models.rules.calendar import DAY, HOUR, day_of
from models.rules.notices import has_notice, is_unannounced, is_unrecorded, last_notice_day
from models.rules.records import Outage, Stage
from models.store import calls, outages, points
from models.store.database import Connection
from presentation import formats, labels
from resources.i18n import _, n_
from services.dispatch import calls as call_states
from services.dispatch import cautions
from services.recording.outages import CLOCK_TOLERANCE, facts_of, series
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When
from services.settlement import forecast

# One outage before and after a change, point by point.


Stages = tuple[Stage, ...]


class Part(NamedTuple):
    """Points that have the same stages that count, before the change and after it."""

    point_ids: list[int]
    old: Stages
    new: Stages


class Version(NamedTuple):
    connection: Connection
    outage: Outage
    members: list[list[int]]

    @classmethod
    def load(cls, connection: Connection, outage_id: int) -> "Version":
        outage = outages.get(connection, outage_id) or Outage("", (), cancelled=True)
        return cls(connection, outage, outages.members(connection, outage.stages))

    def counted(self) -> dict[int, tuple[int, ...]]:
        """By point, the positions of its stages that count."""
        by_point: dict[int, tuple[int, ...]] = {}
        for position, (stage, point_ids) in enumerate(zip(self.outage.stages, self.members, strict=True)):
            for point_id in () if stage.exclusion or self.outage.cancelled else point_ids:
                by_point[point_id] = (*by_point.get(point_id, ()), position)
        return by_point

    def at(self, positions: Sequence[int]) -> Stages:
        return tuple(facts_of(self.outage.stages[position]) for position in positions)


def time_off(stages: Stages, now: int, until: int | None = None) -> int:
    """An open stage lasts up to now. No moment counts twice."""
    length, reached = 0, min((stage.start for stage in stages), default=0)
    for stage in sorted(stages, key=lambda stage: stage.start):
        end = min(stage.end or now, until or stage.end or now)
        length += max(0, end - max(stage.start, reached))
        reached = max(reached, end)
    return length


def count_points(parts: Sequence[Part]) -> int:
    return sum(len(part.point_ids) for part in parts)


class Comparison:
    def __init__(self, change: Change, outage_id: int) -> None:
        self.now = change.at
        self.connection = change.connection
        self.old = Version.load(change.before, outage_id)
        self.new = Version.load(change.connection, outage_id)
        self.law = legal_figures.law_in_use(change.connection)
        before, after = self.old.counted(), self.new.counted()
        alike: dict[tuple[tuple[int, ...], tuple[int, ...]], list[int]] = {}
        for point_id in sorted(before.keys() | after.keys()):
            alike.setdefault((before.get(point_id, ()), after.get(point_id, ())), []).append(point_id)
        parts = (Part(ids, self.old.at(old), self.new.at(new)) for (old, new), ids in alike.items())
        self.parts = [part for part in parts if part.old != part.new]

    @cached_property
    def cost(self) -> str:
        old, new = (labels.cost(forecast.cost_of(*version, self.now)) for version in (self.old, self.new))
        if not self.old.outage.stages:
            return _("It earns customers about {cost}.", cost=new)
        if old == new:
            return _("What it earns customers stays about {cost}.", cost=new)
        return _("What it earns customers goes from about {old} to {new}.", old=old, new=new)

    def past(self, stages: Stages) -> int:
        return time_off(stages, self.now, until=self.now)

    def question(self, topic: str, parts: Sequence[Part], *sentences: str) -> Question:
        """A switched outage is named, since one operation may change several."""
        subject = (topic, tuple((len(part.point_ids), part.old, part.new) for part in parts))
        number = self.new.outage.number if self.old.outage.switched or self.new.outage.switched else ""
        return Question(" ".join(filter(None, (number and f"{number}:", *sentences))), subject)


# Who gains or loses hours without supply by a change to an outage.


LONG = 12 * HOUR
"""Nobody gains or loses more than this unasked."""
NOTABLE = 3 * HOUR
"""Nor more than this, in an outage that is long enough to be paid for."""
FAR = 300 * DAY
"""Further from today than this, the year was likely mistyped."""


def _length(milliseconds: int) -> str:
    return formats.duration(formats.to_minute(milliseconds) or formats.to_second(milliseconds))


def _areas(compared: Comparison, parts: Sequence[Part]) -> str:
    point_ids = [point_id for part in parts for point_id in part.point_ids]
    placed = points.as_on(compared.connection, point_ids, day_of(compared.now))
    stations = sorted({point.station for point in placed} - {""})
    return formats.first_few(stations or [labels.scope((part.old or part.new)[0].scope) for part in parts], 3)


def _is_notable(compared: Comparison, difference: int, stages: Stages) -> bool:
    longest = max(((stage.end or compared.now) - stage.start for stage in stages), default=0)
    shortest_limit = min(compared.law.terms_at(compared.now).system.limits.values())
    return (difference > LONG and longest > LONG) or (difference > NOTABLE and longest > shortest_limit)


def _taken_over_by(compared: Comparison, part: Part) -> set[str]:
    """The numbers of the other switched outages, if they keep these points off for all of the time that they had."""
    start, end = min(stage.start for stage in part.old), max(stage.end or compared.now for stage in part.old)
    by_point = outages.of_points(compared.connection, part.point_ids, start) if compared.old.outage.switched else {}
    numbers: set[str] = set()
    for numbered in {tuple(by_point.get(point_id, ())) for point_id in part.point_ids}:
        others = {
            stage: number for number, stage in numbered if stage.opening and stage.start < end and not stage.exclusion
        }
        if compared.past((*others, *part.old)) > compared.past(tuple(others)):
            return set()
        numbers.update(others.values())
    return numbers


def hours_dropped(compared: Comparison) -> Iterator[Question]:
    dropped = [part for part in compared.parts if not part.new and compared.past(part.old)]
    heirs = [_taken_over_by(compared, part) for part in dropped]
    if parts := [part for part, numbers in zip(dropped, heirs, strict=True) if numbers]:
        text = n_(
            "{count} customer ({areas}) passes to outage {numbers}, and keeps all their time without supply.",
            "{count} customers ({areas}) pass to outage {numbers}, and keep all their time without supply.",
            count_points(parts),
            areas=_areas(compared, parts),
            numbers=formats.first_few(sorted(set().union(*heirs))),
        )
        yield compared.question("passed on", parts, text)
    if parts := [part for part, numbers in zip(dropped, heirs, strict=True) if not numbers]:
        stays = bool(compared.new.counted())
        text = n_(
            "{count} customer ({areas}) no longer counts in this outage, and loses {length} without supply.",
            "{count} customers ({areas}) no longer count in this outage, and lose up to {length} without supply.",
            count_points(parts),
            areas=_areas(compared, parts),
            length=_length(max(compared.past(part.old) for part in parts)),
        )
        is_typed = not compared.old.outage.switched
        was_restored = (
            stays and is_typed and any(stage.end and not stage.by_plan for part in parts for stage in part.old)
        )
        advice = _("If their supply has not returned after all, keep their stage and clear its end.")
        yield compared.question("dropped", parts, text, compared.cost, advice if was_restored else "")


def shortened(compared: Comparison) -> Iterator[Question]:
    lengths = [(part, compared.past(part.old), compared.past(part.new)) for part in compared.parts if part.new]
    if losing := [(part, old, new) for part, old, new in lengths if _is_notable(compared, old - new, part.old)]:
        parts = [part for part, _old, _new in losing]
        worst, old, new = max(losing, key=lambda loss: loss[1] - loss[2])
        text = n_(
            "For {count} customer the outage shrinks from {old} to {new}, ending {end}. Are its dates right?",
            "For {count} customers the outage shrinks from {old} to {new}, ending {end}. Are its dates right?",
            count_points(parts),
            old=_length(old),
            new=_length(new),
            end=formats.moment(formats.to_minute(max(stage.end or compared.now for stage in worst.new))),
        )
        yield compared.question("shortened", parts, text, compared.cost)


def lengthened(compared: Comparison) -> Iterator[Question]:
    def gain(part: Part) -> int:
        return time_off(part.new, compared.now) - time_off(part.old, compared.now)

    if parts := [part for part in compared.parts if _is_notable(compared, gain(part), part.new)]:
        worst = max(parts, key=gain)
        text = n_(
            "For {count} customer it lasts {length}, from {start}. Are its dates right?",
            "For {count} customers it lasts {length}, from {start}. Are its dates right?",
            count_points(parts),
            length=_length(time_off(worst.new, compared.now)),
            start=formats.moment(min(stage.start for stage in worst.new)),
        )
        yield compared.question("lengthened", parts, text, compared.cost)


def redated(compared: Comparison) -> Iterator[Question]:
    old_stages = compared.old.outage.stages
    known = {stage.start for stage in old_stages}
    for stage in {stage for part in compared.parts for stage in part.new if stage.start not in known}:
        distance = min(abs(stage.start - start) for start in known or [compared.now])
        day = formats.day(day_of(stage.start))
        if distance > FAR:
            yield Question(_("It begins on {day}. Is the year right?", day=day))
        elif known and distance > LONG and not stage.by_plan and stage.start == compared.new.outage.start:
            was = formats.moment(min(known))
            yield Question(_("It stood on {old}. Did it begin on {new}?", old=was, new=formats.moment(stage.start)))


def rekinded(compared: Comparison) -> Iterator[Question]:
    def kinds(stages: Stages) -> set[bool]:
        return {stage.planned for stage in stages if stage.start < compared.now}

    if parts := [part for part in compared.parts if len(kinds(part.old) ^ kinds(part.new)) == 2]:
        text = n_(
            "For {count} customer its kind becomes “{kind}”, which has other limits.",
            "For {count} customers its kind becomes “{kind}”, which has other limits.",
            count_points(parts),
            kind=labels.kind(parts[0].new[0].planned),
        )
        yield compared.question("kind", parts, text, compared.cost)


def contradicted(compared: Comparison) -> Iterator[Question]:
    def is_back_and_off(stages: Stages) -> bool:
        first_open = min((stage.start for stage in stages if stage.end is None), default=None)
        return first_open is not None and any(first_open < (stage.end or 0) <= compared.now for stage in stages)

    if parts := [part for part in compared.parts if is_back_and_off(part.new) and not is_back_and_off(part.old)]:
        text = n_(
            "{count} customer ({areas}) has an ended stage, but another stage keeps them without supply. To record "
            "that it returned, restore supply to them instead.",
            "{count} customers ({areas}) have an ended stage, but another stage keeps them without supply. To record "
            "that it returned, restore supply to them instead.",
            count_points(parts),
            areas=_areas(compared, parts),
        )
        yield compared.question("contradicted", parts, text)


def expected_past_limit(compared: Comparison) -> Iterator[Question]:
    """Only where the limit can still be kept, and the time given before would have kept it."""

    def expected(stages: Stages) -> int:
        return max((plans.expected_return(stage) or 0 for stage in stages if stage.under_way(now)), default=0)

    now = compared.now
    later = [
        part
        for part in compared.parts
        if any(stage.expected_end for stage in part.new) and expected(part.new) > expected(part.old)
    ]
    limits = forecast.limits_ahead(*compared.new, now) if later else {}
    parts = []
    for part in later:
        earliest, latest = max(now, expected(part.old)), expected(part.new)
        if point_ids := [key for key in part.point_ids if key in limits and earliest <= limits[key].at < latest]:
            parts.append(part._replace(point_ids=point_ids))
    if parts:
        connection, outage, members = compared.new
        stages = tuple(stage._replace(end=stage.end or max(now, expected((stage,)))) for stage in outage.stages)
        text = n_(
            "The expected return is after the limit of {count} customer ({areas}), which ends at {time}. "
            "By then the outage earns about {cost}.",
            "The expected return is after the limits of {count} customers ({areas}), the first of which ends at "
            "{time}. By then the outage earns about {cost}.",
            count_points(parts),
            areas=_areas(compared, parts),
            time=formats.moment(formats.to_minute(min(limits[key].at for part in parts for key in part.point_ids))),
            cost=labels.cost(forecast.cost_of(connection, replace(outage, stages=stages), members, now)),
        )
        yield compared.question("past a limit", parts, text)


# Who gains or loses their notice of planned work by a change to an outage.


def _customers(compared: Comparison, test: Callable[[Part, bool], bool]) -> tuple[list[Part], dict[bool, int]]:
    """The parts that pass at some voltage, and how many of their customers do, by whether theirs is low."""
    parts = [part for part in compared.parts if test(part, True) or test(part, False)]
    counts = {True: 0, False: 0}
    for part in parts:
        day = day_of((part.new or part.old)[0].start)
        for _point, contract in points.named(compared.connection, part.point_ids, day).values():
            counts[contract.low] += test(part, contract.low)
    return parts, counts


def _is_unannounced(compared: Comparison, stages: Stages, low: bool) -> bool:
    return any(is_unannounced(stage, low, compared.law) for stage in stages)


def _notice_money(compared: Comparison, stage: Stage, counts: dict[bool, int]) -> str:
    day = day_of(stage.start)
    cost = forecast.missed_notice({(day, low): count for low, count in counts.items()}, compared.law).cost
    return formats.money(None if cost.unknown else cost.amount)


def notice_lost(compared: Comparison) -> Iterator[Question]:
    parts, counts = _customers(
        compared,
        lambda part, low: _is_unannounced(compared, part.new, low) and not _is_unannounced(compared, part.old, low),
    )
    if count := sum(counts.values()):
        stage = min(parts[0].new, key=lambda stage: stage.start)
        text = n_(
            "{count} customer has no notice in time for this day and place. For them it counts as unplanned, "
            "and the missed notice earns {amount}.",
            "{count} customers have no notice in time for this day and place. For them it counts as unplanned, "
            "and the missed notice earns {amount} in all.",
            count,
            amount=_notice_money(compared, stage, counts),
        )
        last_day = last_notice_day(stage.start, compared.law)
        advice = _("A new notice is in time until {day}.", day=formats.day(last_day))
        yield compared.question("notice lost", parts, text, advice if last_day >= day_of(compared.now) else "")


def notice_gained(compared: Comparison) -> Iterator[Question]:
    def gains(part: Part, low: bool) -> bool:
        was_owed = compared.past(part.old) and _is_unannounced(compared, part.old, low)
        return bool(was_owed and part.new) and not _is_unannounced(compared, part.new, low)

    parts, counts = _customers(compared, gains)
    if count := sum(counts.values()):
        text = n_(
            "{count} customer no longer counts as unnotified, and loses {amount} for the missed notice.",
            "{count} customers no longer count as unnotified, and lose {amount} in all for the missed notice.",
            count,
            amount=_notice_money(compared, parts[0].old[0], counts),
        )
        yield compared.question("notice gained", parts, text, compared.cost)


def notice_unrecorded_at_start(compared: Comparison) -> Iterator[Question]:
    def lacks(part: Part, low: bool) -> bool:
        planned = {stage.plan_start for stage in part.old if stage.by_plan}
        begun = (stage for stage in part.new if not stage.by_plan and stage.plan_start in planned)
        return any(is_unrecorded(stage, low, compared.law) for stage in begun)

    parts, counts = _customers(compared, lacks)
    if count := sum(counts.values()):
        text = n_(
            "No notice is recorded for {count} customer. If they had none, enter “none” in the outage's form: "
            "it then counts as unplanned.",
            "No notice is recorded for {count} customers. If they had none, enter “none” in the outage's form: "
            "it then counts as unplanned.",
            count,
        )
        amount = _notice_money(compared, min(parts[0].new, key=lambda stage: stage.start), counts)
        yield compared.question("unrecorded", parts, text, _("The missed notice would earn {amount}.", amount=amount))


def left_expecting(compared: Comparison) -> Iterator[Question]:
    """Only a cancelled outage has a cancellation to send."""

    def expects(part: Part) -> bool:
        return not part.new and any(has_notice(stage) and stage.start > compared.now for stage in part.old)

    if not compared.new.outage.cancelled and (parts := list(filter(expects, compared.parts))):
        text = n_(
            "{count} customer was told of this work, which no longer concerns them, and will not learn of that. "
            "To send them a cancellation, cancel this outage and plan a new one instead.",
            "{count} customers were told of this work, which no longer concerns them, and will not learn of that. "
            "To send them a cancellation, cancel this outage and plan a new one instead.",
            count_points(parts),
        )
        yield compared.question("left expecting", parts, text)


# What else the register knows that speaks against a change to an outage.


def _entries(compared: Comparison, logged: Sequence[Call]) -> list[CallEntry]:
    return (
        call_states.states_of(compared.connection, logged, When(compared.now, day_of(compared.now))) if logged else []
    )


def doubled(compared: Comparison) -> Iterator[Question]:
    """A part that is restored gets a stage of its own, and is no new place."""
    newcomers = {point_id for part in compared.parts if not part.old for point_id in part.point_ids}
    pairs = zip(compared.new.outage.stages, compared.new.members, strict=True)
    new = [(stage, point_ids) for stage, point_ids in pairs if not newcomers.isdisjoint(point_ids)]
    since = min((stage.start + 1 for stage, _point_ids in new), default=compared.now)
    logged = outages.of_points(compared.connection, [point_ids[0] for _stage, point_ids in new], since)
    for stage, point_ids in new:
        end = stage.end or max(compared.now, stage.start) + 1
        for number, other in logged.get(point_ids[0], ()):
            if other.outage_id == stage.outage_id or other.start >= end or (other.end or end) <= stage.start:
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
    is_attached = call.outage_id == compared.new.outage.id
    return is_attached or cautions.may_be_at(compared.connection, call, point_ids, day_of(compared.now))


def hazards(compared: Comparison) -> Iterator[Question]:
    def is_off(stages: Stages) -> bool:
        return any(stage.under_way(compared.now + CLOCK_TOLERANCE) for stage in stages)

    live = [
        point_id for part in compared.parts if is_off(part.old) and not is_off(part.new) for point_id in part.point_ids
    ]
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
    elif old and not compared.new.outage.switched:
        was, start = compared.old.outage.start, compared.new.outage.start
        if old.startswith((series(True, was), series(False, was))) and day_of(was).year != day_of(start).year:
            text = _(
                "It now begins in {year}, but keeps the number {number}. For one of that year, go back and clear it.",
                year=day_of(start).year,
                number=old,
            )
            yield Question(text)
