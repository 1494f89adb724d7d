from models.rules.records import Scope
from services.documents import catalogue, issuing
from services.documents.types import claim_form
from tests.helpers import FIRM, FLAT, HOME, refused
from tests.reports.paper import assert_tidy, in_window
from tests.services.helpers import pages_of, text_of


def test_each_customer_gets_one_form_for_all_that_awaits_a_claim(local):
    local.outage(Scope(line="L1"))
    local.load("voltage", f"PPE;Data;Odchylenie;Czas;Energia\n{HOME};2025-06-20;15;3;40")
    before = local.states()
    home, flat = issuing.issue(local.register, claim_form.plan(local.owed()))
    assert (home.ppe, flat.ppe) == (HOME, FLAT) and local.states() == before
    text = text_of(local, home)
    assert "Przysługuje Państwu 35,00 zł netto Bonifikaty udzielimy w ciągu 30 dni" in text
    assert "czasu przerw oraz niedotrzymanie parametrów" in text and "oraz" not in text_of(local, flat)


def test_the_page_to_send_back_is_addressed_to_the_operator(local):
    local.outage(HOME)
    pages = pages_of(local, issuing.issue(local.register, claim_form.plan(local.owed()))[0])
    assert_tidy(pages)
    assert [in_window(page) for page in pages] == [
        ["Odbiorca Żółty", "ul. Polna 1", "90-001 Łódź"],
        ["Operator Testowy", "ul. Główna 1", "90-000 Łódź"],
    ]


def test_there_is_no_form_for_what_needs_no_claim(local):
    local.outage(FIRM)
    ((_type, offer),) = catalogue.offers(list)
    assert not offer.applies(local.owed())
    assert "awaiting a claim" in str(refused(issuing.issue, local.register, claim_form.plan(local.owed())))
