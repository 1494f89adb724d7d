from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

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
