from datetime import time, timedelta

import pytest

from tests.helpers import FLAT, HOME
from tests.importers.reading import reading, readings_from
from tests.importers.workbooks import xlsx

HOURS = list(range(1, 25))


def table(*rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


@pytest.mark.parametrize(
    "titles",
    [
        HOURS,
        range(24),
        [f"H{each}" for each in HOURS],
        [f"h{each:02} [kWh]" for each in HOURS],
        [f"Godz. {each}" for each in HOURS],
        [f"{each:02}:00" for each in HOURS],
        [f"{each % 24}:00" for each in HOURS],
        [f"{each - 1:02}:00:00" for each in HOURS],
        [f"{each - 1:02}:00-{each:02}:00" for each in HOURS],
        [f"{each - 1}.00 – {each % 24}.00" for each in HOURS],
        [f"{each - 1}-{each}" for each in HOURS],
    ],
)
def test_every_wording_gives_the_same_hours(files, titles):
    content = table(
        ["Zestawienie"], ["Lp.", "Dzień", "Data", *titles, "Suma"], [1, "wtorek", "10.06.2025", *HOURS, 300]
    )
    assert files.readings(content).records == readings_from("2025-06-10 00:00", 60, *HOURS)


@pytest.mark.parametrize(
    "titles",
    [
        [f"Q{each}" for each in range(1, 97)],
        [clock(15 * each) for each in range(96)],
        [clock(15 * each) for each in range(1, 97)],
        [f"{clock(15 * each)}-{clock(15 * each + 15)}" for each in range(96)],
    ],
)
def test_quarter_hours(files, titles):
    found = files.readings(table(["Data", *titles], ["2025-06-10", *range(96)])).records
    assert found == readings_from("2025-06-10 00:00", 15, *range(96))


def test_titles_may_be_time_cells_and_columns_in_any_order(files, tmp_path):
    titles = [*(time(each) for each in range(1, 24)), timedelta(days=1)]
    path = xlsx(tmp_path / "a.xlsx", {"A": [["Data", *titles], ["2025-06-10", *HOURS]]})
    expected = readings_from("2025-06-10 00:00", 60, *HOURS)
    assert files.readings(path).records == expected
    assert files.readings(table([*HOURS[::-1], "Doba"], [*HOURS[::-1], "2025-06-10"])).records == expected


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ([*HOURS, "2a"], [1, 2, *range(4, 26), 3]),
        ([1, 2, "2A", *HOURS[2:]], range(1, 26)),
        ([1, 2, "3a", "3b", *HOURS[3:]], range(1, 26)),
        ([*range(24), "2a"], [1, 2, 3, *range(5, 26), 4]),
        ([f"{each:02}:00-{each + 1:02}:00" for each in (0, 1, 2, *range(2, 24))], range(1, 26)),
    ],
)
def test_autumns_repeated_hour_follows_its_namesake(files, titles, cells):
    found = files.readings(table(["Data", *titles], ["2025-10-26", *cells])).records
    assert found == readings_from("2025-10-26 00:00", 60, *range(1, 26))


@pytest.mark.parametrize("titles", [HOURS, range(1, 26)])
def test_an_autumn_day_whose_hours_cannot_be_placed_is_one_total(files, titles):
    result = files.readings(table(["Data", *titles], ["2025-10-26", *[1] * len(titles)]))
    assert result.records == [reading("2025-10-26 00:00", "2025-10-27 00:00", len(titles))]
    assert "daily total" in result.notes[0]


@pytest.mark.parametrize("at", [1, 2])
@pytest.mark.parametrize("nothing", ["", 0])
def test_springs_missing_hour_is_empty_or_zero(files, at, nothing):
    cells = HOURS[:23]
    cells.insert(at, nothing)
    found = files.readings(table(["Data", *HOURS], ["2025-03-30", *cells])).records
    assert found == readings_from("2025-03-30 00:00", 60, *HOURS[:23])


def test_an_answer_is_remembered_for_the_next_such_file(local):
    local.load("consumption", table(["Data", "Kod", *HOURS], ["2025-06-10", 7, *HOURS]), ppe=HOME, mapping={"Kod": ""})
    assert local.load("consumption", table(["Data", "Kod", *HOURS], ["2025-06-11", 7, *HOURS]), ppe=HOME).added == 24


def test_an_empty_cell_is_a_gap(files):
    found = files.readings(
        table(["Data", *HOURS], ["2025-06-10", "", "---", "0,5", *[""] * 21], ["Razem", 0, 0, "0,5", *[0] * 21])
    )
    assert found.records == readings_from("2025-06-10 02:00", 60, "0.5") and "totals" in found.notes[0]


