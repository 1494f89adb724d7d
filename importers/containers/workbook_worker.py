"""Reads a workbook in a process of its own, since a damaged one can abort the native reader or fill the memory.

It pickles messages to its standard output: for each sheet a `SheetStart`, its chunks and `END`; at last `DONE`,
or the `Unreadable` that stopped it.
"""

import io
import os
import pickle
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import chain, islice, repeat
from pathlib import Path
from typing import TYPE_CHECKING

from more_itertools import chunked

from importers.cells.cell import Cell, Unreadable
from importers.containers import foreign, workbook_parts
from importers.containers.sheet import CHUNK_ROWS, LONGEST_CELL, MOST_COLUMNS, Chunk, SheetStart, cell_too_long
from importers.containers.workbook_parts import Details, Look
from resources.i18n import _, set_language

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

LARGEST_UNPACKED = 2**30
MOST_WORKBOOK_CELLS = 40_000_000
FLAG = "--read-workbook"
END = "end"
DONE = "done"
_ENCRYPTED = 1
"""The flag of a ZIP member."""
_XLS_PASSWORD = re.compile(rb"\x09\x08(\x10\0.{16}|\x08\0.{8})(\x86\0\0\0)?\x2f\0", re.DOTALL)
"""The record FILEPASS at the beginning of a workbook."""


def damaged() -> Unreadable:
    return Unreadable(_("The file is damaged, too large, or not a workbook. Save it again as XLSX or CSV."))


def _protected() -> Unreadable:
    return Unreadable(_("The workbook is protected by a password. Save a copy without one."))


def _check_archive(path: str) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > LARGEST_UNPACKED or len(members) > 10_000:
            size = LARGEST_UNPACKED // 2**20
            raise Unreadable(_("Unpacked, the workbook is larger than {size} MB. Split it.", size=size))
        for member in members:
            if member.flag_bits & _ENCRYPTED:
                raise _protected()
            with archive.open(member) as file:
                head = file.read(65536).replace(b"\0", b"")
                if b"<!ENTITY" in head or re.search(rb"<!DOCTYPE[^>]*\[", head):
                    raise Unreadable(_("The file holds XML entities, which are not read."))
                if member.filename.endswith("manifest.xml") and b"encryption-data" in head:
                    raise _protected()
                while file.read(2**22):  # Reading to the end verifies the checksum.
                    pass
        names = archive.namelist()
        is_stated = "mimetype" in names and archive.getinfo("mimetype").file_size < 100
        if kind := foreign.of_archive(names, archive.read("mimetype") if is_stated else b""):
            raise foreign.refusal(kind)


def _cell(value: Cell | float) -> Cell:
    if isinstance(value, str):
        if len(value) > LONGEST_CELL:
            raise cell_too_long()
        return value
    if isinstance(value, bool):
        return "tak" if value else "nie"
    if isinstance(value, int | float):
        number = Decimal(format(value, ".15g"))  # A spreadsheet keeps 15 digits.
        return number if number.is_finite() and abs(number.adjusted()) < 40 else str(value)
    return value


def _values(sheet: "CalamineSheet", height: int, width: int) -> Iterator[list[Cell]]:
    """From the sheet's first row and column."""
    last = sheet.end[1] + 1 if sheet.end else 0
    for values in islice(chain(sheet.iter_rows() if sheet.end else (), repeat(())), height):
        yield [*[""] * (last - len(values)), *map(_cell, values), *[""] * (width - last)]


def _rows(values: Iterator[list[Cell]], details: Details, epoch: date, *, ods: bool) -> Iterator[list[Cell]]:
    """A cell merged downwards fills each of its rows."""
    merged: dict[int, list[int]] = defaultdict(list)
    for rows, column in details.merged:
        for row in rows:
            merged[row].append(column)
    above: list[Cell] = []
    plain = Look()
    for index, stored in enumerate(values):
        looks = details.looks.get(index, {})
        cells = [workbook_parts.as_shown(cell, looks.get(at, plain), epoch, ods=ods) for at, cell in enumerate(stored)]
        for column in merged.get(index, ()):
            cells[column : column + 1] = above[column : column + 1]  # It may lie beyond the last column.
        yield cells
        above = cells


def _struck(values: Iterator[list[Cell]], details: Details) -> Iterator[tuple[int, frozenset[int]]]:
    struck = {(row, at) for row, looks in details.looks.items() for at, look in looks.items() if look.is_struck}
    for row, cells in enumerate(values if struck else ()):
        if columns := frozenset(at for at, cell in enumerate(cells) if (row, at) in struck and str(cell).strip()):
            yield row + 1, columns


def messages(path: str) -> Iterator[SheetStart | Chunk | str]:
    # The parent imports this module too, and must not load the native reader.
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    content = Path(path).read_bytes()
    if content.startswith(b"PK"):
        _check_archive(path)
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise _protected()
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        if isinstance(error, PasswordError) or _XLS_PASSWORD.search(content):
            raise _protected() from None
        raise foreign.refusal(kind) if (kind := foreign.of_compound_file(content)) else damaged() from None
    parts = workbook_parts.of(path)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        details = parts.details(about.name)
        # An error or a formula can lie beyond the last cell that has a value.
        ends = [
            (row, at)
            for row, looks in details.looks.items()
            for at, look in looks.items()
            if isinstance(look.stored, str)
        ]
        ends += [sheet.end] if sheet.end else []
        if not ends:
            continue
        height, width = (max(places) + 1 for places in zip(*ends, strict=True))
        if height * width > MOST_WORKBOOK_CELLS or width > MOST_COLUMNS:
            most = {"cells": MOST_WORKBOOK_CELLS, "columns": MOST_COLUMNS}
            raise Unreadable(_("A sheet spans more than {cells} cells or {columns} columns.", **most))
        yield SheetStart(
            name=about.name,
            height=height,
            hidden=about.visible != SheetVisibleEnum.Visible,
            epoch=parts.epoch,
            struck=dict(_struck(_values(sheet, height, width), details)),
            hidden_rows=frozenset(row + 1 for row in details.hidden_rows),
            colours={
                row + 1: colours
                for row, looks in details.looks.items()
                if (colours := frozenset(colour for look in looks.values() for colour in look.colours))
            },
            comments={row + 1: " ".join(text.split())[:200] for row, text in details.comments.items()},
        )
        for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
            details.merged.append((range(top + 1, min(bottom + 1, height)), left))
        rows = _rows(_values(sheet, height, width), details, parts.epoch, ods=isinstance(parts, workbook_parts.Ods))
        yield from (Chunk(1 + at * CHUNK_ROWS, chunk) for at, chunk in enumerate(chunked(rows, CHUNK_ROWS)))
        yield END
    yield DONE


def main(path: str, language: str) -> None:
    set_language(language)
    with os.fdopen(1, "wb", closefd=False) as output:
        try:
            for message in messages(path):
                pickle.dump(message, output)
        except Unreadable as error:
            pickle.dump(error, output)


if __name__ == "__main__":
    main(*sys.argv[1:])
