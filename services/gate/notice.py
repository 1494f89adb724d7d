"""Who gains or loses their notice of planned work by a change to an outage."""

from collections.abc import Callable, Iterator

from models.results.questions import Question
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.rules.notices import has_notice, is_unannounced, is_unrecorded, last_notice_day
from models.rules.pricing import share_line
from models.rules.records import Stage
from models.store import points
from presentation import formats
from resources.i18n import _, n_
from services.gate.comparison import Comparison, Part, Stages, count_points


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
    terms = compared.law.terms_on(day)
    shares = {
        low: share_line(4 if low else 5, terms, last_day=day, term=None, paid_on=day, law=compared.law).amount
        for low, count in counts.items()
        if count
    }
    amounts = [share * counts[low] for low, share in shares.items() if share is not None]
    return formats.money(total(amounts) if len(amounts) == len(shares) else None)


def lost(compared: Comparison) -> Iterator[Question]:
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


def gained(compared: Comparison) -> Iterator[Question]:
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


def unrecorded_at_start(compared: Comparison) -> Iterator[Question]:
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
        yield compared.question("unrecorded", parts, text)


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
