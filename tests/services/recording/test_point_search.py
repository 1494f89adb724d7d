from models.rules.records import Scope
from services.recording import lookups
from tests.helpers import FIRM, FLAT, HOME, ppe


def test_the_closest_area_comes_first_then_its_circuits_then_points(local):
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{ppe(9)};A;nN;V;Dolna Łąkowa")
    found = lookups.suggest_places(local.register, "LAKOWA", with_areas=True)
    assert [(each.scope, each.points) for each in found[:4]] == [
        (Scope(station="Łąkowa"), 2),
        (Scope(station="Dolna Łąkowa"), 1),
        (Scope(station="Łąkowa", circuit="1"), 1),
        (Scope(station="Łąkowa", circuit="2"), 1),
    ]
    assert {each.scope.ppe: each.points for each in found[4:]} == {HOME: 1, FLAT: 1, ppe(9): 1}


def test_areas_are_left_out_when_a_point_is_wanted_and_nothing_is_offered_for_nothing(local):
    assert [each.scope for each in lookups.suggest_places(local.register, "huta", with_areas=False)] == [Scope(FIRM)]
    assert lookups.suggest_places(local.register, " ", with_areas=True) == []
