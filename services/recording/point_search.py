"""Finding a place in the network from a few typed letters."""

from models import searching
from models.results.points import Place
from models.rules.records import Scope
from models.store import points
from models.text import sort_key
from presentation import labels
from services.register.register import Register


def _areas(register: Register) -> list[tuple[str, Place]]:
    """Each with its index; circuits come last."""
    with register.read() as connection:
        listed = points.areas(connection)
    listed.sort(key=lambda each: (bool(each.scope.circuit), sort_key(" ".join(each.scope).strip())))
    return [(searching.index(each.scope, each.scope), each) for each in listed]


def _matching(register: Register, text: str) -> list[tuple[str, Place]]:
    if not (wanted := searching.terms(text)):
        return []
    known = register.remember("areas", lambda: _areas(register), 600)
    for word in (term.word for term in wanted if not term.code or term.code == term.word):
        known = [area for area in known if word in area[0]]  # Far quicker than the full test, and never misses one.
    return [area for area in known if searching.matches(area[0], wanted)]


def areas_matching(register: Register, text: str) -> list[Place]:
    return [place for _index, place in _matching(register, text)]


def areas_named(register: Register, text: str) -> list[Place]:
    """Lines, stations and circuits, the best match first."""
    phrases = searching.phrases(text)
    typed = searching.tokens(text)

    def rank(found: tuple[str, Place]) -> tuple[bool, ...]:
        indexed, place = found
        scope = place.scope
        is_exact = typed in (searching.tokens(" ".join(scope)), searching.tokens(labels.scope(scope)))
        return not is_exact, bool(scope.circuit), *(each not in indexed for each in phrases)

    return [place for _index, place in sorted(_matching(register, text), key=rank)]


def suggest(register: Register, text: str, with_areas: bool, most: int = 12) -> list[Place]:
    """Areas, and then points."""
    with register.read() as connection:
        matches = points.find(connection, text, most, register.when().today)
    singles = [Place(Scope(ppe=point.ppe), 1, contract) for point, contract in matches]
    return [*(areas_named(register, text)[:most] if with_areas else ()), *singles]


def described(register: Register, ppe: str) -> Place | None:
    """The point with just this PPE."""
    with register.read() as connection:
        point_id = points.id_of(connection, ppe)
        found = points.named(connection, [point_id], register.when().today) if point_id else {}
    return next((Place(Scope(point.ppe), 1, contract) for point, contract in found.values()), None)
