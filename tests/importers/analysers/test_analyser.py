from decimal import Decimal

import pytest

from importers.analysers import analyser
from importers.options import Options
from importers.tables.table import Findings
from models.errors import Refusal, no_progress
from tests.helpers import at
from tests.importers import workbooks
from tests.importers.reading import lines

EIGHT = "2025-06-10 08:00"


def samples(files, content, findings=None, **options):
    return analyser.read(files.path(content), Options(**options), findings or Findings(), no_progress)


def problem(files, content):
    with pytest.raises(Refusal) as caught:
        samples(files, content)
    (only,) = caught.value.problems
    return only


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
    ],
)
def test_a_columns_quantity(files, title, quantity, phase, value):
    assert samples(files, f"Czas;{title}\n{EIGHT};2") == [(at(EIGHT), {(quantity, phase): value})]


def test_other_columns_and_blank_cells_are_left_out(files):
    findings = Findings()
    content = lines("Raport;f", "Data;Czas;U1;U12;H1;H51;;f", "2025-06-10;8:00;0;400;1;1;1;-", "", "Razem;;5")
    assert samples(files, content, findings) == [(at(EIGHT), {("voltage", "L1"): 0})]
    assert findings.notes[0].message == "Columns left out: U12, H1, H51."


@pytest.mark.parametrize("other", ["f", "H5"])
def test_voltages_between_phases_count_when_there_are_no_others(files, other):
    (sample,) = samples(files, f"Czas;U12;{other}\n{EIGHT};400.125;0.5")
    assert sample.values["voltage", "L1-L2"] == Decimal("400.125")


@pytest.mark.parametrize(
    ("clocks", "stamps", "starts"),
    [
        ("8:00 8:10 8:30", "", "08:00 08:10 08:30"),
        ("8:00 8:10", "start", "08:00 08:10"),
        ("8:00 8:10", "end", "07:50 08:00"),
        ("8:13:27 8:23:27", "", "08:13:27 08:23:27"),
    ],
)
def test_each_sample_has_its_start(files, clocks, stamps, starts):
    rows = (f"{clock};2025-06-10;{number}" for number, clock in enumerate(clocks.split()))
    assert samples(files, lines("Czas;Data;f", *rows), stamps=stamps) == [
        (at(f"2025-06-10 {start}"), {("frequency", ""): number}) for number, start in enumerate(starts.split())
    ]


@pytest.mark.parametrize(
    ("clocks", "row"),
    [("8:00 8:10 8:10", 4), ("8:00 8:05", 2), ("8:00 8:20", 3), ("8:00 9:00 10:00", 3), ("1:40 1:50 2:00", 4)],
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
    [("Czas;U1;UL1", "same quantity"), ("Czas;f", "No measurements"), (f"Czas;Prąd\n{EIGHT};1", "No measurements")],
)
def test_a_file_without_clear_measurements_is_refused(files, content, message):
    assert message in problem(files, content).message


def test_the_first_sheet_with_measurements_is_read(files):
    path = workbooks.xlsx(files.folder / "a.xlsx", {"Opis": [["a"]], "Dane": [["Czas", "f"], [EIGHT, 50]]})
    assert samples(files, path) == [(at(EIGHT), {("frequency", ""): 50})]


def test_reading_goes_on_after_an_empty_row(files):
    assert len(samples(files, lines("Czas;f", f"{EIGHT};50", "", "2025-06-10 08:10;50"))) == 2
