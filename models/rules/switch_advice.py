"""Which switch explains some calls, and which isolate a section. Only connections are known, not load or safety."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

import rustworkx

from models.rules.network import SOURCE, Grid, Supply


class Move(NamedTuple):
    edge: int
    closed: bool


def explaining(supply: Supply, calls: Mapping[int, int]) -> list[tuple[int, int]]:
    """Switches whose opening would darken callers, each the nearest to its callers, with how many they are.

    `calls` are counts by node. The one that explains most comes first.
    """
    grid = supply.grid
    first_edge = len(grid.names)  # Each edge is a vertex too, so that it can dominate.
    graph: rustworkx.PyDiGraph[int, None] = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(first_edge + len(grid.edges)))
    links = [(node, first_edge + edge) for edge in supply.closed for node in grid.ends[edge]]
    graph.add_edges_from_no_data([*links, *((edge, node) for node, edge in links)])
    above = rustworkx.immediate_dominators(graph, SOURCE)
    behind: dict[int, list[int]] = {}
    for node in calls.keys() - supply.dark:
        vertex = node
        while vertex != SOURCE:
            if vertex >= first_edge and grid.edges[vertex - first_edge].switch:
                behind.setdefault(vertex - first_edge, []).append(node)
            vertex = above[vertex]
    nearest: dict[tuple[int, ...], int] = {}
    for edge, nodes in behind.items():
        nearest.setdefault(tuple(nodes), edge)
    return Counter({edge: sum(calls[node] for node in nodes) for nodes, edge in nearest.items()}).most_common()


def section_of(grid: Grid, node: int) -> set[int]:
    """The nodes that no switch can part from it."""
    return Supply(grid, dict.fromkeys(grid.switches.values(), False)).joined_to(node)


def isolating(supply: Supply, node: int, loaded: Collection[int]) -> list[Move] | None:
    """The steps that isolate a node's section and feed the `loaded` nodes around it. None if it cannot be done.

    A switch that is normally closed is preferred, then an open point, and a source last. Around a live section the
    other feeds are closed first, so that nobody else goes off.
    """
    grid, was_dark = supply.grid, node in supply.dark
    section = section_of(grid, node)
    if SOURCE in section:
        return None
    around = supply.joined_to(node) if was_dark else set(range(len(grid.names))) - supply.dark
    bounds = sorted(
        {edge for inner in section for edge in grid.touching[inner] if grid.across(edge, inner) not in section}
    )
    opened = [Move(edge, False) for edge in bounds if edge in supply.closed]
    for move in opened:
        supply.operate(*move)
    spare = [edge for edge in grid.switches.values() if edge not in supply.closed and edge not in bounds]
    closed = []
    for edge in sorted(spare, key=lambda edge: (grid.edges[edge].normally_open, SOURCE in grid.ends[edge])):
        dark_ends = supply.dark.intersection(grid.ends[edge]) - section
        if len(dark_ends) == 1 and dark_ends <= around and not supply.joined_to(dark_ends.pop()).isdisjoint(loaded):
            supply.operate(edge, True)
            closed.append(Move(edge, True))
    return [*opened, *closed] if was_dark else [*closed, *opened]
