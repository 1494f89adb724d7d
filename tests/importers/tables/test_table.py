from decimal import Decimal
from unittest.mock import Mock

import pytest

from importers.cells import values
from importers.tables.findings import Findings
from models.errors import Problem, Refusal
from tests.helpers import FLAT, HOME, at
from tests.importers.reading import lines

SPLIT = "Początek;Godzina od;Koniec;Godzina do"


def outage(files, titles, cells):
    return files.rows("outages", f"Linia;Rodzaj;{titles}\nL1;awaria;{cells}")


@pytest.mark.parametrize(
    ("titles", "cells", "start", "end", "notes"),
    [
        ("Data;Od;Do", "2025-06-10;8:00;9:00", "2025-06-10 08:00", "2025-06-10 09:00", 0),
        ("Data;Od;Do", "2025-06-10;8:00;4:00", "2025-06-10 08:00", "2025-06-11 04:00", 1),
        ("Data;Od;Do", "2200-06-10;8:00;3:59", "2200-06-10 08:00", "2200-06-11 03:59", 1),
        ("Data;Od;Do;Czas trwania [h]", "2025-06-10;8:00;7:00;23", "2025-06-10 08:00", "2025-06-11 07:00", 1),
        ("Data;Od;Do", "2025-10-26;2:30 CEST;2:10 CET", "2025-10-26 02:30+02:00", "2025-10-26 02:10+01:00", 0),
        ("Początek;Koniec", "2025-06-10 8:00;2025-06-10 7:00", "2025-06-10 08:00", "2025-06-10 07:00", 0),
        (SPLIT, "2025-06-10;8;2025-06-10;3", "2025-06-10 08:00", "2025-06-11 03:00", 1),
        (SPLIT, "2025-06-10;8;2025-06-12;7", "2025-06-10 08:00", "2025-06-12 07:00", 0),
        (SPLIT, "2025-06-10;8;2025-06-09;9", "2025-06-10 08:00", "2025-06-09 09:00", 0),
        (SPLIT, "2025-06-10 8:00;;2025-06-10;2025-06-12 7:00", "2025-06-10 08:00", "2025-06-12 07:00", 0),
        (SPLIT, "2025-06-10;8;;", "2025-06-10 08:00", None, 0),
        ("Początek;Czas trwania [h]", "2025-01-01 0:00;8784", "2025-01-01 00:00", "2026-01-02 00:00", 0),
        ("Początek;Czas trwania [h]", "2025-06-10 8:00;", "2025-06-10 08:00", None, 0),
    ],
)
def test_start_and_end_are_put_together(files, titles, cells, start, end, notes):
    result = outage(files, titles, cells)
    (row,) = result.records
    assert (row["start"], row["end"], len(result.notes)) == (at(start), end and at(end), notes)


@pytest.mark.parametrize(
    ("titles", "cells", "column", "value", "message"),
    [
        (SPLIT, "2025-06-10;8;45819;", "Koniec", "45819 ", "both the date and the time"),
        (SPLIT, "2025-03-30;2:30;;", "Początek", "2025-03-30 2:30", "no such time"),
        ("Data;Od;Do", "2025-06-10;8:00;4:01", "Do", "4:01", "a little before the start"),
        ("Data;Godzina od", "2025-06-10;", "Godzina od", "", "cannot be empty"),
        ("Początek;Czas trwania [h]", "2025-01-01 0:00;8784,01", "Czas trwania [h]", "8784,01", "too large"),
        ("Początek;Czas trwania [h]", "2025-01-01;1", "Początek", "2025-01-01", "both the date and the time"),
    ],
)
def test_a_bad_moment_names_its_cells(files, titles, cells, column, value, message):
    result = outage(files, titles, cells)
    assert (result.problem.row, result.problem.column, result.problem.value) == (2, column, value)
    assert message in result.problem.message


def test_the_last_possible_day_has_no_next(files):
    assert len(outage(files, "Początek;Koniec", "9999-12-31 8:00;7:00").findings.problems) == 2


