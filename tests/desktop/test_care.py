from datetime import date

import openpyxl
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtPrintSupport import QPrinter

from desktop.widgets.pdf import paint
from models.errors import no_progress
from models.rules.records import Scope
from services.documents import archive, granting
from services.recording import points
from tests.helpers import FIRM, FLAT, HOME, pdf_text, ppe


def issued(clerk):
    """Issue what is being previewed, and give its text."""
    text = pdf_text(clerk.press("Issue").top.view.data)
    assert "PROJEKT" not in text, clerk.text()
    clerk.press("Close")
    return text


def test_a_late_answer_earns_its_bonification(clerk, local):
    clerk.go("cases", "Register").press("Complaint or check…").fill(
        ppe=HOME, kind="rozliczenia", received="02.06.2025"
    ).save()
    assert clerk.rows()[0][3:5] == ["overdue", "2025-06-16"]
    assert (
        "receipt to today"
        in clerk.press("Close without a letter…").fill(settled="01.06.2025", text="list").press("Save").text()
    )
    clerk.fill(settled="19.06.2025").save().tab("Work list")
    assert "85,86 zł" in issued(clerk.press("Preview and issue…")) and clerk.rows() == []


def test_only_fitting_standards_are_offered_and_a_block_opens_its_form(clerk, local):
    clerk.go("cases").press("Breach of a service standard…").fill(ppe=FIRM)
    combo = clerk.editor("standard")
    assert [combo.itemData(at) for at in range(1, combo.count())] == ["1", "2", "3", "5", "6", "8", "9", "10", "13"]
    clerk.fill(standard="8", day="10.06.2024").save().press("Enter the tariff…").fill(approved="15.12.2023").save()
    assert local.states() == [("due", "634.62")]


def test_voltage_typed_in_volts(clerk, local):
    assert (
        "ΔU = 5 %"
        in clerk.go("cases")
        .press("Voltage deviation…")
        .fill(ppe=HOME, volts="264,5", hours="3", energy_kwh="40")
        .text()
    )
    clerk.save()
    assert local.states() == [("awaiting_claim", "5.00")]


def test_refusal_certificate_and_claim_form(local, sit):
    local.outage(FLAT)
    clerk = sit(local.register).go("cases").press("New claim…").fill(ppe=HOME, topic="przerwy").save()
    assert "Odmawiamy" in issued(clerk.select("claim: ").press("Refuse…").press("Preview"))
    assert "Wniosek o udzielenie bonifikaty" in issued(clerk.go("bonifications").press("Claim form for the customer…"))
    assert "Liczba przerw: 1" in issued(
        clerk.go("points").select(FLAT).press("Certificate of interruptions…").press("Preview")
    )


def test_by_hand_unclaimed_and_corrected(local, sit):
    local.outage(HOME)
    clerk = (
        sit(local.register)
        .go("bonifications")
        .press("Enter energy or amount by hand…")
        .fill(amount="50", note="umowa")
        .save()
    )
    assert "Give the reason" in clerk.press("Grant without a claim…").press("Issue").text()
    assert "50,00 zł" in issued(clerk.fill(reason="decyzja"))
    clerk.press("Enter energy or amount by hand…").fill(amount="", note="pomyłka").press("Save")
    clerk.press("Save and change 1 balance")
    assert "Nothing is due" in clerk.press("Issue everything due…").text()
    assert "Różnica: -20,00 zł" in issued(
        clerk.press("OK").press("Preview and issue…").fill(reason="pomyłka").press("Preview")
    )


def test_the_print_room_mail_and_billing(local, sit, choose, tmp_path):
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};2025-06-20;przerwy")
    local.outage(Scope(line="L1"))
    clerk = sit(local.register).go("bonifications")
    issued(clerk.press("Issue everything due…").press("Preview the ticked…"))
    path = choose(tmp_path / "billing.xlsx")
    clerk.press("Hand over to billing…").press("A file for each seller")
    assert clerk.press("Export and mark as handed over…").rows() == []
    assert openpyxl.load_workbook(path).active.max_row == 3
    clerk.press("Close").go("letters").window.screens["letters"].all_found.setChecked(True)
    path = choose(tmp_path / "all.pdf")
    clerk.wait().press("Save PDF…")
    assert all(f"BON/2025/0000{serial}" in pdf_text(path.read_bytes()) for serial in (1, 2))
    choose(tmp_path / "mail")
    clerk.press("E-mail drafts (.eml)…")
    assert sum(b"To: zolty@poczta.example" in each.read_bytes() for each in (tmp_path / "mail").glob("*.eml")) == 1


