from decimal import Decimal
from pathlib import Path

import pytest

from importers.analysers import analyser
from importers.tables.findings import Findings
from models.errors import Refusal, no_progress
from models.inputs.file_questions import Options
from models.rules.quality import STEP
from presentation.formats import iso_moment
from tests.helpers import at
from tests.importers import workbooks
from tests.importers.reading import lines

EIGHT = "2025-06-10 08:00"


def measured(files, *contents, findings=None, **options):
    paths = [each if isinstance(each, Path) else write(files, number, each) for number, each in enumerate(contents)]
    return analyser.read(paths, Options(**options), {}, Decimal(230), findings or Findings(), no_progress).samples


def write(files, number, text):
    path = files.folder / f"{number}.csv"
    path.write_text(text, encoding="utf-8")
    return path


def samples(files, *contents, **options):
    return [(each.start, each.values) for each in measured(files, *contents, **options)]


def problem(files, *contents, **options):
    with pytest.raises(Refusal) as caught:
        samples(files, *contents, **options)
    (only,) = caught.value.problems
    return only


def table(header, *rows):
    """Ten minutes apart, from eight."""
    return lines(f"Czas;{header}", *(f"2025-06-10 08:{number}0;{row}" for number, row in enumerate(rows)))


@pytest.mark.parametrize(
    ("title", "quantity", "phase", "value"),
    [
        ("U L1 śr. [V]", "voltage", "L1", 2),
        ("Ub avg [kV]", "voltage", "L2", 2000),
        ("U L3-L1", "voltage", "L3-L1", 2),
        ("Napięcie", "voltage", "", 2),
        ("f [Hz]", "frequency", "", 2),
        ("Pst L3", "pst", "L3", 2),
        ("Plt", "plt", "", 2),
        ("Asymetria [%]", "unbalance", "", 2),
        ("THD U2 [%]", "thd", "L2", 2),
        ("H02", "h2", "", 2),
        ("H5 L1 [%]", "h5", "L1", 2),
        ("Harmoniczna 50 L3", "h50", "L3", 2),
        ("U L1 śred. 10 min [V]", "voltage", "L1", 2),
        ("U L31 avg [V]", "voltage", "L3-L1", 2),
        ("Pst L1 inst [---]", "pst", "L1", 2),
        ("U2/U1 Σ avg [%]", "unbalance", "", 2),
        ("THD U L3 avg [%]", "thd", "L3", 2),
        ("U H 5 L2 avg [%]", "h5", "L2", 2),
        ("'UL1_[V]'", "voltage", "L1", 2),
        ("'Plt_U12'", "plt", "L1-L2", 2),
        ("'Pst_UL3'", "pst", "L3", 2),
        ("'THD12_[%]'", "thd", "L1-L2", 2),
        ("'THDL1_[%]'", "thd", "L1", 2),
        ("'Unbalance_-_Voltage_(_Neg./Pos.)_[%]'", "unbalance", "", 2),
        ("Voltage L1N Avg", "voltage", "L1", 2),
        ("Vrms ph-n CN Avg", "voltage", "L3", 2),
        ("Vrms ph-ph L23 Avg", "voltage", "L2-L3", 2),
        ("THD V L1N Avg", "thd", "L1", 2),
        ("Volts Harmonics7 L2N Avg", "h7", "L2", 2),
        ("Unbalance Vn Avg", "unbalance", "", 2),
        ("Ku2 [%]", "unbalance", "", 2),
        ("Napięcie fazy L2 w kV", "voltage", "L2", 2000),
    ],
)
def test_a_columns_quantity(files, title, quantity, phase, value):
    assert samples(files, f"Czas;{title}\n{EIGHT};2") == [(at(EIGHT), {(quantity, phase): value})]


@pytest.mark.parametrize(
    "title",
    [
        *("U L1 min [V]", "U L1 maks. 10 min [V]", "'UL1_max_[V]'", "Voltage L1N Min", "U N-PE avg [V]", "H51"),
        *("U1 Σ avg [V]", "U2 ? avg [V]", "U0/U1 Σ avg [%]", "I2/I1 Σ avg [%]", "I *L1 avg [A]", "THD I L1 [%]"),
        *("THD A L1 Avg", "Amps Harmonics5 L1 Avg", "I H 5 L1", "'IL1_[A]'", "'cos(phi)'", "'G'", "Lp.", "Prąd L1"),
        "'Unbalance_-_Current_(_Neg./Pos.)_[%]'",
    ],
)
def test_what_has_no_limit_is_left_out_with_a_note(files, title):
    findings = Findings()
    found = samples(files, table(f"U L1;{title}", "230;99"), findings=findings)
    assert found == [(at(EIGHT), {("voltage", "L1"): 230})]
    assert title.strip("'") in findings.notes[0].message


