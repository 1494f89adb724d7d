import pytest

from models.rules.records import Scope
from services.dispatch import calls, restoring
from services.recording import outages
from tests.helpers import HOME, asked, at, refused
from tests.services.helpers import amend, fields_of


def call(office, point_id, time, **texts):
    office.clock.now = at(f"2025-07-01 {time}")
    return calls.log(office.register, point_id, texts)


def states(office, view=""):
    return [(each.call.id, each.state) for each in calls.listed(office.register, view)]


def test_calls_suggest_a_fault_join_it_and_are_called_back(office):
    call(office, 1, "12:00:30")
    call(office, 1, "12:01")
    assert calls.suspected_faults(office.register) == []
    call(office, 2, "12:05")
    (seen,) = calls.suspected_faults(office.register)
    assert seen == (Scope(station="Łąkowa"), at("2025-07-01 12:00"), 3, 2)
    outage = office.opened(calls.log_suspected_outage(office.register, seen))
    assert outage.start == at("2025-07-01 12:00") and len(states(office, "attached")) == 3
    assert "have an outage" in str(refused(calls.log_suspected_outage, office.register, seen))
    office.clock.now = at("2025-07-01 14:00")
    restoring.restore(office.register, outage, office.clock.now, [Scope(HOME)])
    assert states(office) == [(1, "call_back"), (2, "call_back"), (3, "attached")]
    calls.confirm_supply(office.register, [1])
    calls.still_no_supply(office.register, 2)
    assert states(office) == [(4, "waiting"), (3, "attached")]
    assert [each.outage_number for each in calls.listed(office.register, "closed")] == [outage.number] * 2


def test_a_call_just_after_the_return_belongs_to_that_outage(local):
    outage = local.outage(HOME, "2025-07-01 11:00", "2025-07-01 12:00")
    call(local, 1, "12:03")
    (entry,) = calls.listed(local.register)
    assert (entry.state, entry.outage_number, entry.returned_at) == ("call_back", outage.number, at("2025-07-01 12:00"))
    assert calls.find_callers(local.register, HOME)[0].just_back.number == outage.number
    calls.still_no_supply(local.register, 1)
    call(local, 1, "12:16")
    assert states(local) == [(2, "waiting"), (3, "waiting")]


def test_a_plan_alone_does_not_say_that_a_caller_is_off(local):
    local.outage(Scope(station="Łąkowa"), "2025-07-01 12:10", "2025-07-01 15:00", True)
    local.clock.now = at("2025-07-01 12:30")
    assert calls.find_callers(local.register, HOME)[0].is_off_by_plan
    local.outage(HOME, "2025-07-01 12:20", None)
    (caller,) = calls.find_callers(local.register, HOME)
    assert (caller.is_off_by_plan, caller.off_since) == (False, at("2025-07-01 12:20"))


def test_calls_from_one_circuit_suggest_only_it(local):
    amend(local, "590999999900000023", circuit="1")
    call(local, 1, "12:00")
    call(local, 2, "12:01")
    assert [each.scope for each in calls.suspected_faults(local.register)] == [Scope(station="Łąkowa", circuit="1")]


def test_a_cancelled_outage_gives_its_calls_back(local):
    outage = local.outage(HOME, "2025-07-01 11:00", None)
    call(local, 1, "12:00")
    outages.set_cancelled(local.register, outage, True, "pomyłka")
    assert states(local) == [(1, "waiting")]


def test_a_hazard_stays_on_top_of_every_view_until_it_is_handled(local):
    call(local, 1, "12:00")
    hazard = call(local, None, "12:10", place="droga na Kalisz", hazard="tak")
    assert states(local)[0][0] == states(local, "call_back")[0][0] == hazard
    assert "hazard" in str(refused(calls.close, local.register, [1, hazard], "koniec")) and len(states(local)) == 2
    calls.handle_hazard(local.register, hazard, "straż na miejscu")
    assert calls.alarms(local.register) == [] and states(local)[0][0] == 1


def test_a_call_needs_a_place_and_can_be_corrected_and_attached(local):
    assert fields_of(calls.log, local.register, None, {}) == ["place"]
    outage = local.outage(HOME, "2025-07-01 11:00", None)
    wrong, nowhere = call(local, 4, "12:00"), call(local, None, "12:01", place="działki")
    calls.correct(local.register, wrong, {"ppe": HOME})
    calls.attach(local.register, [nowhere], outage.id)
    assert states(local) == [(wrong, "attached"), (nowhere, "attached")]


@pytest.mark.parametrize(
    ("note", "hazard", "questions"),
    [
        ("przewod na chodniku", "nie", 1),
        ("Iskrzy na słupie", "tak", 0),
        ("dzwoni przewodnicząca", "nie", 0),
    ],
)
def test_a_note_of_danger_without_the_mark_is_asked_about(local, note, hazard, questions):
    assert len(asked(calls.log, local.register, 1, {"note": note, "hazard": hazard})) == questions


def test_a_caller_is_rung_back_when_the_time_that_they_were_told_slips(local):
    def expect(time):
        local.correct(outage, expected_end=at(f"2025-07-01 {time}"))
        return states(local)[0][1]

    outage = local.outage(HOME, "2025-07-01 11:00", None, expected_end=at("2025-07-01 14:00"))
    call_id = calls.log(local.register, 1, {}, at("2025-07-01 14:00"))
    assert [expect("13:30"), expect("16:00")] == ["attached", "slipped"]
    calls.tell_new_time(local.register, call_id, at("2025-07-01 16:00"))
    assert states(local) == [(call_id, "attached")]
    local.clock.now = at("2025-07-01 16:01")
    assert states(local) == [(call_id, "slipped")]
    call(local, 1, "16:05")
    assert states(local, "slipped") == []
