from models.searching import Query
from services import search
from services.settlement import manual_entries
from tests.helpers import FLAT, HOME, refused
from tests.services.helpers import grant, text_of


def test_an_entry_by_hand_and_an_unclaimed_grant_show_in_the_letter_and_the_history(office):
    office.outage(HOME)
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"energy_kwh": "10", "note": "według umowy"})
    (letter,) = grant(office, "stały klient")
    text = text_of(office, letter)
    assert letter.amount == 50 and "według umowy" in text and "bez wniosku" in text
    reasons = [each.reason for each in search.search_history(office.register, Query(), "point", 1).items]
    assert reasons[:2] == ["stały klient", "według umowy"]
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"note": "jednak z obliczenia"})
    assert office.states() == [("correction", "30.00")]


def enter(office, each, **typed):
    manual_entries.enter_by_hand(office.register, each, {"note": "umowa"} | typed)


def test_a_second_entry_replaces_the_first_unless_it_was_not_seen(local):
    local.outage(HOME)
    (before,) = local.owed()
    enter(local, before, amount="50")
    assert "Someone else" in str(refused(enter, local, before, amount="60", note="inna"))
    enter(local, local.owed()[0], energy_kwh="2")
    assert local.states() == [("awaiting_claim", "10.00")]


def test_an_entry_goes_to_the_chosen_bonification_alone(local):
    for month in (4, 5, 6):
        local.outage(HOME, f"2025-0{month}-10 08:00", f"2025-0{month}-11 14:00")
    enter(local, local.owed()[1], amount="50")
    assert [each.amount for each in local.owed()] == [30, 50, 30]


def test_an_entry_needs_a_figure_and_an_outage_that_has_ended(local):
    local.outage(HOME)
    local.outage(FLAT, end=None)
    refused(enter, local, local.owed(HOME)[0])
    assert "still running" in str(refused(enter, local, local.owed(FLAT)[0], amount="5"))
