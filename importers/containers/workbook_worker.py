"""Reads a workbook in a process of its own with limited memory, since a damaged one can abort the native reader.

It pickles messages to its standard output: for each sheet a `SheetStart`, its chunks and `END`; at last `DONE`,
or the cause of a `Fault`.
"""

import ctypes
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
from typing import TYPE_CHECKING, Any

from importers.cells.cell import Cell
from importers.containers import foreign, workbook_parts
from importers.containers.sheet import (
    LARGEST_UNPACKED,
    LONGEST_CELL,
    MOST_COLUMNS,
    MOST_WORKBOOK_CELLS,
    Chunk,
    SheetStart,
)
from importers.containers.workbook_parts import Details, Look

_EXTENDED_LIMIT_INFORMATION = 9
_PROCESS_MEMORY = 0x100
_NO_CRASH_DIALOG = 0x400
"""JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION."""


class _BasicLimits(ctypes.Structure):
    """JOBOBJECT_BASIC_LIMIT_INFORMATION."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("working_set_sizes", ctypes.c_size_t * 2),
        ("active_processes", ctypes.c_uint32),
        ("affinity", ctypes.c_size_t),
        ("classes", ctypes.c_uint32 * 2),
    )


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (
        ("basic", _BasicLimits),
        ("io_counters", ctypes.c_uint64 * 6),
        ("process_memory", ctypes.c_size_t),
        ("job_memory", ctypes.c_size_t),
        ("peaks", ctypes.c_size_t * 2),
    )


def join_job(kernel: Any, size: int) -> bool:
    """Windows limits a process through a job, which lasts as long as the process. `kernel` is kernel32."""
    kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    limits = _Limits(basic=_BasicLimits(flags=_PROCESS_MEMORY | _NO_CRASH_DIALOG), process_memory=size)
    return bool(
        kernel.SetInformationJobObject(job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits))
        and kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))
    )


def cap_memory(size: int) -> bool:
    """`size` is in bytes. False where the system sets no such limit."""
    capped = False
    if sys.platform == "win32":
        capped = join_job(ctypes.WinDLL("kernel32"), size)
    elif sys.platform == "linux":
        import resource  # Windows has no such module.

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (size, size))
        capped = True
    return capped


if TYPE_CHECKING:
    from python_calamine import CalamineSheet

FLAG = "--read-workbook"
END = "end"
DONE = "done"
_MEMORY = 6 * 2**30
_ENCRYPTED = 1
"""The flag of a ZIP member."""
_XLS_PASSWORD = re.compile(rb"\x09\x08(\x10\0.{16}|\x08\0.{8})(\x86\0\0\0)?\x2f\0", re.DOTALL)
"""The record FILEPASS at the beginning of a workbook."""


class Fault(Exception):
    pass


def _check_archive(path: str) -> None:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > LARGEST_UNPACKED or len(members) > 10_000:
            raise Fault("unpacked")
        for member in members:
            if member.flag_bits & _ENCRYPTED:
                raise Fault("password")
            with archive.open(member) as file:
                head = file.read(65536).replace(b"\0", b"")
                if b"<!ENTITY" in head or re.search(rb"<!DOCTYPE[^>]*\[", head):
                    raise Fault("entities")
                if member.filename.endswith("manifest.xml") and b"encryption-data" in head:
                    raise Fault("password")
                while file.read(2**22):  # Reading to the end verifies the checksum.
                    pass
        names = archive.namelist()
        is_stated = "mimetype" in names and archive.getinfo("mimetype").file_size < 100
        if kind := foreign.of_archive(names, archive.read("mimetype") if is_stated else b""):
            raise Fault(kind)


def _why_not_xls(path: str) -> str:
    with open(path, "rb") as file:
        content = file.read()
    if _XLS_PASSWORD.search(content):
        return "password"
    return foreign.of_compound_file(content) or "damaged"


def _cell(value: Cell | float) -> Cell:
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

    with open(path, "rb") as file:
        zipped = file.read(2) == b"PK"
        if zipped:
            _check_archive(path)

        file.seek(0)
        if not zipped and "EncryptedPackage".encode("utf-16-le") in file.read():
            raise Fault("password")
        file.seek(0)
        try:
            workbook = CalamineWorkbook.from_filelike(file)
        except PasswordError:
            raise Fault("password") from None
        except CalamineError:
            raise Fault("damaged" if zipped else _why_not_xls(path)) from None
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
            raise Fault("cells")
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
        number = 1
        while chunk := list(islice(rows, 2000)):
            yield Chunk(number, chunk)
            number += len(chunk)
        yield END
    yield DONE


def main(path: str) -> None:
    cap_memory(_MEMORY)
    with os.fdopen(1, "wb", closefd=False) as output:
        try:
            for message in messages(path):
                pickle.dump(message, output)
        except Fault as fault:
            pickle.dump(str(fault), output)


if __name__ == "__main__":
    main(sys.argv[1])
