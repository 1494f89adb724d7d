from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from importers.cells.cell import NO_RESULT
from importers.containers import sheets
from models.errors import no_progress
from models.inputs.file_questions import Options

HOURS = [24, 26.5, 34.5, 48, 59 * 24 + 12, 60 * 24 + 12, 400 * 24 + 6, -6]


def xlsx(path, cells, mac=False):
    with xlsxwriter.Workbook(path, {"date_1904": mac}) as book:
        sheet = book.add_worksheet()
        for at, (serial, number_format) in enumerate(cells):
            style = book.add_format({"num_format": number_format})
            sheet.write(0, at, f"={serial}", style, serial) if at % 2 else sheet.write(0, at, serial, style)
    return path


def xls(path, cells, mac=False):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    sheet = book.add_sheet("A")
    for at, (serial, number_format) in enumerate(cells):
        sheet.write(0, at, serial, xlwt.easyxf(num_format_str=number_format))
    book.save(str(path))
    return path


def ods(path, rows, null_date=None):
    book = opendocument.OpenDocumentSpreadsheet()
    if null_date:
        book.spreadsheet.addElement(settings := table.CalculationSettings())
        settings.addElement(null := table.NullDate())
        null.setAttrNS(null.qname[0], "date-value", null_date)
    book.spreadsheet.addElement(sheet := table.Table(name="A"))
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(cell)
    with path.open("wb") as file:
        book.write(file)
    return path


def read(path):
    (sheet,) = sheets.sheets(path, Options(), no_progress)
    return sheet


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(("mac", "epoch"), [(False, date(1899, 12, 30)), (True, date(1904, 1, 1))])
def test_a_time_keeps_its_whole_length_in_any_format(tmp_path, write, mac, epoch):
    formats = ["h:mm", "[h]:mm", "hh:mm:ss;@", "[$-F400]h:mm:ss\\ AM/PM", 'd "dni" h:mm']
    cells = [(hours / 24, each) for each in formats for hours in HOURS]
    sheet = read(write(tmp_path / "a", [*cells, (26.5 / 24, "dd.mm.yyyy hh:mm")], mac))
    assert sheet.head == [[timedelta(hours=hours) for hours in (*HOURS * len(formats), 26.5)]]
    assert sheet.epoch == epoch


@pytest.mark.parametrize("write", [xlsx, xls])
def test_dates_and_times_of_day_stay_what_they_are(tmp_path, write):
    cells = [(1, "yyyy-mm-dd"), (1, "yyyy-mm-dd hh:mm"), (0.5, "h:mm"), (45818.5, "h:mm"), (45818.5, "[h]:mm")]
    noon = datetime(2025, 6, 10, 12)
    assert read(write(tmp_path / "a", cells)).head == [[date(1900, 1, 1), date(1900, 1, 1), time(12), noon, noon]]


@pytest.mark.parametrize(("null_date", "epoch"), [(None, date(1899, 12, 30)), ("1904-01-01", date(1904, 1, 1))])
def test_ods(tmp_path, null_date, epoch):
    lengths = {"PT24H00M00S": 24, "PT26H30M": 26.5, "P1DT2H": 26, "PT1000H00M00S": 1000, "-PT01H00M00S": -1}
    row = [table.TableCell(valuetype="time", timevalue=each) for each in lengths]
    sheet = read(ods(tmp_path / "a", [row], null_date))
    assert sheet.head == [[timedelta(hours=hours) for hours in lengths.values()]]
    assert sheet.epoch == epoch


