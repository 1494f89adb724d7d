"""What a file's bytes and cells stand for, in the window and through the command."""

from datetime import datetime

import openpyxl
import pytest

from tests.desktop.test_importing import importing
from tests.helpers import FIRM, at
from tests.importers import workbooks

HEADER = ["Rodzaj", "Stacja", "Początek", "Koniec"]
START = datetime(2025, 6, 10, 8)


@pytest.fixture
def refusal(clerk, local, command):
    """What each front end says of a file."""

    def both(path):
        refused = command("--db", local.register.name, "import", "outages", path)
        assert refused.status == 1 and not importing(clerk, path).top.import_button.isEnabled()
        return " ".join(refused.err.split()), f"{clerk.text()} {clerk.rows(clerk.top.problems)}"

    return both


def test_a_garbled_word_asks_for_the_encoding(local, refusal):
    content = f"{';'.join(HEADER)};Przyczyna\nawaria;Huta;{START};2025-06-10 10:00;śnieg, wąż".encode("iso-8859-2")
    printed, shown = refusal(local.file(content))
    assert "Pocz±tek" in printed and "--encoding" in printed and "Pocz±tek" in shown


def test_a_formula_with_no_result_is_no_open_outage(local, refusal):
    path = workbooks.xlsx(local.folder / "log.xlsx", {"A": [HEADER, ["awaria", "Huta", START, "=C2+0.25"]]})
    assert all("saved without its result" in text for text in refusal(path))


def test_a_filled_cell_is_imported_as_it_is_shown(clerk, local):
    row = ["awaria", "Huta", datetime(2025, 6, 10, 7, 59, 59, 995_000), datetime(2025, 6, 11, 8)]
    importing(clerk, workbooks.xlsx(local.folder / "log.xlsx", {"A": [HEADER, row]})).save("Import all rows")
    assert local.cuts() == [(FIRM, at("2025-06-10 08:00"), at("2025-06-11 08:00"), False)]


def test_a_unit_in_a_cells_format_is_applied(clerk, local):
    book = openpyxl.Workbook()
    book.active.append(["PPE", "Od", "Do", "Energia"])
    book.active.append([FIRM, START, datetime(2025, 6, 10, 9), 1600])
    book.active["D2"].number_format = '0 "Wh"'
    book.save(path := local.folder / "readings.xlsx")
    assert "Energy drawn: 1.6 kWh" in importing(clerk, path, "consumption").text()
