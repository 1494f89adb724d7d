"""Lays the network out from its connections: each source's tree in the normal state, from left to right.

The largest branch goes straight on. A connection that would close a ring ends in a stub on both sides.
"""

from collections import defaultdict, deque
from functools import lru_cache

from models.results.network import Spot, SpotKind
from models.rules.network import SOURCE, Grid

_Branch = tuple[SpotKind, int, int | None]
"""Its kind, its node, and the edge that leads to it."""


def _trees(grid: Grid) -> tuple[list[_Branch], dict[int, list[_Branch]]]:
    """The roots, and each node's branches with the largest first."""
    parents: dict[int, tuple[int, int] | None] = {}
    starts: deque[tuple[int, tuple[int, int] | None]] = deque((node, None) for node in range(len(grid.names)))
    behind_open: deque[tuple[int, tuple[int, int] | None]] = deque()
    fed: deque[tuple[int, tuple[int, int] | None]] = deque()
    while queue := fed or behind_open or starts:
        node, link = queue.popleft()
        if node not in parents:
            parents[node] = link
            for edge in grid.touching[node]:
                (behind_open if grid.edges[edge].normally_open else fed).append((grid.across(edge, node), (node, edge)))
    sizes = dict.fromkeys(parents, 1)
    branches: dict[int, list[_Branch]] = {node: [] for node in parents}
    for node, link in reversed(parents.items()):
        branches[node].reverse()
        branches[node].sort(key=lambda branch: -sizes[branch[1]])
        if link:
            sizes[link[0]] += sizes[node]
            branches[link[0]].append((SpotKind.NODE, node, link[1]))
    in_tree = {link[1] for link in parents.values() if link}
    for edge in (edge for edge in range(len(grid.edges)) if edge not in in_tree):
        for node in set(grid.ends[edge]) - {SOURCE}:
            other = grid.across(edge, node)
            branches[node].append((SpotKind.SOURCE if other == SOURCE else SpotKind.TIE, other, edge))
    unfed = [(SpotKind.NODE, node, None) for node, link in parents.items() if link is None and node != SOURCE]
    return [*sorted(branches[SOURCE], key=lambda branch: branch[2] or 0), *unfed], branches


@lru_cache(maxsize=2)
def spots(grid: Grid) -> list[Spot]:
    """A parent comes before its children. Each run takes the first row below all that stands in its columns."""
    roots, branches = _trees(grid)
    placed: list[Spot] = []
    lowest: dict[int, int] = defaultdict(lambda: -1)
    waiting: list[tuple[_Branch, int | None]] = [(root, None) for root in reversed(roots)]
    while waiting:
        first, parent = waiting.pop()
        run = [(SpotKind.SOURCE, SOURCE, None), first] if parent is None and first[2] is not None else [first]
        while run[-1][0] == SpotKind.NODE and branches[run[-1][1]]:
            run.append(branches[run[-1][1]][0])
        start = 0 if parent is None else placed[parent].column + 1
        columns = range(max(0, start - 1), start + len(run))
        row = 1 + max(lowest.values() if parent is None else map(lowest.__getitem__, columns), default=-1)
        lowest.update(dict.fromkeys(columns, row))
        for column, (kind, node, edge) in enumerate(run, start):
            placed.append(Spot(kind, node, column, row, edge, parent))
            parent = len(placed) - 1
            if kind == SpotKind.NODE:
                waiting += [(branch, parent) for branch in reversed(branches[node][1:])]
    return placed
