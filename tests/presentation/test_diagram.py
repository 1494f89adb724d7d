import random

import pytest

from models.results.network import SpotKind
from models.rules.network import Grid
from models.rules.records import Edge
from presentation import diagram


@pytest.mark.parametrize("seed", range(5))
def test_every_node_and_switch_is_drawn_and_nothing_overlaps(seed):
    pick, nodes = random.Random(seed), [f"N{number}" for number in range(80)]
    edges = [Edge(pick.choice(["", *nodes[max(0, at - 6) : at]]), node, f"Q{at}") for at, node in enumerate(nodes[:77])]
    edges += [Edge(*pick.sample(nodes[:77], 2), f"T{at}", at % 2 == 0) for at in range(8)]
    edges += [Edge("", "N5", "G", True), Edge("N78", "N79", "X")]
    spots = diagram.spots(grid := Grid(tuple(edges)))
    assert sorted(spot.node for spot in spots if spot.kind == SpotKind.NODE) == list(range(1, len(grid.names)))
    assert {spot.edge for spot in spots} == {None, *range(len(edges))}
    cells = {(spot.column, spot.row) for spot in spots}
    assert len(cells) == len(spots)
    for spot in (spot for spot in spots if spot.parent is not None):
        parent = spots[spot.parent]
        assert cells.isdisjoint((parent.column, row) for row in range(parent.row + 1, spot.row + 1))
