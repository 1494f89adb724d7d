"""One pass over a year's interruptions at all points. Points with identical outages are calculated once."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from more_itertools import chunked

from models.errors import Progress
from models.rules.calendar import day_of, year_start
from models.rules.interruptions import UNANNOUNCED, Interruption, derive, spans, untangle
from models.rules.law import Law
from models.rules.limits import excesses
from models.rules.records import Contract, Stage
from models.store import candidates, point_groups, points
from models.store import facts as stored_facts
from models.store.database import Connection
from services.settlement import dossiers

CHUNK = 20_000


class Group(NamedTuple):
    point_ids: Sequence[int]
    contracts: Sequence[Contract]
    spans: Sequence[Interruption]
    """Each stage's time, before any merging."""
    interruptions: Sequence[Interruption]
    """Those that began in the year."""
    history: Sequence[Interruption]
    """At least all that reach into the year."""

    def may_be_owed(self, year: int, law: Law) -> bool:
        """For what began in the year. Errs only on the side of yes."""
        for span in self.spans:
            if span.marks & UNANNOUNCED and day_of(span.start).year == year:
                return True
        found = excesses(self.history, self.contracts, law)
        return bool(found) and any(day_of(each.interruption.start).year == year for each in found)

    def reach(self, year: int) -> int:
        """When the last stage that began by the year's end ended, with all that it runs into.

        A stage that begins after both that and the year's end changes nothing in the year.
        """
        reached = end = year_start(year + 1)
        if self.history is not self.interruptions or (self.history and self.history[-1].end >= end):
            for span in sorted(self.spans):
                if span.start <= reached:
                    reached = max(reached, span.end)
        return reached


def _begun_before(end: int, history: list[Interruption]) -> list[Interruption]:
    if not history or history[-1].start < end:
        return history
    return [each for each in history if each.start < end]


def _of_alike(alike: Sequence[point_groups.AlikePoints], law: Law, now: int, end: int) -> Iterator[Group]:
    """They have one contract throughout and no other feed, so of `derive` only `spans` and `untangle` remain."""
    contracts = point_groups.ORDINARY
    shared: dict[int, list[Interruption]] = {}
    for point_ids, stages in alike:
        if len(point_ids) == 1:
            own = spans(stages, contracts, law, now)
        else:
            own = []
            for stage in stages:
                if stage.id not in shared:
                    shared[stage.id] = spans([stage], contracts, law, now)
                own += shared[stage.id]
        history = untangle(own)
        yield Group(point_ids, contracts, own, _begun_before(end, history), history)


def groups(
    connection: Connection,
    year: int,
    law: Law,
    now: int,
    *,
    point_ids: Collection[int] | None = None,
    only_likely: bool = False,
    progress: Progress,
) -> Iterator[Group]:
    """`point_ids` None is every point, or with `only_likely` those that SQL cannot rule out as owed nothing."""
    start, end = year_start(year), year_start(year + 1)
    window = point_groups.bounded_window(connection, start, end, point_ids)
    if window.is_empty:
        return
    known: dict[int, Stage] = {}
    parts: list[range] | list[list[int]]
    if point_ids is None:
        parts = [range(first, first + CHUNK) for first in range(1, points.highest_id(connection) + 1, CHUNK)]
    else:
        parts = list(chunked(point_ids, CHUNK))
    for done, part in enumerate(parts):
        progress(done, len(parts))
        chosen: Collection[int] = part
        if only_likely and isinstance(part, range):
            chosen = candidates.maybe_over(connection, part, window, law)
        found = point_groups.group(connection, chosen, window, known)
        yield from _of_alike(found.alike, law, now, end)
        signed = stored_facts.by_point(connection, Contract, [point_id for point_id, _stages in found.unlike])
        for point_id, stages in found.unlike:
            contracts = signed[point_id]
            history = derive(stages, contracts, law, now)
            yield Group([point_id], contracts, spans(stages, contracts, law, now), _begun_before(end, history), history)
        for others in chunked(found.others, 2000):
            progress(done, len(parts))
            for point, contracts, all_stages, history in dossiers.timelines(connection, others, law, now).values():
                begun = [each for each in history if start <= each.start < end]
                yield Group([point.id], contracts, spans(all_stages, contracts, law, now), begun, history)
