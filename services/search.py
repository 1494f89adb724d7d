"""One search over customers, outages, cases, letters and notes, and the search of the history."""

from collections.abc import Callable, Sequence

from models import searching
from models.errors import Progress, no_progress
from models.results.cases import Case
from models.results.history import HistoryEntry
from models.results.lists import Hit, Matches, NoteEntry
from models.searching import Paged, Query
from models.store import calls, history, letters, notes, numbering, outage_search, points
from presentation import labels
from resources.i18n import language
from services.recording import cases, lookups
from services.register.register import Register

# One search over customers, outages, cases, letters and notes. A number or address that is typed in full comes first.


SHORTEST = 2
"""One letter is in nearly every record."""


def _exact_first(exact: Sequence[Hit], similar: Sequence[Hit], total: int, most: int) -> Matches:
    hits = [*exact, *(entry for entry in similar if entry not in exact)]
    return Matches(hits[:most], max(total, len(hits)), bool(exact))


def _customers(register: Register, text: str, most: int) -> Matches:
    with register.read() as connection:
        paged = points.search(connection, Query(text, limit=most), register.when().today, present_first=True)
    typed = "".join(searching.tokens(text)).removeprefix("ppe")
    exact = [
        entry
        for entry in paged.items
        if "".join(searching.tokens(entry.ppe)) == typed or searching.is_address(text, entry.address, entry.town)
    ]
    return _exact_first(exact, paged.items, paged.total, most)


def _outages(register: Register, text: str, most: int) -> Matches:
    with register.read() as connection:
        exact = outage_search.numbered(connection, {text, text.upper(), text.lower()}, register.clock(), most)
    paged = lookups.search_outages(register, Query(text, limit=most))
    numbered = {entry.id for entry in exact}
    return _exact_first(exact, [entry for entry in paged.items if entry.id not in numbered], paged.total, most)


def _number_key(number: str) -> list[str]:
    """W/000012 and "w 12" are the same number."""
    return [token.lstrip("0") for token in searching.tokens(number)]


def _indexed_cases(register: Register) -> list[tuple[Case, list[str], str]]:
    """Each with its number's key and its index."""

    def index(case: Case) -> str:
        contract = case.contract
        texts = (case.number, labels.case(case), contract.customer, labels.address(contract))
        return searching.index(texts, codes=(case.point.ppe, case.number))

    return [(case, _number_key(case.number), index(case)) for case in cases.listed(register)]


def _cases(register: Register, text: str, most: int) -> Matches:
    known = register.remember(("case index", language()), lambda: _indexed_cases(register), 60)
    number = _number_key(text)
    wanted = searching.terms(text)
    exact = [case for case, key, _index in known if key and key == number]
    similar = [case for case, key, index in known if key != number and searching.matches(index, wanted)]
    return _exact_first(exact, similar[:most], len(exact) + len(similar), most)


def _letters(register: Register, text: str, most: int) -> Matches:
    parsed = numbering.parse(text)
    number = numbering.number(*parsed) if parsed else text
    with register.read() as connection:
        paged = letters.search(connection, Query(number, limit=most), register.when().today)
    exact = [entry for entry in paged.items if number in (entry.number, entry.number.rpartition("/")[2])]
    return _exact_first(exact, paged.items, paged.total, most)


def _notes(register: Register, text: str, most: int) -> Matches:
    def with_owner(note: NoteEntry) -> NoteEntry:
        if note.about in ("claims", "requests"):
            return note._replace(owner=next(iter(cases.with_ids(register, note.about, [note.owner_id])), None))
        return note._replace(owner=logged.get(note.owner_id)) if note.about == "call" else note

    with register.read() as connection:
        matching = notes.search(connection, text)
        logged = {call.id: call for call in calls.by_ids(connection, [note.owner_id for note in matching[:most]])}
    return Matches(list(map(with_owner, matching[:most])), len(matching), is_exact=False)


_FINDERS: tuple[Callable[[Register, str, int], Matches], ...] = (_customers, _outages, _cases, _letters, _notes)


def everywhere(register: Register, text: str, most: int = 5, progress: Progress = no_progress) -> list[Matches]:
    """Up to `most` of each type that has any."""
    text = " ".join(text.replace("\0", "").split())
    if len(text) < SHORTEST:
        return []
    groups = []
    for done, find in enumerate(_FINDERS):
        progress(done, len(_FINDERS))
        groups.append(find(register, text, most))
    return sorted((matches for matches in groups if matches.hits), key=lambda matches: not matches.is_exact)


# Who changed what, when and why.


def search_history(register: Register, query: Query, entity: str = "", entity_id: int = 0) -> Paged[HistoryEntry]:
    """Everything, or one record's history with the import that brought it. A point's includes all that is its."""
    with register.read() as connection:
        return history.search(connection, query, entity, entity_id)
