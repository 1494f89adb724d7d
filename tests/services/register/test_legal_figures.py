from datetime import date
from decimal import Decimal

import pytest

from services.recording import facts
from services.register import legal_figures
from tests.helpers import HOME, at


def test_the_warning_comes_30_days_before_a_tariff_runs_out(local):
    found = []
    for now in ("2025-11-30", "2025-12-01"):
        local.clock.now = at(now)
        found.append([each.dataset_name for each in legal_figures.expiries(local.register)])
    assert found == [[], ["tariffs"]]


def test_an_unconfirmed_price_is_only_a_suggestion(make_office):
    office = make_office(filled=False)
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne\n{HOME};A;nN;V;8760")
    office.outage(HOME)
    assert office.owed()[0].missing == "price"
    facts.save_all(office.register, "prices", [legal_figures.suggested_price(date(2025, 6, 11))])
    assert office.owed()[0].amount == Decimal("31.13")


@pytest.mark.parametrize(
    ("now", "day", "words"),
    [("2025-12-31", date(2026, 1, 1), "runs out on 2025-12-31"), ("2026-01-01", date(2026, 1, 1), "No tariff")],
)
def test_the_warning_tells_running_out_from_missing(local, now, day, words):
    local.clock.now = at(now)
    (found,) = legal_figures.expiries(local.register)
    assert found.day == day and words in found.message


def test_a_period_with_no_unconfirmed_price_suggests_only_its_days():
    period = {"first_day": date(2024, 4, 1), "last_day": date(2025, 3, 31)}
    assert legal_figures.suggested_price(date(2025, 3, 31)) == period
