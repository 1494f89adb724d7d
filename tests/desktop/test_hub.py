from presentation import explain
from services.documents import archive, decisions, handover
from tests.helpers import FIRM, HOME, ppe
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
    assert "sent, no reply yet" in clerk.save("Send the answer").rows()[0]
    assert [wire.checked(path)["ResponseCode"] for path in out.iterdir()] == ["CK0485"]


def test_a_suspension_is_recorded_and_the_dispatcher_sees_it(local, clerk):
    clerk.go("suspensions").press("New order…").fill(ppe=HOME, cause="debt", asked_by="windykacja").save()
    assert clerk.press("Suspended…").fill(at="2025-07-01 09:00").save().rows()[0][0] == "suspended"
    assert "04.07.2025" in clerk.press("Complaint…").save().text().replace("2025-07-04", "04.07.2025")
    assert "Supply suspended since today 09:00" in clerk.go("caller").keys(HOME).text()


def test_the_clerk_learns_first_what_goes_to_the_hub_and_what_stays(local, clerk, choose):
    hub.give_eic(local)
    local.outage(FIRM)
    issue(local)
    local.load("points", f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(50)};Bez Sprzedawcy;nN;V")
    rows = f"{FIRM};2025-03-01;5;DOK/7;2025-03-20;quality;nie\n{ppe(50)};2025-03-01;7;DOK/8;2025-03-20;quality;nie"
    local.load("grants", f"PPE;Data zdarzenia;Kwota [zł];Pismo;Data pisma;Podstawa;Przekazano\n{rows}")
    local.load("quality-amounts", f"PPE;Data;Parametr;Kwota [zł];Uzasadnienie\n{FIRM};2025-03-01;thd;5;umowa")
    choose(local.folder / "out")
    text = clerk.go("hub").press("Send bonifications…").text()
    parts = ("Send 1 amount, 15.00 zł", "DOK/7", "7.00 zł in all, is for a customer with no seller", "W CSIRE od")
    assert [part for part in parts if part not in text] == [] and handover.past(local.register) == []
    text = clerk.press("Yes, hand over").text()
    assert all(part in text for part in ("sent, no reply yet", "15.00 zł", "bonifikaty 1 Sprzedawca B.xml"))
    assert [item.amount for item in handover.waiting(local.register)] == [5, 7]
    assert "no seller" in clerk.press("Send bonifications…").text()
    clerk.press("OK").go("bonifications").press("Hand over to billing…").fill(ppe=HOME)
    assert clerk.top.table.empty_text.endswith("Other amounts may be.")
    assert "CSIRE" in clerk.tab("Hand-overs").rows()[0]


def test_an_answer_whose_letter_is_voided_stays_on_the_work_list(local, clerk):
    hub.give_eic(local)
    local.outage(HOME)
    wire.receive(local, wire.case())
    (letter,) = issue(local)
    wire.send(local)
    assert "gone through CSIRE" in explain.to_be_voided(archive.addressed(local.register, letter.id))
    decisions.void(local.register, letter.id, "pomyłka")
    issue(local)
    assert "BON/2025/00001, which is void" in clerk.go("cases").text()
    clerk.press("Go to CSIRE").press("Send again")
    assert "BON/2025/00002" in wire.send(local)[0]["ResponseJustification"] and wire.waiting(local) == []
