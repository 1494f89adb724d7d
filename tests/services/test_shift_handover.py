from models.rules.records import Scope
from services.dispatch import calls, open_outages, restoring, stations
from services.recording import outages
from services.shift import handover
from services.shift.report import hand_over_report
from tests.helpers import at, pdf_text, refused
from tests.services.helpers import fields_of

SHIFT = {"start": "2025-07-01 06:00", "leaving": "Zmiana A", "remarks": "podnośnik o 14"}


def test_a_hand_over_keeps_how_things_stood_and_names_no_customer(office):
    register = office.register
    storm = office.outage(Scope(line="L1"), "2025-07-01 08:00", None)
    restoring.start_generator(register, storm, "Huta", at("2025-07-01 10:00"), "paliwo do 18")
    calls.log(register, 4, {"hazard": "tak", "phone": "000 111 222"})
    handover.hand_over(register, SHIFT)
    paper = pdf_text(hand_over_report(register, SHIFT))
    assert "Agregaty (1)" in paper and "paliwo do 18" in paper and "02.07.2025 08:00" in paper
    restoring.restore(register, office.opened(storm.id), office.clock.now)
    stored = handover.latest(register)
    assert [(item.concern, item.place, item.points, item.limit) for item in handover.stored_items(stored)] == [
        ("hazard", "Leśna", None, None),
        ("dark", "Łąkowa", 2, at("2025-07-02 08:00")),
        ("generator", "Huta", None, None),
    ]
    assert "Odbiorca" not in stored.state and "000 111" not in stored.state


def test_the_screen_looks_callers_up_and_lists_what_ended_during_the_shift(local):
    register = local.register
    local.outage(Scope(station="Huta"), "2025-07-01 04:00", "2025-07-01 05:00")
    ended = local.outage(Scope(station="Huta"), "2025-07-01 07:00", "2025-07-01 08:00")
    seen = open_outages.work_form_values(outages.detail(register, ended.id))
    open_outages.update_work(register, ended.id, {"element": "słup 12"}, seen)
    calls.log(register, 4, {"hazard": "tak", "note": "iskrzy"})
    calls.log(register, None, {"place": "młyn Kowala"})
    handover.hand_over(register, SHIFT)
    stored = handover.latest(register)
    assert [(item.concern, item.place, item.since, item.remark) for item in handover.shown_items(register, stored)] == [
        ("hazard", "ul. Leśna 4, Kalisz · Leśna", local.clock.now, "iskrzy"),
        ("unexplained", "młyn Kowala", local.clock.now, ""),
        ("ended", "Huta", at("2025-07-01 07:00"), "słup 12"),
    ]
    assert not any(word in stored.state for word in ("Kowal", "Kalisz", "iskrzy"))


def test_an_open_outages_notes_are_handed_over_however_many_entries_follow(local):
    register = local.register
    fault = local.outage(Scope(station="Huta"), "2025-07-01 04:00", None)
    for texts in ({"note": "Uziemił Kowal"}, {"crew": "B2"}, {"crew": "B2", "expected_end": "2025-07-01 18:00"}):
        seen = open_outages.work_form_values(outages.detail(register, fault.id))
        open_outages.update_work(register, fault.id, texts, seen)
    local.clock.now = at("2025-07-01 14:00")
    later = {"start": "2025-07-01 13:00"}
    handover.hand_over(register, later)
    stored = handover.latest(register)
    for items in (handover.shown_items(register, stored), handover.present_items(register, stored.start)):
        assert [(item.concern, item.remark) for item in items] == [("note", "Uziemił Kowal"), ("dark", "B2")]
    assert "Kowal" not in stored.state and "Uziemił Kowal" in pdf_text(hand_over_report(register, later))


def test_a_generators_stop_is_taken_back_with_the_stage_that_it_began(local):
    register = local.register
    fault = local.outage(Scope(station="Huta"), "2025-07-01 08:00", None)
    restoring.start_generator(register, fault, "Huta", at("2025-07-01 10:00"), "")
    (station,) = stations.of_outage(register, fault.id)
    restoring.stop_generator(register, station.generator, at("2025-07-01 11:00"), is_dark_again=True)
    for running in (["Huta"], []):
        outages.take_back(register, outages.last_change(register, fault.id))
        assert [item.place for item in handover.out_of_normal(register)] == running


def test_only_the_latest_hand_over_is_accepted_and_only_once(local):
    register = local.register
    assert fields_of(handover.hand_over, register, {"start": "2025-07-01 13:00"}) == ["start"]
    handover.hand_over(register, SHIFT)
    handover.hand_over(register, SHIFT | {"remarks": "podnośnik o 15"})
    assert "replaced" in str(refused(handover.accept, register, 1, "Zmiana B"))
    assert fields_of(handover.accept, register, 2, " ") == ["arriving"]
    handover.accept(register, 2, "Zmiana B")
    assert "accepted" in str(refused(handover.accept, register, 2, "Zmiana C"))
    assert [past.accepted_at for past in handover.past(register)] == [local.clock.now, None]
    assert handover.form_values(register, handover.latest(register)) == {
        "start": local.clock.now,
        "leaving": "Zmiana B",
        "remarks": "podnośnik o 15",
    }
