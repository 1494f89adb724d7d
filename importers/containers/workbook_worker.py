"""Reads a workbook in a process of its own, since a damaged one can abort the native reader.

It writes pickled messages: ("sheet", name, height, hidden), ("rows", first row, rows), ("end",) after each
sheet, and last ("done",) or ("fault", what).
"""

import os
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from importers.containers import error_cells
from importers.limits import LARGEST_UNPACKED, LONGEST_CELL, MOST_COLUMNS, MOST_WORKBOOK_CELLS

FLAG = "--read-workbook"
_MEMORY = 6 * 2**30


class Fault(Exception):
    pass


def _inspect(path: str) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if sum(each.file_size for each in members) > LARGEST_UNPACKED or len(members) > 10_000:
            raise Fault("unpacked")
        for member in members:
            if member.flag_bits & 1:
                raise Fault("password")
            with archive.open(member) as file:
                head = file.read(65536).replace(b"\0", b"")
                if b"<!ENTITY" in head or re.search(rb"<!DOCTYPE[^>]*\[", head):
                    raise Fault("entities")
                if member.filename.endswith("manifest.xml") and b"encryption-data" in head:
                    raise Fault("password")
                while file.read(2**22):  # Reading to the end verifies the checksum.
                    pass


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        if len(value) > LONGEST_CELL:
            raise Fault("cell")
        return value
    if isinstance(value, bool):
        return "tak" if value else "nie"
    if isinstance(value, int | float):
        number = Decimal(format(value, ".15g"))  # A spreadsheet keeps 15 digits.
        return number if number.is_finite() and abs(number.adjusted()) < 40 else str(value)
    return value


def _rows(path: str, sheet: Any) -> Iterator[list[Any]]:
    """From the sheet's first row and column. A cell merged downwards fills each of its rows."""
    errors: dict[int, list[int]] = {}
    for row, column in error_cells.of_sheet(path, sheet.name):
        errors.setdefault(row, []).append(column)
    merged: dict[int, list[int]] = {}
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom, sheet.end[0]) + 1):
            merged.setdefault(row, []).append(left)
    above: list[Any] = []
    for index, values in enumerate(sheet.iter_rows()):
        cells = [""] * (sheet.end[1] + 1 - len(values)) + [_cell(value) for value in values]
        for column in errors.get(index, ()):
            cells[column : column + 1] = ["#N/A"]
        for column in merged.get(index, ()):
            cells[column : column + 1] = above[column : column + 1]
        yield (above := cells)


def messages(path: str) -> Iterator[tuple[Any, ...]]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    with open(path, "rb") as file:
        zipped = file.read(2) == b"PK"
        if zipped:
            _inspect(path)
        file.seek(0)
        if not zipped and "EncryptedPackage".encode("utf-16-le") in file.read():
            raise Fault("password")
        file.seek(0)
        try:
            workbook = CalamineWorkbook.from_filelike(file)
        except PasswordError:
            raise Fault("password") from None
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        if (sheet.end[0] + 1) * (sheet.end[1] + 1) > MOST_WORKBOOK_CELLS or sheet.end[1] >= MOST_COLUMNS:
            raise Fault("cells")
        yield "sheet", about.name, sheet.end[0] + 1, about.visible != SheetVisibleEnum.Visible
        rows, number = _rows(path, sheet), 1
        while chunk := list(islice(rows, 2000)):
            yield "rows", number, chunk
            number += len(chunk)
        yield ("end",)
    yield ("done",)


def main(path: str) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    with os.fdopen(1, "wb", closefd=False) as output:
        try:
            for message in messages(path):
                pickle.dump(message, output)
        except Fault as fault:
            pickle.dump(("fault", str(fault)), output)


if __name__ == "__main__":
    main(sys.argv[1])
