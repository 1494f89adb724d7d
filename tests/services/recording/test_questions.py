from decimal import Decimal

import pytest

from models.inputs import unlikely
from models.rules.calendar import HOUR
from services.recording import questions
from tests.helpers import HOME


@pytest.mark.parametrize(
    ("dataset_name", "name", "likely", "slip"),
    [
        ("prices", "price", Decimal("450"), Decimal("0.45")),
        ("prices", "price", Decimal("759.29"), Decimal("75929")),
        ("points", "postcode", "00-950", "0095"),
        ("points", "ppe", HOME, HOME[:-1]),
        ("points", "ppe", "PL0037", "37"),
    ],
)
def test_slips_are_questioned(dataset_name, name, likely, slip):
    question = unlikely.QUESTIONS[dataset_name][name]
    assert not question(likely) and question(slip)


@pytest.mark.parametrize(
    ("annual", "hours", "likely", "slip"),
    [(2000, 1, 8, 90), (2000, 720, 900, 24987), (2000, 8760, 3500, 24987), (None, 720, 2000, 24987)],
)
def test_a_meters_state_is_questioned(local, annual, hours, likely, slip):
    local.outage(HOME)
    contract = local.owed(HOME)[0].contract._replace(annual_kwh=annual and Decimal(annual))
    assert [bool(unlikely.reading(Decimal(kwh), hours * HOUR, contract)) for kwh in (likely, slip)] == [False, True]


def test_a_form_asks_once_and_a_file_warns(local):
    texts = {"first_day": "2023-01-01", "last_day": "2023-12-31", "price": "0.45"}
    assert "unlikely price" in questions.of_record("prices", texts)[0]
    assert questions.of_record("prices", texts, {"price": Decimal("0.45")}) == []
    assert "unlikely price" in local.load("prices", "Od;Do;Cena [zł/MWh]\n2023-01-01;2023-12-31;0,45").notes[0].message
