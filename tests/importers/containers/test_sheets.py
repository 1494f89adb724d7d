import errno
import zipfile

import openpyxl
import pytest

from importers.cells.cell import Unreadable
from importers.containers import sheets
from models.errors import Problem, Refusal, no_progress
from models.inputs.file_questions import Options
from resources.i18n import in_polish
from tests.importers import workbooks


@pytest.mark.parametrize(
    ("data", "container"),
    [
        (b"a;b", "text"),
        (b" " * 512, "text"),
        (b"\xef\xbb\xbf\n<a/>", "xml"),
        ("<a/>".encode("utf-16"), "xml"),
        (b"PK\x03\x04", "workbook"),
        (b"\xd0\xcf\x11\xe0", "workbook"),
    ],
    ids=lambda value: repr(value[:8]),
)
def test_the_container_is_told_by_content(files, data, container):
    assert sheets.container(files.path(data)) == container


def test_a_missing_or_blank_file_is_refused(files):
    with pytest.raises(Unreadable, match="no such file"):
        sheets.container(files.folder)
    with pytest.raises(Unreadable, match="empty"):
        sheets.container(files.path(" " * 511))


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "LARGEST_WORKBOOK"])
def test_a_file_over_the_limit_is_not_opened(files, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 3 * 2**20)
    for excess, message in ((0, "damaged"), (1, "larger than 3 MB")):
        path = files.path(b"PK\x03\x04".ljust(3 * 2**20 + excess))
        with pytest.raises(Unreadable, match=message):
            list(sheets.sheets(path, Options(), no_progress))


@pytest.mark.parametrize(
    ("error", "problem"),
    [
        (Unreadable("Which?", "sheet"), Problem("Which?", file="a.csv", question="sheet")),
        (OSError(errno.EACCES, "locked"), Problem("The file cannot be read (locked).", file="a.csv")),
    ],
)
def test_a_fault_names_its_file(tmp_path, error, problem):
    with pytest.raises(Refusal) as caught, sheets.naming(tmp_path / "a.csv"):
        raise error
    assert caught.value.problems == [problem]


def test_a_sheet_that_is_named_comes_alone(tmp_path):
    book = openpyxl.Workbook()
    for name in "ABC":
        book.create_sheet(name).append([name])
    book["B"].sheet_state = "hidden"
    book.save(path := tmp_path / "a.xlsx")

    def contents(name):
        return [
            (sheet.label, [list(rows) for _first, rows in sheet.chunks_after(-1)])
            for sheet in sheets.sheets(path, Options(sheet=name), no_progress)
        ]

    assert contents("B") == [("a.xlsx [B]", [[["B"]]])]
    with pytest.raises(Unreadable, match="one of: A, B, C"):
        contents("D")
    found = sheets.sheets(path, Options(), no_progress)
    assert [(sheet.name, sheet.hidden) for sheet in found] == [("A", False), ("B", True), ("C", False)]


def test_a_reader_that_fills_the_memory_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_MEMORY", 1)
    path = workbooks.xlsx(tmp_path / "a.xlsx", {"A": [["a"] * 20] * 2000})
    with pytest.raises(Unreadable, match="too large"):
        list(sheets.sheets(path, Options(), no_progress))


def test_the_reader_refuses_in_the_users_language(files):
    path = files.folder / "a.docx"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "")
    with in_polish(), pytest.raises(Unreadable, match="tabel"):
        list(sheets.sheets(path, Options(), no_progress))
