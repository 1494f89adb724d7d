from datetime import date, timedelta

import pytest

from models.rules.records import Scope
from services.documents import issuing
from services.documents.types import advance_notice
from tests.helpers import FIRM, FLAT, HOME
from tests.services.helpers import fields_of, text_of


def notify(office, standard, day, late=False):
    values = {"standard": standard, "day": day, "description": "Nowe nastawy", "late": late}
    return issuing.issue(office.register, advance_notice.plan(Scope(line="L1"), values))


@pytest.mark.parametrize(
    ("standard", "earliest", "addressees"),
    [(6, date(2025, 7, 8), [FIRM]), (7, date(2026, 7, 1), [HOME, FLAT]), (8, date(2028, 7, 1), [FIRM])],
)
def test_it_goes_to_the_fitting_voltage_a_week_a_year_or_three_ahead(local, standard, earliest, addressees):
    assert fields_of(notify, local, standard, earliest - timedelta(days=1)) == ["day"]
    issued = notify(local, standard, earliest, late=True)
    assert [each.ppe for each in issued] == addressees and local.states() == []
    assert f"Zmiana nastąpi {earliest:%d.%m.%Y} r." in text_of(local, issued[0])


def test_a_late_one_records_its_breach(local):
    notify(local, 6, date(2025, 7, 7), late=True)
    assert local.states() == [("due", "477.03")]
