from datetime import date
from decimal import Decimal

import pytest

from importers.cells.cell import shown, tidy, unwrapped


@pytest.mark.parametrize(
    ("text", "expected"),
    [(" a b ", "a b"), ("a  b", "a b"), ("a\r\n\tb", "a b"), ("a\u00a0b\u200bc", "a bc"), ("z\u0307", "ż")],
)
def test_text_is_tidied(text, expected):
    assert tidy(text) == expected


@pytest.mark.parametrize(("cell", "text"), [(" a ", "a"), (Decimal("1E+3"), "1000"), (date(2025, 6, 1), "2025-06-01")])
def test_a_cell_is_shown_plainly(cell, text):
    assert shown(cell) == text


@pytest.mark.parametrize(
    ("cell", "bare"),
    [("'007", "007"), ('="007"', "007"), ('="007', '="007'), ('007"', '007"'), (Decimal(7), Decimal(7))],
)
def test_what_keeps_a_cell_text_is_removed(cell, bare):
    assert unwrapped(cell) == bare
