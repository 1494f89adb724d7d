"""Logs as clerks keep them: each is read right, or asked about."""

from random import Random

import openpyxl
import pytest
from openpyxl.styles import Font

from models.rules.calendar import local
from tests.helpers import FLAT, HOME
from tests.importers import workbooks

DAY = ["10.06 08:00-10.06 15:00"]
NIGHT = ["10.06 22:00-11.06 06:00"]
THREE_DAYS = [f"{day}.06 08:00-{day}.06 15:00" for day in (10, 11, 12)]
TITLES = ["Stacja", "Rodzaj", "Początek", "Koniec"]


def spans(result):
    return [f"{local(row['start']):%d.%m %H:%M}-{local(row['end']):%d.%m %H:%M}" for row in result.records]


def log(files, titles, *rows, title="", **options):
    lines = [title, f"Stacja;Rodzaj;{titles}", *(f"Huta;planowa;{row}" for row in rows)]
    return files.rows("outages", "\n".join(lines), **options)


@pytest.mark.parametrize(
    ("title", "titles", "row", "expected"),
    [
        ("Czasy w UTC", "Początek;Koniec", "10.06.2025 6:00;10.06.2025 13:00", DAY),
        ("Times: GMT+1", "Data;Od;Do", "10.06.2025;7:00;14:00", DAY),
        ("czas zimowy", "Data;Godziny", "10.06.2025;7-14", DAY),
        ("Strefa czasowa: Europe/Warsaw", "Data;Od;Do", "10.06.2025;8;15", DAY),
        ("UTC", "Początek (czas lokalny);Koniec (czas lokalny)", "10.06.2025 8:00;10.06.2025 15:00", DAY),
        ("Rejestr za 2025 r.", "Data;Od;Do", "10.06.;0800;1500", DAY),
        ("Czerwiec 2025", "Data;Godziny", "10 czerwca;0800-1500", DAY),
        ("Rok 2025", "Data;Od;Do", "10 VI;8⁰⁰;15⁰⁰", DAY),
        ("2025", "Początek;Koniec", "10.06 22:00;11.06 6:00", NIGHT),
        ("2025", "Data od;Godzina od;Data do;Godzina do", "10.06;22:00;11.06;6:00", NIGHT),
        ("2024", "Data;Od;Do", "10.06.2025;8.00;15.00", DAY),
        ("Czas trwania w minutach", "Początek;Czas trwania", "10.06.2025 8:00;420", DAY),
        ("", "Początek [rrrr-mm-dd gg:mm];Czas trwania [h:min]", "2025-06-10 08:00;7:00", DAY),
        ("", "Początek;Czas trwania (mm:ss)", "10.06.2025 8:00;420:00", DAY),
        ("Czas trwania w formacie min:s", "Początek;Czas trwania", "10.06.2025 8:00;420:00", DAY),
        ("", "Data;Od;Do", "10/11.06.2025;22:00;6:00", NIGHT),
        ("2025", "Data;Godziny", "10/11 czerwca;22:00/06:00", NIGHT),
        ("", "Termin", "10/11.06.2025 22:00-6:00", NIGHT),
        ("", "Data;Godziny", "10.06.2025;22:00-6:00 (+1)", NIGHT),
        ("", "Data;Od;Do", "10.06.2025;8:00;14:00+1", ["10.06 08:00-11.06 14:00"]),
        ("", "Data;Od;Do", "10.06.2025;8:00;14:00 nast. dnia", ["10.06 08:00-11.06 14:00"]),
        ("", "Data;Od;Do;Uwagi", "10-12.06.2025;8:00;15:00;każdego dnia", THREE_DAYS),
        ("2025", "Data;Godziny;Przyczyna", "10.06-12.06;8-15;wycinka, codziennie", THREE_DAYS),
        ("", "Początek;Koniec;Remarks", "10.06.2025 8:00;12.06.2025 15:00;daily", THREE_DAYS),
        ("", "Data;Od;Do;Status;Brygada;Anulowano", "10.06.2025;8;15;zakończone;B1;nie", DAY),
    ],
)
def test_an_ordinary_form_is_read(files, title, titles, row, expected):
    assert spans(log(files, titles, row, title=title)) == expected


