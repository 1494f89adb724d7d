import io
from decimal import Decimal

import openpyxl
from pypdf import PdfReader

from models.results.summary import Selection
from models.rules.records import Scope
from services.recording import facts
from services.yearly import publishing, summary
from tests.helpers import FIRM, at, pdf_text


def report(office, suffix, months=tuple(range(1, 13))):
    return publishing.rendered(office.register, summary.summary(office.register, Selection(2025, months)), suffix)


def test_a_workbook_without_data_opens_on_the_note_that_says_so(local):
    book = openpyxl.load_workbook(io.BytesIO(report(local, ".xlsx")))
    assert book.sheetnames[:2] == ["O zestawieniu", "Wskaźniki"] and "nie ma przerw" in book.active["A4"].value


def test_a_pdf_without_data_has_the_indices_and_no_empty_tables(local):
    text = pdf_text(report(local, ".pdf"))
    assert "Liczba odbiorców 4" in text and "Według miesięcy" not in text


def test_a_number_of_customers_set_by_hand_comes_with_its_reason(local):
    facts.save(local.register, "customer-counts", {"year": "2025", "customers": "8", "note": "według G-10"})
    assert "Liczbę odbiorców ustalono ręcznie: według G-10" in pdf_text(report(local, ".pdf"))
    assert "według G-10" in report(local, ".csv").decode()


def test_the_monthly_table_is_polish_and_has_only_the_chosen_months(local):
    local.outage(FIRM)
    local.outage(Scope(line="L1"), "2025-05-05 08:00", "2025-05-05 09:00", True)
    lines = report(local, ".csv", months=(5, 6)).decode().splitlines()
    first = lines.index("Według miesięcy") + 2
    assert lines[first : first + 3] == [
        "maj;3;180,00;0;0,00;0,00;1;0;zdarzenia",
        "czerwiec;0;0,00;1;1800,00;15,00;0;1;zdarzenia",
        "",
    ]


def test_the_pdf_begins_with_one_page_for_the_board_even_with_long_names(local):
    cause = "<b>wichura</b> " + "nad doliną " * 24 + "koniec"
    local.outage(FIRM, cause=cause)
    summary.set_saidi_target(local.register, 2025, Decimal(400))
    pages = PdfReader(io.BytesIO(report(local, ".pdf"))).pages
    first, second = (" ".join(page.extract_text().split()) for page in pages[:2])
    for text in ("zasilania na 450,00 min", "przekroczony o 50,00 min", "razem 15,00 zł", "Rok po roku", cause):
        assert text in first
    assert "Bonifikaty według miesięcy" in first and "Wskaźniki" not in first and "Wskaźniki" in second


def test_only_an_unfinished_period_says_on_which_day_it_stands(local):
    local.outage(FIRM)
    assert "stan na 01.07.2025" in pdf_text(report(local, ".pdf"))
    assert all("stan na 01.07.2025" in report(local, suffix).decode() for suffix in (".csv", ".html"))
    assert "stan na" not in pdf_text(report(local, ".pdf", months=(5, 6)))
    local.clock.now = at("2026-01-01 00:10")
    text = pdf_text(report(local, ".pdf"))
    assert "stan na" not in text and "sporządzono 01.01.2026" in text and "2025, dziennik od 10.06" in text
    assert "sporządzono 01.01.2026" in report(local, ".csv").decode()


def test_the_workbook_has_the_measures_as_numbers_and_keeps_its_released_columns(local):
    local.outage(Scope(line="L1"), "2025-02-01 08:00", "2025-02-01 12:00", cause="wichura")
    book = openpyxl.load_workbook(io.BytesIO(report(local, ".xlsx")))
    assert list(book["Według przyczyn"].values) == [
        ("Przyczyna", "Liczba", "Minuty", "SAIDI [min]", "Wyłączenia", "SAIDI 2024 do 01.07 [min]", "Zmiana [min]"),
        ("wichura", 3, 720, 180, 1, None, None),
    ]
    measures = {name.value: (value.value, value.number_format) for name, value, _note in book["Inne miary"].rows}
    assert measures["Dostępność zasilania (ASAI) [%]"] == (99.9311, "#,##0.0000")
    assert (measures["Średni czas naprawy [min]"][0], measures["Energia niedostarczona [kWh]"][0]) == (240, 12)
