import pytest

from services.recording import cases
from tests.helpers import FLAT


@pytest.mark.parametrize("topic", ["outage", "voltage"])
def test_a_claim_recorded_from_a_bonification_is_about_its_point_and_topic(local, sit, topic):
    if topic == "outage":
        local.outage(FLAT)
    else:
        local.load("voltage", f"PPE;Data;Odchylenie;Czas;Energia\n{FLAT};2025-06-02;15;3;40")
    sit(local.register).go("bonifications").press("Record the claim…").save()
    assert [(each.point.ppe, each.record.topic) for each in cases.listed(local.register)] == [(FLAT, topic)]
    assert [each.status for each in local.owed()] == ["due"]