def test_every_bad_cell_is_reported_and_good_rows_are_still_read(files):
    result = files.rows("prices", "Ceny\n\nOd;Do;Cena\n2025-01-01;;1.234\n2025-01-01;2025-12-31;5")
    place = {"file": "file.csv", "row": 4, "cells": ("2025-01-01", "", "1.234")}
    assert [each._replace(message="") for each in result.findings.problems] == [
        Problem("", "last_day", column="Do", **place),
        Problem("", "price", column="Cena", value="1.234", question="decimal", **place),
    ]
    assert [row["price"] for row in result.found] == [5]


def test_only_columns_of_numbers_show_the_decimal_mark(files):
    content = lines("Od;Do;Źródło;Cena", "2025-01-01;2025-12-31;1,5;1.234", "2026-01-01;2026-12-31;;0.5")
    assert [row["price"] for row in files.rows("prices", content).records] == [Decimal("1.234"), Decimal("0.5")]


@pytest.mark.parametrize(
    ("row", "notes"),
    [
        ("", 0),
        (";;", 0),
        (";;;;; ", 0),
        ("Od;Do;Energia", 0),
        ("1;Razem;5", 1),
        ("Razem;pobór;5;6", 1),
        (";;5,0", 1),
        ("# uwaga", 1),
        ("uwaga", 1),
    ],
)
def test_fillers_are_left_out(files, row, notes):
    result = files.readings(f"Od;Do;Energia\n2025-06-10 8:00;2025-06-10 9:00;5\n{row}")
    assert (len(result.records), [note.row for note in result.findings.notes]) == (1, [3] * notes)


@pytest.mark.parametrize("row", ["Razem;dużo;słów", "#N/A", "# uwaga;5", "błędne", "1;;5", ";;5;6"])
def test_other_rows_are_not_taken_for_fillers(files, row):
    result = files.readings(f"Od;Do;Energia\n{row}")
    assert result.findings.problems and not result.notes


def test_rows_are_fitted_to_the_header(files):
    content = lines("Od;Do;Cena;Źródło;Inne", "2025-01-01;2025-12-31;5", "2026-01-01;2026-12-31;6;URE;;;")
    assert [(row["price"], row["source"]) for row in files.rows("prices", content).records] == [(5, ""), (6, "URE")]


def test_the_users_ppe_stands_in_only_for_a_missing_column(files):
    assert files.rows("claims", "Data;Dotyczy\n2025-06-10;przerwy", ppe=HOME).records[0]["ppe"] == HOME
    assert files.rows("claims", f"PPE;Data;Dotyczy\n{FLAT};2025-06-10;przerwy", ppe=HOME).records[0]["ppe"] == FLAT
    assert "ppe" not in files.rows("wages", "Rok;Wynagrodzenie\n2025;1", ppe=HOME).records[0]


def test_a_doubtful_nip_is_kept_with_a_note(files):
    result = files.rows("points", f"PPE;Odbiorca;Napięcie;Grupa;NIP\n{HOME};A;nN;V;123")
    assert (result.records[0]["nip"], result.notes) == ("123", ["This is not a valid NIP."])


def test_notes_and_problems_are_bounded():
    findings = Findings()
    for row in range(9999):
        findings.note(Problem("a", row=row // 2))
        findings.refuse(Problem("a"))
    assert [each.message for each in findings.notes] == ["a"] * 200 + ["Further notes are not shown."]
    with pytest.raises(Refusal, match=r"after 10\s000 problems"):
        findings.refuse(Problem("a"))


def test_a_short_row_is_padded_to_the_header(files):
    assert files.rows("prices", "Od;Do;Cena;Źródło;Inne\n2025-01-01;2025-12-31").problem.cells[2:] == ("", "", "")


def test_a_repeated_cell_is_parsed_once(files, monkeypatch):
    parse = Mock(wraps=values.parse)
    monkeypatch.setattr(values, "parse", parse)
    assert len(files.rows("wages", lines("Rok;Wynagrodzenie", *["2024;1", "2025;2"] * 3)).records) == 6
    assert parse.call_count == 4
