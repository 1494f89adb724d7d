"""Who gains or loses hours without supply by a change to an outage."""

from collections.abc import Iterator, Sequence

from models.results.questions import Question
from models.rules.calendar import DAY, HOUR, day_of
from models.store import points
from presentation import formats, labels
from resources.i18n import _, n_
from services.gate.comparison import Comparison, Part, Stages, count_points, time_off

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


def dropped(compared: Comparison) -> Iterator[Question]:
    if parts := [part for part in compared.parts if not part.new and compared.past(part.old)]:
        stays = bool(compared.new.counted())
        text = n_(
            "{count} customer ({areas}) no longer counts in this outage, and loses {length} without supply.",
            "{count} customers ({areas}) no longer count in this outage, and lose up to {length} without supply.",
            count_points(parts),
            areas=_areas(compared, parts),
            length=_length(max(compared.past(part.old) for part in parts)),
        )
        was_restored = stays and any(stage.end and not stage.by_plan for part in parts for stage in part.old)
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
