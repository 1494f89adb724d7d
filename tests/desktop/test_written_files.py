"""Files and the year's closing, as the window offers them."""

import pytest
from PySide6.QtWidgets import QComboBox

from desktop.importing.wizard import ImportDialog
from desktop.widgets.pdf import PdfView
from services.administration import backups
from services.yearly import closing
from tests.helpers import FIRM, HOME, pdf_text


def test_a_file_in_the_way_is_kept_and_named(clerk, local, choose):
    choose(local.file("the office's own", "report.csv"))
    said = clerk.go("reports").press("CSV…").text()
    (kept,) = local.folder.glob("report 2*.csv")
    assert kept.name in said and kept.read_text("utf-8") == "the office's own"


def test_a_backup_is_not_written_over(clerk, local, choose):
    data = choose(backups.backup(local.register, local.folder / "copy.csv")).read_bytes()
    assert "it is a database" in clerk.go("reports").press("CSV…").text()
    assert (local.folder / "copy.csv").read_bytes() == data


def test_a_report_names_customers_only_when_asked(local, sit, choose):
    local.outage(FIRM)
    path = choose(local.folder / "report.csv")
    clerk = sit(local.register).go("reports").press("CSV…").press("Report with charts (PDF)…")
    assert "Firma Testowa" not in path.read_text("utf-8") + pdf_text(clerk.visible(PdfView)[0].data)
    clerk.press("Close").press("With customers' names").press("Report with charts (PDF)…")
    assert "Firma Testowa" in pdf_text(clerk.visible(PdfView)[0].data)


@pytest.fixture
def last_year(local, sit):
    def show():
        clerk = sit(local.register).go("reports")
        (years,) = [box for box in clerk.visible(QComboBox) if box.accessibleName() == "Year"]
        years.setCurrentIndex(years.findData(2024))
        return clerk.wait()

    return show


def test_closing_over_a_running_outage_is_asked_about_and_the_year_can_be_reopened(local, last_year):
    local.outage(HOME, "2024-12-30 08:00", None)
    clerk = last_year().press("Close the year…").press("Close the year")
    assert "has no end" in clerk.text() and closing.latest(local.register, 2024) is None
    clerk.press("Close the year")
    assert closing.latest(local.register, 2024)
    assert "Give the reason" in clerk.press("Reopen the year…").press("Reopen the year").text()
    clerk.fill(reason="awaria bez końca").save("Reopen the year")
    assert closing.latest(local.register, 2024) is None and not clerk.captions()["Reopen the year…"].isEnabled()


def test_problem_rows_are_not_saved_over_the_file_being_read(clerk, local, choose):
    path = choose(local.file("Rodzaj;PPE;Początek\nawaria;nieznany;2025-01-01 08:00", "log.csv"))
    data = path.read_bytes()
    ImportDialog(clerk.window, clerk.window.desk, [path], dataset="outages").open()
    assert "being read" in clerk.wait().press("Save the problem rows…").text() and path.read_bytes() == data
