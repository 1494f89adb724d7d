"""Searching the log of outages by anything that its list shows."""

import re

from models import searching
from models.paging import Paged, Query
from models.results.outages import OutageEntry
from models.results.shift import OutageFilter
from models.store import outage_search, points
from models.store.database import Connection
from models.store.outage_search import Wanted
from models.text import fold
from presentation import labels
from resources.i18n import _
from services.recording import point_search
from services.register.register import Register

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
    named = [each.scope for each in point_search.areas_matching(register, text)]
    widest = [each for each in named if not each.circuit] or named
    if 0 < len(widest) <= _MOST_AREAS:
        return Wanted(text, set().union(*(points.in_scope(connection, each, today) for each in widest)))
    return Wanted(text, () if widest else points.ids_if_few(connection, text, _MOST_POINTS))


def search(register: Register, query: Query, narrowed: OutageFilter | None = None) -> Paged[OutageEntry]:
    now, today = register.when()
    narrowed = narrowed or OutageFilter()
    text, days = searching.without_days(fold(query.text), today)
    filters = [narrowed, *(OutageFilter(day, day) for day in days)]
    states = []
    for state, label in sorted(labels.OUTAGE_STATES.items(), key=lambda each: -len(_(each[1]))):
        text, found = _without(text, _(label))
        if found:
            states.append(state)
    for planned in (False, True):
        text, found = _without(text, labels.kind(planned))
        if found:
            filters.append(OutageFilter(planned=planned))
    with register.read() as connection:
        wanted = [_wanted(register, connection, each) for each in (text, narrowed.place) if each.strip()]
        return outage_search.search(connection, query, now, wanted=wanted, filters=filters, states=states)
