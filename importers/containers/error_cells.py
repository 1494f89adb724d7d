"""Where a sheet holds #N/A and the like. calamine gives such cells as empty, which would mean "still open"."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from defusedxml.ElementTree import fromstring, iterparse

Place = tuple[int, int]
"""Row and column, from zero."""

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def _overlapping_blocks(file: IO[bytes]) -> Iterator[bytes]:
    tail = b""
    while block := file.read(2**22):
        yield tail + block
        tail = block[-200:]


def _column_index(letters: bytes) -> int:
    """A is 0 and AA is 26."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> Iterator[Place]:
    entries = fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
    link = next(
        value for each in entries if each.get("name") == sheet for key, value in each.items() if key.endswith("}id")
    )
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.get("Target", "") for each in links if each.get("Id") == link)
    with archive.open(target.removeprefix("/") if target.startswith("/") else f"xl/{target}") as file:
        for block in _overlapping_blocks(file):
            if b't="e"' in block:  # Far quicker than the pattern.
                for letters, row in _XLSX_CELL.findall(block):
                    yield int(row) - 1, _column_index(letters)


def _of_ods(archive: zipfile.ZipFile, sheet: str) -> Iterator[Place]:
    with archive.open("content.xml") as file:
        if not any(b'value-type="error"' in block for block in _overlapping_blocks(file)):
            return
    with archive.open("content.xml") as file:
        name = ""
        row = 0
        for event, element in iterparse(file, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name")
                row = 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                height = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                column = 0
                for cell in element:
                    width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    if name == sheet and cell.get(_ODS_TYPE) == "error":
                        yield from ((row + down, column + across) for down in range(height) for across in range(width))
                    column += width
                row += height
                element.clear()


def _of_xls(path: str, sheet: str) -> Iterator[Place]:
    import xlrd  # Only XLS needs it, and a worker starts for every workbook.

    with xlrd.open_workbook(path, io.StringIO(), on_demand=True, ignore_workbook_corruption=True) as book:
        found = book.sheet_by_name(sheet)
        for row in range(found.nrows):
            yield from (
                (row, column)
                for column, cell_type in enumerate(found.row_types(row))
                if cell_type == xlrd.XL_CELL_ERROR
            )


def of_sheet(path: str, sheet: str) -> Iterator[Place]:
    with open(path, "rb") as file:
        zipped = file.read(2) == b"PK"
    if not zipped:
        yield from _of_xls(path, sheet)
        return
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _of_xlsx(archive, sheet)
        elif "content.xml" in archive.namelist():
            yield from _of_ods(archive, sheet)
