import pytest

from models.rules.records import Scope
from services.settlement import forecast
from tests.helpers import FLAT, HOME, at, ppe
from tests.services.helpers import amend


def cost(office, scope):
    return forecast.of_outage(office.register, office.outage(scope).id).cost


def test_points_without_consumption_are_counted_apart_and_resellers_cost_nothing(local):
    rows = [f"{ppe(20 + index)};A;nN;V;L2;{rest}" for index, rest in enumerate((";tak", "17520;tak", "8760;nie"))]
    local.load("points", "\n".join(["PPE;Odbiorca;Napięcie;Grupa;Linia;Zużycie roczne;Odbiorca końcowy", *rows]))
    assert cost(local, Scope(line="L2")) == (60, 2)


def test_without_a_price_every_point_is_unknown(local):
    local.clock.now = at("2027-07-01")
    outage = local.outage(Scope(line="L1"), "2027-06-10 08:00", "2027-06-11 14:00")
    assert forecast.of_outage(local.register, outage.id).cost == (0, 3)


@pytest.mark.parametrize(("most", "amount"), [(2, 90 + 60), (1, 30 + 60)])
def test_for_many_points_yearly_consumption_stands_in_where_it_is_known(local, monkeypatch, most, amount):
    monkeypatch.setattr(forecast, "MOST_METERED", most)
    amend(local, FLAT, annual_kwh="")
    day = "2025-06-04 00:00;2025-06-05 00:00"
    local.load("consumption", f"PPE;Od;Do;Energia\n{HOME};{day};72\n{FLAT};{day};48")
    assert cost(local, Scope(station="Łąkowa")) == (amount, 0)
