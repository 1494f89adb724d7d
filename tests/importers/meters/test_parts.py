import pytest

from importers.tables.reader import guess_dataset
from models.inputs.file_questions import Options
from tests.helpers import FLAT, HOME
from tests.importers import workbooks
from tests.importers.reading import lines, reading, readings_from

MAY, JUNE = "2025-05-01;2025-05-31", "2025-06-01;2025-06-30"
DAY, AUTUMN = "2025-06-10", "2025-10-26"


def may(kwh, **rest):
    return [reading("2025-05-01", "2025-06-01", kwh, **rest)]


@pytest.mark.parametrize(
    ("title", "zones"),
    [
        ("Strefa", "dzienna,nocna"),
        ("Strefa", "1,2"),
        ("Strefa czasowa", "szczytowa,pozaszczytowa"),
        ("Strefa taryfowa", "tania,droga"),
        ("Taryfa", "T1,T2"),
        ("Pora", "szczyt przedpołudniowy,szczyt popołudniowy"),
        ("", "Strefa I,Strefa II"),
        ("Rodzaj energii", "pobór T1,pobór T2"),
        ("OBIS", "1.8.1,1.8.2"),
    ],
)
def test_zones_in_rows_add_up_and_a_row_given_twice_does_not(files, title, zones):
    rows = [f"{MAY};{zone};150" for zone in zones.split(",")]
    assert files.readings(lines(f"Od;Do;{title};Zużycie [kWh]", *rows, rows[0])).records == may(300)


@pytest.mark.parametrize(
    "titles",
    [
        "T1;T2",
        "Strefa 1;Strefa 2",
        "Dzień [kWh];Noc [kWh]",
        "Dzień;Noc",
        "Energia (dzień);Energia (noc)",
        "Zużycie w strefie dziennej [kWh];Zużycie w strefie nocnej [kWh]",
        "Szczyt;Poza szczytem",
        "Pobór S1;Pobór S2;Oddanie S1;Oddanie S2",
        "T1;T2;Cena T1;Cena T2",
        "Energia [kWh];\n;;dzienna;nocna",
    ],
)
def test_zones_in_columns_add_up(files, titles):
    others = ";7;8" * (titles.count(";") == 3)
    assert files.readings(lines(f"Od;Do;{titles}", f"{MAY};150;150{others}")).records == may(300)


def test_a_row_above_the_zones_says_their_direction(files):
    content = lines(";;Energia oddana;;Energia pobrana;", "Od;Do;T1;T2;T1;T2", f"{MAY};1;2;10;20")
    assert files.readings(content).records == may(30)


def test_each_zone_has_its_own_unit(files):
    assert files.readings(lines("Od;Do;T1 [MWh];T2 [kWh]", f"{MAY};1;2")).records == may(1002)


def test_zones_on_sheets_of_their_own(files):
    rows = [["Od", "Do", "Energia"], [*MAY.split(";"), 150]]
    assert files.readings(workbooks.xlsx(files.folder / "a", {"Dzień": rows, "Noc": rows})).records == may(300)


@pytest.mark.parametrize(
    "table",
    [
        "Od;Do;T1;T2;Razem\n{0};100;50;{1}",
        "Od;Do;T1;T2;Zużycie\n{0};100;50;{1}",
        "Od;Do;Strefa;Energia\n{0};T1;100\n{0};T2;50\n{0};Razem;{1}",
        "Od;Do;Strefa;Energia\n{0};T1;100\n{0};T2;50\n{0};całodobowa;{1}",
    ],
)
def test_a_total_beside_its_zones_counts_once_and_must_agree(files, table):
    assert files.readings(table.format(MAY, 150)).records == may(150)
    assert "add up to 150 kWh, but the total is 170" in files.readings(table.format(MAY, 170)).problem.message


def test_one_zone_given_twice_is_a_contradiction(files):
    problem = files.readings(lines("Od;Do;Strefa;Energia", f"{MAY};T1;1", f"{MAY};t1;2")).problem
    assert problem.row == 3 and "given twice" in problem.message


def test_an_empty_zone_makes_a_gap_unless_the_point_has_no_such_zone(files):
    rows = [f"{HOME};{MAY};1;2", f"{HOME};{JUNE};1;", f"{FLAT};{MAY};5;"]
    result = files.readings(lines("PPE;Od;Do;T1;T2", *rows))
    assert result.records == may(3) + may(5, ppe=FLAT)
    assert [each.row for each in result.findings.notes] == [3]
    assert files.readings(lines("Od;Do;Strefa;Energia", f"{MAY};T1;1", f"{MAY};T2;")).records == []


def test_an_hour_needs_only_its_own_zone(files):
    content = lines("Czas;T1 [kWh];T2 [kWh]", f"{DAY} 1:00;;1", f"{DAY} 2:00;2;", f"{DAY} 3:00;;", f"{DAY} 4:00;1;3")
    assert files.readings(content, stamps="end").records == readings_from(DAY, 60, 1, 2, None, 4)


def test_an_estimated_zone_makes_the_sum_an_estimate(files):
    content = lines("Od;Do;Strefa;Energia;Szacowana", f"{MAY};T1;1;nie", f"{MAY};T2;2;tak")
    assert files.readings(content).records == may(3, estimated=True)


def test_each_zone_has_its_own_running_total(files):
    content = lines("Data;Strefa;Wartość", *(f"2025-0{m}-01;{z};{v}" for m, z, v in ["5a1", "5b7", "6a3", "6b9"]))
    assert files.readings(content, values="total").records == may(4)


@pytest.mark.parametrize("by_zone", [False, True])
def test_zones_of_a_known_layout_on_the_autumn_night(files, by_zone):
    rows = [(hour, zone, kwh) for kwh, hour in enumerate([1, 2, 3, 3, 4], 1) for zone in ("T1", "T2")]
    rows.sort(key=lambda row: row[1] if by_zone else "")
    content = lines("Data;Strefa;Wartość;Rodzaj", *(f"{AUTUMN} {h}:00;{zone};{kwh};pobór" for h, zone, kwh in rows))
    assert files.readings(content).records == readings_from(AUTUMN, 60, 2, 4, 6, 8, 10)


def test_zones_of_pge(files):
    hours = ";".join(f"H{hour:02}" for hour in range(1, 25))
    rows = (f"{HOME};20250610;En.Czynna Pobrana;{zone}{';1' * 24}" for zone in "12")
    content = lines(f"KodPP;DataOdczytu;Kierunek;Strefa;{hours}", *rows)
    assert files.readings(content).records == readings_from(DAY, 60, *[2] * 24)


@pytest.mark.parametrize(
    ("first", "second"), [("Energia", "Strefa nocna"), ("Energia", "Energia 2"), ("Strefa dzienna", "Tania")]
)
def test_a_column_that_may_be_a_zone_is_asked_about(files, first, second):
    content = lines(f"Od;Do;{first};{second}", f"{MAY};100;50")
    problem = files.readings(content).problem
    assert (problem.question, problem.column) == ("mapping", second)
    assert files.readings(content, mapping={first: "energy_kwh", second: "energy_kwh"}).records == may(150)
    assert files.readings(content, mapping={second: ""}).records == may(100)


def test_zones_as_columns_mark_a_file_as_readings_and_a_status_does_not(files):
    assert guess_dataset(files.path(f"PPE;Od;Do;T1;T2\n{HOME};{MAY};1;2"), Options(), {}) == "consumption"
    assert guess_dataset(files.path(f"PPE;Początek;Koniec;Status\n{HOME};{MAY};nowa"), Options(), {}) is None
