"""Notes and reasons keep their lines, from the form to the exports."""

import io

import openpyxl
import pytest

from models.inputs.datasets import DATASETS
from models.inputs.shared_fields import NOTE
from models.rules.anonymity import pattern, redacted
from models.rules.records import Claim
from models.store import facts as stored_facts
from presentation.listing import Column, Listing, Row
from reports import spreadsheets
from services import forms
from services.recording import facts
from services.transfer import exports
from services.transfer.imports import run
from tests.helpers import HOME, refused

TEXT = "=Pierwsza; „linia”\n\n- druga"


def notes(office):
    with office.register.read() as connection:
        return [each.note for each in stored_facts.load(connection, Claim)]


@pytest.mark.parametrize(
    ("typed", "kept"),
    [(" a \t b \r\nc\u2028d\0", "a b\nc\nd"), ("\n\na\n \n\n\nb\n", "a\n\nb"), ("a ¶ b", "a\nb"), ("\n", "")],
)
def test_each_line_is_tidied(typed, kept):
    assert forms.value(NOTE, typed) == kept


def test_empty_lines_are_no_justification_and_a_long_text_is_not_cut():
    assert "empty" in str(refused(forms.value, DATASETS["manual-entries"].by_name["note"], "\n \n"))
    assert "longer" in str(refused(forms.value, NOTE, "a\n" * 1001))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_note_survives_export_and_import(local, make_office, tmp_path, suffix):
    facts.save(
        local.register, "claims", {"ppe": HOME, "received": "2025-06-20", "topic": "przerwy", "note": TEXT}, None, ""
    )
    exports.export_all(local.register, tmp_path / "all", suffix)
    other = make_office(filled=False)
    assert not run.run(other.register, run.in_folder(tmp_path / "all")).problems
    assert notes(local) == notes(other) == [TEXT]


def test_an_exported_table_shows_the_lines():
    listings = [Listing("Lista", [Column("Uwagi")], [Row(("a\nb",))])]
    cell = openpyxl.load_workbook(io.BytesIO(spreadsheets.xlsx_bytes(listings))).active["A2"]
    assert (cell.value, cell.alignment.wrap_text) == ("a\nb", True)
    assert b'"a\nb"' in spreadsheets.csv_bytes(listings)


def test_a_name_that_a_line_break_divides_is_still_erased():
    assert redacted("dzwonił Jan\nTestowy,\nponownie", pattern(["Jan Testowy"])) == "dzwonił (usunięto),\nponownie"
