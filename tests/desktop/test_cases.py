from decimal import Decimal

from PySide6.QtCore import Qt

from services.documents import granting
from services.recording import case_files, cases, facts
from tests.desktop.test_care import issued
from tests.helpers import FIRM, FLAT, HOME, pdf_text, refused
from tests.services.helpers import claim


def test_a_complaint_from_receipt_to_its_answer(clerk, local, choose):
    clerk.go("cases", "Register").press("Complaint or check…")
    clerk.fill(ppe=HOME, kind="skarga", received="25.06.2025", reached_seller="23.06.2025", channel="e-mail").save()
    assert "no answer by 2025-07-07 may count as accepted" in clerk.text()
    clerk.press("Add a note…").editor("text").setPlainText("Rozmowa z odbiorcą")
    choose(local.file(b"scan", "pismo.png"))
    clerk.save().press("Attach scans…")
    clerk.press("Write the answer…").fill(outcome="upheld").editor("text").setPlainText("Przepraszamy za bramę.")
    clerk.press("Preview").keys(Qt.Key.Key_Escape)
    assert clerk.editor("text").toPlainText() == "Przepraszamy za bramę."
    assert "Przepraszamy za bramę." in issued(clerk.press("Preview")) and clerk.top is clerk.window
    case_file = clerk.window.screens["cases"].tabs.page().case.file.table
    assert [row[1] for row in clerk.rows(case_file)] == [
        "Rozmowa z odbiorcą",
        "Scan: pismo.png",
        "Letter BON/2025/00001",
    ]
    assert clerk.go("letters").press("Open its case").rows()[0][3] == "upheld"


def test_enter_enter_does_not_close_a_claim(local, sit):
    claim(local)
    clerk = sit(local.register).go("cases")
    clerk.table.view.setFocus()
    clerk.keys(Qt.Key.Key_Return, Qt.Key.Key_Return)
    assert len(cases.listed(local.register, "open")) == 1


def test_closing_without_a_letter_says_how(local, sit):
    claim(local)
    clerk = sit(local.register).go("cases").press("Close without a letter…").press("Save")
    assert len(cases.listed(local.register, "open")) == 1
    assert clerk.fill(text="odbiorca wycofał wniosek").save().rows() == []


def test_a_firms_claim(local, sit):
    for code in (HOME, FLAT):
        local.amend(code, nip="1234563218")
    clerk = sit(local.register).go("cases", "Register").press("New claim…")
    assert len(clerk.fill(ppe=HOME, topic="przerwy", whole_firm=True).save().rows()) == 2


def test_a_letter_is_posted_returned_disputed_and_voided(local, sit):
    local.outage(FIRM)
    granting.issue_due(local.register, None)
    clerk = sit(local.register).go("letters").press("Record as posted…").save()
    assert "Firma Testowa" in pdf_text(clerk.press("Postal book…").press("Preview").top.view.data)
    clerk.press("Close").press("Record as returned…").fill(why="adresat nieznany").save()
    assert "returned: adresat nieznany" in clerk.text()
    assert "1 letter came back and waits for a duplicate" in clerk.go("dashboard").text()
    clerk.press("Letters").press("Record a dispute…").save().go("letters").window.screens["letters"].reveal("")
    clerk.wait()
    clerk.press("Void the letter…").fill(reason="pomyłka").save("Void")
    assert local.states() == [("due", "15.00")]
    assert "PISMO UNIEWAŻNIONE" in pdf_text(clerk.window.screens["letters"].view.data)
    clerk.press("Open the delivery point").tab("Cases and letters")
    table = clerk.window.screens["points"].tabs.page().table
    assert sorted(row[1] for row in clerk.rows(table)) == ["BON/2025/00001", "R/000001"]
    assert "balance 15.00" in clerk.text()


