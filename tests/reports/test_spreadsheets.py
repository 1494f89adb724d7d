import csv
import errno
import io
import tempfile
from datetime import date, datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest

from models.rules.calendar import HOUR, MINUTE
from presentation.listing import Column, Listing, Row
from reports import spreadsheets
from resources import i18n
from tests.helpers import HOME, at, refused

CELLS = {
    "text": "-a",
    "ppe": HOME,
    "integer": 7,
    "number": Decimal("1.5"),
    "money": Decimal("1234.50"),
    "energy": Decimal("0.125"),
    "day": date(2025, 6, 10),
    "time": at("2025-06-10 08:30"),
    "duration": 30 * HOUR + 20 * MINUTE,
}
EVERY_TYPE = Listing(
    "Wszystko", [Column(name, type=name) for name in CELLS], [Row(tuple(CELLS.values())), Row((None,) * len(CELLS))]
)


def workbook(*listings):
    return openpyxl.load_workbook(io.BytesIO(spreadsheets.xlsx_bytes(listings)))


def csv_rows(*listings, **options):
    data = spreadsheets.csv_bytes(listings, **options)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(data.decode("utf-8-sig").splitlines(), delimiter=";"))


def test_cells_have_real_types_and_formats():
    sheet = workbook(EVERY_TYPE).active
    assert [(cell.value, cell.font.b) for cell in sheet[1]] == [(name, True) for name in CELLS]
    assert [(cell.value, cell.number_format) for cell in sheet[2]] == [
        ("-a", "@"),
        (HOME, "@"),
        (7, "0"),
        (1.5, "#,##0.00"),
        (1234.5, '#,##0.00 "zł"'),
        (0.125, "#,##0.000"),
        (datetime(2025, 6, 10), "yyyy-mm-dd"),
        (datetime(2025, 6, 10, 8, 30), "yyyy-mm-dd hh:mm:ss"),
        (timedelta(hours=30, minutes=20), "[h]:mm:ss"),
    ]
    assert {cell.value for cell in sheet[3]} == {None}
    assert sheet.column_dimensions["H"].width >= len("2025-06-10 08:30:00")


def test_a_count_among_figures_has_no_decimals():
    sheet = workbook(Listing("a", [Column("b", type="number")], [Row((4,)), Row((Decimal(4),))])).active
    assert [cell.number_format for cell in sheet["A"][1:]] == ["0", "#,##0.00"]


@pytest.mark.parametrize(("columns", "orientation"), [(6, "portrait"), (7, "landscape")])
def test_a_wide_sheet_prints_sideways(columns, orientation):
    assert workbook(Listing("a", [Column("b")] * columns, [])).active.page_setup.orientation == orientation


@pytest.mark.parametrize(("title", "name"), [("a[b]:c?", "a b  c"), ("*", "1"), ("x" * 40, "x" * 27)])
def test_a_sheets_name_is_one_that_excel_accepts(title, name):
    assert workbook(Listing(title, [Column("a")], [])).sheetnames == [name]


def test_rows_that_a_sheet_cannot_hold_go_on_to_the_next(monkeypatch):
    assert spreadsheets.SHEET_ROWS + 1 == 2**20, "Excel's limit, with the header"
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 3)
    book = workbook(Listing("Lista", [Column("n", type="integer")], [Row((index,)) for index in range(7)]))
    assert {sheet.title: [cell.value for cell in sheet["A"]] for sheet in book} == {
        "Lista": ["n", 0, 1, 2],
        "Lista 2": ["n", 3, 4, 5],
        "Lista 3": ["n", 6],
    }


@pytest.mark.parametrize(("language", "mark"), [("pl", ","), ("en", ".")])
def test_csv_has_the_languages_decimal_mark_and_units_in_its_header(language, mark):
    i18n.set_language(language)
    header, row, empty = csv_rows(EVERY_TYPE)
    assert (header[4], header[8]) == ("money [zł]", "duration [h]")
    plain = ["'-a", f'="{HOME}"', "7", "1.5", "1234.50", "0.125", "2025-06-10", "2025-06-10 08:30", "30.3333"]
    assert row == [each.replace(".", mark) for each in plain] and set(empty) == {""}


def test_only_a_ppe_for_people_is_wrapped_to_keep_its_digits():
    listing = Listing("a", [Column("a", type="ppe"), Column("b", type="ppe"), Column("c")], [Row((HOME, "PL01", "12"))])
    assert csv_rows(listing)[1] == [f'="{HOME}"', "PL01", "12"]
    assert csv_rows(listing, for_people=False)[1] == [HOME, "PL01", "12"]


def test_several_tables_in_one_csv_are_titled_and_set_apart():
    first, second = (Listing(title, [Column("k")], [Row(("v",))]) for title in ("Jedna", "Druga"))
    assert csv_rows(first, second) == [["Jedna"], ["k"], ["v"], [], ["Druga"], ["k"], ["v"], []]


@pytest.mark.parametrize(
    ("titles", "names"),
    [
        (["History", "HISTORIA", "History of calls"], ["History_", "HISTORIA_", "History of calls"]),
        (["Lista", "lista", "a" * 30, "a" * 31], ["Lista", "lista 2", "a" * 27, "a" * 27 + " 2"]),
        (["a\x07b\nc", "🔌" * 20], ["a b c", "🔌" * 13]),
    ],
)
def test_reserved_repeated_and_odd_titles_get_names_that_excel_accepts(titles, names):
    data = spreadsheets.xlsx_bytes([Listing(title, [Column("a")], []) for title in titles])
    assert openpyxl.load_workbook(io.BytesIO(data)).sheetnames == names


@pytest.mark.parametrize("files_that_fit", [0, 1, 3])
def test_a_full_temporary_folder_stops_only_a_long_sheet_and_is_named(monkeypatch, tmp_path, files_that_fit):
    make, room = tempfile.mkstemp, iter(range(files_that_fit))

    def filling(**named):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        return make(**named)

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(tempfile, "mkstemp", filling)
    assert workbook(EVERY_TYPE).active["C2"].value == 7
    monkeypatch.setattr(spreadsheets, "ROWS_IN_MEMORY", 1)
    said = str(refused(workbook, EVERY_TYPE))
    assert "disk is full" in said and str(tmp_path) in said and not list(tmp_path.iterdir())
