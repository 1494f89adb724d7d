from models.rules.records import Outage, Scope, Stage
from services.documents import catalogue, issuing
from services.documents.types import notice
from services.recording import outages
from tests.helpers import FIRM, FLAT, HOME, at, refused
from tests.services.helpers import amend, send_out, text_of


def test_each_customer_is_told_only_of_their_own_stages_in_order(local):
    stages = (
        Stage(at("2025-07-12 08:00"), None, True, scope=Scope(HOME)),
        Stage(at("2025-07-10 08:00"), at("2025-07-10 12:30"), True, cause="remont", scope=Scope(station="Łąkowa")),
    )
    outage_id = outages.save(local.register, Outage("", stages))
    letters = send_out(local, notice.plan(outage_id, notice.Audience.ALL))
    told = {each.ppe: text_of(local, each) for each in letters}
    first = "Przerwa w czwartek 10.07.2025 od 08:00 do 12:30 Przewidywany czas: 4 h 30 min. Powód: remont"
    assert f"{first} Przerwa od soboty 12.07.2025 08:00 do odwołania Zasilanie" in told[HOME]
    assert f"{first} Zasilanie" in told[FLAT] and len(letters) == 2
    assert "no such customers" in str(
        refused(issuing.issue, local.register, notice.plan(outage_id, notice.Audience.HIGHER))
    )


def test_the_two_offers_write_above_1_kv_and_to_all_under_contract(local):
    amend(local, FLAT, last_day="2025-07-09")
    outage = local.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    plans = [
        offer.plan(outage, {})
        for _type, offer in catalogue.offers(Outage)
        if offer.caption.startswith(("Poster", "Letters to c", "Letters to a"))
    ]
    assert [[each.ppe for each in issuing.issue(local.register, plan)] for plan in plans] == [
        [""],
        [FIRM],
        [HOME, FIRM],
    ]
