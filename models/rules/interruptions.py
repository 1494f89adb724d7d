"""From outages to interruptions, over columns. A point's interruptions never overlap and come in time order."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from models.rules import notices
from models.rules.calendar import FOREVER
from models.rules.codes import DurationClass, Kind
from models.rules.columns import (
    FIRST_DAY,
    LAST_DAY,
    Columns,
    Contracts,
    Ints,
    Log,
    Mask,
    by_terms,
    day_starts,
    days_of,
    highest_before,
    matches,
    np,
    run_starts,
    terms_at,
)
from models.rules.law import CLASSES, Law

# Bits of `marks`: how an interruption came to be what it is, and whether it adds to the yearly sum.
ONGOING, MERGED, SHIFTED, SHARED_FEED, UNANNOUNCED, NOTICE_UNRECORDED, IN_YEARLY_SUM = (1 << bit for bit in range(7))

_SHORT, _CATASTROPHIC = CLASSES.index(DurationClass.SHORT), CLASSES.index(DurationClass.CATASTROPHIC)


class Interruption(NamedTuple):
    """Unbroken time without supply. The outage and cause are those of its first stage."""

    start: int
    end: int
    planned: bool
    marks: int = 0
    outage_id: int = 0
    cause: str = ""

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def kind(self) -> Kind:
        return Kind.of(self.planned)

    @property
    def ongoing(self) -> bool:
        return bool(self.marks & ONGOING)

    @property
    def in_yearly_sum(self) -> bool:
        return bool(self.marks & IN_YEARLY_SUM)


@dataclass(frozen=True, eq=False)
class Periods(Columns):
    point: Ints
    start: Ints
    end: Ints

    @property
    def length(self) -> Ints:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Spans(Periods):
    """Time without supply, by point and start."""

    planned: Mask
    marks: Ints
    stage: Ints
    """The row of the first stage."""

    def marked(self, mark: int) -> Mask:
        return self.marks & mark > 0


@dataclass(frozen=True, eq=False)
class Interruptions(Spans):
    """Each is judged by the day on which it began."""

    day: Ints
    terms: Ints
    contract: Ints
    """A row of `Contracts`."""
    duration_class: Ints
    """A position in `CLASSES`."""

    @property
    def is_lasting(self) -> Mask:
        """Longer than short."""
        return self.duration_class > _SHORT

    def records(self, log: Log) -> list[Interruption]:
        outage_ids = log.stages.outage_id[self.stage]
        numbers = (column.tolist() for column in (self.start, self.end, self.planned, self.marks, outage_ids))
        causes = map(log.causes.__getitem__, log.stages.cause[self.stage].tolist())
        return list(map(partial(tuple.__new__, Interruption), zip(*numbers, causes, strict=True)))


def stage_spans(log: Log, law: Law, now: int) -> Spans:
    """Each stage's time at each of its points up to now, under the kind that the notice rule gives it.

    System regulation, section on interruptions, ust. 1 and 3.
    """
    stages, links = log.stages, log.links
    by_start, places = stages.by_start
    has_begun = stages.start[links.stage] < now
    ordered = np.sort((links.point << 32 | places[links.stage])[has_begun])
    point, stage = ordered >> 32, by_start[ordered & 0xFFFFFFFF]

    start, end, planned = stages.start[stage], stages.end[stage], stages.planned[stage]
    marks = (end > now) * ONGOING
    works = np.flatnonzero(planned)
    low = log.contracts.low[log.contracts.nearest(point[works], days_of(start[works]))]
    notice = notices.judged(stages[stage[works]], low, law)
    planned[works] = ~notice.is_late
    marks[works] |= notice.is_late * UNANNOUNCED | notice.is_unrecorded * NOTICE_UNRECORDED
    return Spans(point, start, np.minimum(end, now), planned, marks, stage)


def _out_of_contract(contracts: Contracts) -> Periods:
    """The time before, between and after each point's contracts."""

    def instants(days: Ints) -> Ints:
        times = np.where(days <= FIRST_DAY, -FOREVER, FOREVER)
        is_real = (days > FIRST_DAY) & (days < LAST_DAY)
        times[is_real] = day_starts(days[is_real])
        return times

    is_first = run_starts(contracts.point)
    is_last = np.roll(is_first, -1)
    start, end = instants(contracts.first_day), instants(contracts.last_day + 1)
    before = Periods(contracts.point, np.where(is_first, -FOREVER, np.roll(end, 1)), start)
    idle = before + Periods(contracts.point, end, np.full_like(end, FOREVER))[is_last]
    return idle[idle.start < idle.end]


def _time_off(spans: Spans, log: Log) -> Periods:
    """When each feed could not supply its object: in an outage, or out of contract. No two of its periods touch."""
    off = _out_of_contract(log.contracts[np.isin(log.contracts.point, log.feeds.point)]) + spans
    off = off[np.lexsort((off.start, off.point))]
    firsts = np.flatnonzero(off.start > highest_before(off.end, run_starts(off.point)))
    return replace(off[firsts], end=np.maximum.reduceat(off.end, firsts))


