from tests.helpers import HOME, ppe
from tests.services.documents import hub
from tests.services.hub import wire


def test_an_order_for_an_unknown_point_is_assigned_carried_out_and_reported(local, command):
    def run(*words):
        return command("--db", local.register.database.path, *words, "--json").json

    hub.give_eic(local)
    assert run("hub", "receive", local.file(wire.order(ppe(50)), "order.xml"))["waiting"] == 1
    run("hub", "assign", run("hub", "list")["items"][0]["id"], "--ppe", HOME)
    (entry,) = run("suspension", "suspend", 1, "--at", "2025-06-24 09:00", "--confirm-unlikely")["suspensions"]
    assert entry["state"] == "suspended" and run("find", HOME)["points"][0]["suspended_since"] == entry["suspended"]
    assert run("suspension", "complaint", 1, "--received", "2025-06-25")["suspensions"][0]["resume_by"] == "2025-06-28"
    assert [each["type"] for each in run("hub", "send", "--out", local.folder / "out")["messages"]] == ["8.1.1.11"]