def test_a_merged_cell_of_ods_fills_its_rows(tmp_path):
    def cell(content, **attributes):
        found = table.TableCell(valuetype="string", **attributes)
        found.addElement(text.P(text=content))
        return found

    rows = [[cell("a"), cell("PT1", numberrowsspanned=2)], [cell("b"), table.CoveredTableCell()], [cell("c")]]
    assert read(ods(tmp_path / "a", rows)).head == [["a", "PT1"], ["b", "PT1"], ["c", ""]]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_time_loses_its_drift_but_no_measured_second(tmp_path, write):
    eight = datetime(2025, 6, 10, 8)
    drifts = [
        (-0.005, "hh:mm:ss", 0),
        (0.8, "hh:mm", 0),
        (20, "hh:mm", 20),
        (1, "hh:mm", 1),
        (0.25, "hh:mm:ss.00", 0.25),
    ]
    cells = [(45818 + 1 / 3 + drift / 86_400, f"dd.mm.yyyy {clock}") for drift, clock, _seconds in drifts]
    cells += [(1 / 3 - 1e-7, "h:mm"), (1 - 1e-7, "h:mm"), (45819 - 1e-7, "dd.mm.yyyy")]
    expected = [eight + timedelta(seconds=seconds) for _drift, _clock, seconds in drifts]
    assert read(write(tmp_path / "a", cells)).head == [[*expected, time(8), timedelta(1), datetime(2025, 6, 11)]]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_figure_has_the_unit_and_the_zeros_that_its_format_shows(tmp_path, write):
    shown = {
        (1600, '#,##0 "Wh"'): "1600 Wh",
        (1.25, "0.0\\ \\k\\W"): "1,25 kW",
        (1600, '0.0, "MWh"'): "1,6 MWh",
        (0.15, "0%"): "15 %",
        (950, "00\\-000"): "00-950",
        (830, '00":"00'): "08:30",
        (12345, "00000000"): "00012345",
        (5.9e17, "0" * 18): Decimal("5.9e17"),
        (1.256, "0.0"): Decimal("1.256"),
        (518.81, '#,##0.00\\ "zł"'): Decimal("518.81"),
        (7, '_-* #,##0_-;\\-* #,##0_-;_-* "-"_-;_-@_-'): Decimal(7),
    }
    assert read(write(tmp_path / "a", list(shown))).head == [list(shown.values())]


def test_a_formula_with_no_result_is_not_empty(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "=A1"], ["=A1"]):
        book.active.append(row)
    book.save(path := tmp_path / "a")
    assert read(path).head == [["a", NO_RESULT], [NO_RESULT, ""]]
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_row(0, 0, [0, "=A1+1"])
    assert read(path).head == [[0, NO_RESULT]]


def test_struck_and_hidden_in_xlsx(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_row(1, 1, ["a", "", 1], struck)
        sheet.write_rich_string(2, 2, struck, "14:00", " 16:00")
        sheet.write(3, 1, "b")
        sheet.set_row(3, options={"hidden": True})
    assert (read(path).struck, read(path).hidden_rows) == ({2: {1, 3}, 3: {2}}, {4})


def test_struck_hidden_and_errors_in_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    sheet.write(0, 1, "a", xlwt.easyxf("font: struck_out on"))
    sheet.row(1).set_cell_error(0, "#N/A!")
    sheet.row(1).hidden = True
    book.save(str(tmp_path / "a"))
    sheet = read(tmp_path / "a")
    assert (sheet.head, sheet.struck, sheet.hidden_rows) == ([["", "a"], ["#N/A", ""]], {1: {1}}, {2})


def test_what_ods_shows(tmp_path):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(struck := style.Style(name="struck", family="table-cell"))
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.spreadsheet.addElement(sheet := table.Table(name="A"))
    sheet.addElement(table.TableRow(numberrowsrepeated=2))
    sheet.addElement(row := table.TableRow(visibility="filter"))
    for shown, stated in {
        "1,5 kW": {"valuetype": "float", "value": 1.5, "stylename": struck, "numbercolumnsrepeated": 2},
        "10.06.2025 08:00": {"valuetype": "date", "datevalue": "2025-06-10T08:00:00.7"},
        "#N/D": {"qattributes": {("urn:calcext", "value-type"): "error"}, "check_grammar": False},
    }.items():
        row.addElement(cell := table.TableCell(**stated))
        cell.addElement(text.P(text=shown))
    row.addElement(table.TableCell(formula="of:=[.A3]"))
    with (tmp_path / "a").open("wb") as file:
        book.write(file)
    sheet = read(tmp_path / "a")
    assert sheet.head[-1] == ["1,5 kW", "1,5 kW", datetime(2025, 6, 10, 8), "#N/A", NO_RESULT]
    assert (sheet.struck, sheet.hidden_rows) == ({3: {0, 1}}, {3})
