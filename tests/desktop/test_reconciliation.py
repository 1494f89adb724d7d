from datetime import date

from presentation import year_pictures
from services.documents import handover
from tests.helpers import FIRM, HOME, at, pdf_text
from tests.services.helpers import claim, issue


def test_last_month_opens_down_to_its_letter_and_goes_to_files(local, sit, choose):
    local.outage(FIRM)
    issue(local)
    local.outage(HOME)
    local.clock.now = at("2025-08-05 12:00")
    claim(local, day="2025-08-01")
    handover.hand_over(local.register, local.folder / "billing.csv")
    clerk = sit(local.register).go("bonifications").press("Reconciliation…")
    dialog = clerk.top
    assert clerk.rows()[0] == ["Sprzedawca B", "0.00 zł", "15.00 zł", "0.00 zł", "0.00 zł", "15.00 zł", "0.00 zł"]
    clerk.table.activated.emit(clerk.table.rows[0].key, 2)
    assert clerk.wait().rows()[0][:2] == ["2025-07-01", "BON/2025/00001"]
    clerk.table.activated.emit(clerk.table.rows[0].key, 0)
    assert "Firma Testowa" in pdf_text(clerk.wait().top.view.data)
    assert clerk.press("Close").press("Close").tab("Reserve").rows()[-1][1:5:3] == ["0.00 zł", "30.00 zł"]
    assert "lipiec 2025" in pdf_text(clerk.press("Preview the PDF…").top.view.data)
    dialog.month.setCurrentIndex(7)
    workbook = choose(local.folder / "books.xlsx")
    assert "has not ended" in clerk.press("Close").press("Workbook (XLSX)…").text() and workbook.exists()
    assert clerk.tab("By seller").rows()[0][1:6] == ["15.00 zł", "0.00 zł", "0.00 zł", "15.00 zł", "0.00 zł"]


def test_a_letter_for_last_years_event_shows_on_its_own_day(local, sit):
    local.clock.now = at("2026-01-02 12:00")
    local.outage(FIRM, "2025-12-20 08:00", "2025-12-21 14:00")
    issue(local)
    clerk = sit(local.register)
    assert "15.00 zł by the day of the letter today: 15.00 zł" in clerk.text()
    assert clerk.press("Letters: January").rows()[0][2] == "15.00 zł"
    reports = clerk.press("Close").go("reports").tab("Bonifications").window.screens["reports"]
    december = year_pictures.money_by_month(reports.summary).bars[-1].description.replace("\u00a0", " ")
    assert "Already granted: 15.00 zł" in december and december.endswith("any day: 0.00 zł")
    assert clerk.press("By the day of the letter…").top.books.last == date(2025, 12, 31)
    assert "Reserve at 2025-12-31" in clerk.press("Close").press("Reserve…").wait().text()
    clerk.top.year.setCurrentIndex(0)
    assert clerk.wait().top.books.last == date(2026, 1, 31)