def test_a_meters_state_is_questioned_and_a_reading_is_corrected_and_removed(clerk, local):
    clerk.go("points").select(HOME).tab("Consumption").press("Reading…")
    clerk.fill(start="01.05.2025", end="31.05.2025", energy_kwh="24987")
    assert "not the meter's state" in clerk.press("Save").text()
    clerk.press("Yes, save it")
    table = clerk.window.screens["points"].tabs.page()
    table.view.selectRow(0)
    clerk.press("Edit reading…").fill(end="31.05.2025 00:00", energy_kwh="300", reason="stan licznika").save()
    assert local.energy("2025-05-01", "2025-06-01") == (Decimal(300), 86400)
    table.view.selectRow(0)
    clerk.press("Remove reading…").fill(reason="nie ten punkt").save("Remove")
    assert clerk.rows(table) == []


def test_a_forwarding_address_is_asked_when_a_contract_ends(clerk, local):
    local.outage(HOME)
    clerk.go("points").select(HOME).press("End the contract…").fill(
        mailing_address="ul. Nowa 5, 00-950 Warszawa"
    ).save()
    assert local.owed(HOME)[0].contract.mailing_address == "ul. Nowa 5, 00-950 Warszawa"


def test_an_unusually_large_amount_is_held_back_and_then_asked_about(local, sit):
    local.amend(HOME, annual_kwh="876000")
    for code in (HOME, FIRM):
        local.outage(code)
    claim(local)
    clerk = sit(local.register).go("bonifications").press("Issue everything due…")
    assert "1 account is left unticked" in clerk.text() and "1 is ticked, for 15.00 zł" in clerk.text()
    issued(clerk.press("Preview the ticked…"))
    clerk.press("Issue everything due…").press("Tick all").press("Preview the ticked…")
    assert "unusually large" in clerk.press("Issue").text()
    clerk.press("Go back")
    assert local.states() == [("due", "3000.00"), ("granted", "15.00")]
    clerk.press("Issue").press("Yes, issue")
    assert local.states() == [("granted", "3000.00"), ("granted", "15.00")]


def test_a_new_claim_is_selected_and_leads_to_what_it_made_due(local, sit):
    local.outage(HOME)
    claim(local, FLAT, "2025-06-01")
    clerk = sit(local.register).go("cases").press("New claim…").fill(ppe=HOME, topic="przerwy").save()
    assert "W/000002" in clerk.text() and "covers 30.00 zł" in clerk.text() and "Refuse…" not in clerk.captions()
    assert clerk.tab("Work list").rows()[1][1] == "2025-07-15"
    assert "30,00 zł" in issued(clerk.tab("Register").press("Preview and issue…"))


def test_a_claim_dated_before_the_outage_says_what_it_misses(local, sit):
    local.outage(HOME)
    claim(local, day="2025-05-20")
    assert "A bonification for 2025-06-10 awaits a claim" in sit(local.register).go("cases").text()


def test_the_work_list_finds_a_claim_by_its_number_and_gives_it_one_deadline(local, sit):
    local.outage(HOME)
    local.outage(FIRM)
    claim(local)
    clerk = sit(local.register).go("cases")
    clerk.table.search.setText("w/000001")
    (row,) = clerk.wait().rows()
    assert (row[1], row[-2]) == ("2025-07-04", HOME)
    assert "Grant by 2025-07-04" in clerk.text() and "07-21" not in clerk.text()
    assert "2025-07-04" in clerk.go("bonifications").select("Odbiorca Żółty").rows()[0] + clerk.rows()[1]


def test_a_case_typed_as_settled_needs_how_it_was_answered(local, sit):
    clerk = sit(local.register).go("cases").press("New claim…").fill(ppe=HOME, topic="przerwy", settled="2025-07-01")
    assert "how the customer was answered" in clerk.press("Save").text() and cases.listed(local.register) == []
    clerk.fill(reason="ustnie, w biurze").save()
    claim(local, FIRM)
    (closed,) = cases.listed(local.register, "no_letter")
    assert [item.text for item in case_files.items(local.register, closed.record)] == ["ustnie, w biurze"]
    typed = {"ppe": HOME, "kind": "licznik", "received": "2025-06-10", "settled": "2025-06-11"}
    assert refused(facts.save, local.register, "requests", typed).problems[0].field == "reason"
