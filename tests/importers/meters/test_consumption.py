from datetime import date

import pytest

from importers.meters import timed_rows
from importers.tables.table import Table
from tests.helpers import FLAT, HOME
from tests.importers import workbooks
from tests.importers.reading import lines, reading, readings_from

EIGHT = "2025-06-10 08:00"
FIRST, SECOND = f"{EIGHT};2025-06-10 09:00", "2025-06-10 09:00;2025-06-10 10:00"


@pytest.fixture
def parsed_rows(monkeypatch):
    """The numbers of the rows that took the slow way."""
    numbers = []
    parse = Table.parse

    def counting(table, number, cells):
        numbers.append(number)
        return parse(table, number, cells)

    monkeypatch.setattr(Table, "parse", counting)
    return numbers


def test_rows_of_cells_seen_before_are_placed_without_parsing(files, parsed_rows):
    late = "2025-06-10 10:00;2025-06-10 11:00"
    content = lines(
        "Tytuł", "",
        "PPE;Od;Do;Energia [MWh];Szacowana",
        f"{HOME};{FIRST};1;tak", f"{HOME};{SECOND};2;nie", f"{HOME};{late};;", f"{FLAT};{late};3;",
        f"{FLAT};{FIRST};1;tak", f"{FLAT};{SECOND};4;tak",
    )  # fmt: skip
    assert files.readings(content).records == [
        reading(EIGHT, "2025-06-10 09:00", 1000, estimated=True),
        reading("2025-06-10 09:00", "2025-06-10 10:00", 2000),
        reading(EIGHT, "2025-06-10 09:00", 1000, estimated=True, ppe=FLAT),
        reading("2025-06-10 09:00", "2025-06-10 10:00", 4000, estimated=True, ppe=FLAT),
        reading("2025-06-10 10:00", "2025-06-10 11:00", 3000, ppe=FLAT),
    ]
    assert parsed_rows == [4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("values", "kwh", "parsed"), [("", 2, [2]), ("kwh", 2, [2]), ("mwh", 2000, [2]), ("kw", 2, [2, 3])]
)
def test_energy_takes_the_quick_way_without_a_column_of_points(files, parsed_rows, values, kwh, parsed):
    result = files.readings(lines("Od;Do;Energia", f"{FIRST};", f"{FIRST};2"), values=values)
    assert (result.records, parsed_rows) == (readings_from(EIGHT, 60, kwh), parsed)


@pytest.mark.parametrize("remembered", [0, 100])
@pytest.mark.parametrize(
    ("last", "message"),
    [(f"{SECOND};x", "not a number"), (f"{SECOND};1;5", "more cells"), (f"{FIRST};7", "row 6: 1 kWh")],
)
def test_the_quick_way_misses_no_problem(files, monkeypatch, remembered, last, message):
    monkeypatch.setattr(timed_rows, "_MOST_REMEMBERED", remembered)
    late = "2025-06-10 10:00;2025-06-10 11:00"
    rows = [f"{HOME};{FIRST};1", f"{HOME};{SECOND};1", f"{FLAT};{late};1", f"{FLAT};{FIRST};1", f"{FLAT};{last}"]
    problem = files.readings(lines("Tytuł", "PPE;Od;Do;Energia", *rows)).problem
    assert problem.row == 7 and message in problem.message


def test_times_in_columns_of_their_own(files):
    content = lines("Data;Od;Do;Energia", "2025-06-10;8:00;9:00;1", "2025-06-11;8:00;9:00;2")
    assert files.readings(content).records == readings_from(EIGHT, 60, 1) + readings_from("2025-06-11 08:00", 60, 2)


@pytest.mark.parametrize(
    ("title", "values", "cell", "kwh"),
    [
        ("Wartość", "", "3", "3"),
        ("Wartość [kWh]", "mwh", "3", "3000"),
        ("Wartość [Wh]", "", "3", "0.003"),
        ("Wartość [kW]", "", "3", "0.75"),
        ("Wartość [MW]", "kwh", "3", "3"),
        ("Wartość", "kw", "3 MW", "750"),
        ("Wartość", "kw", "0,000006", "0.000002"),
        ("Wartość", "kw", "0,000005", "0.000001"),
    ],
)
def test_units_and_mean_power(files, title, values, cell, kwh):
    content = lines(f"Od;Do;{title}", f"{EIGHT};2025-06-10 08:15;{cell}", "2025-06-10 08:15;2025-06-10 08:30;")
    assert files.readings(content, values=values).records == readings_from(EIGHT, 15, kwh)


