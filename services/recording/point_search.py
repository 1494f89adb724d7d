"""Finding a place in the network from a few typed letters."""

from models.rules.records import Scope
from models.store import points
from models.text import fold, sort_key
from presentation import labels
from resources.i18n import _
from services.register.register import Register


def suggest(register: Register, text: str, areas: bool, most: int = 12) -> list[tuple[Scope, str]]:
    """Lines, stations, circuits and points that match a few typed letters, with their labels."""
    wanted = fold(text).split()
    if not wanted:
        return []

    def network() -> list[tuple[str, Scope, int]]:
        with register.read() as connection:
            listed = sorted(
                points.areas(connection), key=lambda each: (bool(each[0].circuit), sort_key(" ".join(each[0]).strip()))
            )
        return [(fold(" ".join(scope)), scope, count) for scope, count in listed]

    known = register.remember("areas", network, 600) if areas else []
    found = [each for each in known if all(word in each[0] for word in wanted)]
    found.sort(key=lambda each: (each[0].split() != wanted, " ".join(wanted) not in each[0]))  # Closest first.
    ranked = [
        (scope, f"{labels.scope(scope)} · {_('points: {count}', count=count)}") for _name, scope, count in found[:most]
    ]
    with register.read() as connection:
        matches = points.find(connection, text, most)
    singles = {
        Scope(ppe=point.ppe): f"{point.ppe} · {contract.customer} · {contract.address} {contract.town}".strip(" ·")
        for point, contract in matches
    }
    return [*ranked, *singles.items()]
