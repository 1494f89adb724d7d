from decimal import Decimal

from models.searching import Query
from presentation.listing import Column, Listing, Row

LISTING = Listing(
    "",
    [Column("Town"), Column("Amount", type="money")],
    [Row(("Łódź", Decimal(10))), Row(("Malbork", None)), Row(("Lublin 10", Decimal(9)))],
)


def towns(query, sorted_by=None):
    return [row.cells[0] for row in LISTING.page(query, sorted_by).rows]


def test_text_sorts_in_polish_and_figures_by_value_with_the_unknown_last():
    assert towns(Query(), 0) == towns(Query(), 1) == ["Lublin 10", "Łódź", "Malbork"]
    assert towns(Query(descending=True, offset=1, limit=1), 0) == ["Łódź"]


def test_a_search_ignores_accents_and_amounts():
    assert (towns(Query("LODZ")), towns(Query("10"))) == (["Łódź"], ["Lublin 10"])
