from datetime import date
from decimal import Decimal

from models.rules.calendar import HOUR, MINUTE
from models.rules.indices import Tally, asai, major_events

CALM, STORM = date(2025, 3, 1), date(2025, 3, 2)
ONE_AND_FOUR = [(10 * MINUTE, 10), (80 * MINUTE, 20)] * 10
"""α = ln 2 and β = ln 2 × √(20/19), so the threshold is 2^3.56495 = 11.8346…"""


def days(calm, storm):
    return {STORM: Tally(1, storm), CALM: Tally(1, calm)}


def test_a_major_day_is_one_above_the_unrounded_threshold():
    found = major_events(days(11_834 * MINUTE, 11_835 * MINUTE), 1000, ONE_AND_FOUR)
    assert found == (Decimal("11.83"), {STORM: Decimal("11.84")}, Decimal("11.83"), 20)


def test_there_is_no_threshold_below_twenty_days_and_empty_days_do_not_count():
    found = major_events(days(MINUTE, 999 * MINUTE), 1, [*ONE_AND_FOUR[:19], (0, 10), (MINUTE, 0)])
    assert found == (None, {}, 1000, 19)


def test_a_day_like_all_earlier_ones_is_not_major():
    assert list(major_events(days(7 * MINUTE, 7 * MINUTE + 1), 3, [(7 * MINUTE, 3)] * 20).days) == [STORM]


def test_without_customers_no_day_has_a_saidi():
    assert major_events(days(MINUTE, HOUR), 0, ONE_AND_FOUR)[1:3] == ({}, None)


def test_asai_is_a_percentage_and_unknown_without_customers_or_time():
    assert str(asai(2 * HOUR, 2, 8760 * HOUR)) == "99.9886"
    assert (asai(0, 0, HOUR), asai(0, 1, 0), asai(2 * HOUR, 1, HOUR)) == (None, None, 0)
