import pytest

from models.rules.records import Scope
from services.documents import handover
from tests.helpers import FIRM, HOME
from tests.services.documents import hub
from tests.services.helpers import claim, issue

HAND_OVER = "Export and mark as handed over…"


@pytest.fixture
def clerk(local, sit):
    local.outage(Scope(line="L1"))
    claim(local)
    issue(local)
    return sit(local.register).go("bonifications").press("Hand over to billing…")


def for_the_hub(clerk):
    clerk.top.format.setCurrentIndex(clerk.top.format.findData(".xml"))
    return clerk.wait()


def test_each_seller_gets_a_file_unless_the_clerk_says_otherwise(local, clerk, choose):
    assert "every seller's customers" in clerk.press("A file for each seller").text()
    assert "every seller's customers" not in clerk.press("A file for each seller").text()
    out = choose(local.folder / "out")
    assert clerk.press(HAND_OVER).rows() == []
    assert sorted(each.name for each in out.iterdir()) == [
        "bonifikaty 1 Sprzedawca A.xlsx",
        "bonifikaty 2 Sprzedawca B.xlsx",
    ]


def test_a_missing_eic_code_is_named_and_nothing_is_marked(local, clerk, choose):
    choose(local.folder / "out")
    assert "operator's EIC code" in for_the_hub(clerk).press(HAND_OVER).text()
    assert len(clerk.press("OK").rows()) == 2


def test_messages_are_validated_and_written_again(local, clerk, choose):
    hub.give_eic(local)
    choose(local.folder)
    assert "has no file 6_10_1_1.xsd" in for_the_hub(clerk).press("Folder of schemas…").text()
    folder = choose(hub.schemas(local, most=20))
    assert str(folder) in clerk.press("OK").press("Folder of schemas…").text()
    out = choose(local.folder / "out")
    assert "schema rejects" in clerk.press(HAND_OVER).text()
    assert "not validated" in clerk.press("OK").press("Stop validating").text()
    assert clerk.press(HAND_OVER).rows() == []
    again = choose(local.folder / "again.xml")
    clerk.tab("Hand-overs").select("Sprzedawca A").press("Write its file again…")
    assert again.read_bytes() == (out / "bonifikaty 1 Sprzedawca A.xml").read_bytes()


def test_one_point_is_handed_over_by_itself(local, clerk, choose):
    choose(local.folder / "out")
    clerk.fill(ppe=FIRM).press(HAND_OVER)
    assert [each.ppe for each in handover.waiting(local.register)] == [HOME]


def test_an_amount_that_has_since_proved_too_high_is_held_back_and_then_asked_about(local, sit, choose):
    outage = local.outage(FIRM)
    local.outage(HOME)
    claim(local)
    issue(local)
    clerk = sit(local.register).go("bonifications")
    assert "held back" not in clerk.press("Hand over to billing…").text()
    local.correct(outage, end="2025-06-11 10:00")
    assert "1 account is held back: 15.00 zł for Firma" in clerk.press("Close").press("Hand over to billing…").text()
    choose(local.folder / "out")
    clerk.press(HAND_OVER)
    assert "10.00 zł more was granted than is owed" in clerk.press(HAND_OVER).text()
    clerk.press("Go back")
    assert [item.ppe for item in handover.waiting(local.register)] == [FIRM]
    clerk.press(HAND_OVER).press("Yes, hand over")
    assert handover.waiting(local.register) == []