def test_zones_add_up_and_only_energy_drawn_is_kept(files):
    rows = [
        (HOME, "pobór", "T1", 150),
        (HOME, "pobór", "T2", 150),
        (HOME, "pobór", "T2", 150),
        (HOME, "pobór", "Razem", 300),
        (HOME, "oddanie", "T1", 7),
        (HOME, "pobrana po zbilansowaniu", "T1", 9),
        (FLAT, "A+", "T1", 2),
        (FLAT, "A-", "T1", 5),
    ]
    content = table(["Data", "Kod", "Typ", "", *HOURS], *(["2025-06-10", *row, *[""] * 23] for row in rows))
    assert files.readings(content, ppe="").records == [
        *readings_from("2025-06-10 00:00", 60, 300),
        *readings_from("2025-06-10 00:00", 60, 2, ppe=FLAT),
    ]


def test_zones_may_stand_on_sheets_of_their_own(files, tmp_path):
    rows = [["Data", *HOURS], ["2025-06-10", *[150] * 24]]
    found = files.readings(xlsx(tmp_path / "a.xlsx", {"T1": rows, "T2": rows})).records
    assert found == readings_from("2025-06-10 00:00", 60, *[300] * 24)


@pytest.mark.parametrize(
    ("above", "title", "cell", "kwh"),
    [("Energia [MWh]", "", "", 2000), ("", "Jednostka", "Wh", "0.002"), ("Moc średnia w kW", "", "", "0.5")],
)
def test_units(files, above, title, cell, kwh):
    content = table([above], ["Data", title, *range(1, 97)], ["2025-06-10", cell, 2, *[""] * 95])
    assert files.readings(content).records == readings_from("2025-06-10 00:00", 15, kwh)


def test_a_sheet_of_energy_fed_in_is_left_out_and_a_sheet_may_name_its_point(files, tmp_path):
    rows = [["Data", *HOURS], ["2025-06-10", *HOURS]]
    result = files.readings(xlsx(tmp_path / "a.xlsx", {FLAT: rows, "Oddanie": rows}), ppe="")
    assert result.records == readings_from("2025-06-10 00:00", 60, *HOURS, ppe=FLAT)
    assert "not of active energy drawn" in result.notes[0]


@pytest.mark.parametrize(
    ("title", "cells"), [("Mnożna", (40, 40)), ("Obiekt", ("hala", "biuro")), ("Do", ("2025-06-11", "2025-06-12"))]
)
def test_a_column_that_could_change_the_result_is_asked_about(files, title, cells):
    content = table(["Data", title, *HOURS], *(["2025-06-10", each, *HOURS] for each in cells))
    problem = files.readings(content).problem
    assert (problem.column, problem.question) == (title, "mapping")
    assert len(files.readings(content, mapping={title: ""}).records) == 24


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Data", *HOURS[:23]], ["2025-06-10", *HOURS[:23]]], "do not make up one day"),
        ([["Godzina", *range(1, 32)], ["1", *range(31)]], "do not make up one day"),
        ([["Data", *HOURS, "7a"], ["2025-06-10", *HOURS, ""]], "two columns"),
        ([["Data", *HOURS, "2a"], ["2025-06-10", *HOURS, 1]], "no such hour"),
        ([["Data", *HOURS], ["2025-03-30", *HOURS]], "must be empty or 0"),
        ([["Data", *HOURS], ["2025-02-30", *[1] * 24]], "no such date"),
        ([["Data", *HOURS], ["2025-06-10", *[1] * 24], ["", *[1] * 24]], "cannot be empty"),
        ([["Data", *HOURS], ["2025-06-10", *[1] * 24], ["", *HOURS]], "row 3"),
        ([["Data", *HOURS], ["2025-06-10", -1, *HOURS[1:]]], "negative"),
        ([["Data", *HOURS], ["2025-06-10", *HOURS, 1, 1]], "not understood"),
        ([["Data", "Kierunek", *HOURS], ["2025-06-10", "X", *HOURS]], "kind of energy is not known"),
        ([["Data", "Kierunek", *HOURS], ["2025-06-10", "oddana", *HOURS]], "no active energy drawn"),
        ([["Energia oddana"], ["Data", *HOURS], ["2025-06-10", *HOURS]], "no active energy drawn"),
        ([["Data", *HOURS], ["2025-06-10", *HOURS], ["Energia oddana"], ["2025-06-11", *HOURS]], "Energia oddana"),
        ([["Energia pobrana"], ["Energia oddana"], ["Data", *HOURS], ["2025-06-10", *HOURS]], "names both"),
        ([[f"PPE {FLAT}"], ["Data", *HOURS], ["2025-06-10", *HOURS]], "another delivery point"),
    ],
)
def test_what_cannot_be_understood_is_refused(files, rows, words):
    assert words in str(files.readings(table(*rows)).findings.problems[0])


def test_a_days_total_may_hold_the_multiplier_that_its_hours_lack(local):
    content = table(["Data", "Mnożna", *HOURS, "Razem"], ["2025-06-10", 20, *HOURS, 6000])
    assert local.load("consumption", content, ppe=HOME, mapping={"Mnożna": "multiplier"}).added == 24
