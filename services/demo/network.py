"""The demo's network: four lines from one substation, with open points, a generator's socket and a sheet."""

from itertools import pairwise

from models.results.network import Sheet, Step
from models.rules.calendar import HOUR, MINUTE
from models.rules.records import Edge, Operation
from services import sheets
from services.demo.fiction import STATIONS, STATIONS_PER_LINE, Facts, at, working_day_from
from services.register.register import Register
from services.switching import operating

_SUBSTATION = "GPZ Amperka"
_SPURS = {2: 1, 9: 7, 15: 13, 16: 15, 21: 19}
"""Stations that branch off, with those that feed them."""
_OPEN_POINTS = ((5, 11), (17, 23))


def _switch(station: int) -> str:
    line, place = divmod(station, STATIONS_PER_LINE)
    return f"R{line + 1}-{place}" if place else f"W{line + 1}"


def add_network(facts: Facts) -> None:
    name = facts.station_name
    edges = [Edge("", _SUBSTATION, "W110")]
    for first in range(0, STATIONS, STATIONS_PER_LINE):
        trunk = [station for station in range(first, first + STATIONS_PER_LINE) if station not in _SPURS]
        edges.append(Edge(_SUBSTATION, name(first), _switch(first)))
        edges += [Edge(name(feeding), name(station), _switch(station)) for feeding, station in pairwise(trunk)]
    edges += [Edge(name(feeding), name(station), _switch(station)) for station, feeding in _SPURS.items()]
    edges += [Edge(name(one), name(other), f"P{at}", True) for at, (one, other) in enumerate(_OPEN_POINTS, 1)]
    edges += [Edge("", name(21), "AG1", True), Edge(name(7), f"{name(7)}/2", "B2")]
    for edge in edges:
        facts.add("network", **edge._asdict())


def switch_and_plan(register: Register, facts: Facts) -> None:
    """One open point has moved without anyone going off, and a station's repair is planned."""
    operating.record(register, Operation(facts.now - 3 * HOUR, "P2", True, typed=True))
    operating.record(register, Operation(facts.now - 3 * HOUR + 4 * MINUTE, _switch(17), False, typed=True))
    start = at(working_day_from(facts.ago(-27)), 8)
    steps = [Step(start, "P1", True), Step(start, _switch(4), False), Step(start, _switch(3), False)]
    sheets.save(register, Sheet("wymiana izolatorów"), [*steps, *sheets.way_back(steps, start + 5 * HOUR)])
