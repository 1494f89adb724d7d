from decimal import Decimal

import pytest

from models.rules.calendar import HOUR, MINUTE, SECOND
from reports import polish
from reports.polish import amount_in_words


@pytest.mark.parametrize(
    ("amount", "words"),
    [("1", "jeden złoty 00/100"), ("22.05", "dwadzieścia dwa złote 05/100"), ("112", "sto dwanaście złotych 00/100")],
)
def test_amounts_in_words(amount, words):
    assert amount_in_words(Decimal(amount)) == words


@pytest.mark.parametrize(
    ("form", "counts"),
    [("one", [1]), ("few", [2, 3, 4, 22, 23, 24, 102, 1034]), ("many", [0, 5, 11, 12, 13, 14, 15, 21, 101, 113, 214])],
)
def test_a_noun_takes_the_form_of_its_figure(form, counts):
    assert {polish.form(count, "one", "few", "many") for count in counts} == {form}


@pytest.mark.parametrize(
    ("length", "than", "up_to"),
    [
        (SECOND, "1 sekundę", "1 sekundy"),
        (90 * SECOND, "90 sekund", "90 sekund"),
        (3 * MINUTE, "3 minuty", "3 minut"),
        (HOUR, "1 godzinę", "1 godziny"),
        (24 * HOUR, "24 godziny", "24 godzin"),
    ],
)
def test_a_duration_is_declined_in_its_largest_unit(length, than, up_to):
    assert (polish.than(length), polish.up_to(length)) == (than, up_to)


def test_days_and_signs_in_words():
    assert [polish.calendar_days(count) for count in (1, 5)] == ["jeden dzień kalendarzowy", "pięć dni kalendarzowych"]
    assert polish.amount_in_words(Decimal("-0.99")) == "minus zero złotych 99/100"
    assert polish.amount_in_words(Decimal(0)) == "zero złotych 00/100"


def test_a_figure_keeps_its_unit_and_a_provision_its_number():
    pieces = polish.unbreakable("w 2024 r. przez 2,5 h oraz 3 sekundy, § 43 i art. 118")
    assert pieces == ["w 2024 r.", "przez", "2,5 h", "oraz", "3", "sekundy,", "§ 43", "i art. 118"]
