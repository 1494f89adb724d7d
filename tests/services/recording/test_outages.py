from models.rules.records import Scope
from tests.helpers import FAR, FLAT, HOME, refused


def test_a_correction_needs_a_reason_but_filling_in_does_not(office):
    outage = office.outage(HOME, end=None)
    office.correct(outage, "", end="2025-06-11 14:00", cause="wichura")
    for change in ({"end": "2025-06-11 15:00"}, {"exclusion": "suspension"}, {"planned": True}):
        assert refused(office.correct, outage, "", **change).problems[0].field == "reason"


def test_moving_a_point_does_not_rewrite_history(office):
    outage = office.outage(Scope(station="Łąkowa"))
    office.load(
        "points",
        f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{HOME};Odbiorca Żółty;nN;V;Huta\n{FAR};Odbiorca Daleki;nN;V;Łąkowa",
        replace="przełączenie",
    )
    office.correct(outage, end="2025-06-11 15:00")
    assert [code for code, *_rest in office.cuts()] == [HOME, FLAT]