@pytest.mark.parametrize(
    ("title", "titles", "row", "value", "answer"),
    [
        ("Czas CET", "Data;Od;Do", "10.06.2025;8;15", "Czas CET", {"time_zone": "local"}),
        ("", "Data;Od (CET);Do", "10.06.2025;8;15", "Od (CET)", {"time_zone": "local"}),
        ("Stan na 15.01.2026", "Data;Od;Do", "10.06;8;15", "10.06", {"year": "2025"}),
        ("", "Data;Od;Do (wg zgłoszenia)", "10.06.2025;8;15", "wg zgłoszenia", {"harmless": ("wg zgłoszenia",)}),
        ("", "Początek;Czas trwania [0,1 h]", "10.06.2025 8:00;7", "0,1 h", {"harmless": ("0,1 h",)}),
        ("Odwołane", "Data;Od;Do", "10.06.2025;8;15", "Odwołane", {"harmless": ("odwołane",)}),
        (f"PPE {HOME}", "Data;Od;Do", "10.06.2025;8;15", f"PPE {HOME}", {"harmless": (f"PPE {HOME}",)}),
        ("", "Data;Od;Do;Wykonano", "10.06.2025;8;15;nie", "nie", {"counts": {"Wykonano:nie": "yes"}}),
        ("", "Data;Od;Do;Przyczyna", "10.06.2025;8;15;Wycofane", "Wycofane", {"counts": {"Przyczyna:wycofane": "yes"}}),
    ],
)
def test_what_is_left_over_is_asked_about_until_it_is_answered(files, title, titles, row, value, answer):
    problem = log(files, titles, row, title=title).problem
    assert (problem.value, problem.question) == (value, *answer)
    assert spans(log(files, titles, row, title=title, **answer)) == DAY


@pytest.mark.parametrize(
    ("titles", "rows", "value"),
    [
        ("Data;Od;Do", ["10/11.06.2025;1:00;3:00"], "1:00"),
        ("Data;Od;Do", ["10.06.2025;8:00+2;9:00+2"], "8:00+2"),
        ("Data;Od;Do", ["10.06.2025;15;830"], "15"),
        ("Data;Od;Do;Uwagi", ["10.06.2025;8;15;codziennie do piątku"], "15"),
        ("Numer;Data;Od;Do", ["5;10.06.2025;22:00;23:30", "5;10.06.2025;1:00;3:00"], "1:00"),
        ("Data;Od;Do;Strefa", ["10.06.2025;8;9;UTC"], "UTC"),
        ("Początek;Czas trwania;Jednostka", ["10.06.2025 8:00;2:30;min"], "min"),
        ("Data;Od;Do", ["10.06.2025;8;9\n# czasy w UTC"], "UTC"),
        ("Data;Od;Do;Typ wpisu", ["10.06.2025;8;16;plan", "10.06.2025;8;9;fakt"], "plan | fakt"),
        ("Data;Od;Do;Brak napięcia", ["10.06.2025;8;9;tak", "11.06.2025;8;9;nie"], "tak | nie"),
        ("Data;Od;Do", ["j.w.;8;9"], "j.w."),
    ],
)
def test_what_has_two_readings_is_refused(files, titles, rows, value):
    assert value in log(files, titles, *rows).findings.problems[0].value


@pytest.mark.parametrize(
    ("titles", "row"),
    [("Data;Godziny", "10-12.06.2025;8-15"), ("Data od;Data do;Godzina od;Godzina do", "10.06.2025;12.06.2025;8;15")],
)
def test_hours_beside_several_days_are_asked_about(files, titles, row):
    assert log(files, titles, row).problem.question == "hours"
    assert spans(log(files, titles, row, hours="daily")) == THREE_DAYS
    assert spans(log(files, titles, row, hours="unbroken")) == ["10.06 08:00-12.06 15:00"]


