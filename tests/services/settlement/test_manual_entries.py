from models.paging import Query
from services.documents import granting
from services.register import history
from services.settlement import manual_entries
from tests.helpers import HOME
from tests.services.helpers import text_of


def test_an_entry_by_hand_and_an_unclaimed_grant_show_in_the_letter_and_the_history(office):
    office.outage(HOME)
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"energy_kwh": "10", "note": "według umowy"})
    (letter,) = granting.issue(office.register, office.owed(), "stały klient")
    text = text_of(office, letter)
    assert letter.amount == 50 and "według umowy" in text and "bez wniosku" in text
    reasons = [each.reason for each in history.search(office.register, Query(), "point", 1).items]
    assert reasons[:2] == ["stały klient", "według umowy"]
    manual_entries.enter_by_hand(office.register, office.owed()[0], {"note": "jednak z obliczenia"})
    assert office.states() == [("correction", "30.00")]
