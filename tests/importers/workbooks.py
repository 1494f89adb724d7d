"""Rows saved as each kind of workbook, by writers independent of the product."""

from datetime import date, datetime

import openpyxl
import xlwt
from odf import opendocument, table, text


def xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def xls(path, sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.write(down, across, value, *[dated] * isinstance(value, date))
    book.save(str(path))
    return path


def ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [None]:
                if isinstance(value, datetime):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, int | float):
                    cell = table.TableCell(valuetype="float", value=value)
                else:
                    cell = table.TableCell(**{"valuetype": "string"} if value else {})
                    if value:
                        cell.addElement(text.P(text=value))
                line.addElement(cell)
    with path.open("wb") as file:
        book.write(file)
    return path
