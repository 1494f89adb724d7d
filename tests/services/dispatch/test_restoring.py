from models.errors import Conflict
from models.rules.records import Outage, Scope, Stage
from presentation import formats
from services.dispatch import restoring
from services.recording import outages
from tests.helpers import FIRM, FLAT, HOME, at, ppe, refused


def test_an_outage_is_restored_in_stages(office):
    outage = office.outage(Scope(line="L1"), end=None)
    restoring.restore(office.register, outage, at("2025-06-10 10:00"), [Scope(station="Łąkowa", circuit="1")])
    assert [each.scope.ppe for each in restoring.still_off(office.register, outage.id).walk() if each.contract] == [
        FIRM,
        FLAT,
    ]
    assert isinstance(refused(restoring.restore, office.register, outage, at("2025-06-11 14:00")), Conflict)
    restoring.restore(office.register, office.opened(outage.id), at("2025-06-11 14:00"))
    assert {code: end for code, _start, end, _planned in office.cuts()} == {
        HOME: at("2025-06-10 10:00"),
        FLAT: at("2025-06-11 14:00"),
        FIRM: at("2025-06-11 14:00"),
    }


def test_supply_returns_after_the_start_and_not_in_the_future(local):
    outage = local.outage(HOME, "2025-07-01 08:00", None)
    for time, words in (("07:00", "Nothing chosen"), ("08:00", "Nothing chosen"), ("12:05:01", "future")):
        assert words in str(refused(restoring.restore, local.register, outage, at(f"2025-07-01 {time}")))
    restoring.restore(local.register, outage, at("2025-07-01 12:05"))
    assert local.opened(outage.id).stages[0].end == at("2025-07-01 12:05")


def test_planned_work_can_end_early_but_what_has_ended_is_not_rewritten(local):
    stages = tuple(
        Stage(at("2025-07-01 08:00"), at(f"2025-07-01 {end}"), True, scope=Scope(code))
        for code, end in ((HOME, "11:30"), (FLAT, "12:00"), (FIRM, "15:00"))
    )
    outage = local.opened(outages.save(local.register, Outage("", stages)))
    assert restoring.still_off(local.register, outage.id).point_ids == [3]
    restoring.restore(local.register, outage, at("2025-07-01 11:00"))
    ends = {code: formats.clock(end) for code, _start, end, _planned in local.cuts()}
    assert ends == {HOME: "11:30", FLAT: "12:00", FIRM: "11:00"}


def test_in_a_large_outage_only_points_on_no_station_are_listed(local, monkeypatch):
    monkeypatch.setattr(restoring, "_MOST_LISTED", 2)
    rows = [f"{ppe(100 + index)};A;nN;V;L3;{'Park' if index else ''}" for index in range(3)]
    local.load("points", "\n".join(["PPE;Odbiorca;Napięcie;Grupa;Linia;Stacja", *rows]))
    found = restoring.still_off(local.register, local.outage(Scope(line="L3"), end=None).id)
    assert [(each.scope, each.points) for each in found.walk()] == [
        (Scope(), 3),
        (Scope(line="L3"), 3),
        (Scope(station="Park"), 2),
        (Scope(ppe(100)), 1),
    ]


def test_only_the_points_ticked_come_back(local):
    outage = local.outage(Scope(line="L1"), end=None)
    restoring.restore(local.register, outage, at("2025-06-10 10:00"), [Scope(station="Łąkowa")], only=[1])
    assert sorted(restoring.still_off(local.register, outage.id).point_ids) == [2, 3]
