"""Finding outages and places in the network from a few typed words."""

import re
from collections.abc import Sequence

from models import searching
from models.results.outages import OutageEntry, OutageFilter
from models.results.points import Place
from models.rules.records import Scope
from models.searching import Paged, Query
from models.store import outage_search, points
from models.store.database import Connection
from models.store.outage_search import Wanted
from models.text import fold, sort_key
from presentation import labels
from resources.i18n import _
from services.register.register import Register


def _areas(register: Register) -> list[tuple[str, Place]]:
    """Each with its index; circuits come last."""
    with register.read() as connection:
        listed = points.areas(connection)
    listed.sort(key=lambda place: (bool(place.scope.circuit), sort_key(" ".join(place.scope).strip())))
    return [(searching.index(place.scope, place.scope), place) for place in listed]


def _matching(register: Register, text: str) -> list[tuple[str, Place]]:
    if not (wanted := searching.terms(text)):
        return []
    known = register.remember("areas", lambda: _areas(register), 600)
    for word in (term.word for term in wanted if not term.code or term.code == term.word):
        known = [area for area in known if word in area[0]]  # Far quicker than the full test, and never misses one.
    return [area for area in known if searching.matches(area[0], wanted)]


def areas_matching(register: Register, text: str) -> list[Place]:
    return [place for _index, place in _matching(register, text)]


def _is_named(scope: Scope, text: str) -> bool:
    return searching.tokens(text) in (searching.tokens(" ".join(scope)), searching.tokens(labels.scope(scope)))


def _is_addressed(place: Place, text: str) -> bool:
    return place.contract is not None and searching.is_address(text, place.contract.address, place.contract.town)


def areas_named(register: Register, text: str) -> list[Place]:
    """Lines, stations and circuits, the best match first."""
    phrases = searching.phrases(text)

    def rank(match: tuple[str, Place]) -> tuple[bool, ...]:
        indexed, place = match
        scope = place.scope
        return not _is_named(scope, text), bool(scope.circuit), *(phrase not in indexed for phrase in phrases)

    return [place for _index, place in sorted(_matching(register, text), key=rank)]


def suggest_places(register: Register, text: str, with_areas: bool, most: int = 12) -> list[Place]:
    """What is named in full or by its very address, then other areas, and then other points."""
    with register.read() as connection:
        matches = points.find(connection, text, most, register.when().today)
    singles = [Place(Scope(ppe=point.ppe), 1, contract) for point, contract in matches]
    places = [*(areas_named(register, text)[:most] if with_areas else ()), *singles]
    return sorted(places, key=lambda place: not (_is_named(place.scope, text) or _is_addressed(place, text)))


def meant_place(text: str, places: Sequence[Place]) -> Place | None:
    """The one of those suggested that the text leaves no doubt about. A station stands for all that lies on it."""
    exact = [place for place in places if _is_named(place.scope, text) or _is_addressed(place, text)]
    areas = [place for place in places if not place.scope.ppe]
    candidates = exact or [place for place in areas if not place.scope.circuit] or areas or places
    return candidates[0] if len(candidates) == 1 else None


def described_place(register: Register, ppe: str) -> Place | None:
    """The point with just this PPE."""
    with register.read() as connection:
        point_id = points.id_of(connection, ppe)
        named = points.named(connection, [point_id], register.when().today) if point_id else {}
    return next((Place(Scope(point.ppe), 1, contract) for point, contract in named.values()), None)


_MOST_AREAS = 5
_MOST_POINTS = 50


def _without(text: str, label: str) -> tuple[str, bool]:
    """Takes a label's words out of a folded text."""
    left, count = re.subn(rf"(?<!\S){re.escape(fold(label))}(?!\S)", " ", text)
    return left, count > 0


def _wanted(register: Register, connection: Connection, text: str) -> Wanted:
    """Words that name a few areas, or else a few points, also find every outage that those were part of."""
    today = register.when().today
    if len(text.strip()) < 2:
        return Wanted(text)
    named = [place.scope for place in areas_matching(register, text)]
    widest = [scope for scope in named if not scope.circuit] or named
    if 0 < len(widest) <= _MOST_AREAS:
        return Wanted(text, set().union(*(points.in_scope(connection, scope, today) for scope in widest)))
    return Wanted(text, () if widest else points.ids_if_few(connection, text, _MOST_POINTS))


def search_outages(register: Register, query: Query, narrowed: OutageFilter | None = None) -> Paged[OutageEntry]:
    now, today = register.when()
    narrowed = narrowed or OutageFilter()
    text, days = searching.without_days(fold(query.text), today)
    filters = [narrowed, *(OutageFilter(day, day) for day in days)]
    states = []
    for state, label in sorted(labels.OUTAGE_STATES.items(), key=lambda pair: -len(_(pair[1]))):
        text, is_named = _without(text, _(label))
        if is_named:
            states.append(state)
    for planned in (False, True):
        text, is_named = _without(text, labels.kind(planned))
        if is_named:
            filters.append(OutageFilter(planned=planned))
    with register.read() as connection:
        wanted = [_wanted(register, connection, words) for words in (text, narrowed.place) if words.strip()]
        return outage_search.search(connection, query, now, wanted=wanted, filters=filters, states=states)