def test_a_column_that_sorts_the_rows_is_asked_about_on_its_values(files):
    rows = ("10.06.2025;8;15;K", "10.06.2025;22;6;R", "11.06.2025;22;6;")
    assert log(files, "Data;Od;Do;Klasa", *rows).problem.choices == ("K", "R", "")
    counts = {"Klasa:K": "yes", "Klasa:R": "no"}
    assert log(files, "Data;Od;Do;Klasa", *rows, counts=counts).problem.choices == ("",)
    assert spans(log(files, "Data;Od;Do;Klasa", *rows, counts=counts | {"Klasa:": "no"})) == DAY
    assert len(log(files, "Kiedy;Od;Do;Klasa", *rows, mapping={"Kiedy": "date"}).records) == 3


def test_a_banner_changes_the_year_and_a_ditto_mark_looks_past_it(files):
    content = "Data;Od;Do;Stacja;Rodzaj\nGrudzień 2024\n30.12;8;9;Huta;A\nStyczeń 2025\n2.01;8;9;-||-;P\nI kwartał;;;;"
    rows = files.rows("outages", content).records
    assert [(local(row["start"]).year, row["station"], row["planned"]) for row in rows] == [
        (2024, "Huta", False),
        (2025, "Huta", True),
    ]


@pytest.mark.parametrize(
    ("titles", "marks", "planned"),
    [("Planowe;Awaryjne", ";X", False), ("Planowana;Nieplanowana", "✓;-", True), ("Czy planowana", "nie", False)],
)
def test_a_kind_is_a_mark_in_a_column_of_its_own(files, titles, marks, planned):
    content = f"Stacja;Termin;{titles}\nHuta;10.06.2025 8-9;"
    assert files.rows("outages", content + marks).records[0]["planned"] is planned
    assert "either" in files.rows("outages", content).problem.message


def test_an_upper_title_qualifies_those_below_it(files):
    content = "Stacja;Rodzaj;Plan;;Rzeczywisty;\n;;Początek;Koniec;Początek;Koniec\n1;2;3;4;5;6\nHuta;P;"
    times = ";".join(f"10.06.2025 {hour}:00" for hour in (7, 16, 8, 15))
    assert spans(files.rows("outages", content + times)) == DAY


def test_a_duration_gives_the_seconds(files):
    rows = ("10.06.2025 8:00;10.06.2025 8:00;20", "10.06.2025 9:00;10.06.2025 9:03;200")
    records = log(files, "Początek;Koniec;Czas trwania [s]", *rows).records
    assert [row["end"] - row["start"] for row in records] == [20_000, 200_000]


def test_the_users_ppe_does_not_win_over_the_files_own(files):
    content = f"Przerwy, PPE: {FLAT}\nRodzaj;Termin\nawaria;10.06.2025 8-9"
    assert files.rows("outages", content).records[0]["ppe"] == FLAT
    assert FLAT in files.rows("outages", content, ppe=HOME).problem.message
    assert log(files, "Termin", "10.06.2025 8-9", ppe=HOME).problem.column == "Stacja"


def test_a_struck_row_is_no_record_and_a_struck_cell_or_hidden_row_is_asked_about(files):
    rows = [["Huta", "awaria", f"{day}.06.2025 8:00", f"{day}.06.2025 15:00"] for day in (9, 10, 11, 12)]
    book = openpyxl.load_workbook(path := workbooks.xlsx(files.folder / "a.xlsx", {"a": [TITLES, *rows]}))
    for cell in (*book["a"][2], book["a"]["A4"]):
        cell.font = Font(strike=True)
    book["a"].row_dimensions[5].hidden = True
    book.save(path)
    counts = {f"{asked.column}:{asked.choices[0]}": "no" for asked in files.rows("outages", path).findings.problems}
    assert list(counts) == ["Stacja:Huta (skreślone)", "Wiersze:ukryte"]
    assert spans(files.rows("outages", path, counts=counts)) == DAY


