import re
from datetime import date

import pytest

from models.results.cases import Case
from services.documents import catalogue, issuing
from services.documents.types import refusal
from services.recording import cases, facts
from tests.helpers import FIRM, FLAT, HOME, at, refused
from tests.reports.paper import assert_tidy
from tests.services.helpers import amend, claim, fields_of, issue, pages_of, text_of


def test_a_refusal_shows_the_limits_and_settles_the_claim(office):
    office.outage(HOME, end="2025-06-10 18:00")
    (letter,) = issuing.issue(office.register, refusal.plan(claim(office)))
    assert all(part in text_of(office, letter) for part in ("Odmawiamy", "10 h 24 h brak", "48 h"))
    assert cases.listed(office.register)[0].settled == date(2025, 7, 1)
    office.outage(FLAT)
    assert "cannot be refused" in str(refused(issuing.issue, office.register, refusal.plan(claim(office, FLAT))))


def refuse(office, claim_id, first=None, note="", last=None):
    (letter,) = issuing.issue(office.register, refusal.plan(claim_id, first, note, last))
    assert_tidy(pages_of(office, letter))
    return text_of(office, letter)


def voltage_claim(office):
    return facts.save(office.register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "napięcie"})


def test_it_lists_the_days_from_the_first_to_the_claim_and_sums_the_whole_year(local):
    for day in ("06-09", "06-10", "06-20", "06-21"):
        local.outage(HOME, f"2025-{day} 08:00", f"2025-{day} 10:00")
    text = refuse(local, claim(local), date(2025, 6, 10), "Sprawdziliśmy dziennik.")
    assert re.findall(r"(\d\d\.\d\d)\.2025 08:00", text) == ["10.06", "20.06"]
    assert "Sprawdziliśmy dziennik." in text and "2025 nieplanowane 6 h 48 h brak" in text and "2024 plan" not in text


def test_reaching_a_limit_is_no_excess(local):
    local.outage(HOME, end="2025-06-11 08:00")
    assert "nieplanowana 24 h 24 h brak tak" in refuse(local, claim(local))


def test_a_new_customer_is_not_told_of_earlier_days(local):
    amend(local, HOME, first_day="2025-06-11")
    text = refuse(local, claim(local))
    assert "W okresie od 11.06.2025 do 20.06.2025" in text and "nie odnotowaliśmy przerw" in text


def test_a_second_claim_for_what_was_granted_names_the_letter(local):
    local.outage(HOME)
    claim(local)
    issue(local)
    text = refuse(local, claim(local, day="2025-06-25"), date(2025, 6, 10))
    assert "już przyznaliśmy (pismo nr BON/2025/00001)" in text and "30 h 24 h 6 h nie" in text
    assert "BON/2025/00001" not in refuse(local, claim(local, day="2025-06-26"), date(2025, 6, 11))


def test_one_who_is_no_end_customer_is_told_so(local):
    amend(local, HOME, end_customer="nie")
    local.outage(HOME)
    assert "nie zasilał odbiorcy końcowego" in refuse(local, claim(local))


def test_a_voltage_claim_is_answered_with_the_days_measured_and_not_with_outages(local):
    local.outage(HOME, end=None)
    rows = "".join(f"\n{HOME};2025-06-{day};9,5;1" for day in ("09", "10", "20", "21"))
    local.load("voltage", "PPE;Data;Odchylenie;Czas" + rows)
    text = refuse(local, voltage_claim(local), date(2025, 6, 10), last=date(2025, 6, 20))
    assert "odchyleń większych niż ±10 %" in text and "§ 42" in text and "Suma roczna" not in text
    assert re.findall(r"(\d\d)\.06\.2025 9,5 % ±10 %", text) == ["10", "20"]


@pytest.mark.parametrize("end", [None, "2025-06-21 14:00"])
def test_a_claim_that_covers_an_excess_or_a_running_outage_is_not_refused(local, end):
    local.clock.now = at("2025-06-21 15:00" if end else "2025-06-20 09:00")
    local.outage(HOME, "2025-06-20 08:00", end)
    assert "cannot be refused" in str(refused(refuse, local, claim(local)))


def test_an_excess_that_began_after_the_claim_does_not_stop_the_refusal(local):
    local.outage(HOME)
    assert "Odmawiamy" in refuse(local, claim(local, day="2025-06-09"))


def test_a_claim_is_refused_once_and_not_from_a_day_after_it(local):
    claim_id = claim(local)
    assert fields_of(refuse, local, claim_id, date(2025, 6, 21)) == ["first_day"]
    refuse(local, claim_id, date(2025, 6, 20))
    assert "already settled" in str(refused(refuse, local, claim_id))


def test_it_is_offered_for_open_claims_alone_from_the_start_of_the_year_before(local):
    refuse(local, claim(local, FLAT))
    claim(local)
    local.load("requests", f"PPE;Rodzaj;Data wpływu\n{FIRM};licznik;2025-06-01")
    offer = next(offer for document_type, offer in catalogue.offers(Case) if document_type == "refusal")
    (case,) = filter(offer.applies, cases.listed(local.register))
    assert (case.point.ppe, offer.initial(case, date(2025, 7, 1))) == (HOME, {"first_day": date(2024, 1, 1)})
