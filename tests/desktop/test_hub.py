from tests.helpers import HOME
from tests.services.documents import hub
from tests.services.helpers import issue
from tests.services.hub import wire


def test_a_claim_comes_in_and_its_answer_is_read_before_it_goes(local, clerk, choose):
    hub.give_eic(local)
    local.outage(HOME)
    choose(local.file(wire.case(), "claim.xml"))
    assert "Proszę o bonifikatę." in clerk.go("hub").press("Receive files…").text()
    issue(local)
    clerk.window.refresh()
    out = choose(local.folder / "out")
    assert "30,00" in clerk.wait().press("Answer…").editor("text").toPlainText()
    assert clerk.save("Send the answer").rows() == []
    assert [wire.checked(path)["ResponseCode"] for path in out.iterdir()] == ["CK0485"]


def test_a_suspension_is_recorded_and_the_dispatcher_sees_it(local, clerk):
    clerk.go("suspensions").press("New order…").fill(ppe=HOME, cause="debt", asked_by="windykacja").save()
    assert clerk.press("Suspended…").fill(at="2025-07-01 09:00").save().rows()[0][0] == "suspended"
    assert "04.07.2025" in clerk.press("Complaint…").save().text().replace("2025-07-04", "04.07.2025")
    assert "Supply suspended since today 09:00" in clerk.go("caller").keys(HOME).text()