def test_a_sheet_of_plans_and_a_cover_sheets_zone_are_asked_about(files):
    rows = [TITLES, ["Huta", "P", "10.06.2025 6:00", "10.06.2025 13:00"]]
    path = workbooks.xlsx(files.folder / "a.xlsx", {"Info": [["Strefa", "UTC"]], "Plan": rows, "Wykonanie": rows})
    asked = {(problem.question, problem.value) for problem in files.rows("outages", path).findings.problems}
    assert asked >= {("time_zone", "Strefa UTC"), ("harmless", "Plan"), ("sheet", "Plan")}
    assert spans(files.rows("outages", path, time_zone="utc", skipped_sheets=("Plan",))) == DAY


def test_a_registers_title_gives_the_unit(files):
    content = f"PPE;Odbiorca;Napięcie;Grupa;Zużycie roczne\nnr {HOME};A;nN;V;2"
    (row,) = files.rows("points", f"Zużycie w MWh\n{content}").records
    assert (row["ppe"], row["annual_kwh"]) == (HOME, 2000)
    assert files.rows("points", f"Zużycie w tys. kWh\n{content}").problem.question == "harmless"


def _word(random):
    return "".join(random.choices("bcdfgjklmprstwz", k=2)) + random.choice(("owy", "ane", "acja", "ex"))


def _with_a_word(random, table):
    """It stands for a word that changes the column, so the column is given other values."""
    at = random.randrange(4)
    table[0][at] = random.choice(("{} ({})", "{} [{}]", "{} {}", "{1} {0}", "{}/{}")).format(
        table[0][at], _word(random)
    )
    for row in table[1:]:
        row[at] = ("Leśna", "planowa", "01.06.2025 1:00", "30.06.2025 1:00")[at]


def _with_a_zone(random, table):
    hours = random.choice((-5, 0, 1, 3))
    for row in table[1:]:
        row[2:4] = [f"{text[:11]}{int(text[11:-3]) - 2 + hours}:00" for text in row[2:4]]
    zone = random.choice((f"UTC{hours:+}", f"GMT {hours:+03}:00", f"time zone {_word(random)}"))
    if random.random() < 0.5:
        table[0][2:4] = [f"{title} ({zone})" for title in table[0][2:4]]
    else:
        table.insert(0, [f"Rejestr, {zone}"])


def _with_a_unit(random, table):
    unit, length = random.choice((("min", 420), ("s", 25200), ("ms", 25200000), ("kwadranse", 28), ("d:h", "0:07")))
    table[0][3] = random.choice(("Czas trwania [{}]", "Czas trwania ({})", "Czas trwania {}")).format(unit)
    for row in table[1:]:
        row[3] = str(length)


def _with_a_sorting_column(random, table):
    counted, other = random.choice((("1", "2"), ("", "x"), ("tak", "nie"), (_word(random), _word(random) + "e")))
    table[0].append(_word(random))
    for row in table[1:]:
        row.append(counted)
    table.insert(random.randrange(1, 5), ["Huta", "awaria", "20.06.2025 8:00", "21.06.2025 8:00", other])


def _with_a_row(random, table):
    cells = random.choice(([_word(random)], ["Razem", "", "", "21:00"], ["Huta", _word(random), *table[1][2:4]], []))
    table.insert(random.randrange(1, 5), cells)


def _with_a_harmless_column(random, table):
    title = random.choice(("Lp.", "Brygada", "Oddział", "Liczba odbiorców", "#"))
    for number, row in enumerate(table):
        row.insert(0, str(number or title))


@pytest.mark.parametrize(
    "change", [_with_a_word, _with_a_zone, _with_a_unit, _with_a_sorting_column, _with_a_row, _with_a_harmless_column]
)
def test_a_clean_log_with_something_added_is_read_right_or_asked_about(files, change):
    for seed in range(40):
        random = Random(seed)
        table = [[*TITLES], *(["Huta", "awaria", f"{d}.06.2025 8:00", f"{d}.06.2025 15:00"] for d in (10, 11, 12))]
        change(random, table)
        result = files.rows("outages", "\n".join(map(";".join, table)))
        if change is _with_a_harmless_column or not result.findings.problems:
            assert spans(result) == THREE_DAYS, table
            assert {(row["station"], row["planned"]) for row in result.records} == {("Huta", False)}, table
