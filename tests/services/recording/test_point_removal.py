from models.rules.records import Scope
from models.searching import Query
from services.administration import backups
from services.dispatch import calls
from services.recording import points
from tests.helpers import FIRM, FLAT, HOME, refused
from tests.services.helpers import claim, issue


def remove(office, customer_id):
    points.remove(office.register, points.form_values(office.register, customer_id), "pomyłka")


def test_a_mistaken_point_goes_with_all_that_was_its(office):
    own = office.outage(HOME, "2025-05-01 08:00", "2025-05-01 09:00")
    office.outage(Scope(station="Łąkowa"))
    claim(office)
    office.load("consumption", f"PPE;Od;Do;Energia\n{HOME};2025-06-01 00:00;2025-06-01 01:00;1")
    calls.log(office.register, 1, {})
    remove(office, 1)
    assert [code for code, *_rest in office.cuts()] == [FLAT] and office.opened(own.id).cancelled
    assert calls.listed(office.register)[0].call.place == "ul. Polna 1 Łódź"
    assert points.search(office.register, Query()).total == 3 and backups.check(office.register).problems == []


def test_a_point_with_a_letter_stays(local):
    local.outage(FIRM)
    issue(local)
    assert "End the contract" in str(refused(remove, local, 3))
