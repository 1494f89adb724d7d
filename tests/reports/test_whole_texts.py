"""No export or print cuts a text short, with an ellipsis or without."""

import io

import openpyxl
import pytest

from models.rules.records import Outage, Scope, Stage
from models.searching import Query
from presentation.listing import Column, Listing, Row
from presentation.tables import outage_tables
from reports import spreadsheets
from reports.layout import Pages
from services.dispatch import journal
from services.documents import archive, granting, issuing
from services.documents.types import certificate
from services.recording import lookups, outages, points
from tests.helpers import FIRM, HOME, at, pdf_text, ppe, refused
from tests.reports.paper import assert_tidy, read_pages

STATIONS = [f"Stacja{index:02}" for index in range(12)]
CAUSE = [f"w{index:03}" for index in range(390)]


@pytest.fixture
def storm(local):
    """One outage of many stations, with nearly as long a cause as a form takes."""
    rows = (f"{ppe(100 + index)};Odbiorca;nN;V;{name}" for index, name in enumerate(STATIONS))
    local.load("points", "\n".join(("PPE;Odbiorca;Napięcie;Grupa przyłączeniowa;Stacja", *rows)))
    scopes = (Scope(HOME), *(Scope(station=name) for name in STATIONS))
    start, end = at("2025-07-01 06:00"), at("2025-07-01 08:00")
    stages = tuple(Stage(start, end, False, scope=each, cause=" ".join(CAUSE)) for each in scopes)
    outages.save(local.register, Outage("", stages))
    return outage_tables.outages(lookups.search_outages(local.register, Query()))


def assert_whole(text, words):
    assert "…" not in text and [each for each in words if each not in text] == []


def test_spreadsheets_hold_every_word_and_wrap_what_a_column_would_hide(storm):
    assert_whole(spreadsheets.csv_bytes([storm]).decode("utf-8-sig"), STATIONS + CAUSE)
    _header, cells = openpyxl.load_workbook(io.BytesIO(spreadsheets.xlsx_bytes([storm]))).active.iter_rows()
    assert_whole(" ".join(str(each.value) for each in cells), STATIONS + CAUSE)
    assert [bool(each.alignment.wrap_text) for each in cells] == [len(str(each.value)) > 60 for each in cells]


def test_a_table_on_paper_holds_every_word_within_its_margins(storm):
    pages = Pages("Tytuł", "Autor", "Stopka")
    pages.listing(storm)
    assert_tidy(read_pages(pages.pdf()))
    assert_whole(pdf_text(pages.pdf()), STATIONS + CAUSE)


def test_the_days_log_and_a_certificate_hold_every_word(storm, local):
    register = local.register
    today = register.when().today
    log = journal.days_log(register, today)
    assert_tidy(read_pages(log))
    assert_whole(pdf_text(log), STATIONS + CAUSE)
    customer_id = points.search(register, Query(HOME)).items[0].customer_id
    (letter,) = issuing.issue(register, certificate.plan(customer_id, today, today))
    (path,) = archive.save_each(register, [letter.id], local.folder)
    assert_tidy(read_pages(path.read_bytes()))
    assert_whole(pdf_text(path.read_bytes()), CAUSE)


@pytest.mark.parametrize("text", ["ż" * 32_767, "ż" * 32_768, "".join(map(str, range(30_000))), "😀" * 20_000], ids=len)
def test_a_text_too_long_for_a_cell_goes_on_in_further_columns(text):
    listing = Listing("t", [Column("Uwagi"), Column("n", type="integer")], [Row((text, 1)), Row(("krótki", 2))])
    header, long, short = openpyxl.load_workbook(io.BytesIO(spreadsheets.xlsx_bytes([listing]))).active.values
    assert header[:3] == ("Uwagi", "n", "Uwagi (continued, 2)") and short[:3] == ("krótki", 2, None)
    parts = (long[0], *long[2:])
    assert "".join(parts) == text and all(len(part.encode("utf-16-le")) <= 2 * 32_767 for part in parts)


def test_rows_beyond_a_sheet_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 2)
    data = spreadsheets.xlsx_bytes(
        [Listing("t", [Column("n", type="integer")], [Row((number,)) for number in range(5)])]
    )
    sheets = openpyxl.load_workbook(io.BytesIO(data))
    assert [number for sheet in sheets for (number,) in list(sheet.values)[1:]] == list(range(5))


def test_a_table_that_no_sheet_can_hold_is_refused():
    assert "CSV" in str(refused(spreadsheets.xlsx_bytes, [Listing("t", [Column("x" * 40_000)], [])]))


@pytest.mark.parametrize(
    ("typed", "printed"),
    [("Nowak\u2011Żak", "Nowak-Żak"), ("Ｎowak\tJan", "Nowak Jan"), ("Li 中", "Li [U+4E2D]"), ("a😀", "a[U+1F600]")],
)
def test_no_sign_vanishes_from_paper(typed, printed):
    pages = Pages("Tytuł", "Autor", "Stopka")
    pages.paragraph(typed)
    assert printed in pdf_text(pages.pdf())


def test_a_letter_prints_a_name_with_a_non_breaking_hyphen(local):
    local.amend(FIRM, customer="Nowak\u2011Żak")
    local.outage(FIRM)
    (letter,) = granting.issue_due(local.register, 2025).letters
    assert "Nowak-Żak" in pdf_text(archive.pdf(local.register, [letter.id]))


def test_a_long_footer_is_whole_and_text_that_would_fall_off_the_page_is_refused():
    assert_whole(pdf_text(Pages("Tytuł", "Autor", " ".join(CAUSE[:70])).pdf()), CAUSE[:70])
    pages = Pages("Tytuł", "Autor", "Stopka")
    assert "does not fit" in str(refused(pages.block, 60, 700, 100, " ".join(CAUSE)))
