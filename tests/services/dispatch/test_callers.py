from models.rules.records import Scope
from services.dispatch import calls
from tests.helpers import HOME, at, ppe
from tests.services.helpers import amend


def addresses(office, text):
    return [each.contract.address for each in calls.find_callers(office.register, text)]


def test_numbers_match_whole_and_never_a_stations(office):
    houses = ("8", "9", "9a", "19", "30/9")
    rows = (f"{ppe(20 + at)};Ktoś;nN;V;ul. Cicha {house};ST-1;+48 000-111-22{at}" for at, house in enumerate(houses))
    office.load("points", "\n".join(("PPE;Odbiorca;Napięcie;Grupa;Adres;Stacja;Telefon", *rows)))
    assert addresses(office, "cicha 9") == ["ul. Cicha 9", "ul. Cicha 30/9"]
    assert addresses(office, "CICH 9A") == ["ul. Cicha 9a"] and addresses(office, "cicha 1") == []
    assert addresses(office, "000 111 223") == addresses(office, f"PPE: {ppe(23)}") == ["ul. Cicha 19"]
    assert len(addresses(office, "st-1")) == 5


def test_those_who_depend_on_supply_come_first_and_a_phone_is_remembered(local):
    amend(local, ppe(2), dependence="medyczna")
    assert addresses(local, "polna") == ["ul. Polna 2", "ul. Polna 1"]
    calls.log(local.register, 4, {"phone": "000-555-666"})
    assert addresses(local, "+48000555666") == ["ul. Leśna 4"]


def test_the_answer_is_the_earliest_start_and_the_latest_return(local):
    local.outage(Scope(line="L1"), "2025-07-01 08:00", None, expected_end=at("2025-07-01 13:00"))
    local.outage(HOME, "2025-07-01 09:00", None, expected_end=at("2025-07-01 16:00"))
    local.outage(HOME, "2025-07-09 09:00", "2025-07-09 11:00", True)
    (caller,) = calls.find_callers(local.register, HOME)
    assert (caller.off_since, caller.expected_return) == (at("2025-07-01 08:00"), at("2025-07-01 16:00"))
    assert caller.next_planned.stage.start == at("2025-07-09 09:00")
    local.outage(Scope(station="Łąkowa"), "2025-07-01 10:00", None)
    assert calls.find_callers(local.register, HOME)[0].expected_return is None
