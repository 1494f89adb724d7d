"""One pass over a year's interruptions at all points. Twins come as one group, so memory stays small."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from models.chunks import chunks
from models.errors import Progress
from models.rules.calendar import year_start
from models.rules.interruptions import UNANNOUNCED, Interruption, derive, spans, untangle
from models.rules.limits import excesses
from models.rules.records import Contract, Settings, Stage
from models.store import candidates, point_groups, points
from models.store import facts as stored_facts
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

    def may_be_owed(self, settings: Settings) -> bool:
        """Errs only on the side of yes."""
        for span in self.spans:
            if span.marks & UNANNOUNCED:
                return True
        return bool(excesses(self.history, self.contracts, settings))


def groups(
    connection: Connection,
    year: int,
    now: int,
    point_ids: Collection[int] | None,
    progress: Progress,
    only_likely: bool = False,
) -> Iterator[Group]:
    """`point_ids` None is every point, or with `only_likely` those that SQL cannot rule out as owed nothing."""
    start, end = year_start(year), year_start(year + 1)
    bounds, known = point_groups.stage_ids(connection, start, end), dict[int, Stage]()
    if bounds == (0, 0):
        return
    parts: list[range] | list[list[int]]
    if point_ids is None:
        parts = [range(first, first + CHUNK) for first in range(1, points.highest_id(connection) + 1, CHUNK)]
    else:
        parts = list(chunks(point_ids, CHUNK))
    for done, part in enumerate(parts):
        progress(done, len(parts))
        chosen = (
            candidates.maybe_over(connection, part, start, end, bounds)
            if only_likely and isinstance(part, range)
            else part
        )
        found = point_groups.group(connection, chosen, start, end, bounds, known)
        # Twins have one contract throughout and no other feed, so of `derive` only these two steps remain.
        shared: dict[int, list[Interruption]] = {}
        for ids, stages in found.twins:
            if len(ids) == 1:
                own = spans(stages, point_groups.ORDINARY, now)
            else:
                own = []
                for stage in stages:
                    own += shared.get(stage.id) or shared.setdefault(
                        stage.id, spans([stage], point_groups.ORDINARY, now)
                    )
            history = untangle(own)
            begun = (
                history if not history or history[-1].start < end else [each for each in history if each.start < end]
            )
            yield Group(ids, point_groups.ORDINARY, own, begun, history)
        signed = stored_facts.by_point(connection, Contract, [point_id for point_id, _stages in found.unlike])
        for point_id, stages in found.unlike:
            history = derive(stages, signed[point_id], now)
            begun = [each for each in history if each.start < end]
            yield Group([point_id], signed[point_id], spans(stages, signed[point_id], now), begun, history)
        for others in chunks(found.others, 2000):
            progress(done, len(parts))
            for point, contracts, all_stages, history in dossiers.timelines(connection, others, now).values():
                yield Group(
                    [point.id],
                    contracts,
                    spans(all_stages, contracts, now),
                    [each for each in history if start <= each.start < end],
                    history,
                )
