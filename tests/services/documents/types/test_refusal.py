from datetime import date

from services.documents import issuing
from services.documents.types import refusal
from services.recording import cases
from tests.helpers import FLAT, HOME, refused
from tests.services.helpers import claim, text_of


def test_a_refusal_shows_the_limits_and_settles_the_claim(office):
    office.outage(HOME, end="2025-06-10 18:00")
    (letter,) = issuing.issue(office.register, refusal.plan(claim(office)))
    assert all(part in text_of(office, letter) for part in ("Odmawiamy", "10 h 24 h brak", "48 h"))
    assert cases.listed(office.register)[0].settled == date(2025, 7, 1)
    office.outage(FLAT)
    assert "cannot be refused" in str(refused(issuing.issue, office.register, refusal.plan(claim(office, FLAT))))
