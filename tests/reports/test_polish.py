from decimal import Decimal

import pytest

from reports.polish import amount_in_words


@pytest.mark.parametrize(
    ("amount", "words"),
    [("1", "jeden złoty 00/100"), ("22.05", "dwadzieścia dwa złote 05/100"), ("112", "sto dwanaście złotych 00/100")],
)
def test_amounts_in_words(amount, words):
    assert amount_in_words(Decimal(amount)) == words
