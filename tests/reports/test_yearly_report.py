import io

import openpyxl

from models.results.summary import Selection
from models.rules.records import Scope
from services.recording import facts
from services.yearly import publishing, summary
from tests.helpers import FIRM, pdf_text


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
    assert lines[first : first + 3] == ["maj;3;180,00;0;0,00;0,00", "czerwiec;0;0,00;1;1800,00;15,00", ""]
