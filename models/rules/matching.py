"""Finds what a letter or a manual entry was about among the present entitlements."""

from collections.abc import Sequence

from models.rules.bonifications import Anchor
from models.rules.codes import OUTAGE_BASES
from models.rules.entitlements import Entitlement


def _identical(kept: Anchor, now: Anchor) -> int:
    return kept == now


def _same_start(kept: Anchor, now: Anchor) -> int:
    return (kept.start, kept.detail) == (now.start, now.detail)


def _overlap(kept: Anchor, now: Anchor) -> int:
    return min(kept.end, now.end) - max(kept.start, now.start) if kept.basis in OUTAGE_BASES else 0


def _same_source(kept: Anchor, now: Anchor) -> int:
    return kept.source_id == now.source_id != 0


def follow(anchors: Sequence[tuple[Anchor, int | None]], current: Sequence[Entitlement]) -> list[int | None]:
    """For each kept anchor and its contract, the index of the entitlement that it stands for now.

    A corrected start, end or date must lead to a correction, never to a second grant. Interruptions that
    were merged since share one entitlement.
    """
    matches: list[int | None] = [None] * len(anchors)
    for score, may_share in ((_identical, True), (_same_start, False), (_overlap, True), (_same_source, False)):
        for position, (anchor, contract_id) in enumerate(anchors):
            if matches[position] is not None:
                continue
            best = 0
            for index, each in enumerate(current):
                alike = each.anchor.basis == anchor.basis and contract_id in (None, each.contract.id)
                if alike and (may_share or index not in matches) and (found := score(anchor, each.anchor)) > best:
                    best = found
                    matches[position] = index
    return matches