def test_printing_gives_every_page(local, tmp_path):
    from pypdf import PdfReader

    local.outage(FIRM, end="2025-06-30 08:00")
    data = archive.pdf(local.register, [granting.issue_due(local.register, 2025).letters[0].id])
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    paint(data, printer, no_progress)
    assert f"Strona 1 z {len(PdfReader(tmp_path / 'printed.pdf').pages)}" in pdf_text(data)


def test_the_second_editor_of_a_point_sees_the_change_and_loses_nothing(clerk, local):
    clerk.go("points").press("Edit…").fill(address="ul. Nowa 7")
    local.load(
        "points", f"PPE;Odbiorca;Napięcie;Grupa;Miejscowość\n{HOME};Odbiorca Żółty;nN;V;Zgierz", replace="zmiana"
    )
    assert "Town: Łódź → Zgierz" in clerk.press("Save").text()
    assert clerk.save().rows()[0][2:4] == ["ul. Nowa 7", "Zgierz"]


def test_ending_a_contract_and_the_next_customer(clerk, local):
    clerk.go("points").press("End the contract…").fill(last_day="31.05.2025").save()
    clerk.press("Next customer…").fill(customer="Nowy Odbiorca").save()
    assert (points.form_values(local.register, 5)["first_day"], clerk.table.current()) == (date(2025, 6, 1), 5)


def test_a_dropped_file_is_mapped_checked_imported_and_undone(clerk, local, choose, tmp_path):
    path = local.file(
        f"Kod licznika;Odbiorca;Napięcie;Grupa\n{ppe(8)};Nowy;nn;5\n{ppe(9)};Zły;SN;5".encode("cp1250"), "klienci.csv"
    )
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(path)])
    clerk.window.dropEvent(
        QDropEvent(
            QPointF(), Qt.DropAction.CopyAction, dropped, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
    )
    assert "Read as: Delivery points, CSV, CP1250" in clerk.wait().text()
    box = clerk.top.sheets.grid.cellWidget(0, 0)
    box.setCurrentIndex(box.findData("ppe"))
    assert clerk.wait().rows()[0][1:4] == ["3", "Napięcie", "SN"] and not clerk.top.import_button.isEnabled()
    problems = choose(tmp_path / "problems.xlsx")
    clerk.press("Save the problem rows…")
    assert ppe(9) in [cell.value for cell in openpyxl.load_workbook(problems).active[2]]
    path.write_bytes(path.read_bytes().replace(b"SN", b"nN"))
    assert "2 records will be added" in clerk.press("Check again").text()
    assert len(clerk.save("Import all rows").go("points").rows()) == 6
    clerk.go("settings", "Data").press("Undo the import…").save("Undo the import")
    assert len(clerk.go("points").rows()) == 4


def test_a_table_pages_searches_sorts_and_exports_every_row(clerk, local, choose, tmp_path):
    local.load(
        "points",
        "PPE;Odbiorca;Napięcie;Grupa\n" + "".join(f"{ppe(100 + index)};Nowy {index:03};nN;V\n" for index in range(250)),
    )
    table = clerk.go("points").type(clerk.table.search, "nowy").table
    table.view.scrollToBottom()
    assert len(clerk.wait().rows()) == 200
    table.view.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder)
    assert clerk.wait().rows()[0][1] == "Nowy 249"
    path = choose(tmp_path / "points.xlsx")
    table.export()
    clerk.wait()
    assert openpyxl.load_workbook(path).active.max_row == 251
    clerk.window.go("points", 254)
    assert clerk.wait().table.current() == 254


def test_a_contracts_amount_for_another_parameter(clerk, local):
    clerk.go("cases", "Other parameters").press("Add…").fill(
        ppe=HOME, parameter="THD", amount="25", note="umowa"
    ).save()
    assert local.states() == [("awaiting_claim", "25.00")] and len(clerk.press("History").rows()) == 1
