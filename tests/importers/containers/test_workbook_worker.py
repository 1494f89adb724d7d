import zipfile
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest

from importers.cells.cell import Unreadable
from importers.containers import workbook_worker
from importers.containers.sheet import Chunk
from tests.importers import workbooks


def messages(path):
    return list(workbook_worker.messages(str(path)))


def rows(path):
    return [row for each in messages(path) if isinstance(each, Chunk) for row in each.rows]


def cause(path):
    with pytest.raises(Unreadable) as caught:
        messages(path)
    return str(caught.value)


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.xls, workbooks.ods])
def test_cells_keep_their_places_and_types(tmp_path, write):
    moment = datetime(2025, 6, 10, 8)
    found = messages(write(tmp_path / "a", {"A": [[], [None, "a", 0.1 + 0.2], [None, moment, 7]]}))
    assert ((found[0].name, found[0].height, found[0].hidden), found[2:]) == (
        ("A", 3, False),
        [workbook_worker.END, workbook_worker.DONE],
    )
    assert found[1] == Chunk(1, [["", "", ""], ["", "a", Decimal("0.3")], ["", moment, Decimal(7)]])


def test_truth_values_and_extreme_numbers_become_text(tmp_path):
    path = workbooks.xlsx(tmp_path / "a", {"A": [[True, False, 1e39, 1e40, 1e-50]]})
    assert rows(path) == [["tak", "nie", Decimal("1e39"), "1e+40", "1e-50"]]


def test_a_long_sheet_comes_in_numbered_chunks(tmp_path):
    found = messages(workbooks.xlsx(tmp_path / "a", {"A": [[number] for number in range(1, 2003)]}))
    assert [(each.first_row, each.rows[0]) for each in found[1:-2]] == [(1, [1]), (2001, [2001])]


def test_merged_cells_fill_downwards_and_errors_stay_errors(tmp_path):
    book = openpyxl.Workbook()
    for number in range(6):
        book.active.append(["a", "b", "c", f"d{number}", "#DIV/0!" if number == 1 else "e", "f"])
    book.active.merge_cells("D2:D4")
    book.active.merge_cells("A5:B9")
    book.create_chartsheet("Chart", 0)
    book.save(path := tmp_path / "a.xlsx")
    assert [",".join(row) for row in rows(path)] == [
        "a,b,c,d0,e,f",
        "a,b,c,d1,#N/A,f",
        "a,b,c,d1,e,f",
        "a,b,c,d1,e,f",
        "a,,c,d4,e,f",
        "a,,c,d5,e,f",
    ]


@pytest.mark.parametrize(
    ("limit", "enough", "fault"),
    [("MOST_WORKBOOK_CELLS", 15, "spans more"), ("MOST_COLUMNS", 5, "spans more"), ("LONGEST_CELL", 4, "is longer")],
)
def test_a_sheet_may_reach_each_limit_but_not_pass_it(tmp_path, monkeypatch, limit, enough, fault):
    path = workbooks.xlsx(tmp_path / "a", {"A": [["abcd"] * 5] * 3})
    monkeypatch.setattr(workbook_worker, limit, enough)
    assert len(rows(path)) == 3
    monkeypatch.setattr(workbook_worker, limit, enough - 1)
    assert fault in cause(path)


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("META-INF/manifest.xml", b"<encryption-data/>", "password"),
        ("a.xml", b"<!DOCTYPE a []>", "entities"),
        ("a.xml", "<!ENTITY".encode("utf-16"), "entities"),
    ],
)
def test_an_archive_is_checked_before_it_is_read(tmp_path, name, content, fault):
    with zipfile.ZipFile(path := tmp_path / "a", "w") as archive:
        archive.writestr(name, content)
    assert fault in cause(path)


@pytest.mark.parametrize(("members", "fault"), [(10_000, "password"), (10_001, "Unpacked")])
def test_an_archive_with_a_password_or_too_many_members(tmp_path, members, fault):
    with zipfile.ZipFile(path := tmp_path / "a", "w") as archive:
        for number in range(members):
            archive.writestr(str(number), b"")
        archive.getinfo("0").flag_bits |= 1
    assert fault in cause(path)


def test_a_wrong_checksum_is_noticed_at_the_end_of_a_long_member(tmp_path):
    path = workbooks.xlsx(tmp_path / "a", {"A": [["a"]]})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("long", b"x" * 200_000)
        archive.getinfo("long").CRC ^= 1
    with pytest.raises(zipfile.BadZipFile):
        messages(path)


def test_an_archive_may_unpack_to_the_limit_but_not_beyond(tmp_path, monkeypatch):
    with zipfile.ZipFile(path := workbooks.xlsx(tmp_path / "a", {"A": [["a"]]})) as archive:
        size = sum(each.file_size for each in archive.infolist())
    monkeypatch.setattr(workbook_worker, "LARGEST_UNPACKED", size)
    assert rows(path) == [["a"]]
    monkeypatch.setattr(workbook_worker, "LARGEST_UNPACKED", size - 1)
    assert "Unpacked" in cause(path)


def test_an_error_replaces_just_its_own_cell(tmp_path):
    sheet = [["#N/A" if column == row else "a" for column in range(5)] for row in range(5)]
    assert rows(workbooks.xlsx(tmp_path / "a", {"A": sheet})) == sheet


def test_the_flag_of_a_unicode_name_is_not_a_password(tmp_path):
    path = workbooks.xlsx(tmp_path / "a", {"A": [["a"]]})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("żółw.txt", b"")
    assert rows(path) == [["a"]]


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_a_row_is_as_wide_as_its_sheet(tmp_path, width):
    row = [*[""] * (width - 1), "a"]
    assert rows(workbooks.xlsx(tmp_path / "a", {"A": [row]})) == [row]
