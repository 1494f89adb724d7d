import io

import openpyxl
import pytest

from tests.helpers import FIRM, HOME, pdf_text


def text_of(path):
    if path.suffix == ".xlsx":
        return repr([list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(path.read_bytes()))])
    return pdf_text(path.read_bytes()) if path.suffix == ".pdf" else path.read_text("utf-8")


@pytest.mark.parametrize("suffix", [".pdf", ".xlsx", ".csv", ".html"])
def test_a_report_names_nobody_unless_asked_and_the_websites_table_never(local, command, suffix):
    local.outage(FIRM, cause="koparka")
    local.outage(HOME, cause="zgłosił odbiorca zolty, zolty@poczta.example")
    local.outage(HOME, "2024-03-01 08:00", "2024-03-02 14:00", cause="pies, zolty@poczta.example")
    path = local.folder / f"report{suffix}"
    words = ("--db", local.register.database.path, "summary", "--year", 2025, "--out", path)
    assert command(*words).status == 0
    assert [name for name in ("Testowa", "Żółty", "zolty") if name in text_of(path)] == []
    assert ("koparka" in text_of(path) and "zgłosił (odbiorca)" in text_of(path)) == (suffix != ".html")
    assert command(*words, "--with-names").status == 0
    assert ("Firma Testowa" in text_of(path)) == (suffix != ".html")