def test_a_title_above_blank_cells_and_totals_are_passed_over(files):
    content = lines("Raport;f", "Data;Czas;U1;H1;;f", "2025-06-10;8:00;0;1;;-", "", "Razem;;5")
    assert samples(files, content) == [(at(EIGHT), {("voltage", "L1"): 0})]


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Spannung L2", 230, 231),
        ("Kanał 7", 12, 12),
        ("K2", 1, 1),
        ("RMS L2", 12, 12),
        ("Voltage (A)", 230, 230),
        ("Power system frequency", 50, 50),
        ("A", 230, 230),
        ("Odkształcenie", 0, 0),
        ("THD L1 max", 9, 9),
        ("Uwagi", "", "zapad"),
        ("U L2 15 min", 230, 230),
        ("", 231, 232),
    ],
)
def test_a_column_that_could_change_a_verdict_is_asked_about(files, title, first, second):
    content = table(f"{title};U L1", f"{first};230", f"{second};230")
    found = problem(files, content)
    assert (found.column, found.question) == (title or "(2)", "mapping")
    for left_out in (found.column, "*"):
        assert samples(files, content, mapping={left_out: ""})[0][1] == {("voltage", "L1"): 230}


@pytest.mark.parametrize("cell", ["", "0", "PQM-711"])
def test_an_unknown_column_that_says_nothing_is_only_noted(files, cell):
    findings = Findings()
    assert len(samples(files, table("f;Przyrząd", f"50;{cell}", f"50;{cell}"), findings=findings)) == 2
    assert findings.notes[0].message == "Left out as not understood: Przyrząd."


def test_among_thousands_of_unknown_columns_those_like_volts_are_asked_about(files):
    content = table(";".join(["f", *(f"K{each}" for each in range(10, 5008))]), "50;" + ",5;" * 4997 + "229")
    assert problem(files, content).column == "K5007"


def test_a_mark_far_below_the_header_is_noticed(files):
    rows = (f"{iso_moment(at(EIGHT) + each * STEP)};50;{'X' * (each == 2499)}" for each in range(2500))
    assert problem(files, lines("Czas;f;Stan", *rows)).column == "Stan"


def test_mapped_columns_keep_their_units_and_beat_recognised_ones(files):
    content = lines("Kiedy;Kanał [kV];U L1;Stan", f"{EIGHT};0,231;5;zapad")
    mapping = {"kiedy": "Data i godzina", "Kanał [kV]": "U L1", "Stan": "Flaga"}
    assert measured(files, content, mapping=mapping) == [(at(EIGHT), {("voltage", "L1"): 231}, True)]


@pytest.mark.parametrize(("mapping", "message"), [({"f": "Prąd"}, "Expected one of"), ({"g": "f"}, "No file has")])
def test_a_mapping_that_names_nothing_is_refused(files, mapping, message):
    assert message in problem(files, table("f", 50), mapping=mapping).message


@pytest.mark.parametrize(
    ("header", "cells", "flagged"),
    [
        ("Flagging", "X", True),
        ("Flagging", " ", False),
        ("Flaga", "0", False),
        ("Flaga", "PG", False),
        ("'E';'P';'G';'T';'A'", "E;;;;", True),
        ("'E';'P';'G';'T';'A'", ";P;G;T;A", False),
    ],
)
def test_only_an_event_flags_a_row(files, header, cells, flagged):
    assert measured(files, table(f"{header};f", f"{cells};50"))[0].flagged == flagged


@pytest.mark.parametrize(
    ("above", "title", "clock", "start"),
    [
        ("", "Time (UTC)", "08:00", "09:00"),
        ("", "Time (UTC+2)", "08:00", "07:00"),
        ("", "Czas [GMT-01:30]", "08:00", "10:30"),
        ("Time:;(UTC+2)", "Time", "08:00", "07:00"),
        ("", "Time (UTC+2)", "08:00:00Z", "09:00"),
        ("", "Czas (CET/CEST)", "08:00", "08:00"),
    ],
)
def test_a_stated_offset_holds_in_winter_too(files, above, title, clock, start):
    content = lines(above, f"Date;{title};f", f"2025-01-10;{clock};50")
    assert samples(files, content)[0][0] == at(f"2025-01-10 {start}")


def test_a_row_of_units_counts(files):
    assert samples(files, lines("Czas;U L1", ";[kV]", f"{EIGHT};8,7"))[0][1] == {("voltage", "L1"): 8700}


def test_dates_with_the_month_first_are_refused(files):
    assert "month first" in problem(files, lines("Czas;f", "06/01/2025 23:50;50", "06/02/2025 00:00;50")).message


@pytest.mark.parametrize(
    ("header", "row", "options", "percent"),
    [
        ("U H 1 L1 [V];U H 5 L1 [V]", "230;16,1", {}, 7),
        ("U L1;H5 L1 [V]", "250;70", {}, Decimal(7000) / 240),
        ("H1 L1;H5 L1", "100;7", {}, 7),
        ("H1 L1;H5 L1", "230;16,1", {"harmonics": "volts"}, 7),
        ("H1 L1 [V];H5 L1", "230;7", {"harmonics": "percent"}, 7),
        ("H5 L1 [V];H5 L1 [%]", "16;7", {}, 7),
    ],
)
def test_harmonics_become_percent_of_the_fundamental(files, header, row, options, percent):
    assert samples(files, table(header, row), **options)[0][1]["h5", "L1"] == percent