@pytest.mark.parametrize(
    ("start", "end", "days", "until"),
    [
        ("2025-06-10", "2025-06-10", "", "2025-06-11"),
        ("2025-06-10", "2025-06-12", "", "2025-06-13"),
        ("2025-06-10", "2025-07-09", "", "2025-07-10"),
        ("2025-06-10", "2025-06-11", "inclusive", "2025-06-12"),
        ("2025-06-10", "2025-06-11", "midnight", "2025-06-11"),
        ("2025-06-01 0:00", "2025-06-30 0:00", "", "2025-06-30"),
        ("2025-06-01 0:00", "2025-06-30 0:00", "inclusive", "2025-06-30"),
        ("2025-06-10", "2025-06-11", "", None),
        ("2025-06-10", "2025-07-10", "", None),
        (date(2025, 6, 1), date(2025, 6, 30), "", None),
        (date(2025, 6, 1), date(2025, 6, 30), "inclusive", "2025-07-01"),
        (date(2025, 6, 1), date(2025, 7, 1), "", "2025-07-01"),
        (date(2025, 6, 2), date(2025, 7, 1), "", "2025-07-01"),
        (date(2025, 6, 2), date(2025, 6, 30), "", "2025-06-30"),
    ],
    ids=str,
)
def test_whether_the_last_day_is_included(files, start, end, days, until):
    content = f"Od;Do;Energia\n{start};{end};1"
    if isinstance(start, date):
        content = workbooks.xlsx(files.folder / "a.xlsx", {"A": [["Od", "Do", "Energia"], [start, end, 1]]})
    result = files.readings(content, days=days)
    if until is None:
        assert (result.problem.question, result.problem.column) == ("days", "Do")
    else:
        assert result.records == [reading(str(start)[:10], until, 1)]


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        (f"Od;Do;Energia\n{EIGHT};{EIGHT};1", "Do", "must be after"),
        ("Od;Do;Energia\n2025-06-10;2025-05-10;1", "Do", "must be after"),
        (f"Od;Do;Energia\n{EIGHT};2025-06-09 08:00;1", "Do", "must be after"),
        (f"Od;Do;Energia\n{EIGHT};2025-06-12;1", "Do", "both the date and the time"),
        (f"Od;Do;Energia\n2025-06-08;{EIGHT};1", "Od", "both the date and the time"),
        ("Od;Do;Energia\n2025-06-08 0:00;9999-12-31 0:00;1", "Do", "no such date"),
        ("Data;Godzina od;Godzina do;Energia\n2025-06-10;;9;1", "Godzina od", "cannot be empty"),
        ("Data;Godzina od;Godzina do;Energia\n2025-06-10;8;;1", "Godzina do", "cannot be empty"),
        (f"Od;Do;Energia\n{FIRST};-1", "Energia", "negative"),
        (f"Od;Energia [kWh]\n{EIGHT};-1", "Energia [kWh]", "negative"),
        ("Czas;Szacowana;Energia [kWh]\n;tak;1", "Czas", "cannot be empty"),
    ],
)
def test_a_bad_row_names_its_column(files, content, column, message):
    problem = files.readings(content, stamps="start").problem
    assert (problem.row, problem.column) == (2, column) and message in problem.message


@pytest.mark.parametrize(
    ("titles", "values", "question"),
    [
        ("Czas;Energia", "", "values"),
        ("Czas;Energia", "kwh", "stamps"),
        ("Czas;Energia [kWh]", "", "stamps"),
        ("Od;Do;Energia", "total", "values"),
    ],
)
def test_what_a_table_leaves_open_is_asked(files, titles, values, question):
    assert files.readings(titles, values=values).problem.question == question


@pytest.mark.parametrize(
    ("titles", "stamps", "first", "second", "start", "minutes"),
    [
        ("Od", "", EIGHT, "2025-06-10 09:00", EIGHT, 60),
        ("Do", "", EIGHT, "2025-06-10 09:00", "2025-06-10 07:00", 60),
        ("Do", "start", EIGHT, "2025-06-10 09:00", EIGHT, 60),
        ("Data", "start", EIGHT, "2025-06-10 09:00", EIGHT, 60),
        ("Data;Godzina", "end", "2025-06-10;23", "2025-06-10;24", "2025-06-10 22:00", 60),
        ("Data;Czas", "start", "2025-06-10;8:00", "2025-06-10;8:15", EIGHT, 15),
        ("Data", "start", "2025-06-10", "2025-06-11", "2025-06-10", 1440),
        ("Data", "end", "2025-06-10", "2025-06-11", "2025-06-10", 1440),
    ],
)
def test_one_stamp_for_each_reading(files, titles, stamps, first, second, start, minutes):
    content = lines(f"{titles};Energia [kWh]", f"{first};1", "", f"{second};2", "Razem")
    assert files.readings(content, stamps=stamps).records == readings_from(start, minutes, 1, 2)