def _other_feeds(spans: Spans, log: Log) -> tuple[Ints, Ints]:
    """Pairs of a span's row and another point that was in its point's feed group on the day when it began."""
    feeds, days = log.feeds, days_of(spans.start)
    membership = feeds.nearest(spans.point, days)
    by_group = np.argsort(feeds.group)
    span, position = matches(feeds.group[membership], feeds.group[by_group])
    other = by_group[position]
    both_in_group = feeds.runs_on(membership[span], days[span]) & feeds.runs_on(other, days[span])
    is_other_feed = both_in_group & (feeds.point[other] != spans.point[span])
    return span[is_other_feed], feeds.point[other[is_other_feed]]


def _without_any_feed(spans: Spans, log: Log) -> Spans:
    """Where an object has several feeds, only the simultaneous loss of all counts (the connection terms)."""
    in_group = np.isin(spans.point, log.feeds.point)
    if not in_group.any():
        return spans
    fed = spans[in_group]
    span, other_feed = _other_feeds(fed, log)
    others = np.bincount(span, minlength=len(fed))

    off = _time_off(fed, log)
    pair, period = matches(other_feed, off.point)
    span = span[pair]
    start, end = np.maximum(fed.start[span], off.start[period]), np.minimum(fed.end[span], off.end[period])
    overlaps = start < end

    # Walk through each span, counting the other feeds that are off.
    span, at = np.tile(span[overlaps], 2), np.concatenate([start[overlaps], end[overlaps]])
    step = np.repeat([1, -1], overlaps.sum())
    order = np.lexsort((step, at, span))
    span, at = span[order], at[order]
    all_off = np.flatnonzero(np.cumsum(step[order]) == others[span])
    whole, start, end = fed[span[all_off]], at[all_off], at[all_off + 1]
    marks = np.where(end < whole.end, whole.marks & ~ONGOING, whole.marks) | SHARED_FEED
    shared = fed[others == 0] + replace(whole, start=start, end=end, marks=marks)
    return _rejoined(spans[~in_group], shared[np.lexsort((shared.start, shared.point))])


def _rejoined(some: Spans, others: Spans) -> Spans:
    """Of different points."""
    spans = some + others
    return spans[np.argsort(spans.point, kind="stable")]


def _merged(spans: Spans, log: Log) -> Spans:
    """At one point, spans of one kind that overlap or touch are one (a choice)."""
    ties = log.stages.cause[spans.stage], log.stages.outage_id[spans.stage], spans.marks, spans.end
    spans = spans[np.lexsort((*ties, spans.start, spans.planned, spans.point))]
    reached = highest_before(spans.end, run_starts(spans.point, spans.planned))
    begins = spans.start > reached
    firsts = np.flatnonzero(begins)
    began_later = spans.start > spans.start[firsts][np.cumsum(begins) - 1]
    lengthens = began_later & (spans.end > reached)
    marks = np.bitwise_or.reduceat(spans.marks | lengthens * MERGED, firsts)
    return replace(spans[firsts], end=np.maximum.reduceat(spans.end, firsts), marks=marks)


def _counted_once(spans: Spans) -> Spans:
    """Where the kinds overlap, the time goes to the one that began first, and in a tie to the unplanned (a choice)."""
    spans = spans[np.lexsort((spans.planned, spans.start, spans.point))]
    reached = highest_before(spans.end, run_starts(spans.point))
    is_shifted = spans.start < reached
    outlasts = spans.end > reached
    return replace(spans, start=np.maximum(spans.start, reached), marks=spans.marks | is_shifted * SHIFTED)[outlasts]


def _untangled(spans: Spans, log: Log) -> Spans:
    """Only the points at which two spans meet need sorting by kind."""
    meets_previous = ~run_starts(spans.point) & (spans.start <= np.roll(spans.end, 1))
    if not meets_previous.any():
        return spans
    is_tangled = np.isin(spans.point, spans.point[meets_previous], kind="table")
    return _rejoined(spans[~is_tangled], _counted_once(_merged(spans[is_tangled], log)))


def _classified(spans: Spans, contracts: Contracts, law: Law) -> Interruptions:
    """Classes go by whole duration, upper bounds inclusive (system regulation, section on interruptions, ust. 2).

    Long and very long ones add to the yearly sum (ust. 5), and catastrophic ones by a setting.
    """
    day, terms = days_of(spans.start), terms_at(spans.start, law)
    bounds, length = by_terms(law, lambda terms: terms.system.class_bounds).T, spans.length
    duration_class = np.sum([length > bound[terms] for bound in bounds], axis=0)
    sums_catastrophic = by_terms(law, lambda terms: terms.settings.catastrophic_in_yearly_sum)[terms]
    in_sum = (duration_class > _SHORT) & ((duration_class < _CATASTROPHIC) | sums_catastrophic)
    return Interruptions(
        point=spans.point,
        start=spans.start,
        end=spans.end,
        planned=spans.planned,
        marks=(spans.marks | in_sum * IN_YEARLY_SUM).astype(np.int16),
        stage=spans.stage.astype(np.int32),
        day=day.astype(np.int32),
        terms=terms.astype(np.int16),
        contract=contracts.nearest(spans.point, day).astype(np.int32),
        duration_class=duration_class.astype(np.int8),
    )


def derive(spans: Spans, log: Log, law: Law) -> Interruptions:
    """From `stage_spans`. A point with no contract on the day when one would begin has none (a choice)."""
    interruptions = _classified(_untangled(_without_any_feed(spans, log), log), log.contracts, law)
    return interruptions[log.contracts.runs_on(interruptions.contract, interruptions.day)]