@pytest.mark.parametrize(("header", "question"), [("H1 L1;H5 L1", "harmonics"), ("H1 L2 [V];H5 L1 [V]", "mapping")])
def test_harmonics_of_unclear_size_are_asked_about(files, header, question):
    assert problem(files, table(header, "230;7")).question == question


def test_files_split_by_time_and_by_quantity_are_one_measurement(files):
    later = lines("Czas;H1 [V];Flaga", "2025-06-10 08:10;200,04;X", "2025-06-10 08:20;250;")
    found = measured(files, later, table("H1 [V]", 100, "200,0"), table("H5 [V]", 5, "10,002", 5))
    assert [(each.values["h5", ""], each.flagged) for each in found] == [(5, False), (5, True), (2, False)]


@pytest.mark.parametrize(
    ("other", "message"), [(f"{EIGHT};50,2", "not one measurement"), ("2025-06-10 08:05;50", "other times")]
)
def test_files_that_disagree_are_refused(files, other, message):
    found = problem(files, table("f", "50,1"), lines("Czas;f", other))
    assert found.file == "1.csv" and message in found.message


@pytest.mark.parametrize("other", ["f", "H5"])
def test_voltages_between_phases_count_when_there_are_no_others(files, other):
    (sample,) = measured(files, f"Czas;U12;{other}\n{EIGHT};400.125;0.5")
    assert sample.values["voltage", "L1-L2"] == Decimal("400.125")


@pytest.mark.parametrize(
    ("clocks", "stamps", "starts"),
    [
        ("8:00 8:10 8:30", "", "08:00 08:10 08:30"),
        ("8:00 8:10", "start", "08:00 08:10"),
        ("8:00 8:10", "end", "07:50 08:00"),
        ("8:13:27 8:23:27", "", "08:13:27 08:23:27"),
        ("7:59:59.900 8:10:00.186 8:20:00.004", "", "08:00 08:10 08:20"),
    ],
)
def test_each_sample_has_its_start(files, clocks, stamps, starts):
    rows = (f"{clock};2025-06-10;{number}" for number, clock in enumerate(clocks.split()))
    assert samples(files, lines("Czas;Data;f", *rows), stamps=stamps) == [
        (at(f"2025-06-10 {start}"), {("frequency", ""): number}) for number, start in enumerate(starts.split())
    ]


@pytest.mark.parametrize(
    ("clocks", "row"),
    [("8:00 8:10 8:10", 4), ("8:00 8:05", 3), ("8:00 8:20", 3), ("8:00 9:00 10:00", 3), ("1:40 1:50 2:00", 4)],
)
def test_only_ten_minute_means_are_read(files, clocks, row):
    content = lines("Czas;f", *(f"2025-03-30 {clock};50" for clock in clocks.split()))
    assert problem(files, content).message == f"Row {row} does not fit a series of 10-minute means."


@pytest.mark.parametrize(
    ("row", "column", "value", "message"),
    [
        ("x;50;1", "Czas", "x", "not a date"),
        (f"{EIGHT};50;-0,5", "Pst", "-0,5", "negative"),
        (f"{EIGHT};5 V;1", "f", "5 V", "expected Hz"),
    ],
)
def test_a_bad_cell_is_named(files, row, column, value, message):
    found = problem(files, lines("Czas;f;Pst", "2025-06-10 07:50;50;1", row))
    assert (found.row, found.column, found.value) == (3, column, value) and message in found.message


@pytest.mark.parametrize(
    ("content", "message"),
    [("Czas;U1;UL1", "Several columns"), ("Czas;f", "No measurements"), (f"Czas;Prąd\n{EIGHT};1", "No measurements")],
)
def test_a_file_without_clear_measurements_is_refused(files, content, message):
    assert message in problem(files, content).message


def test_every_sheet_with_measurements_is_read(files):
    book = {"Opis": [["a"]], "f": [["Czas", "f"], [EIGHT, 50]], "U": [["Czas", "U"], [EIGHT, 230]]}
    path = workbooks.xlsx(files.folder / "a.xlsx", book)
    assert samples(files, path) == [(at(EIGHT), {("frequency", ""): 50, ("voltage", ""): 230})]


def test_a_sheet_of_times_that_is_not_understood_is_asked_about(files):
    book = {"f": [["Czas", "f"], [EIGHT, 50]], "Inne": [["Kiedy", "Ile"], *[[EIGHT, 1]] * 6]}
    path = workbooks.xlsx(files.folder / "a.xlsx", book)
    with pytest.raises(Refusal) as caught:
        samples(files, path)
    assert [asked.question for asked in caught.value.problems] == ["mapping", "sheet"]
    assert len(samples(files, path, skipped_sheets=("Inne",))) == 1


def test_reading_goes_on_after_an_empty_row(files):
    assert len(samples(files, lines("Czas;f", f"{EIGHT};50", "", "2025-06-10 08:10;50"))) == 2
