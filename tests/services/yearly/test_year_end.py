from datetime import date

from models.results.year_end import Duty
from services.yearly import closing, year_end
from tests.helpers import FIRM, HOME, at, refused


def left(office):
    state = year_end.checklist(office.register)
    return state and [duty for duty in Duty if not state.is_done(duty)]


def test_a_log_that_begins_this_year_has_no_year_to_close(local):
    local.outage(FIRM)
    assert (left(local), year_end.year_to_report(local.register)) == (None, 2025)


def test_the_list_follows_the_facts_and_stays_for_the_price(office):
    register = office.register
    office.clock.now = at("2027-01-04 09:00")
    unended = office.outage(HOME, "2026-12-31 20:00", None)
    works = office.outage(FIRM, "2026-05-05 08:00", "2026-05-05 09:00", True)
    assert left(office) == [Duty.OUTAGES, Duty.NOTICES, Duty.CLOSING, Duty.PUBLISHING, Duty.PRICE]
    office.correct(unended, end="2026-12-31 22:00")
    office.correct(works, public_notice=date(2026, 4, 1), individual_notice=date(2026, 4, 1))
    assert "not closed" in str(refused(year_end.record_publication, register, 2026))
    assert year_end.year_to_report(register) == 2026
    closing.close_year(register, 2026)
    assert (left(office), year_end.year_to_report(register)) == ([Duty.PUBLISHING, Duty.PRICE], 2027)
    year_end.record_publication(register, 2026)
    assert left(office) == [Duty.PRICE]
    office.load("prices", "Od;Do;Cena [zł/MWh]\n2027-04-01;2028-03-31;500,00")
    assert left(office) is None


def test_a_year_that_is_closed_anew_is_to_be_published_anew(local):
    local.outage(HOME, "2024-03-01 08:00", "2024-03-01 12:00")
    closing.close_year(local.register, 2024)
    year_end.record_publication(local.register, 2024)
    closing.close_year(local.register, 2024, "poprawka")
    assert left(local) == [Duty.PUBLISHING]
    assert "day of publishing" in str(local.problem("settings", "Ustawienie;Wartość\npublished.2023;wczoraj"))
