"""Finds what a letter or a manual entry was about among the present entitlements."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from models.rules.bonifications import Anchor, Grant
from models.rules.calendar import FOREVER, day_of
from models.rules.codes import OUTAGE_BASES, Basis, Topic
from models.rules.entitlements import Entitlement
from models.rules.records import ManualEntry, Stage

Score = Callable[[Anchor, Entitlement], int]
"""Above zero for a match; the higher, the better."""


class ManualMatches(NamedTuple):
    by_index: dict[int, ManualEntry]
    """By the index of their entitlement."""
    stray: list[ManualEntry]


def _identical(kept: Anchor, now: Entitlement) -> int:
    return kept == now.anchor


def _same_start(kept: Anchor, now: Entitlement) -> int:
    return (kept.start, kept.detail) == (now.anchor.start, now.anchor.detail)


def _overlap(kept: Anchor, now: Entitlement) -> int:
    if kept.basis not in OUTAGE_BASES or now.anchor.basis not in OUTAGE_BASES:
        return 0
    return min(kept.end, now.anchor.end) - max(kept.start, now.anchor.start)


def _same_source(kept: Anchor, now: Entitlement) -> int:
    return kept.source_id == now.anchor.source_id != 0


def _same_day(kept: Anchor, now: Entitlement) -> int:
    """What was granted outside this register names only a day."""
    return kept.source_id == 0 and day_of(kept.start) == now.day


def _match(
    anchors: Sequence[Anchor],
    current: Sequence[Entitlement],
    steps: Iterable[tuple[Score, bool]],
    fits: Callable[[Anchor, Entitlement], bool],
    matches: list[int | None],
) -> None:
    """Fill in `matches`. Each step is a score, and whether it may take an entitlement that is already matched."""
    for score, may_share in steps:
        for position, anchor in enumerate(anchors):
            if matches[position] is not None:
                continue
            best = 0
            for index, entitlement in enumerate(current):
                if (
                    fits(anchor, entitlement)
                    and (may_share or index not in matches)
                    and (likeness := score(anchor, entitlement)) > best
                ):
                    best = likeness
                    matches[position] = index


def _same_basis(kept: Anchor, now: Entitlement) -> bool:
    return kept.basis in (now.anchor.basis, Basis.UNSTATED)


def _both_excesses(kept: Anchor, now: Entitlement) -> bool:
    return kept.basis in OUTAGE_BASES and now.anchor.basis in OUTAGE_BASES


def follow_grants(grants: Sequence[Grant], current: Sequence[Entitlement]) -> list[int | None]:
    """For each of one customer's grants, the index of that customer's entitlement that it stands for now.

    Interruptions that were merged since share one entitlement.
    """
    matches: list[int | None] = [None] * len(grants)
    steps = (
        (_identical, True),
        (_same_start, False),
        (_same_day, False),
        (_overlap, True),
        (_same_source, False),
        (_same_day, True),
    )
    _match([grant.anchor for grant in grants], current, steps, _same_basis, matches)
    return matches


def shares_event(grant: Grant, entitlement: Entitlement) -> bool:
    """Whether the grant was for the same event, be it under another basis or before it was split."""
    kept = grant.anchor
    if kept.basis == Basis.UNSTATED:
        return bool(_same_day(kept, entitlement))
    return _both_excesses(kept, entitlement) and bool(
        _overlap(kept, entitlement) > 0 or _same_source(kept, entitlement)
    )


def sources_of(entitlement: Entitlement, stages: Iterable[Stage]) -> list[int]:
    """The ids of the outages that make up an excess's interruption, its first one first; or of any other's fact."""
    anchor = entitlement.anchor
    if anchor.basis not in OUTAGE_BASES:
        return [anchor.source_id]
    within = {stage.outage_id for stage in stages if stage.start < anchor.end and (stage.end or FOREVER) > anchor.start}
    return [anchor.source_id, *sorted(within - {anchor.source_id})]


def is_of_outage(anchor: Anchor) -> bool:
    """An excess, or a missing notice that arose by itself. Any other anchor spans a day."""
    return anchor.basis in OUTAGE_BASES or anchor.end == anchor.start + 1


def origins(anchor: Anchor, stages: Iterable[Stage]) -> set[Hashable]:
    """The ids of the outages, or the day and topic, that a bonification comes from on whatever basis."""
    basis, day = anchor.basis, day_of(anchor.start)
    if anchor.source_id and is_of_outage(anchor):
        during = (stage for stage in stages if stage.start < anchor.end and (stage.end or FOREVER) > anchor.start)
        # A restore makes the id negative where it may now be another outage's.
        return {anchor.source_id if anchor.source_id > 0 else anchor, *(stage.outage_id for stage in during)}
    days: set[Hashable] = {(topic, day) for topic in Topic if basis == Basis.UNSTATED or topic == basis.topic}
    if anchor.source_id == 0 and basis in (*OUTAGE_BASES, Basis.UNSTATED, Basis.SERVICE_4, Basis.SERVICE_5):
        return days | {stage.outage_id for stage in stages if anchor.start <= stage.start < anchor.end}
    return days


def _source_ids(entry: ManualEntry) -> list[int]:
    return [int(source_id) for source_id in entry.sources.split(",") if source_id]


def follow_manual_entries(
    entries: Sequence[ManualEntry], current: Sequence[Entitlement], stages: Sequence[Stage]
) -> ManualMatches:
    """An entry follows its outage, also to other days and to another limit, for as long as that stands alone."""
    anchors = [
        Anchor(Basis(entry.basis), entry.start, entry.end, entry.detail, next(iter(_source_ids(entry)), 0))
        for entry in entries
    ]

    def own_overlap(kept: Anchor, now: Entitlement) -> int:
        return _overlap(kept, now) * _same_source(kept, now)

    matches: list[int | None] = [None] * len(entries)
    steps = ((_identical, True), (own_overlap, True), (_same_source, False), (_same_start, False), (_overlap, True))
    _match(anchors, current, steps, _same_basis, matches)
    _match(anchors, current, ((own_overlap, False), (_same_source, False), (_overlap, False)), _both_excesses, matches)
    manual_matches = ManualMatches({}, [])
    for entry, anchor, index in zip(entries, anchors, matches, strict=True):
        if index is None:
            manual_matches.stray.append(entry)
            continue
        known = _source_ids(entry)
        merged = matches.count(index) > 1 or (known and not set(sources_of(current[index], stages)) <= set(known))
        parts = [
            entitlement
            for entitlement in current
            if entitlement.anchor.basis == anchor.basis and own_overlap(anchor, entitlement) > 0
        ]
        if merged or len(parts) > 1:
            manual_matches.stray.append(entry)
        manual_matches.by_index[index] = entry
    return manual_matches
