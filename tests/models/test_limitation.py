from datetime import date

import pytest

from models.rules.cases import last_day_to_claim
from models.rules.records import LOW_VOLTAGE, Contract


@pytest.mark.parametrize(
    ("marks", "year"),
    [
        ({}, 2031),
        ({"nip": "1234563218"}, 2028),
        ({"consumer": False}, 2028),
        ({"nip": "1234563218", "consumer": True}, 2031),
    ],
)
@pytest.mark.parametrize("day", [date(2025, 1, 1), date(2025, 12, 31)])
def test_a_claim_lapses_with_the_sixth_year_or_for_a_business_the_third(marks, year, day):
    assert last_day_to_claim(day, Contract(1, "A", LOW_VOLTAGE, "V", **marks)) == date(year, 12, 31)
