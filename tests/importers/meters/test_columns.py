import pytest

from tests.helpers import FLAT, HOME
from tests.importers.reading import lines, reading, readings_from

DAY, AUTUMN, SPRING = "2025-06-10", "2025-10-26", "2025-03-30"
TAURON = "Data;Wartość;Rodzaj;Status"
BUSINESS = "Nr punktu poboru energii;Rodzaj energii;Data i godzina;Wartość;Kompletność"
ENEA = "Wolumen energii elektrycznej pobranej z sieci {} bilansowaniem godzinowym"


def business(files, *rows):
    return files.readings(lines(BUSINESS, *(f"{FLAT};pobrana;{row}" for row in rows)), ppe="")


def enea(files, day, clocks):
    rows = (f"{day} {clock};0;{number}" for number, clock in enumerate(clocks, 1))
    return files.readings(lines(f"Data;{ENEA.format('po')};{ENEA.format('przed')}", *rows))


def pge(files, day, titles, cells):
    row = f"{HOME};{day};En.Czynna Pobrana;{';'.join(map(str, cells))}"
    return files.readings(lines("Tytuł", f"KodPP;DataOdczytu;Kierunek;{';'.join(titles)}", row), ppe="")


def numbered(letter, count):
    return [f"{letter}{number:02}" for number in range(1, count + 1)]


def test_only_energy_drawn_before_balancing_is_kept(files):
    flows = ["pobór po zbilansowaniu", "oddanie", "pobór przed bilansowaniem", "bierna pobrana", "bilans"]
    result = files.readings(
        lines(TAURON, *(f"{DAY} 1:00;{kwh};{flow}" for kwh, flow in enumerate(flows)), "", "Razem;10")
    )
    assert result.records == readings_from(DAY, 60, 2)
    assert (result.findings.previews[0].layout, len(result.notes)) == ("Tauron eLicznik", 1)


def test_balanced_energy_is_taken_with_a_note_when_there_is_no_other(files):
    result = files.readings(lines(TAURON, f"{DAY} 24:00;3;pobór netto"))
    assert result.records == readings_from(f"{DAY} 23:00", 60, 3)
    assert result.notes == ["The file has only energy after balancing, so that was taken."]


@pytest.mark.parametrize(
    ("title", "flow", "kwh"),
    [("Wartość [MWh]", "pobór", 2000), ("Wartość [MWh]", "pobór [Wh]", "0.002")],
)
def test_the_unit_of_a_row_or_of_the_header(files, title, flow, kwh):
    assert files.readings(f"Data;{title};Rodzaj\n{DAY} 1:00;2;{flow}").records == readings_from(DAY, 60, kwh)


def test_stamps_far_apart_are_hours_unless_all_are_midnights(files):
    hours = files.readings(lines(TAURON, f"{DAY} 1:00;1;pobór", f"{DAY} 4:00;2;pobór"))
    assert hours.records == readings_from(DAY, 60, 1, None, None, 2)
    days = files.readings(lines(TAURON, f"{DAY} 24:00;1;pobór", "2025-06-11 24:00;2;pobór"))
    assert days.records == readings_from(DAY, 1440, 1, 2)


def test_a_status_marks_estimates_and_gaps(files):
    rows = (f"{DAY} {hour}:00;5;pobór;{status}" for hour, status in enumerate(["Szacowane", "Brak danych", "OK"], 1))
    assert files.readings(lines(TAURON, *rows)).records == [
        reading(DAY, f"{DAY} 01:00", 5, estimated=True),
        reading(f"{DAY} 02:00", f"{DAY} 03:00", 5),
    ]


@pytest.mark.parametrize(
    ("row", "place", "message"),
    [
        (f"{DAY} 1:00;x;pobór", (2, "Wartość", "x"), "not a number"),
        ("x;1;pobór", (2, "Data", "x"), "not a date"),
        (f"{DAY} 1:00;1;gaz", (2, "Rodzaj", "gaz"), "is not known"),
        (f"{DAY} 1:00;1;oddanie", (None, "", ""), "no active energy drawn"),
    ],
)
def test_a_bad_row_names_its_cell(files, row, place, message):
    problem = files.readings(lines(TAURON, row)).problem
    assert (problem.row, problem.column, problem.value) == place and message in problem.message


