"""The database sorts the long lists. Each column must come back in the order of what it shows."""

from datetime import date

import pytest

from models.rules.records import Scope
from models.searching import Query
from models.text import sort_key
from presentation.tables import history_tables, letter_tables, outage_tables, point_tables
from services import search
from services.documents import archive, granting
from services.recording import lookups, points
from tests.helpers import FAR, FIRM, FLAT, HOME, at

TABLES = {
    "points": (points.search, lambda page: point_tables.points(page, date(2025, 7, 1))),
    "outages": (lookups.search_outages, outage_tables.outages),
    "letters": (archive.search, lambda page: letter_tables.letters(page, {})),
    "history": (search.search_history, history_tables.history),
}
# These sort by a code or by the stored text behind what they show.
BY_CODE = {"state", "planned", "action", "before", "after"}


@pytest.fixture
def varied(office):
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa do\n{FAR};Odbiorca Daleki;nN;V;2025-12-31", replace="b")
    office.outage(Scope(station="Łąkowa"), cause="żuraw")
    office.outage(FIRM, "2025-03-01 08:00", "2025-03-03 08:00", cause="łoś")
    office.outage(Scope(line="L1"), "2025-07-09 08:00", "2025-07-09 09:00", True, cause="lipa")
    office.correct(office.outage(FAR, "2025-07-01 08:00", None), "Ćma", cause="zwarcie")
    granting.issue_due(office.register, None)
    office.clock.now = at("2025-07-02 09:00")
    office.load("claims", f"PPE;Data;Dotyczy\n{HOME};2025-06-20;przerwy\n{FLAT};2025-06-20;przerwy")
    granting.issue_due(office.register, None)
    return office


@pytest.mark.parametrize("name", TABLES)
def test_each_column_sorts_both_ways_by_what_it_shows(varied, name):
    search, table = TABLES[name]
    usual = table(search(varied.register, Query()))
    assert len(usual.rows) > 2
    for position, column in enumerate(usual.columns):
        for descending in (False, True):
            listing = table(search(varied.register, Query(order=column.order, descending=descending)))
            cells = [row.cells[position] for row in listing.rows]
            assert sorted(row.key for row in listing.rows) == sorted(row.key for row in usual.rows)
            if column.order not in BY_CODE:
                filled = [sort_key(cell) if isinstance(cell, str) else cell for cell in cells if cell != ""]
                assert filled == sorted(filled, reverse=descending), column.title


def test_outages_sort_by_state_with_those_not_over_first_and_by_kind_with_faults_first(varied):
    by_state = lookups.search_outages(varied.register, Query(order="state")).items
    assert [each.cause for each in by_state] == ["zwarcie", "lipa", "żuraw", "łoś"]
    by_kind = lookups.search_outages(varied.register, Query(order="planned")).items
    assert [each.planned for each in by_kind] == [False, False, False, True]
