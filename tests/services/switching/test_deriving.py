"""The stored stages against a plain search after every operation."""

import random

import pytest

from models.rules.calendar import MINUTE, day_of
from models.rules.records import Operation
from models.store import outages, points, switching
from services.switching import operating
from tests.helpers import at, ppe

NODES = [f"S{number}" for number in range(7)]
START = at("2025-06-10 08:00")
START_DAY = day_of(START)


def meshed(pick):
    edges = [(pick.choice(["", *NODES[:at]]) if at else "", node, False) for at, node in enumerate(NODES)]
    edges += [(*pick.sample(["", *NODES], 2), pick.random() < 0.5) for _each in range(4)]
    return {f"Q{at}": (*sorted(edge[:2]), edge[2]) for at, edge in enumerate(edges)}


def fed(edges, closed):
    reached = {""}
    for _round in NODES:
        for name in closed:
            if not reached.isdisjoint(edges[name][:2]):
                reached.update(edges[name][:2])
    return reached


def searched(edges, operations):
    closed, dark, stages = {name for name, edge in edges.items() if not edge[2]}, {}, set()
    for operation in operations:
        (closed.add if operation.closed else closed.discard)(operation.switch)
        live = fed(edges, closed)
        for node in NODES:
            if node not in live:
                dark.setdefault(node, operation)
            elif (opening := dark.pop(node, None)) and opening.at < operation.at:
                stages.add((node, opening.at, operation.at, opening.id, opening.number))
    return stages | {(node, opening.at, None, opening.id, opening.number) for node, opening in dark.items()}


def stored(connection):
    stations = {
        point.id: point.station for point in points.as_on(connection, points.codes(connection, None), START_DAY)
    }
    return {
        (stations[point_id], stage.start, stage.end, stage.opening, outage.number)
        for outage in outages.load(connection)
        if not outage.cancelled
        for stage, point_ids in zip(outage.stages, outages.members(connection, outage.stages), strict=True)
        for point_id in point_ids
    }


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.heavy) for seed in range(2, 12))])
def test_stages_equal_a_plain_search_through_late_entries_corrections_and_withdrawals(local, seed):
    pick = random.Random(seed)
    rows = (f"{ppe(10 + at)};Odbiorca;nN;V;{node}" for at, node in enumerate(NODES))
    local.load("points", "\n".join(["PPE;Odbiorca;Napięcie;Grupa;Stacja", *rows]))
    edges = meshed(pick)
    rows = (f"{one};{other};{name};{'otwarty' * is_open}" for name, (one, other, is_open) in edges.items())
    local.load("network", "\n".join(["Od;Do;Łącznik;Stan normalny", *rows]))
    standing, seen = [], set()
    for _each in range(35):
        drawn = Operation(START + pick.randrange(25) * MINUTE, pick.choice(list(edges)), pick.random() < 0.4)
        drawn = drawn._replace(number=pick.choice(("", "", "A/1", "A/2")))
        if len(standing) < 8 or pick.random() < 0.7:
            operating.record(local.register, drawn)
        elif pick.random() < 0.5:
            operating.correct(local.register, pick.choice(standing), drawn, "pomyłka")
        else:
            operating.set_withdrawn(local.register, pick.choice(standing), True, "pomyłka")
        with local.register.read() as connection:
            standing = switching.operations(connection, 0)
            assert stored(connection) == searched(edges, standing)
        seen |= searched(edges, standing)
    assert len(seen) > 3
