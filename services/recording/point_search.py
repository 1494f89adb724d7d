"""Finding a place in the network from a few typed letters."""

from models.results.points import Place
from models.rules.records import Scope
from models.store import points
from models.text import fold, sort_key
from services.register.register import Register


def _areas(register: Register) -> list[tuple[str, Place]]:
    """Each with its folded name; circuits come last."""
    with register.read() as connection:
        listed = points.areas(connection)
    listed.sort(key=lambda each: (bool(each.scope.circuit), sort_key(" ".join(each.scope).strip())))
    return [(fold(" ".join(each.scope)), each) for each in listed]


def suggest(register: Register, text: str, with_areas: bool, most: int = 12) -> list[Place]:
    """Lines, stations and circuits, the closest first, and then points."""
    wanted = fold(text).split()
    if not wanted:
        return []
    known = register.remember("areas", lambda: _areas(register), 600) if with_areas else []
    areas = [(name, place) for name, place in known if all(word in name for word in wanted)]
    areas.sort(key=lambda each: (each[0].split() != wanted, " ".join(wanted) not in each[0]))
    with register.read() as connection:
        matches = points.find(connection, text, most)
    singles = {point.ppe: Place(Scope(ppe=point.ppe), 1, contract) for point, contract in matches}
    return [*(place for _name, place in areas[:most]), *singles.values()]
