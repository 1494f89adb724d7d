from datetime import date

from services.recording import cases, facts
from tests.helpers import FIRM, HOME, at
from tests.services.helpers import claim, issue


def test_open_cases_come_first_by_their_terms_and_settled_ones_the_latest_first(local):
    rows = [
        f"{FIRM};licznik;2025-06-{day};{settled}"
        for day, settled in (("25", ""), ("02", "2025-06-03"), ("04", "2025-06-05"))
    ]
    local.load("requests", "\n".join(["PPE;Rodzaj;Data wpływu;Data załatwienia", *rows]))
    claim(local, day="2025-06-02")

    def terms(view=""):
        return [f"{each.term:%d.%m}" for each in cases.listed(local.register, view)]

    assert terms() == ["02.07", "09.07", "18.06", "16.06"] == terms("open") + terms("settled")
    assert terms("claims") == ["02.07"]


def test_a_claim_is_settled_by_a_letter_on_its_topic_from_its_day_on(local):
    local.outage(HOME)
    claim(local, day="2025-07-01")
    facts.save(local.register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "napięcie"})
    issue(local)
    local.clock.now = at("2025-07-02 12:00")
    claim(local, day="2025-07-02")
    settled = {each.record.received.day: each.settled for each in cases.listed(local.register)}
    assert settled == {1: date(2025, 7, 1), 20: None, 2: None}


def test_a_complaints_deadline_is_the_one_that_its_letters_count_from(local):
    local.clock.now = at("2026-12-20 12:00")
    typed = {"ppe": HOME, "received": "2026-12-10"}
    facts.save(local.register, "requests", typed | {"kind": "skarga"})
    facts.save(local.register, "requests", typed | {"kind": "rozliczenia", "reached_seller": "2026-12-07"})
    general, billing = cases.listed(local.register)
    assert general.first_term == billing.first_term == billing.term == date(2026, 12, 28)
    assert (billing.accepted_after, billing.urgency(date(2026, 12, 20))) == (date(2026, 12, 21), "week")