def test_a_contradiction_names_its_row(files):
    assert files.readings(lines(TAURON, f"{DAY} 1:00;1;pobór", f"{DAY} 1:00;2;pobór")).problem.row == 3


def test_an_incomplete_reading_is_a_gap(files):
    cells = ["1;100%", "2;99%", "3;1%", "4;0%", ";50%", "6;", "7;101%", "8;200%"]
    result = business(files, *(f"{DAY} {hour}:00;{each}" for hour, each in enumerate(cells, 1)))
    assert result.records == readings_from(DAY, 60, 1, None, None, None, None, 6, 7, 8, ppe=FLAT)
    assert [(each.row, each.value) for each in result.findings.notes] == [(3, "99%"), (4, "1%"), (6, "50%")]


@pytest.mark.parametrize(
    ("cells", "halves"),
    [
        ("0,000007;200%", ("0.000003", "0.000004")),
        ("0;200%", (0, 0)),
        (";200%", (None, None)),
        ("5;100%", (5, None)),
        ("5;300%", (5, None)),
    ],
)
def test_a_doubled_autumn_hour_is_shared_between_both(files, cells, halves):
    result = business(files, f"{AUTUMN} 1:00;1;100%", f"{AUTUMN} 3:00;{cells}", f"{AUTUMN} 4:00;2;200%")
    assert result.records == readings_from(AUTUMN, 60, 1, None, *halves, 2, ppe=FLAT)


@pytest.mark.parametrize(
    ("clocks", "start", "minutes"),
    [
        ("8:00 9:00", "08:00", 60),
        ("8:59 9:59", "08:00", 60),
        ("8:14:59 8:29:59", "08:00", 15),
        ("8:04 8:05", "08:04", 1),
    ],
)
def test_enea_stamps_a_readings_first_or_last_minute(files, clocks, start, minutes):
    found = enea(files, DAY, clocks.split()).records
    assert found == readings_from(f"{DAY} {start}", minutes, 1, 2)


@pytest.mark.parametrize(("day", "hours"), [(SPRING, range(23)), (AUTUMN, [*range(24), 23])])
def test_a_whole_clock_change_day_of_enea_goes_by_row_order(files, day, hours):
    found = enea(files, day, [f"{hour}:00" for hour in hours]).records
    assert found == readings_from(day, 60, *range(1, len(hours) + 1))


def test_any_other_day_of_enea_goes_by_the_clock(files):
    assert enea(files, AUTUMN, ["5:00", "6:00"]).records == readings_from(f"{AUTUMN} 05:00", 60, 1, 2)
    found = enea(files, DAY, [f"{hour}:00" for hour in (1, 0, *range(2, 24))]).records
    assert found == readings_from(DAY, 60, 2, 1, *range(3, 25))


@pytest.mark.parametrize(("letter", "columns", "count"), [("H", 24, 24), ("H", 25, 24), ("Q", 96, 96), ("Q", 100, 96)])
def test_pge_has_a_row_for_each_day(files, letter, columns, count):
    result = pge(
        files, "20250610", numbered(letter, columns)[::-1], [*[0] * (columns - count), *range(count, 1, -1), ""]
    )
    assert result.records == readings_from(DAY, 1440 // count, None, *range(2, count + 1))


@pytest.mark.parametrize(
    ("day", "end", "filled", "total"),
    [
        (SPRING, "2025-03-31", 23, 46),
        (SPRING, "2025-03-31", 22, None),
        (AUTUMN, "2025-10-27", 25, 50),
        (AUTUMN, "2025-10-27", 24, 48),
        (AUTUMN, "2025-10-27", 23, None),
    ],
)
def test_a_clock_change_day_of_pge_is_one_total_or_a_gap(files, day, end, filled, total):
    assert pge(files, day, numbered("H", 25), [2] * filled).records == ([reading(day, end, total)] if total else [])


@pytest.mark.parametrize("kwh", [40_000_000, 50_000_000])
def test_a_days_total_may_not_reach_a_billion_kwh(files, kwh):
    problem = pge(files, AUTUMN, numbered("H", 25), [kwh] * 25).problem
    assert problem.row == 3 and "too large" in problem.message


@pytest.mark.parametrize("titles", [numbered("H", 23), numbered("H", 26), [*numbered("H", 23), "H25"]])
def test_pge_needs_every_column(files, titles):
    assert pge(files, DAY, titles, [1]).problem.question == "mapping"
